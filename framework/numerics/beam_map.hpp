// A linear map of the slices of a field that acts on x and on y separately, as two matrices.
#pragma once

#include <array>

#include "numerics/resampling.hpp"

namespace triwave {

struct AxisMap {
    std::size_t from_points = 1;
    std::size_t to_points = 1;
    std::vector<std::complex<double>> entries{};  ///< [from][to]. Empty if it changes nothing.

    /// What a Resampler does.
    static AxisMap of(const plugin::Axis& from, const plugin::Axis& to, const Passage& passage,
                      Beyond beyond);
    /// This map, and then the later one.
    [[nodiscard]] AxisMap then(const AxisMap& later) const;
    /// The conjugate transpose.
    [[nodiscard]] AxisMap adjoint() const;
};

using BeamMap = std::array<AxisMap, 2>;

/// The samples are [t][y][x].
std::vector<std::complex<double>> mapped(const BeamMap& map,
                                         std::vector<std::complex<double>> samples,
                                         unsigned threads);

}  // namespace triwave
