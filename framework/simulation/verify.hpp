// A second opinion on a result, from a finer and wider grid.
#pragma once

#include "simulation/pass.hpp"

namespace triwave {

/// The summary's `verify`. Adds a warning if an energy moved by more than the tolerance, or if the
/// larger grid does not fit, in which case it returns null.
Json verify(const Plan& plan, const Pass& pass, Work& work, std::vector<std::string>& warnings);

}  // namespace triwave
