// How the cost of a step changes with the physics, the precision and the machine.
#include <cstdio>

#include "step_problem.hpp"

namespace triwave::bench {
namespace {

void row(const std::string& label, Variant variant) {
    variant.steps = variant.steps > 0 ? variant.steps : 50;
    try {
        print_row(label, variant.size, time_steps(variant).step_s);
    } catch (const InputError& refusal) {
        std::printf("%-36s %s\n", label.c_str(), refusal.what());
    }
}

void variants() {
    print_heading();
    row("as in step.json", {});
    row("a probe at every tenth step", {.planes = 5});
    row("1 thread", {.threads = 1});
    row("two fields", {.degenerate = true});
    row("two-photon absorption", {.two_photon = true});
    row("double precision", {.precision = plugin::Precision::float64});
    row("AVX2", {.options = {{.key = "simd", .text = "avx2"}}});
    row("baseline SIMD", {.options = {{.key = "simd", .text = "baseline"}}, .steps = 20});
    row("FFTW engine", {.options = {{.key = "engine", .text = "fftw"}}, .steps = 6});
}

const Section section("variants", "the step with one thing changed at a time", variants);

}  // namespace
}  // namespace triwave::bench
