// A waist sweep through the launcher.
#include <fmt/format.h>

#include "step_problem.hpp"
#include "whole_runs.hpp"

namespace triwave::bench {
namespace {

void sweep() {
    const auto seconds_on = [](unsigned threads) {
        return launcher_seconds(
            fmt::format(R"(sweep "{}" --vary waves.fundamental.waist=20um:80um:60 --threads {} )"
                        "--set grid.nx=64 --set grid.ny=64 --set solver.steps=200",
                        bench_file("../examples/shg-cw.json").string(), threads),
            1);
    };
    // In turns, so that both see the machine's better moments.
    double one = seconds_on(1);
    double two = seconds_on(bench_threads);
    for (int turn = 1; turn < 8; ++turn) {
        one = std::min(one, seconds_on(1));
        two = std::min(two, seconds_on(bench_threads));
    }
    fmt::print("60 waists of shg-cw.json at 64 x 64 with 200 steps, from start to exit\n");
    fmt::print("  {:.0f} ms on {} threads: {:.1f} floors, and {:.2f} of the {:.0f} ms on one\n",
               1e3 * two, bench_threads, two / floor_seconds(step_size()), two / one, 1e3 * one);
}

const Section section("sweep", "a sweep of 60 points", sweep);

}  // namespace
}  // namespace triwave::bench
