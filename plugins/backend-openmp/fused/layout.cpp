// Which grids the fused engine takes, and what they cost.
#include "layout.hpp"

#include "fused.hpp"
#include "transform.hpp"

namespace triwave::openmp {

bool indices_fit(const plugin::Grid& grid) {
    return std::max({grid.x.points, grid.y.points, grid.t.points}) <= (1U << 24U) &&
           1.0 * grid.x.points * grid.y.points * grid.t.points < 1e15;
}

bool fused_serves(const plugin::Grid& grid) {
    return grid.x.points % 16 == 0 && grid.y.points % 16 == 0 && has_small_factors(grid.x.points) &&
           has_small_factors(grid.y.points) && has_small_factors(grid.t.points) &&
           indices_fit(grid);
}

Demand fused_demand(const plugin::Problem& problem, Simd simd) {
    const plugin::Grid& grid = problem.grid;
    const bool single = problem.precision == plugin::Precision::float32;
    const int lanes = single ? kernels_for<float>(simd).lanes : kernels_for<double>(simd).lanes;
    const double real = single ? 4 : 8;
    const double fields = problem.fields.count;
    const Layout layout(grid, problem.fields.count, lanes, 1);
    const int threads = fused_threads(grid, problem.threads);
    const double lines = grid.x.points + std::max({grid.x.points, grid.y.points, grid.t.points});
    const double axes = grid.x.points + grid.y.points + grid.t.points;
    const double scratch = real * (lines * layout.padded(layout.column) + axes * layout.column);
    const double planes = grid.t.points > 1 ? 16 * fields * grid.slice_points() : 0;
    const double turns =
        (problem.features & plugin::feature::temperature) != 0 ? 2 * layout.slice : 0;
    const double cells = fields * grid.points() / lanes;
    return {real * (layout.size + turns) + threads * scratch + (threads - 1) * planes,
            2e-6 + cells * (8 + std::log2(grid.points())) * 3e-9 / threads};
}

}  // namespace triwave::openmp
