#include "simulation/compression.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/exit_light.hpp"
#include "engine/far_field.hpp"

namespace triwave {
namespace {

/// How many points of the beam stand for it.
constexpr double sampled_points = 12;
/// A pulse whose rms widths in time and frequency are this near to a Gaussian's has no chirp.
constexpr double unchirped_product = 0.5 * 1.003;

/// Points of the beam from the brightest to the faintest, at equal steps of its energy, and how
/// many like itself each stands for. A chirp mostly goes with the fluence.
std::pair<std::vector<std::size_t>, std::vector<double>> points_by_fluence(
    const std::vector<double>& fluence) {
    std::vector<std::size_t> order(fluence.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(),
                             [&](std::size_t point) { return fluence[point]; });
    const double step = std::reduce(fluence.begin(), fluence.end()) / sampled_points;
    std::vector<std::size_t> points;
    std::vector<double> weights;
    double passed = step / 2;
    for (const std::size_t point : order) {
        passed += fluence[point];
        if (const double steps = std::floor(passed / step); steps > 0) {
            passed -= steps * step;
            points.push_back(point);
            weights.push_back(steps * step / fluence[point]);
        }
    }
    return {points, weights};
}

/// A tilted pulse reaches one side of the face before the other, which does not make it longer. So
/// along such a tilt, only the line through the brightest point counts.
std::vector<double> counted_fluence(const Field& field, const Grid& grid,
                                    const Measurement& light) {
    std::vector<double> fluence = light.transverse;
    const std::size_t brightest = std::ranges::max_element(fluence) - fluence.begin();
    const std::size_t nx = grid.x.points;
    const std::array oblique = {is_oblique(field, grid, light, 0),
                                is_oblique(field, grid, light, 1)};
    for (std::size_t i = 0; i < fluence.size(); ++i) {
        if ((oblique[0] && i % nx != brightest % nx) || (oblique[1] && i / nx != brightest / nx)) {
            fluence[i] = 0;
        }
    }
    return fluence;
}

}  // namespace

std::optional<Compression> exit_compression(const Engine& engine, const Pass& pass,
                                            std::size_t wave) {
    const Experiment& experiment = engine.experiment();
    const NamedWave& named = experiment.waves[wave];
    if (named.fields.empty() || !has_time(pass.grid) || experiment.noisy() ||
        experiment.multimode || experiment.long_pulse_in_cavity() ||
        experiment.unbounded(named.fields[0], time_axis)) {
        return {};
    }
    const Measurement whole = light_out(experiment, named, pass);
    if (!(whole.total > pass.faintest)) {
        return {};
    }
    const double variance_s2 = position_moments(whole, pass.grid, time_axis).variance;
    if (std::sqrt(variance_s2 * spectral_moments(whole, pass.grid, time_axis).variance) <
        unchirped_product) {
        return Compression{};
    }
    const auto [points, weights] =
        points_by_fluence(counted_fluence(experiment.fields[named.fields[0]], pass.grid, whole));
    Light light =
        light_without_samples(experiment, named, {{points.size(), 1}, {1, 1}, pass.grid.t});
    std::vector<Samples> pulses;
    for (const std::size_t field : named.fields) {
        Samples& own =
            pulses.emplace_back(pulses_at(held_sampler(engine, field), pass.grid, points));
        for (std::size_t i = 0; i < own.size(); ++i) {
            own[i] *= std::sqrt(weights[i % points.size()]);
        }
    }
    hold_exit_samples(light, experiment, named, std::move(pulses));
    settle_tod(light, false);
    return light.pending[time_axis].cubic == 0 ? std::optional(best_compression(light))
                                               : std::nullopt;
}

}  // namespace triwave
