// Where the fused engine keeps each sample, and how it splits the work.
#pragma once

#include <algorithm>

#include "../machine.hpp"
#include "triwave/plugin/grid.hpp"

namespace triwave::openmp {

/// The order is [t][y][x / lanes][field][re, im][x % lanes]. Strides are in Reals. Each is an odd
/// count of cells, so that the points of a line do not compete for one set of the cache.
struct Layout {
    /// The time axis comes in `t_legs` runs.
    Layout(const plugin::Grid& grid, std::ptrdiff_t fields, std::ptrdiff_t vector_lanes,
           std::ptrdiff_t t_legs)
        : lanes(vector_lanes),
          cell(2 * lanes),
          column(fields * cell),
          columns(static_cast<std::ptrdiff_t>(grid.x.points) / lanes),
          t_run(static_cast<std::ptrdiff_t>(grid.t.points) / t_legs),
          row(padded(columns * column)),
          slice(padded(static_cast<std::ptrdiff_t>(grid.y.points) * row)),
          t_leg(padded(t_run * slice)),
          size(t_legs * t_leg) {}

    [[nodiscard]] std::ptrdiff_t padded(std::ptrdiff_t stride) const {
        return (stride / cell | 1) * cell;
    }
    [[nodiscard]] std::ptrdiff_t slice_at(std::ptrdiff_t t) const {
        return t / t_run * t_leg + t % t_run * slice;
    }
    /// Columns are counted along x, then y.
    [[nodiscard]] std::ptrdiff_t column_at(std::ptrdiff_t index) const {
        return index / columns * row + index % columns * column;
    }

    std::ptrdiff_t lanes;
    std::ptrdiff_t cell;
    std::ptrdiff_t column;   ///< All fields at `lanes` points of a row.
    std::ptrdiff_t columns;  ///< In a row.
    std::ptrdiff_t t_run;
    std::ptrdiff_t row;
    std::ptrdiff_t slice;
    std::ptrdiff_t t_leg;
    std::ptrdiff_t size;
};

/// Threads trade half of their data at each pass, which small grids do not repay.
inline int fused_threads(const plugin::Grid& grid, std::uint32_t threads) {
    const double points = 1.0 * grid.x.points * grid.y.points * grid.t.points;
    const double bundles = grid.t.points > 1 ? grid.t.points : grid.y.points / 16;
    const double least = grid.t.points > 1 ? 8192 : 12288;
    return std::min(useful_threads(threads, points, least), useful_threads(threads, bundles, 1));
}

}  // namespace triwave::openmp
