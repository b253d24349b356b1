// What heat adds to a run.
#include <fmt/format.h>

#include "whole_runs.hpp"

namespace triwave::bench {
namespace {

void thermal() {
    fmt::print("{:24}{:>12}{:>12}{:>8}{:>12}\n", "thermal-shg.json", "no heat", "heat", "ratio",
               "iterations");
    for (auto [label, changes] : {std::pair<const char*, std::vector<std::string>>{"as it is", {}},
                                  {"chosen grid and steps", {"grid=null", "solver=null"}}}) {
        const Figures hot = run_config("thermal-shg.json", changes, 2);
        changes.emplace_back("thermal=null");
        const double cold_s = run_config("thermal-shg.json", changes, 5).at("timing.total_s");
        const double hot_s = hot.at("timing.total_s");
        fmt::print("{:24}{:9.0f} ms{:9.0f} ms{:8.1f}{:12}\n", label, 1e3 * cold_s, 1e3 * hot_s,
                   hot_s / cold_s, hot.at("thermal.iterations"));
    }
}

const Section section("thermal", "a heated run beside the same run without heat", thermal);

}  // namespace
}  // namespace triwave::bench
