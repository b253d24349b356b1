// From checked values to a Config, with the checks that concern several keys.
#include "config/config.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "config/section.hpp"
#include "config/setup.hpp"
#include "config/spelling.hpp"
#include "core/constants.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

void check_one_auto(const Section& keys, const Rule& section) {
    std::string first;
    for (const Rule& rule : section.children) {
        if (keys[rule.key].automatic) {
            if (!first.empty()) {
                refuse_key(
                    keys.key(rule.key),
                    fmt::format(
                        "cannot be \"auto\" or \"best\" as well as {}: dk = 0 fixes only one of "
                        "them. Give the other a value.",
                        first));
            }
            first = keys.key(rule.key);
        }
    }
}

int read_roll(const Section& keys) {
    const double quarters = keys.number("roll") / (pi / 2);
    if (std::abs(quarters - std::round(quarters)) > 1e-3) {
        refuse_key(keys.key("roll"), "must be 0, 90, 180 or 270 deg.");
    }
    return (static_cast<int>(std::lround(quarters)) + 4) % 4;
}

std::optional<WaveguideConfig> read_waveguide(const Section& keys) {
    const WaveguideConfig guide{keys.optional("effective_area"),
                                keys.optional("normalized_efficiency")};
    return guide.effective_area_m2 || guide.efficiency_per_W_m2 ? std::optional(guide)
                                                                : std::nullopt;
}

/// A waveguide's one mode leaves no room for what varies across a beam.
void check_waveguide(const Config& config) {
    if (config.thermal) {
        refuse_key("thermal", "is not modelled in a waveguide. Remove it, or crystal.waveguide.");
    }
    if (config.grid.x.points.value_or(1) > 1 || config.grid.y.points.value_or(1) > 1) {
        refuse_key(config.grid.x.points.value_or(1) > 1 ? "grid.nx" : "grid.ny",
                   "must be 1 in a single-mode waveguide. Leave it out.");
    }
}

CrystalConfig read_crystal(const Section& keys, const Rule& section) {
    check_one_auto(keys, section);
    const Value& material = keys["material"];
    CrystalConfig crystal{.material = material.is_object ? "" : material.text,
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
                          .delta_k_per_m = keys.optional("delta_k"),
                          .fresnel = keys.number("fresnel") != 0,
                          .roll_quarters = read_roll(keys),
                          .waveguide = read_waveguide(keys.under("waveguide"))};
    read_grating(keys.under("grating"), crystal);
    return crystal;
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
    if (keys["time"].text != "auto") {
        solver.slices = keys["time"].text == "slices";
    }
    if (keys["coupling"].text != "auto") {
        solver.exact_coupling = keys["coupling"].text == "exact";
    }
    for (std::size_t i = 0; i < diffraction_names.size(); ++i) {
        if (keys["diffraction"].text == diffraction_names[i]) {
            solver.diffraction = static_cast<Diffraction>(i);
        }
    }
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

}  // namespace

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

bool Config::noisy() const {
    // A cavity that a long pulse pumps starts from noise, unless a seed leaves no room for that.
    const bool seeded = std::ranges::any_of(waves, [](const WaveConfig& wave) {
        return wave.has_strength() && (wave.role & plugin::role::driving) == 0;
    });
    const WaveConfig& shortest = waves.at(triads.at(0).c);
    const bool builds_up = cavity && !cavity->detuning_s && !cavity->passes &&
                           (shortest.role & plugin::role::driving) != 0 &&
                           (shortest.pulsed() || shortest.from) &&
                           (!seeded || cavity->longitudinal_modes);
    return builds_up || std::ranges::any_of(waves, [](const WaveConfig& wave) {
               return wave.noise || wave.pulse.multimode();
           });
}

Config parse_config(const Json& document, Registry& registry) {
    if (has_stages(document)) {
        refuse_key("stages",
                   "this takes a config of one crystal. For a set-up of several, use the commands "
                   "triwave run, check, sweep and optimize.");
    }
    Json spelled = respelled(document);
    if (spelled.contains("version")) {
        // First, since a config of another version may break any other rule.
        const Values version(*general_rules().child("version"), spelled.at("version"), "version");
    }
    const ConfigRules rules = rules_for(spelled, registry);
    const Rule& root = rules.root;
    spelled = respelled(std::move(spelled), root);  // Only now are the plugins' keys known.
    const Values values(root, spelled, "");

    Config config{.document = dumped(spelled),
                  .process = values["process.type"].text,
                  .triads = rules.triads,
                  .crystal = read_crystal({values, "crystal"}, *root.child("crystal")),
                  .grid = read_grid({values, "grid"}, rules.wave_names),
                  .solver = read_solver({values, "solver"}, *root.child("solver")),
                  .thermal = read_thermal({values, "thermal"}, *root.child("thermal")),
                  .outputs = read_outputs(values, *root.child("outputs"))};
    if (config.crystal.waveguide) {
        check_waveguide(config);
    }
    read_waves(values, rules, config);
    config.cavity = read_cavity({values, "cavity"}, config);
    const bool n2_given = std::any_of(
        config.waves.begin(), config.waves.end(),
        [](const WaveConfig& wave) { return wave.optics.n2_m2_per_W.value_or(0) != 0; });
    config.solver.kerr = values.number("solver.kerr").value_or(n2_given ? 1 : 0) != 0;
    return config;
}

}  // namespace triwave
