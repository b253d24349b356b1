// The jobs that laboratories bring, from start to exit, and how well `check` foresees them.
#include <fmt/format.h>

#include "step_problem.hpp"
#include "whole_runs.hpp"

namespace triwave::bench {
namespace {

struct Job {
    const char* file;
    double most_floors;
};

constexpr Job all_jobs[] = {
    {"jobs/saturated-opa.json", 15},          {"jobs/mid-infrared-dfg.json", 120},
    {"jobs/picosecond-opcpa.json", 250},      {"jobs/pulses-that-miss.json", 5},
    {"jobs/cascaded-compression.json", 100},  {"jobs/noncollinear-beams.json", 50},
    {"jobs/stretched-opcpa.json", 50},        {"../examples/opg.json", 25},
    {"../examples/shg-thermal.json", 12},     {"jobs/cavity-plane-sro.json", 20},
    {"jobs/cavity-focused-sro.json", 20},     {"jobs/cavity-doubler.json", 20},
    {"jobs/cavity-nanosecond.json", 20},      {"jobs/cavity-synchronous.json", 20},
    {"../examples/opo-synchronous.json", 400}};

void jobs() {
    const double floor = floor_seconds(step_size());
    fmt::print(
        "With no grid and no output files, in floors of {:.1f} ms. Beside it, the forecast over "
        "the time taken.\n",
        1e3 * floor);
    fmt::print("  {:34}{:>8}{:>8}{:>8}{:>10}\n", "", "widest", "AVX2", "target", "forecast");
    for (const Job& job : all_jobs) {
        const std::string config = fmt::format(R"("{}" --threads {} --set "outputs=[]")",
                                               bench_file(job.file).string(), bench_threads);
        const int runs = job.most_floors > 100 ? 3 : 7;
        const double seconds = launcher_seconds("run " + config, runs);
        std::string with_avx2;
        try {
            with_avx2 = fmt::format(
                "{:.1f}",
                launcher_seconds("run " + config + " --set solver.options.simd=avx2", runs) /
                    floor);
        } catch (const RunError&) {
            with_avx2 = "none";
        }
        fmt::print("  {:34}{:8.1f}{:>8}{:8.0f}{:10.2f}\n", job.file, seconds / floor, with_avx2,
                   job.most_floors, foreseen_seconds(job.file) / seconds);
    }
}

const Section section_jobs("jobs", "laboratory jobs, from start to exit", jobs);

}  // namespace
}  // namespace triwave::bench
