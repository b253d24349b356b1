// The step on a GPU beside the CPU's, and whether the two agree.
#include <cmath>
#include <cstdio>

#include "step_problem.hpp"

namespace triwave::bench {
namespace {

/// Of the efficiency: the default tolerance of a run, over ten.
constexpr double agreement = 1e-4;

void compare(Size size, const std::string& precision, int steps) {
    Variant variant{.size = size, .changes = {"solver.precision=" + precision}, .steps = steps};
    const Timing cpu = time_steps(variant);
    variant.changes.emplace_back("solver.backend=cuda");
    const Timing gpu = time_steps(variant);
    const double difference = std::abs(gpu.efficiency / cpu.efficiency - 1);
    std::printf("%-18s %-10s %10.3f %10.3f %14.1e\n", size.name().c_str(), precision.c_str(),
                1e9 * gpu.step_s / size.points(), 1e9 * cpu.step_s / size.points(), difference);
    if (!(difference < agreement)) {
        throw RunError("the efficiencies of cuda and openmp disagree");
    }
}

void cuda() {
    try {
        registry().find(plugin::Kind::backend, "cuda");
    } catch (const InputError& reason) {
        std::printf("Skipped: %s\n", reason.what());
        return;
    }
    std::printf("%-29s %10s %10s %14s\n", "ns a point a step", "cuda", "openmp", "difference");
    compare(step_size(), "single", 0);
    compare(step_size(), "double", 0);
    compare({128, 128, 1024}, "single", 48);
}

const Section section("cuda", "the step on a GPU, and its agreement with the CPU", cuda);

}  // namespace
}  // namespace triwave::bench
