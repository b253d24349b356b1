#include "setup/illumination.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "light/beam.hpp"
#include "light/multimode.hpp"
#include "light/pulse.hpp"
#include "numerics/axes.hpp"
#include "setup/mirrors.hpp"
#include "setup/sources.hpp"
#include "setup/waveguide.hpp"

namespace triwave {
namespace {

/// Light that is made goes in the direction, and has the frequency, that its parents give it.
void pass_on_carriers(Experiment& experiment) {
    std::vector<bool> known;
    known.reserve(experiment.fields.size());
    for (const Field& field : experiment.fields) {
        known.push_back(field.input.lit());
    }
    for (const Interaction& interaction : experiment.interactions) {
        const auto [a, b, c] = interaction.fields;
        for (const std::size_t axis : grid_axes) {
            const auto carrier = [&](std::size_t field) -> double& {
                return experiment.fields[field].input.extents[axis].carrier;
            };
            if (!known[c]) {
                carrier(c) = carrier(a) + carrier(b);
            } else if (known[a] != known[b]) {
                carrier(known[a] ? b : a) = carrier(c) - carrier(known[a] ? a : b);
            } else if (!known[a]) {
                const double share = experiment.fields[c].optics.wavelength_m /
                                     experiment.fields[a].optics.wavelength_m;
                carrier(a) = share * carrier(c);
                carrier(b) = (1 - share) * carrier(c);
            }
        }
        known[a] = known[b] = known[c] = true;
    }
}

/// The config cannot refuse these keys, since it does not know what kind of light arrives.
void refuse_idle_keys(const WaveConfig& wave, const Light& arriving) {
    const auto refuse = [&](const char* key, double value, const char* light) {
        if (value != 0) {
            throw InputError(
                fmt::format("waves.{}.{}", wave.name, key),
                fmt::format(
                    "it does not apply to {}, which is what the earlier {} holds. Remove this key",
                    light, wave.from.value().file.empty() ? "stage" : "result"));
        }
    };
    if (!has_time(arriving.grid)) {
        refuse("delay", wave.pulse.delay_s, "cw light");
        refuse("gdd", wave.pulse.gdd_s2, "cw light");
        refuse("tod", wave.pulse.tod_s3, "cw light");
        refuse("pulse_front_tilt_x", wave.pulse.front_tilt_s_per_m[0], "cw light");
        refuse("pulse_front_tilt_y", wave.pulse.front_tilt_s_per_m[1], "cw light");
    }
    if (!has_space(arriving.grid)) {
        refuse("offset_x", wave.beam.offset_m[0], "a plane wave");
        refuse("offset_y", wave.beam.offset_m[1], "a plane wave");
    }
}

/// A tilted front is longer than its pulse, and has a wider angular spectrum than its beam.
void widen_by_front(Input& input) {
    Extent& time = input.extents[time_axis];
    for (const std::size_t axis : {0, 1}) {
        Extent& beam = input.extents[axis];
        if (const double tilt = input.front_tilt_s_per_m[axis]; tilt != 0 && beam.width > 0) {
            time.width = std::hypot(time.width, tilt * beam.spread());
            const double bandwidth = std::hypot(beam.bandwidth, tilt * time.bandwidth);
            beam.chirp *= beam.bandwidth / bandwidth;
            beam.bandwidth = bandwidth;
        }
    }
}

void note_tilts(Experiment& experiment) {
    if (const double added = experiment.tilt_mismatch(experiment.interactions[0]);
        added != 0 && experiment.model.textbook) {
        experiment.notes.push_back(
            fmt::format("delta_k is that of collinear waves, and the tilts add {:.6g} 1/m to it. "
                        "With crystal.delta_k at {:.6g} 1/m the tilted waves are matched",
                        added, -added));
    }
}

}  // namespace

Illumination::Illumination(const Config& config, Registry& registry, const EarlierLight& earlier)
    : config_(config),
      registry_(registry),
      spectra_(config.waves.size()),
      pictures_(config.waves.size()),
      arrays_(config.waves.size()),
      arriving_(config.waves.size()) {
    for (std::size_t i = 0; i < config.waves.size(); ++i) {
        const WaveConfig& wave = config.waves[i];
        if (wave.pulse.spectrum) {
            spectra_[i] = read_spectrum(*wave.pulse.spectrum, "waves." + wave.name + ".spectrum");
        }
        if (wave.field) {
            arrays_[i] = array_light(wave, log_.warnings);
        }
        if (wave.beam.image) {
            pictures_[i] = pictured_beam(*wave.beam.image, "waves." + wave.name + ".image");
        }
        if (wave.from) {
            refuse_idle_keys(
                wave, arriving_[i].emplace(arriving_light(
                          *wave.from, "waves." + wave.name + ".from", earlier, registry, log_)));
        }
    }
}

std::vector<double> Illumination::wavelengths() const {
    std::vector<double> wavelengths;
    for (std::size_t i = 0; i < config_.waves.size(); ++i) {
        const WaveConfig& wave = config_.waves[i];
        double wavelength_m = wave.wavelength_m.value_or(0);
        if (const auto& arriving = arriving_[i]) {
            wavelength_m = arriving->wavelength_m;
            if (std::abs(wave.wavelength_m.value_or(wavelength_m) / wavelength_m - 1) > 2e-3) {
                throw InputError(fmt::format("waves.{}.wavelength", wave.name),
                                 fmt::format("the earlier {} has {:.6g} nm. Leave it out",
                                             wave.from.value().file.empty() ? "stage" : "result",
                                             wavelength_m * 1e9));
            }
        } else if (const auto& spectrum = spectra_[i]; spectrum && !wave.wavelength_m) {
            wavelength_m = two_pi * speed_of_light / spectrum->mean_frequency();
        }
        wavelengths.push_back(wavelength_m);
    }
    return wavelengths;
}

/// Where a path has delayed light, the window is centred among the pulses, so that a delay which
/// they share costs no points.
double Illumination::time_origin_s() const {
    bool delayed = false;
    std::vector<double> times_s;
    for (std::size_t i = 0; i < config_.waves.size(); ++i) {
        const PulseConfig& pulse = config_.waves[i].pulse;
        if (const auto& arriving = arriving_[i]; arriving && has_time(arriving->grid)) {
            delayed = delayed || arriving->delay_s != 0;
            times_s.push_back(arriving->delay_s + pulse.delay_s);
        } else if (config_.waves[i].pulsed()) {
            times_s.push_back(pulse.delay_s);
        }
    }
    return delayed ? (std::ranges::min(times_s) + std::ranges::max(times_s)) / 2 : 0;
}

void Illumination::take_arriving(Experiment& experiment, Field& field, double wavelength_m,
                                 const Transverse& tilt_per_m) const {
    const WaveConfig& wave = config_.waves[field.wave];
    const std::string key = "waves." + wave.name + ".from";
    Light light = arriving_[field.wave].value();
    couple_into_guide(light, experiment, key);
    const std::vector<std::size_t>& fields = experiment.waves[field.wave].fields;
    if (light.fields.size() > fields.size()) {
        throw InputError(key + ".wave",
                         fmt::format("\"{0}\" has two polarizations, and this crystal takes one. "
                                     "Choose \"{0}/{1}\" or \"{0}/{2}\"",
                                     wave.from.value().wave, light.fields[0].polarization,
                                     light.fields[1].polarization));
    }
    if (std::abs(wavelength_m / light.wavelength_m - 1) > 1e-9) {
        throw InputError(
            key, fmt::format("its {:.9g} nm do not conserve energy with the other waves. Leave out "
                             "their wavelengths",
                             light.wavelength_m * 1e9));
    }
    const bool second = &field != &experiment.fields[fields[0]];
    std::size_t part = 0;
    if (light.fields.size() == 2) {
        // Each letter goes on as itself, unless one crystal is turned across the other.
        const bool reordered =
            experiment.fields[fields[0]].optics.polarization == light.fields[1].polarization;
        const bool crossed = (experiment.roll_quarters - light.roll_quarters) % 2 != 0;
        part = second != (reordered != crossed) ? 1 : 0;
        field.input.omitted_phase_rad = light.fields[part].omitted_phase_rad;
    } else if (fields.size() == 2 && light.turn_rad) {
        light.fields[0].factor *= second ? std::sin(*light.turn_rad) : std::cos(*light.turn_rad);
    } else if (fields.size() == 2) {
        field.input.share *= second ? 1 - wave.polarization_split : wave.polarization_split;
    } else if (std::abs(std::sin(2 * light.turn_rad.value_or(0))) > 1e-3) {
        add_once(
            experiment.warnings,
            Remark{
                key + ".path",
                "the wave plate has no effect: light of one polarization always enters a crystal "
                "in the one that it needs. To take a share of it, give a transmission"});
    }
    for (const std::size_t axis : {0, 1}) {
        Passage& passage = light.pending[axis];
        // What is on the grid has no phase at the beam's centre, and a carrier none on the axis.
        field.input.phase_rad += tilt_per_m[axis] * passage.shift;
        passage.shift += wave.beam.offset_m[axis];
        passage.tilt = light.grid.slice_points() > 1 ? tilt_per_m[axis] : 0;
    }
    Passage& time = light.pending[time_axis];
    time.steps.push_back({.gap = -wave.pulse.gdd_s2});
    time.cubic += wave.pulse.tod_s3;
    time.shift = wave.pulse.delay_s + (light.delay_s - experiment.time_origin_s);
    if (experiment.repetition_rate_Hz == 0) {
        experiment.repetition_rate_Hz = light.repetition_rate_Hz;
    }
    field.input.error = light.error;
    field.input.source = source_of(std::move(light), part, key);
}

Pulse Illumination::pulse_of(std::size_t index, double wavelength_m, double time_origin_s) const {
    WaveConfig wave = config_.waves[index];
    wave.pulse.delay_s -= time_origin_s;
    if (const auto& spectrum = spectra_[index]) {
        const std::vector<double>& known = spectrum->frequency_rad_per_s;
        const double carrier = angular_frequency(wavelength_m);
        if (std::abs(carrier - spectrum->mean_frequency()) > known.back() - known.front()) {
            throw InputError(
                fmt::format("waves.{}.wavelength", wave.name),
                fmt::format("{:.6g} nm is far from the spectrum, whose centre is at "
                            "{:.6g} nm. Leave it out, or check spectrum.unit",
                            wavelength_m * 1e9,
                            1e9 * two_pi * speed_of_light / spectrum->mean_frequency()));
        }
        return measured_pulse(*spectrum, wave.pulse, wavelength_m);
    }
    Pulse pulse = wave.pulse.pulsed() ? shaped_pulse(wave.pulse, wavelength_m) : Pulse{};
    if (!wave.pulse.multimode()) {
        return pulse;
    }
    constexpr std::uint64_t seeds_apart =
        0x9e3779b97f4a7c15;  // So that no two waves and shots are alike.
    return blaming("waves." + wave.name + ".linewidth", [&] {
        return multimode_pulse(
            pulse,
            wave.pulse.linewidth_Hz.value_or(speed_of_light * wave.pulse.linewidth_m.value_or(0) /
                                             (wavelength_m * wavelength_m)),
            config_.solver.seed + index * seeds_apart);
    });
}

Beam Illumination::beam_of(const Experiment& experiment, std::size_t index,
                           const Transverse& tilt_per_m) const {
    const Field& field = experiment.fields[index];
    const WaveConfig& wave = config_.waves[field.wave];
    const auto shaped = [&wave](std::size_t axis) {
        return wave.bounded(axis) && !wave.field_spans(axis);
    };
    if (!shaped(0) && !shaped(1)) {
        return {.area_m2 = experiment.guide_area_m2};
    }
    const BeamMedium medium{experiment.length_m, field.wavenumber_per_m(),
                            field.course.wavenumber_per_m, tilt_per_m};
    if (const auto& picture = pictures_[field.wave]) {
        return placed_beam(picture->light, wave.beam, medium, "waves." + wave.name + ".image");
    }
    return shaped_beam(beam_in(experiment, config_, index), medium);
}

std::shared_ptr<const Source> Illumination::source_for(const Experiment& experiment,
                                                       std::size_t index, double wavelength_m,
                                                       const Transverse& tilt_per_m) const {
    const Field& field = experiment.fields[index];
    const WaveConfig& wave = config_.waves[field.wave];
    Beam beam = beam_of(experiment, index, tilt_per_m);
    Pulse pulse = pulse_of(field.wave, wavelength_m, experiment.time_origin_s);
    std::optional<Light> array = arrays_[field.wave];
    if (!array) {
        return shaped_source(std::move(beam), std::move(pulse), wave);
    }
    for (const std::size_t axis : {0, 1}) {
        array->pending[axis].tilt = wave.field_spans(axis) ? tilt_per_m[axis] : 0;
    }
    array->pending[time_axis].shift -= wave.field_spans(time_axis) ? experiment.time_origin_s : 0;
    return array_source(std::move(*array), std::move(beam), std::move(pulse), wave,
                        field.optics.index);
}

void Illumination::tell_of_models(Experiment& experiment) const {
    for (std::size_t i = 0; i < config_.waves.size(); ++i) {
        const WaveConfig& wave = config_.waves[i];
        if (const auto& spectrum = spectra_[i]) {
            add_once(experiment.notes, spectrum->notes);
            add_once(experiment.warnings, spectrum->warnings);
        }
        if (const auto& picture = pictures_[i]) {
            add_once(experiment.notes, picture->note);
            add_once(experiment.warnings, picture->warnings);
        }
        if (wave.beam.m2 > 1) {
            experiment.notes.push_back(
                fmt::format("waves.{}.m2: the beam is taken as Gaussian at its waist, with a round "
                            "wavefront error that gives this M^2. Real beams of one M^2 differ, "
                            "and so does their conversion in a tight focus",
                            wave.name));
        }
        if (wave.pulse.multimode()) {
            experiment.notes.push_back(
                fmt::format("waves.{}.linewidth: this is one shot of many modes with random "
                            "phases, whose beats double the mean square of the power. `triwave "
                            "sweep --shots` gives the mean and the spread",
                            wave.name));
        }
    }
    add_once(experiment.notes, log_.notes);
    add_once(experiment.warnings, log_.warnings);
}

std::vector<Entry> Illumination::entries(const std::vector<double>& wavelengths_m) const {
    std::vector<Entry> all(config_.waves.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
        const WaveConfig& wave = config_.waves[i];
        if (const auto& arriving = arriving_[i]) {
            all[i] = {Aim{wave.beam.tilt_rad, arriving->across_per_m},
                      {arriving->bounded(0), arriving->bounded(1)},
                      arriving->strongest().footprints[time_axis].extent,
                      {wave.pulse.front_tilt_s_per_m[0] + arriving->front_tilt_s_per_m[0],
                       wave.pulse.front_tilt_s_per_m[1] + arriving->front_tilt_s_per_m[1]}};
            all[i].pulse.chirp += arriving->stretch().gdd_s2 + wave.pulse.gdd_s2;
        } else if (wave.has_strength()) {
            all[i] = {Aim{wave.beam.tilt_rad},
                      {wave.bounded(0), wave.bounded(1)},
                      {},
                      wave.pulse.front_tilt_s_per_m};
        }
    }
    // The shape of a pulse matters only where a front is tilted, and takes time to find.
    const bool tilted = std::ranges::any_of(all, [](const Entry& entry) {
        return (entry.aim && entry.aim->tilted()) || entry.front_tilt_s_per_m != Transverse{};
    });
    // An oscillator starts along its cavity's axis, wherever the pump goes.
    for (std::size_t i = 0; i < all.size() && tilted && config_.cavity; ++i) {
        if (config_.cavity->resonant(i)) {
            all[i].aim = all[i].aim.value_or(Aim{});
            break;
        }
    }
    for (std::size_t i = 0; i < all.size() && tilted; ++i) {
        if (all[i].aim && !arriving_[i]) {
            const auto& array = arrays_[i];
            all[i].pulse = array && has_time(array->grid)
                               ? source_of(*array, 0, "")->extents()[time_axis]
                               : pulse_of(i, wavelengths_m[i], 0).extent;
        }
    }
    return all;
}

void Illumination::shine(Experiment& experiment, const std::vector<double>& wavelengths_m,
                         const std::vector<Entry>& entries) const {
    experiment.time_origin_s = time_origin_s();
    experiment.multimode =
        std::ranges::any_of(config_.waves, &PulseConfig::multimode, &WaveConfig::pulse);
    const std::vector<Transverse> on_grid = set_courses(experiment, entries);
    if (config_.cavity) {
        add_mirrors(experiment, config_, registry_);
    }
    for (std::size_t index = 0; index < experiment.fields.size(); ++index) {
        Field& field = experiment.fields[index];
        const WaveConfig& wave = config_.waves[field.wave];
        Input& input = field.input;
        input.noise = wave.noise;
        if (!wave.has_strength()) {
            continue;
        }
        const double wavelength_m = wavelengths_m[field.wave];
        input.share = field.transmission;
        input.phase_rad = wave.phase_rad - field.course.across_per_m[0] * wave.beam.offset_m[0] -
                          field.course.across_per_m[1] * wave.beam.offset_m[1];
        if (wave.from) {
            take_arriving(experiment, field, wavelength_m, on_grid[index]);
        } else {
            input.source = source_for(experiment, index, wavelength_m, on_grid[index]);
            if (const std::vector<std::size_t>& parts = experiment.waves[field.wave].fields;
                parts.size() == 2) {
                input.share *=
                    index == parts[0] ? wave.polarization_split : 1 - wave.polarization_split;
            }
        }
        input.extents = input.source->extents();
        input.detuning_rad_per_s =
            angular_frequency(wavelength_m) - angular_frequency(field.optics.wavelength_m);
        input.extents[time_axis].carrier += input.detuning_rad_per_s;
        widen_by_front(input);
        input.intensity_W_per_m2 = input.share * input.source->intensity_W_per_m2();
    }
    tell_of_models(experiment);
    pass_on_carriers(experiment);
    note_tilts(experiment);
    if (config_.cavity) {
        settle_pumping(experiment, config_, registry_);
    }
}

}  // namespace triwave
