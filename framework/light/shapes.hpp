// Curves along one axis, which pulses and beams share.
#pragma once

#include <complex>
#include <functional>
#include <vector>

#include "light/source.hpp"

namespace triwave {

/// Written out, since the library's product stops to check for NaN. By reference, since GCC stalls
/// on the copies.
inline std::complex<double> product(const std::complex<double>& a, const std::complex<double>& b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// A Hermite-Gaussian mode with the integral of its square that of exp(-x^2 / (2 width^2)), at the
/// extent's centre and with its chirp. On an axis of one point it is 1.
std::vector<std::complex<double>> sampled_mode(int order, const Extent& fundamental,
                                               const plugin::Axis& axis);

/// The width and bandwidth of a curve about zero, sampled finely enough on a wide enough axis.
Extent extent_of(std::vector<std::complex<double>> curve, const plugin::Axis& axis);
/// The same for a real amplitude whose size is about 1.
Extent extent_of(const std::function<double(double)>& amplitude, double unit);

}  // namespace triwave
