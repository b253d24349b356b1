// Physical constants in SI (CODATA 2018).
#pragma once

#include <numbers>

namespace triwave {

inline constexpr double pi = std::numbers::pi;
inline constexpr double two_pi = 2 * pi;
inline constexpr double degree = pi / 180;
inline constexpr double speed_of_light = 299792458.0;
inline constexpr double vacuum_permittivity = 8.8541878128e-12;
inline constexpr double reduced_planck = 1.054571817e-34;
inline constexpr double zero_celsius = 273.15;
/// Of a Gaussian: sqrt(8 ln 2).
inline constexpr double fwhm_per_rms = 2.3548200450309493;

/// In rad/s, from a vacuum wavelength in m.
constexpr double angular_frequency(double wavelength_m) {
    return two_pi * speed_of_light / wavelength_m;
}

}  // namespace triwave
