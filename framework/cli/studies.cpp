// triwave sweep, and triwave optimize
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "api/study.hpp"
#include "cli/command.hpp"
#include "cli/config_flags.hpp"
#include "cli/console.hpp"
#include "cli/progress_bar.hpp"
#include "cli/report.hpp"
#include "cli/table.hpp"

namespace triwave::cli {
namespace {

Flag retune_flag() {
    return {"retune", "", "Solve what the crystal leaves \"auto\" anew at each point."};
}

std::string figure_text(const std::string& path, double value) {
    const std::string unit = unit_of(path);
    if (path == "efficiency") {
        return fmt::format("{:.4g} %", 100 * value);
    }
    return unit == "1" || unit.starts_with("1/") ? fmt::format("{:.4g}", value)
                                                 : with_prefix(value, unit);
}

std::string label_of(const Study& study, const Point& point) {
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < point.size(); ++i) {
        const Variation& variation = study.variations()[i];
        parts.push_back(fmt::format("{} = {}", variation.key, variation.shown(point[i])));
    }
    return parts.empty() ? "the one point" : joined(parts);
}

/// The heading and the path of each figure that the table shows.
std::vector<std::array<std::string, 2>> headline_figures(const Json& points) {
    std::vector<std::array<std::string, 2>> figures = {{"efficiency", "efficiency"}};
    for (const Json& point : points) {
        if (point.contains("summary")) {
            for (const auto& wave : point["summary"]["waves"].items()) {
                figures.push_back(
                    {wave.key() + " out", fmt::format("waves.{}.out.{}", wave.key(),
                                                      wave.value()["out"].begin().key())});
            }
            if (point["summary"].contains("thermal")) {
                figures.push_back({"hottest rise", "thermal.max_rise_K"});
            }
            break;
        }
    }
    return figures;
}

std::string sweep_table(const Study& study, const std::vector<Point>& levels, const Json& points) {
    const auto figures = headline_figures(points);
    std::vector<std::string> heading;
    for (const Variation& variation : study.variations()) {
        heading.push_back(variation.key);
    }
    for (const auto& figure : figures) {
        heading.push_back(figure[0]);
    }
    Table table;
    table.add(heading);
    for (std::size_t row = 0; row < points.size(); ++row) {
        const Json& point = points[row];
        std::vector<std::string> cells;
        cells.reserve(heading.size());
        for (std::size_t i = 0; i < levels[row].size(); ++i) {
            cells.push_back(study.variations()[i].shown(levels[row][i]));
        }
        for (const auto& figure : figures) {
            const auto text = [&](const char* part) {
                const Json::json_pointer place = pointer_to(part) / pointer_to(figure[1]);
                return point.contains(place) ? figure_text(figure[1], point[place]) : "";
            };
            const std::string error = text("standard_error");
            cells.push_back(error.empty() ? text("summary")
                                          : fmt::format("{} +- {} (rms {})", text("summary"), error,
                                                        text("spread")));
        }
        if (point.contains("error")) {
            cells[levels[row].size()] = "failed";
        }
        table.add(cells);
    }
    return table.text();
}

/// Tells each kind of remark once, for the first point that has it. Returns how many points failed.
std::size_t tell_of_points(const Study& study, const std::vector<Point>& levels,
                           const Json& points) {
    std::map<std::string, std::size_t> seen;
    std::size_t failed = 0;
    std::size_t unsaid = 0;
    for (std::size_t row = 0; row < points.size(); ++row) {
        const Json& point = points[row];
        const auto once = [&](const char* label, const std::string& line) {
            if (seen[label + line.substr(0, line.find(':'))]++ == 0) {
                tell(label, fmt::format("at {}: {}", label_of(study, levels[row]), line));
            } else {
                ++unsaid;
            }
        };
        if (point.contains("error")) {
            once("error", point["error"]);
            ++failed;
            continue;
        }
        for (const Json& warning : point["summary"]["warnings"]) {
            once("warning", warning);
        }
        for (const Json& note : point["summary"]["notes"]) {
            if (row == failed) {
                tell("note", note.get<std::string>());
            }
        }
    }
    if (unsaid > 0) {
        tell("note", fmt::format("{} more like those are in sweep.csv", unsaid));
    }
    return failed;
}

Reply run_sweep(const Arguments& arguments) {
    std::vector<std::string> notes;
    const std::unique_ptr<Cluster> cluster =
        arguments.has("no-mpi") ? nullptr : Cluster::join(notes);
    for (const std::string& note : notes) {
        tell("note", note);
    }
    Plugins plugins(arguments);
    const Json document = config_document(arguments);
    if (!arguments.has("vary") && !arguments.has("shots")) {
        throw InputError("nothing to sweep. Give --vary KEY=FROM:TO:COUNT, or --shots N");
    }
    const Study study(document,
                      parse_variations(arguments.values("vary"), rules_for(document, plugins).root),
                      arguments.has("retune"), plugins);
    ProgressBar bar;
    SweepOptions options{.shots = arguments.count("shots", most_runs, 1),
                         .fields = arguments.has("fields"),
                         .threads = thread_count(arguments),
                         .progress = bar.watcher(),
                         .cluster = cluster.get()};
    if (cluster && !arguments.has("threads")) {
        options.threads = cluster->share_of(options.threads);
    }
    platform::catch_interrupts();
    Json result;
    std::vector<std::string> faults;
    try {
        result = sweep(study, options, destination(arguments));
    } catch (const Unsaved<Json>& fault) {
        result = *fault.numbers;
        faults.emplace_back(fault.what());
    }
    bar.clear();
    if (result.is_null()) {
        return {};
    }
    const std::vector<Point> levels = points_of(study, options.shots);
    if (result["resumed_runs"] > 0) {
        tell("note", fmt::format("{} runs were there already", result["resumed_runs"].dump()));
    }
    tell_remarks(result);
    const std::size_t failed = tell_of_points(study, levels, result["points"]);
    const std::string text =
        sweep_table(study, levels, result["points"]) + '\n' + files_text(result);
    add_once(faults, result.value("failed_outputs", std::vector<std::string>()));
    if (failed > 0) {
        faults.push_back(fmt::format("{} of {} points failed", failed, levels.size()));
    }
    return reply_with(std::move(result), text, faults, arguments.has("json"));
}

Reply run_optimize(const Arguments& arguments) {
    Plugins plugins(arguments);
    const Json document = config_document(arguments);
    const bool maximize = arguments.has("maximize");
    if (!arguments.has("vary") || maximize == arguments.has("minimize")) {
        throw InputError(
            "give --vary KEY=LOW:HIGH, and one of --maximize and --minimize with a figure of the "
            "summary, such as efficiency");
    }
    const Study study(document,
                      parse_bounds(arguments.values("vary"), rules_for(document, plugins).root),
                      arguments.has("retune"), plugins);
    ProgressBar bar;
    const OptimizeOptions options{.figure = arguments.value(maximize ? "maximize" : "minimize"),
                                  .maximize = maximize,
                                  .scan = arguments.count("scan", most_runs, 0),
                                  .threads = thread_count(arguments),
                                  .progress = bar.watcher()};
    platform::catch_interrupts();
    Optimum optimum;
    std::vector<std::string> faults;
    try {
        optimum = optimize(study, options, destination(arguments));
    } catch (const Unsaved<Optimum>& fault) {
        optimum = *fault.numbers;
        faults.emplace_back(fault.what());
    }
    const Json& result = *optimum.json;
    bar.clear();
    const Json& best = result["best"];
    tell_remarks(best["summary"]);
    tell_remarks(result);
    Table table;
    for (const Variation& variation : study.variations()) {
        table.add({variation.key, variation.shown({best["values"][variation.key].get<double>()})});
    }
    if (best["value"].is_number()) {
        table.add({options.figure, figure_text(options.figure, best["value"])});
    }
    return reply_with(result,
                      fmt::format("The best of {} runs:\n{}\n{}\n{}", result["evaluations"].dump(),
                                  table.text(2), result_report(optimum.best), files_text(result)),
                      faults);
}

}  // namespace

Command sweep_command() {
    return {"sweep", "Run a config over a grid of values, or over noise seeds",
            "A crystal value left \"auto\" is solved once, for the config as it is, and then\n"
            "held. If the sweep is stopped, the same command resumes it. It also runs under\n"
            "mpirun and srun.\n"
            "\n"
            "Examples:\n"
            "  triwave sweep shg-cw.json --vary crystal.temperature=36C:42C:41\n"
            "  triwave sweep shg-cw.json --vary waves.fundamental.xi=0.3:10:12:log \\\n"
            "      --vary crystal.length=10mm,20mm\n"
            "  triwave sweep opg.json --shots 20\n",
            config_syntax(
                {{.name = "vary",
                  .value = "KEY=VALUES",
                  .help = "FROM:TO:COUNT, FROM:TO:COUNT:log or A,B,C. May be repeated.",
                  .repeats = true},
                 {"shots", "N", "Run N noise seeds at each point, and give statistics."},
                 {"fields", "", "Also write the config's outputs for every run."},
                 {"no-mpi", "", "Work alone, even as one of several tasks of mpirun or srun."},
                 retune_flag(),
                 output_flag(),
                 force_flag()}),
            run_sweep};
}

Command optimize_command() {
    return {"optimize", "Find the values at which a figure of the summary is best",
            "It scans the whole range coarsely, climbs the highest peaks, and writes the best\n"
            "config as best.json. A crystal value left \"auto\" is solved once and then held.\n"
            "\n"
            "Example:\n"
            "  triwave optimize shg-cw.json --vary waves.fundamental.xi=0.5:8 \\\n"
            "      --vary crystal.delta_k=-500/m:500/m --maximize efficiency\n",
            config_syntax({{.name = "vary",
                            .value = "KEY=LOW:HIGH",
                            .help = "A key and its bounds. May be repeated.",
                            .repeats = true},
                           {"maximize", "PATH", "Such as waves.harmonic.out.power_W."},
                           {"minimize", "PATH", "The same, where less is better."},
                           {"scan", "N", "Points in the first scan. Default: 64 for each key."},
                           retune_flag(),
                           output_flag(),
                           force_flag()}),
            run_optimize};
}

}  // namespace triwave::cli
