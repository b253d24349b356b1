#include "editing/stale_keys.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "editing/keys.hpp"
#include "optics/material.hpp"

namespace triwave {
namespace {

using Names = std::vector<std::string>;

Names keys_under(const Json& config, const std::string& section) {
    Names keys;
    if (const Json given = key_in(config, section); given.is_object()) {
        for (const auto& item : given.items()) {
            keys.push_back(item.key());
        }
    }
    return keys;
}

Names driving_waves(const ConfigRules& rules) {
    Names names;
    for (std::size_t i = 0; i < rules.wave_names.size(); ++i) {
        if ((rules.wave_roles[i] & plugin::role::driving) != 0) {
            names.push_back(rules.wave_names[i]);
        }
    }
    return names;
}

/// In their order. The last giver serves all the takers that remain.
void hand_over_light(Json& config, const Names& givers, const Names& takers) {
    for (std::size_t i = 0; i < takers.size() && !givers.empty(); ++i) {
        Json wave = key_in(config, "waves." + givers[std::min(i, givers.size() - 1)]);
        if (wave.is_object() && key_in(config, "waves." + takers[i]).is_null()) {
            drop_polarization(wave);
            set_key(config, "waves." + takers[i], wave);
        }
    }
}

void name_process(Json& config, const Json& name, Registry& registry) {
    const Json old = key_in(config, "process");
    const Names options = keys_under(config, "process");
    config["process"] = name;
    for (const std::string& option : options) {
        const Json process = {{"type", name}, {option, old[option]}};
        if (option != "type" && process_rules({{"process", process}}, registry)) {
            set_key(config, "process." + option, old[option]);
        }
    }
}

}  // namespace

bool holds_crystal(const Json& config, const Json& material, Registry& registry) {
    const auto crystal = [&](const Json& name) {
        const Material found = find_material(registry, name.get<std::string>());
        return found.info().name.empty() ? found.id() : found.info().name.str();
    };
    const Json old = key_in(config, "crystal.material");
    return old == material ||
           (old.is_string() && material.is_string() &&
            unless_refused([&] { return crystal(old) == crystal(material); }).value_or(false));
}

Names drop_overrides(Json& config, const CutChange& change) {
    Names dropped;
    const auto drop = [&](const std::string& key, bool stale = true) {
        if (stale && !key_in(config, key).is_null()) {
            dropped.push_back(key);
            set_key(config, key, nullptr);
        }
    };
    drop("crystal.delta_k");
    drop("crystal.grating");
    drop("crystal.couplings");
    drop("crystal.d_eff", change.crystal || change.d_eff);
    drop("crystal.waveguide", change.crystal);
    drop("thermal.conductivity", change.crystal);
    drop("crystal.optics", change.crystal || change.wavelengths);
    // Otherwise losses and Kerr indices still hold, but the cut decides the rest.
    for (const std::string& wave : keys_under(config, "crystal.optics")) {
        for (const char* key : {"index", "group_index", "gvd", "tod", "walk_off"}) {
            drop(key_under("crystal.optics." + wave, key));
        }
    }
    return dropped;
}

void drop_polarization(Json& wave) {
    if (wave.is_object()) {
        wave.erase("polarization");
        wave.erase("polarization_split");
    }
}

void change_process(Json& config, const std::string& key, const Json& value, Registry& registry) {
    const std::optional<ConfigRules> before = process_rules(config, registry);
    if (key == "process.type") {
        name_process(config, value, registry);
    } else {
        force_key(config, key, value);
    }
    const std::optional<ConfigRules> after = process_rules(config, registry);
    if (!after) {
        return;
    }
    // If the old process is unknown, the config's own waves stand for it, and the first drives.
    Names given = keys_under(config, "waves");
    const auto known = [&](const std::string& name) {
        return after->root.find("waves." + name) != nullptr;
    };
    if (before ? before->wave_names == after->wave_names : std::ranges::all_of(given, known)) {
        return;
    }
    given.resize(1);
    hand_over_light(config, before ? driving_waves(*before) : given, driving_waves(*after));
    for (const char* section :
         {"waves", "crystal.optics", "crystal.couplings", "cavity.input.reflectivity",
          "cavity.output.reflectivity", "cavity.loss", "cavity.phase"}) {
        for (const std::string& name : keys_under(config, section)) {
            if (after->root.find(key_under(section, name)) == nullptr) {
                config.at(pointer_to(section)).erase(name);
            }
        }
    }
    if (keys_under(config, "grid") == Names{"frame"}) {
        config.erase("grid");
    }
    if (!key_in(config, "grid.frame").is_null()) {
        set_key(config, "grid.frame", nullptr);
    }
}

}  // namespace triwave
