// The sampling of (x, y, t) that backends, thermal models and outputs share.
#pragma once

#include <numbers>

#include "triwave/plugin/abi.hpp"

namespace triwave::plugin {

/// An axis of one point has no extent: nothing varies along it.
struct Axis {
    std::uint64_t points = 1;
    double size = 0;  ///< The whole window, in m or s.

    [[nodiscard]] constexpr double spacing() const { return size / static_cast<double>(points); }

    [[nodiscard]] constexpr double position(std::uint64_t i) const {
        const std::uint64_t centre = points / 2;
        return (static_cast<double>(i) - static_cast<double>(centre)) * spacing();
    }

    /// The k of the component exp(i k x) that a forward DFT puts in `bin`, in rad/m or rad/s.
    /// Light at w + W goes as exp(-i W t), so on the time axis W is minus this.
    [[nodiscard]] constexpr double frequency(std::uint64_t bin) const {
        if (bin == 0) {
            return 0;
        }
        const double cycles =
            static_cast<double>(bin) - (2 * bin < points ? 0 : static_cast<double>(points));
        return 2 * std::numbers::pi * cycles / size;
    }
};

/// Arrays on it are ordered [t][y][x]. A slice is the [y][x] plane at one time.
struct Grid {
    Axis x{};
    Axis y{};
    Axis t{};

    [[nodiscard]] constexpr std::uint64_t slice_points() const { return x.points * y.points; }
    [[nodiscard]] constexpr std::uint64_t points() const { return slice_points() * t.points; }
};

enum class Precision : std::uint32_t { float32 = 1, float64 = 2 };

}  // namespace triwave::plugin
