// The check that a run conserves photons.
#pragma once

#include "engine/pass.hpp"

namespace triwave {

/// Each interaction can only turn one photon into two, or back. This is the change in the photon
/// numbers that no amount of that explains, over the number of photons.
double photon_balance(const Experiment& experiment, const Pass& pass);

}  // namespace triwave
