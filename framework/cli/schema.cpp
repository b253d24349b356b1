// triwave schema
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "api/config.hpp"
#include "api/crystals.hpp"
#include "cli/command.hpp"
#include "cli/config_flags.hpp"

namespace triwave::cli {
namespace {

using plugin::Kind;

Json reference(const std::string& name) { return {{"$ref", "#/$defs/" + name}}; }

Json under(const std::string& key, const Json& schema) { return {{"properties", {{key, schema}}}}; }

/// Holds for an object whose `key` fits the schema.
Json having(const std::string& key, const Json& schema) {
    return {{"type", "object"}, {"required", {key}}, {"properties", {{key, schema}}}};
}

Json bound(double value) {
    const bool whole = value == std::floor(value) && std::abs(value) <= largest_integer;
    return whole ? Json(static_cast<std::int64_t>(value)) : Json(value);
}

/// Null counts as absent, so it may stand for any key that is not required.
Json typed(const Rule& rule, std::vector<std::string> types) {
    if (!rule.required) {
        types.emplace_back("null");
    }
    return {{"type", types.size() == 1 ? Json(types[0]) : Json(types)}};
}

Json number_schema(const Rule& rule) {
    if (!rule.unit.empty()) {
        Json schema = reference(rule.may_be_auto ? "quantity_or_auto" : "quantity");
        if (!rule.word.empty()) {
            schema = {{"anyOf", {schema, {{"const", rule.word}}}}};
        }
        schema["examples"] = {"1 " + rule.usual_unit};
        return schema;
    }
    Json schema = typed(rule, {rule.type == RuleType::integer ? "integer" : "number"});
    if (std::isfinite(rule.range.low)) {
        schema[rule.range.excludes_low ? "exclusiveMinimum" : "minimum"] = bound(rule.range.low);
    }
    if (std::isfinite(rule.range.high)) {
        schema[rule.range.excludes_high ? "exclusiveMaximum" : "maximum"] = bound(rule.range.high);
    }
    return schema;
}

std::string description_of(const Rule& rule) {
    if (rule.unit.empty()) {
        return rule.help;
    }
    return fmt::format("{}{} Usual unit: {}{}{}", rule.help, rule.help.ends_with('.') ? "" : ".",
                       rule.usual_unit, rule.other_unit.empty() ? "" : " or ",
                       rule.other_usual_unit);
}

/// Each stage is the whole schema again, with a name.
void allow_stages(Json& schema) {
    Json shared = {"stages"};
    for (const Rule& rule : general_rules().children) {
        if (shared_by_stages(rule.key)) {
            shared.push_back(rule.key);
        }
    }
    const Json staged = {{"required", {"stages"}}};
    schema["properties"]["name"] = {
        {"description", "Of a stage. Other stages and --set call it so"},
        {"type", "string"},
        {"pattern", "^[A-Za-z0-9_-]+$"}};
    schema["properties"]["stages"] = {
        {"description", "The crystals, in the order of the light"},
        {"type", "array"},
        {"minItems", 1},
        {"items", {{"$ref", "#"}, {"required", {"name"}}, {"not", staged}}}};
    schema["allOf"].push_back({{"if", staged},
                               {"then", {{"propertyNames", {{"enum", shared}}}}},
                               {"else", {{"required", schema["required"]}}}});
    schema.erase("required");
}

class SchemaMaker {
public:
    /// `assumed` has KIND-NAME of the plugins to allow with any options, installed or not.
    SchemaMaker(Registry& registry, const std::vector<std::string>& assumed) : registry_(registry) {
        std::vector<std::string> unplaced = assumed;
        for (const Kind kind : {Kind::process, Kind::backend, Kind::thermal, Kind::output}) {
            for (const PluginRecord* record : registry.all(kind)) {
                plugins_[kind][record->name] = record;
            }
            const std::string prefix = fmt::format("{}-", kind_name(kind));
            for (const std::string& name : assumed) {
                if (lower_case(name).starts_with(prefix) && name.size() > prefix.size()) {
                    plugins_[kind][lower_case(name).substr(prefix.size())] = nullptr;
                    std::erase(unplaced, name);
                }
            }
        }
        if (!unplaced.empty()) {
            throw InputError(
                "--assume",
                fmt::format("\"{}\" is not KIND-NAME. Write it like backend-cuda.", unplaced[0]));
        }
    }

    Json whole() {
        const Json quantity = {{"type", {"string", "number", "null"}},
                               {"pattern", "^[^0-9.,]?[^0-9.,]?[0-9.][^,]*$"},
                               {"minimum", 0},
                               {"maximum", 0}};
        definitions_["quantity"] = quantity;
        definitions_["quantity_or_auto"] = {
            {"anyOf", {reference("quantity"), {{"const", "auto"}}}}};
        Json schema = {{"$schema", "https://json-schema.org/draft/2020-12/schema"},
                       {"title", "A triwave config"}};
        schema.update(schema_of(general_rules()));
        schema["type"] = "object";
        for (const auto& [name, record] : plugins_[Kind::process]) {
            if (record != nullptr) {
                add_waves(schema, *record);
            }
        }
        allow_stages(schema);
        schema["$defs"] = definitions_;
        return schema;
    }

private:
    Json schema_of(const Rule& rule) {
        Json schema = Json::object();
        if (!rule.help.empty()) {
            schema["description"] = description_of(rule);
        }
        schema.update(shape_of(rule));
        std::vector<std::string> choices = rule.choices;
        if (rule.names_plugin) {
            for (const auto& entry : plugins_[*rule.names_plugin]) {
                choices.push_back(entry.first);
            }
        }
        for (const std::string& choice : choices) {
            const Json number = Json::parse(choice, nullptr, false);
            schema["enum"].push_back(
                rule.type == RuleType::integer && number.is_number() ? number : Json(choice));
        }
        if (!choices.empty() && !rule.required) {
            schema["enum"].push_back(nullptr);
        }
        if (!rule.fallback.empty()) {
            schema["default"] = Json::parse(rule.fallback);
        }
        return schema;
    }

    Json shape_of(const Rule& rule) {
        switch (rule.type) {
            case RuleType::flag: return typed(rule, {"boolean"});
            case RuleType::integer:
            case RuleType::number: return number_schema(rule);
            case RuleType::numbers: {
                const Json one = number_schema(rule);
                return {{"anyOf", {one, {{"type", "array"}, {"items", one}}}}};
            }
            case RuleType::text: return typed(rule, {"string"});
            case RuleType::text_or_object: return material_schema(rule);
            case RuleType::section: return section_schema(rule);
            case RuleType::list: {
                Json schema = typed(rule, {"array"});
                schema["maxItems"] = bound(rule.range.high);
                schema["items"] = schema_of(rule.children.at(0));
                return schema;
            }
            case RuleType::ignored: break;
        }
        return Json::object();
    }

    Json material_schema(const Rule& rule) {
        std::vector<std::string> names;
        for (const MaterialEntry& entry : list_materials(registry_)) {
            if (entry.fault.empty()) {
                add_once(names, entry.name);
            }
        }
        std::sort(names.begin(), names.end());
        Json schema = typed(rule, {"string", "object"});
        schema["examples"] = names;
        return schema;
    }

    void add_keys(Json& schema, const std::vector<Rule>& rules) {
        for (const Rule& rule : rules) {
            schema["properties"][rule.key] = schema_of(rule);
            if (rule.required) {
                schema["required"].push_back(rule.key);
            }
        }
    }

    Json section_schema(const Rule& rule) {
        Json schema =
            rule.takes_plain_name() ? typed(rule, {"string", "object"}) : typed(rule, {"object"});
        if (rule.children.empty()) {
            return schema;  // A plugin's options: the section above fills them in.
        }
        const Rule& first = rule.children[0];
        if (first.placeholder) {
            definitions_[rule.key] = schema_of(first);
            schema["additionalProperties"] = reference(rule.key);
            return schema;
        }
        add_keys(schema, rule.children);
        if (first.names_plugin) {
            add_options(schema, rule, *first.names_plugin);
        }
        if (first.names_plugin && rule.takes_plain_name()) {
            schema["anyOf"] = {{{"enum", schema["properties"][first.key]["enum"]}},
                               {{"type", "object"}}};
        } else {
            schema["additionalProperties"] = false;
        }
        return schema;
    }

    /// For a section whose first key names a plugin. The options stand beside it, or under
    /// "options".
    void add_options(Json& schema, const Rule& section, Kind kind) {
        const Rule& naming = section.children[0];
        for (const auto& [name, record] : plugins_[kind]) {
            if (record == nullptr) {
                continue;
            }
            Json chosen = having(naming.key, {{"const", name}});
            if (naming.fallback == Json(name).dump()) {
                chosen.erase("required");
            }
            Json options = {{"additionalProperties", false}};
            add_keys(options, option_rules(*record));
            if (section.takes_plain_name()) {
                options["properties"][naming.key] = {
                    {"description", record->descriptor.summary.str()}};
            } else {
                options = under("options", options);
            }
            schema["allOf"].push_back({{"if", chosen}, {"then", options}});
        }
    }

    /// The help of each wave that the process has under any choice of an option.
    Json waves_of(const PluginRecord& process) {
        std::vector<Json> variants;
        variants.emplace_back(process.name);
        for (const Rule& option : option_rules(process)) {
            for (const std::string& choice : option.choices) {
                variants.push_back({{"type", process.name}, {option.key, choice}});
            }
        }
        Json waves = Json::object();
        for (const Json& variant : variants) {
            try {
                const Rule root = rules_for({{"process", variant}}, registry_).root;
                for (const Rule& wave : root.child("waves")->children) {
                    waves.emplace(wave.key, wave.help);
                }
            } catch (const InputError&) {
                continue;  // It needs other options too, so its waves cannot be known here.
            }
        }
        return waves;
    }

    void add_waves(Json& schema, const PluginRecord& process) {
        const Json helps = waves_of(process);
        if (helps.empty()) {
            return;
        }
        const auto by_wave = [&](const char* definition) {
            Json section = {{"additionalProperties", false}};
            for (const auto& wave : helps.items()) {
                section["properties"][wave.key()] = reference(definition);
            }
            return section;
        };
        Json keys = {{"waves", by_wave("waves")}, {"crystal", under("optics", by_wave("optics"))}};
        Json frames = Json::array();
        for (const auto& wave : helps.items()) {
            keys["waves"]["properties"][wave.key()]["description"] = wave.value();
            frames.push_back(wave.key());
        }
        frames.push_back(nullptr);
        keys["grid"] = under("frame", {{"enum", frames}});
        const Json named = {{"const", process.name}};
        schema["allOf"].push_back(
            {{"if", having("process", {{"anyOf", {named, having("type", named)}}})},
             {"then", {{"properties", keys}}}});
    }

    Registry& registry_;
    std::map<Kind, std::map<std::string, const PluginRecord*>> plugins_;  // Null if assumed.
    Json definitions_ = Json::object();
};

/// About one line for each key of a config.
std::string laid_out(const Json& json, std::size_t depth) {
    constexpr std::size_t longest_line = 240;
    std::string line = dumped(json);
    if (line.size() <= longest_line || !json.is_structured()) {
        return line;
    }
    std::vector<std::string> lines;
    for (const auto& item : json.items()) {
        lines.push_back(fmt::format("{:{}}{}{}", "", depth + 1,
                                    json.is_object() ? Json(item.key()).dump() + ": " : "",
                                    laid_out(item.value(), depth + 1)));
    }
    return fmt::format("{}\n{}\n{:{}}{}", line.front(), joined(lines, ",\n"), "", depth,
                       line.back());
}

Reply schema(const Arguments& arguments) {
    Plugins plugins(arguments);
    const std::string text =
        laid_out(SchemaMaker(plugins, arguments.values("assume")).whole(), 0) + '\n';
    return {text, text};
}

}  // namespace

Command schema_command() {
    return {"schema",
            "Print a JSON Schema, with which an editor completes configs",
            "It is made from the rules that check a config, and from the plugins and crystals\n"
            "that are installed. Name the file in a config: \"$schema\": \"config.schema.json\"\n"
            "\n"
            "Example:\n"
            "  triwave schema > config.schema.json\n",
            {{},
             {{.name = "assume",
               .value = "KIND-NAME",
               .help = "Allow a plugin, such as backend-cuda, with any options, whether or not it "
                       "is installed here. May be repeated.",
               .repeats = true},
              plugin_folder_flag()}},
            schema};
}

}  // namespace triwave::cli
