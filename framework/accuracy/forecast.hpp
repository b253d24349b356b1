// The steps, planes, precision and memory that the physics suggests, before any pass is compared.
#pragma once

#include "accuracy/plan.hpp"
#include "engine/backend.hpp"
#include "engine/pass.hpp"

namespace triwave {

/// Seen on the thermal examples.
inline constexpr double usual_heat_iterations = 10;

/// The pass that would give the result if the first guesses hold, and the work up to its end.
struct Forecast {
    Stepping stepping{};
    std::uint64_t planes = 0;
    plugin::Precision precision = plugin::Precision::float32;
    double work = 0;
    std::uint64_t passes = 1;
};

Forecast forecast(const Plan& plan, const Grid& grid);

/// What a grid would take on a backend. The host's own arrays are in host_bytes.
plugin::Cost cost_of(const Plan& plan, const Backend& backend, const Grid& grid,
                     plugin::Precision precision);
/// Throws InputError, with both sizes, if the grid does not fit.
void require_memory(const Plan& plan, const Backend& backend, const Grid& grid,
                    plugin::Precision precision);

/// Throws InputError past the limit.
std::uint64_t whole_steps(double steps);

/// Steps that are just short enough for the error to follow its order.
double resolving_steps(const Plan& plan, int order);

/// Steps that keep every mode of the grid from being falsely phase matched.
double resonance_free_steps(const Plan& plan, const Grid& grid, int order);

plugin::Precision precision_for(const Plan& plan, const Stepping& stepping);

std::uint64_t planes_for(const Plan& plan, const Grid& grid);

/// The fewest steps that give the planes that are wanted.
std::uint64_t plane_steps(const Plan& plan, const Grid& grid);

/// A slab through the middle of the beams has the fine structure and the step error of the whole,
/// at a fraction of the work. This is the axis on which it would have one point. Empty if it would
/// not serve.
std::optional<std::size_t> flat_axis_of_slab(const Plan& plan, const Grid& grid);

/// The first pass of a search: only there to be compared with the next.
Stepping opening(const Plan& plan, const Grid& grid);

Stepping next_after(const Stepping& stepping, std::uint64_t planes, double factor = 1.5);

/// As many as cost 3 % of the pass. A plane costs over a third of a stage.
std::uint64_t affordable_planes(const Stepping& stepping);

}  // namespace triwave
