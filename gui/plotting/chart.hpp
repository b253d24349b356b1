// What a plot shows, as plain data in SI. Drawing it chooses the units.
#pragma once

#include <QColor>
#include <QPointF>
#include <QString>
#include <QStringList>
#include <array>
#include <optional>
#include <string>
#include <vector>

namespace triwave::gui {

/// The quantity along one axis, or in a map's colours.
struct Dimension {
    QString label{};
    std::string unit{};  ///< In SI, such as "W/m^2". Empty or "1" for a pure number.
    /// Such as "nm", "C", "deg" or "%". If empty, a prefix is chosen to suit the values.
    std::string shown_unit{};
    std::optional<std::array<double, 2>> view{};  ///< What to show at first. By default, all.
    bool logarithmic = false;
    QStringList names{};  ///< If the values 0, 1, 2... stand for these.
};

enum class Stroke { solid, dashed, dots, dots_and_line };

/// A NaN leaves a gap.
struct Curve {
    QString name{};  ///< Empty keeps it out of the legend.
    QColor colour{};
    std::vector<double> x{};
    std::vector<double> y{};
    Stroke stroke = Stroke::solid;
    bool of_field = false;  ///< y is the square of a sampled field, so it is drawn with no corners.
};

enum class Palette { light, heat, phase };

/// Coordinates ascend, evenly or not. A NaN leaves a blank.
struct Map {
    Dimension colour{};
    std::vector<double> x{};
    std::vector<double> y{};
    std::vector<double> values{};  ///< [y][x]
    Palette palette = Palette::light;
    bool smooth = true;  ///< False shows each value as a cell.
};

struct Chart {
    QString title{};
    Dimension x{};
    Dimension y{};
    std::vector<Curve> curves{};
    std::optional<Map> map{};
    bool square = false;             ///< A unit is as long in x as in y.
    std::optional<double> cursor{};  ///< A line at this x.
    std::optional<QPointF> mark{};   ///< A ring around this point.
    QString absence{};               ///< Shown in place of the plot while there are no data.

    [[nodiscard]] bool empty() const { return curves.empty() && !map; }
};

/// With the curves of another run added in grey, if they are of the same quantities.
Chart with_pinned(Chart chart, const Chart& pinned);
/// Curves over at most six decades, and a map of light in dB.
Chart on_log_scale(Chart chart);

/// One row for each point, in the units that the plot shows, under a header that names them.
QString csv_of(const Chart& chart);

}  // namespace triwave::gui
