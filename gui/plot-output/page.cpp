#include "plot-output/page.hpp"

#include <qcustomplot.h>

#include <nlohmann/json.hpp>

#include "api/config.hpp"
#include "plotting/chart_view.hpp"
#include "plotting/scale.hpp"
#include "plotting/study_charts.hpp"

namespace triwave::gui {
namespace {

constexpr int page_width = 1120;
constexpr int margin = 28;
constexpr int inner_width = page_width - 2 * margin;
constexpr int title_height = 44;
constexpr int headline_height = 84;
constexpr int warning_height = 34;
constexpr QRgb ink = 0x1f2733;
constexpr QRgb grey = 0x5b6575;

ArrayValues array_at(const Arrays& arrays, const std::string& path) {
    const auto found = arrays.find(path);
    return found == arrays.end() ? ArrayValues{} : found->second;
}

StudyFigure figure_at(const Arrays& arrays, const std::string& path) {
    const ArrayValues array = array_at(arrays, path);
    return {joined(split(path, '/'), "."), array.unit, array.values,
            array_at(arrays, "standard_error/" + path).values};
}

/// The efficiency, all that each wave brings out, and the heat.
std::vector<StudyFigure> main_figures(const Arrays& arrays) {
    std::vector<StudyFigure> figures = {figure_at(arrays, "efficiency")};
    for (const auto& [path, array] : arrays) {
        const std::vector<std::string> parts = split(path, '/');
        const bool total = parts.size() == 4 && parts[0] == "waves" && parts[2] == "out" &&
                           (parts[3] == "energy_J" || parts[3] == "power_W" ||
                            parts[3] == "fluence_J_per_m2" || parts[3] == "intensity_W_per_m2");
        if (total) {
            figures.push_back(figure_at(arrays, path));
        }
    }
    if (arrays.contains("thermal/max_rise_K")) {
        figures.push_back(figure_at(arrays, "thermal/max_rise_K"));
    }
    return figures;
}

void write(QPainter& painter, const QRect& place, const QString& text, int pixels, QColor colour,
           bool bold = false) {
    QFont font = QApplication::font();
    font.setPixelSize(pixels);
    font.setBold(bold);
    painter.setFont(font);
    painter.setPen(colour);
    painter.drawText(place, Qt::AlignLeft | Qt::AlignVCenter | Qt::TextWordWrap, text);
}

/// Returns where the charts start.
int paint_head(QPainter& painter, const Sheet& sheet) {
    int top = margin / 2;
    write(painter, {margin, top, inner_width, title_height}, sheet.title, 17, ink, true);
    top += title_height;
    const int width = inner_width / std::max(4, static_cast<int>(sheet.headlines.size()));
    int left = margin;
    for (const Headline& headline : sheet.headlines) {
        painter.fillRect(left, top + 4, 3, 62,
                         headline.colour.isValid() ? headline.colour : QColor(0xc5ccd6));
        write(painter, {left + 12, top + 2, width - 16, 18}, headline.label, 12, grey);
        write(painter, {left + 12, top + 20, width - 16, 30}, headline.value, 21, ink, true);
        write(painter, {left + 12, top + 50, width - 16, 18}, headline.detail, 12, grey);
        left += width;
    }
    top += headline_height;
    for (const QString& warning : sheet.warnings) {
        painter.fillRect(margin, top, inner_width, warning_height - 3, QColor(0xfff4dc));
        write(painter, {margin + 8, top, inner_width - 16, warning_height - 3}, warning, 11,
              0x6e4b00);
        top += warning_height;
    }
    return top;
}

}  // namespace

Sheet sheet_of_run(const Json& summary, const Arrays& arrays) {
    const ResultCharts charts(summary,
                              [&](const std::string& path) { return array_at(arrays, path); });
    Sheet sheet{set_up_text(summary),
                headlines_of(summary),
                {},
                charts.overview(charts.varies('t') ? 12 : 6)};
    for (const Json& warning : summary.value("warnings", Json::array())) {
        sheet.warnings << QString::fromStdString(warning);
    }
    return sheet;
}

Sheet sheet_of_sweep(const Json& study, const Arrays& arrays) {
    const std::vector<StudyAxis> axes = grid_axes_of(study.at("axes"));
    const std::vector<StudyFigure> figures = main_figures(arrays);
    const std::optional<std::size_t> best = figures[0].best();
    const Json process = key_in(study.at("config"), "process.type");
    const Json material = key_in(study.at("config"), "crystal.material");
    Sheet sheet{"Sweep"};
    if (process.is_string()) {
        sheet.title += " of " + QString::fromStdString(process).toUpper();
    }
    if (material.is_string() && std::none_of(axes.begin(), axes.end(), [](const StudyAxis& axis) {
            return axis.key == "crystal.material";
        })) {
        sheet.title += " in " + QString::fromStdString(material);
    }
    if (!best) {
        sheet.warnings << "No point could run. sweep.csv has the reasons.";
        return sheet;
    }
    const std::vector<double>& efficiencies = figures[0].values;
    const int shots = study.value("shots", 1);
    sheet.headlines.push_back({"Highest efficiency", quantity_text(efficiencies[*best], "1", "%"),
                               QString("of %1 points").arg(efficiencies.size()) +
                                   (shots > 1 ? QString(", %1 shots each").arg(shots) : "")});
    for (const StudyAxis& axis : axes) {
        sheet.headlines.push_back(
            {axis.dimension.label, axis.text(*best).section(" = ", 1), "at the ringed point"});
    }
    if (const auto failed = std::count_if(efficiencies.begin(), efficiencies.end(),
                                          [](double value) { return std::isnan(value); })) {
        sheet.warnings
            << QString("%1 of the points failed. sweep.csv has the reasons.").arg(failed);
    }
    for (std::size_t i = 0; i < figures.size() && i < 6; ++i) {
        sheet.charts.push_back(sweep_chart(axes, figures[i], best));
    }
    return sheet;
}

QByteArray drawn(const Sheet& sheet, bool as_pdf) {
    const int count = static_cast<int>(sheet.charts.size());
    const int columns = count == 4 ? 2 : std::clamp(count, 1, 3);
    const QSize cell(inner_width / columns, 330);
    const QSize size(page_width, margin + title_height + headline_height +
                                     warning_height * static_cast<int>(sheet.warnings.size()) +
                                     cell.height() * ((count + columns - 1) / columns));
    const auto paint = [&](QCPPainter& painter) {
        const int top = paint_head(painter, sheet);
        for (int i = 0; i < count; ++i) {
            ChartView view;
            view.show_chart(sheet.charts[i]);
            view.paint_on(painter, {QPoint(margin + i % columns * cell.width(),
                                           top + i / columns * cell.height()),
                                    cell});
        }
    };
    return as_pdf ? pdf_of(size, paint) : png_of(size, paint);
}

}  // namespace triwave::gui
