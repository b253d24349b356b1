#include "config/brahms_keys.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "config/values.hpp"
#include "core/text.hpp"

namespace triwave {

const Json* BrahmsKeys::find(const std::string& key) {
    const Json* node = &document_;
    std::string path;
    for (const std::string& part : split(key, '.')) {
        if (!node->is_object()) {
            refuse_key(path, "must be an object, in braces.");
        }
        path += path.empty() ? part : "." + part;
        asked_.insert(path);
        const auto child = node->find(part);
        if (child == node->end() || child->is_null()) {
            return nullptr;
        }
        node = &*child;
    }
    return node;
}

double BrahmsKeys::number(const std::string& key, Sign sign, std::optional<double> otherwise) {
    const Json* node = find(key);
    if (node == nullptr) {
        if (!otherwise) {
            refuse_key(key, "is missing. Give a number.");
        }
        return *otherwise;
    }
    if (!node->is_number()) {
        refuse_key(key, "must be a number, with no quotes and no unit.");
    }
    const auto value = node->get<double>();
    if ((sign == Sign::positive && value <= 0) || (sign == Sign::not_negative && value < 0)) {
        refuse_key(key, fmt::format("is {}, but must be {}.", value,
                                    sign == Sign::positive ? "above 0" : "0 or more"));
    }
    return value;
}

bool BrahmsKeys::flag(const std::string& key, bool otherwise) {
    const Json* node = find(key);
    if (node != nullptr && !node->is_boolean()) {
        refuse_key(key, "must be true or false.");
    }
    return node == nullptr ? otherwise : node->get<bool>();
}

std::string BrahmsKeys::choice(const std::string& key, const std::vector<std::string>& known,
                               const std::string& otherwise) {
    const Json* node = find(key);
    if (node == nullptr && !otherwise.empty()) {
        return otherwise;
    }
    if (node == nullptr || !node->is_string()) {
        refuse_key(key, fmt::format("{} one of {}.", node ? "must be" : "is missing. Give",
                                    joined(known)));
    }
    const auto given = node->get<std::string>();
    for (const std::string& name : known) {
        if (lower_case(name) == lower_case(given)) {
            return name;
        }
    }
    refuse_key(key, fmt::format("cannot be \"{}\". {}", given, suggestion(given, known)));
}

std::vector<std::string> BrahmsKeys::unread() const {
    std::vector<std::string> keys;
    add_unread(document_, "", keys);
    return keys;
}

void BrahmsKeys::add_unread(const Json& node, const std::string& prefix,
                            std::vector<std::string>& keys) const {
    for (const auto& item : node.items()) {
        const std::string path = prefix + item.key();
        if (!asked_.contains(path)) {
            keys.push_back(path);
        } else if (item.value().is_object()) {
            add_unread(item.value(), path + ".", keys);
        }
    }
}

}  // namespace triwave
