#include "config/setup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "config/document.hpp"
#include "config/encoding.hpp"
#include "config/section.hpp"
#include "config/spelling.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

constexpr std::size_t most_stages = 64;

/// In any letter case.
void erase_key(Json& object, const std::string& key) {
    for (const auto& item : object.items()) {
        if (lower_case(item.key()) == key) {
            object.erase(std::string(item.key()));
            return;
        }
    }
}

/// A name is a part of dotted keys, where digits alone mean an index, and it names a folder.
std::string checked_name(const Json& stage, const std::string& key,
                         const std::vector<std::pair<std::string, Json>>& earlier) {
    const Json given = key_in(stage, "name");
    if (given.is_null()) {
        refuse_key(key, "is missing. Give each stage a name, like \"doubler\".");
    }
    std::string name = given.is_string() ? given.get<std::string>() : "";
    if (name.size() > 64 || name.find_first_not_of("0123456789") == std::string::npos ||
        lower_case(name).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") !=
            std::string::npos) {
        refuse_key(
            key,
            "must be a word of up to 64 letters, digits, _ and -, like \"doubler\" or \"opa-2\".");
    }
    for (const auto& other : earlier) {
        if (lower_case(other.first) == lower_case(name)) {
            refuse_key(key, fmt::format("an earlier stage is \"{}\" too. Give each its own name.",
                                        other.first));
        }
    }
    return name;
}

/// A stage's own key wins, also over a rival. Options belong to the backend that they stand beside.
void inherit_solver(Json& stage, const Json& shared) {
    const Json own = stage.value("solver", Json());
    if (!shared.is_object() || !(own.is_null() || own.is_object())) {
        return;
    }
    const auto has = [&](const std::string& key) {
        return own.contains(key) && !own[key].is_null();
    };
    for (const auto& item : shared.items()) {
        const std::string& key = item.key();
        const bool other_backend = key == "options" && has("backend") &&
                                   own["backend"] != shared.value("backend", Json("openmp"));
        if (!has(key) && !other_backend &&
            std::ranges::none_of(general_rules().child("solver")->rivals_of(key), has)) {
            stage["solver"][key] = item.value();
        }
    }
}

/// Gives each from.stage the spelling of the stage that it names, which is before `index`.
void link_stage(Config& config, std::size_t index, const std::vector<std::string>& names) {
    for (WaveConfig& wave : config.waves) {
        if (!wave.from || !wave.from->file.empty()) {
            continue;
        }
        const std::string key = "waves." + wave.name + ".from.stage";
        std::string& wanted = wave.from->stage;
        const auto found = std::ranges::find(names, lower_case(trimmed(wanted)), lower_case);
        const auto place = static_cast<std::size_t>(found - names.begin());
        if (names.empty()) {
            refuse_key(key,
                       "this config has no `stages`. To take light from a result, give `file`.");
        } else if (found == names.end()) {
            refuse_key(key, fmt::format("there is no stage {}. {}", quoted_excerpt(wanted),
                                        suggestion(wanted, names)));
        } else if (place >= index) {
            refuse_key(key, fmt::format("\"{}\" is {}, and light can come only from an earlier "
                                        "stage. List the stages in the order of the light.",
                                        *found, place == index ? "this stage" : "a later stage"));
        }
        wanted = *found;
    }
}

}  // namespace

bool Setup::noisy() const {
    return std::ranges::any_of(stages,
                               [](const StageConfig& stage) { return stage.config.noisy(); });
}

std::string stage_key(const std::string& name, std::string_view own_key) {
    if (name.empty()) {
        return std::string(own_key);
    }
    return own_key.empty() ? "stages." + name : key_under("stages." + name, own_key);
}

std::string stage_of_key(std::string_view key) {
    const std::vector<std::string> parts = split(key, '.');
    return parts.size() > 1 && parts[0] == "stages" ? parts[1] : "";
}

bool has_stages(const Json& document) {
    return document.is_object() && !key_in(document, "stages").is_null();
}

bool shared_by_stages(std::string_view key) {
    return key == "$schema" || key == "description" || key == "version" || key == "solver" ||
           key == "outputs";
}

std::vector<std::pair<std::string, Json>> stage_documents(const Json& document) {
    const Json list = key_in(document, "stages");
    if (!list.is_array() || list.empty() || list.size() > most_stages) {
        refuse_key("stages",
                   fmt::format("must be a list of 1 to {} configs, in [ and ], each with a name.",
                               most_stages));
    }
    const Json solver = respelled(document).value("solver", Json());
    std::vector<std::pair<std::string, Json>> stages;
    for (Json stage : list) {
        const std::string key = fmt::format("stages.{}", stages.size());
        if (!stage.is_object()) {
            refuse_key(key, "must be a config with a name, in { and }.");
        }
        const std::string name = checked_name(stage, key + ".name", stages);
        erase_key(stage, "name");
        if (has_stages(stage)) {
            refuse_key(stage_key(name, "stages"),
                       "a stage is one crystal. List all stages at the top.");
        }
        stage = within_stage(name, [&] { return respelled(stage); });
        inherit_solver(stage, solver);
        stages.emplace_back(name, std::move(stage));
    }
    return stages;
}

Setup parse_setup(const Json& document, Registry& registry) {
    if (!has_stages(document)) {
        Setup setup{{{"", parse_config(document, registry)}}, {}};
        link_stage(setup.stages[0].config, 0, {});
        setup.outputs = std::exchange(setup.stages[0].config.outputs, {});
        return setup;
    }
    Json shared = respelled(document);
    if (shared.contains("version")) {
        const Values version(*general_rules().child("version"), shared.at("version"), "version");
    }
    const Rule root = rules_for(shared, registry).root;
    const std::vector<std::pair<std::string, Json>> documents = stage_documents(shared);
    erase_key(shared, "stages");
    shared = respelled(std::move(shared), root);
    Setup setup{.stages = {},
                .outputs = read_outputs(Values(root, shared, ""), *root.child("outputs")),
                .shared = dumped(shared)};
    std::vector<std::string> names;
    names.reserve(documents.size());
    for (const auto& stage : documents) {
        names.push_back(stage.first);
    }
    for (const auto& stage : documents) {
        within_stage(stage.first, [&] {
            Config config = parse_config(stage.second, registry);
            link_stage(config, setup.stages.size(), names);
            if (stage.second.value("outputs", Json()).is_null()) {
                config.outputs.clear();
            }
            setup.stages.push_back({stage.first, std::move(config)});
        });
    }
    return setup;
}

}  // namespace triwave
