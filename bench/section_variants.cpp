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
    row("1 thread", {.threads = 1});
    row("two fields",
        {.changes = {"waves.signal.wavelength=2128 nm", "crystal.optics.idler=null"}});
    row("two-photon absorption", {.changes = {"crystal.optics.pump.tpa=0.01 cm/GW"}});
    row("double precision", {.changes = {"solver.precision=double"}});
    row("AVX2", {.changes = {"solver.options.simd=avx2"}});
    row("baseline SIMD", {.changes = {"solver.options.simd=baseline"}, .steps = 20});
    row("FFTW engine", {.changes = {"solver.options.engine=fftw"}, .steps = 6});
}

const Section section("variants", "the step with one thing changed at a time", variants);

}  // namespace
}  // namespace triwave::bench
