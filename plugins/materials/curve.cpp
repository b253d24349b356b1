#include "materials/curve.hpp"

#include <fmt/format.h>

#include <cmath>

#include "triwave/plugin/authoring.hpp"

namespace triwave::materials {
namespace {

constexpr double highest_index = 20;  // Far above that of any transparent crystal.

struct Samples {
    std::vector<double> wavelength_um;
    std::vector<double> bend;  ///< |second difference|; zero at the ends.
};

Samples sample(const Curve& curve, double low_um, double high_um, double celsius, int intervals) {
    Samples samples;
    for (int i = 0; i <= intervals; ++i) {
        samples.wavelength_um.push_back(low_um * std::pow(high_um / low_um, 1.0 * i / intervals));
    }
    std::vector<double> index = samples.wavelength_um;
    curve.evaluate(index, celsius);
    for (int i = 0; i <= intervals; ++i) {
        const double n = index[i];
        if (!(n >= 1 && n < highest_index)) {
            throw plugin::BadInput(fmt::format(
                "the index {} near {:.4g} um at {:.4g} C, inside its range. Check the formula (L "
                "is in um, T in C), or narrow \"wavelength_um\"",
                n < 1 ? "has a pole or falls below 1" : "has a pole or is not real",
                samples.wavelength_um[i], celsius));
        }
        samples.bend.push_back(
            i == 0 || i == intervals ? 0 : std::abs(index[i - 1] - 2 * n + index[i + 1]));
    }
    return samples;
}

}  // namespace

void check_curve(const Curve& curve, double low_um, double high_um, double celsius) {
    constexpr int intervals = 512;
    constexpr double rounding = 1e-12;
    const Samples coarse = sample(curve, low_um, high_um, celsius, intervals);
    // A weak pole hides between samples, but leaves a peak in the curvature: close in on each.
    for (int i = 1; i < intervals; ++i) {
        if (coarse.bend[i] <= std::max(coarse.bend[i - 1], coarse.bend[i + 1]) + rounding) {
            continue;
        }
        Samples fine = coarse;
        std::ptrdiff_t peak = i;
        while (fine.bend[peak] > rounding &&
               fine.wavelength_um.back() - fine.wavelength_um.front() >
                   rounding * fine.wavelength_um.back()) {
            const std::ptrdiff_t last = std::ssize(fine.bend) - 1;
            fine = sample(curve, fine.wavelength_um[std::max<std::ptrdiff_t>(peak - 2, 0)],
                          fine.wavelength_um[std::min(peak + 2, last)], celsius, 32);
            peak = std::max_element(fine.bend.begin(), fine.bend.end()) - fine.bend.begin();
        }
    }
}

}  // namespace triwave::materials
