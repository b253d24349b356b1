#include "accuracy/grid_choice.hpp"

#include <fmt/format.h>

#include <cmath>

#include "accuracy/cavity_checks.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

Axis choose_axis(const AxisConfig& fixed, const Need& need, std::size_t axis, bool fine) {
    if (fixed.points && (fixed.size || *fixed.points == 1)) {
        return {*fixed.points, fixed.size.value_or(0)};
    }
    if (need.size == 0) {
        // Nothing varies along it but noise, whose bandwidth still asks for points in time.
        if (axis == time_axis && fixed.size && need.spacing > 0) {
            return {quick_count(*fixed.size / need.spacing, axis), *fixed.size};
        }
        return {fixed.points.value_or(1), fixed.size.value_or(0)};
    }
    if (fixed.size) {
        return {quick_count(*fixed.size / need.spacing, axis, fine), *fixed.size};
    }
    const std::uint64_t points =
        fixed.points.value_or(quick_count(need.size / need.spacing, axis, fine));
    // What the count has to spare, or lacks, is shared between the window and the spacing.
    return {points, round_size(std::sqrt(need.size * need.spacing * static_cast<double>(points)))};
}

/// Where no beam or pulse sets an axis, light from an earlier result keeps the one that it filled.
AxisConfig with_inherited(AxisConfig fixed, const Experiment& experiment, std::size_t axis) {
    for (const Field& field : experiment.fields) {
        const Axis filled = field.input.lit() ? field.input.source->filled_axis(axis) : Axis{1, 0};
        if (filled.size > 0) {
            fixed.points = fixed.points.value_or(filled.points);
            fixed.size = fixed.size.value_or(filled.size);
        }
    }
    return fixed;
}

/// With points along only one of x and y, the other still needs an extent for power to be finite.
void give_extent(Axis& single, const Axis& other, const Experiment& experiment, std::size_t axis) {
    if (single.points > 1 || single.size > 0 || other.points == 1) {
        return;
    }
    single.size = other.size;
    for (const Field& field : experiment.fields) {
        if (const double width = field.input.extents[axis].width; field.input.lit() && width > 0) {
            single.size = std::sqrt(two_pi) * width;
            return;
        }
    }
}

void check_noise(const Experiment& experiment, const Grid& grid) {
    const bool area = grid.x.size > 0 && grid.y.size > 0;
    for (const Field& field : experiment.fields) {
        if (field.input.noise && !(area && has_time(grid))) {
            const std::string& wave = experiment.waves[field.wave].name;
            throw InputError(
                "waves." + wave + ".noise",
                fmt::format("vacuum noise needs a time axis and an area, and this run has no "
                            "{1}. Give {2}; or seed the {0} with a little light instead, in a "
                            "process such as "
                            "\"opa\"",
                            wave, has_time(grid) ? "area" : "time axis",
                            has_time(grid)
                                ? "the driving wave a waist, or grid.width and grid.height"
                                : "the driving wave a duration, or grid.window and grid.nt"));
        }
    }
}

}  // namespace

std::uint64_t quick_count(double points, std::size_t axis, bool fine) {
    // Time is along the SIMD lanes, of which there are 8 or 16.
    const std::uint64_t unit = axis == time_axis ? (points > 40 ? 16 : 8) : (fine ? 4 : 16);
    // Past any machine's memory, so that the count is only ever shown in a refusal.
    const double wanted = std::min(std::max(16.0, points), 1e15);
    std::uint64_t best = UINT64_MAX;
    for (const std::uint64_t odd : {1, 3, 5, 9, 15, 25}) {
        std::uint64_t count = unit * odd;
        while (static_cast<double>(count) < wanted) {
            count *= 2;
        }
        best = std::min(best, count);
    }
    return best;
}

double round_size(double size) {
    const double exponent = std::floor(std::log10(size)) - 2;
    const double digits = std::ceil(size / std::pow(10.0, exponent) - 1e-9);
    return exponent < 0 ? digits / std::pow(10.0, -exponent) : digits * std::pow(10.0, exponent);
}

Grid choose_grid(const Experiment& experiment, const GridConfig& fixed, const Needs& needs) {
    const bool fine = needs[time_axis].size > 0 && fixed.t.points.value_or(8) % 8 == 0 &&
                      !experiment.model.slices && !experiment.model.forced && !experiment.heat &&
                      !experiment.long_pulse_in_cavity();
    Grid grid;
    for (const std::size_t axis : grid_axes) {
        const AxisConfig& given = axis_of(fixed, axis);
        const Axis chosen =
            axis == time_axis && experiment.long_pulse_in_cavity()
                ? round_trip_axis(experiment.cavity.value(), given, needs[axis])
                : choose_axis(
                      needs[axis].size > 0 ? given : with_inherited(given, experiment, axis),
                      needs[axis], axis, fine);
        if (chosen.points > 1 && chosen.size == 0) {
            const AxisNames& names = axis_names[axis];
            throw InputError(
                fmt::format("grid.{}", names.size_key),
                fmt::format("no input varies along {}, so nothing sets its size. Give it, such as "
                            "\"{}\", or leave out grid.{}",
                            names.letter, axis == time_axis ? "10 ps" : "1 mm", names.points_key));
        }
        axis_of(grid, axis) = chosen;
    }
    if (experiment.guided()) {  // Noise then has half a photon in the one mode.
        grid.x = grid.y = {1, std::sqrt(experiment.guide_area_m2)};
    }
    give_extent(grid.x, grid.y, experiment, 0);
    give_extent(grid.y, grid.x, experiment, 1);
    check_noise(experiment, grid);
    return grid;
}

std::string grid_text(const Grid& grid) {
    std::vector<std::string> sizes;
    for (const std::size_t axis : grid_axes) {
        if (axis_of(grid, axis).points > 1) {
            sizes.push_back(with_prefix(axis_of(grid, axis).size, axis_names[axis].unit));
        }
    }
    return fmt::format("{} x {} x {} points{}{}", grid.x.points, grid.y.points, grid.t.points,
                       sizes.empty() ? "" : " over ", joined(sizes, " x "));
}

}  // namespace triwave
