// The ranges of a chart's data, and its curves and maps between their samples.
#pragma once

#include "plotting/chart.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {

using Extent = std::array<double, 2>;

/// The least and the greatest finite value. {0, 1} if there is none.
Extent extent_of(const std::vector<double>& values);
/// A map of cells reaches half a cell beyond its coordinates.
Extent x_extent(const Chart& chart);
Extent y_extent(const Chart& chart);
/// The unit in which an axis is shown, whose values have this extent.
Scale scale_of(const Dimension& dimension, Extent data);

/// Where `weights` are above `share` of their peak, with a margin, within the coordinates.
Extent lit_extent(const std::vector<double>& coordinates, const std::vector<double>& weights,
                  double share = 2e-3);

/// Sets the chart's views to where its map is bright: along x, along y, or both.
void crop_to_light(Chart& chart, bool along_x, bool along_y);

/// The index of the ascending coordinate that is nearest to `value`.
std::size_t nearest(const std::vector<double>& coordinates, double value);

/// The curve of a field's square, with points between its samples.
Curve finely_sampled(const Curve& curve);

/// The same map on coordinates with even steps, or even ratios.
Map evenly_sampled(const Map& map, bool logarithmic_x, bool logarithmic_y);

}  // namespace triwave::gui
