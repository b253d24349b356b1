#include "plotting/chart.hpp"

#include <QLocale>
#include <algorithm>

#include "api/basics.hpp"

namespace triwave::gui {
namespace {

std::string heading(const QString& label, const Dimension& dimension) {
    const std::string unit = dimension.unit.empty() ? "1" : dimension.unit;
    return label.toStdString() + (dimension.names.isEmpty() ? " (" + unit + ")" : "");
}

void add_cell(CsvWriter& csv, double value, const Dimension& dimension) {
    if (dimension.names.isEmpty()) {
        csv.number(value);
    } else {
        csv.text(dimension.names.value(static_cast<qsizetype>(value)).toStdString());
    }
}

QString map_csv(const Chart& chart, const Map& map) {
    CsvWriter csv;
    csv.text(heading(chart.x.label, chart.x))
        .text(heading(chart.y.label, chart.y))
        .text(heading(map.colour.label, map.colour))
        .end_row();
    for (std::size_t i = 0; i < map.values.size(); ++i) {
        add_cell(csv, map.x[i % map.x.size()], chart.x);
        add_cell(csv, map.y[i / map.x.size()], chart.y);
        add_cell(csv, map.values[i], map.colour);
        csv.end_row();
    }
    return QString::fromStdString(csv.take());
}

}  // namespace

QString csv_of(const Chart& chart) {
    if (chart.map) {
        return map_csv(chart, *chart.map);
    }
    struct Column {
        const std::vector<double>* values;
        const Dimension* dimension;
    };
    std::vector<Column> columns;
    CsvWriter csv;
    const std::vector<double>* last_x = nullptr;
    std::size_t rows = 0;
    for (const Curve& curve : chart.curves) {
        if (last_x == nullptr || *last_x != curve.x) {
            last_x = &curve.x;
            columns.push_back({last_x, &chart.x});
            csv.text(heading(chart.x.label, chart.x));
        }
        columns.push_back({&curve.y, &chart.y});
        csv.text(heading(chart.y.label + (curve.name.isEmpty() ? "" : ", ") + curve.name, chart.y));
        rows = std::max(rows, curve.x.size());
    }
    csv.end_row();
    for (std::size_t row = 0; row < rows; ++row) {
        for (const auto& [values, dimension] : columns) {
            if (row < values->size()) {
                add_cell(csv, (*values)[row], *dimension);
            } else {
                csv.text("");
            }
        }
        csv.end_row();
    }
    return QString::fromStdString(csv.take());
}

}  // namespace triwave::gui
