#include "step_problem.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "config/units.hpp"
#include "whole_runs.hpp"

namespace triwave::bench {
namespace {

const Json& file() {
    static const Json document = read_json_file(bench_file("step.json"));
    return document;
}

}  // namespace

Size step_size() {
    const Json& grid = file().at("grid");
    return {grid.at("nx"), grid.at("ny"), grid.at("nt")};
}

Timing time_steps(const Variant& variant) {
    const int all_steps = file().at("solver").at("steps");
    const int steps = variant.steps > 0 ? variant.steps : all_steps;
    const double length_m =
        parse_quantity(file().at("crystal").at("length").get<std::string>(), "m");
    std::vector<std::string> changes = {
        fmt::format("grid.nx={}", variant.size.nx),
        fmt::format("grid.ny={}", variant.size.ny),
        fmt::format("grid.nt={}", variant.size.nt),
        fmt::format("solver.steps={}", steps),
        fmt::format("crystal.length={} m", length_m * steps / all_steps),
        "solver.planes=1"};
    changes.insert(changes.end(), variant.changes.begin(), variant.changes.end());
    const Figures figures = run_config("step.json", changes, variant.runs, variant.threads);
    return {figures.at("timing.propagation_s") / steps, figures.at("efficiency")};
}

void print_heading() {
    fmt::print("{:36} {:>12} {:>12} {:>10}\n", "", "ms a step", "ns a point", "of floor");
}

void print_row(const std::string& label, Size size, double seconds) {
    fmt::print("{:36} {:12.3f} {:12.2f} {:10.3f}\n", label, 1e3 * seconds,
               1e9 * seconds / size.points(), seconds / floor_seconds(size));
}

}  // namespace triwave::bench
