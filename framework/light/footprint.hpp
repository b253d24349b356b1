// Where a sampled field lies along one axis, in place and in frequency.
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "light/source.hpp"
#include "numerics/axes.hpp"
#include "numerics/resampling.hpp"

namespace triwave {

/// On every axis, time too, k is that of exp(i k x).
struct Footprint {
    Extent extent{};  ///< Its widths are zero unless there is nothing `beyond`.
    Extent rms{};     ///< The same with plain rms widths.
    Beyond beyond = Beyond::level;
    double peak_place = 0;
    bool even = true;                ///< See is_even().
    std::vector<double> spectrum{};  ///< The share in each bin. Empty if there is no light.
};

/// `floor` is the mean |value|^2 of the vacuum noise, which does not count as light.
Footprint footprint_of(std::span<const std::complex<double>> field, const Grid& grid,
                       std::size_t axis, double floor);

/// Whether samples are their own mirror image along x or y, to within single precision.
bool is_even(std::span<const std::complex<double>> field, const Grid& grid, std::size_t axis);

/// The extent beyond a passage, without the tail that a cubic phase draws out.
Extent carried(const Extent& extent, const Passage& passage);

}  // namespace triwave
