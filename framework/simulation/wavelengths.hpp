// Energy conservation among the waves of a process.
#pragma once

#include <vector>

#include "config/config.hpp"

namespace triwave {

/// The vacuum wavelength of each of config.waves. Where the config gives more than it needs and
/// they agree but for rounding, one is corrected. Throws InputError.
std::vector<double> conserved_wavelengths(const Config& config);

}  // namespace triwave
