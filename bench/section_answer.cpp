// How long a user waits, and what that time goes on.
#include <fmt/core.h>

#include <cmath>

#include "step_problem.hpp"
#include "whole_runs.hpp"

namespace triwave::bench {
namespace {

void answer() {
    const double floor = floor_seconds(step_size());
    fmt::print("triwave run, from start to exit, with result.h5. One floor is {:.1f} ms.\n",
               1e3 * floor);
    for (const char* name :
         {"pulsed-opa.json", "../examples/shg-cw.json", "../examples/opg.json"}) {
        const double seconds = launcher_seconds(
            fmt::format(R"(run "{}" --threads {})", bench_file(name).string(), bench_threads), 5);
        fmt::print("  {:26}{:8.1f} ms{:8.2f} floors\n", name, 1e3 * seconds, seconds / floor);
    }
}

void diagnostics() {
    fmt::print("Time added by the measurements along z, at {}\n", step_size().name());
    for (const auto& [label, changes] : {std::pair<const char*, std::vector<std::string>>{
                                             "100 Strang steps", {"solver.steps=100"}},
                                         {"chosen steps", {"solver.steps=null"}}}) {
        const Figures with = run_config("step.json", changes, 3);
        const Figures without =
            run_config("step.json",
                       {fmt::format("solver.steps={}", with.at("steps")),
                        fmt::format("solver.order={}", with.at("order")), "solver.planes=1"},
                       3);
        fmt::print(
            "  {:26}{:8.1f} %\n", label,
            100 * (with.at("timing.propagation_s") / without.at("timing.propagation_s") - 1));
    }
}

/// Strang splitting, its extrapolation from n and 2 n steps, and the fourth-order scheme.
void methods() {
    const auto run = [](int steps, int order) {
        return run_config(
            "pulsed-opa.json",
            {"solver.precision=double", "solver.planes=1",
             R"(grid={"nx": 32, "ny": 32, "nt": 48, "width": "0.42 mm",
                                    "height": "0.42 mm", "window": "2 ps"})",
             fmt::format("solver.steps={}", steps), fmt::format("solver.order={}", order)});
    };
    const std::string energy = "waves.idler.out.energy_J";
    const std::string time = "timing.propagation_s";
    const double truth = run(64, 4).at(energy);
    fmt::print("Error of the idler's energy in pulsed-opa.json, for the same work\n");
    fmt::print("  {:>12}{:>20}{:>20}{:>20}\n", "linear parts", "Strang", "extrapolated",
               "fourth order");
    for (const int parts : {18, 36, 72, 144}) {
        const Figures strang = run(parts, 2);
        const Figures coarse = run(parts / 3, 2);
        const Figures fine = run(2 * parts / 3, 2);
        const Figures fourth = run(parts / 6, 4);
        const auto cell = [&](double value, double seconds) {
            return fmt::format("{:.1e} {:4.0f} ms", std::abs(value / truth - 1), 1e3 * seconds);
        };
        fmt::print(
            "  {:12}{:>20}{:>20}{:>20}\n", parts, cell(strang.at(energy), strang.at(time)),
            cell((4 * fine.at(energy) - coarse.at(energy)) / 3, fine.at(time) + coarse.at(time)),
            cell(fourth.at(energy), fourth.at(time)));
    }
}

const Section whole("answer", "whole runs with no grid and no steps given", answer);
const Section probes("diagnostics", "the cost of measuring along z", diagnostics);
const Section schemes("methods", "time to accuracy of three schemes", methods);

}  // namespace
}  // namespace triwave::bench
