// triwave plugins
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/config_flags.hpp"
#include "cli/console.hpp"
#include "cli/table.hpp"

namespace triwave::cli {
namespace {

using plugin::to_utf8;

Json options_of(const PluginRecord& record) {
    Json options = Json::array();
    for (const plugin::Option option : record.descriptor.options) {
        options.push_back({{"key", option.key.str()},
                           {"help", option.help.str()},
                           {"unit", option.unit.str()},
                           {"choices", option.choices.str()}});
    }
    return options;
}

Reply plugins(const Arguments& arguments) {
    Registry registry(plugin_folders(arguments));
    Json entries = Json::array();
    std::map<std::filesystem::path, Table> tables;
    for (const PluginRecord& record : registry.survey()) {
        const std::string reason = record.obstacle();
        const std::string summary = record.descriptor.summary.str();
        entries.push_back({{"kind", record.kind},
                           {"name", record.name},
                           {"path", to_utf8(record.path)},
                           {"available", reason.empty()},
                           {"reason", reason},
                           {"summary", summary},
                           {"options", options_of(record)}});
        tables[record.path.parent_path()].add(
            {record.kind, record.name, to_utf8(record.path.filename()),
             reason.empty() ? summary : "CANNOT BE USED: " + reason});
    }
    Json folders = Json::array();
    std::string text;
    for (const std::filesystem::path& folder : registry.folders()) {
        folders.push_back(to_utf8(folder));
        const std::string rows = tables[folder].text(2);
        text += fmt::format("In {}:{}\n{}", to_utf8(folder), rows.empty() ? " none" : "", rows);
    }
    return {json_text({{"plugins", entries}, {"folders", folders}}), text};
}

}  // namespace

Command plugins_command() {
    return {"plugins",
            "List the plugins, where they are, and why one cannot be used",
            "It searches beside the program, in the user's data folder, in the folders of\n"
            "TRIWAVE_PLUGIN_PATH, and in those of --plugin-dir. Of two plugins with one\n"
            "name, the first is used. With --json it also lists each plugin's options.\n",
            {{}, {plugin_folder_flag()}},
            plugins};
}

}  // namespace triwave::cli
