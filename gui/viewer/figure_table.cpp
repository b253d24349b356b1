#include "viewer/figure_table.hpp"

#include <QScrollArea>
#include <QTableWidget>
#include <nlohmann/json.hpp>

#include "common/widgets.hpp"
#include "plotting/colours.hpp"
#include "plotting/scale.hpp"
#include "viewer/headline_bar.hpp"

namespace triwave::gui {
namespace {

/// "Peak power" from "peak_power_W".
QString name_of(const std::string& key) {
    return label_of(key.substr(0, key.size() - unit_suffix_of(key).size()));
}

QString value_text(const std::string& key, const Json& value) {
    if (!value.is_number()) {
        return value.is_string() ? qt(value.get<std::string>()) : "";
    }
    constexpr std::array<std::array<const char*, 2>, 11> usual = {{{"wavelength_m", "nm"},
                                                                   {"temperature_K", "C"},
                                                                   {"theta_rad", "deg"},
                                                                   {"phi_rad", "deg"},
                                                                   {"d_eff_m_per_V", "pm/V"},
                                                                   {"gvd_s2_per_m", "fs^2/mm"},
                                                                   {"tod_s3_per_m", "fs^3/mm"},
                                                                   {"absorption_per_m", "1/cm"},
                                                                   {"tpa_m_per_W", "cm/GW"},
                                                                   {"carrier_phase_rad", "rad"},
                                                                   {"efficiency", "%"}}};
    const auto* found = std::ranges::find(usual, key, [](const auto& pair) { return pair[0]; });
    // The centre of a centred beam is rounding noise.
    const bool noise = key.starts_with("centroid") && std::abs(value.get<double>()) < 1e-11;
    return quantity_text(noise ? 0 : value.get<double>(), unit_of(key),
                         found == usual.end() ? "" : (*found)[1], 5);
}

/// Puts the plain members of `object` in one column, on the rows of their names.
void fill(QTableWidget* table, int column, const Json& object, const QString& suffix) {
    for (const auto& [key, value] : object.items()) {
        if (value.is_structured() || key == "version") {
            continue;
        }
        const QString name = name_of(key) + suffix;
        int row = 0;
        while (row < table->rowCount() && table->item(row, 0)->text() != name) {
            ++row;
        }
        if (row == table->rowCount()) {
            table->insertRow(row);
            table->setItem(row, 0, new QTableWidgetItem(name));
        }
        table->setItem(row, column, new QTableWidgetItem(value_text(key, value)));
    }
}

}  // namespace

FigureTable::FigureTable()
    : waves_(make_table({}, "wave-figures")),
      rest_(make_table({"Run", ""}, "run-figures")),
      remarks_(make_label("", "note", "remarks")) {
    auto* side = new QVBoxLayout;
    side->addWidget(rest_, 3);
    remarks_->setAlignment(Qt::AlignTop);
    side->addWidget(make_scroller(remarks_), 1);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 8, 0, 0);
    row->addWidget(waves_, 3);
    row->addLayout(side, 2);
}

void FigureTable::show_summary(const Json& summary) {
    const Json& waves = summary.at("waves");
    waves_->setRowCount(0);
    waves_->setColumnCount(static_cast<int>(waves.size()) + 1);
    waves_->setHorizontalHeaderItem(0, new QTableWidgetItem("Wave"));
    for (const auto& [part, suffix] : {std::pair("/out", " out"), {"/in", " in"}, {"", ""}}) {
        int column = 0;
        for (const auto& [name, wave] : waves.items()) {
            waves_->setHorizontalHeaderItem(++column, new QTableWidgetItem(label_of(name)));
            fill(waves_, column, wave.at(Json::json_pointer(part)), suffix);
        }
    }
    rest_->setRowCount(0);
    fill(rest_, 1, summary, "");
    for (const QString part : {"crystal", "cavity", "thermal", "grid", "timing"}) {
        fill(rest_, 1, summary.value(part.toStdString(), Json::object()),
             part == "crystal" ? "" : " (" + part + ")");
    }
    const QString remarks = (lines_of(summary.value("warnings", Json::array())) + '\n' +
                             lines_of(summary.value("notes", Json::array())))
                                .trimmed();
    remarks_->setText(remarks.isEmpty() ? "No warnings and no notes." : remarks);
}

}  // namespace triwave::gui
