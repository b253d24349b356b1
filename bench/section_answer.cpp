// How long a user waits, and what that time goes on.
#include <fmt/format.h>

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

/// A few per cent is less than timings scatter, so a plane is timed where every step has one.
void diagnostics() {
    constexpr int steps = 20;
    std::vector<double> costs;
    for (int pair = 0; pair < 9; ++pair) {
        const double with =
            time_steps({.changes = {"solver.planes=20"}, .steps = steps, .runs = 1}).step_s;
        const double without = time_steps({.steps = steps, .runs = 1}).step_s;
        costs.push_back((with / without - 1) * steps / (steps - 1));
    }
    std::sort(costs.begin(), costs.end());
    const double plane = costs[costs.size() / 2];
    fmt::print("Measuring in one plane costs {:.2f} of a Strang step, at {}\n", plane,
               step_size().name());
    for (const char* name : {"step.json", "pulsed-opa.json"}) {
        const Figures run = run_config(name, {});
        const double planes = plane * run.at("timing.planes");
        fmt::print("  {:18}{:6.1f} % of the propagation\n", name,
                   100 * planes / (planes + run.at("timing.linear_parts")));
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
