#include "viewer/shown_result.hpp"

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "plotting/sampling.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

ResultCharts::Reader small_arrays_of(const StoredResult& stored) {
    auto arrays = std::make_shared<std::map<std::string, ArrayValues>>();
    for (const StoredArray& array : stored.arrays()) {
        if (!array.complex && !array.path.starts_with("stages/")) {
            (*arrays)[array.path] = {array.units, stored.values(array.path)};
        }
    }
    return [arrays](const std::string& path) {
        const auto found = arrays->find(path);
        return found == arrays->end() ? ArrayValues{} : found->second;
    };
}

double intensity_of(std::complex<double> envelope, const StoredField& field) {
    return vacuum_permittivity * speed_of_light * field.index * std::norm(envelope) / 2;
}

/// A chosen grid has as few points as the physics allows, which is too few for the eye.
plugin::Axis finer(const plugin::Axis& axis) {
    return {axis.points * (axis.points == 1 ? 1 : std::max<std::uint64_t>(1, 384 / axis.points)),
            axis.size};
}

std::vector<double> positions(const plugin::Axis& axis) {
    std::vector<double> places(axis.points);
    for (std::uint64_t i = 0; i < axis.points; ++i) {
        places[i] = axis.position(i);
    }
    return places;
}

Chart line_outs(const Map& map, const QColor& colour) {
    const std::size_t peak = std::ranges::max_element(map.values) - map.values.begin();
    const std::size_t columns = map.x.size();
    Curve along_x{"along x", colour, map.x};
    Curve along_y{"along y", colour, map.y, {}, Stroke::dashed};
    for (std::size_t i = 0; i < columns; ++i) {
        along_x.y.push_back(map.values[peak / columns * columns + i]);
    }
    for (std::size_t i = 0; i < map.y.size(); ++i) {
        along_y.y.push_back(map.values[i * columns + peak % columns]);
    }
    return {"Through the brightest point", {"Position", "m"}, map.colour, {along_x, along_y}};
}

Chart without_fields(const QString& title) {
    return {.title = title, .absence = "This result holds no fields"};
}

}  // namespace

ShownResult::ShownResult(const std::filesystem::path& place, Json config,
                         std::shared_ptr<QTemporaryDir> scratch, std::string stage)
    : config_(std::move(config)),
      stage_name_(std::move(stage)),
      scratch_(std::move(scratch)),
      stored_(place, stage_name_),
      charts_(stored_.summary(), small_arrays_of(stored_)) {
    const Json stages = stored_.summary().value("stages", Json::object());
    for (const auto& own : stages.items()) {
        stages_.push_back(std::make_shared<const ShownResult>(place, config_, scratch_, own.key()));
    }
}

SharedResult ShownResult::to_compare_with(const SharedResult& pinned) const {
    // A crystal that had no name is the first of the set-up that grew from it.
    const SharedResult own =
        pinned && pinned->stages().empty() ? pinned : stage_of(pinned, stage_name_);
    return own && own.get() != this && own->charts().waves() == charts_.waves() ? own : nullptr;
}

SharedResult stage_of(const SharedResult& result, const std::string& name) {
    if (!result || name.empty()) {
        return result && result->stages().empty() ? result : nullptr;
    }
    const auto found = std::ranges::find(result->stages(), name, &ShownResult::stage_name);
    return found == result->stages().end() ? nullptr : *found;
}

ShownResult::Slice ShownResult::slice(const StoredField& field, std::uint64_t index) const {
    const plugin::Grid& grid = stored_.grid();
    const QString when =
        grid.t.points > 1 ? " at t = " + quantity_text(grid.t.position(index), "s") : "";
    if (!field.saved) {
        return {without_fields("Intensity"), without_fields("Phase"), without_fields("Line-outs")};
    }
    std::vector<std::complex<double>> envelope(grid.slice_points());
    stored_.read_slices(field, index, envelope);
    const plugin::Axis x = finer(grid.x);
    const plugin::Axis y = finer(grid.y);
    envelope = resampled_slice(std::move(envelope), grid, x, y);
    std::vector<double> intensity(envelope.size());
    std::transform(envelope.begin(), envelope.end(), intensity.begin(),
                   [&](std::complex<double> value) { return intensity_of(value, field); });
    const double peak = extent_of(intensity)[1];
    std::vector<double> phase(envelope.size());
    for (std::size_t i = 0; i < phase.size(); ++i) {  // Where it is dark, the phase is noise.
        phase[i] = intensity[i] > 2e-3 * peak ? std::arg(envelope[i]) : NAN;
    }
    const QColor colour = charts_.colour(field.name);
    const Map bright{{"Intensity", "W/m^2", "", Extent{0, peak}},
                     positions(x),
                     positions(y),
                     std::move(intensity)};
    Slice slice{transverse_chart("Intensity" + when, bright, colour),
                transverse_chart("Phase" + when,
                                 {{"Phase", "rad", "rad", Extent{-pi, pi}},
                                  bright.x,
                                  bright.y,
                                  std::move(phase),
                                  Palette::phase,
                                  false},
                                 colour),
                line_outs(bright, colour)};
    // The view of the whole pulse, so that it stands still while the time moves.
    const Chart whole = charts_.profile(field.name);
    for (Chart* chart : {&slice.intensity, &slice.phase}) {
        if (whole.map) {
            chart->x.view = whole.x.view;
            chart->y.view = whole.y.view;
        }
    }
    if (whole.x.view && whole.y.view && whole.map) {
        slice.line_outs.x.view = {std::min((*whole.x.view)[0], (*whole.y.view)[0]),
                                  std::max((*whole.x.view)[1], (*whole.y.view)[1])};
    }
    return slice;
}

Chart ShownResult::space_time(const StoredField& field) const {
    const plugin::Grid& grid = stored_.grid();
    const Chart whole = charts_.profile(field.name);
    if (!field.saved || grid.x.points == 1) {
        return without_fields("Intensity in x and t");
    }
    std::uint64_t row = 0;
    if (whole.map) {
        const std::vector<double>& fluence = whole.map->values;
        row = (std::max_element(fluence.begin(), fluence.end()) - fluence.begin()) / grid.x.points;
    }
    Map map{{"Intensity", "W/m^2"}};
    const std::uint64_t stride = (grid.t.points + 4095) / 4096;  // No screen shows more.
    const std::uint64_t columns = (grid.t.points + stride - 1) / stride;
    map.values.resize(columns * grid.x.points);
    for (std::uint64_t column = 0; column < columns; ++column) {
        map.x.push_back(grid.t.position(column * stride));
        const auto line = stored_.complex_values("waves/" + field.name + "/field",
                                                 {column * stride, row, 0}, {1, 1, grid.x.points});
        for (std::uint64_t i = 0; i < grid.x.points; ++i) {
            map.values[i * columns + column] = intensity_of(line[i], field);
        }
    }
    map.y = positions(grid.x);
    Chart chart{
        .title = "Intensity in x and t, at y = " + quantity_text(grid.y.position(row), "m", "um"),
        .x = {"Time", "s"},
        .y = {"x", "m"},
        .map = std::move(map)};
    crop_to_light(chart, true, true);
    return chart;
}

}  // namespace triwave::gui
