// Adds crystals and mirrors to a config.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "api/instrument.hpp"
#include "setup/foresight.hpp"

namespace triwave {
namespace {

std::string wave_in_words(const std::string& wave) { return lower_case(name_label(wave)); }

bool drives(const ConfigRules& rules, std::size_t wave) {
    return (rules.wave_roles[wave] & plugin::role::driving) != 0;
}

/// Whether the crystal of a stage is phase matched, with something to convert.
bool converts(const Json& config, std::size_t stage, Registry& registry) {
    return unless_refused([&] {
               const Experiment made = foresee(parse_setup(config, registry), registry).at(stage);
               return made.interactions[0].d_eff_m_per_V != 0 &&
                      std::ranges::none_of(made.warnings, [](const Remark& warning) {
                          return warning.key.ends_with("wavelength");
                      });
           })
        .value_or(false);
}

std::string millimetres(double length_m) { return spelled_quantity(length_m, "mm", 3); }

}  // namespace

std::vector<std::string> waves_leaving(const Json& config, std::size_t stage, Registry& registry) {
    std::vector<std::string> names =
        process_rules(stage_config(config, stage), registry).value_or(ConfigRules{}).wave_names;
    Json so_far = config;  // A later stage may be at fault.
    while (stage_names(so_far).size() > stage + 1) {
        so_far["stages"].erase(stage + 1);
    }
    const auto made = unless_refused<std::runtime_error>(
        [&] { return foresee(parse_setup(so_far, registry), registry); });
    for (const Field& field : made ? made->back().fields : std::vector<Field>()) {
        add_once(names, field.name);
    }
    return names;
}

std::vector<NextCrystal> next_crystals(const Json& config, std::size_t stage, Registry& registry) {
    const Json own = stage_config(config, stage);
    const std::optional<ConfigRules> rules = process_rules(own, registry);
    if (!rules) {
        return {};
    }
    const std::vector<std::string>& waves = rules->wave_names;
    const plugin::Triad& triad = rules->triads[0];
    const Mixing mixing = mixing_of(*rules);
    std::vector<NextCrystal> offers;
    const auto offer_sum = [&](const std::string& first, const std::string& second) {
        offers.push_back(
            {fmt::format("Sum of the {} and the {}", wave_in_words(first), wave_in_words(second)),
             mixing == Mixing::shg ? "tripler" : "mixer",
             "sfg",
             {{"input1", first}, {"input2", second}}});
    };
    if (mixing != Mixing::sfg) {
        offer_sum(waves[triad.a], waves[triad.c]);
    }
    if (mixing == Mixing::down_conversion) {
        offers.push_back({"Difference of the signal and the idler",
                          "mixer",
                          "dfg",
                          {{"pump", waves[triad.a]}, {"signal", waves[triad.b]}}});
    }
    NextCrystal again{"The same process again", name_for_stage(config, stage), ""};
    for (std::size_t wave = 0; wave < waves.size(); ++wave) {
        if (!drives(*rules, wave)) {
            offers.push_back({"Second harmonic of the " + wave_in_words(waves[wave]),
                              mixing == Mixing::shg ? "quadrupler" : "doubler",
                              "shg",
                              {{"fundamental", waves[wave]}}});
        }
        // An idler that entered with the pump and the signal would make the gain depend on a phase.
        if (mixing != Mixing::down_conversion || wave != triad.b) {
            again.waves.emplace_back(waves[wave], waves[wave]);
        }
    }
    offers.push_back(std::move(again));
    return offers;
}

std::size_t add_crystal(Json& config, std::size_t stage, const NextCrystal& next,
                        Registry& registry) {
    const Json before = stage_config(config, stage);
    const bool again = next.process.empty();
    Json added = {{"process", again ? key_in(before, "process") : Json(next.process)},
                  {"crystal", key_in(before, "crystal")}};
    if (const Json process = key_in(added, "process.type"); process == "opo" || process == "opg") {
        force_key(added, "process.type", "opa");
    }
    const std::vector<std::string> leaving = waves_leaving(config, stage, registry);
    for (auto [wave, source] : next.waves) {
        // Of a wave with two polarizations, another process takes one.
        const auto part = std::ranges::find_if(
            leaving,
            [start = source + "/"](const std::string& name) { return name.starts_with(start); });
        source = again || part == leaving.end() ? source : *part;
        added["waves"][wave]["from"] = {{"stage", name_for_stage(config, stage)}, {"wave", source}};
        // Air between two crystals of one process would set the phase between their waves.
        if (!again) {
            added["waves"][wave]["from"]["path"] = Json::array({{{"space", "10 mm"}}});
        }
    }
    const std::size_t index = insert_stage_after(config, stage, next.name, added);
    config.erase("description");  // It told of the set-up as it was.
    if (again) {
        return index;
    }

    Json first_try;
    for (const Json& material : {key_in(before, "crystal.material"), Json("LBO"), Json("BBO"),
                                 Json("KBBF"), Json("AGS"), Json("GaSe")}) {
        Json own = stage_config(config, index);
        own["crystal"] = {{"material", nullptr},
                          {"length", key_in(before, "crystal.length")},
                          {"miller_scaling", true}};
        const std::optional<Json> cut =
            material.is_string()
                ? unless_refused([&] { return with_material(own, material, registry); })
                : std::nullopt;
        if (!cut) {
            continue;
        }
        put_stage(config, index, *cut);
        if (converts(config, index, registry)) {
            return index;
        }
        first_try = first_try.is_null() ? config : first_try;
    }
    config = first_try.is_null() ? config : first_try;
    return index;
}

Json with_cavity(Json stage, Registry& registry) {
    const std::optional<ConfigRules> rules = process_rules(stage, registry);
    if (!rules) {
        force_key(stage, "cavity", Json::object());
        return stage;
    }
    const plugin::Triad& triad = rules->triads[0];
    const bool oscillator = mixing_of(*rules) == Mixing::down_conversion;
    const std::string wave = rules->wave_names[triad.a];
    const std::string pump = "waves." + rules->wave_names[oscillator ? triad.c : triad.a];
    const double index =
        unless_refused([&] {
            return foresee(parse_setup(stage, registry), registry)[0].cut.waves[0].index;
        }).value_or(2);
    const double duration_s = number_in(stage, pump + ".duration").value_or(0);
    const bool long_pulse = duration_s > 0.3e-9;

    // These losses are usual for good coatings. A long pulse has few round trips to build up in.
    const double coupler = long_pulse ? 0.7 : 0.98;
    Json cavity = {
        {"geometry", long_pulse ? "linear" : "ring"},
        {"input", {{"distance", "2 mm"}, {"reflectivity", {{wave, oscillator ? 0.999 : coupler}}}}},
        {"output",
         {{"distance", "2 mm"}, {"reflectivity", {{wave, oscillator ? coupler : 0.999}}}}},
        {"loss", {{wave, 0.005}}}};
    if (!long_pulse && key_in(stage, pump + ".intensity").is_null()) {
        // With a return path of 4.5 R, a ring is stable while the mirrors are from 1 to 1.29 R
        // apart, the crystal counting as its length over its index. This is the middle of that.
        const double crystal_m = number_in(stage, "crystal.length").value_or(0.01) / index;
        const double radius_m = 0.1 * std::ceil(crystal_m / 0.08);
        for (const char* mirror : {"input", "output"}) {
            cavity[mirror]["distance"] = millimetres((1.14 * radius_m - crystal_m) / 2);
            cavity[mirror]["radius"] = millimetres(radius_m);
        }
        cavity["return"] = Json::array({{{"space", millimetres(4.5 * radius_m)}}});
        if (!oscillator && key_in(stage, pump + ".from").is_null()) {
            force_key(stage, pump + ".waist", "matched");
            force_key(stage, pump + ".focus", nullptr);
        }
    }
    if (duration_s > 0 && !long_pulse) {
        cavity["detuning"] = "0 fs";
    }
    force_key(stage, "cavity", cavity);
    if (const Json process = key_in(stage, "process.type");
        process == "opa" || process == "dfg" || process == "opg") {
        force_key(stage, "process.type", "opo");
        const Json seed = key_in(stage, "waves." + wave);
        if (seed.contains("wavelength")) {
            force_key(stage, "waves." + wave, {{"wavelength", seed["wavelength"]}});
            force_key(stage, "waves." + wave + ".polarization", seed.value("polarization", Json()));
        }
    }
    stage.erase("description");
    return stage;
}

std::vector<std::pair<std::string, std::string>> path_elements() {
    return {{"Free space", R"({"space": "50 mm"})"},
            {"Lens", R"({"lens": "100 mm"})"},
            {"Curved mirror", R"({"mirror": "200 mm", "angle": "0 deg"})"},
            {"Plate of glass", R"({"material": "fused silica", "thickness": "3 mm"})"},
            {"Dispersion", R"({"gdd": "-100 fs^2"})"},
            {"Delay", R"({"delay": "100 fs"})"},
            {"Attenuator", R"({"transmission": 0.5})"},
            {"Aperture", R"({"aperture": "1 mm"})"},
            {"Band-pass filter", R"({"bandpass": ["200 nm", "20000 nm"]})"},
            {"Half-wave plate", R"({"polarization": "45 deg"})"}};
}

}  // namespace triwave
