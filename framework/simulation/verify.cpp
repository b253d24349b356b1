#include "simulation/verify.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "accuracy/grid_choice.hpp"
#include "report/stage_figures.hpp"

namespace triwave {
namespace {

/// The integrals and moments of a wave with no end, such as a cw seed, only measure the window.
bool depends_on_window(const Plan& plan, const Figure& figure) {
    const Experiment& experiment = plan.experiment;
    for (std::size_t field = 0; field < experiment.fields.size(); ++field) {
        const bool concerned =
            figure.path.starts_with("waves." +
                                    experiment.waves[experiment.fields[field].wave].name + ".") ||
            (figure.kind == FigureKind::efficiency &&
             experiment.fields[field].has(plugin::role::driving));
        for (const std::size_t axis : grid_axes) {
            if (concerned && plan.needs[axis].size > 0 && experiment.unbounded(field, axis) &&
                figure.kind != FigureKind::peak) {
                return true;
            }
        }
    }
    return false;
}

bool is_output(FigureKind kind) {
    using enum FigureKind;
    return kind == amount || kind == peak || kind == shape || kind == efficiency || kind == heat;
}

}  // namespace

Grid finer_and_wider(const Plan& plan, Grid grid) {
    for (const std::size_t axis : grid_axes) {
        if (Axis& along = axis_of(grid, axis);
            axis == time_axis && plan.experiment.long_pulse_in_cavity()) {
            along = {2 * along.points, 2 * along.size};  // Its spacing is set by the round trip.
        } else if (along.points > 1 && plan.needs[axis].size > 0) {
            const auto points = static_cast<double>(along.points);
            along.points = quick_count(1.7 * points, axis);
            along.size =
                round_size(along.size * std::sqrt(static_cast<double>(along.points) / points));
        }
    }
    return grid;
}

void compare_with_finer(const Plan& plan, const Pass& finer, const Figures& finer_figures,
                        Summary& summary) {
    Verification& verification = summary.verification.emplace();
    const FigureWriter settings{verification.settings, FigureKind::diagnostic};
    write_grid(settings.under("grid"), plan.experiment, finer.grid);
    settings.count("steps", finer.stepping.steps);
    double energy_change = 0;
    for (const Figure& figure : summary.measured) {
        const Figure* second = find_figure(finer_figures, figure.path);
        if (!is_output(figure.kind) || second == nullptr || depends_on_window(plan, figure)) {
            continue;
        }
        Comparison pair{figure.path, figure.number().value(), second->number().value()};
        const double scale = std::abs(second->yardstick.value_or(pair.finer));
        pair.change = scale > 0 ? std::abs(pair.finer - pair.value) / scale : 0;
        verification.figures.push_back(pair);
        if (figure.kind == FigureKind::amount) {
            energy_change = std::max(energy_change, pair.change);
        }
    }
    if (plan.experiment.noisy()) {
        summary.warnings.push_back(
            {"",
             "the finer grid has other vacuum noise, so the changes under `verify` include the "
             "spread from shot to shot"});
    } else if (energy_change > plan.solver.tolerance) {
        summary.warnings.push_back({"", fmt::format("on a finer and wider grid an output energy "
                                                    "moved by {:.1e}, which is more than the "
                                                    "tolerance",
                                                    energy_change)});
    }
}

}  // namespace triwave
