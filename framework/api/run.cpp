#include "api/run.hpp"

#include "numerics/resampling.hpp"

namespace triwave {

Summary describe_run(const Setup& setup, Registry& registry, unsigned threads) {
    RunOptions options{.threads = threads, .trial_work = usual_trial_work};
    OutputSet outputs(setup, registry);
    outputs.add_needs(options);
    return Simulation(setup, registry, options).describe();
}

std::vector<std::complex<double>> resampled_slice(std::vector<std::complex<double>> slice,
                                                  const plugin::Grid& grid, const plugin::Axis& x,
                                                  const plugin::Axis& y) {
    std::vector<std::complex<double>> rows(grid.y.points * x.points);
    Resampler(grid.x, x, {}, Beyond::periodic, grid.y.points)
        .apply({slice.data(), 1, grid.x.points}, {rows.data(), 1, x.points}, grid.y.points);
    slice.resize(x.points * y.points);
    Resampler(grid.y, y, {}, Beyond::periodic, x.points)
        .apply({rows.data(), x.points, 1}, {slice.data(), x.points, 1}, x.points);
    return slice;
}

}  // namespace triwave
