#include "studies/findings.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "config/units.hpp"
#include "core/constants.hpp"
#include "core/text.hpp"
#include "studies/study.hpp"

namespace triwave {
namespace {

/// In the unit that people use, with digits to spare.
Json readable(const Json& setting, const Rule* rule) {
    if (rule == nullptr || rule->usual_unit.empty() || !setting.is_string() || is_solved(setting)) {
        return setting;
    }
    const std::string text = setting;
    const Rule own = rule->for_quantity(text);
    return fmt::format("{:.12g} {}", in_unit(parse_quantity(text, own.unit), own.usual_unit),
                       own.usual_unit);
}

}  // namespace

Json settings_for(const Json& identity, const Json& values, Registry& registry) {
    const Json& config = identity.at("config");
    const Rule rules = rules_for(config, registry).root;
    std::vector<Variation> variations;
    Point point;
    for (const Json& axis : identity.at("axes")) {
        const std::string key = axis.at("key");
        const Rule* rule = rules.find(key);
        if (rule == nullptr) {
            throw InputError(key, "the config has no such key");
        }
        const Json& value = values.at(key);
        point.push_back(value.is_number() ? Level{value.get<double>()} : Level{.text = value});
        variations.push_back({key, *rule, {point.back()}});
        variations.back().rule.unit = axis.at("unit");
    }
    const Study study(config, variations, identity.value("retune", false), registry);
    const Json as_run = study.document(point);
    Json plain = config;
    study.apply(plain, point);

    Json settings = Json::object();
    const auto held = [&](const Json& document) {
        return nlohmann::json(Study(document, {}, false, registry).document({}));
    };
    bool same_crystal = false;
    try {
        same_crystal = held(plain) == held(as_run);
    } catch (const InputError&) {
        same_crystal = false;  // No "auto" can be solved at this point.
    }
    if (!same_crystal) {
        const Json leaves = as_run.flatten();
        for (const auto& leaf : leaves.items()) {
            const Json::json_pointer place(leaf.key());
            if (!leaf.value().is_null() &&
                (!plain.contains(place) || plain[place] != leaf.value())) {
                std::vector<std::string> parts = split(leaf.key().substr(1), '/');
                if (parts.size() > 2 && parts[0] == "stages") {
                    parts[1] = key_in(as_run, "stages." + parts[1] + ".name");
                }
                const std::string key = joined(parts, ".");
                settings[key] = readable(leaf.value(), rules.find(key));
            }
        }
    }
    for (std::size_t i = 0; i < point.size(); ++i) {
        const std::string& key = variations[i].key;
        settings[key] = readable(variations[i].setting(point[i]), rules.find(key));
    }
    return settings;
}

std::vector<double> focusing_of(const std::string& key, const std::vector<double>& waists_m,
                                const Json& points) {
    const std::vector<std::string> parts = split(key, '.');
    if (parts.size() != 3 || parts[0] != "waves" || parts[2] != "waist") {
        return {};
    }
    double area_m2 = 0;  // L / k
    const Json::json_pointer place("/summary/waves/" + parts[1]);
    for (const Json& point : points) {
        if (!point.contains(place)) {
            continue;
        }
        const double wavenumber_per_m = two_pi * point[place].at("index").get<double>() /
                                        point[place].at("wavelength_m").get<double>();
        const double own_m2 =
            point["summary"].at("crystal").at("length_m").get<double>() / wavenumber_per_m;
        area_m2 = area_m2 > 0 ? area_m2 : own_m2;
        if (std::abs(own_m2 / area_m2 - 1) > 2e-3) {  // Tuning moves the index by less.
            return {};
        }
    }
    std::vector<double> focusing;
    for (std::size_t i = 0; area_m2 > 0 && i < waists_m.size(); ++i) {
        if (!(waists_m[i] > 0)) {
            return {};
        }
        focusing.push_back(area_m2 / (waists_m[i] * waists_m[i]));
    }
    return focusing;
}

}  // namespace triwave
