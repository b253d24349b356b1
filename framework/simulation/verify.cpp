#include "simulation/verify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "simulation/grids.hpp"
#include "simulation/result_view.hpp"
#include "simulation/summary.hpp"

namespace triwave {
namespace {

Grid finer_and_wider(const Plan& plan, Grid grid) {
    for (const std::size_t axis : grid_axes) {
        if (Axis& along = axis_of(grid, axis); along.points > 1 && plan.needs[axis].size > 0) {
            const auto points = static_cast<double>(along.points);
            along.points = quick_count(1.7 * points, axis);
            along.size =
                round_size(along.size * std::sqrt(static_cast<double>(along.points) / points));
        }
    }
    return grid;
}

/// The integrals and moments of a wave with no end, such as a cw seed, only measure the window.
bool depends_on_window(const Plan& plan, const std::string& path) {
    const Experiment& experiment = plan.experiment;
    for (std::size_t field = 0; field < experiment.fields.size(); ++field) {
        const bool concerned =
            path.starts_with("waves." + experiment.waves[experiment.fields[field].wave].name +
                             ".") ||
            (path == "efficiency" && experiment.fields[field].has(plugin::role::driving));
        for (const std::size_t axis : grid_axes) {
            if (concerned && plan.needs[axis].size > 0 && unbounded(experiment, field, axis) &&
                !path.ends_with("peak_intensity_W_per_m2")) {
                return true;
            }
        }
    }
    return false;
}

/// The figure against which a change in this one is measured. A centroid may well be zero.
std::string yardstick_of(std::string path) {
    for (const auto& [centre, width] : {std::pair<std::string, const char*>{"centroid_", "radius_"},
                                        {"delay_s", "duration_rms_s"}}) {
        if (const std::size_t at = path.rfind(centre); at != std::string::npos) {
            path.replace(at, centre.size(), width);
        }
    }
    return path;
}

}  // namespace

Json verify(const Plan& plan, const Pass& pass, Work& work, std::vector<std::string>& warnings) {
    const Grid grid = finer_and_wider(plan, pass.grid);
    const Stepping stepping{2 * pass.stepping.steps, pass.stepping.order};
    Json second;
    try {
        work.begin("verifying", work_of(grid, stepping), 0);
        Solver solver(plan, grid, pass.precision);
        Pass finer = solver.run(stepping, pass.warmth ? 2 * pass.planes : 1, work);
        solver.survey(finer);
        second = describe_pass(plan, finer);
    } catch (const InputError& fault) {
        warnings.push_back(fmt::format("the result was not verified: {}", fault.what()));
        return nullptr;
    }
    const auto numbers = figures_in(second);
    const std::map<std::string, double> finer(numbers.begin(), numbers.end());
    Json figures = Json::array();
    double energy_change = 0;
    for (const auto& [path, value] : figures_in(describe_pass(plan, pass))) {
        const bool output = path.find(".out.") != std::string::npos || path == "efficiency" ||
                            path == "thermal.max_rise_K" || path == "thermal.absorbed_W";
        if (!output || !finer.contains(path) || path.ends_with("vacuum_energy_J") ||
            depends_on_window(plan, path)) {
            continue;
        }
        const double scale = std::abs(finer.at(yardstick_of(path)));
        const double change = scale > 0 ? std::abs(finer.at(path) - value) / scale : 0;
        figures.push_back(
            {{"path", path}, {"value", value}, {"finer", finer.at(path)}, {"change", change}});
        if (path.ends_with(std::string(".") + integral_key(grid))) {
            energy_change = std::max(energy_change, change);
        }
    }
    if (plan.experiment.noisy()) {
        warnings.emplace_back(
            "the finer grid has other vacuum noise, so the changes under `verify` include the "
            "spread from shot to shot");
    } else if (energy_change > plan.config.solver.tolerance) {
        warnings.push_back(fmt::format(
            "on a finer and wider grid an output energy moved by {:.1e}, which is more than the "
            "tolerance",
            energy_change));
    }
    return {{"grid", second["grid"]}, {"steps", stepping.steps}, {"figures", figures}};
}

}  // namespace triwave
