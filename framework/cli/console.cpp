#include "cli/console.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <nlohmann/json.hpp>

namespace triwave::cli {

void tell(std::string_view label, std::string_view message) {
    std::fputs(fmt::format("{}: {}\n", label, message).c_str(), stderr);
}

void tell_remarks(const Json& summary) {
    for (const std::string label : {"note", "warning"}) {
        for (const Json& remark : summary.value(label + "s", Json::array())) {
            tell(label, remark.get<std::string>());
        }
    }
}

std::string json_text(const Json& document) { return dumped(document, 2) + '\n'; }

}  // namespace triwave::cli
