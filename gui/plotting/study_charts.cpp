#include "plotting/study_charts.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "api/config.hpp"
#include "plotting/colours.hpp"
#include "plotting/sampling.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

bool has_even_ratios(const std::vector<double>& levels) {
    for (std::size_t i = 2; i < levels.size(); ++i) {
        if (!(std::abs(levels[i] * levels[0] / (levels[i - 1] * levels[1]) - 1) < 1e-9)) {
            return false;
        }
    }
    return levels.size() > 2 && extent_of(levels)[0] > 0 && levels[0] != levels[1];
}

StudyAxis axis_of(const Json& described) {
    const std::string key = described.at("key");
    StudyAxis axis{
        key, {QString::fromStdString(key_label(key)), described.at("unit").get<std::string>()}};
    // Powers, energies and times span so many decades that a prefix suits them better.
    const Rule* rule =
        general_rules().find(key.substr(key.starts_with("stages.") ? key.find('.', 7) + 1 : 0));
    if (rule != nullptr && rule->unit == axis.dimension.unit && rule->unit != "W" &&
        rule->unit != "J" && rule->unit != "s") {
        axis.dimension.shown_unit = rule->usual_unit;
    }
    const Json& levels = described.at("values");
    const bool numbers = std::all_of(levels.begin(), levels.end(),
                                     [](const Json& level) { return level.is_number(); });
    for (const Json& level : levels) {
        axis.places.push_back(numbers ? level.get<double>()
                                      : static_cast<double>(axis.places.size()));
        if (!numbers) {
            axis.dimension.names << (level.is_number() ? quantity_text(level, axis.dimension.unit,
                                                                       axis.dimension.shown_unit)
                                                       : QString::fromStdString(level));
        }
    }
    if (!numbers) {
        axis.dimension.unit = axis.dimension.shown_unit = "";
    }
    axis.dimension.logarithmic = has_even_ratios(axis.places);
    return axis;
}

std::vector<double> levels_of(const StudyAxis& axis) {
    std::vector<double> levels = axis.places;
    std::sort(levels.begin(), levels.end());
    levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
    return levels;
}

QColor colour_of(const StudyFigure& figure) {
    const std::vector<std::string> parts = split(figure.path, '.');
    const auto waves = std::ranges::find(parts, "waves");
    return parts.end() - waves > 2 ? wave_colour(waves[1]) : series_colour(0);
}

/// The figure along `axis`, at these points, moved by a multiple of its standard error.
Curve curve_of(const StudyAxis& axis, const StudyFigure& figure, std::vector<std::size_t> points,
               double errors = 0) {
    std::stable_sort(points.begin(), points.end(),
                     [&](std::size_t a, std::size_t b) { return axis.places[a] < axis.places[b]; });
    Curve curve{.colour = colour_of(figure),
                .stroke = axis.dimension.names.isEmpty() ? Stroke::dots_and_line : Stroke::dots};
    for (const std::size_t point : points) {
        curve.x.push_back(axis.places[point]);
        curve.y.push_back(figure.values[point] +
                          (errors == 0 ? 0 : errors * figure.standard_errors[point]));
    }
    return curve;
}

void add_curves(Chart& chart, const std::vector<StudyAxis>& axes, const StudyFigure& figure,
                const std::vector<std::size_t>& points) {
    std::map<double, std::vector<std::size_t>> families;
    for (const std::size_t point : points) {
        families[axes.size() > 1 ? axes[1].places[point] : 0].push_back(point);
    }
    for (const auto& [level, members] : families) {
        Curve curve = curve_of(axes[0], figure, members);
        if (axes.size() > 1) {
            curve.name = axes[1].text(members[0]);
            curve.colour = series_colour(chart.curves.size());
        }
        chart.curves.push_back(std::move(curve));
    }
    if (axes.size() == 1 &&
        std::any_of(figure.standard_errors.begin(), figure.standard_errors.end(),
                    [](double error) { return error > 0; })) {
        chart.curves[0].name = "Mean of the shots";
        for (const double sign : {1, -1}) {
            chart.curves.push_back(curve_of(axes[0], figure, points, sign));
            chart.curves.back().colour = chart.curves[0].colour.lighter(220);
            chart.curves.back().stroke =
                axes[0].dimension.names.isEmpty() ? Stroke::dashed : Stroke::dots;
            chart.curves.back().name = sign > 0 ? "± standard error" : "";
        }
    }
}

Map map_of(const std::vector<StudyAxis>& axes, const StudyFigure& figure,
           const std::vector<std::size_t>& points) {
    Map map{.colour = figure.dimension(),
            .x = levels_of(axes[0]),
            .y = levels_of(axes[1]),
            .smooth = false};
    map.values.assign(map.x.size() * map.y.size(), NAN);
    for (const std::size_t point : points) {
        map.values[nearest(map.y, axes[1].places[point]) * map.x.size() +
                   nearest(map.x, axes[0].places[point])] = figure.values[point];
    }
    return map;
}

}  // namespace

QString StudyAxis::text(std::size_t point) const {
    const double place = places.at(point);
    return dimension.label + " = " +
           (dimension.names.isEmpty()
                ? quantity_text(place, dimension.unit, dimension.shown_unit, 5)
                : dimension.names.value(static_cast<int>(place)));
}

Dimension StudyFigure::dimension() const {
    const char* shown = path.ends_with("efficiency") ? "%" : "";
    return {QString::fromStdString(figure_label(path)), unit,
            path.ends_with("crystal.temperature_K") ? "C" : shown};
}

std::optional<std::size_t> StudyFigure::best(bool highest) const {
    std::optional<std::size_t> found;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (std::isfinite(values[i]) &&
            (!found || (highest ? values[i] > values[*found] : values[i] < values[*found]))) {
            found = i;
        }
    }
    return found;
}

std::vector<StudyAxis> grid_axes_of(const Json& axes) {
    std::vector<StudyAxis> grid;
    double count = 1;
    for (const Json& described : axes) {
        grid.push_back(axis_of(described));
        count *= static_cast<double>(grid.back().places.size());
    }
    if (count < 1 || count > 1e7) {
        throw InputError("the study's axes are damaged");
    }
    const auto points = static_cast<std::size_t>(count);
    std::size_t stride = points;
    for (StudyAxis& axis : grid) {
        const std::vector<double> levels = std::exchange(axis.places, {});
        stride /= levels.size();
        for (std::size_t point = 0; point < points; ++point) {
            axis.places.push_back(levels[point / stride % levels.size()]);
        }
    }
    return grid;
}

Chart sweep_chart(std::vector<StudyAxis> axes, const StudyFigure& figure,
                  std::optional<std::size_t> marked) {
    Chart chart{.title = QString::fromStdString(figure_label(figure.path)),
                .y = figure.dimension()};
    if (!figure.best()) {
        return chart;
    }
    if (axes.empty()) {
        axes.push_back({"", {.names = {"As configured"}}, {0}});
    }
    const std::size_t held = marked.value_or(0);
    std::vector<std::size_t> points;
    for (std::size_t point = 0; point < figure.values.size(); ++point) {
        bool in_plane = true;
        for (std::size_t i = 2; i < axes.size(); ++i) {
            in_plane = in_plane && axes[i].places[point] == axes[i].places[held];
        }
        if (in_plane) {
            points.push_back(point);
        }
    }
    for (std::size_t i = 2; i < axes.size(); ++i) {
        chart.title += ", " + axes[i].text(held);
    }
    const auto few = [](const StudyAxis& axis) {
        return levels_of(axis).size() <= (axis.dimension.names.isEmpty() ? 3U : 6U);
    };
    if (axes.size() > 1 && few(axes[0]) && !few(axes[1])) {
        std::swap(axes[0], axes[1]);
    }
    chart.x = axes[0].dimension;
    if (axes.size() > 1 && !few(axes[1])) {
        chart.y = axes[1].dimension;
        chart.map = map_of(axes, figure, points);
    } else {
        chart.x.view = extent_of(axes[0].places);
        add_curves(chart, axes, figure, points);
    }
    if (marked) {
        chart.mark = {axes[0].places[held], chart.map ? axes[1].places[held] : figure.values[held]};
    }
    return chart;
}

Chart trials_chart(const StudyAxis& axis, const StudyFigure& figure,
                   std::optional<std::size_t> marked) {
    Chart chart{.title = QString::fromStdString(figure_label(figure.path)) + " of each trial",
                .x = axis.dimension,
                .y = figure.dimension()};
    if (figure.best()) {
        chart.curves.push_back({{}, colour_of(figure), axis.places, figure.values, Stroke::dots});
    }
    if (marked) {
        chart.mark = {axis.places[*marked], figure.values[*marked]};
    }
    return chart;
}

}  // namespace triwave::gui
