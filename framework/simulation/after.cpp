#include "simulation/after.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "accuracy/forecast.hpp"
#include "accuracy/grid_choice.hpp"
#include "elements/pulse_front.hpp"
#include "elements/spectral.hpp"
#include "engine/exit_light.hpp"
#include "engine/inputs.hpp"

namespace triwave {
namespace {

/// The first grid takes the light for a Gaussian. If that loses energy, it grows by this factor.
constexpr double room_growth = 1.5;
constexpr int most_tries = 3;
/// Slices are within 1e-3 of a pulse whose band is stretched over this many times its own window.
constexpr double slice_windows = 50;

Grid grid_after(const Light& light, bool slices, double margin) {
    Grid grid = light.grid;
    for (const std::size_t axis : grid_axes) {
        if (light.pending[axis].empty() || !light.bounded(axis)) {
            continue;
        }
        Axis& along = axis_of(grid, axis);
        const Room room = room_for(light, axis);
        const auto own_points = static_cast<double>(along.points);
        if (axis == time_axis && slices) {  // They are its spectrum.
            const Stretch stretch = light.stretch();
            const double highest = pi / along.spacing();
            const double reach_s =
                std::max(std::abs(stretch.time_at(highest)), std::abs(stretch.time_at(-highest)));
            along = {quick_count(1.5 * margin * own_points, axis), 2 * reach_s};
        } else if (axis == time_axis) {  // The spectrum stays as it is, and so does the spacing.
            const double spacing = along.spacing();
            along.points = quick_count(std::max(own_points, margin * room.size / spacing), axis);
            along.size = spacing * static_cast<double>(along.points);
        } else {
            const double points = margin * margin * std::max(own_points, room.size / room.spacing);
            along = {quick_count(points, axis), std::sqrt(room.size * room.spacing * points)};
        }
    }
    return grid;
}

}  // namespace

MeasuredAfter measure_after(const Plan& plan, const Engine& engine, std::size_t wave,
                            const Path& path, Registry& registry, PathLog& log) {
    const NamedWave& named = plan.experiment.waves[wave];
    const std::string key = "waves." + named.name + ".after";
    log.best_gdd_s2.reset();
    Light light = exit_light(engine, named);
    count_time_from_front(light, key, log.warnings);  // A detector faces the beam.
    light = through(std::move(light), path, registry, log);
    std::array<double, 2> curvature{};
    for (const std::size_t axis : {0, 1}) {
        if (!light.pending[axis].empty()) {
            curvature[axis] = flatten(light, axis);
        }
    }
    // Light that is still stretched far is measured in slices.
    const Stretch stretch = light.stretch();
    const bool slices =
        light.bounded(time_axis) && std::abs(stretch.gdd_s2) * two_pi / light.grid.t.spacing() >
                                        slice_windows * light.grid.t.size;
    settle_tod(light, !slices);
    // The backend measures it as the only input of a crystal that it never crosses.
    Plan alone = plan;
    alone.experiment.heat.reset();
    alone.experiment.cavity.reset();
    alone.experiment.model = {.slices = slices};
    for (Field& field : alone.experiment.fields) {
        field.input = {};
        field.stretch = {};
    }
    for (std::size_t part = 0; part < named.fields.size(); ++part) {
        Field& field = alone.experiment.fields[named.fields[part]];
        field.input = {.source = source_of(light, part, key), .share = 1, .intensity_W_per_m2 = 1};
        field.input.extents = field.input.source->extents();
        field.stretch = slices ? stretch : Stretch{};
    }
    for (int tries = 1;; ++tries) {
        MeasuredAfter after{grid_after(light, slices, std::pow(room_growth, tries - 1)),
                            light.delay_s,
                            {},
                            log.best_gdd_s2};
        require_memory(alone, engine.backend(), after.grid, plugin::Precision::float64);
        Engine meter(alone.experiment, engine.backend(), after.grid, plugin::Precision::float64);
        write_inputs(meter);
        const std::vector<Measurement> all = meter.measure(
            plugin::probe::intensity | plugin::probe::spectra | plugin::probe::quality);
        for (const std::size_t field : named.fields) {
            after.fields.push_back(all[field]);
        }
        const double missing =
            light.amount() > 0 ? 1 - after.whole().total * cell_volume(after.grid) / light.amount()
                               : 0;
        const bool held = std::abs(missing) < plan.allowed_leak();
        if (!held && tries < most_tries) {
            continue;
        }
        if (std::abs(missing) > plan.spoiling_error()) {
            log.warnings.push_back(
                {key,
                 fmt::format(
                     "{:.2g} % of the light spreads beyond the grid that measures it, as light "
                     "from a hard edge does, and is missing from `out`",
                     100 * missing)});
        }
        const std::size_t stronger = *std::ranges::max_element(
            named.fields, {}, [&](std::size_t field) { return all[field].total; });
        after.curvature_per_m2 = curvature;
        after.phases = phases_of(meter, stronger, all[stronger]);
        return after;
    }
}

}  // namespace triwave
