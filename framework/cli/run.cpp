// triwave run
#include "api/run.hpp"

#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/config_flags.hpp"
#include "cli/console.hpp"
#include "cli/progress_bar.hpp"
#include "cli/report.hpp"

namespace triwave::cli {
namespace {

double interval_s(const std::string& given) {
    std::string text(trimmed(given));
    double factor = 1;
    // A config has no use for these two units, so it does not know them.
    for (const auto& [unit, seconds] :
         {std::pair<std::string_view, double>{"min", 60}, {"h", 3600}}) {
        if (text.ends_with(unit)) {
            text.replace(text.size() - unit.size(), unit.size(), "s");
            factor = seconds;
        }
    }
    const std::string advice = "--checkpoint-every: \"" + given +
                               "\" is not a time above zero. Write 30s, 10min, 2h or never.";
    try {
        if (const double seconds = factor * parse_quantity(text, "s"); seconds > 0) {
            return seconds;
        }
    } catch (const InputError&) {
        throw InputError(advice);
    }
    throw InputError(advice);
}

CheckpointOptions checkpoints(const Arguments& arguments, ProgressBar& bar) {
    const std::string every = arguments.value("checkpoint-every");
    CheckpointOptions options{.write = lower_case(every) != "never",
                              .resume = arguments.has("resume"),
                              .tell = [&bar](std::string_view label, const std::string& message) {
                                  bar.clear();
                                  tell(label, message);
                              }};
    if (options.write && arguments.has("checkpoint-every")) {
        options.interval_s = interval_s(every);
    }
    return options;
}

Reply run(const Arguments& arguments) {
    Plugins plugins(arguments);
    const Setup setup = parse_setup(config_document(arguments), plugins);

    ProgressBar bar;
    platform::catch_interrupts();
    Summary summary;
    Json json;
    std::vector<std::string> faults;
    try {
        const SavedRun saved = run_and_save(setup, plugins,
                                            {.threads = thread_count(arguments),
                                             .progress = bar.watcher(),
                                             .verify = arguments.has("verify")},
                                            destination(arguments), checkpoints(arguments, bar));
        summary = saved.summary;
        json = *saved.json;
        faults = saved.failed_outputs;
    } catch (const Unsaved<Summary>& fault) {
        summary = *fault.numbers;
        json = json_of(summary);
        faults = {fault.what()};
    }
    bar.clear();

    tell_remarks(json);
    const std::string text = result_report(summary) + '\n' + files_text(json);
    if (json.value("folder", "") == arguments.value("output")) {
        json.erase("folder");
    }
    return reply_with(std::move(json), text, faults);
}

}  // namespace

Command run_command() {
    return {
        "run", "Run a simulation and write its results",
        "It prints a table of results, and writes summary.json and the config's outputs\n"
        "into one folder. Ctrl-C stops it, and leaves an older result as it was.\n"
        "A long run saves checkpoints there, from which --resume goes on.\n"
        "\n"
        "Examples:\n"
        "  triwave run opg.json\n"
        "  triwave run opg.json -o strong --set waves.pump.energy=80nJ\n"
        "  triwave run opg.json -o long --resume --checkpoint-every 10min\n",
        config_syntax({output_flag(),
                       force_flag(),
                       {"verify", "",
                        "Repeat on a finer and wider grid, and show how far each figure "
                        "moved."},
                       {"resume", "", "Go on from this run's checkpoint. With none, start afresh."},
                       {"checkpoint-every", "TIME",
                        "Such as 30s, 10min, 2h, or never. Default: about a minute."}}),
        run};
}

}  // namespace triwave::cli
