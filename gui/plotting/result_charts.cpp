#include "plotting/result_charts.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "api/cavity_curves.hpp"
#include "api/config.hpp"
#include "plotting/colours.hpp"
#include "plotting/sampling.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

/// For pulses and spectra. In choosing the view, each curve counts alike, however weak it is.
void frame_field_curves(Chart& chart) {
    // A seed of noise fills the window, and is too weak to see.
    std::erase_if(chart.curves, [peak = y_extent(chart)[1]](const Curve& curve) {
        return extent_of(curve.y)[1] < 1e-5 * peak && curve.stroke == Stroke::dashed;
    });
    std::vector<double> ends;
    for (Curve& curve : chart.curves) {
        curve.of_field = true;
        const auto [low, high] = extent_of(curve.y);
        if (low < 0.5 * high) {
            const Extent lit = lit_extent(curve.x, curve.y);
            ends.insert(ends.end(), lit.begin(), lit.end());
        }
    }
    if (!ends.empty()) {
        chart.x.view = extent_of(ends);
    }
    double peak = 0;
    for (const Curve& curve : chart.curves) {
        peak = std::max(peak, extent_of(finely_sampled(curve).y)[1]);
    }
    chart.y.view = {0, peak};
}

/// The wavelengths of a nanosecond pulse differ only in their seventh digit.
bool is_narrow(const std::vector<double>& offsets_Hz, double carrier_Hz) {
    return !offsets_Hz.empty() && offsets_Hz.back() < 1e-4 * carrier_Hz;
}

Dimension offset_axis() { return {"Frequency from the centre", "Hz"}; }

void add_unless_dark(Chart& chart, Curve curve) {
    if (curve.x.size() == curve.y.size() &&
        std::any_of(curve.y.begin(), curve.y.end(), [](double value) { return value > 0; })) {
        chart.curves.push_back(std::move(curve));
    }
}

/// A phase is shown where its light is, and on a scale of at least a radian, so that a flat one
/// looks flat.
void add_phase(Chart& chart, const Chart& light, Curve phase) {
    if (light.empty() || phase.y.empty() || phase.x.size() != phase.y.size()) {
        return;
    }
    const Curve& out = light.curves.back();
    const double least = 0.003 * extent_of(out.y)[1];
    std::vector<double> lit;
    for (std::size_t i = 0; i < out.x.size(); ++i) {
        if (out.y[i] > least) {
            lit.push_back(out.x[i]);
        }
    }
    // Where the brightest point is dark, the stored phase keeps its last value.
    const auto changes = std::ranges::adjacent_find(phase.y, std::not_equal_to());
    if (changes != phase.y.end()) {
        const auto ends = std::adjacent_find(phase.y.rbegin(), phase.y.rend(), std::not_equal_to());
        std::erase_if(lit, [low = phase.x[changes - phase.y.begin()],
                            high = phase.x[phase.y.rend() - ends - 1]](double x) {
            return x < low || x > high;
        });
    }
    const auto [first, last] = extent_of(lit);
    for (std::size_t i = 0; i < phase.x.size(); ++i) {
        phase.y[i] = phase.x[i] >= first && phase.x[i] <= last ? phase.y[i] : NAN;
    }
    chart.curves.push_back(std::move(phase));
    const auto [low, high] = y_extent(chart);
    chart.x.view = {first, last};
    chart.y.view = {std::min(low, -0.5), std::max(high, 0.5)};
}

/// `values` is [x][y], as arrays that start with z are.
Map transposed(Map map) {
    std::vector<double> values(map.values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = map.values[(i % map.x.size()) * map.y.size() + i / map.x.size()];
    }
    map.values = std::move(values);
    return map;
}

}  // namespace

Chart transverse_chart(const QString& title, Map map, const QColor& colour) {
    Chart chart{title, {"x", "m"}, {"y", "m"}};
    chart.absence = "A plane wave has no profile";
    if (map.values.size() < 2 || map.values.size() != map.x.size() * map.y.size()) {
        return chart;
    }
    if (map.x.size() > 1 && map.y.size() > 1) {
        chart.map = std::move(map);
        chart.square = true;
    } else {
        chart.x.label = map.x.size() > 1 ? "x" : "y";
        chart.y = map.colour;
        chart.curves.push_back({"", colour, map.x.size() > 1 ? map.x : map.y, map.values});
    }
    return chart;
}

ResultCharts::ResultCharts(const Json& summary, Reader read)
    : summary_(std::make_shared<Json>(summary)), read_(std::move(read)) {
    for (const auto& wave : summary.at("waves").items()) {
        waves_.push_back(wave.key());
    }
}

QColor ResultCharts::colour(const std::string& wave) const {
    const std::string whole = wave.substr(0, wave.find('/'));
    return wave_colour(wave, std::find(waves_.begin(), waves_.end(), whole) - waves_.begin());
}

std::string ResultCharts::product() const {
    const auto gain = [this](const std::string& name) {
        const Json& wave = summary_->at("waves").at(name);
        // Less what rounding may add, which in a strong wave can exceed all that a weak one gains.
        return total_of(wave.at("out")).first - 1.001 * total_of(wave.at("in")).first;
    };
    const auto most = std::max_element(
        waves_.begin(), waves_.end(),
        [&](const std::string& one, const std::string& two) { return gain(one) < gain(two); });
    return most == waves_.end() ? "" : *most;
}

bool ResultCharts::varies(char axis) const {
    return summary_->at("grid").value(std::string("n") + axis, 1.0) > 1;
}

double ResultCharts::carrier_Hz(const std::string& wave) const {
    return speed_of_light /
           number_at(summary_->at("waves").at(wave.substr(0, wave.find('/'))), "wavelength_m");
}

ArrayValues ResultCharts::of_wave(const std::string& wave, const std::string& name) const {
    return read_("waves/" + wave + "/" + name);
}

std::vector<double> ResultCharts::out_axis(const std::string& wave, const std::string& name) const {
    const std::vector<double> own = of_wave(wave, "after/" + name).values;
    return own.empty() ? read_(name).values : own;
}

Chart ResultCharts::pulse(const std::string& wave) const {
    Chart chart{wave.empty() ? "Pulses at the exit" : label_of(wave) + " pulse", {"Time", "s"}};
    chart.absence = "No light";
    if (!varies('t')) {
        return chart;
    }
    const std::vector<double> t = read_("t").values;
    for (const std::string& name : wave.empty() ? waves_ : std::vector{wave}) {
        const ArrayValues out = of_wave(name, "power_out");
        chart.y = {name_of_unit(out.unit), out.unit};
        if (!wave.empty()) {
            add_unless_dark(
                chart, {"in", colour(name), t, of_wave(name, "power_in").values, Stroke::dashed});
        }
        add_unless_dark(chart, {wave.empty() ? label_of(name) : "out", colour(name),
                                out_axis(name, "t"), out.values});
    }
    frame_field_curves(chart);
    return chart;
}

Chart ResultCharts::spectrum(const std::string& wave) const {
    Chart chart{label_of(wave) + " spectrum", {"Wavelength", "m", "nm"}};
    chart.absence = "No light";

    for (const std::string side : {"in", "out"}) {
        const std::vector<double> offsets =
            side == "in" ? read_("frequency_offset").values : out_axis(wave, "frequency_offset");
        const ArrayValues per_Hz = of_wave(wave, "spectrum_" + side);
        chart.y = {"Spectrum", per_Hz.unit == "J/Hz" ? "J/m" : "J/m^3"};
        Curve curve{
            side.c_str(), colour(wave), {}, {}, side == "in" ? Stroke::dashed : Stroke::solid};
        if (is_narrow(read_("frequency_offset").values, carrier_Hz(wave))) {
            chart.x = offset_axis();
            chart.y.unit = per_Hz.unit;
            curve.x = offsets;
            curve.y = per_Hz.values;
            add_unless_dark(chart, std::move(curve));
            continue;
        }
        for (std::size_t i = std::min(offsets.size(), per_Hz.values.size()); i-- > 0;) {
            if (const double frequency = carrier_Hz(wave) + offsets[i];
                frequency > 0.1 * carrier_Hz(wave)) {
                curve.x.push_back(speed_of_light / frequency);
                curve.y.push_back(per_Hz.values[i] * frequency * frequency / speed_of_light);
            }
        }
        add_unless_dark(chart, std::move(curve));
    }
    frame_field_curves(chart);
    return chart;
}

Chart ResultCharts::temporal_phase(const std::string& wave) const {
    Chart chart{label_of(wave) + " phase in time", {"Time", "s"}, {"Phase", "rad", "rad"}};
    chart.absence = "Only a pulse has one";
    add_phase(chart, pulse(wave),
              {"", colour(wave), out_axis(wave, "t"), of_wave(wave, "phase_out").values});
    return chart;
}

Chart ResultCharts::spectral_phase(const std::string& wave) const {
    Chart chart{
        label_of(wave) + " spectral phase", {"Wavelength", "m", "nm"}, {"Phase", "rad", "rad"}};
    chart.absence = "Only a pulse has one";
    const std::vector<double> offsets = out_axis(wave, "frequency_offset");
    const std::vector<double> phases = of_wave(wave, "spectral_phase_out").values;
    if (is_narrow(read_("frequency_offset").values, carrier_Hz(wave))) {
        chart.x = offset_axis();
        add_phase(chart, spectrum(wave), {"", colour(wave), offsets, phases});
        return chart;
    }
    Curve curve{"", colour(wave)};
    for (std::size_t i = std::min(offsets.size(), phases.size()); i-- > 0;) {
        if (const double frequency = carrier_Hz(wave) + offsets[i]; frequency > 0) {
            curve.x.push_back(speed_of_light / frequency);
            curve.y.push_back(phases[i]);
        }
    }
    add_phase(chart, spectrum(wave), std::move(curve));
    return chart;
}

Chart ResultCharts::far_field(const std::string& wave) const {
    ArrayValues pattern = of_wave(wave, "far_field/intensity");
    const Dimension quantity{"Far field", pattern.unit, "", extent_of(pattern.values)};
    Chart chart =
        transverse_chart(label_of(wave) + " far field",
                         {quantity, of_wave(wave, "far_field/angle_x").values,
                          of_wave(wave, "far_field/angle_y").values, std::move(pattern.values)},
                         colour(wave));
    chart.x = {"Angle x", "rad", "mrad"};
    chart.y = {"Angle y", "rad", "mrad"};
    crop_to_light(chart, true, true);
    return chart;
}

Chart ResultCharts::angular_spectrum(const std::string& wave) const {
    Chart chart{label_of(wave) + " angle and wavelength",
                {"Wavelength", "m", "nm"},
                {"Angle x", "rad", "mrad"}};
    chart.absence = "Only a pulsed beam has one";
    Map map{{"Share of the peak", "1"},
            of_wave(wave, "angular_spectrum/wavelength").values,
            of_wave(wave, "angular_spectrum/angle").values,
            of_wave(wave, "angular_spectrum/intensity").values};
    if (!map.values.empty() && map.values.size() == map.x.size() * map.y.size()) {
        for (const double peak = extent_of(map.values)[1]; double& value : map.values) {
            value /= peak;
        }
        if (is_narrow(read_("frequency_offset").values, carrier_Hz(wave))) {
            chart.x = {"Wavelength from the centre", "m", "pm"};
            for (double& wavelength_m : map.x) {
                wavelength_m -= speed_of_light / carrier_Hz(wave);
            }
        }
        chart.map = std::move(map);
        crop_to_light(chart, true, true);
    }
    return chart;
}

Chart ResultCharts::profile(const std::string& wave) const {
    ArrayValues fluence = of_wave(wave, "fluence_out");
    Dimension quantity{name_of_unit(fluence.unit), fluence.unit};
    quantity.view = {0, extent_of(fluence.values)[1]};
    Chart chart = transverse_chart(
        label_of(wave) + " beam at the exit",
        {quantity, out_axis(wave, "x"), out_axis(wave, "y"), std::move(fluence.values)},
        colour(wave));
    crop_to_light(chart, true, true);
    return chart;
}

Chart ResultCharts::history() const {
    if (const BuildUp estimate = estimated_build_up(*summary_); !estimate.time_s.empty()) {
        return {"Build-up, estimated by a rate equation",
                {"Time", "s"},
                {"Circulating", estimate.unit},
                {{label_of(estimate.wave), colour(estimate.wave), estimate.time_s,
                  estimate.circulating}}};
    }
    // The search for a steady state takes a shorter way than the light.
    const bool searched = summary_->contains(Json::json_pointer("/cavity/state"));
    Chart chart{
        searched && varies('t') ? "Output while the solver settles" : "Build-up of the output",
        {"Round trip", "1"}};
    chart.absence = "Nothing builds up";
    if (searched && !varies('t')) {
        return chart;
    }
    for (const std::string& wave :
         summary_->contains("cavity") ? waves_ : std::vector<std::string>()) {
        const ArrayValues out = of_wave(wave, "out_by_trip");
        if (out.values.size() > 1) {
            chart.y = {name_of_unit(out.unit), out.unit};
            add_unless_dark(chart,
                            {label_of(wave), colour(wave), read_("round_trip").values, out.values});
        }
    }
    return chart;
}

Chart ResultCharts::energy_along_z() const {
    Chart chart{"", {"z", "m"}};
    for (const std::string& wave : waves_) {
        const ArrayValues energy = of_wave(wave, "energy");
        if (!energy.values.empty()) {
            chart.y = {name_of_unit(energy.unit), energy.unit};
        }
        add_unless_dark(chart, {label_of(wave), colour(wave), read_("z").values, energy.values});
    }
    chart.title = chart.y.label + " along the crystal";
    const double peak = y_extent(chart)[1];
    chart.y.view = {0, peak};
    // If only one wave could be seen, the others get decades.
    std::vector<double> peaks;
    peaks.reserve(chart.curves.size());
    for (const Curve& curve : chart.curves) {
        peaks.push_back(extent_of(curve.y)[1]);
    }
    if (peaks.size() > 1 &&
        std::ranges::count_if(peaks, [&](double one) { return one > 0.02 * peak; }) == 1) {
        chart.y.logarithmic = true;
        chart.y.view = {extent_of(peaks)[0] / 300, peak};
    }
    return chart;
}

Chart ResultCharts::beam_along_z(const std::string& name, const QString& title) const {
    Chart chart{title, {"z", "m"}, {label_of(name), "m"}};
    chart.absence = "A plane wave has no size";
    const std::vector<double> z = read_("z").values;
    for (const std::string& wave : waves_) {
        const std::vector<double> energy = of_wave(wave, "energy").values;
        const Json& in = summary_->at("waves").at(wave).at("in");
        const double floor = 10 * number_at(in, "vacuum_energy_J");
        for (const std::string axis : {"x", "y"}) {
            std::vector<double> values = of_wave(wave, (name + "_").append(axis)).values;
            if (values.size() != z.size() || energy.size() != z.size()) {
                continue;
            }
            for (std::size_t i = 0; i < z.size(); ++i) {  // Darkness and noise are no beam.
                values[i] = energy[i] > floor ? values[i] : NAN;
            }
            const bool second = axis == "y" && varies('x');
            chart.curves.push_back({label_of(wave) + " " + axis.c_str(), colour(wave), z, values,
                                    second ? Stroke::dashed : Stroke::solid});
        }
    }
    return chart;
}

Chart ResultCharts::radius_along_z() const {
    Chart chart = beam_along_z("radius", "Beam radius");
    chart.y.view = {0, y_extent(chart)[1]};
    return chart;
}

Chart ResultCharts::centroid_along_z() const {
    Chart chart = beam_along_z("centroid", "Beam centre (walk-off)");
    // Else a beam that stays on the axis would show its rounding errors.
    const double least = 0.05 * y_extent(radius_along_z())[1];
    const auto [low, high] = y_extent(chart);
    chart.y.view = {std::min(low, -least), std::max(high, least)};
    return chart;
}

Chart ResultCharts::cut(const std::string& wave, char axis) const {
    const std::string letter(1, axis);
    Chart chart{label_of(wave) + " in the " + axis + "–z plane", {"z", "m"}, {letter.c_str(), "m"}};
    chart.absence = varies(axis) ? "This run kept no cuts" : "Nothing varies across the beam";
    ArrayValues fluence = of_wave(wave, "cut_" + letter + "z");
    Map map{{name_of_unit(fluence.unit), fluence.unit},
            read_("z").values,
            read_(letter).values,
            std::move(fluence.values)};
    if (varies(axis) && !map.values.empty() && map.values.size() == map.x.size() * map.y.size()) {
        chart.map = transposed(std::move(map));
        crop_to_light(chart, false, true);
    }
    return chart;
}

Chart ResultCharts::temperature(char normal, std::optional<double> z_m) const {
    const std::vector<double> kelvin = read_("thermal/temperature").values;
    const std::array axes = {read_("thermal/x").values, read_("thermal/y").values,
                             read_("thermal/z").values};
    const std::array<std::size_t, 3> strides = {1, axes[0].size(), axes[0].size() * axes[1].size()};
    if (kelvin.empty() || kelvin.size() != strides[2] * axes[2].size()) {
        return {};
    }
    const std::size_t held = normal - 'x';
    const std::size_t across = held == 2 ? 0 : 2;
    const std::size_t up = held == 1 ? 0 : 1;
    const std::size_t hottest = std::max_element(kelvin.begin(), kelvin.end()) - kelvin.begin();
    const std::size_t plane =
        z_m && held == 2 ? nearest(axes[2], *z_m) : hottest / strides[held] % axes[held].size();
    Map map{
        {"Temperature", "K", "C", extent_of(kelvin)}, axes[across], axes[up], {}, Palette::heat};
    for (std::size_t row = 0; row < map.y.size(); ++row) {
        for (std::size_t column = 0; column < map.x.size(); ++column) {
            map.values.push_back(
                kelvin[plane * strides[held] + row * strides[up] + column * strides[across]]);
        }
    }
    const auto side = [](std::size_t axis) { return Dimension{QChar("xyz"[axis]), "m"}; };
    const double place_m = std::round(axes[held][plane] * 1e7) / 1e7;
    return {
        .title = QString("Temperature at ") + normal + " = " + quantity_text(place_m, "m", "mm", 3),
        .x = side(across),
        .y = side(up),
        .map = std::move(map)};
}

std::vector<Chart> ResultCharts::overview(std::size_t most) const {
    const std::string wave = product();
    const std::vector<std::function<Chart()>> makers = {[&] { return history(); },
                                                        [&] { return energy_along_z(); },
                                                        [&] { return profile(wave); },
                                                        [&] { return pulse(); },
                                                        [&] { return spectrum(wave); },
                                                        [&] { return temperature('y'); },
                                                        [&] { return cut(wave, 'x'); },
                                                        [&] { return temporal_phase(wave); },
                                                        [&] { return spectral_phase(wave); },
                                                        [&] { return far_field(wave); },
                                                        [&] { return angular_spectrum(wave); },
                                                        [&] { return radius_along_z(); },
                                                        [&] { return temperature('z'); },
                                                        [&] { return centroid_along_z(); }};
    std::vector<Chart> charts;
    for (std::size_t i = 0; i < makers.size() && charts.size() < most; ++i) {
        if (Chart chart = makers[i](); !chart.empty()) {
            charts.push_back(std::move(chart));
        }
    }
    return charts;
}

}  // namespace triwave::gui
