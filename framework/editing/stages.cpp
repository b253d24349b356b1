#include "editing/stages.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "config/setup.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

/// Otherwise it is edited as one crystal, and checking it says what is wrong with `stages`.
bool lists_stages(const Json& config) {
    const auto stages = config.find("stages");
    return stages != config.end() && stages->is_array() && !stages->empty() &&
           std::all_of(stages->begin(), stages->end(),
                       [](const Json& stage) { return stage.is_object(); });
}

}  // namespace

std::vector<std::string> stage_names(const Json& config) {
    if (!lists_stages(config)) {
        return {""};
    }
    std::vector<std::string> names;
    for (const Json& stage : config["stages"]) {
        const Json name = stage.value("name", Json());
        names.push_back(name.is_string() && !name.get_ref<const std::string&>().empty()
                            ? name.get<std::string>()
                            : std::to_string(names.size()));
    }
    return names;
}

Json stage_config(const Json& config, std::size_t index) {
    if (!lists_stages(config)) {
        return config;
    }
    Json stage = config["stages"].at(index);
    stage.erase("name");
    for (const auto& item : config.items()) {
        if (shared_by_stages(item.key()) && !stage.contains(item.key())) {
            stage[item.key()] = item.value();
        }
    }
    return stage;
}

void put_stage(Json& config, std::size_t index, Json stage) {
    if (!lists_stages(config)) {
        config = std::move(stage);
        return;
    }
    const Json old = config["stages"].at(index);
    for (const char* key : {"$schema", "description", "version", "solver", "outputs"}) {
        if (old.contains(key)) {
            continue;
        }
        if (stage.contains(key)) {
            config[key] = stage[key];
            stage.erase(key);
        } else {
            config.erase(key);
        }
    }
    Json named = old.contains("name") ? Json{{"name", old["name"]}} : Json::object();
    named.update(stage);
    config["stages"][index] = std::move(named);
}

std::string name_for_stage(const Json& config, std::size_t index) {
    if (lists_stages(config)) {
        return stage_names(config).at(index);
    }
    const Json process = key_in(config, "process.type");
    for (const auto& [type, name] : {std::pair{"shg", "doubler"},
                                     {"sfg", "mixer"},
                                     {"dfg", "mixer"},
                                     {"opa", "amplifier"},
                                     {"opg", "generator"},
                                     {"opo", "oscillator"}}) {
        if (process == type) {
            return name;
        }
    }
    return "first";
}

std::size_t insert_stage_after(Json& config, std::size_t index, const std::string& name,
                               const Json& stage) {
    if (!lists_stages(config)) {
        Json first = std::move(config);
        config = {{"stages", Json::array({{{"name", name_for_stage(first, 0)}}})}};
        put_stage(config, 0, std::move(first));
    }
    const std::vector<std::string> taken = stage_names(config);
    std::string unused = name;
    for (int number = 2; std::ranges::find(taken, unused, lower_case) != taken.end(); ++number) {
        unused = fmt::format("{}-{}", name, number);
    }
    Json named = {{"name", unused}};
    named.update(stage);
    Json& stages = config["stages"];
    stages.insert(stages.begin() + static_cast<std::ptrdiff_t>(index + 1), std::move(named));
    return index + 1;
}

void remove_stage(Json& config, std::size_t index) {
    const std::vector<std::string> names = stage_names(config);
    if (names.size() < 2) {
        throw InputError("a set-up needs a crystal");
    }
    for (std::size_t later = index + 1; later < names.size(); ++later) {
        for (const Json& wave : key_in(config["stages"][later], "waves")) {
            const Json source = wave.is_object() ? key_in(wave, "from.stage") : Json();
            if (source.is_string() &&
                lower_case(source.get<std::string>()) == lower_case(names[index])) {
                throw InputError(
                    fmt::format("the {} takes its light from the {}. Remove that one first",
                                names[later], names[index]));
            }
        }
    }
    config["stages"].erase(index);
    if (names.size() == 2) {
        const Json shared = config.value("solver", Json());
        config = stage_config(config, 0);
        // The stage's own solver keys are merged over the shared ones, as they were in a run.
        if (shared.is_object() && config["solver"].is_object()) {
            Json merged = {{"solver", shared}};
            for (const auto& item : config["solver"].items()) {
                set_key(merged, "solver." + item.key(), item.value());
            }
            config["solver"] = merged["solver"];
        }
    }
}

}  // namespace triwave
