#include "setup/earlier_light.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/constants.hpp"
#include "core/text.hpp"
#include "stored/stored_result.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

/// The fields are read from the open file when they are needed, and not yet surveyed. One that was
/// not saved has no `read`. Where a stretch is pending, they are slices.
StageLight stored_waves(const std::shared_ptr<const StoredResult>& result) {
    const Grid& grid = result->grid();
    const StoredStage& stage = result->stage();
    const double volume = grid.x.size * grid.y.size * grid.t.size;
    StageLight waves;
    for (const StoredWave& wave : result->waves()) {
        Light& light = waves[wave.name];
        light = {.wavelength_m = wave.fields.front().wavelength_m,
                 .grid = grid,
                 .delay_s = stage.time_origin_s,
                 .across_per_m = wave.fields.front().across_per_m,
                 .front_tilt_s_per_m = stage.front_tilt_s_per_m,
                 .roll_quarters = static_cast<int>(std::lround(stage.roll_rad / (pi / 2))),
                 .guide_area_m2 = stage.guide_area_m2};
        const auto [delay_s, gdd_s2, tod_s3] = wave.fields.front().stretch;
        light.pending[time_axis] = {.steps = {{.gap = -gdd_s2}}, .cubic = tod_s3, .shift = delay_s};
        for (const StoredField& field : wave.fields) {
            const double per_field2 = vacuum_permittivity * speed_of_light * field.index / 2;
            light.fields.push_back(
                {.polarization = field.polarization,
                 .factor = std::polar(std::sqrt(per_field2), field.carrier_phase_rad),
                 .vacuum_level = volume > 0 ? field.vacuum_energy_J / (volume * per_field2) : 0,
                 .omitted_phase_rad = two_pi * field.index * stage.length_m / field.wavelength_m});
            if (field.saved) {
                light.fields.back().read = [result, field](std::uint64_t first,
                                                           std::span<std::complex<double>> slices) {
                    result->read_slices(field, first, slices);
                };
            }
        }
    }
    return waves;
}

/// The whole wave that `from` names, and the one of its two fields that it picks, if it does.
std::pair<Light, std::optional<std::size_t>> named_light(const StageLight& waves,
                                                         const ChainConfig& from,
                                                         const std::string& owner) {
    std::vector<std::string> known;
    for (const auto& [name, light] : waves) {
        known.push_back(name);
        if (lower_case(name) == lower_case(from.wave)) {
            return {light, {}};
        }
        for (std::size_t part = 0; light.fields.size() > 1 && part < light.fields.size(); ++part) {
            known.push_back(name + "/" + light.fields[part].polarization);
            if (lower_case(known.back()) == lower_case(from.wave)) {
                return {light, part};
            }
        }
    }
    throw InputError(
        fmt::format("{} has no wave \"{}\". {}", owner, from.wave, suggestion(from.wave, known)));
}

}  // namespace

std::string whole_wave_name(const ChainConfig& from) {
    return lower_case(from.wave.substr(0, from.wave.find('/')));
}

Light arriving_light(const ChainConfig& from, const std::string& key, const EarlierLight& earlier,
                     Registry& registry, PathLog& log) {
    const bool stored = !from.file.empty();
    std::string owner = "the stage " + from.stage;
    StageLight waves;
    if (stored) {
        const auto result =
            blaming(key + ".file", [&] { return std::make_shared<const StoredResult>(from.file); });
        owner = plugin::to_utf8(result->file());
        waves = stored_waves(result);
    } else if (!earlier.contains(from.stage)) {
        throw InputError(key + ".stage", "there is no such earlier stage.");
    }
    auto named = blaming(key + ".wave", [&] {
        return named_light(stored ? waves : earlier.at(from.stage), from, owner);
    });
    Light& light = named.first;
    const auto pick = [&] {
        if (const std::optional<std::size_t> part = std::exchange(named.second, {})) {
            light.fields = {light.fields[*part]};
        }
    };
    // A wave plate mixes the polarizations before one is picked.
    if (std::ranges::none_of(from.path, [](const PathElement& element) {
            return std::holds_alternative<HalfWavePlate>(element.optic);
        })) {
        pick();
    }
    for (std::size_t part = 0; stored && part < light.fields.size(); ++part) {
        LightField& field = light.fields[part];
        if (!field.read) {
            throw InputError(
                key + ".file",
                fmt::format("{} holds no field of {}. Repeat its run with \"fields\": true in "
                            "the output \"hdf5\".",
                            owner, from.wave));
        }
        blaming(key + ".file", [&] { survey(field, samples_of(field, light.grid), light.grid); });
    }
    if (const Stretch stretch = light.stretch(); stretch && stored) {
        std::vector<Samples> slices;
        slices.reserve(light.fields.size());
        for (const LightField& field : light.fields) {
            slices.push_back(samples_of(field, light.grid));
        }
        hold_slices(light, slices, stretch);
    }
    light = through(std::move(light), from.path, registry, log);
    pick();
    return light;
}

}  // namespace triwave
