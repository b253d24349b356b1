#include "config/examples.hpp"

#include <fmt/format.h>

#include "core/errors.hpp"
#include "core/platform.hpp"
#include "core/text.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {

namespace fs = std::filesystem;
using plugin::to_utf8;

Examples installed_examples() {
    const fs::path folder = platform::shared_data_folder() / "examples";
    Examples examples;
    std::error_code absent;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, absent)) {
        if (entry.path().extension() == ".json") {
            examples[to_utf8(entry.path().stem())] = entry.path();
        }
    }
    if (examples.empty()) {
        throw RunError(fmt::format("the examples are missing from {}. Install triwave again.",
                                   to_utf8(folder)));
    }
    return examples;
}

std::string example_named(const std::string& given, const Examples& examples) {
    std::vector<std::string> names;
    for (const auto& [name, file] : examples) {
        if (lower_case(given) == name || lower_case(given) == name + ".json") {
            return name;
        }
        names.push_back(name);
    }
    throw InputError(
        fmt::format("there is no example \"{}\". {}", given, suggestion(given, names)));
}

}  // namespace triwave
