// What configs and crystal files share in taking keys in any letter case.
#pragma once

#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

#include "config/encoding.hpp"
#include "core/errors.hpp"
#include "core/json.hpp"
#include "core/text.hpp"

namespace triwave {

/// Gives each key of the object at `path` the name `spelling(key)`, and keeps their order.
/// Throws InputError if two differ only by case.
template <class Spelling>
void rename_keys(Json& object, const std::string& path, const Spelling& spelling) {
    std::map<std::string, std::string> written;
    Json::object_t renamed;
    renamed.reserve(object.size());
    for (auto& [name, value] : object.get_ref<Json::object_t&>()) {
        if (const auto [first, fresh] = written.emplace(lower_case(name), name); !fresh) {
            throw InputError(
                path + (path.empty() ? "" : ".") + excerpt(spelling(name)),
                fmt::format(
                    "is given twice, as {} and {}. Letter case does not count, so keep one.",
                    quoted_excerpt(first->second), quoted_excerpt(name)));
        }
        renamed.emplace_back(spelling(name), std::move(value));
    }
    object = std::move(renamed);
}

}  // namespace triwave
