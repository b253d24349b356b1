// From checked values to a Config, with the checks that concern several keys.
#include "config/config.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "config/values.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

using Keys = std::initializer_list<const char*>;

/// The values under one dotted key.
struct Section {
    const Values& values;
    std::string path;

    [[nodiscard]] std::string key(std::string_view name) const { return key_under(path, name); }
    const Value& operator[](std::string_view name) const { return values[key(name)]; }
    [[nodiscard]] std::optional<double> optional(std::string_view name) const {
        return values.number(key(name));
    }
    /// For a key that is required, or has a default.
    [[nodiscard]] double number(std::string_view name) const { return (*this)[name].numbers.at(0); }
    template <class Integer = std::uint64_t>
    [[nodiscard]] std::optional<Integer> count(std::string_view name) const {
        const std::optional<double> value = optional(name);
        return value ? std::optional(static_cast<Integer>(*value)) : std::nullopt;
    }
    [[nodiscard]] Adjustable adjustable(std::string_view name) const {
        return {optional(name), (*this)[name].automatic};
    }

    /// Refuses the first of these that was given. A zero that changes nothing may stay.
    void forbid(Keys names, std::string_view reason) const {
        for (const char* name : names) {
            const Rule* rule = general_rules().find(key(name));
            if ((*this)[name].given && !(rule->fallback == "0" && number(name) == 0)) {
                refuse_key(key(name), reason);
            }
        }
    }
};

void check_wave(const WaveConfig& wave, const Section& keys) {
    const bool beam = wave.power_W || wave.energy_J;
    if (!beam && !wave.intensity_W_per_m2) {
        if ((wave.role & plugin::role::driving) != 0) {
            refuse_key(keys.path,
                       "needs a strength, since it drives the process. Give power and waist; or "
                       "energy, duration and waist; or intensity, for a plane wave.");
        }
        keys.forbid(
            {"waist", "xi", "focus", "duration", "gdd", "delay", "offset_x", "offset_y", "phase"},
            "has no effect on a wave that starts at zero. Give the wave a power, energy "
            "or intensity, or remove this key.");
        return;
    }
    if (!beam) {
        keys.forbid({"waist", "xi", "focus", "offset_x", "offset_y"},
                    "does not apply to a plane wave, which is what intensity gives. For a beam, "
                    "give power or energy in its place; or else remove this key.");
    } else if (!wave.waist_m && !wave.xi) {
        refuse_key(keys.key("waist"),
                   fmt::format("is missing. A wave with {} needs a waist, like \"50 um\", or xi. "
                               "For a plane wave, give intensity in its place.",
                               wave.power_W ? "a power" : "an energy"));
    }
    if (!wave.duration_s) {
        if (wave.energy_J) {
            refuse_key(keys.key("duration"),
                       "is missing. A wave with an energy needs a duration, like \"200 fs\". For "
                       "cw light, give power in its place.");
        }
        keys.forbid({"gdd", "delay"},
                    "does not apply to cw light. Give the wave a duration, or remove this key.");
    }
}

OpticsConfig read_optics(const Section& keys) {
    return {.index = keys.optional("index"),
            .group_index = keys.optional("group_index"),
            .gvd_s2_per_m = keys.optional("gvd"),
            .tod_s3_per_m = keys.optional("tod"),
            .walk_off_rad = keys.optional("walk_off"),
            .absorption_per_m = keys.optional("absorption"),
            .tpa_m_per_W = keys.optional("tpa"),
            .dn_dT_per_K = keys.optional("dn_dT"),
            .n2_m2_per_W = keys.optional("n2")};
}

WaveConfig read_wave(const Values& values, const ConfigRules& rules, std::size_t index) {
    const std::string& name = rules.wave_names[index];
    const Section keys{values, key_under("waves", name)};
    WaveConfig wave{.name = name,
                    .role = rules.wave_roles[index],
                    .wavelength_m = keys.optional("wavelength"),
                    .polarization = std::string(trimmed(keys["polarization"].text)),
                    .polarization_split = keys.number("polarization_split"),
                    .power_W = keys.optional("power"),
                    .energy_J = keys.optional("energy"),
                    .intensity_W_per_m2 = keys.optional("intensity"),
                    .waist_m = keys.optional("waist"),
                    .xi = keys.optional("xi"),
                    .focus_m = keys.optional("focus"),
                    .duration_s = keys.optional("duration"),
                    .gdd_s2 = keys.number("gdd"),
                    .delay_s = keys.number("delay"),
                    .offset_x_m = keys.number("offset_x"),
                    .offset_y_m = keys.number("offset_y"),
                    .phase_rad = keys.number("phase"),
                    .noise = keys.number("noise") != 0,
                    .optics = read_optics({values, key_under("crystal.optics", name)})};
    check_wave(wave, keys);
    if (std::none_of(rules.triads.begin(), rules.triads.end(), [&](const plugin::Triad& triad) {
            return triad.a == index && triad.b == index;
        })) {
        keys.forbid({"polarization_split"},
                    "applies only to a wave that mixes with itself, such as the fundamental of "
                    "shg. Remove it.");
    }
    return wave;
}

void check_one_auto(const Section& keys, const Rule& section) {
    std::string first;
    for (const Rule& rule : section.children) {
        if (keys[rule.key].automatic) {
            if (!first.empty()) {
                refuse_key(keys.key(rule.key),
                           fmt::format("cannot be \"auto\" as well as {}: dk = 0 fixes only one of "
                                       "them. Give the other a value.",
                                       first));
            }
            first = keys.key(rule.key);
        }
    }
}

CrystalConfig read_crystal(const Section& keys, const Rule& section) {
    check_one_auto(keys, section);
    const Value& material = keys["material"];
    return {.material = material.is_object ? "" : material.text,
            .definition = material.is_object ? material.text : "",
            .length_m = keys.number("length"),
            .temperature_K = keys.adjustable("temperature"),
            .theta_rad = keys.adjustable("theta"),
            .phi_rad = keys.adjustable("phi"),
            .poling_period_m = keys.adjustable("poling_period"),
            .poling_order = static_cast<int>(keys.number("poling_order")),
            .duty_cycle = keys.number("duty_cycle"),
            .miller_scaling = keys.number("miller_scaling") != 0,
            .d_eff_m_per_V = keys.optional("d_eff"),
            .delta_k_per_m = keys.optional("delta_k")};
}

GridConfig read_grid(const Section& keys, const std::vector<std::string>& waves) {
    const auto frame = std::find(waves.begin(), waves.end(), keys["frame"].text);
    return {.x = {keys.count("nx"), keys.optional("width")},
            .y = {keys.count("ny"), keys.optional("height")},
            .t = {keys.count("nt"), keys.optional("window")},
            .frame = static_cast<std::size_t>(frame - waves.begin())};
}

SolverConfig read_solver(const Section& keys, const Rule& section) {
    SolverConfig solver{
        .backend = keys["backend"].text,
        .options = keys.values.settings(*section.child("options"), keys.key("options")),
        .steps = keys.count("steps"),
        .order = keys.count<int>("order"),
        .tolerance = keys.number("tolerance"),
        .planes = keys.count("planes"),
        .taylor = keys["dispersion"].text == "taylor",
        .seed = static_cast<std::uint64_t>(keys.number("seed"))};
    if (const Value& precision = keys["precision"]; precision.given) {
        solver.precision =
            precision.text == "single" ? plugin::Precision::float32 : plugin::Precision::float64;
    }
    return solver;
}

std::optional<ThermalConfig> read_thermal(const Section& keys, const Rule& section) {
    if (!keys["width"].given) {
        return {};
    }
    ThermalConfig thermal{
        .model = keys["model"].text,
        .options = keys.values.settings(*section.child("options"), keys.key("options")),
        .width_m = keys.number("width"),
        .height_m = keys.number("height"),
        .conductivity_W_per_m_K = keys["conductivity"].numbers,
        .ambient_K = keys.number("ambient"),
        .convection_W_per_m2_K = keys.number("convection"),
        .repetition_rate_Hz = keys.optional("repetition_rate"),
        .max_iterations = static_cast<std::uint64_t>(keys.number("max_iterations"))};
    if (const std::size_t count = thermal.conductivity_W_per_m_K.size();
        keys["conductivity"].given && count != 1 && count != 3) {
        refuse_key(keys.key("conductivity"),
                   fmt::format("has {} values. Give one, or three for x, y and z.", count));
    }
    bool cooled = false;
    for (std::size_t i = 0; i < thermal.faces.size(); ++i) {
        const std::string& kind = keys["faces." + section.child("faces")->children[i].key].text;
        thermal.faces[i] = kind == "oven"
                               ? plugin::Face::oven
                               : (kind == "air" ? plugin::Face::air : plugin::Face::insulated);
        cooled = cooled || kind == "oven" || (kind == "air" && thermal.convection_W_per_m2_K > 0);
    }
    if (!cooled) {
        refuse_key(keys.key("faces"),
                   "no heat can leave, so there is no steady state. Make a face \"oven\", or "
                   "\"air\" with a convection above 0.");
    }
    return thermal;
}

std::vector<OutputConfig> read_outputs(const Values& values, const Rule& list) {
    std::vector<OutputConfig> outputs;
    const auto count = static_cast<std::size_t>(values[list.key].numbers.at(0));
    for (std::size_t i = 0; i < count; ++i) {
        const std::string index = std::to_string(i);
        const Section keys{values, key_under(list.key, index)};
        const std::string& type = keys["type"].text;
        if (std::any_of(outputs.begin(), outputs.end(),
                        [&](const OutputConfig& other) { return other.type == type; })) {
            refuse_key(keys.path, fmt::format("\"{}\" is listed twice. Keep one entry, with all "
                                              "its options.",
                                              type));
        }
        outputs.push_back({type, values.settings(*list.child(index), keys.path)});
    }
    return outputs;
}

}  // namespace

bool Config::noisy() const {
    return std::any_of(waves.begin(), waves.end(),
                       [](const WaveConfig& wave) { return wave.noise; });
}

Config parse_config(const Json& document, Registry& registry) {
    if (document.contains("version")) {
        // First, since a config of another version may break any other rule.
        const Values version(*general_rules().child("version"), document.at("version"), "version");
    }
    const ConfigRules rules = rules_for(document, registry);
    const Rule& root = rules.root;
    const Values values(root, document, "");

    Config config{.document = document.dump(-1, ' ', false, Json::error_handler_t::replace),
                  .process = values["process.type"].text,
                  .triads = rules.triads,
                  .crystal = read_crystal({values, "crystal"}, *root.child("crystal")),
                  .grid = read_grid({values, "grid"}, rules.wave_names),
                  .solver = read_solver({values, "solver"}, *root.child("solver")),
                  .thermal = read_thermal({values, "thermal"}, *root.child("thermal")),
                  .outputs = read_outputs(values, *root.child("outputs"))};
    for (std::size_t i = 0; i < rules.wave_names.size(); ++i) {
        config.waves.push_back(read_wave(values, rules, i));
    }
    return config;
}

}  // namespace triwave
