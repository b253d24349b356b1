#include "matching/solution_tables.hpp"

#include <QHeaderView>
#include <QTableWidget>
#include <cmath>

#include "api/config.hpp"
#include "common/widgets.hpp"
#include "plotting/colours.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

using Number = std::optional<double>;

QTableWidgetItem* cell(const Number& value, const std::string& unit, int digits) {
    if (!value) {
        return new QTableWidgetItem("–");
    }
    const double shown = scale_for("", unit, 0).shown(*value);
    // Large values keep their whole part, and rounding errors show as zero.
    const bool whole = std::abs(shown) >= std::pow(10, digits) - 1 || std::abs(shown) < 1e-6;
    auto* item = new QTableWidgetItem(whole ? QString::number(std::round(shown) + 0.0, 'f', 0)
                                            : QString::number(shown, 'g', digits));
    item->setData(Qt::UserRole, *value);
    return item;
}

/// Empty where it would only repeat the question.
Number news_in(const MatchColumn& column, const MatchSolution& solution) {
    const bool news =
        column.found_by.empty() || std::ranges::count(column.found_by, solution.solved) > 0;
    return news ? column.value(solution) : std::nullopt;
}

void head(QTableWidget& table, int column, const QString& text, const QString& help) {
    auto* item = new QTableWidgetItem(text);
    item->setToolTip(help);
    table.setHorizontalHeaderItem(column, item);
}

}  // namespace

QColor colour_of(Mixing mixing, std::size_t place) {
    return wave_colour(wave_name(mixing, place), place);
}

void list_solutions(QTableWidget& table, const Question& question,
                    const std::vector<MatchSolution>& solutions,
                    const std::vector<NoncollinearSolution>& crossed) {
    std::vector<MatchColumn> columns = match_columns(question.mixing);
    if (!crossed.empty()) {
        // These are of collinear waves.
        std::erase_if(columns, [](const MatchColumn& column) {
            return column.kind == MatchColumn::Kind::acceptance || column.name == "dk" ||
                   column.symbol == "GVM";
        });
        const auto add = [&](const char* symbol, const char* unit, const char* help, auto figure) {
            columns.push_back({MatchColumn::Kind::property, "", symbol, unit, 0, 4, help,
                               [&, figure](const MatchSolution& one) -> Number {
                                   return figure(crossed.at(&one - solutions.data()));
                               }});
        };
        add("Seed angle", "deg", "Between the signal and the pump, inside",
            [](const auto& one) { return one.angle_rad; });
        add("Outside", "deg", "The same before the crystal",
            [](const auto& one) { return one.external_angle_rad; });
        add("Band from", "nm", "Where the gain has halved",
            [](const auto& one) { return one.band_m[0]; });
        add("to", "nm", "Where the gain has halved", [](const auto& one) { return one.band_m[1]; });
        add("Gain", "", "Of a weak signal, under a plane pump",
            [](const auto& one) { return one.centre.gain; });
    }
    std::erase_if(columns, [](const MatchColumn& column) { return column.symbol.empty(); });
    table.setRowCount(0);
    table.setColumnCount(2 + static_cast<int>(columns.size()));
    table.setRowCount(static_cast<int>(solutions.size()));
    head(table, 0, "Crystal\n", "");
    head(table, 1, "Type\n", "The polarizations of the two long waves, then of the short one");
    table.setColumnHidden(0, !question.ranking());
    for (int row = 0; row < table.rowCount(); ++row) {
        const MatchSolution& one = solutions[static_cast<std::size_t>(row)];
        table.setItem(row, 0, new QTableWidgetItem(qt(crystal_label(one.material))));
        const QString plane = one.plane.empty() ? "" : " in " + qt(one.plane);
        table.setItem(row, 1, new QTableWidgetItem(qt(one.polarizations()) + plane));
    }
    int place = 2;
    for (const MatchColumn& column : columns) {
        const QString unit = column.unit == "deg" ? "deg" : unit_text(column.unit);
        head(table, place, qt(column.symbol) + '\n' + unit, qt(column.help));
        table.horizontalHeader()->setSectionResizeMode(place, QHeaderView::Stretch);
        bool wanted = column.kind == MatchColumn::Kind::property;
        for (int row = 0; row < table.rowCount(); ++row) {
            const Number value = news_in(column, solutions[static_cast<std::size_t>(row)]);
            wanted = wanted || value;
            table.setItem(row, place, cell(value, column.unit, column.digits));
        }
        table.setColumnHidden(place++, !wanted);
    }
}

void list_waves(QTableWidget& table, Mixing mixing, const MatchSolution& solution) {
    const std::array<WaveOptics, 3>& waves = solution.cut.waves;
    // In type I doubling, the two long waves are one.
    const bool twins = mixing == Mixing::shg && waves[0].polarization == waves[1].polarization;
    QStringList labels = {"λ (nm)", "Polarization"};
    for (const MatchColumn& figure : wave_columns(0)) {
        labels << qt(figure.symbol) +
                      (figure.unit.empty() ? "" : " (" + unit_text(figure.unit) + ")");
    }
    table.setColumnCount(4);
    table.setRowCount(static_cast<int>(labels.size()));
    table.setColumnHidden(2, twins);
    head(table, 0, "", "");
    for (int row = 0; row < table.rowCount(); ++row) {
        table.setItem(row, 0, new QTableWidgetItem(labels[row]));
    }
    for (std::size_t place = 0; place < 3; ++place) {
        const WaveOptics& wave = waves[place];
        const int column = static_cast<int>(place) + 1;
        const bool brief = mixing == Mixing::shg && !twins && place < 2;
        head(table, column, brief ? "Fund." : qt(wave_heading(mixing, place)), "");
        table.horizontalHeaderItem(column)->setForeground(colour_of(mixing, place));
        table.setItem(0, column, cell(wave.wavelength_m, "nm", 6));
        table.setItem(1, column, new QTableWidgetItem(qt(wave.polarization)));
        int row = 2;
        for (const MatchColumn& figure : wave_columns(place)) {
            table.setItem(row++, column, cell(figure.value(solution), figure.unit, figure.digits));
        }
    }
}

}  // namespace triwave::gui
