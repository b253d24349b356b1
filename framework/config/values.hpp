// JSON checked against rules, key by key.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "config/rules.hpp"

namespace triwave {

struct Value {
    std::vector<double> numbers{};  ///< In SI. A flag is 0 or 1, and a list has its length.
    std::string text{};             ///< A choice is spelled as in its rule.
    bool in_other_unit = false;
    bool automatic = false;  ///< It is "auto", or its rule's word.
    bool is_word = false;    ///< It is the latter.

    bool is_object = false;  ///< The text is the JSON of an object.
    bool given = false;      ///< By the user, and not by a default.
};

/// Every value under one rule, with the defaults filled in. Null counts as absent.
class Values {
public:
    /// `key` is the dotted key of `json`, and empty for a whole config.
    /// Throws InputError, with a message that starts with the key at fault.
    Values(const Rule& rule, const Json& json, const std::string& key);

    /// An empty value for a key that is absent and has no default.
    [[nodiscard]] const Value& operator[](const std::string& key) const;
    [[nodiscard]] std::optional<double> number(const std::string& key) const;
    /// The options that the user gave to the plugin whose section is at `key`.
    [[nodiscard]] Settings settings(const Rule& section, const std::string& key) const;

private:
    std::map<std::string, Value> values_;
};

/// Throws InputError with the message "KEY: REASON".
[[noreturn]] void refuse_key(std::string_view key, std::string_view reason);

}  // namespace triwave
