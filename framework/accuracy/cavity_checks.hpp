// What a cavity adds to the choice of the grid, to the error, and to the warnings.
#pragma once

#include "accuracy/plan.hpp"
#include "engine/pass.hpp"

namespace triwave {

/// The experiment of one trip, with a guess of the circulating light as its inputs. It has no
/// sources, and is only for estimates.
Experiment with_circulating_light(Experiment experiment);

/// As estimate_needs(), with a cavity.
Needs cavity_needs(const Experiment& experiment, double leak);

/// For a long pulse: a whole number of round trips, each of a whole number of slices.
Axis round_trip_axis(const Cavity& cavity, const AxisConfig& fixed, const Need& need);

/// About how many round trips one pass of a steady state takes. A long pulse has them on its grid.
double usual_round_trips(const Cavity& cavity);

/// How many times the output moves as far as the gain: more, the nearer the threshold is.
double sensitivity_of(const CavityRecord& record);

/// Up to this, the usual margins of a grid do. Beyond it, its leaks count for more.
inline constexpr double unwatched_sensitivity = 2;

/// The energy that arrives and does not leave or get lost, over that which arrives.
double energy_balance(const Experiment& experiment, const Pass& pass);

/// What a field loses in the arms only because the grid cannot hold it, over what it loses anyway.
double dropped_share(const Experiment& experiment, const Pass& pass, std::size_t field);

/// What the iteration and the grid's arms add to the error.
double cavity_error(const Experiment& experiment, const Pass& pass);

/// Throws RunError if cw light has found no steady state.
Remarks cavity_warnings(const Plan& plan, const Pass& pass);

}  // namespace triwave
