// Round trips until the light repeats, or as many as were counted out.
#pragma once

#include "drivers/driver.hpp"

namespace triwave {

/// Its pass is the last trip forward through the crystal, with a CavityRecord.
std::unique_ptr<Driver> steady_cavity(Engine engine, double tolerance, Work& work);

}  // namespace triwave
