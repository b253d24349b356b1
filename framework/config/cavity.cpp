// Reads the section `cavity`, with the checks that concern several of its keys.
#include <fmt/format.h>

#include <algorithm>

#include "config/section.hpp"

namespace triwave {
namespace {

std::vector<double> by_wave(const Section& keys, const Config& config) {
    std::vector<double> values;
    values.reserve(config.waves.size());
    for (const WaveConfig& wave : config.waves) {
        values.push_back(keys.optional(wave.name).value_or(0));
    }
    return values;
}

MirrorConfig read_cavity_mirror(const Section& keys, const Config& config) {
    return {keys.number("distance"),
            keys["radius"].given ? read_mirror(keys, "radius") : ThinLens{},
            by_wave(keys.under("reflectivity"), config)};
}

void check_return_path(const CavityConfig& cavity) {
    for (const PathElement& element : cavity.return_path) {
        const auto* terms = std::get_if<SpectralPhase>(&element.optic);
        if (terms != nullptr && terms->phase_rad != 0) {
            refuse_key(element.key,
                       "a constant phase has no effect here, since phases are counted from the "
                       "cavity's resonance. Use cavity.phase.");
        }
        if (std::holds_alternative<HalfWavePlate>(element.optic)) {
            refuse_key(element.key,
                       "a wave plate cannot stand in a cavity: each wave keeps its polarization. "
                       "Remove it.");
        }
        if (cavity.linear && (std::holds_alternative<FreeSpace>(element.optic) ||
                              std::holds_alternative<ThinLens>(element.optic))) {
            refuse_key(element.key,
                       "in a linear cavity the light returns through the crystal. Give the "
                       "mirrors' distance and radius, or make cavity.geometry \"ring\".");
        }
    }
}

void check_phases(const CavityConfig& cavity, const Config& config) {
    for (std::size_t wave = 0; wave < config.waves.size(); ++wave) {
        const Adjustable& phase = cavity.phase_rad[wave];
        const std::string key = "cavity.phase." + config.waves[wave].name;
        if (phase.automatic && !cavity.resonant(wave)) {
            refuse_key(key,
                       "only a wave that both mirrors reflect has a resonance to be locked to. "
                       "Give a number, or leave it out.");
        }
        if (phase.value.value_or(0) != 0 && cavity.input.reflectivity[wave] == 0 &&
            cavity.output.reflectivity[wave] == 0) {
            refuse_key(key, "has no effect on a wave that no mirror reflects. Remove it.");
        }
    }
}

}  // namespace

std::optional<CavityConfig> read_cavity(const Section& keys, const Config& config) {
    if (keys["geometry"].text.empty()) {  // It has a default wherever there is a section.
        if (config.process == "opo") {
            refuse_key("cavity",
                       "is missing. An oscillator needs its mirrors: see `triwave init opo-cw`. "
                       "For one pass, the process is \"opa\".");
        }
        for (const WaveConfig& wave : config.waves) {
            if (wave.beam.matched) {
                refuse_key("waves." + wave.name + ".waist",
                           "\"matched\" needs a cavity. Give a number, like \"50 um\".");
            }
        }
        return {};
    }
    CavityConfig cavity{.linear = keys["geometry"].text == "linear",
                        .input = read_cavity_mirror(keys.under("input"), config),
                        .output = read_cavity_mirror(keys.under("output"), config),
                        .return_path = read_path(keys.under("return"), false),
                        .loss = by_wave(keys.under("loss"), config),
                        .detuning_s = keys.optional("detuning"),
                        .longitudinal_modes = keys.number("longitudinal_modes") != 0,
                        .passes = keys.count("passes")};
    for (const WaveConfig& wave : config.waves) {
        cavity.phase_rad.push_back(keys.under("phase").adjustable(wave.name));
    }
    check_return_path(cavity);
    check_phases(cavity, config);
    if (cavity.passes && config.thermal) {
        refuse_key(keys.key("passes"), "cannot be given with thermal. Remove one of them.");
    }
    return cavity;
}

}  // namespace triwave
