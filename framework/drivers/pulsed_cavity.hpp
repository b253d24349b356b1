// A pulse that lasts many round trips: each takes the next slices of the time axis.
#pragma once

#include "drivers/driver.hpp"

namespace triwave {

/// The engine holds the whole pulse at the exit face, and never propagates it. The pass is the sum
/// of all trips forward through the crystal, with a CavityRecord.
std::unique_ptr<Driver> pulsed_cavity(Engine engine, double tolerance, Work& work);

}  // namespace triwave
