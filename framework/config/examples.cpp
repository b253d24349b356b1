#include "config/examples.hpp"

#include <fmt/format.h>

#include "core/errors.hpp"
#include "core/platform.hpp"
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

}  // namespace triwave
