#include "crystals/spelling.hpp"

#include "config/renaming.hpp"

namespace triwave {
namespace {

/// Every other key is in lower case.
constexpr std::string_view keys_with_capitals[] = {"X",
                                                   "Y",
                                                   "Z",
                                                   "J_per_cm2",
                                                   "alpha_per_K",
                                                   "beta_per_K2",
                                                   "cm_per_GW",
                                                   "conductivity_W_per_m_K",
                                                   "d_pm_per_V",
                                                   "dn_dT_per_K",
                                                   "expansion_per_K",
                                                   "m2_per_W",
                                                   "reference_C",
                                                   "reference_temperature_C",
                                                   "specific_heat_J_per_kg_K",
                                                   "temperature_C",
                                                   "true_dn_dT"};

std::string spelling_of(const std::string& name) {
    std::string lowered = lower_case(name);
    for (const std::string_view key : keys_with_capitals) {
        if (key.size() == name.size() && lower_case(key) == lowered) {
            return std::string(key);
        }
    }
    return lowered;
}

void respell(Json& json, const std::string& path, bool users_keys) {
    if (json.is_object() && !users_keys) {
        rename_keys(json, path, spelling_of);
    }
    for (const auto& item : json.items()) {
        if (item.value().is_structured()) {
            const std::string& key = item.key();
            respell(item.value(), (path.empty() ? "" : path + ".").append(excerpt(key)),
                    !users_keys && (key == "coefficients" || key == "sources"));
        }
    }
}

}  // namespace

Json respelled_crystal(Json definition) {
    respell(definition, "", false);
    return definition;
}

}  // namespace triwave
