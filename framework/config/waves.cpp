// The waves of a config, with the checks that concern several of their keys.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "config/document.hpp"
#include "config/section.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

bool is_flat_top(const std::string& name) { return name == "super-gaussian" || name == "flat-top"; }

void forbid_beam_shape(const Section& keys, std::string_view reason) {
    keys.forbid({"waist", "waist_x", "waist_y", "xi", "focus", "focus_x", "focus_y", "profile",
                 "profile_order", "mode", "m2", "image.file"},
                reason);
}

void forbid_beam(const Section& keys, std::string_view reason) {
    forbid_beam_shape(keys, reason);
    keys.forbid({"offset_x", "offset_y"}, reason);
}

void forbid_pulse_shape(const Section& keys, std::string_view reason) {
    keys.forbid({"duration", "bandwidth", "spectrum.file", "linewidth", "shape", "shape_order"},
                reason);
}

void forbid_pulse(const Section& keys, std::string_view reason) {
    forbid_pulse_shape(keys, reason);
    keys.forbid(
        {"gdd", "tod", "delay", "repetition_rate", "pulse_front_tilt_x", "pulse_front_tilt_y"},
        reason);
}

std::optional<ArrayConfig> read_array_keys(const Section& keys) {
    if (!keys["file"].given) {
        return {};
    }
    ArrayConfig array{.file = file_of(keys), .index = keys.optional("index")};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const std::string letter(1, "xyt"[axis]);
        array.step[axis] = keys.optional("step_" + letter);
        array.start[axis] = keys.optional("start_" + letter);
        if (array.start[axis] && !array.step[axis]) {
            refuse_key(keys.key("step_" + letter), "is missing. An axis with a start needs it.");
        }
    }
    return array;
}

/// The axes that the array lacks take their shape from the wave's other keys.
void check_wave_with_array(const WaveConfig& wave, const Section& keys, bool guided) {
    const char* reason = "does not apply, since the wave's field gives that. Remove this key.";
    keys.forbid({"from.file", "from.stage"}, reason);
    const bool across = wave.field_spans(0) || wave.field_spans(1);
    if (across && guided) {
        refuse_key(keys.key("field"), "may vary only in time in a waveguide, whose mode is fixed.");
    }
    if (wave.field_spans(0) && wave.field_spans(1)) {
        forbid_beam_shape(keys, reason);
    } else if (across) {
        keys.forbid(
            {"profile", "m2", "image.file", "xi", wave.field_spans(0) ? "waist_x" : "waist_y"},
            reason);
    }
    if (wave.field_spans(2)) {
        forbid_pulse_shape(keys, reason);
    } else if (!wave.pulsed()) {
        forbid_pulse(keys,
                     "does not apply to cw light. Give the wave a duration, or remove this key.");
    }
    if (!wave.bounded(0) && !wave.bounded(1)) {
        forbid_beam(keys,
                    "does not apply to a plane wave. Give the wave a waist, or remove this key.");
    }
    if ((wave.power_W || wave.energy_J) && !(wave.bounded(0) && wave.bounded(1)) && !guided) {
        refuse_key(keys.key("waist"),
                   "is missing. A wave with a power or an energy needs it along each of x and y "
                   "that its field lacks.");
    }
    if (wave.energy_J && !wave.pulsed()) {
        refuse_key(keys.key("duration"),
                   "is missing. A wave with an energy needs it, unless its field varies in time.");
    }
}

void check_wave(const WaveConfig& wave, const Section& keys, bool guided) {
    if (guided) {
        const char* reason =
            "does not apply in a waveguide, whose mode is fixed. Give the power or the energy that "
            "is coupled in, and remove this key.";
        forbid_beam(keys, reason);
        keys.forbid({"intensity", "tilt_x", "tilt_y", "pulse_front_tilt_x", "pulse_front_tilt_y"},
                    reason);
    }
    if (wave.field) {
        check_wave_with_array(wave, keys, guided);
        return;
    }
    if (wave.from) {
        const char* reason =
            "does not apply to light from an earlier result, which has its own "
            "shape. Remove this key.";
        forbid_beam_shape(keys, reason);
        forbid_pulse_shape(keys, reason);
        return;
    }
    if (!wave.has_strength()) {
        if ((wave.role & plugin::role::driving) != 0) {
            refuse_key(keys.path,
                       "needs a strength, since it drives the process. Give power and waist; or "
                       "energy, duration and waist; or intensity, for a plane wave.");
        }
        const char* reason =
            "has no effect on a wave that starts at zero. Give the wave a power, "
            "energy or intensity, or remove this key.";
        forbid_beam(keys, reason);
        forbid_pulse(keys, reason);
        keys.forbid({"phase", "tilt_x", "tilt_y"}, reason);
        return;
    }
    const BeamConfig& beam = wave.beam;
    const char* strength =
        wave.power_W ? "a power" : (keys["energy"].given ? "an energy" : "an average power");
    if (wave.intensity_W_per_m2) {
        forbid_beam(keys,
                    "does not apply to a plane wave, which is what intensity gives. For a beam, "
                    "give power or energy in its place; or else remove this key.");
    } else if (!(beam.waist_m[0] && beam.waist_m[1]) && !beam.xi && !beam.matched && !beam.image &&
               !guided) {
        refuse_key(keys.key(beam.waist_m[0] ? "waist_y" : (beam.waist_m[1] ? "waist_x" : "waist")),
                   fmt::format("is missing. A wave with {} needs a waist, like \"50 um\", or xi. "
                               "For a plane wave, give intensity in its place.",
                               strength));
    }
    if (!wave.pulse.pulsed()) {
        if (wave.energy_J) {
            refuse_key(keys.key("duration"),
                       fmt::format("is missing. A wave with {} needs a duration, like \"200 fs\", "
                                   "a bandwidth or a spectrum. For cw light, give power in its "
                                   "place.",
                                   strength));
        }
        forbid_pulse(keys,
                     "does not apply to cw light. Give the wave a duration, or remove this key.");
    }
}

std::optional<SpectrumConfig> read_spectrum_keys(const Section& keys) {
    if (!keys["file"].given) {
        return {};
    }
    return SpectrumConfig{.file = file_of(keys),
                          .unit = keys["unit"].text,
                          .scale = keys["scale"].text,
                          .intensity_column = keys.count<std::size_t>("intensity_column"),
                          .phase_column = keys.count<std::size_t>("phase_column"),
                          .background = keys.optional("background"),
                          .min_wavelength_m = keys.optional("min_wavelength"),
                          .max_wavelength_m = keys.optional("max_wavelength")};
}

PulseConfig read_pulse(const Section& keys) {
    PulseConfig pulse{.duration_s = keys.optional("duration"),
                      .spectrum = read_spectrum_keys(keys.under("spectrum")),
                      .gdd_s2 = keys.number("gdd"),
                      .tod_s3 = keys.number("tod"),
                      .delay_s = keys.number("delay"),
                      .front_tilt_s_per_m = {keys.number("pulse_front_tilt_x"),
                                             keys.number("pulse_front_tilt_y")}};
    (keys["bandwidth"].in_other_unit ? pulse.bandwidth_Hz : pulse.bandwidth_m) =
        keys.optional("bandwidth");
    (keys["linewidth"].in_other_unit ? pulse.linewidth_Hz : pulse.linewidth_m) =
        keys.optional("linewidth");
    if (pulse.multimode() && pulse.pulsed()) {
        keys.forbid({"bandwidth", "spectrum.file", "gdd", "tod"},
                    "does not go with a linewidth. Give the duration that the pulse really has, "
                    "and remove this key.");
    }
    if (pulse.spectrum) {
        keys.forbid({"shape"}, "does not apply to a measured spectrum. Remove it.");
    }
    if (is_flat_top(keys["shape"].text)) {
        pulse.shape = PulseShape::super_gaussian;
        pulse.order = keys.number("shape_order");
    } else {
        pulse.shape = keys["shape"].text == "sech2" ? PulseShape::sech2 : PulseShape::gaussian;
        keys.forbid({"shape_order"}, "applies only where shape is \"super-gaussian\".");
    }
    return pulse;
}

std::array<int, 2> read_mode(const Section& keys, bool hermite) {
    const std::vector<double>& mode = keys["mode"].numbers;
    if (mode.size() != 2 || mode[0] != std::floor(mode[0]) || mode[1] != std::floor(mode[1]) ||
        mode[0] < 0 || (hermite && mode[1] < 0)) {
        refuse_key(keys.key("mode"),
                   hermite
                       ? "must be the counts of dark lines along x and y, like [1, 0]."
                       : "must be the count of dark rings and the winding number, like [0, 1].");
    }
    return {static_cast<int>(mode[0]), static_cast<int>(mode[1])};
}

BeamConfig read_beam(const Section& keys) {
    const auto per_axis = [&](const std::string& name) {
        if (keys[name + "_x"].given && keys[name + "_y"].given) {
            keys.forbid({name.c_str(), name == "waist" ? "xi" : "focus"},
                        fmt::format("has no effect beside {0}_x and {0}_y. Remove it.", name));
        }
        return std::array{keys.optional(keys[name + "_x"].given ? name + "_x" : name),
                          keys.optional(keys[name + "_y"].given ? name + "_y" : name)};
    };
    BeamConfig beam{.waist_m = per_axis("waist"),
                    .xi = keys.optional("xi"),
                    .matched = keys["waist"].automatic,
                    .focus_m = per_axis("focus"),
                    .offset_m = {keys.number("offset_x"), keys.number("offset_y")},
                    .tilt_rad = {keys.number("tilt_x"), keys.number("tilt_y")}};
    if (beam.matched) {
        keys.forbid({"waist_x", "waist_y", "focus", "focus_x", "focus_y"},
                    "has no effect beside a waist that is \"matched\". Remove it.");
    }
    if (const Section image = keys.under("image"); image["file"].given) {
        beam.image = {file_of(image), image.number("pixel_size"), image.optional("background")};
        keys.forbid(
            {"waist_x", "waist_y", "profile", "m2"},
            "has no effect beside an image, which gives the beam's size and shape. Remove it.");
    }
    const std::string& profile = keys["profile"].text;
    if (is_flat_top(profile)) {
        beam.profile = BeamProfile::super_gaussian;
        beam.order = keys.number("profile_order");
    } else {
        keys.forbid({"profile_order"}, "applies only where profile is \"super-gaussian\".");
    }
    if (const bool hermite = profile == "hermite-gaussian";
        hermite || profile == "laguerre-gaussian") {
        beam.profile = hermite ? BeamProfile::hermite_gaussian : BeamProfile::laguerre_gaussian;
        beam.mode = read_mode(keys, hermite);
    } else {
        keys.forbid({"mode"},
                    R"(applies only where profile is "hermite-gaussian" or "laguerre-gaussian".)");
    }
    beam.m2 = keys.number("m2");
    if (beam.profile != BeamProfile::gaussian) {
        keys.forbid({"m2"},
                    "applies only to a Gaussian profile. Any other has the M^2 of its shape.");
    }
    return beam;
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

/// One laser drives all the pulses, so it is enough to give its rate once.
std::optional<double> common_rate(const Values& values, const ConfigRules& rules) {
    std::string first = "thermal.repetition_rate";
    for (const std::string& name : rules.wave_names) {
        const std::string key = "waves." + name + ".repetition_rate";
        if (!values[first].given) {
            first = key;
        } else if (values[key].given &&
                   std::abs(values[key].numbers[0] / values[first].numbers[0] - 1) > 1e-9) {
            refuse_key(key, fmt::format("differs from {}. The pulses must come together, so give "
                                        "one rate.",
                                        first));
        }
    }
    return values.number(first);
}

WaveConfig read_wave(const Values& values, const ConfigRules& rules, std::size_t index,
                     std::optional<double> rate_Hz, bool guided) {
    const std::string& name = rules.wave_names[index];
    const Section keys{values, key_under("waves", name)};
    const Section coupling{values, key_under("crystal.couplings", name)};
    WaveConfig wave{.name = name,
                    .role = rules.wave_roles[index],
                    .wavelength_m = keys.optional("wavelength"),
                    .polarization = std::string(trimmed(keys["polarization"].text)),
                    .polarization_split = keys.number("polarization_split"),
                    .power_W = keys.optional("power"),
                    .energy_J = keys.optional("energy"),
                    .intensity_W_per_m2 = keys.optional("intensity"),
                    .from = read_chain(keys.under("from"), name),
                    .field = read_array_keys(keys.under("field")),
                    .after = read_path(keys.under("after"), true),
                    .beam = read_beam(keys),
                    .pulse = read_pulse(keys),
                    .phase_rad = keys.number("phase"),
                    .noise = keys.number("noise") != 0,
                    .optics = read_optics({values, key_under("crystal.optics", name)}),
                    .coupling = {coupling.optional("d_eff"), coupling.optional("delta_k"),
                                 coupling.count<int>("poling_order")}};
    if (wave.from && !keys["noise"].given) {
        wave.noise = false;  // It brings the noise of its own crystal, if that had any.
    }
    if (keys["average_power"].given) {
        if (!rate_Hz) {
            refuse_key(keys.key("repetition_rate"),
                       "is missing. An average power needs it, like \"80 MHz\". For cw light, "
                       "give power in its place.");
        }
        wave.energy_J = keys.number("average_power") / *rate_Hz;
    }
    check_wave(wave, keys, guided);
    if (std::none_of(rules.triads.begin(), rules.triads.end(), [&](const plugin::Triad& triad) {
            return triad.a == index && triad.b == index;
        })) {
        keys.forbid({"polarization_split"},
                    "applies only to a wave that mixes with itself, such as the fundamental of "
                    "shg. Remove it.");
    }
    return wave;
}

}  // namespace

std::filesystem::path file_of(const Section& keys) {
    if (keys["file"].text.empty()) {
        refuse_key(keys.key("file"), "is empty. Give the name of a file.");
    }
    return path_from_text(keys["file"].text);
}

void read_waves(const Values& values, const ConfigRules& rules, Config& config) {
    config.repetition_rate_Hz = common_rate(values, rules);
    for (std::size_t i = 0; i < rules.wave_names.size(); ++i) {
        config.waves.push_back(read_wave(values, rules, i, config.repetition_rate_Hz,
                                         config.crystal.waveguide.has_value()));
    }
}

}  // namespace triwave
