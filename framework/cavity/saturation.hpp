// Closed forms for an oscillator of plane waves with little loss. They only guide a search.
#pragma once

#include <cmath>

#include "core/constants.hpp"

namespace triwave {

/// How plane waves saturate, at a given pump over its threshold.
struct Saturation {
    double depletion;
    double slope;  ///< Of the gain's logarithm against that of the oscillating energy, negated.
};

/// Singly resonant: sin^2 x / x^2 = 1 / N, by Kreuzer (1969). Doubly: Bjorkholm, IEEE J. Quantum
/// Electron. 5, 293 (1969).
inline Saturation saturation_at(double times, bool paired) {
    if (paired) {
        return {4 * (std::sqrt(times) - 1) / times, std::sqrt(times) - 1};
    }
    double low = 0;
    double high = pi;
    for (int halving = 0; halving < 30; ++halving) {
        const double x = (low + high) / 2;
        (std::pow(std::sin(x) / x, 2) * times > 1 ? low : high) = x;
    }
    return {std::pow(std::sin(low), 2), 1 - high / std::tan(high)};
}

}  // namespace triwave
