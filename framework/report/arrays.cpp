#include "report/arrays.hpp"

#include <cmath>
#include <numeric>

#include "numerics/interpolation.hpp"
#include "report/drawn_planes.hpp"

namespace triwave {
namespace {

std::vector<double> times(std::vector<double> values, double factor) {
    for (double& value : values) {
        value *= factor;
    }
    return values;
}

/// The coordinates of a grid, in a folder that is empty or ends in "/".
void add_axes(std::vector<NamedArray>& arrays, const std::string& folder, const Grid& grid,
              const Axis& band, double time_origin_s) {
    for (const std::size_t axis : grid_axes) {
        const Axis& along = axis_of(grid, axis);
        const AxisNames& names = axis_names[axis];
        NamedArray coordinates{folder + names.letter,
                               names.unit,
                               axis == time_axis ? "time in the moving frame" : names.letter,
                               {},
                               {}};
        for (std::uint64_t i = 0; i < along.points; ++i) {
            coordinates.values.push_back(along.position(i) +
                                         (axis == time_axis ? time_origin_s : 0));
        }
        arrays.push_back(coordinates);
    }
    if (has_time(grid)) {
        arrays.push_back({folder + "frequency_offset",
                          "Hz",
                          "frequency from the carrier",
                          {},
                          frequency_offsets_Hz(band)});
    }
}

/// `axes` is the folder of the grid's coordinates.
void add_face(std::vector<NamedArray>& arrays, const NamedWave& wave, const Measurement& light,
              const Grid& grid, const Cell& cell, const Axis& band, const std::string& side,
              const std::string& axes = "") {
    const std::string folder = "waves/" + wave.name + "/";
    const std::string where =
        side == "in" ? " at the entrance" : (axes.empty() ? " at the exit" : " after its path");
    const Integral power = cell.over_area();
    const Integral fluence = cell.over_time();
    arrays.push_back({folder + "power_" + side,
                      power.unit,
                      std::string(power.name) + where,
                      {axes + "t"},
                      times(light.profile[time_axis], cell.area)});
    if (has_time(grid)) {
        arrays.push_back(
            {folder + "spectrum_" + side,
             cell.has_area ? "J/Hz" : "J/(m^2 Hz)",
             "spectrum" + where,
             {axes + "frequency_offset"},
             times(ascending_spectrum(light, grid.t, band), cell.volume() * band.size)});
    }
    arrays.push_back({folder + "fluence_" + side,
                      fluence.unit,
                      std::string(fluence.name) + where,
                      {axes + "y", axes + "x"},
                      times(light.transverse, cell.time)});
}

void add_phases(std::vector<NamedArray>& arrays, const NamedWave& wave, const Phases& phases,
                const Axis& band, const std::string& side, const std::string& axes) {
    if (phases.offsets_Hz.size() < 2) {
        return;
    }
    const std::string folder = "waves/" + wave.name + "/";
    std::vector<double> spectral_rad = frequency_offsets_Hz(band);
    for (double& value : spectral_rad) {
        value = Interpolation(phases.offsets_Hz, std::clamp(value, phases.offsets_Hz.front(),
                                                            phases.offsets_Hz.back()))
                    .of(phases.spectral_rad);
    }
    arrays.push_back({folder + "phase_" + side,
                      "rad",
                      "phase where the beam is brightest",
                      {axes + "t"},
                      phases.temporal_rad});
    arrays.push_back({folder + "spectral_phase_" + side,
                      "rad",
                      "spectral phase where the beam is brightest",
                      {axes + "frequency_offset"},
                      spectral_rad});
}

/// Each has a folder of its own, so that a wave's own arrays keep only the shared axes.
void add_far_field(std::vector<NamedArray>& arrays, const NamedWave& wave, const FarField& pattern,
                   const AngularSpectrum& map, const Cell& cell) {
    if (!pattern.values.empty()) {
        const std::string folder = "waves/" + wave.name + "/far_field/";
        arrays.push_back(
            {folder + "angle_x", "rad", "angle towards +x, in air", {}, pattern.angles_rad[0]});
        arrays.push_back(
            {folder + "angle_y", "rad", "angle towards +y, in air", {}, pattern.angles_rad[1]});
        arrays.push_back({folder + "intensity",
                          cell.has_time ? "J/sr" : "W/sr",
                          "far field",
                          {folder + "angle_y", folder + "angle_x"},
                          pattern.values});
    }
    if (!map.values.empty()) {
        const std::string folder = "waves/" + wave.name + "/angular_spectrum/";
        arrays.push_back({folder + "angle", "rad", "angle towards +x, in air", {}, map.angles_rad});
        arrays.push_back({folder + "wavelength", "m", "wavelength", {}, map.wavelengths_m});
        arrays.push_back({folder + "intensity",
                          "J/(sr m)",
                          "far field along x, against wavelength",
                          {folder + "angle", folder + "wavelength"},
                          map.values});
    }
}

/// The time axis whose bins hold the spectra of all waves.
Axis shared_band(const Experiment& experiment, const Axis& time) {
    double size_s = 0;
    double spacing_s = HUGE_VAL;
    for (const Field& field : experiment.fields) {
        if (const Axis own = band_axis(field.stretch, time); field.stretch) {
            size_s = std::max(size_s, own.size);
            spacing_s = std::min(spacing_s, own.spacing());
        }
    }
    return size_s > 0 ? Axis{static_cast<std::uint64_t>(std::llround(size_s / spacing_s)), size_s}
                      : time;
}

/// All the fields of a wave together, in one plane.
PlaneSample sample_of(const NamedWave& wave, const Pass& pass, std::size_t plane) {
    PlaneSample sum = pass.along[wave.fields[0]][plane];
    for (std::size_t i = 1; i < wave.fields.size(); ++i) {
        sum += pass.along[wave.fields[i]][plane];
    }
    return sum;
}

void add_along_z(std::vector<NamedArray>& arrays, const NamedWave& wave, const Pass& pass,
                 const Cell& cell, const std::vector<double>& z_m, bool cuts) {
    const Grid& grid = pass.grid;
    const std::string folder = "waves/" + wave.name + "/";
    const Integral total = cell.over_both();
    const Integral fluence = cell.over_time();
    std::vector<PlaneSample> samples;
    samples.reserve(pass.z_m.size());
    NamedArray energy{folder + "energy", total.unit, total.name, {"z"}, {}};
    for (std::size_t plane = 0; plane < pass.z_m.size(); ++plane) {
        samples.push_back(sample_of(wave, pass, plane));
    }
    samples = drawn_samples(samples, pass.z_m, z_m, steep(pass));
    for (const PlaneSample& sample : samples) {
        energy.values.push_back(sample.total * cell.volume());
    }
    arrays.push_back(energy);
    for (const std::size_t axis : {0, 1}) {
        const std::string letter = axis_names[axis].letter;
        const auto named = [&](std::string start) { return start.append(letter); };
        NamedArray radius{named(folder + "radius_"), "m", named("beam radius along "), {"z"}, {}};
        NamedArray centroid{named(folder + "centroid_"), "m", named("centroid along "), {"z"}, {}};
        NamedArray cut{named(folder + "cut_") + "z",
                       fluence.unit,
                       named(std::string(fluence.name) + " in the plane of z and "),
                       {"z", letter},
                       {}};
        for (const PlaneSample& sample : samples) {
            radius.values.push_back(2 * std::sqrt(sample.beam[axis].variance));
            centroid.values.push_back(sample.beam[axis].mean);
            for (const double value : sample.cut[axis]) {
                cut.values.push_back(value * cell.time);
            }
        }
        if (axis_of(grid, axis).points > 1) {
            arrays.insert(arrays.end(), {radius, centroid});
        }
        if (cuts) {
            arrays.push_back(cut);
        }
    }
}

/// For a long pulse, the amounts are those within each round trip.
void add_history(std::vector<NamedArray>& arrays, const Experiment& experiment, const Pass& pass) {
    const std::size_t trips = pass.cavity.history.at(0).size();
    NamedArray counts{"round_trip", "1", "round trip", {}, std::vector<double>(trips)};
    std::iota(counts.values.begin(), counts.values.end(), 1);
    arrays.push_back(counts);
    const Cell cell(experiment, pass.grid);
    const Integral total = cell.over_both();
    for (const NamedWave& wave : experiment.waves) {
        const auto named = [&](const char* name, const char* where) {
            return NamedArray{"waves/" + wave.name + name,
                              total.unit,
                              total.name + std::string(where),
                              {"round_trip"},
                              std::vector<double>(trips)};
        };
        NamedArray circulating = named("/circulating_by_trip", " at the crystal's entrance");
        NamedArray out = named("/out_by_trip", " through the output mirror");
        for (const std::size_t index : wave.fields) {
            const Field& field = experiment.fields[index];
            for (std::size_t trip = 0; trip < trips; ++trip) {
                const TripTotals& totals = pass.cavity.history[index][trip];
                circulating.values[trip] += totals.entrance * cell.volume() / field.transmission;
                out.values[trip] += totals.exit * cell.volume() * field.leaving();
            }
        }
        if (!wave.fields.empty()) {
            arrays.insert(arrays.end(), {circulating, out});
        }
    }
}

void add_temperature(std::vector<NamedArray>& arrays, const HeatBalance& heat, double oven_K) {
    for (const std::size_t axis : {0, 1, 2}) {
        const std::string letter(1, "xyz"[axis]);
        arrays.push_back({"thermal/" + letter, "m", letter, {}, heat.block_m[axis]});
    }
    arrays.push_back({"thermal/temperature",
                      "K",
                      "temperature",
                      {"thermal/z", "thermal/y", "thermal/x"},
                      heat.block_rise_K});
    for (double& value : arrays.back().values) {
        value += oven_K;
    }
}

}  // namespace

std::vector<NamedArray> arrays_of(const Engine& engine, const Measurements& measurements, bool cuts,
                                  bool smooth) {
    const Experiment& experiment = engine.experiment();
    const Pass& pass = measurements.pass;
    const Cell cell(experiment, pass.grid);
    const Axis band = shared_band(experiment, pass.grid.t);
    const std::vector<double> z_m = smooth ? drawn_planes(pass.z_m) : pass.z_m;
    std::vector<NamedArray> arrays;
    add_axes(arrays, "", pass.grid, band, experiment.time_origin_s);
    arrays.push_back({"z", "m", "distance from the entrance", {}, z_m});
    for (std::size_t index = 0; index < experiment.waves.size(); ++index) {
        const NamedWave& wave = experiment.waves[index];
        if (wave.fields.empty()) {
            continue;
        }
        const auto after = measurements.after.find(index);
        const bool has_after = after != measurements.after.end();
        add_face(arrays, wave, light_in(experiment, wave, pass), pass.grid, cell, band, "in");
        add_face(arrays, wave, light_out(experiment, wave, pass), pass.grid, cell, band,
                 has_after ? "exit" : "out");
        if (has_after) {
            const std::string axes = "waves/" + wave.name + "/after/";
            const Axis own_band = band_axis(after->second.fields[0].stretch, after->second.grid.t);
            add_axes(arrays, axes, after->second.grid, own_band, after->second.time_origin_s);
            add_face(arrays, wave, after->second.whole(), after->second.grid,
                     {experiment, after->second.grid}, own_band, "out", axes);
            add_phases(arrays, wave, after->second.phases, own_band, "out", axes);
        }
        add_along_z(arrays, wave, pass, cell, z_m, cuts);
    }
    // After the rest, so that the older columns of the CSV tables keep their places.
    for (std::size_t index = 0; index < experiment.waves.size(); ++index) {
        if (const NamedWave& wave = experiment.waves[index]; !wave.fields.empty()) {
            const Measurement whole = light_out(experiment, wave, pass);
            const FieldViews views = field_views(engine, wave, whole);
            add_phases(arrays, wave, views.phases, band,
                       measurements.after.contains(index) ? "exit" : "out", "");
            add_far_field(arrays, wave, far_field(engine, wave, whole), views.angular_spectrum,
                          cell);
        }
    }
    if (experiment.cavity) {
        add_history(arrays, experiment, pass);
    }
    if (pass.heat) {
        add_temperature(arrays, *pass.heat, experiment.cut.temperature_K);
    }
    return arrays;
}

}  // namespace triwave
