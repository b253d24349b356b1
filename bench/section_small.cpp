// Small grids, where fixed costs and the threads' meetings count.
#include <cstdio>

#include "step_problem.hpp"

namespace triwave::bench {
namespace {

void small_grids() {
    std::printf("%-18s %11s %11s\n", "ns a point a step", "1 thread", "2 threads");
    for (const Size size : {Size{64, 64, 1}, Size{96, 96, 1}, Size{128, 128, 1}, Size{256, 256, 1},
                            Size{32, 32, 64}, Size{48, 48, 96}, Size{1, 1, 1024}}) {
        const Timing one = time_steps({.size = size, .threads = 1, .steps = 100});
        const Timing two = time_steps({.size = size, .steps = 100});
        std::printf("%-18s %11.2f %11.2f\n", size.name().c_str(), 1e9 * one.step_s / size.points(),
                    1e9 * two.step_s / size.points());
    }
}

const Section section("small", "the step on small grids", small_grids);

}  // namespace
}  // namespace triwave::bench
