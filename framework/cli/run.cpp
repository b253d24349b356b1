// triwave run
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/config_flags.hpp"
#include "cli/console.hpp"
#include "cli/progress_bar.hpp"
#include "cli/report.hpp"
#include "core/text.hpp"
#include "results/saved_run.hpp"

namespace triwave::cli {
namespace {

Reply run(const Arguments& arguments) {
    Plugins plugins(arguments);
    const Config config = parse_config(config_document(arguments), plugins);

    ProgressBar bar;
    platform::catch_interrupts();
    Json summary = run_and_save(config, plugins,
                                {.threads = thread_count(arguments),
                                 .progress = bar.watcher(),
                                 .verify = arguments.has("verify")},
                                destination(arguments));
    bar.clear();

    const auto failures = summary.value("failed_outputs", std::vector<std::string>());
    tell_remarks(summary);
    for (const std::string& failure : failures) {
        tell("error", failure);
    }
    const std::string text = result_report(summary) + '\n' + files_text(summary);
    if (summary["folder"] == arguments.value("output")) {
        summary.erase("folder");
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
