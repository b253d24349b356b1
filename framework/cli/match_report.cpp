#include "cli/match_report.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/console.hpp"
#include "cli/table.hpp"

namespace triwave::cli {
namespace {

using Cells = std::vector<std::string>;

/// One line for each solution, and a column for each of its values, such as wave1_index.
std::string csv_of(const Json& solutions) {
    CsvWriter names;
    CsvWriter rows;
    for (const Json& solution : solutions) {
        const auto add = [&](const std::string& prefix, const Json& object) {
            for (const auto& [key, value] : object.items()) {
                if (!value.is_structured()) {
                    if (&solution == &solutions.front()) {
                        names.text(prefix + key);
                    }
                    rows.value(value);
                }
            }
        };
        add("", solution);
        for (std::size_t wave = 0; wave < 3; ++wave) {
            add(fmt::format("wave{}_", wave + 1),
                solution.contains("waves") ? solution["waves"][wave] : Json::object());
        }
        add("acceptance_", solution.value("acceptance", Json::object()));
        rows.end_row();
    }
    return solutions.empty() ? "" : names.take() + '\n' + rows.take();
}

std::string figure(double value) { return fmt::format("{:.4g}", value); }

std::string cell_of(const MatchColumn& column, const MatchSolution& solution) {
    const std::optional<double> value = column.value(solution);
    if (!value) {
        return column.kind == MatchColumn::Kind::setting ? "" : "-";
    }
    const double shown = column.unit.empty() ? *value : in_unit(*value, column.unit);
    return column.decimals > 0 ? fmt::format("{:.{}f}", shown, column.decimals) : figure(shown);
}

/// A row for each solution, under a head of names and units. Columns with nothing are left out.
std::string overview(const std::vector<const MatchSolution*>& solutions, bool ranking,
                     const Cells& remarks = {}) {
    std::vector<Cells> rows = {{"crystal", "type", "plane"}, Cells(3)};
    for (const MatchSolution* solution : solutions) {
        rows.push_back(
            {ranking ? solution->material : "", solution->polarizations(), solution->plane});
    }
    for (const MatchColumn& column : match_columns()) {
        const bool width = column.kind == MatchColumn::Kind::acceptance;
        if (!column.name.empty() && (ranking || !width)) {  // Else details() has the widths.
            rows[0].push_back(column.name);
            rows[1].push_back((width ? "FWHM " : "") + column.unit);
            for (std::size_t i = 0; i < solutions.size(); ++i) {
                const MatchSolution& one = *solutions[i];
                rows[i + 2].push_back(width && !one.acceptance ? "" : cell_of(column, one));
            }
        }
    }
    for (std::size_t i = 0; i < remarks.size(); ++i) {
        rows[i + 2].push_back(remarks[i]);
    }
    for (std::size_t column = rows[0].size(); column-- > 0;) {
        if (std::all_of(rows.begin() + 2, rows.end(),
                        [column](const Cells& row) { return row[column].empty(); })) {
            for (Cells& row : rows) {
                row.erase(row.begin() + static_cast<std::ptrdiff_t>(column));
            }
        }
    }
    Table table;
    for (Cells& row : rows) {
        table.add(std::move(row));
    }
    return table.text();
}

std::string details(const MatchSolution& solution) {
    const Cut& cut = solution.cut;
    Table table;
    std::vector<Cells> rows = {{"wave"}};
    for (const MatchColumn& column : wave_columns(0)) {
        rows.push_back({column.name + (column.unit.empty() ? "" : " (" + column.unit + ")")});
    }
    for (std::size_t place = 0; place < 3; ++place) {
        auto row = rows.begin();
        row->push_back(with_prefix(cut.waves[place].wavelength_m, "m") + ' ' +
                       cut.waves[place].polarization);
        for (const MatchColumn& column : wave_columns(place)) {
            (++row)->push_back(cell_of(column, solution));
        }
    }
    for (Cells& row : rows) {
        table.add(std::move(row));
    }
    if (solution.acceptance) {
        const Acceptance& widths = *solution.acceptance;
        const auto width = [&](const char* label, const std::optional<double>& value, double scale,
                               const char* unit) {
            table.add_if_any(label, {value ? figure(*value * scale) + unit : ""});
        };
        width("FWHM, tilt along theta", widths.theta_rad, 1e3, " mrad");
        width("FWHM, tilt along phi", widths.phi_rad, 1e3, " mrad");
        width("FWHM, temperature", widths.temperature_K, 1, " K");
        for (const auto& [label, band] : {std::pair{"FWHM, fundamental", widths.fundamental},
                                          {"FWHM, wave 1 with 2 held", widths.first},
                                          {"FWHM, wave 2 with 1 held", widths.second},
                                          {"FWHM, wave 1 with 3 held", widths.signal}}) {
            if (band) {
                table.add({label, figure(band->wavelength_m * 1e9) + " nm",
                           with_prefix(band->frequency_Hz, "Hz")});
            }
        }
    }
    const std::string period =
        fmt::format(", period {:.4f} um at this temperature", cut.period_at_temperature_m * 1e6);
    return fmt::format("\n{} in {} at theta = {:.3f} deg, phi = {:.3f} deg, {:.2f} C{}\n{}",
                       solution.polarizations(), solution.material, cut.theta_rad / degree,
                       cut.phi_rad / degree, cut.temperature_K - zero_celsius,
                       cut.poling_period_m > 0 ? period : "", table.text(2));
}

std::string noncollinear_text(const std::vector<NoncollinearSolution>& solutions,
                              const NoncollinearQuery& query) {
    const auto degrees = [](std::optional<double> angle_rad) {
        return angle_rad ? fmt::format("{:.3f}", *angle_rad / degree) : "trapped";
    };
    Table overview;
    overview.add({"type", "theta", "phi", "T", "period", "d_eff", "signal", "outside", "idler",
                  "outside", "gain", "band"});
    overview.add({"", "deg", "deg", "C", "um", "pm/V", "deg", "deg", "deg", "deg", "", "nm"});
    for (const NoncollinearSolution& solution : solutions) {
        const Cut& cut = solution.match.cut;

        overview.add(
            {solution.match.polarizations(), degrees(cut.theta_rad), degrees(cut.phi_rad),
             figure(cut.temperature_K - zero_celsius),
             cut.poling_period_m > 0 ? fmt::format("{:.4f}", cut.poling_period_m * 1e6) : "-",
             figure(cut.d_eff_m_per_V.value_or(0) * 1e12), degrees(solution.angle_rad),
             degrees(solution.external_angle_rad), degrees(solution.centre.idler_angle_rad),
             degrees(solution.centre.idler_external_rad), figure(solution.centre.gain),
             fmt::format("{:.5g} to {:.5g}", solution.band_m[0] * 1e9, solution.band_m[1] * 1e9)});
    }

    Table gain;
    gain.add({"signal", "idler", "idler angle", "outside", "dk", "gain"});
    gain.add({"nm", "nm", "deg", "deg", "1/mm", ""});
    for (const GainPoint& point : solutions[0].spectrum) {
        gain.add({fmt::format("{:.5g}", point.signal_m * 1e9),
                  fmt::format("{:.5g}", point.idler_m * 1e9), degrees(point.idler_angle_rad),
                  degrees(point.idler_external_rad), figure(point.delta_k_per_m / 1e3),
                  figure(point.gain)});
    }
    return fmt::format(
        "Angles are from the pump, which is normal to the faces.\n{}\nSmall-signal gain of the "
        "first, in {} at {}:\n{}",
        overview.text(), with_prefix(query.match.length_m, "m"),
        with_prefix(query.intensity_W_per_m2 / 1e4, "W/cm^2"), gain.text(2));
}

std::string answer_text(const MatchAnswer& answer, bool ranking) {
    std::vector<const MatchSolution*> rows;
    std::string more;
    for (const MatchSolution& solution : answer.solutions) {
        rows.push_back(&solution);
        more += ranking ? "" : details(solution);
    }
    return overview(rows, ranking) + more +
           fmt::format("\nFWHM: of sinc^2(dk L / 2) for L = {}, with internal angles.\n",
                       with_prefix(rows.at(0)->acceptance.value_or(Acceptance{}).length_m, "m"));
}

std::string curve_text(const TuningCurve& curve) {
    std::vector<const MatchSolution*> rows;
    Cells remarks;
    for (const TuningPoint& point : curve.points) {
        rows.push_back(&point.solution);
        remarks.emplace_back(point.turning_point ? "turning point" : "");
    }
    return overview(rows, false, remarks);
}

}  // namespace

Reply report_match(const MatchReply& reply, bool csv) {
    const Json document = json_of(reply);
    const Json& solutions = document["solutions"];
    tell_remarks(document);
    std::string text;
    if (csv) {
        text = csv_of(reply.crossed.empty() ? solutions : solutions[0]["noncollinear"]["spectrum"]);
    } else if (solutions.empty()) {
        const std::optional<MatchSolution>& nearest = reply.answer.nearest;
        text = "No solution." + (nearest ? " The nearest:\n" + overview({&*nearest}, true) : "\n");
    } else if (reply.curve) {
        text = curve_text(*reply.curve);
    } else {
        text = reply.crossed.empty() ? answer_text(reply.answer, reply.ranking)
                                     : noncollinear_text(reply.crossed, reply.crossed_query);
    }
    return {json_text(document), text};
}

}  // namespace triwave::cli
