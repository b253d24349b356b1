// Why a run takes far more than was first foreseen, or more memory than there is, and what would
// help.
#pragma once

#include "accuracy/edges.hpp"

namespace triwave {

/// `grown` has, for each axis, the leak that last made it grow.
std::string overrun_text(const Plan& plan, double times, const Grid& grid, const Stepping& stepping,
                         const Leaks& grown);

/// For a grid that was chosen, and takes `times` the memory that there is.
std::string memory_advice(const Plan& plan, const Grid& grid, double times);

}  // namespace triwave
