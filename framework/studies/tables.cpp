#include "studies/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/csv.hpp"
#include "core/files.hpp"
#include "core/text.hpp"
#include "report/result_view.hpp"
#include "results/output_set.hpp"

namespace triwave {
namespace {

/// One figure at every point. NaN where a point lacks it.
struct Column {
    std::string path;
    std::vector<double> values;
};

std::vector<Column> columns_of(const Json& points) {
    std::vector<Column> columns;
    std::map<std::string, std::size_t> places;
    for (const std::string part : {"summary", "spread", "standard_error"}) {
        const std::string prefix = part == "summary" ? "" : part + ".";
        for (std::size_t row = 0; row < points.size(); ++row) {
            if (!points[row].contains(part)) {
                continue;
            }
            for (const auto& [path, value] : figures_in(points[row][part])) {
                // The figures of a stage are under "stages.NAME.".
                const std::string own =
                    path.starts_with("stages.") ? path.substr(path.find('.', 7) + 1) : path;
                if (own == "version" || own.starts_with("timing.")) {
                    continue;  // Without timings, the same study gives the same files.
                }
                const auto [place, added] = places.emplace(prefix + path, columns.size());
                if (added) {
                    columns.push_back({place->first, std::vector(points.size(), plugin::unknown)});
                }
                columns[place->second].values[row] = value;
            }
        }
    }
    return columns;
}

std::string axis_unit(const Variation& variation) {
    return variation.rule.unit.empty() ? "1" : variation.rule.unit;
}

/// Only whole lines count.
std::vector<std::vector<std::string>> cells_of(const std::string& text) {
    std::vector<std::vector<std::string>> rows;
    std::vector<std::string> row(1);
    bool quoted = false;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] == '"' && !(quoted && text[i + 1] == '"')) {
            quoted = !quoted;
        } else if (!quoted && text[i] == ',') {
            row.emplace_back();
        } else if (!quoted && text[i] == '\n') {
            rows.push_back(std::exchange(row, std::vector<std::string>(1)));
        } else {
            row.back() += text[i];
            i += text[i] == '"' ? 1 : 0;
        }
    }
    return rows;
}

}  // namespace

std::string csv_of_points(const Json& axes, const Json& points) {
    const std::vector<Column> columns = columns_of(points);
    CsvWriter csv;
    for (const Json& axis : axes) {
        const std::string key = axis.at("key");
        const std::string unit = axis.at("unit");
        csv.text(axis.at("values").at(0).is_number()
                     ? fmt::format("{} ({})", key, unit.empty() ? "1" : unit)
                     : key);
    }
    for (const Column& column : columns) {
        csv.text(fmt::format("{} ({})", column.path, unit_of(column.path)));
    }
    csv.text("warnings").text("error").end_row();
    for (std::size_t row = 0; row < points.size(); ++row) {
        const Json& point = points[row];
        for (const Json& value : point["values"]) {
            csv.value(value);
        }
        for (const Column& column : columns) {
            csv.number(column.values[row]);
        }
        const auto warnings =
            point.value(Json::json_pointer("/summary/warnings"), std::vector<std::string>());
        csv.text(joined(warnings, " | ")).text(point.value("error", "")).end_row();
    }
    return csv.take();
}

Json points_of_csv(const Json& axes, const std::string& text) {
    const std::vector<std::vector<std::string>> rows = cells_of(text);
    Json points = Json::array();
    for (std::size_t row = 1; row < rows.size(); ++row) {
        const std::vector<std::string>& cells = rows[row];
        if (cells.size() != rows[0].size() || cells.size() < axes.size() + 2) {
            throw InputError(fmt::format("row {} of the table of points is damaged", row + 1));
        }
        Json point = {{"values", Json::object()}};
        for (std::size_t i = 0; i + 2 < cells.size(); ++i) {
            const std::string path = rows[0][i].substr(0, rows[0][i].find(" ("));
            const Json number = Json::parse(cells[i], nullptr, false);
            if (i < axes.size()) {
                point["values"][path] = number.is_number() ? number : Json(cells[i]);
            } else if (number.is_number()) {
                point["summary"][pointer_to(path)] = number;
            }
        }
        if (!cells.back().empty()) {
            point["error"] = cells.back();
        }
        points.push_back(std::move(point));
    }
    return points;
}

void write_csv(const std::filesystem::path& file, const Study& study, const Json& points) {
    write_whole(file, csv_of_points(study.identity()["axes"], points));
}

SweepOutputs::SweepOutputs(const std::vector<OutputConfig>& wanted, Registry& registry) {
    outputs_.emplace_back("output \"hdf5\"", registry.create<plugin::Output>("hdf5"));
    for (const OutputConfig& config : wanted) {
        if (lower_case(config.type) == "hdf5") {
            continue;
        }
        std::string subject = fmt::format("output \"{}\"", config.type);
        Owned<plugin::Output> output = registry.create<plugin::Output>(config.type, config.options);
        if (needs_of(*output, subject).sweeps != 0) {
            outputs_.emplace_back(std::move(subject), std::move(output));
        }
    }
}

std::vector<std::string> SweepOutputs::write(ResultFolder& folder, const Study& study,
                                             const Json& sweep) {
    std::vector<NamedArray> arrays;
    std::vector<std::string> axes;
    for (const Variation& variation : study.variations()) {
        const bool numbers = std::all_of(variation.levels.begin(), variation.levels.end(),
                                         [](const Level& level) { return level.number; });
        NamedArray axis{variation.key, numbers ? axis_unit(variation) : "1", variation.key, {}, {}};
        for (const Level& level : variation.levels) {
            if (!numbers) {
                axis.label += fmt::format("; {} = {}", axis.values.size(), variation.shown(level));
            }
            axis.values.push_back(numbers ? level.number.value()
                                          : static_cast<double>(axis.values.size()));
        }
        axes.push_back(axis.path);
        arrays.push_back(axis);
    }
    if (axes.empty()) {
        axes.emplace_back("point");
        arrays.push_back({"point", "1", "the one point", {}, {0}});
    }
    for (Column& column : columns_of(sweep["points"])) {
        arrays.push_back({joined(split(column.path, '.'), "/"), unit_of(column.path), column.path,
                          axes, std::move(column.values)});
    }
    const Json summary = {{"version", 1}, {"study", sweep["study"]}};
    ResultView view;
    view.complete(sweep["study"]["config"], summary, {{"version", std::int64_t{1}}},
                  std::move(arrays));
    std::vector<std::string> failures;
    for (auto& named : outputs_) {
        const std::filesystem::path staging = folder.add_staging_folder();
        try {
            call(named.first, [&](plugin::Error& error) {
                return named.second->write(plugin::to_utf8(staging), view.get(), error);
            });
        } catch (const Interrupted&) {
            throw;
        } catch (const std::runtime_error& fault) {
            failures.emplace_back(fault.what());
            named.second.reset();
            folder.discard(staging);
        }
    }
    outputs_.clear();
    return failures;
}

}  // namespace triwave
