// Takes a phase-matching solution into a config.
#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "config/units.hpp"
#include "core/constants.hpp"
#include "core/text.hpp"
#include "editing/editor.hpp"
#include "editing/keys.hpp"
#include "editing/stale_keys.hpp"

namespace triwave {
namespace {

/// Enough that what is left of dk stays far below 1 / m.
constexpr int kept_digits = 9;

/// The keys of a wave that give its strength.
std::vector<std::string> strength_keys() {
    std::vector<std::string> keys = general_rules().find("waves.WAVE")->rivals_of("power");
    keys.emplace_back("power");
    return keys;
}

bool shines(const Json& wave) {
    return std::ranges::any_of(strength_keys(), [&](const std::string& key) {
        return wave.contains(key) && !wave[key].is_null();
    });
}

void light_up(Json& wave) {
    if (!shines(wave)) {
        wave["power"] = "1 W";
        if (!wave.contains("xi") && !wave.contains("waist") && !wave.contains("waist_x")) {
            wave["waist"] = "50 um";
        }
    }
}

Json object_at(const Json& config, const std::string& key) {
    const Json found = key_in(config, key);
    return found.is_object() ? found : Json::object();
}

/// The plainest process for a mixing: the first with one triad, and no wave that starts from noise.
std::string process_for(Mixing mixing, Registry& registry) {
    const auto noisy = [](std::uint32_t role) { return (role & plugin::role::vacuum) != 0; };
    for (const PluginRecord* record : registry.all(plugin::Kind::process)) {
        const std::optional<ConfigRules> rules =
            process_rules({{"process", record->name}}, registry);
        if (rules && rules->triads.size() == 1 && mixing_of(*rules) == mixing &&
            std::ranges::none_of(rules->wave_roles, noisy)) {
            return record->name;
        }
    }
    throw InputError("process", "no plugin here has this kind of mixing");
}

class Adopter {
public:
    Adopter(Json& config, const Question& before, const Question& asked,
            const MatchSolution& solution, Registry& registry)
        : config_(config),
          before_(before),
          asked_(asked),
          solution_(solution),
          registry_(registry) {}

    Adoption run() {
        config_["crystal"] = object_at(config_, "crystal");
        config_["waves"] = object_at(config_, "waves");
        const Json material = material_entry();
        const bool same_crystal = holds_crystal(config_, material, registry_);
        if (!same_crystal || (material.is_string() && before_.crystal != solution_.material)) {
            set_key(config_, "crystal.material", material);
        }
        fit_process();
        set_cut();
        add_once(dropped_,
                 drop_overrides(config_, {.crystal = !same_crystal,
                                          .wavelengths = !same_light(),
                                          .d_eff = solution_.cut.d_eff_m_per_V.has_value()}));
        return {dropped_, same_crystal && same_light()};
    }

private:
    /// Whether wave a, b or c has the wavelength that the config gave it.
    [[nodiscard]] bool stays(std::size_t place) const {
        const auto old_m = unless_refused([&] { return wavelengths_of(before_.query)[place]; });
        return before_.mixing == asked_.mixing && old_m &&
               std::abs(*old_m / solution_.cut.waves[place].wavelength_m - 1) < 1e-6;
    }

    [[nodiscard]] bool same_light() const { return stays(0) && stays(1); }

    void fit_process() {
        const std::optional<ConfigRules> old = process_rules(config_, registry_);
        if (old && mixing_of(*old) == asked_.mixing) {
            set_waves(*old);
            return;
        }
        const Json frame = key_in(config_, "grid.frame");
        change_process(config_, "process.type", process_for(asked_.mixing, registry_), registry_);
        if (frame != key_in(config_, "grid.frame")) {
            dropped_.emplace_back("grid.frame");
        }
        const ConfigRules rules = process_rules(config_, registry_).value();
        set_waves(rules);
        if (asked_.mixing == Mixing::down_conversion) {
            const plugin::Triad& triad = rules.triads.at(0);
            seed("waves." + rules.wave_names[triad.a], "waves." + rules.wave_names[triad.c]);
        }
    }

    /// An amplifier with no seed would stay dark. It gets the pump's beam and pulse, but weaker.
    void seed(const std::string& signal, const std::string& pump) {
        constexpr double share = 1e-3;
        if (shines(object_at(config_, signal))) {
            return;
        }
        Json wave = object_at(config_, pump);
        for (const std::string& name : strength_keys()) {
            const std::string key = key_under(pump, name);
            if (const std::optional<double> value = number_in(config_, key)) {
                wave[name] =
                    spelled_quantity(*value * share, general_rules().find(key)->usual_unit, 6);
            }
        }
        wave.update(object_at(config_, signal));
        set_key(config_, signal, wave);
    }

    /// A file's light has its own wavelength, so it cannot follow to another.
    void detach_from_files(Json& wave) {
        if (wave.erase("spectrum") > 0) {
            add_once(dropped_, std::string("the measured spectrum (now a pulse of 100 fs)"));
            wave["duration"] = "100 fs";
        }
        if (wave.contains("from")) {
            add_once(dropped_, std::string("the light from an earlier result (now 1 W)"));
            wave = Json::object();
            light_up(wave);
        }
    }

    void shape_light(Json& wave, bool drives) const {
        const MatchQuery& query = asked_.query;
        Json config = {{"waves", {{"wave", wave}}}};
        const auto set = [&](const std::string& name, double value) {
            const std::string key = "waves.wave." + name;
            set_key(config, key, spelled_quantity(value, general_rules().find(key)->usual_unit, 6));
        };
        if (query.duration_s && query.duration_s != before_.query.duration_s &&
            !wave.contains("spectrum")) {
            set("duration", *query.duration_s);
        }
        if (query.waist_m && query.waist_m != before_.query.waist_m &&
            !wave.contains("intensity")) {
            set("waist", *query.waist_m);
        }
        if (drives && asked_.noncollinear && asked_.intensity_W_per_m2) {
            const std::optional<double> waist_m = number_in(config, "waves.wave.waist");
            set(waist_m ? "power" : "intensity",
                *asked_.intensity_W_per_m2 * (waist_m ? pi * *waist_m * *waist_m / 2 : 1));
            if (!waist_m) {
                set_key(config, "waves.wave.xi", nullptr);
            }
        }
        wave = config["waves"]["wave"];
    }

    void set_waves(const ConfigRules& rules) {
        const plugin::Triad& triad = rules.triads.at(0);
        const std::array places = {triad.a, triad.b, triad.c};
        const std::string letters = solution_.polarizations();
        const bool split = triad.a == triad.b && letters[0] != letters[1];
        for (std::uint32_t index = 0; index < rules.wave_names.size(); ++index) {
            const std::string key = "waves." + rules.wave_names[index];
            const auto place =
                static_cast<std::size_t>(std::ranges::find(places, index) - places.begin());
            const bool drives = (rules.wave_roles[index] & plugin::role::driving) != 0;
            Json wave = object_at(config_, key);
            if (place < 3 ? !stays(place) : !same_light()) {
                detach_from_files(wave);
            }
            if (drives) {
                light_up(wave);
            }
            if (shines(wave) && !wave.contains("from")) {
                shape_light(wave, drives);
            }
            // The cut was solved for these directions.
            for (const char* tilt : {"tilt_x", "tilt_y"}) {
                wave.erase(tilt);
            }
            if (place == 0 && asked_.noncollinear) {
                wave["tilt_x"] =
                    spelled_quantity(asked_.crossing_rad.value_or(0), "deg", kept_digits);
            }
            if ((place == 0 || (place < 3 && drives)) && key_in(wave, "from.stage").is_null()) {
                wave["wavelength"] = spelled_quantity(solution_.cut.waves[place].wavelength_m, "nm",
                                                      kept_digits + 1);
            } else {
                wave.erase("wavelength");  // It follows from the others.
            }
            if (place < 3) {
                wave["polarization"] = letters.substr(place, place == 0 && split ? 2 : 1);
            } else {
                wave.erase("polarization");
            }
            if (!split) {
                wave.erase("polarization_split");
            }
            set_key(config_, key, wave.empty() ? Json() : wave);
        }
    }

    /// What crystal.material must be to give the solution's formula set.
    [[nodiscard]] Json material_entry() const {
        if (!asked_.definition.empty()) {
            return parse_json(asked_.definition, "crystal.material");
        }
        for (const MaterialEntry& entry : list_materials(registry_)) {
            if (entry.id == solution_.material && entry.preferred) {
                return entry.name;
            }
        }
        return solution_.material;
    }

    void set_cut() {
        const Cut& cut = solution_.cut;
        const MatchQuery& query = asked_.query;
        const bool poled = cut.poling_period_m > 0;
        const auto set = [this](const std::string& name, bool applies, const Json& value) {
            set_key(config_, "crystal." + name, applies ? value : Json());
        };
        if (number_in(config_, "crystal.length") != query.length_m) {
            set("length", true, spelled_quantity(query.length_m, "mm", kept_digits));
        }
        set("temperature", query.temperature_K || solution_.solved == Unknown::temperature,
            spelled_quantity(cut.temperature_K, "C", kept_digits));
        set("theta", true, spelled_quantity(cut.theta_rad, "deg", kept_digits));
        set("phi", true, spelled_quantity(cut.phi_rad, "deg", kept_digits));
        set("poling_period", poled, spelled_quantity(cut.poling_period_m, "um", kept_digits));
        set("poling_order", poled && query.poling_order != MatchQuery{}.poling_order,
            query.poling_order);
        set("duty_cycle", poled && query.duty_cycle != MatchQuery{}.duty_cycle, query.duty_cycle);
        set("miller_scaling", query.miller_scaling, true);
    }

    Json& config_;
    const Question& before_;
    const Question& asked_;
    const MatchSolution& solution_;
    Registry& registry_;
    std::vector<std::string> dropped_;
};

}  // namespace

Mixing mixing_of(const ConfigRules& rules) {
    const plugin::Triad& triad = rules.triads.at(0);
    if (triad.a == triad.b) {
        return Mixing::shg;
    }
    return (rules.wave_roles[triad.c] & plugin::role::driving) != 0 ? Mixing::down_conversion
                                                                    : Mixing::sfg;
}

Adoption adopt_solution(Json& config, const Question& before, const Question& asked,
                        const MatchSolution& solution, Registry& registry) {
    Json changed = config;
    Adoption adoption = Adopter(changed, before, asked, solution, registry).run();
    config = std::move(changed);
    return adoption;
}

}  // namespace triwave
