#include "viewer/figure_table.hpp"

#include <QScrollArea>
#include <QTableWidget>
#include <nlohmann/json.hpp>

#include "api/config.hpp"
#include "common/widgets.hpp"
#include "plotting/colours.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

/// "Peak power" from "peak_power_W".
QString name_of(const std::string& key) {
    return label_of(key.substr(0, key.size() - unit_suffix_of(key).size()));
}

QString value_text(const std::string& key, const Json& value, const Json& neighbours) {
    if (!value.is_number()) {
        const std::string text = value.is_string() ? value.get<std::string>() : "";
        return key == "frame" ? label_of(text)
                              : qt(key == "process" ? process_label(text) : crystal_label(text));
    }
    constexpr std::pair<std::string_view, const char*> usual[] = {{"wavelength_m", "nm"},
                                                                  {"centre_wavelength_m", "nm"},
                                                                  {"temperature_K", "C"},
                                                                  {"theta_rad", "deg"},
                                                                  {"phi_rad", "deg"},
                                                                  {"roll_rad", "deg"},
                                                                  {"d_eff_m_per_V", "pm/V"},
                                                                  {"gvd_s2_per_m", "fs^2/mm"},
                                                                  {"tod_s3_per_m", "fs^3/mm"},
                                                                  {"absorption_per_m", "1/cm"},
                                                                  {"tpa_m_per_W", "cm/GW"},
                                                                  {"carrier_phase_rad", "rad"},
                                                                  {"b_integral_rad", "rad"},
                                                                  {"efficiency", "%"},
                                                                  {"photon_efficiency", "%"},
                                                                  {"round_trip_loss", "%"},
                                                                  {"compressing_gdd_s2", "fs^2"},
                                                                  {"best_gdd_s2", "fs^2"},
                                                                  {"spectral_width_m", "nm"}};
    const auto* found = std::ranges::find(usual, key, [](const auto& pair) { return pair.first; });
    // The centre of a centred beam or pulse is rounding noise, and so is a mismatch that was solved
    // to zero.
    const double size = key.starts_with("centroid")
                            ? neighbours.value("radius_" + key.substr(9), 0.0)
                        : key == "delay_s"               ? neighbours.value("duration_rms_s", 0.0)
                        : key.ends_with("delta_k_per_m") ? 10
                                                         : 0;
    if (std::abs(value.get<double>()) < 1e-4 * size) {
        return "0";
    }
    return quantity_text(value.get<double>(), unit_of(key),
                         found == std::end(usual) ? "" : found->second, 5);
}

/// Puts the plain members of `object` in one column, on the rows of their names.
void fill(QTableWidget* table, int column, const Json& object, const QString& suffix) {
    for (const auto& [key, value] : object.items()) {
        // In the summary, these are zero where they do not apply.
        const bool absent =
            value == 0 && (key == "poling_period_m" || key == "window_s" || key == "width_m" ||
                           key == "height_m" || key == "vacuum_energy_J");
        if (value.is_structured() || key == "version" || absent) {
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
        table->setItem(row, column, new QTableWidgetItem(value_text(key, value, object)));
    }
}

}  // namespace

FigureTable::FigureTable(Workbench& bench)
    : waves_(make_table({}, "wave-figures")),
      rest_(make_table({"Run", ""}, "run-figures")),
      remarks_(new RemarkLabel(bench, "note", "remarks")) {
    auto* side = new QVBoxLayout;
    side->addWidget(rest_, 3);
    remarks_->setAlignment(Qt::AlignTop);
    side->addWidget(make_scroller(remarks_), 1);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 8, 0, 0);
    row->addWidget(waves_, 3);
    row->addLayout(side, 2);
}

void FigureTable::show_summary(const Json& summary, const std::string& stage) {
    const Json& waves = summary.at("waves");
    waves_->setRowCount(0);
    waves_->setColumnCount(static_cast<int>(waves.size()) + 1);
    waves_->setHorizontalHeaderItem(0, new QTableWidgetItem("Wave"));
    for (const auto& [part, suffix] : {std::pair("/out", " out"),
                                       {"/in", " in"},
                                       {"/circulating", ", circulating"},
                                       {"/reflected", ", reflected"},
                                       {"/lost", ", lost"},
                                       {"", ""}}) {
        int column = 0;
        for (const auto& [name, wave] : waves.items()) {
            waves_->setHorizontalHeaderItem(++column, new QTableWidgetItem(label_of(name)));
            if (const Json::json_pointer place(part); wave.contains(place)) {
                fill(waves_, column, wave[place], suffix);
            }
            if (*part == '\0') {
                fill(waves_, column, key_in(summary, "cavity.modes." + name), " of the mode");
            }
        }
    }
    rest_->setRowCount(0);
    fill(rest_, 1, summary, "");
    for (const QString part : {"crystal", "cavity", "thermal", "grid", "timing"}) {
        fill(rest_, 1, summary.value(part.toStdString(), Json::object()),
             part == "crystal" ? "" : " (" + label_of(part.toStdString()).toLower() + ")");
    }
    Remarks remarks = remarks_in(summary.value("warnings", Json::array()));
    add_once(remarks, remarks_in(summary.value("notes", Json::array())));
    remarks_->show_remarks(remarks.empty() ? Remarks{{"", "No warnings and no notes"}} : remarks,
                           remarks.size() + 1, stage);
}

}  // namespace triwave::gui
