#include "report/stage_figures.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/exit_light.hpp"
#include "report/cavity_figures.hpp"
#include "report/derived_figures.hpp"
#include "report/photon_balance.hpp"

namespace triwave {
namespace {

using enum FigureKind;

/// Of Pass::faintest.
constexpr double shapeless_share = 1e-3;

void write_optics(const FigureWriter& writer, const Experiment& experiment, const NamedWave& wave) {
    const Field& field = experiment.fields[wave.fields[0]];
    const WaveOptics& optics = field.optics;
    writer.number("wavelength", optics.wavelength_m, "m");
    writer.text("polarization", experiment.letters_of(wave));
    writer.number("index", optics.index);
    writer.number("group_index", optics.group_index);
    writer.number("gvd", optics.gvd_s2_per_m, "s^2/m");
    writer.number("tod", optics.tod_s3_per_m, "s^3/m");
    writer.number("walk_off", optics.walk_off_x_rad, "rad");
    writer.number("absorption", field.absorption_per_m(), "1/m");
    writer.number("tpa", field.tpa_m_per_W(), "m/W");
    if (experiment.heat) {
        writer.number("dn_dT", optics.dn_dT_per_K, "1/K");
    }
    if (field.n2_m2_per_W != 0) {
        writer.number("n2", field.n2_m2_per_W, "m^2/W");
    }
    if (field.transmission != 1) {
        writer.number("face_transmission", field.transmission);
    }
    if (const Stretch stretch = experiment.stretch_at(field, experiment.length_m)) {
        const FigureWriter own = writer.under("stretch");
        own.number("delay", stretch.delay_s, "s");
        own.number("gdd", stretch.gdd_s2, "s^2");
        own.number("tod", stretch.tod_s3, "s^3");
    }
    if (optics.walk_off_y_rad != 0) {
        writer.number("walk_off_y", optics.walk_off_y_rad, "rad");
    }
    for (const std::size_t axis : {0, 1}) {
        if (const double k = field.course.across_per_m[axis]; k != 0) {
            const std::string letter = axis_names[axis].letter;
            const double kz = field.wavenumber_per_m() * field.course.cosine;
            writer.number("k" + letter, k, "1/m");
            writer.number("tilt_" + letter,
                          std::asin(k / std::hypot(kz, field.course.across_per_m[0],
                                                   field.course.across_per_m[1])),
                          "rad");
        }
    }
}

/// Calls `visit` with each wave and, where it has two, each polarization and its place in the wave.
template <class Visit>
void for_each_wave(const FigureWriter& writer, const Experiment& experiment, Visit&& visit) {
    for (const NamedWave& wave : experiment.waves) {
        const FigureWriter own = writer.under("waves").under(wave.name);
        if (!wave.fields.empty()) {
            visit(own, wave, std::optional<std::size_t>());
        }
        for (std::size_t i = 0; wave.fields.size() > 1 && i < wave.fields.size(); ++i) {
            const Field& part = experiment.fields[wave.fields[i]];
            visit(own.under("polarizations").under(part.optics.polarization),
                  NamedWave{part.name, {wave.fields[i]}}, std::optional(i));
        }
    }
}

/// What arrives at the entrance face, over what is inside it. A face takes nothing from the vacuum.
double arrival(const Field& field) { return field.input.lit() ? 1 / field.transmission : 1; }
double departure(const Field& field) { return field.leaving(); }
double before_face(const Field& field) { return 1 / field.transmission; }

/// The inputs, as they would be inside the crystal.
const std::vector<Measurement>& inputs_of(const Pass& pass) {
    return pass.cavity.arriving.empty() ? pass.in : pass.cavity.arriving;
}

Measurement light_of(const Experiment& experiment, const NamedWave& wave,
                     const std::vector<Measurement>& inside, double (*factor)(const Field&)) {
    Measurement light = inside[wave.fields[0]];
    light *= factor(experiment.fields[wave.fields[0]]);
    for (std::size_t i = 1; i < wave.fields.size(); ++i) {
        light += Measurement(inside[wave.fields[i]]) *= factor(experiment.fields[wave.fields[i]]);
    }
    return light;
}

/// `inside` is the wave at the exit, as a model for its other faces.
void write_cavity_light(const FigureWriter& writer, const Experiment& experiment,
                        const NamedWave& wave, const Pass& pass, Face inside) {
    const CavityRecord& record = pass.cavity;
    const double rate_Hz = experiment.repetition_rate_Hz;
    inside.light = light_of(experiment, wave, pass.in, before_face);
    inside.fine = nullptr;
    inside.compressed = nullptr;
    inside.has_spectrum = !experiment.long_pulse_in_cavity();
    write_face(writer.of(amount).under("circulating"), inside, rate_Hz, true);
    if (record.reflected.empty()) {
        return;
    }
    double reflected = 0;
    double lost = 0;
    for (const std::size_t field : wave.fields) {
        reflected += std::reduce(record.reflected[field].begin(), record.reflected[field].end());
        lost += record.lost[field];
    }
    const Integral integral = inside.cell.over_both();
    for (const auto& [name, total] : {std::pair{"reflected", reflected}, {"lost", lost}}) {
        const FigureWriter own = writer.of(diagnostic).under(name);
        own.number(integral.name, total * inside.cell.volume(), integral.unit);
        if (inside.cell.has_area && inside.cell.has_time && rate_Hz > 0 &&
            !inside.endless[time_axis]) {
            own.number("average_power", total * inside.cell.volume() * rate_Hz, "W");
        }
    }
    if (!record.spread.empty()) {
        writer.of(diagnostic).number("spread", record.spread[wave.fields[0]]);
    }
}

void write_light(const FigureWriter& writer, const Experiment& experiment, const NamedWave& wave,
                 std::optional<std::size_t> part, const Measurements& measurements) {
    const Pass& pass = measurements.pass;
    const Cell cell(experiment, pass.grid);
    Face in{light_in(experiment, wave, pass), pass.grid, cell, experiment.time_origin_s};
    Face out{light_out(experiment, wave, pass), pass.grid, cell, experiment.time_origin_s};
    for (const std::size_t index : wave.fields) {
        if (const Field& field = experiment.fields[index]; field.input.noisy()) {
            in.vacuum_J +=
                static_cast<double>(pass.grid.points()) * field.photon_J() / 2 * arrival(field);
            out.vacuum_J += vacuum_energy_out_J(experiment, field, pass.grid);
        }
    }
    for (const std::size_t axis : grid_axes) {
        const Input& own = experiment.fields[wave.fields[0]].input;
        const bool several = axis_of(pass.grid, axis).points > 1;
        in.endless[axis] = several && own.lit() && own.extents[axis].width == 0;
        out.endless[axis] =
            several && experiment.unbounded(wave.fields[0], axis) && !experiment.noisy();
    }
    if (const auto fine = measurements.fine.find(experiment.fields[wave.fields[0]].wave);
        fine != measurements.fine.end() && !part) {
        out.fine = &fine->second;
    }
    if (const auto best = measurements.compressed.find(experiment.fields[wave.fields[0]].wave);
        best != measurements.compressed.end() && !part) {
        out.compressed = &best->second;
    }
    if (const auto spreads = measurements.spreads.find(experiment.fields[wave.fields[0]].wave);
        spreads != measurements.spreads.end()) {
        in.spreads = spreads->second[0];
        out.spreads = spreads->second[1];
    }
    in.multimode = out.multimode = experiment.multimode;
    out.least_total = shapeless_share * pass.faintest;
    in.wavelength_m = out.wavelength_m = experiment.fields[wave.fields[0]].optics.wavelength_m;

    const double rate_Hz = experiment.repetition_rate_Hz;
    write_face(writer.of(input).under("in"), in, rate_Hz, false);
    if (experiment.cavity) {
        write_cavity_light(writer, experiment, wave, pass, out);
    }
    const auto found = measurements.after.find(experiment.fields[wave.fields[0]].wave);
    if (found != measurements.after.end()) {
        const MeasuredAfter& after = found->second;
        write_face(writer.under("exit"), out, rate_Hz, true);
        out = {part ? after.fields[*part] : after.whole(),
               after.grid,
               {experiment, after.grid},
               after.time_origin_s,
               out.vacuum_J,
               out.endless};
        out.wavelength_m = in.wavelength_m;
        out.multimode = in.multimode;
        out.curvature_per_m2 = after.curvature_per_m2;
        if (after.best_gdd_s2 && !part) {
            writer.of(shape).number("best_gdd", *after.best_gdd_s2, "s^2");
        }
    }
    write_face(writer.under("out"), out, rate_Hz, true);
    writer.number("carrier_phase", experiment.carrier_phases()[wave.fields[0]], "rad");
    write_gain_and_kerr_phase(writer, experiment, wave, pass);
}

/// Empty where it would measure the window: a driving wave has no end, and what it makes has one.
/// Of a cw wave among pulses with a known rate, it counts what comes in one period.
std::optional<double> efficiency_of(const Experiment& experiment,
                                    const Measurements& measurements) {
    const Pass& pass = measurements.pass;
    const auto ends = [&](std::size_t field, std::size_t axis) {
        return axis_of(pass.grid, axis).points == 1 || !experiment.unbounded(field, axis);
    };
    const auto all_endless = [&](std::size_t axis) {
        return std::ranges::none_of(experiment.fields, [axis](const Field& field) {
            return field.input.extents[axis].width > 0;
        });
    };
    double driving = 0;
    double gained = 0;
    for (std::size_t index = 0; index < experiment.fields.size(); ++index) {
        const Field& field = experiment.fields[index];
        // Where the passes are counted, what does not return is given anew in each.
        const auto& cavity = experiment.cavity;
        const std::uint64_t times =
            cavity && cavity->passes > 0 && !cavity->fields[index].returns ? cavity->passes : 1;
        const double entering = inputs_of(pass)[index].total * arrival(field) *
                                static_cast<double>(field.has(plugin::role::driving) ? times : 1);
        double leaving = pass.out[index].total * departure(field);
        if (const auto after = measurements.after.find(field.wave);
            after != measurements.after.end()) {
            const std::size_t part = index == experiment.waves[field.wave].fields[0] ? 0 : 1;
            leaving = after->second.fields[part].total * cell_volume(after->second.grid) /
                      cell_volume(pass.grid);
        }
        if (field.has(plugin::role::driving)) {
            const bool steady = !ends(index, time_axis) && !all_endless(time_axis);
            if ((!ends(index, 0) && !all_endless(0)) || (!ends(index, 1) && !all_endless(1)) ||
                (steady && experiment.repetition_rate_Hz == 0)) {
                return {};
            }
            driving +=
                steady ? entering / (pass.grid.t.size * experiment.repetition_rate_Hz) : entering;
        } else {
            // A seed that the input mirror turns away has not been lost to the process.
            const bool turned_away = !pass.cavity.reflected.empty() && field.input.lit();
            gained += leaving - entering +
                      (turned_away ? std::reduce(pass.cavity.reflected[index].begin(),
                                                 pass.cavity.reflected[index].end())
                                   : 0);
        }
    }
    return driving > 0 ? gained / driving : 0;
}

void write_coupling(const FigureWriter& writer, const Experiment& experiment,
                    const Interaction& interaction) {
    writer.number("delta_k", interaction.collinear_delta_k_per_m, "1/m");
    writer.number("vector_delta_k",
                  interaction.delta_k_per_m +
                      (experiment.model.textbook ? experiment.tilt_mismatch(interaction) : 0),
                  "1/m");
    writer.number("d_eff", interaction.d_eff_m_per_V, "m/V");
}

}  // namespace

Measurement MeasuredAfter::whole() const {
    Measurement sum = fields.front();
    for (std::size_t i = 1; i < fields.size(); ++i) {
        sum += fields[i];
    }
    return sum;
}

Measurement light_in(const Experiment& experiment, const NamedWave& wave, const Pass& pass) {
    return light_of(experiment, wave, inputs_of(pass), arrival);
}

Measurement light_out(const Experiment& experiment, const NamedWave& wave, const Pass& pass) {
    return light_of(experiment, wave, pass.out, departure);
}

void write_grid(const FigureWriter& writer, const Experiment& experiment, const Grid& grid) {
    for (const std::size_t axis : grid_axes) {
        writer.count(axis_names[axis].points_key, axis_of(grid, axis).points);
    }
    for (const std::size_t axis : grid_axes) {
        writer.number(axis_names[axis].size_key, axis_of(grid, axis).size, axis_names[axis].unit);
    }
    writer.text("frame", experiment.waves[experiment.fields[experiment.frame].wave].name);
    for (const std::size_t axis : {0, 1}) {
        if (const double tilt = experiment.front_tilt_left_out(axis); tilt != 0) {
            writer.number(std::string("front_tilt_") + axis_names[axis].letter, tilt, "s/m");
        }
    }
    if (experiment.time_origin_s != 0) {
        writer.number("time_origin", experiment.time_origin_s, "s");
    }
}

Figures setting_figures(const Config& config, const Experiment& experiment, const Grid& grid,
                        const Stepping& stepping, plugin::Precision precision) {
    Figures figures;
    const FigureWriter writer{figures, setting};
    writer.count("version", 1);
    writer.text("process", config.process);
    writer.text("backend", config.solver.backend);
    writer.text("precision", precision_name(precision));
    writer.count("steps", stepping.steps);
    writer.count("order", stepping.order);
    writer.under("model").text("coupling", experiment.model.exact_coupling ? "exact" : "carrier");
    writer.under("model").text(
        "diffraction", diffraction_names[static_cast<std::size_t>(experiment.model.diffraction)]);
    writer.under("model").text("time", experiment.model.slices ? "slices" : "full");
    write_grid(writer.under("grid"), experiment, grid);
    const FigureWriter crystal = writer.under("crystal");
    crystal.text("material", experiment.material);
    crystal.number("length", experiment.length_m, "m");
    write_coupling(crystal, experiment, experiment.interactions[0]);
    crystal.number("theta", experiment.cut.theta_rad, "rad");
    crystal.number("phi", experiment.cut.phi_rad, "rad");
    crystal.number("temperature", experiment.cut.temperature_K, "K");
    crystal.number("poling_period", experiment.cut.poling_period_m, "m");
    if (experiment.guided()) {
        crystal.number("effective_area", experiment.guide_area_m2, "m^2");
    }
    if (experiment.roll_quarters != 0) {
        crystal.number("roll", experiment.roll_quarters * pi / 2, "rad");
    }
    for (std::size_t i = 1; i < experiment.interactions.size(); ++i) {
        const Interaction& later = experiment.interactions[i];
        const FigureWriter coupling =
            crystal.under("couplings").under(experiment.fields[later.fields[2]].name);
        write_coupling(coupling, experiment, later);
        coupling.count("poling_order", std::abs(later.poling_order));
    }
    for_each_wave(writer, experiment,
                  [&](const FigureWriter& own, const NamedWave& wave, auto /*part*/) {
                      write_optics(own, experiment, wave);
                  });
    if (experiment.cavity) {
        write_cold_cavity(writer.under("cavity"), config, experiment, grid);
    }
    for (std::size_t axis = 0; experiment.heat && axis < 3; ++axis) {
        writer.under("thermal").number(std::string("conductivity_") + "xyz"[axis],
                                       experiment.heat->block.conductivity_W_per_m_K[axis],
                                       "W/(m K)");
    }
    return figures;
}

Figures measured_figures(const Config& config, const Experiment& experiment,
                         const Measurements& measurements) {
    const Pass& pass = measurements.pass;
    Figures figures = setting_figures(config, experiment, pass.grid, pass.stepping, pass.precision);
    const FigureWriter writer{figures, diagnostic};
    for_each_wave(writer, experiment,
                  [&](const FigureWriter& own, const NamedWave& wave, auto part) {
                      write_light(own, experiment, wave, part, measurements);
                  });
    if (const std::optional<double> share = efficiency_of(experiment, measurements)) {
        writer.of(efficiency).number("efficiency", *share);
    }
    if (const std::optional<double> share = photon_efficiency_of(experiment, pass)) {
        writer.number("photon_efficiency", *share);
    }
    writer.number("photon_balance", photon_balance(experiment, pass));
    if (experiment.cavity) {
        write_round_trips(writer.under("cavity"), experiment, pass);
    }
    if (pass.heat) {
        const FigureWriter thermal = writer.under("thermal");
        thermal.of(heat).number("max_rise", pass.heat->max_rise_K, "K");
        thermal.of(heat).number("absorbed", pass.heat->absorbed_W, "W");
        thermal.number("leaving", pass.heat->leaving_W, "W");
        thermal.number("light_lost", pass.heat->light_lost_W, "W");
        thermal.count("iterations", pass.heat->iterations);
    }
    return figures;
}

}  // namespace triwave
