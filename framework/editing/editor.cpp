#include "editing/editor.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "core/text.hpp"
#include "editing/keys.hpp"
#include "editing/stale_keys.hpp"

namespace triwave {

std::vector<std::string> edit_key(Json& config, const std::string& key, const Json& value,
                                  Registry& registry) {
    const Json before = config;
    const Rule* rule = general_rules().find(key);
    if (key.starts_with("process.")) {
        change_process(config, key, value, registry);
    } else if (key == "crystal.material" && value.is_string()) {
        force_key(config, key, value);  // If it is unknown, checking the config will say so.
        config =
            unless_refused([&] { return with_material(before, value, registry); }).value_or(config);
    } else if (rule != nullptr && rule->names_plugin) {
        const std::string section = key.substr(0, key.rfind('.'));
        const bool nested = rule->key != "type";  // Else the options stand beside the name.
        force_key(config, nested ? section + ".options" : section,
                  nested ? Json() : Json::object());
        force_key(config, key, value);
    } else {
        force_key(config, key, value);
        return {};
    }
    std::vector<std::string> removed;
    for (const Json& change : Json::diff(before, config)) {
        if (change["op"] == "remove") {
            removed.push_back(joined(split(change["path"].get<std::string>().substr(1), '/'), "."));
        }
    }
    std::erase(removed, key);
    return removed;
}

Json with_material(Json config, const std::string& name, Registry& registry) {
    const Material material = find_material(registry, name);
    const bool same = holds_crystal(config, name, registry);
    set_key(config, "crystal.material", name);
    if (same) {
        return config;
    }
    const bool was_poled =
        config["crystal"].contains("poling_period") || config["crystal"].contains("grating");
    // Data for a grating mark a crystal that can be poled. A biaxial one, such as KTP, is as often
    // cut at an angle.
    const bool poled = material.is(plugin::OpticalClass::isotropic) ||
                       (std::isfinite(material.info().grating_alpha_per_K) &&
                        (was_poled || !material.is(plugin::OpticalClass::biaxial)));
    drop_overrides(config, {.crystal = true});
    Json& crystal = config["crystal"];
    for (const char* key : {"theta", "phi", "poling_period"}) {
        crystal.erase(key);
    }
    if (!poled) {
        crystal.erase("poling_order");
        crystal.erase("duty_cycle");
    }
    if (!std::isfinite(material.info().d_wavelength_m)) {
        crystal.erase("miller_scaling");  // It has no wavelength to scale from.
    }
    crystal.erase("temperature");  // An oven is set for the crystal in it.
    crystal[poled ? "poling_period" : "theta"] = "auto";
    if (config.contains("waves")) {
        for (Json& wave : config["waves"]) {
            drop_polarization(wave);
        }
    }
    return config;
}

}  // namespace triwave
