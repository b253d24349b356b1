#include "setup/foresight.hpp"

#include <algorithm>
#include <cmath>

#include "accuracy/grid_choice.hpp"
#include "engine/exit_light.hpp"
#include "engine/inputs.hpp"
#include "setup/resolve.hpp"

namespace triwave {
namespace {

/// Enough for a Gaussian in a window of this many standard deviations.
constexpr std::uint64_t guess_points = 16;
constexpr double guess_sigmas = 14;
/// A usual share of the pump that a good crystal converts.
constexpr double guess_conversion = 0.3;

/// The field's own envelope if it has one, or else the narrowest of those that make it.
Envelope guessed_envelope(const Experiment& experiment, std::size_t field, std::size_t axis) {
    Envelope narrowest;
    for (const Field& other : experiment.fields) {
        const Envelope envelope = envelope_of(experiment, other, axis);
        if (!other.input.lit() || !envelope.bounded() || experiment.unbounded(field, axis)) {
            continue;
        }
        if (&other == &experiment.fields[field]) {
            return envelope;
        }
        narrowest = !narrowest.bounded() || envelope.width < narrowest.width ? envelope : narrowest;
    }
    return narrowest;
}

double guessed_intensity(const Experiment& experiment, const Field& field) {
    double strongest = 0;
    for (const Field& other : experiment.fields) {
        strongest = std::max(strongest, other.input.intensity_W_per_m2);
    }
    const double made =
        strongest * std::min(guess_conversion, std::pow(gain_exponent(experiment), 2));
    return std::max(field.input.intensity_W_per_m2, made);
}

Light guessed_light(const Experiment& experiment, const NamedWave& wave, Grid grid) {
    std::array<std::vector<double>, 3> shapes;
    std::array<Passage, 3> chirps;
    for (const std::size_t axis : grid_axes) {
        Axis& along = axis_of(grid, axis);
        Envelope envelope = guessed_envelope(experiment, wave.fields[0], axis);
        if (std::abs(envelope.chirp) * envelope.bandwidth >
            envelope.width) {  // Its chirp sets its size.
            envelope.width = 1 / (2 * envelope.bandwidth);
        }
        const bool bounded = along.points > 1 && envelope.bounded();
        along.points = std::min(along.points, bounded ? along.points : guess_points);
        if (bounded) {
            along = {guess_points, guess_sigmas * envelope.width};
            chirps[axis].steps = {
                {.gap = -envelope.chirp - envelope.spreading * experiment.length_m}};
        }
        for (std::uint64_t i = 0; i < along.points; ++i) {
            shapes[axis].push_back(
                bounded ? std::exp(-std::pow(along.position(i) / (2 * envelope.width), 2)) : 1);
        }
    }
    Light light = light_without_samples(experiment, wave, grid);
    light.pending = chirps;
    for (std::size_t part = 0; part < wave.fields.size(); ++part) {
        const Field& field = experiment.fields[wave.fields[part]];
        const double height =
            std::sqrt(guessed_intensity(experiment, field) / field.intensity_per_field2());
        Samples samples;
        for (const double t : shapes[time_axis]) {
            for (const double y : shapes[1]) {
                for (const double x : shapes[0]) {
                    samples.emplace_back(height * t * y * x);
                }
            }
        }
        light.fields[part].vacuum_level = 0;
        hold(light.fields[part], std::move(samples), grid);
    }
    return light;
}

void check_after(const WaveConfig& wave, const StageLight& leaving, Registry& registry) {
    if (!leaving.contains(wave.name)) {
        throw InputError(
            "waves." + wave.name + ".after",
            "this wave is degenerate, and so is reported as its twin. Give the path to that one.");
    }
    const Light& light = leaving.at(wave.name);
    for (const PathElement& element : wave.after) {
        if (std::holds_alternative<Aperture>(element.optic) &&
            (light.grid.x.points == 1 || light.grid.y.points == 1)) {
            throw InputError(element.key,
                             "it needs a beam with points along x and y. Give the input a waist.");
        }
    }
    PathLog unused;
    through(light, wave.after, registry, unused);
}

}  // namespace

bool follows_a_stage(const Config& config) {
    return std::ranges::any_of(
        config.waves, [](const WaveConfig& wave) { return wave.from && wave.from->file.empty(); });
}

std::vector<Experiment> foresee(const Setup& setup, Registry& registry) {
    std::vector<Experiment> experiments;
    EarlierLight earlier;
    for (const StageConfig& stage : setup.stages) {
        const Config& config = stage.config;
        within_stage(stage.name, [&] {
            const Experiment& experiment =
                experiments.emplace_back(resolve(config, registry, earlier));
            const auto has_after = [](const WaveConfig& wave) { return !wave.after.empty(); };
            if (&stage == &setup.stages.back() && std::ranges::none_of(config.waves, has_after)) {
                return;
            }
            const Grid grid = choose_grid(experiment, config.grid,
                                          estimate_needs(experiment, config.solver.tolerance / 10));
            StageLight& leaving = earlier[stage.name];
            for (const NamedWave& wave : experiment.waves) {
                if (!wave.fields.empty()) {
                    leaving[wave.name] = guessed_light(experiment, wave, grid);
                }
            }
            for (const WaveConfig& wave : config.waves) {
                if (has_after(wave)) {
                    check_after(wave, leaving, registry);
                }
            }
        });
    }
    return experiments;
}

}  // namespace triwave
