#include "accuracy/overrun.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "accuracy/forecast.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

/// A run of this many points takes some seconds.
constexpr double easy_points = 4e6;
/// Pulses that last this many times the group delay between the waves convert as longer ones do.
constexpr double long_pulse_slips = 5;

std::string noise_advice(const Experiment& experiment, const Grid& grid, double times) {
    const std::string cause = "Vacuum noise fills the whole band of gain at all times. ";
    double slip_s = 0;
    double duration_s = HUGE_VAL;
    for (const Field& field : experiment.fields) {
        if (field.input.noise && field.input.lit()) {
            return cause + fmt::format(
                               "A seed usually drowns it: set waves.{}.noise to false, for every "
                               "wave that has it",
                               experiment.waves[field.wave].name);
        }
        slip_s = std::max(slip_s, std::abs(experiment.slowness(field)) * experiment.length_m);
        if (const Extent& pulse = field.input.extents[time_axis]; pulse.width > 0) {
            duration_s = std::min(duration_s, fwhm_per_rms * pulse.spread());
        }
    }
    const double most =
        std::min(duration_s / (long_pulse_slips * slip_s), static_cast<double>(grid.t.points) / 64);
    const double factor = std::min(most, work_of(grid, {}) / easy_points);
    if (factor > 4 * times && std::isfinite(duration_s)) {
        const double round = std::pow(10, std::floor(std::log10(factor)));
        return cause + fmt::format(
                           "Pulses much longer than the {} by which these waves slip all convert "
                           "alike. So divide each duration and energy by {:.0f}, "
                           "and multiply the energies that come out by that",
                           with_prefix(slip_s, "s"), round * std::floor(factor / round));
    }
    return cause +
           "Narrow the beams or shorten the pulses at the same intensity; or take the process "
           "\"opa\", with no noise and a seed of one photon";
}

}  // namespace

std::string overrun_text(const Plan& plan, double times, const Grid& grid, const Stepping& stepping,
                         const Leaks& grown) {
    std::vector<std::string> reasons;
    std::vector<std::string> keys;
    for (const std::size_t axis : grid_axes) {
        const std::uint64_t first = axis_of(plan.grid, axis).points;
        const AxisLeaks& leaks = grown[axis];
        if (const std::uint64_t points = axis_of(grid, axis).points; 2 * points > 3 * first) {
            const bool wider = leaks.window.share > leaks.spectrum.share;
            reasons.push_back(fmt::format(
                "the {} {} along {}, and needs {} points in place of {}",
                plan.experiment.fields[wider ? leaks.window.field : leaks.spectrum.field].name,
                wider ? "spreads" : "gains fine structure", axis_names[axis].letter, points,
                first));
            keys.push_back(fmt::format("grid.{}", axis_names[axis].points_key));
        }
    }
    if (const std::uint64_t first = forecast(plan, plan.grid).stepping.steps;
        2 * stepping.steps > 3 * first) {
        reasons.push_back(fmt::format("the result still moves with {} steps, and needs {} or more",
                                      first, stepping.steps));
        keys.emplace_back("solver.steps");
    }
    return fmt::format(
        "this run needs {:.0f} times the work that was first foreseen: {}. To make it cheaper, "
        "raise solver.tolerance, lower the power or shorten the crystal{}",
        times, reasons.empty() ? "it has had to repeat its passes" : joined(reasons, "; "),
        keys.empty() ? "" : "; or fix " + joined(keys, " and ") + ", and heed the warnings");
}

std::string memory_advice(const Plan& plan, const Grid& grid, double times) {
    if (plan.experiment.noisy() && has_time(grid)) {
        return noise_advice(plan.experiment, grid, times);
    }
    return "That is the grid that these beams and pulses need. Raise solver.tolerance, shorten the "
           "crystal, or fix a smaller grid and heed its warnings";
}

}  // namespace triwave
