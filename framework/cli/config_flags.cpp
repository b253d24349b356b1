#include "cli/config_flags.hpp"

#include <nlohmann/json.hpp>

#include "api/config.hpp"
#include "api/system.hpp"
#include "cli/console.hpp"

namespace triwave::cli {
namespace {

/// The config's own error would name a key that the user never wrote.
void require_device_option(const Json& document, const Arguments& arguments) {
    Registry registry(plugin_folders(arguments));
    const Rule rules = rules_for(document, registry).root;
    if (rules.find("solver.options.device") == nullptr) {
        const Json usual = Json::parse(rules.find("solver.backend")->fallback);
        throw InputError(
            "--device",
            "the backend " + document.at("solver").value("backend", usual).dump() +
                " has no choice of device. Leave the flag out, or use --backend to name "
                "one that has; `triwave plugins` lists them.");
    }
}

}  // namespace

Flag plugin_folder_flag() {
    return {.name = "plugin-dir",
            .value = "DIR",
            .help = "Look for plugins in this folder too. May be repeated.",
            .repeats = true};
}

std::vector<std::filesystem::path> plugin_folders(const Arguments& arguments) {
    std::vector<std::filesystem::path> folders;
    for (const std::string& folder : arguments.values("plugin-dir")) {
        folders.push_back(plugin::to_path(folder));
    }
    return folders;
}

Plugins::~Plugins() {
    for (const std::string& fault : faults()) {
        tell("warning", fault);
    }
}

Syntax config_syntax(std::vector<Flag> own) {
    own.push_back({.name = "set",
                   .value = "KEY=VALUE",
                   .help = "Change one key of the config, such as crystal.length=5mm. May be "
                           "repeated.",
                   .repeats = true});
    own.push_back({"backend", "NAME", "Use this backend. `triwave plugins` lists them."});
    own.push_back(
        {"device", "N", "Use GPU number N, counted from 0, with a backend that has one."});
    own.push_back({"threads", "N", "Use N threads. Default: OMP_NUM_THREADS, or every core."});
    own.push_back(plugin_folder_flag());
    return {{"CONFIG"}, std::move(own)};
}

Json config_document(const Arguments& arguments) {
    const std::string& file = arguments.operands().at(0);
    Json document = read_json_file(plugin::to_path(file));
    if (is_brahms_config(document)) {
        throw InputError(file + " is a config of BRAHMS. Convert it first: triwave import-brahms " +
                         file + " > NEW.json");
    }
    document = respelled(std::move(document));
    for (const std::string& assignment : arguments.values("set")) {
        const Json before = document;
        apply_assignment(document, assignment);
        if (const std::vector<std::string> removed =
                displaced_keys(before, document, assignment.substr(0, assignment.find('=')));
            !removed.empty()) {
            tell("note", "--set " + assignment + " takes the place of " + joined(removed));
        }
    }
    if (arguments.has("backend")) {
        set_key(document, "solver.backend", arguments.value("backend"));
    }
    if (arguments.has("device")) {
        apply_assignment(document, "solver.options.device=" + arguments.value("device"));
        require_device_option(document, arguments);
    }
    anchor_paths(document, plugin::to_path(file).parent_path());
    return document;
}

unsigned thread_count(const Arguments& arguments) {
    constexpr unsigned most = 1024;
    return static_cast<unsigned>(arguments.count("threads", most, platform::default_threads()));
}

Flag output_flag() {
    return {"output", "DIR", "Write into this folder. Default: a new one under results/.", 'o'};
}

Flag force_flag() { return {"force", "", "Replace the result that the folder holds."}; }

Destination destination(const Arguments& arguments) {
    if (!arguments.has("output")) {
        return {};
    }
    return {plugin::to_path(arguments.value("output")), false, arguments.has("force")};
}

}  // namespace triwave::cli
