#include "config/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "config/encoding.hpp"
#include "config/units.hpp"
#include "core/constants.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

std::string shown(const Json& json) {
    if (json.is_structured()) {
        return json.is_array() ? "a list" : "an object";
    }
    return excerpt(dumped(json));
}

[[noreturn]] void refuse_value(std::string_view key, const Json& json, std::string_view wanted) {
    refuse_key(key, fmt::format("must be {}, not {}.", wanted, shown(json)));
}

std::string limit_in_words(const Rule& rule, double limit) {
    if (rule.type == RuleType::integer) {
        return fmt::format("{:.0f}", limit);
    }
    if (rule.unit.empty() || (limit == 0 && rule.unit != "K")) {
        return fmt::format("{:g}", limit);
    }
    return rule.unit == "m"
               ? with_prefix(limit, rule.unit)
               : fmt::format("{:g} {}", in_unit(limit, rule.usual_unit), rule.usual_unit);
}

void check_range(const Rule& rule, double value, const Json& json, std::string_view key) {
    const Range& range = rule.range;
    if (range.holds(value)) {
        return;
    }
    std::vector<std::string> limits;
    if (std::isfinite(range.low)) {
        limits.push_back((range.excludes_low ? "above " : "at least ") +
                         limit_in_words(rule, range.low));
    }
    if (std::isfinite(range.high)) {
        limits.push_back((range.excludes_high ? "below " : "at most ") +
                         limit_in_words(rule, range.high));
    }
    refuse_value(key, json, joined(limits, " and "));
}

bool is_finite_number(const Json& json) {
    return json.is_number() && std::isfinite(json.get<double>());
}

double read_quantity(const Rule& rule, const Json& json, std::string_view key) {
    const std::string word = (rule.may_be_auto ? "auto\" or \"" : "") + rule.word;
    const std::string or_auto = word.empty() ? "" : " It may also be \"" + word + "\".";
    if (!json.is_string() && !is_finite_number(json)) {
        refuse_key(key, fmt::format("must be a number with a unit, like \"1 {}\", not {}.{}",
                                    rule.usual_unit, shown(json), or_auto));
    }
    try {
        return parse_quantity(json.is_string() ? json.get<std::string>() : dumped(json), rule.unit,
                              rule.usual_unit);
    } catch (const InputError& fault) {
        refuse_key(key, fmt::format("{}{}", fault.what(), or_auto));
    }
}

double read_number(const Rule& rule, const Json& json, std::string_view key) {
    if (rule.unit.empty() && !is_finite_number(json)) {
        refuse_value(key, json, "a plain number, with no quotes and no unit");
    }
    const double value = rule.unit.empty() ? json.get<double>() : read_quantity(rule, json, key);
    check_range(rule, value, json, key);
    return value;
}

double read_integer(const Rule& rule, const Json& json, std::string_view key) {
    if (!is_finite_number(json) || std::floor(json.get<double>()) != json.get<double>()) {
        refuse_value(key, json,
                     json.is_string() ? "a whole number, with no quotes" : "a whole number");
    }
    const auto value = json.get<double>();
    const auto& choices = rule.choices;
    if (!choices.empty() &&
        std::find(choices.begin(), choices.end(), fmt::format("{:.0f}", value)) == choices.end()) {
        refuse_value(key, json, joined(choices, " or "));
    }
    check_range(rule, value, json, key);
    return value;
}

std::vector<double> read_numbers(const Rule& rule, const Json& json, const std::string& key) {
    if (!json.is_array()) {
        return {read_number(rule, json, key)};
    }
    std::vector<double> numbers;
    for (const Json& entry : json) {
        numbers.push_back(read_number(rule, entry, fmt::format("{}.{}", key, numbers.size())));
    }
    return numbers;
}

/// Names ignore letter case, and blanks around them.
std::string as_name(const Json& json) { return lower_case(trimmed(json.get<std::string>())); }

std::string read_text(const Rule& rule, const Json& json, std::string_view key) {
    if (!json.is_string()) {
        refuse_value(key, json,
                     rule.choices.empty() ? "text in quotes" : joined(rule.choices, " or "));
    }
    if (rule.choices.empty()) {
        return rule.names_plugin ? as_name(json) : json.get<std::string>();
    }
    for (const std::string& choice : rule.choices) {
        if (lower_case(choice) == as_name(json)) {
            return choice;
        }
    }
    refuse_key(key, fmt::format("{} is not a choice. {}", shown(json),
                                suggestion(excerpt(as_name(json)), rule.choices)));
}

/// A wavelength, or a bandwidth, that is given as a wavenumber. Empty if it is not.
std::optional<Value> read_wavenumber(const Rule& rule, const Json& json, const std::string& key) {
    const bool bandwidth = rule.other_unit == "Hz";
    if (!json.is_string() || !(bandwidth || (rule.unit == "m" && rule.usual_unit == "nm"))) {
        return {};
    }
    const std::optional<double> per_m =
        unless_refused([&] { return parse_quantity(json.get<std::string>(), "1/m"); });
    if (!per_m || !(*per_m > 0)) {
        return {};
    }
    const double value = bandwidth ? speed_of_light * *per_m : 1 / *per_m;
    check_range(rule, value, json, key);
    return Value{.numbers = {value}, .in_other_unit = bandwidth};
}

Value read_value(const Rule& rule, const Json& json, const std::string& key) {
    if (json.is_string() && ((rule.may_be_auto && as_name(json) == "auto") ||
                             (!rule.word.empty() && as_name(json) == rule.word))) {
        return {.automatic = true, .is_word = as_name(json) == rule.word};
    }
    switch (rule.type) {
        case RuleType::flag:
            if (!json.is_boolean()) {
                refuse_value(key, json, "true or false, with no quotes");
            }
            return {.numbers = {json.get<bool>() ? 1.0 : 0.0}};
        case RuleType::integer: return {.numbers = {read_integer(rule, json, key)}};
        case RuleType::number:
            if (const std::optional<Value> value = read_wavenumber(rule, json, key)) {
                return *value;
            }
            if (!rule.other_unit.empty() && json.is_string()) {
                const Rule used = rule.for_quantity(json.get<std::string>());
                return {.numbers = {read_number(used, json, key)},
                        .in_other_unit = used.unit != rule.unit};
            }
            return {.numbers = {read_number(rule, json, key)}};
        case RuleType::numbers: return {.numbers = read_numbers(rule, json, key)};
        case RuleType::text: return {.text = read_text(rule, json, key)};
        case RuleType::text_or_object:
            if (json.is_object()) {
                return {.text = dumped(json), .is_object = true};
            }
            if (!json.is_string() || as_name(json).empty()) {
                refuse_value(key, json, "a name in quotes, or an object that defines one");
            }
            return {.text = std::string(trimmed(json.get<std::string>()))};
        default: return {};
    }
}

std::vector<std::string> keys_of(const Rule& section) {
    std::vector<std::string> keys;
    for (const Rule& rule : section.children) {
        if (rule.key != "$schema") {
            keys.push_back(rule.key);
        }
    }
    return keys;
}

/// Adds the dotted key of every rule under `section` that is called `name`, which is lower case.
void collect_namesakes(const Rule& section, const std::string& key, const std::string& name,
                       std::vector<std::string>& found) {
    for (const Rule& rule : section.children) {
        if (rule.placeholder) {
            continue;
        }
        if (lower_case(rule.key) == name) {
            found.push_back(key_under(key, rule.key));
        }
        // The `index` of an array is not what anyone means by a misplaced index.
        if (rule.key != "field" || name != "index") {
            collect_namesakes(rule, key_under(key, rule.key), name, found);
        }
    }
}

/// Of `candidates`, those that have the most parts in common with `key`.
std::vector<std::string> most_alike(std::vector<std::string> candidates, const std::string& key) {
    const std::vector<std::string> parts = split(key, '.');
    const auto shared_parts = [&](const std::string& candidate) {
        std::ptrdiff_t count = 0;
        for (const std::string& part : split(candidate, '.')) {
            count += std::count(parts.begin(), parts.end(), part);
        }
        return count;
    };
    std::ptrdiff_t most = 0;
    for (const std::string& candidate : candidates) {
        most = std::max(most, shared_parts(candidate));
    }
    std::erase_if(candidates, [&](const std::string& other) { return shared_parts(other) < most; });
    return candidates;
}

/// One walk over the rules and the JSON together.
struct Reader {
    const Rule& top;
    const std::string& top_key;
    std::map<std::string, Value>& values;

    void read(const Rule& rule, const Json& json, const std::string& key, bool given) {
        if (json.is_null()) {
            read_absent(rule, key);
        } else if (rule.type == RuleType::section) {
            read_section(rule, json, key, given);
        } else if (rule.type == RuleType::list) {
            read_list(rule, json, key, given);
        } else {
            values[key] = read_value(rule, json, key);
            values[key].given = given;
        }
    }

    void read_absent(const Rule& rule, const std::string& key) {
        if (rule.required) {
            refuse_key(key, fmt::format("is missing. {}{}.", rule.help,
                                        rule.unit.empty()
                                            ? ""
                                            : fmt::format(", like \"10 {}\"", rule.usual_unit)));
        }
        if (!rule.fallback.empty()) {
            read(rule, parse_json(rule.fallback, key), key, false);
        } else if (rule.type == RuleType::section && !rule.switches_on) {
            read_section(rule, Json::object(), key, false);
        }
    }

    void read_list(const Rule& rule, const Json& json, const std::string& key, bool given) {
        if (!json.is_array()) {
            refuse_value(
                key, json,
                rule.fallback == "[]" ? "a list, in [ and ]" : "a list, like " + rule.fallback);
        }
        const auto count = static_cast<double>(json.size());
        if (!rule.range.holds(count)) {
            refuse_key(key, fmt::format("has {} entries, and may have at most {}.", count,
                                        rule.range.high));
        }
        values[key] = {.numbers = {count}, .given = given};
        for (std::size_t i = 0; i < json.size(); ++i) {
            const std::string index = std::to_string(i);
            read(*rule.child(index), json[i], key_under(key, index), given);
        }
    }

    void read_section(const Rule& rule, const Json& json, const std::string& key, bool given) {
        if (json.is_string() && rule.takes_plain_name()) {
            read_section(rule, Json::object({{rule.children[0].key, json}}), key, given);
            return;
        }
        if (!json.is_object()) {
            refuse_value(key, json,
                         rule.takes_plain_name()
                             ? "a name, or an object with a \"" + rule.children[0].key + "\""
                             : "an object, in { and }");
        }
        const Json absent;
        const auto member = [&](const std::string& name) -> const Json& {
            return json.contains(name) ? json.at(name) : absent;
        };
        if (rule.takes_plain_name() && rule.children[0].names_plugin) {
            // Without a type, no option is known.
            read(rule.children[0], member("type"), key_under(key, "type"), given);
        }
        // A misspelt key explains a missing one, so it is reported first.
        for (const auto& entry : json.items()) {
            if (const Rule* child = rule.child(entry.key());
                child == nullptr || (child->key != entry.key() && !child->placeholder)) {
                refuse_unknown(rule, key, excerpt(entry.key()));
            }
        }
        for (const Rule& child : rule.children) {
            const Json& value = member(child.key);
            const std::string child_key = key_under(key, child.key);
            read(child, value, child_key, given);
            for (const std::string& rival : rule.rivals_of(child.key)) {
                if (!value.is_null() && !member(rival).is_null()) {
                    refuse_key(child_key, fmt::format("cannot be given with {}. Keep one of them.",
                                                      key_under(key, rival)));
                }
            }
        }
    }

    [[noreturn]] void refuse_unknown(const Rule& section, const std::string& section_key,
                                     const std::string& name) const {
        const std::string key = key_under(section_key, name);
        std::vector<std::string> places;
        collect_namesakes(top, top_key, lower_case(name), places);
        places = most_alike(places, key);
        const std::vector<std::string> known = keys_of(section);
        if (places.empty()) {
            refuse_key(key, "unknown key. " + suggestion(name, known));
        }
        refuse_key(key, fmt::format("unknown key here. Did you mean {}?", joined(places, " or ")));
    }
};

}  // namespace

void refuse_key(std::string_view key, std::string_view reason) {
    throw InputError(key.empty() ? "the config" : key, reason);
}

Values::Values(const Rule& rule, const Json& json, const std::string& key) {
    Reader{rule, key, values_}.read(rule, json, key, true);
}

const Value& Values::operator[](const std::string& key) const {
    static const Value absent;
    const auto found = values_.find(key);
    return found == values_.end() ? absent : found->second;
}

std::optional<double> Values::number(const std::string& key) const {
    const std::vector<double>& numbers = (*this)[key].numbers;
    return numbers.empty() ? std::nullopt : std::optional(numbers[0]);
}

Settings Values::settings(const Rule& section, const std::string& key) const {
    Settings settings;
    for (const Rule& rule : section.children) {
        if (const Value& value = (*this)[key_under(key, rule.key)];
            value.given && !rule.names_plugin) {
            settings.push_back({rule.key, value.numbers, value.text});
        }
    }
    return settings;
}

}  // namespace triwave
