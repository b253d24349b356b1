// The plots of a sweep or an optimisation.
#pragma once

#include "plotting/result_charts.hpp"

namespace triwave::gui {

/// One varied key.
struct StudyAxis {
    std::string key;
    Dimension dimension;
    std::vector<double> places{};  ///< For each point. A name stands as its number.

    /// Such as "Crystal length = 30 mm".
    [[nodiscard]] QString text(std::size_t point) const;
};

/// One number of the summary.
struct StudyFigure {
    std::string path;
    std::string unit;
    std::vector<double> values{};  ///< For each point. NaN where it failed or is still to come.
    std::vector<double> standard_errors{};  ///< Empty after one shot.

    [[nodiscard]] Dimension dimension() const;
    /// The point with the highest or the lowest value, if any has one.
    [[nodiscard]] std::optional<std::size_t> best(bool highest = true) const;
};

/// From the `axes` of a study, with the places of the product grid.
std::vector<StudyAxis> grid_axes_of(const Json& axes);

/// A curve, a few curves or a map. Keys after the second are held at the marked point.
Chart sweep_chart(std::vector<StudyAxis> axes, const StudyFigure& figure,
                  std::optional<std::size_t> marked);
/// A dot for each trial of an optimisation.
Chart trials_chart(const StudyAxis& axis, const StudyFigure& figure,
                   std::optional<std::size_t> marked);

}  // namespace triwave::gui
