#include "studies/variation.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "config/spelling.hpp"
#include "config/units.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

[[noreturn]] void refuse(const std::string& key, const std::string& reason) {
    throw InputError(fmt::format("--vary {}", key), reason);
}

bool numeric(const Rule& rule) {
    return rule.type == RuleType::integer || rule.type == RuleType::number ||
           rule.type == RuleType::numbers;
}

const Rule& rule_of(const std::string& key, const Rule& rules) {
    const Rule* rule = &rules;
    for (const std::string& part : split(key, '.')) {
        const Rule* child = rule->child(part);
        if (child == nullptr) {
            std::vector<std::string> known;
            known.reserve(rule->children.size());
            for (const Rule& other : rule->children) {
                known.push_back(other.key);
            }
            refuse(key, fmt::format("\"{}\" is no key there. {}", part, suggestion(part, known)));
        }
        rule = child;
    }
    if ((rule->type == RuleType::section && !rule->takes_plain_name()) ||
        rule->type == RuleType::list) {
        refuse(key, "that is a group of keys. Name one of them");
    }
    return *rule;
}

std::optional<double> plain_number(std::string_view text) {
    text = trimmed(text);
    double value = 0;
    const auto [end, fault] = read_number(text.data(), text.data() + text.size(), value);
    const bool whole = fault == std::errc() && end == text.data() + text.size();
    return whole && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

double number_for(const Variation& variation, const std::string& text) {
    const Rule& rule = variation.rule;
    if (rule.unit.empty()) {
        const std::optional<double> value = plain_number(text);
        if (!value) {
            refuse(variation.key, fmt::format("\"{}\" is not a plain number", text));
        }
        return *value;
    }
    try {
        return parse_quantity(text, rule.unit, rule.usual_unit);
    } catch (const InputError& fault) {
        refuse(variation.key, fault.what());
    }
}

void fill_range(Variation& variation, const std::vector<std::string>& parts) {
    const bool logarithmic = parts.size() == 4 && lower_case(parts[3]) == "log";
    if (parts.size() != 3 && !logarithmic) {
        refuse(variation.key, "write FROM:TO:COUNT, FROM:TO:COUNT:log, or a list A,B,C");
    }
    const double from = number_for(variation, parts[0]);
    const double to = number_for(variation, parts[1]);
    const double count = plain_number(parts[2]).value_or(0);
    if (count < 1 || count > most_runs || count != std::floor(count)) {
        refuse(variation.key, fmt::format("the count \"{}\" is not a whole number from 1 to {}",
                                          parts[2], most_runs));
    }
    if (logarithmic && (from == 0 || to == 0 || (from < 0) != (to < 0))) {
        refuse(variation.key, "a logarithmic range must not reach or cross zero");
    }
    for (int i = 0; i < static_cast<int>(count); ++i) {
        const double share = count > 1 ? i / (count - 1) : 0;
        double value = logarithmic ? from * std::pow(to / from, share) : std::lerp(from, to, share);
        // So that the middle of 1 and 3 mm is 2 mm to the last bit, as it would be if typed.
        value = plain_number(fmt::format("{:.14g}", value)).value_or(value);
        variation.levels.push_back(
            {variation.rule.type == RuleType::integer ? std::round(value) : value});
    }
}

void fill_levels(Variation& variation, const std::string& values) {
    if (numeric(variation.rule) && values.find(':') != std::string::npos) {
        fill_range(variation, split(values, ':'));
        return;
    }
    for (const std::string& word : split(values, ',')) {
        const std::string text(trimmed(word));
        if (text.empty()) {
            refuse(variation.key, "a value is missing");
        }
        const bool automatic =
            variation.rule.may_be_auto &&
            (lower_case(text) == "auto" || lower_case(text) == variation.rule.word);
        variation.levels.push_back(numeric(variation.rule) && !automatic
                                       ? Level{number_for(variation, text)}
                                       : Level{.text = text});
    }
}

void fill_bounds(Variation& variation, const std::string& values) {
    const std::vector<std::string> parts = split(values, ':');
    if (!numeric(variation.rule) || variation.rule.type == RuleType::integer) {
        refuse(variation.key, "only a continuous value can be optimised. Sweep this one");
    }
    if (parts.size() != 2) {
        refuse(variation.key, "write the bounds as LOW:HIGH");
    }
    const double low = number_for(variation, parts[0]);
    const double high = number_for(variation, parts[1]);
    if (!(low < high)) {
        refuse(variation.key, fmt::format("{} is not below {}", parts[0], parts[1]));
    }
    variation.levels = {{low}, {high}};
}

std::vector<Variation> parse_all(const std::vector<std::string>& words, const Rule& rules,
                                 void (*fill)(Variation&, const std::string&)) {
    std::vector<Variation> variations;
    for (const std::string& word : words) {
        const std::size_t equals = word.find('=');
        if (equals == std::string::npos) {
            refuse(word, "the values are missing: put = and them after the key");
        }
        const std::string key = respelled_key(trimmed(word.substr(0, equals)), rules);
        const Rule& rule = rule_of(key, rules);
        for (const Variation& other : variations) {
            const bool rivals =
                !rule.rivalry.empty() && rule.rivalry == other.rule.rivalry &&
                key.substr(0, key.rfind('.')) == other.key.substr(0, other.key.rfind('.'));
            if (other.key == key || rivals) {
                refuse(key,
                       fmt::format("{} is varied already, and sets the same thing", other.key));
            }
        }
        const std::string values = word.substr(equals + 1);
        const std::string first = values.substr(0, values.find_first_of(":,"));
        variations.push_back({key, rule.for_quantity(first), {}});
        fill(variations.back(), values);
    }
    return variations;
}

}  // namespace

Json Variation::setting(const Level& level) const {
    if (!level.number) {
        const bool flag =
            rule.type == RuleType::flag && (level.text == "true" || level.text == "false");
        return flag ? Json(level.text == "true") : Json(level.text);
    }
    return rule.unit.empty() ? Json(*level.number) : Json(exact_quantity(*level.number, rule.unit));
}

Json Variation::reported(const Level& level) {
    return level.number ? Json(*level.number) : Json(level.text);
}

std::string Variation::shown(const Level& level) const {
    if (!level.number) {
        return level.text;
    }
    return rule.unit.empty()
               ? fmt::format("{:.6g}", *level.number)
               : fmt::format("{:.6g} {}", in_unit(*level.number, rule.usual_unit), rule.usual_unit);
}

std::vector<Variation> parse_variations(const std::vector<std::string>& words, const Rule& rules) {
    return parse_all(words, rules, fill_levels);
}

std::vector<Variation> parse_bounds(const std::vector<std::string>& words, const Rule& rules) {
    return parse_all(words, rules, fill_bounds);
}

}  // namespace triwave
