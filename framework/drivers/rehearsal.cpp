#include "drivers/rehearsal.hpp"

#include <algorithm>
#include <cmath>

#include "accuracy/error_estimate.hpp"
#include "accuracy/forecast.hpp"
#include "accuracy/grid_choice.hpp"

namespace triwave {
namespace {

/// A rehearsal's grid against the one that the beams need. Fitted on the tests' random experiments.
constexpr double rehearsal_points = 0.7;
constexpr double rehearsal_size = 0.85;

}  // namespace

Leak rehearse(const Plan& plan, const Grid& whole, const Stepping& stepping,
              const DriverMaker& make_driver, Work& work) {
    const auto steps = static_cast<double>(stepping.steps);
    const double resolving = resolving_steps(plan, stepping.order);
    const Leak hopeless{1, plan.experiment.frame};
    if (resolving > 20 * steps + 1000) {
        return hopeless;
    }
    Grid grid = whole;
    for (const std::size_t axis : grid_axes) {
        if (const Need& need = plan.needs[axis]; need.size > 0) {
            const Axis least{quick_count(rehearsal_points * need.size / need.spacing, axis),
                             rehearsal_size * need.size};
            if (least.points < axis_of(grid, axis).points) {
                axis_of(grid, axis) = least;
            }
        }
    }
    const Stepping trial{std::min(stepping.steps, whole_steps(resolving)), stepping.order};
    const Stepping truth{whole_steps(2 * resolving_steps(plan, 4)), 4};
    const double later = work_of(whole, stepping);
    // Where even that would add much to the run, a slab with no y axis stands in for the beam.
    if (has_time(grid) && grid.x.points > 1 && work_of(grid, truth) > std::max(5e6, later / 20)) {
        grid.y.points = 1;
    }
    try {
        const auto driver = make_driver(grid, precision_for(plan, stepping), false);
        work.begin("checking the steps", work_of(grid, truth), work_of(grid, trial) + later);
        Pass converged = driver->run({truth, 8});
        converged.faintest = faintest_total(plan.experiment, converged);
        work.begin("checking the steps", work_of(grid, trial), later);
        Leak error = energy_difference(driver->run({trial, 1}), converged);
        error.share *= std::pow(static_cast<double>(trial.steps) / steps, stepping.order);
        return error;
    } catch (const Diverged&) {
        return hopeless;
    }
}

}  // namespace triwave
