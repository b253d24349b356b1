// Merges what the plugins declare into the general rules.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "config/rules.hpp"
#include "config/setup.hpp"
#include "config/spelling.hpp"
#include "config/values.hpp"
#include "core/text.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave {
namespace {

using plugin::Kind;

/// Null if there is no such key, or nothing to have keys.
const Json& member(const Json& object, const char* key) {
    static const Json absent;
    return object.contains(key) ? object.at(key) : absent;
}

Rule& under(Rule& section, std::string_view key) {
    return section.children.at(section.child(key) - section.children.data());
}

const PluginRecord& find_plugin(Registry& registry, Kind kind, const Json& name,
                                std::string_view key) {
    return *blaming(key, [&] { return &registry.find(kind, trimmed(name.get<std::string>())); });
}

/// Adds to `section` the options of the plugin that `given` names, plainly or under "type".
/// Returns null if it names none: checking the values will say what is wrong.
const PluginRecord* merge_options(Rule& section, Kind kind, const Json& given,
                                  const std::string& key, Registry& registry) {
    const Json& name = given.is_string() ? given : member(given, "type");
    if (!name.is_string()) {
        return nullptr;
    }
    const PluginRecord& record =
        find_plugin(registry, kind, name, given.is_string() ? key : key + ".type");
    for (Rule& option : option_rules(record)) {
        section.children.push_back(std::move(option));
    }
    return &record;
}

/// A stranger's layout is checked here, since all later stages index by it.
plugin::ProcessLayout checked_layout(plugin::Process& process, const PluginRecord& record) {
    const auto require = [&](bool sound, std::string_view need) {
        if (!sound) {
            throw InputError("process",
                             fmt::format("the plugin \"{}\" in {} is faulty: it needs {}.",
                                         record.name, plugin::to_utf8(record.path), need));
        }
    };
    const plugin::ProcessLayout* foreign = process.layout();
    require(foreign != nullptr, "a layout");
    const plugin::ProcessLayout layout = plugin::current(*foreign);
    const std::uint64_t count = layout.waves.count;
    require(count <= plugin::max_fields, fmt::format("at most {} waves", plugin::max_fields));
    require(!layout.triads.empty() && layout.triads.count <= plugin::max_couplings,
            fmt::format("from 1 to {} triads", plugin::max_couplings));
    require(layout.frame < count, "a frame that is one of its waves");
    for (const plugin::Triad triad : layout.triads) {
        require(std::max({triad.a, triad.b, triad.c}) < count && triad.c != triad.a &&
                    triad.c != triad.b,
                "triads that join two of its waves to another");
    }
    std::vector<std::string> names;
    for (const plugin::ProcessWave wave : layout.waves) {
        const std::string name = lower_case(wave.name.view());
        require(!name.empty() &&
                    name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") ==
                        std::string::npos &&
                    std::find(names.begin(), names.end(), name) == names.end(),
                "a different name for each wave, of letters, digits, _ and -");
        names.push_back(name);
    }
    return layout;
}

/// Replaces the section's placeholder by the waves.
void name_waves(Rule& section, const plugin::ProcessLayout& layout) {
    Rule pattern = section.children.at(0);
    pattern.placeholder = false;
    section.children.clear();
    for (const plugin::ProcessWave wave : layout.waves) {
        pattern.key = wave.name.str();
        pattern.help = pattern.type == RuleType::section ? wave.help.str() : section.help;
        section.children.push_back(pattern);
    }
}

void merge_process(ConfigRules& rules, const Json& given, Registry& registry) {
    Rule& section = under(rules.root, "process");
    const PluginRecord* record = merge_options(section, Kind::process, given, "process", registry);
    if (record == nullptr) {
        return;
    }
    // The options come first, since they may decide which waves there are.
    const Settings settings = Values(section, respelled(given, section, "process"), "process")
                                  .settings(section, "process");
    const Owned<plugin::Process> process = blaming(
        "process", [&] { return registry.create<plugin::Process>(record->name, settings); });
    const plugin::ProcessLayout layout = checked_layout(*process, *record);

    Rule& waves = under(rules.root, "waves");
    name_waves(waves, layout);
    name_waves(under(under(rules.root, "crystal"), "optics"), layout);
    Rule& cavity = under(rules.root, "cavity");
    for (Rule* by_wave : {&under(under(cavity, "input"), "reflectivity"),
                          &under(under(cavity, "output"), "reflectivity"), &under(cavity, "loss"),
                          &under(cavity, "phase")}) {
        name_waves(*by_wave, layout);
    }
    for (const plugin::ProcessWave wave : layout.waves) {
        rules.wave_names.push_back(wave.name.str());
        rules.wave_roles.push_back(wave.role);
        under(under(waves, wave.name.view()), "noise").fallback =
            (wave.role & plugin::role::vacuum) != 0 ? "true" : "false";
    }
    for (const plugin::Triad triad : layout.triads) {
        rules.triads.push_back(triad);
    }
    Rule& couplings = under(under(rules.root, "crystal"), "couplings");
    name_waves(couplings, layout);
    std::erase_if(couplings.children, [&](const Rule& wave) {
        return std::none_of(
            rules.triads.begin() + 1, rules.triads.end(),
            [&](const plugin::Triad& triad) { return rules.wave_names[triad.c] == wave.key; });
    });
    Rule& frame = under(under(rules.root, "grid"), "frame");
    frame.choices = rules.wave_names;
    frame.fallback = fmt::format("\"{}\"", rules.wave_names[layout.frame]);
}

/// For a section that names a plugin under `key`, and holds its options under "options".
void merge_named(Rule& section, const char* key, Kind kind, const Json& given, Registry& registry) {
    Json name = member(given, key);
    if (name.is_null() && !member(given, "options").empty()) {
        name = Json::parse(under(section, key).fallback);
    }
    if (name.is_string()) {
        under(section, "options").children =
            option_rules(find_plugin(registry, kind, name, key_under(section.key, key)));
    }
}

void merge_outputs(Rule& outputs, const Json& given, Registry& registry) {
    if (!given.is_array() || !outputs.range.holds(static_cast<double>(given.size()))) {
        return;
    }
    Rule pattern = outputs.children.at(0);
    pattern.placeholder = false;
    outputs.children.assign(given.size(), pattern);
    for (std::size_t i = 0; i < given.size(); ++i) {
        Rule& entry = outputs.children[i];
        entry.key = std::to_string(i);
        merge_options(entry, Kind::output, given[i], key_under(outputs.key, entry.key), registry);
    }
}

/// Empty for a type from a later release.
std::optional<RuleType> rule_type(plugin::OptionType type) {
    switch (type) {
        case plugin::OptionType::flag: return RuleType::flag;
        case plugin::OptionType::integer: return RuleType::integer;
        case plugin::OptionType::number: return RuleType::number;
        case plugin::OptionType::numbers: return RuleType::numbers;
        case plugin::OptionType::text: return RuleType::text;
    }
    return {};
}

}  // namespace

std::vector<Rule> option_rules(const PluginRecord& plugin) {
    std::vector<Rule> rules;
    for (const plugin::Option option : plugin.descriptor.options) {
        const std::optional<RuleType> type = rule_type(option.type);
        if (!type) {
            continue;
        }
        Rule rule{.key = option.key.str(), .type = *type, .help = option.help.str()};
        rule.unit = option.unit.view() == "1" ? "" : option.unit.str();
        rule.usual_unit = rule.unit == "m" ? "mm" : rule.unit;
        if (*type == RuleType::integer) {
            rule.range = {-largest_integer, largest_integer};
        }
        if (!option.choices.empty()) {
            rule.choices = split(option.choices.view(), '|');
        }
        rules.push_back(std::move(rule));
    }
    return rules;
}

ConfigRules rules_for(const Json& document, Registry& registry) {
    ConfigRules rules{general_rules()};
    const bool staged = has_stages(document);
    if (!staged) {
        merge_process(rules, member(document, "process"), registry);
    }
    merge_named(under(rules.root, "solver"), "backend", Kind::backend, member(document, "solver"),
                registry);
    merge_named(under(rules.root, "thermal"), "model", Kind::thermal, member(document, "thermal"),
                registry);
    merge_outputs(under(rules.root, "outputs"), member(document, "outputs"), registry);
    if (staged) {
        Rule stages{.key = "stages",
                    .help = "The crystals, in the order of the light",
                    .switches_on = true};
        for (const auto& stage : stage_documents(document)) {
            stages.children.push_back(
                within_stage(stage.first, [&] { return rules_for(stage.second, registry).root; }));
            stages.children.back().key = stage.first;
        }
        std::erase_if(rules.root.children,
                      [](const Rule& rule) { return !shared_by_stages(rule.key); });
        rules.root.children.push_back(std::move(stages));
    }
    return rules;
}

}  // namespace triwave
