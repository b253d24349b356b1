#include "plotting/chart.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "api/basics.hpp"
#include "plotting/sampling.hpp"

namespace triwave::gui {
namespace {

/// A quantity as the plot's axis has it.
class CsvColumn {
public:
    CsvColumn(const Dimension& dimension, Extent data)
        : dimension_(dimension), scale_(scale_of(dimension, data)) {}

    void add_heading(CsvWriter& csv, const QString& curve = {}) const {
        const QString unit = scale_.unit.isEmpty() ? "" : " (" + scale_.unit + ")";
        csv.text((dimension_.label + (curve.isEmpty() ? "" : ", ") + curve + unit).toStdString());
    }

    void add_cell(CsvWriter& csv, double value) const {
        if (dimension_.names.isEmpty()) {
            // Rounded, or 1064 nm would be 1063.9999999999998.
            csv.number(std::isfinite(value)
                           ? QString::number(scale_.shown(value), 'g', 13).toDouble()
                           : value);
        } else {
            csv.text(dimension_.names.value(static_cast<qsizetype>(value)).toStdString());
        }
    }

private:
    const Dimension& dimension_;
    Scale scale_;
};

void write_map(CsvWriter& csv, const CsvColumn& x, const CsvColumn& y, const Map& map) {
    const CsvColumn colour(map.colour, extent_of(map.values));
    for (const CsvColumn* column : {&x, &y, &colour}) {
        column->add_heading(csv);
    }
    csv.end_row();
    for (std::size_t i = 0; i < map.values.size(); ++i) {
        x.add_cell(csv, map.x[i % map.x.size()]);
        y.add_cell(csv, map.y[i / map.x.size()]);
        colour.add_cell(csv, map.values[i]);
        csv.end_row();
    }
}

void write_curves(CsvWriter& csv, const CsvColumn& x, const CsvColumn& y,
                  const std::vector<Curve>& curves) {
    std::vector<std::pair<const std::vector<double>*, const CsvColumn*>> columns;
    const std::vector<double>* last_x = nullptr;
    std::size_t rows = 0;
    for (const Curve& curve : curves) {
        if (last_x == nullptr || *last_x != curve.x) {
            last_x = &curve.x;
            columns.emplace_back(last_x, &x);
            x.add_heading(csv);
        }
        columns.emplace_back(&curve.y, &y);
        y.add_heading(csv, curve.name);
        rows = std::max(rows, curve.x.size());
    }
    csv.end_row();
    for (std::size_t row = 0; row < rows; ++row) {
        for (const auto& [values, column] : columns) {
            if (row < values->size()) {
                column->add_cell(csv, (*values)[row]);
            } else {
                csv.text("");
            }
        }
        csv.end_row();
    }
}

void widen_view(Dimension& own, const Dimension& other) {
    if (own.view && other.view) {
        own.view = {std::min((*own.view)[0], (*other.view)[0]),
                    std::max((*own.view)[1], (*other.view)[1])};
    }
}

}  // namespace

Chart with_pinned(Chart chart, const Chart& pinned) {
    if (chart.map || chart.curves.empty() || pinned.x.unit != chart.x.unit ||
        pinned.y.unit != chart.y.unit || pinned.curves.empty()) {
        return chart;
    }
    QString name = "pinned";
    for (Curve curve : pinned.curves) {
        if (curve.stroke != Stroke::dashed) {
            curve.name = std::exchange(name, "");
            curve.colour =
                QColor::fromHsv(curve.colour.hsvHue(), curve.colour.hsvSaturation() / 4, 200);
            chart.curves.insert(chart.curves.begin(), std::move(curve));
        }
    }
    widen_view(chart.x, pinned.x);
    if (chart.y.logarithmic == pinned.y.logarithmic) {
        widen_view(chart.y, pinned.y);
    }
    return chart;
}

Chart on_log_scale(Chart chart) {
    constexpr double faintest = 1e-6;
    if (chart.map) {
        const double peak = extent_of(chart.map->values)[1];
        if (chart.map->palette == Palette::light && peak > 0) {
            for (double& value : chart.map->values) {
                value =
                    std::isnan(value) ? value : 10 * std::log10(std::max(value / peak, faintest));
            }
            chart.map->colour = {chart.map->colour.label, "dB", "", extent_of(chart.map->values)};
        }
        return chart;
    }
    const double peak = y_extent(chart)[1];
    if (!(peak > 0)) {
        return chart;
    }
    double least = peak;
    for (Curve& curve : chart.curves) {
        curve.of_field = false;  // Between the samples of a faint wing, interpolation would ring.
        for (double& value : curve.y) {
            value = value > 0 ? value : NAN;
            least = std::fmin(least, value);
        }
    }
    chart.y.logarithmic = true;
    chart.y.view = {std::max(least, faintest * peak), peak};
    return chart;
}

QString csv_of(const Chart& chart) {
    const CsvColumn x(chart.x, x_extent(chart));
    const CsvColumn y(chart.y, y_extent(chart));
    CsvWriter csv;
    if (chart.map) {
        write_map(csv, x, y, *chart.map);
    } else {
        write_curves(csv, x, y, chart.curves);
    }
    return QString::fromStdString(csv.take());
}

}  // namespace triwave::gui
