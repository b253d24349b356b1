#include "report/cavity_figures.hpp"

#include <cmath>

#include "accuracy/cavity_checks.hpp"
#include "cavity/arm_map.hpp"
#include "light/beam.hpp"
#include "report/stage_figures.hpp"

namespace triwave {
namespace {

/// The share of a field's input that is in the lowest mode.
double mode_matching(const Field& field, const std::array<CavityMode, 2>& mode, const Grid& grid) {
    const Grid slice{grid.x, grid.y, {1, 0}};
    Samples input(slice.points());
    field.input.source->sampler(slice, 1)(0, input);
    const Samples lowest = gaussian_beam({mode[0].beam, mode[1].beam}, slice);
    return std::norm(overlap_of(lowest, input)) / (norm_of(lowest) * norm_of(input));
}

void write_mode(const FigureWriter& writer, const CavityConfig& config, const Field& field,
                const CavityField& route, const Grid& grid) {
    if (route.survival < 1) {
        writer.number("finesse", pi * std::sqrt(route.survival) / (1 - route.survival));
    }
    writer.number("round_trip_loss", 1 - route.survival * route.survival);
    for (const std::size_t axis : {0, 1}) {
        const std::string letter = axis_names[axis].letter;
        writer.number("stability_" + letter, stability_of(route.trip[axis]));
        if (!route.mode) {
            continue;
        }
        const CavityMode& mode = (*route.mode)[axis];
        writer.number("waist_" + letter, 2 * mode.beam.width, "m");
        writer.number("focus_" + letter, mode.beam.chirp * field.course.wavenumber_per_m[axis],
                      "m");
        writer.number("rayleigh_range_" + letter,
                      2 * std::pow(mode.beam.width, 2) * field.course.wavenumber_per_m[axis], "m");
        writer.number("gouy_" + letter, mode.gouy_rad, "rad");
        const auto radius_after = [&](double gap) {
            Extent beam = mode.beam;
            beam.chirp -= gap;
            return 2 * beam.spread();
        };
        const double gap_per_m = field.optics.wavelength_m / two_pi;
        writer.number("input_radius_" + letter, radius_after(-config.input.distance_m * gap_per_m),
                      "m");
        writer.number(
            "output_radius_" + letter,
            radius_after(route.trip[axis].steps[0].gap + config.output.distance_m * gap_per_m),
            "m");
    }
    if (route.mode && field.input.lit() && has_space(grid)) {
        writer.number("mode_matching", mode_matching(field, *route.mode, grid));
    }
}

}  // namespace

void write_cold_cavity(const FigureWriter& writer, const Config& config,
                       const Experiment& experiment, const Grid& grid) {
    const Cavity& cavity = experiment.cavity.value();
    writer.text("geometry", cavity.linear ? "linear" : "ring");
    // A synchronous cavity is as long as its pump's period, whatever the config leaves out of its
    // path.
    writer.number(
        "round_trip",
        cavity.detuning_s && experiment.repetition_rate_Hz > 0 && cavity.pumping == Pumping::steady
            ? 1 / experiment.repetition_rate_Hz + *cavity.detuning_s
            : cavity.round_trip_s(),
        "s");
    for (const NamedWave& wave : experiment.waves) {
        if (!wave.fields.empty() && cavity.fields[wave.fields[0]].resonant) {
            write_mode(writer.under("modes").under(wave.name), config.cavity.value(),
                       experiment.fields[wave.fields[0]], cavity.fields[wave.fields[0]], grid);
        }
    }
}

void write_threshold(const FigureWriter& writer, const CavityRecord& record, const Cell& cell) {
    writer.of(FigureKind::efficiency).number("times_threshold", record.times_threshold);
    if (record.threshold_total > 0) {
        const Integral integral = cell.over_both();
        writer.of(FigureKind::amount)
            .under("threshold")
            .number(integral.name, record.threshold_total * cell.volume(), integral.unit);
    }
}

void write_round_trips(const FigureWriter& writer, const Experiment& experiment, const Pass& pass) {
    const Cavity& cavity = experiment.cavity.value();
    const CavityRecord& record = pass.cavity;
    writer.count("round_trips", record.history.at(0).size());
    if (cavity.oscillates()) {
        write_threshold(writer, record, {experiment, pass.grid});
    }
    if (cavity.pumping == Pumping::steady) {
        writer.text("state", record.settled != 0 ? "steady" : "unsteady");
    }
    if (!record.reflected.empty()) {
        writer.number("energy_balance", energy_balance(experiment, pass));
    }
}

}  // namespace triwave
