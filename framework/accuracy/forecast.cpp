#include "accuracy/forecast.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "accuracy/cavity_checks.hpp"
#include "accuracy/error_estimate.hpp"
#include "accuracy/grid_choice.hpp"
#include "accuracy/overrun.hpp"
#include "core/platform.hpp"
#include "core/text.hpp"
#include "engine/inputs.hpp"

namespace triwave {
namespace {

using plugin::Precision;

constexpr double most_steps = 2e6;
/// A step of the fourth-order scheme may span this much of interaction_phase(), and one of the
/// second-order scheme a sixth of it. Fitted on the random experiments of the tests.
constexpr double resolved_phase_rad = 4;
constexpr double second_order_steps = 6;
/// The fourth-order scheme's first false phase matchings have 0.3 and 0.6 of the true gain
/// exponent, and lie in the corners of the grid's spectrum. From this exponent on they are
/// harmless.
constexpr double high_gain = 7;
/// A curve along z can be drawn through samples that are this far apart on its fringes.
/// It is then right to under 1 % of them, or on a large grid to a few per cent.
constexpr double drawn_fringe_rad = 0.8;
constexpr double thrifty_fringe_rad = 1.6;
constexpr double most_planes = 1e5;
/// A slab saves nothing on a pass of less work than this.
constexpr double slab_work = 1.5e6;
/// It leaves out the diffraction along one axis, so a crystal may be only this many confocal
/// lengths long.
constexpr double slab_diffraction = 0.6;
/// The arrays of the heat source's size that the iteration holds, with Anderson's history.
constexpr double heat_arrays = 16;
/// Seen on the thermal examples.
constexpr double usual_heat_planes = 60;

/// Each plane needs a step of its own, which only a small grid can spare.
std::uint64_t smooth_planes(const Plan& plan, const Grid& grid) {
    if (plan.experiment.cavity) {
        return 4;
    }  // Its steps are taken again in every round trip.
    const double points = work_of(grid, {});
    return plan.dense_planes ? 100 : (points <= 1024 ? 50 : (points <= 16384 ? 16 : 8));
}

}  // namespace

std::uint64_t whole_steps(double steps) {
    if (!(steps <= most_steps)) {
        throw InputError(
            "solver",
            fmt::format(
                "this run would need about {:.2g} steps, and the limit is {:.0f}. Check the "
                "phase matching and the input power, or shorten the crystal",
                steps, most_steps));
    }
    return static_cast<std::uint64_t>(std::ceil(steps));
}

double resolving_steps(const Plan& plan, int order) {
    const double fourth =
        std::max(plan.experiment.long_pulse_in_cavity() ? 2.0 : 3.0,
                 interaction_phase(plan.experiment.cavity ? with_circulating_light(plan.experiment)
                                                          : plan.experiment) /
                     resolved_phase_rad);
    return order == 2 ? second_order_steps * fourth : fourth;
}

double resonance_free_steps(const Plan& plan, const Grid& grid, int order) {
    const double resonance_rad = Stepping{1, order}.resonance_rad() *
                                 (order == 4 && gain_exponent(plan.experiment) > high_gain ? 2 : 1);
    return widest_noise_mismatch(plan.experiment, grid) * plan.experiment.length_m / resonance_rad;
}

Precision precision_for(const Plan& plan, const Stepping& stepping) {
    const SolverConfig& solver = plan.solver;
    const bool too_coarse = !solver.steps && rounding_error(plan, Precision::float32, stepping) >
                                                 plan.spoiling_error() / 4;
    return solver.precision.value_or(too_coarse ? Precision::float64 : Precision::float32);
}

std::uint64_t affordable_planes(const Stepping& stepping) {
    return std::clamp<std::uint64_t>(stepping.stages() / 12, 8, 100);
}

std::uint64_t planes_for(const Plan& plan, const Grid& grid) {
    const SolverConfig& solver = plan.solver;
    if (solver.planes) {
        return *solver.planes;
    }
    if (plan.experiment.heat) {  // The heat is known only at planes, so chosen steps all get one.
        return solver.steps ? 60 : 2000;
    }
    const double fringes =
        std::min(std::ceil(fringe_phase(plan.experiment) /
                           (work_of(grid, {}) <= 16384 ? drawn_fringe_rad : thrifty_fringe_rad)),
                 most_planes);
    const std::uint64_t smooth = solver.steps && !plan.dense_planes
                                     ? affordable_planes({*solver.steps, solver.order.value_or(2)})
                                     : smooth_planes(plan, grid);
    return std::max(smooth, static_cast<std::uint64_t>(fringes));
}

std::uint64_t plane_steps(const Plan& plan, const Grid& grid) {
    if (plan.solver.planes) {
        return *plan.solver.planes;
    }
    if (plan.experiment.heat) {
        return plan.experiment.cavity ? 12 : (plan.dense_planes ? 100 : 36);
    }
    // Even without them each step is under half a fringe, and many fringes are drawn as a band.
    const double points = work_of(grid, {});
    const std::uint64_t planes = planes_for(plan, grid);
    return planes <= (points <= 16 ? 20000U : (points <= 16384 ? 200U : 50U))
               ? planes
               : smooth_planes(plan, grid);
}

std::optional<std::size_t> flat_axis_of_slab(const Plan& plan, const Grid& grid) {
    const Experiment& experiment = plan.experiment;
    if (plan.solver.steps || !has_time(grid) || grid.x.points == 1 || grid.y.points == 1 ||
        experiment.heat || experiment.cavity || experiment.kerr() || experiment.model.slices ||
        plan.needs[0].size == 0 || plan.needs[1].size == 0 ||
        work_of(grid, opening(plan, grid)) < slab_work) {
        return {};
    }
    std::array<double, 2> phases{};
    std::array<bool, 2> plain = {true, true};
    for (const std::size_t axis : {0, 1}) {
        for (const Field& field : experiment.fields) {
            const Envelope beam = envelope_of(experiment, field, axis);
            const double diffraction =
                std::abs(beam.spreading) * beam.bandwidth * beam.bandwidth * experiment.length_m;
            plain[axis] = plain[axis] && diffraction < slab_diffraction &&
                          (!field.input.lit() || field.input.source->even(axis));
            for (const Field& other : experiment.fields) {
                const double slip =
                    std::abs(beam.drift - envelope_of(experiment, other, axis).drift);
                phases[axis] = std::max(phases[axis],
                                        diffraction + slip * beam.bandwidth * experiment.length_m);
            }
        }
    }
    // The slab keeps the axis that is harder on the steps. Where they are nearly alike, that is x.
    const std::size_t flat = phases[1] > 1.2 * phases[0] ? 0 : 1;
    return plain[flat] ? std::optional(flat) : std::nullopt;
}

Stepping opening(const Plan& plan, const Grid& grid) {
    const int order = plan.solver.order.value_or(4);
    return {
        whole_steps(std::max({resolving_steps(plan, order), resonance_free_steps(plan, grid, order),
                              std::floor(static_cast<double>(plane_steps(plan, grid)) /
                                         (plan.experiment.heat ? 1.5 : 2))})),
        order};
}

Stepping next_after(const Stepping& stepping, std::uint64_t planes, double factor) {
    return {std::max(planes, whole_steps(factor * static_cast<double>(stepping.steps))),
            stepping.order};
}

Forecast forecast(const Plan& plan, const Grid& grid) {
    const SolverConfig& solver = plan.solver;
    Forecast forecast{.planes = planes_for(plan, grid)};
    if (solver.steps) {
        forecast.stepping = {*solver.steps, solver.order.value_or(2)};
    } else {
        const Stepping first = opening(plan, grid);
        forecast.stepping = next_after(first, plane_steps(plan, grid));
        forecast.work = work_of(grid, first);
        forecast.passes = 2;
        if (const std::optional<std::size_t> flat = flat_axis_of_slab(plan, grid)) {
            forecast.work = (forecast.work + work_of(grid, forecast.stepping)) * 2 /
                            static_cast<double>(axis_of(grid, *flat).points);
            forecast.passes = 3;
        }
    }
    forecast.work += work_of(grid, forecast.stepping);
    forecast.work *= plan.experiment.heat ? usual_heat_iterations : 1;
    forecast.precision = precision_for(plan, forecast.stepping);
    return forecast;
}

plugin::Cost cost_of(const Plan& plan, const Backend& backend, const Grid& grid,
                     plugin::Precision precision) {
    plugin::Cost cost = backend.cost(plan.experiment, grid, precision);
    // Profiles at both faces, of two passes, and the arrays made from them.
    const double profile = static_cast<double>(grid.x.points) * static_cast<double>(grid.y.points) +
                           2 * static_cast<double>(grid.t.points);
    cost.host_bytes +=
        6 * sizeof(double) * profile * static_cast<double>(plan.experiment.fields.size());
    if (plan.experiment.heat) {
        cost.host_bytes += heat_arrays * sizeof(double) * profile * usual_heat_planes;
    }
    return cost;
}

void require_memory(const Plan& plan, const Backend& backend, const Grid& grid,
                    plugin::Precision precision) {
    const plugin::Cost cost = cost_of(plan, backend, grid, precision);
    const auto require = [&](double needed, double free, const char* kind) {
        if (needed <= free) {
            return;
        }
        const GridConfig& fixed = plan.fixed_grid;
        throw InputError(
            "grid",
            fmt::format(
                "{} would need {} of {}, and {} is free. {}", grid_text(grid),
                with_prefix(needed, "B"), kind, with_prefix(free, "B"),
                fixed.x.points || fixed.y.points || fixed.t.points
                    ? "Lower grid.nx, grid.ny or grid.nt, or leave them out to have them chosen"
                    : memory_advice(plan, grid, needed / free)));
    };
    if (cost.host_bytes > 32e6) {  // Asking the system takes longer than a tiny run.
        require(cost.host_bytes, platform::available_memory_bytes(), "memory");
    }
    require(cost.device_bytes, cost.device_free_bytes, "device memory");
}

}  // namespace triwave
