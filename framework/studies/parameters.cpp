#include "studies/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "config/units.hpp"
#include "core/constants.hpp"
#include "core/text.hpp"
#include "report/expected_figures.hpp"
#include "studies/study.hpp"

namespace triwave {
namespace {

std::optional<double> number_in(const Json& value, const Rule& rule) {
    if (value.is_number()) {
        return value.get<double>();
    }
    try {
        return parse_quantity(value.is_string() ? value.get<std::string>() : "", rule.unit);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

/// Phase matching is narrow, so the keys that tune it start with a narrow range.
std::array<double, 2> range_about(const Parameter& parameter, double value, double length_m) {
    const Rule& rule = parameter.rule;
    const auto within = [value](double half) { return std::array{value - half, value + half}; };
    if (rule.key == "delta_k") {
        return {-12 / length_m, 12 / length_m};  // About two lobes to either side.
    }
    if (rule.unit == "K" && value > 0) {
        return within(3);
    }
    if (rule.key == "theta" || rule.key == "phi") {
        return within(0.3 * pi / 180);
    }
    if (parameter.key.find(".reflectivity.") != std::string::npos && value > 0.5 && value < 1) {
        return {std::max(0.0, 1 - 4 * (1 - value)), 1 - (1 - value) / 4};
    }
    if (value != 0 && (rule.key == "wavelength" || rule.key == "poling_period")) {
        return within(5e-4 * value);
    }
    if (value != 0) {
        return {std::min(value / 2, value * 2), std::max(value / 2, value * 2)};
    }
    if (rule.key == "xi") {
        return {0.5, 10};
    }
    if (rule.key.starts_with("focus")) {
        return {0, length_m};
    }
    return {NAN, NAN};
}

void suggest(Parameter& parameter, Json value, double length_m) {
    if (value.is_null() && !parameter.rule.fallback.empty()) {
        value = Json::parse(parameter.rule.fallback);
    }
    if (value.is_string()) {
        parameter.rule = parameter.rule.for_quantity(value.get<std::string>());
    }
    const Rule& rule = parameter.rule;
    if (!parameter.numeric()) {
        parameter.present = value.is_string() ? value.get<std::string>() : "";
        parameter.from = rule.type == RuleType::flag ? "false, true" : joined(rule.choices);
        parameter.from = parameter.from.empty() ? parameter.present : parameter.from;
        return;
    }
    const Variation variation{parameter.key, rule, {}};
    const std::optional<double> number = number_in(value, rule);
    parameter.present = number ? variation.shown({number}) : "";
    const auto [from, to] = range_about(parameter, number.value_or(0), length_m);
    if (std::isfinite(from)) {
        const double middle = number.value_or((from + to) / 2);
        const auto allowed = [&](double end) {
            end = std::clamp(end, rule.range.low, rule.range.high);
            end = rule.range.holds(end) ? end : std::lerp(end, middle, 0.2);
            return variation.shown({rule.type == RuleType::integer ? std::round(end) : end});
        };
        parameter.from = allowed(from);
        parameter.to = allowed(to);
        parameter.logarithmic = rule.key == "xi" || rule.key.starts_with("waist");
    }
}

void gather(const Rule& section, const std::string& path, const Json& document,
            std::vector<Parameter>& parameters) {
    for (const Rule& rule : section.children) {
        const std::string key = key_under(path, rule.key);
        const bool switched_off = rule.switches_on && rule.key != "stages" &&
                                  rule.key != "waveguide" && key_in(document, key).is_null();
        if (rule.placeholder || rule.names_file || switched_off || rule.type == RuleType::ignored ||
            rule.key == "version" || rule.key == "outputs" || key.ends_with("process.type")) {
            continue;
        }
        if (rule.type == RuleType::list) {
            // Of a path's elements, only what they give: a lens has no thickness to vary.
            const Json list = key_in(document, key);
            for (std::size_t i = 0; list.is_array() && i < std::min<std::size_t>(list.size(), 20);
                 ++i) {
                for (const Rule& member : rule.children.at(0).children) {
                    if (list[i].contains(member.key)) {
                        parameters.push_back({fmt::format("{}.{}.{}", key, i, member.key), member});
                    }
                }
            }
        } else if (rule.type == RuleType::section) {
            gather(rule, key, document, parameters);
        } else {
            parameters.push_back({key, rule});
        }
    }
}

}  // namespace

bool Parameter::numeric() const {
    return rule.choices.empty() &&
           (rule.type == RuleType::integer || rule.type == RuleType::number ||
            rule.type == RuleType::numbers);
}

Prospect prospect_of(const Json& document, Registry& registry) {
    Prospect prospect{.rules = rules_for(document, registry).root, .figures = {"efficiency"}};
    Json solved = document;
    try {
        solved = Study(document, {}, false, registry).document({});
        const Setup setup = parse_setup(solved, registry);
        prospect.figures = expected_figures(setup, Simulation(setup, registry, {}).describe());
    } catch (const InputError& fault) {
        prospect.fault = fault.what();
    }
    std::vector<Parameter>& parameters = prospect.parameters;
    gather(prospect.rules, "", document, parameters);
    for (Parameter& parameter : parameters) {
        const std::string& key = parameter.key;
        const double length_m =
            number_in(key_in(solved, stage_key(stage_of_key(key), "crystal.length")),
                      *general_rules().find("crystal.length"))
                .value_or(0);
        const bool as_written = !parameter.numeric() && !key_in(document, key).is_null();
        suggest(parameter, key_in(as_written ? document : solved, key),
                length_m > 0 ? length_m : 0.01);
        const std::string section = key.substr(0, key.rfind('.'));
        const bool sizes_a_beam =
            parameter.rule.rivalry == "size" && !(key_in(document, section + ".waist").is_null() &&
                                                  key_in(document, section + ".xi").is_null());
        const bool in_use = (parameter.rule.everyday && !parameter.present.empty()) ||
                            !key_in(document, key).is_null();
        parameter.everyday =
            key.ends_with("crystal.delta_k") || sizes_a_beam || (in_use && parameter.numeric());
    }
    const auto rank = [](const Parameter& parameter) {
        return std::tuple(!parameter.everyday, !parameter.key.ends_with("crystal.delta_k"),
                          !(parameter.everyday && parameter.rule.rivalry == "size"));
    };
    std::stable_sort(parameters.begin(), parameters.end(),
                     [&](const Parameter& a, const Parameter& b) { return rank(a) < rank(b); });
    return prospect;
}

}  // namespace triwave
