#include "plotting/headlines.hpp"

#include <nlohmann/json.hpp>

#include "api/config.hpp"
#include "plotting/colours.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

struct Integral {
    const char* key;
    const char* unit;
    const char* name;
};

constexpr std::array<Integral, 4> integrals = {{{"energy_J", "J", "Energy"},
                                                {"power_W", "W", "Power"},
                                                {"fluence_J_per_m2", "J/m^2", "Fluence"},
                                                {"intensity_W_per_m2", "W/m^2", "Intensity"}}};

}  // namespace

QString name_of_unit(const std::string& unit) {
    for (const Integral& integral : integrals) {
        if (unit == integral.unit) {
            return integral.name;
        }
    }
    return {};
}

std::pair<double, std::string> total_of(const Json& face) {
    for (const Integral& integral : integrals) {
        if (face.contains(integral.key) && face[integral.key].is_number()) {
            return {face[integral.key].get<double>(), integral.unit};
        }
    }
    return {0, "1"};
}

std::vector<Headline> headlines_of(const Json& summary) {
    std::vector<Headline> headlines = {
        {"Efficiency", quantity_text(number_at(summary, "efficiency"), "1", "%"),
         "relative error " + QString::number(number_at(summary, "error_estimate"), 'e', 0)}};
    for (const auto& [name, wave] : summary.at("waves").items()) {
        const auto [out, unit] = total_of(wave.at("out"));
        const double in = total_of(wave.at("in")).first;
        headlines.push_back(
            {label_of(name) + ", " + quantity_text(number_at(wave, "wavelength_m"), "m", "nm", 5),
             quantity_text(out, unit), in > 0 ? "from " + quantity_text(in, unit) : "from zero",
             wave_colour(name, headlines.size() - 1)});
    }
    // Where a strong wave converts a weak one, the efficiency says little.
    if (const double photons = number_at(summary, "photon_efficiency");
        photons > 2 * number_at(summary, "efficiency") && photons > 0) {
        headlines.push_back(
            {"Photon efficiency", quantity_text(photons, "1", "%"), "of the weaker input"});
    }
    if (summary.contains(Json::json_pointer("/cavity/times_threshold"))) {
        headlines.push_back({"Pump",
                             QString::number(number_at(summary, "cavity.times_threshold"), 'g', 3),
                             "times its threshold"});
    }
    if (summary.contains("thermal")) {
        headlines.push_back(
            {"Hottest point",
             "+" + quantity_text(number_at(summary, "thermal.max_rise_K"), "K", "", 3),
             quantity_text(number_at(summary, "thermal.absorbed_W"), "W", "", 3) + " absorbed"});
    }
    return headlines;
}

QString set_up_text(const Json& summary) {
    const Json& crystal = summary.at("crystal");
    QStringList parts = {QString::fromStdString(process_label(summary.value("process", ""))) +
                         " in " + quantity_text(number_at(crystal, "length_m"), "m") + " of " +
                         QString::fromStdString(crystal_label(crystal.value("material", "")))};
    for (const auto& [name, key, unit] : {std::tuple("", "temperature_K", "C"),
                                          {"θ ", "theta_rad", "deg"},
                                          {"φ ", "phi_rad", "deg"},
                                          {"period ", "poling_period_m", "um"}}) {
        if (const double value = number_at(crystal, key); value != 0) {
            parts << name + quantity_text(value, "", unit, 5);
        }
    }
    parts << "d_eff " + quantity_text(number_at(crystal, "d_eff_m_per_V"), "m/V", "pm/V", 3);
    return parts.join(", ");
}

}  // namespace triwave::gui
