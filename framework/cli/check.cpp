// triwave check
#include <nlohmann/json.hpp>

#include "api/run.hpp"
#include "cli/command.hpp"
#include "cli/config_flags.hpp"
#include "cli/console.hpp"
#include "cli/report.hpp"

namespace triwave::cli {
namespace {

Reply check(const Arguments& arguments) {
    Plugins plugins(arguments);
    const Setup setup = parse_setup(config_document(arguments), plugins);
    const Summary description = describe_run(setup, plugins, thread_count(arguments));
    const Json json = json_of(description);
    tell_remarks(json);
    return {json_text(json), plan_report(description)};
}

}  // namespace

Command check_command() {
    return {"check", "Resolve a config and show what a run would do",
            "It prints the phase matching, each wave's optics, the grid, and a forecast of\n"
            "memory and time. For that it tries the run's cheap first passes. It writes nothing.\n"
            "\n"
            "Example:\n"
            "  triwave check opg.json --set crystal.temperature=80C\n",
            config_syntax(), check};
}

}  // namespace triwave::cli
