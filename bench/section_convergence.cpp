// Focused SHG against Boyd and Kleinman, by power, grid and step.
#include <fmt/format.h>

#include "physics/boyd_kleinman.hpp"
#include "whole_runs.hpp"

namespace triwave::bench {
namespace {

double error_percent(double power_W, int points, int steps, bool undepleted = true) {
    const Figures figures =
        run_config("focused-shg.json",
                   {fmt::format("process.undepleted={}", undepleted),
                    fmt::format("waves.fundamental.power={} W", power_W), "grid.width=0.6 mm",
                    "grid.height=0.6 mm", fmt::format("grid.nx={}", points),
                    fmt::format("grid.ny={}", points), fmt::format("solver.steps={}", steps)});
    return 100 * (figures.at("waves.harmonic.out.power_W") /
                      test::FocusedDoubling{.power_W = power_W}.harmonic_power_W() -
                  1);
}

void convergence() {
    fmt::print(
        "Error of the harmonic's power in focused-shg.json against Boyd and Kleinman, in %\n");
    fmt::print("By power (64 x 64, 200 steps)   undepleted    depleted\n");
    for (const double power_W : {1e-3, 1e-2, 0.1, 1.0, 10.0}) {
        fmt::print("  {:8} W{:30.4f}{:12.4f}\n", power_W, error_percent(power_W, 64, 200),
                   error_percent(power_W, 64, 200, false));
    }
    fmt::print("By grid (1 W, 200 steps)\n");
    for (const int points : {16, 32, 48, 64, 128, 256}) {
        fmt::print("  {0:4} x {0:<4}{1:29.4f}\n", points, error_percent(1, points, 200));
    }
    fmt::print("By steps (1 W, 64 x 64)\n");
    for (const int steps : {10, 25, 50, 100, 200, 400}) {
        fmt::print("  {:10}{:30.4f}\n", steps, error_percent(1, 64, steps));
    }
}

const Section study("convergence", "focused SHG against Boyd and Kleinman", convergence);

}  // namespace
}  // namespace triwave::bench
