// Whether a pass's grid held its light, and what would if it did not.
#pragma once

#include <string>
#include <vector>

#include "accuracy/plan.hpp"
#include "engine/pass.hpp"

namespace triwave {

/// The largest share of any one field's energy that was found in an edge band.
struct Leak {
    double share = 0;
    std::size_t field = 0;
};

struct AxisLeaks {
    Leak window{};    ///< A window that is too small.
    Leak spectrum{};  ///< Too few points for it.
};
using Leaks = std::array<AxisLeaks, 3>;

/// Vacuum noise, and light that has no end along an axis, fill the grid by design and do not count.
Leaks find_leaks(const Plan& plan, const Pass& pass);

/// What the leaks of a slab, with one point along `flat`, foretell for the whole beam.
Leaks leaks_of_whole(Leaks slab, std::size_t flat);

/// The relative error in the output energies that is put down to the grid.
double grid_error(const Leaks& leaks);

/// Raises `needs` where a leak is too large and the user left the cure free. True if it did.
/// Where a pass is `cheap`, it goes in small steps, so as not to overshoot.
bool enlarge(const Plan& plan, const Grid& grid, const Leaks& leaks, bool cheap, Needs& needs);

/// For each leak that spoils the answer: which wave, which axis, and what would do.
Remarks leak_warnings(const Plan& plan, const Grid& grid, const Leaks& leaks);

/// The leaks that are certain from the inputs alone.
Leaks input_leaks(const Plan& plan, const Grid& grid);

/// For each wave with light at frequencies where its index is not known.
Remarks range_warnings(const Plan& plan, const Pass& pass);

}  // namespace triwave
