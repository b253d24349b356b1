// Quasi-phase matching: the period as the crystal warms, and the strength of one order.
#pragma once

#include <optional>

#include "core/constants.hpp"
#include "optics/eigenwave.hpp"

namespace triwave {

/// The temperature at which a period is stated, and that of a crystal for which none is given.
inline constexpr double room_temperature_K = zero_celsius + 25;

/// Theta and phi of the usual direction of the material's gratings.
std::array<double, 2> grating_direction(const Material& material);

/// A length along the direction, over that at room temperature. Empty if it is not known.
std::optional<double> expansion(const Material& material, const Direction& direction,
                                double temperature_K);

/// |2 sin(pi m D) / (pi m)|
double poling_factor(int order, double duty_cycle);

}  // namespace triwave
