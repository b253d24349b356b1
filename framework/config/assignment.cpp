// Changes one key of a config, as --set does.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "config/encoding.hpp"
#include "config/rules.hpp"
#include "config/spelling.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

constexpr std::size_t max_key_parts = 32;

/// Gives `node` the long form of what it means, so that there is something to set a key in.
void spell_out(Json& node, const Rule* rule) {
    if (node.is_null()) {
        const bool has_default = rule != nullptr && rule->type == RuleType::list;
        node = has_default ? parse_json(rule->fallback, rule->key) : Json::object();
    } else if (node.is_string() && rule != nullptr && rule->takes_plain_name()) {
        node = Json::object({{rule->children[0].key, node}});
    }
}

/// The index that `part` names. It may be one past the end.
std::size_t list_index(const Json& list, const std::string& part, const std::string& list_key) {
    std::size_t index = 0;
    const auto [end, fault] = std::from_chars(part.data(), part.data() + part.size(), index);
    if (fault != std::errc() || end != part.data() + part.size() || index > list.size()) {
        throw InputError(fmt::format(
            "{} is a list of {}, so {} must be an index from 0 to {}. The last adds an entry.",
            list_key, list.size(), quoted_excerpt(part), list.size()));
    }
    return index;
}

/// How the object at `path` spells a key, or else `part`. Case counts only among the coefficients
/// of an inline crystal's formulas.
std::string as_written(const Json& object, const std::string& path, const std::string& part) {
    if (!object.contains(part) && !lower_case(path).ends_with(".coefficients")) {
        for (const auto& item : object.items()) {
            if (lower_case(item.key()) == lower_case(part)) {
                return item.key();
            }
        }
    }
    return part;
}

/// Null if there is none. Each entry of `stages` is a whole config.
const Rule* rule_under(const Rule* rule, const std::string& path, const std::string& part) {
    if (lower_case(path) == "stages") {
        return &general_rules();
    }
    return rule == nullptr ? nullptr : rule->child(part);
}

void remove_rivals(Json& object, const Rule& section, const std::string& key) {
    for (const std::string& rival : section.rivals_of(key)) {
        object.erase(as_written(object, "", rival));
    }
}

/// The index of the stage with this name. Empty if there is none.
std::optional<std::size_t> stage_named(const Json& stages, const std::string& name) {
    for (std::size_t i = 0; i < stages.size(); ++i) {
        const Json own = stages[i].is_object()
                             ? stages[i].value(as_written(stages[i], "", "name"), Json())
                             : Json();
        if (own.is_string() && lower_case(own.get<std::string>()) == lower_case(name)) {
            return i;
        }
    }
    return {};
}

std::size_t stage_index(const Json& stages, const std::string& part) {
    if (part.find_first_not_of("0123456789") == std::string::npos) {
        return list_index(stages, part, "stages");
    }
    if (const std::optional<std::size_t> index = stage_named(stages, part)) {
        return *index;
    }
    std::vector<std::string> names;
    for (const Json& stage : stages) {
        if (const Json name = key_in(stage, "name"); name.is_string()) {
            names.push_back(name);
        }
    }
    throw InputError(
        fmt::format("there is no stage {}. {}", quoted_excerpt(part), suggestion(part, names)));
}

/// Null if the document has no list of them.
Json* stages_of(Json& document) {
    const auto found =
        document.is_object() ? document.find(as_written(document, "", "stages")) : document.end();
    return found != document.end() && found->is_array() ? &*found : nullptr;
}

/// Returns false if it was to remove a key that is not there.
bool assign(Json& document, const std::vector<std::string>& parts, Json value) {
    const bool removing = value.is_null();
    Json* node = &document;
    const Rule* rule = &general_rules();
    std::string path;
    for (const std::string& part : parts) {
        const bool last = &part == &parts.back();
        spell_out(*node, rule);
        if (node->is_array() && !path.empty()) {
            const bool stages = lower_case(path) == "stages";
            const std::size_t index =
                stages ? stage_index(*node, part) : list_index(*node, part, path);
            if (removing && index == node->size()) {
                return false;
            }
            if (removing && last) {
                node->erase(index);
                return true;
            }
            node = &(*node)[index];
        } else if (node->is_object()) {
            if (removing && last) {
                return node->erase(as_written(*node, path, part)) > 0;
            }
            if (last && rule != nullptr) {
                remove_rivals(*node, *rule, part);
            }
            node = &(*node)[as_written(*node, path, part)];
        } else {
            throw InputError(fmt::format("{} is not an object, so it has no key {}.",
                                         path.empty() ? "the config" : path, quoted_excerpt(part)));
        }
        rule = rule_under(rule, path, part);
        path = key_under(path, part);
    }
    *node = rule == nullptr ? std::move(value) : respelled(std::move(value), *rule, path);
    return true;
}

/// A solver key that is set for a whole set-up replaces what its stages say of it.
void overrule_stages(Json& document, const std::vector<std::string>& parts) {
    Json* stages = stages_of(document);
    if (stages == nullptr || parts.size() < 2 || parts[0] != "solver") {
        return;
    }
    std::vector<std::vector<std::string>> keys = {parts};
    for (const std::string& rival : general_rules().child("solver")->rivals_of(parts[1])) {
        keys.push_back({"solver", rival});
    }
    for (Json& stage : *stages) {
        for (const std::vector<std::string>& key : keys) {
            if (!key_in(stage, joined(key, ".")).is_null()) {
                assign(stage, key, nullptr);
            }
        }
    }
}

Json json_or_text(std::string_view text) {
    try {
        return parse_json(text, "");
    } catch (const InputError&) {
        return text;
    }
}

void anchor(Json& node, const Rule& rule, const std::filesystem::path& folder) {
    if (node.is_object()) {
        for (const auto& item : node.items()) {
            if (const Rule* child = rule.child(item.key())) {
                anchor(item.value(), *child, folder);
            }
        }
    } else if (node.is_string() && !node.get<std::string>().empty() &&
               (rule.takes_plain_name() ? rule.children[0] : rule).names_file) {
        node = path_as_text(folder / path_from_text(node));
    }
}

}  // namespace

void anchor_paths(Json& document, const std::filesystem::path& folder) {
    anchor(document, general_rules(), std::filesystem::absolute(folder.empty() ? "." : folder));
    if (Json* stages = stages_of(document)) {
        for (Json& stage : *stages) {
            anchor_paths(stage, folder);
        }
    }
}

Json key_in(const Json& document, std::string_view dotted_key) {
    Json node = document;
    const Rule* rule = &general_rules();
    std::string path;
    for (const std::string& part : split(dotted_key, '.')) {
        spell_out(node, rule);
        Json inner;
        if (node.is_object()) {
            inner = node.value(as_written(node, path, part), Json());
        }
        for (std::size_t i = 0; node.is_array() && i < node.size(); ++i) {
            inner = part == std::to_string(i) || stage_named(node, part) == i ? node[i] : inner;
        }
        node = std::move(inner);
        rule = rule_under(rule, path, part);
        path = key_under(path, part);
    }
    return node;
}

void set_key(Json& document, std::string_view dotted_key, Json value) {
    const std::vector<std::string> parts = split(respelled_key(dotted_key), '.');
    if (parts.size() > max_key_parts || std::find(parts.begin(), parts.end(), "") != parts.end()) {
        throw InputError(fmt::format("{} is not a key. Write it like crystal.length.",
                                     quoted_excerpt(dotted_key)));
    }
    try {
        const bool removing = value.is_null();
        if (Json changed = document; assign(changed, parts, std::move(value))) {
            if (!removing) {
                overrule_stages(changed, parts);
            }
            document = std::move(changed);
        }
    } catch (const InputError& fault) {
        throw InputError(dotted_key, fault.what());
    }
}

void apply_assignment(Json& document, std::string_view key_equals_value) {
    const std::string text = decode_text(key_equals_value);
    const std::string_view whole = text;
    const std::size_t equals = whole.find('=');
    if (equals == std::string_view::npos) {
        throw InputError(fmt::format("{} is not KEY=VALUE. Write it like crystal.length=10mm.",
                                     quoted_excerpt(whole)));
    }
    set_key(document, trimmed(whole.substr(0, equals)),
            json_or_text(trimmed(whole.substr(equals + 1))));
}

std::vector<std::string> displaced_keys(const Json& before, const Json& after,
                                        std::string_view dotted_key) {
    const std::string own = lower_case(trimmed(dotted_key)) + '.';
    std::vector<std::string> keys;
    // Removing an entry of a list moves the later ones, and displaces nothing.
    for (const Json& change :
         key_in(after, trimmed(dotted_key)).is_null() ? Json::array() : Json::diff(before, after)) {
        const std::string path = change["path"];
        std::vector<std::string> parts = split(path.substr(path.empty() ? 0 : 1), '/');
        if (change["op"] != "remove") {
            continue;
        }
        const auto named = [&](std::vector<std::string> all) {
            if (all.size() > 2 && all[0] == "stages" && before["stages"].is_array() &&
                std::ranges::all_of(all[1],
                                    [](char letter) { return letter >= '0' && letter <= '9'; })) {
                const Json name = key_in(before, "stages." + all[1] + ".name");
                all[1] = name.is_string() ? name.get<std::string>() : all[1];
            }
            return joined(all, ".");
        };
        const std::string key = named(parts);
        if (!(lower_case(key) + '.').starts_with(own) &&
            !(lower_case(joined(parts, ".")) + '.').starts_with(own)) {
            const Json value = key_in(before, joined(parts, "."));
            keys.push_back(value.is_primitive()
                               ? fmt::format("{} ({})", excerpt(key),
                                             excerpt(value.is_string() ? value.get<std::string>()
                                                                       : value.dump()))
                               : excerpt(key));
        }
    }
    return keys;
}

}  // namespace triwave
