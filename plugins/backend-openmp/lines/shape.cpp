// Which problems the line engine takes, and what they cost.
#include <cmath>

#include "../factors.hpp"
#include "../fused/fused.hpp"
#include "../fused/transform.hpp"
#include "../machine.hpp"
#include "lines.hpp"

namespace triwave::openmp {
namespace {

/// A folded axis takes a dense transform. Beyond this, that costs more than the fold saves.
constexpr std::uint64_t most_folded_points = 256;
constexpr double points_per_thread = 2048;

int lanes_of(const plugin::Problem& problem, Simd simd) {
    return problem.precision == plugin::Precision::float32 ? kernels_for<float>(simd).lanes
                                                           : kernels_for<double>(simd).lanes;
}

}  // namespace

std::optional<LineShape> line_shape(const plugin::Problem& problem, Simd widest) {
    const plugin::Grid& grid = problem.grid;
    LineShape shape{widest, {}, {}, 1};
    while (shape.simd > Simd::baseline && grid.t.points % lanes_of(problem, shape.simd) != 0) {
        shape.simd = shape.simd == Simd::avx512 ? Simd::avx2 : Simd::baseline;
    }
    if (grid.t.points % lanes_of(problem, shape.simd) != 0 || !has_small_factors(grid.t.points) ||
        !indices_fit(grid)) {
        return {};
    }
    for (const int axis : {along_x, along_y}) {
        const std::uint64_t points = (axis == along_x ? grid.x : grid.y).points;
        shape.folded[axis] =
            (problem.mirrors & (axis == along_x ? plugin::mirror::x : plugin::mirror::y)) != 0 &&
            points % 2 == 0 && points >= 4 && points <= most_folded_points;
        shape.nodes[axis] = shape.folded[axis] ? points / 2 + 1 : points;
        if (!shape.folded[axis] && !has_small_factors(points)) {
            return {};
        }
    }
    const double lines = 1.0 * shape.nodes[along_x] * shape.nodes[along_y];
    shape.threads =
        std::min(useful_threads(problem.threads, lines * grid.t.points, points_per_thread),
                 useful_threads(problem.threads, lines, 2));
    return shape;
}

Demand line_demand(const plugin::Problem& problem, const LineShape& shape) {
    const double value = problem.precision == plugin::Precision::float32 ? 8 : 16;
    const bool band = (problem.features & plugin::feature::wide_band) != 0;
    const double line = 1.0 * problem.fields.count * problem.grid.t.points;
    const double lines = (shape.nodes[along_x] | 1) * static_cast<double>(shape.nodes[along_y]);
    const double rows = band ? shape.nodes[along_x] + shape.nodes[along_y] : 0;
    const double tables = (rows + 2) * (sizeof(double) + most_row_lengths * value);
    // In cycles for each cell. Fitted on the benchmark's jobs.
    const double across =
        18 * ((shape.nodes[along_x] > 1 ? 1 : 0) + (shape.nodes[along_y] > 1 ? 1 : 0));
    const double along = (band ? 2 : 1) * (20 + 3 * std::log2(problem.grid.t.points));
    return {line * (value * (lines + 2 * shape.threads) + tables),
            2e-6 + line * lines / lanes_of(problem, shape.simd) * (across + along) * cycle_s /
                       shape.threads};
}

}  // namespace triwave::openmp
