// The launcher: picks the command, and turns what it returns or throws into output and a status.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "api/plugins.hpp"
#include "api/system.hpp"
#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/table.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave::cli {
namespace {

using Words = std::vector<std::string>;

std::vector<Command> commands() {
    return {
        run_command(),           check_command(),   sweep_command(), optimize_command(),
        init_command(),          crystal_command(), match_command(), plugins_command(),
        import_brahms_command(), schema_command(),
    };
}

std::vector<Flag> with_common_flags(std::vector<Flag> flags) {
    flags.push_back({"json", "", "Put one JSON document on stdout, and nothing else."});
    flags.push_back({"help", "", "Show this help.", 'h'});
    return flags;
}

Reply help_reply(const std::string& text) { return {json_text({{"help", text}}), text}; }

Reply without_command(const Words& words) {
    const Syntax syntax{{}, with_common_flags({{"version", "", "Show the version."}})};
    const Arguments arguments(syntax, words);
    if (arguments.has("version")) {
        return {json_text({{"version", TRIWAVE_VERSION}}), "triwave " TRIWAVE_VERSION "\n"};
    }
    Table table;
    for (const Command& command : commands()) {
        table.add({command.name, command.summary});
    }
    const std::string help = fmt::format(
        "Usage: triwave COMMAND [OPTIONS]\n\n"
        "Simulates three-wave mixing in nonlinear crystals, in (3+1)D.\n\n"
        "Commands:\n{}\n{}\n"
        "To start: triwave init opg && triwave run opg.json\n"
        "For more: triwave COMMAND --help\n"
        "Exit status: 0 done, 1 failed while running, 2 bad input, 130 interrupted.",
        table.text(2), describe_flags(syntax.flags));
    if (!arguments.has("help")) {
        throw InputError("the command is missing.\n\n" + help);
    }
    return help_reply(help + '\n');
}

Reply execute(Command command, const Words& words) {
    Syntax& syntax = command.syntax;
    syntax.flags = with_common_flags(syntax.flags);
    const Arguments arguments(syntax, words);
    if (!arguments.has("help")) {
        return command.execute(arguments);
    }
    syntax.operands.emplace_back("[OPTIONS]");
    return help_reply(fmt::format("Usage: triwave {} {}\n\n{}.\n\n{}\n{}", command.name,
                                  joined(syntax.operands, " "), command.summary, command.details,
                                  describe_flags(syntax.flags)));
}

Reply dispatch(Words words) {
    if (words.size() == 2 && words[0] == try_library_flag) {
        return {"", cause_of_death_on_loading(plugin::to_path(words[1]))};
    }
    if (!words.empty() && words.front() == "help") {
        words.front() = "--help";
    }
    // Flags may come before the command. Of those, only --plugin-dir has a value.
    auto word = words.begin();
    for (bool is_value = false; word != words.end() && (is_value || word->starts_with('-'));) {
        is_value = *word++ == "--plugin-dir";
    }
    if (word == words.end()) {
        return without_command(words);
    }
    const std::string name = *word;
    words.erase(word);
    std::vector<std::string> names;
    for (const Command& command : commands()) {
        if (command.name == name) {
            return execute(command, words);
        }
        names.push_back(command.name);
    }
    throw InputError(fmt::format("there is no command \"{}\". {}", name,
                                 lower_case(name).ends_with(".json")
                                     ? "To run that config: triwave run " + name
                                     : suggestion(name, names)));
}

Reply failure(const std::string& message, int status) {
    tell(status == exit_status::interrupted ? "triwave" : "error", message);
    return {json_text({{"error", message}, {"exit_status", status}}), "", status};
}

Reply reply_to(const Words& words) {
    try {
        return dispatch(words);
    } catch (const InputError& fault) {
        return failure(fault.what(), exit_status::bad_input);
    } catch (const Interrupted& stop) {
        return failure(stop.what(), exit_status::interrupted);
    } catch (const std::bad_alloc&) {
        return failure("out of memory. Use a smaller grid.", exit_status::failed);
    } catch (const std::exception& fault) {
        return failure(fault.what(), exit_status::failed);
    } catch (...) {
        return failure("a plugin threw an exception of unknown type", exit_status::failed);
    }
}

int launch(const Words& words) {
    platform::survive_file_size_limit();
    platform::keep_freed_memory();
    std::FILE* out = platform::reserve_stdout();
    // Looked for here, because a command line that does not parse also gets its error as JSON.
    const auto flags_end = std::find(words.begin(), words.end(), "--");
    const bool json = std::find(words.begin(), flags_end, "--json") != flags_end;
    const Reply reply = reply_to(words);
    const std::string& text = json ? reply.json : reply.text;
    if (std::fwrite(text.data(), 1, text.size(), out) != text.size() || std::fflush(out) != 0) {
        tell("error", "cannot write to stdout: " + std::generic_category().message(errno));
        return std::max(reply.status, exit_status::failed);
    }
    return reply.status;
}

}  // namespace
}  // namespace triwave::cli

int main(int argc, char** argv) {
    try {
        return triwave::cli::launch({argv + std::min(argc, 1), argv + argc});
    } catch (const std::exception& fault) {  // Even the report of an error can fail.
        std::fprintf(stderr, "error: %s\n", fault.what());
        return triwave::cli::exit_status::failed;
    }
}
