// The error of steps that the user fixed.
#pragma once

#include "accuracy/edges.hpp"
#include "drivers/driver.hpp"

namespace triwave {

/// It hardly depends on the grid. So it is found on the smallest grid that will do, with few steps,
/// against the fourth-order scheme, and scaled by its order.
Leak rehearse(const Plan& plan, const Grid& whole, const Stepping& stepping,
              const DriverMaker& make_driver, Work& work);

}  // namespace triwave
