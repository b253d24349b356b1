// The measurements of several round trips as those of one pass.
#pragma once

#include "engine/pass.hpp"

namespace triwave {

/// With `in_series`, the trip is the next stretch of the sum's time axis. Otherwise they share one.
void add_trip(Pass& sum, const Pass& trip, bool in_series);

/// Multiplies every amount of light.
void scale_pass(Pass& pass, double factor);

}  // namespace triwave
