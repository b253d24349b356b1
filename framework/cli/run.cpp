// triwave run
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/config_flags.hpp"
#include "cli/console.hpp"
#include "cli/progress_bar.hpp"
#include "cli/report.hpp"
#include "core/text.hpp"
#include "results/output_set.hpp"
#include "results/swap.hpp"

namespace triwave::cli {
namespace {

std::string files_text(const Json& summary, const std::string& folder) {
    constexpr std::size_t most = 6;
    auto names = summary["files"].get<std::vector<std::string>>();
    names.insert(names.begin(), summary_name);
    if (const std::size_t count = names.size(); count > most) {
        names.resize(most - 1);
        names.back() += fmt::format(" and {} more", count - names.size());
    }
    return fmt::format("Results are in {}: {}\n", folder, joined(names));
}

Reply run(const Arguments& arguments) {
    Plugins plugins(arguments);
    const Config config = parse_config(config_document(arguments), plugins);

    ProgressBar bar;
    RunOptions options;
    options.threads = thread_count(arguments);
    options.verify = arguments.has("verify");
    options.progress = [&bar](const Progress& progress) {
        bar.update(progress.activity, progress.fraction);
        return !platform::interrupted();
    };
    OutputSet outputs(config, plugins);
    outputs.add_needs(options);
    const Simulation simulation(config, plugins, options);

    platform::catch_interrupts();
    ResultFolder folder(destination(arguments));
    outputs.stage_in(folder);
    const std::unique_ptr<Outcome> outcome = simulation.run();
    const std::vector<std::string> failures = outputs.write(outcome->result());
    if (platform::interrupted()) {
        throw Interrupted();
    }
    Json summary = outcome->summary();
    if (!failures.empty()) {
        summary["failed_outputs"] = failures;
    }
    const std::string place = plugin::to_utf8(folder.commit(summary));
    bar.clear();

    tell_remarks(summary);
    for (const std::string& failure : failures) {
        tell("error", failure);
    }
    const std::string text = result_report(summary) + '\n' + files_text(summary, place);
    if (place != arguments.value("output")) {
        summary["folder"] = place;
    }
    const int status = failures.empty() ? exit_status::done : exit_status::failed;
    if (status != exit_status::done) {
        summary["error"] = joined(failures, "; ");
        summary["exit_status"] = status;
    }
    return {json_text(summary), text, status};
}

}  // namespace

Command run_command() {
    return {"run", "Run a simulation and write its results",
            "It prints a table of results, and writes summary.json and the config's outputs\n"
            "into one folder. Ctrl-C stops it, and leaves an older result as it was.\n"
            "\n"
            "Examples:\n"
            "  triwave run opg.json\n"
            "  triwave run opg.json -o strong --set waves.pump.energy=80nJ\n",
            config_syntax({output_flag(),
                           force_flag(),
                           {"verify", "",
                            "Repeat on a finer and wider grid, and show how far each figure "
                            "moved."}}),
            run};
}

}  // namespace triwave::cli
