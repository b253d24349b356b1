// triwave crystal
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "api/config.hpp"
#include "api/crystals.hpp"
#include "cli/command.hpp"
#include "cli/config_flags.hpp"
#include "cli/console.hpp"
#include "cli/crystal_report.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave::cli {
namespace {

std::optional<double> quantity(const Arguments& arguments, const std::string& flag,
                               std::string_view si_unit, std::string_view usual_unit) {
    if (!arguments.has(flag)) {
        return std::nullopt;
    }
    return blaming("--" + flag, [&] {
        const double value = parse_quantity(arguments.value(flag), si_unit, usual_unit);
        if (!(value > 0)) {
            throw InputError(fmt::format("it must be above 0 {}", si_unit));
        }
        return value;
    });
}

Reply list(const Arguments& /*arguments*/, Registry& registry) {
    const Json catalogue = crystal_catalogue(registry);
    tell_remarks(catalogue);
    return {json_text(catalogue), catalogue_report(catalogue)};
}

Reply show(const Arguments& arguments, Registry& registry) {
    const Material material = find_material(registry, arguments.operands()[1]);
    if (arguments.has("template")) {
        const std::string text = crystal_copy(material, "my-" + material.info().name.str());
        return {text, text};
    }
    const Json sheet = crystal_datasheet(material, quantity(arguments, "wavelength", "m", "nm"),
                                         quantity(arguments, "temperature", "K", "C"));
    for (const Json& warning : sheet["warnings"]) {
        tell("warning", warning.get<std::string>());
    }
    return {json_text(sheet), datasheet_report(sheet)};
}

Reply add(const Arguments& arguments, Registry& registry) {
    const std::filesystem::path source = plugin::to_path(arguments.operands()[1]);
    const StoredCrystal stored =
        add_crystal(registry, read_text_file(source), source, arguments.has("force"));
    const std::string file = plugin::to_utf8(stored.file);
    const Json reply = {{"name", stored.name},
                        {"file", file},
                        {"replaced", stored.replaced},
                        {"warnings", lines_of(stored.warnings)}};
    tell_remarks(reply);
    return {json_text(reply),
            fmt::format("{0} {1}, in {2}\nUse it in a config with \"material\": \"{1}\"\n",
                        stored.replaced ? "Replaced" : "Added", stored.name, file)};
}

Reply remove(const Arguments& arguments, Registry& registry) {
    const StoredCrystal removed = remove_crystal(registry, arguments.operands()[1]);
    const std::string file = plugin::to_utf8(removed.file);
    return {json_text({{"name", removed.name}, {"file", file}}),
            fmt::format("Removed {}, and its file {}\n", removed.name, file)};
}

struct Action {
    std::string name;
    std::string operand;
    std::vector<std::string> flags;
    Reply (*execute)(const Arguments&, Registry&);
};

void check_usage(const Action& action, const Arguments& arguments) {
    if (arguments.operands().size() != (action.operand.empty() ? 1U : 2U)) {
        throw InputError(action.operand.empty()
                             ? "list takes no name. For one crystal: triwave crystal show NAME"
                             : fmt::format("{1} is missing: triwave crystal {0} {1}", action.name,
                                           action.operand));
    }
    for (const char* flag : {"wavelength", "temperature", "template", "force"}) {
        if (arguments.has(flag) &&
            std::find(action.flags.begin(), action.flags.end(), flag) == action.flags.end()) {
            throw InputError(fmt::format("crystal {} takes no --{}", action.name, flag));
        }
    }
}

Reply crystal(const Arguments& arguments) {
    const std::vector<Action> actions = {
        {"list", "", {}, list},
        {"show", "NAME", {"wavelength", "temperature", "template"}, show},
        {"add", "FILE", {"force"}, add},
        {"remove", "NAME", {}, remove}};
    const std::string& name = arguments.operands().front();
    std::vector<std::string> names;
    for (const Action& action : actions) {
        if (action.name == name) {
            check_usage(action, arguments);
            Plugins plugins(arguments);
            return action.execute(arguments, plugins);
        }
        names.push_back(action.name);
    }
    throw InputError(
        fmt::format("there is no command \"crystal {}\". {}", name, suggestion(name, names)));
}

}  // namespace

Command crystal_command() {
    return {"crystal",
            "List and show crystals, and add or remove your own",
            "  list          The crystals, with their aliases, formula sets and ranges\n"
            "  show NAME     Its data and sources; at a wavelength, its indices and dispersion\n"
            "  add FILE      Check a crystal file, and store it for `run` and `match`\n"
            "  remove NAME   Delete a crystal that you added\n"
            "\n"
            "Examples:\n"
            "  triwave crystal show BBO --wavelength 1064nm --temperature 30C\n"
            "  triwave crystal show BBO --template > mine.json\n"
            "  triwave crystal add mine.json\n",
            {{"list|show|add|remove", "[NAME|FILE]"},
             {{"wavelength", "W", "show: the optics at this wavelength, such as 1064nm."},
              {"temperature", "T", "show: at this temperature. Default: 25C."},
              {"template", "", "show: print it as a crystal file, to start your own from."},
              {"force", "", "add: replace your crystal of the same name."},
              plugin_folder_flag()}},
            crystal};
}

}  // namespace triwave::cli
