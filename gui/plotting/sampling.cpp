#include "plotting/sampling.hpp"

#include <algorithm>
#include <cmath>

namespace triwave::gui {
namespace {

Extent reach(const std::vector<double>& coordinates, bool smooth, bool logarithmic) {
    const std::size_t last = coordinates.size() - 1;
    if (last == 0) {
        const double half = coordinates[0] == 0 ? 0.5 : 0.01 * std::abs(coordinates[0]);
        return {coordinates[0] - half, coordinates[0] + half};
    }
    const auto beyond = [&](double end, double next) {
        if (smooth) {
            return end;
        }
        return logarithmic && end > 0 ? end * std::sqrt(end / next) : end + (end - next) / 2;
    };
    return {beyond(coordinates[0], coordinates[1]),
            beyond(coordinates[last], coordinates[last - 1])};
}

Extent curves_extent(const Chart& chart, std::vector<double> Curve::*values) {
    std::vector<double> all;
    for (const Curve& curve : chart.curves) {
        all.insert(all.end(), (curve.*values).begin(), (curve.*values).end());
    }
    return extent_of(all);
}

/// A pixel, as a weighted sum of four samples.
struct Pixel {
    double coordinate;
    std::array<std::size_t, 4> samples;
    std::array<double, 4> weights;
};

bool is_even(const std::vector<double>& samples) {
    const double step =
        (samples.back() - samples.front()) / static_cast<double>(samples.size() - 1);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        if (!(std::abs(samples[i] - samples[0] - step * static_cast<double>(i)) < 1e-3 * step)) {
            return false;
        }
    }
    return true;
}

/// Between even samples it follows a Catmull-Rom spline, since straight lines show as facets.
Pixel pixel_between(const std::vector<double>& samples, double at, bool even) {
    const std::size_t near = nearest(samples, at);
    const std::size_t i =
        std::min(near > 0 && at < samples[near] ? near - 1 : near, samples.size() - 2);
    const double u = (at - samples[i]) / (samples[i + 1] - samples[i]);
    if (!even || i == 0 || i + 2 == samples.size()) {
        return {at, {i, i, i + 1, i + 1}, {0, 1 - u, u, 0}};
    }
    const double v = 1 - u;
    return {at,
            {i - 1, i, i + 1, i + 2},
            {-u * v * v / 2, v * (1 + u - 1.5 * u * u), u * (1 + v - 1.5 * v * v), -v * u * u / 2}};
}

std::vector<Pixel> pixels_along(const std::vector<double>& samples, bool smooth, bool logarithmic) {
    constexpr std::size_t enough = 384;
    const std::size_t gaps = samples.size() - 1;
    const bool even = smooth && !logarithmic && gaps > 0 && is_even(samples);
    const std::size_t count =
        even ? std::min<std::size_t>(gaps * std::max<std::size_t>(1, enough / gaps) + 1, 4096)
             : 600;
    const auto [low, high] = reach(samples, smooth, logarithmic);
    std::vector<Pixel> pixels;
    for (std::size_t i = 0; i < count; ++i) {
        const double share = static_cast<double>(i) / static_cast<double>(count - 1);
        const double at =
            logarithmic ? low * std::pow(high / low, share) : std::lerp(low, high, share);
        const std::size_t near = nearest(samples, at);
        pixels.push_back(smooth && gaps > 0 ? pixel_between(samples, at, even)
                                            : Pixel{at, {near, near, near, near}, {1, 0, 0, 0}});
    }
    return pixels;
}

double value_of(const Pixel& pixel, const double* first, std::size_t stride) {
    double sum = 0;
    for (std::size_t tap = 0; tap < pixel.samples.size(); ++tap) {
        sum += pixel.weights[tap] * first[pixel.samples[tap] * stride];
    }
    return sum;
}

}  // namespace

Extent extent_of(const std::vector<double>& values) {
    Extent extent = {HUGE_VAL, -HUGE_VAL};
    for (const double value : values) {
        if (std::isfinite(value)) {
            extent = {std::min(extent[0], value), std::max(extent[1], value)};
        }
    }
    return extent[0] <= extent[1] ? extent : Extent{0, 1};
}

Extent x_extent(const Chart& chart) {
    return chart.map ? reach(chart.map->x, chart.map->smooth, chart.x.logarithmic)
                     : curves_extent(chart, &Curve::x);
}

Extent y_extent(const Chart& chart) {
    return chart.map ? reach(chart.map->y, chart.map->smooth, chart.y.logarithmic)
                     : curves_extent(chart, &Curve::y);
}

Extent lit_extent(const std::vector<double>& coordinates, const std::vector<double>& weights,
                  double share) {
    const double threshold = share * extent_of(weights)[1];
    std::vector<double> lit;
    for (std::size_t i = 0; i < coordinates.size(); ++i) {
        if (weights[i] > threshold) {
            lit.push_back(coordinates[i]);
        }
    }
    const Extent all = extent_of(coordinates);
    if (lit.size() < 2) {
        return all;
    }
    const auto [low, high] = extent_of(lit);
    const double margin = 0.12 * (high - low);
    return {std::max(all[0], low - margin), std::min(all[1], high + margin)};
}

void crop_to_light(Chart& chart, bool along_x, bool along_y) {
    if (!chart.map) {
        return;
    }
    const Map& map = *chart.map;
    std::vector<double> columns(map.x.size());
    std::vector<double> rows(map.y.size());
    for (std::size_t i = 0; i < map.values.size(); ++i) {
        double& column = columns[i % columns.size()];
        double& row = rows[i / columns.size()];
        column = std::max(column, map.values[i]);
        row = std::max(row, map.values[i]);
    }
    if (along_x) {
        chart.x.view = lit_extent(map.x, columns, 5e-3);
    }
    if (along_y) {
        chart.y.view = lit_extent(map.y, rows, 5e-3);
    }
}

std::size_t nearest(const std::vector<double>& coordinates, double value) {
    const std::size_t above =
        std::lower_bound(coordinates.begin(), coordinates.end() - 1, value) - coordinates.begin();
    return above > 0 && value - coordinates[above - 1] < coordinates[above] - value ? above - 1
                                                                                    : above;
}

Curve finely_sampled(const Curve& curve) {
    constexpr std::size_t parts = 8;
    const std::size_t count = curve.x.size();
    if (count < 4 || count > 4096) {
        return curve;
    }
    // The amplitude has half the bandwidth of its square, and that cannot then dip below zero.
    std::vector<double> amplitudes(count);
    std::vector<double> indices(count);  // These are even, where wavelengths are not.
    for (std::size_t i = 0; i < count; ++i) {
        amplitudes[i] = std::sqrt(curve.y[i]);
        indices[i] = static_cast<double>(i);
    }
    Curve fine{curve.name, curve.colour, {}, {}, curve.stroke};
    for (std::size_t i = 0; i <= (count - 1) * parts; ++i) {
        const Pixel point = pixel_between(indices, static_cast<double>(i) / parts, true);
        fine.x.push_back(value_of(point, curve.x.data(), 1));
        fine.y.push_back(std::pow(value_of(point, amplitudes.data(), 1), 2));
    }
    return fine;
}

Map evenly_sampled(const Map& map, bool logarithmic_x, bool logarithmic_y) {
    const std::vector<Pixel> columns = pixels_along(map.x, map.smooth, logarithmic_x);
    Map even;
    for (const Pixel& column : columns) {
        even.x.push_back(column.coordinate);
    }
    std::vector<double> line(map.x.size());
    for (const Pixel& row : pixels_along(map.y, map.smooth, logarithmic_y)) {
        even.y.push_back(row.coordinate);
        for (std::size_t i = 0; i < line.size(); ++i) {
            line[i] = value_of(row, &map.values[i], line.size());
        }
        for (const Pixel& column : columns) {
            even.values.push_back(value_of(column, line.data(), 1));
        }
    }
    return even;
}

Scale scale_of(const Dimension& dimension, Extent data) {
    const Extent view = dimension.view.value_or(data);
    return scale_for(dimension.unit, dimension.shown_unit,
                     std::max(std::abs(view[0]), std::abs(view[1])));
}

}  // namespace triwave::gui
