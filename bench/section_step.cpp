// One step beside the FFTW floor.
#include <cstdio>

#include "step_problem.hpp"

namespace triwave::bench {
namespace {

void compare(const Variant& variant) {
    std::printf("%s, three waves, single precision, %u threads\n", variant.size.name().c_str(),
                bench_threads);
    print_heading();
    print_row("FFTW floor", variant.size, floor_seconds(variant.size));
    print_row("openmp", variant.size, time_steps(variant).step_s);
}

void step() {
    compare({});
    const Timing reference =
        time_steps({.changes = {"solver.backend=reference"}, .steps = 3, .runs = 1});
    print_row("reference (double, 1 thread)", step_size(), reference.step_s);
    std::printf("Efficiency after 3 steps: %.5e on openmp, %.5e on reference\n",
                time_steps({.steps = 3, .runs = 1}).efficiency, reference.efficiency);
}

void large_step() { compare({.size = {128, 128, 1024}, .steps = 24, .runs = 2}); }

const Section usual("step", "the step of bench/step.json beside the FFTW floor", step);
const Section large("step-large", "the same on a grid far larger than the caches", large_step);

}  // namespace
}  // namespace triwave::bench
