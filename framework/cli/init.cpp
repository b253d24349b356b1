// triwave init
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "api/config.hpp"
#include "api/system.hpp"
#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/table.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave::cli {
namespace {

namespace fs = std::filesystem;
using plugin::to_utf8;

Reply list(const Examples& examples) {
    Json entries = Json::array();
    Table table;
    for (const auto& [name, file] : examples) {
        const std::string description = read_json_file(file).value("description", "");
        entries.push_back({{"name", name}, {"description", description}});
        table.add({name, description});
    }
    return {json_text({{"examples", entries}}), table.text()};
}

Reply init(const Arguments& arguments) {
    const Examples examples = installed_examples();
    if (arguments.has("list")) {
        return list(examples);
    }
    const std::string name = example_named(
        arguments.operands().empty() ? first_example : arguments.operands().front(), examples);
    const fs::path& source = examples.at(name);
    const Json config = read_json_file(source);
    if (arguments.value("output") == "-") {
        return {json_text(config), content_of(source)};
    }
    fs::path target = plugin::to_path(arguments.value("output", name + ".json"));
    std::error_code fault;
    if (fs::is_directory(target, fault)) {
        target /= source.filename();
    }
    const std::string path = to_utf8(target);
    if (fs::exists(target, fault) && !arguments.has("force")) {
        throw InputError(fmt::format(
            "{} already exists. Choose another name with -o, or replace it with --force.", path));
    }
    if (!fs::is_directory(fs::absolute(target, fault).parent_path(), fault)) {
        throw InputError(fmt::format("cannot write {}: there is no such folder", path));
    }
    write_whole(target, content_of(source));
    return {json_text({{"example", name}, {"path", path}, {"config", config}}),
            fmt::format("Wrote {0}: {1}\nRun it with: triwave run {0}\n", path,
                        config.value("description", ""))};
}

}  // namespace

Command init_command() {
    return {"init",
            "Write a starter config",
            "It copies an example into the working folder. The default is shg-cw.\n"
            "\n"
            "Examples:\n"
            "  triwave init --list\n"
            "  triwave init opg -o mine.json\n",
            {{"[EXAMPLE]"},
             {{"output", "FILE", "Write this file, or - for stdout. Default: EXAMPLE.json.", 'o'},
              {"force", "", "Replace the file if it exists."},
              {"list", "", "List the examples, and write nothing."}}},
            init};
}

}  // namespace triwave::cli
