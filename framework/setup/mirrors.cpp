#include "setup/mirrors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/text.hpp"
#include "elements/plate.hpp"
#include "elements/spectral.hpp"

namespace triwave {
namespace {

using Factors = std::vector<std::complex<double>>;

Factors turned_by(const std::vector<double>& phases_rad) {
    Factors factors;
    factors.reserve(phases_rad.size());
    for (const double phase_rad : phases_rad) {
        factors.push_back(std::polar(1.0, phase_rad));
    }
    return factors;
}

/// Appends one element of the return path to an arm.
struct ArmBuilder {
    Arm& arm;
    double wavelength_m;
    const std::string& key;
    Registry& registry;
    Remarks& warnings;

    void operator()(const FreeSpace& space) const { arm.add_space(space.length_m, wavelength_m); }
    void operator()(const ThinLens& lens) const { arm.add_lens(lens.focal_length_m, wavelength_m); }
    void operator()(const Attenuator& loss) const { arm.amplitude *= std::sqrt(loss.transmission); }
    void operator()(const HalfWavePlate& /*refused by the config*/) const {}

    void operator()(const Aperture& hole) const {
        arm.sections.back().aperture_m = hole.radius_m;
        arm.sections.emplace_back();
    }

    void operator()(const SpectralPhase& terms) const {
        arm.delay_s += terms.delay_s;
        arm.filters.emplace_back([terms](std::vector<double> offsets) {
            for (double& w : offsets) {
                w = w * w * (terms.gdd_s2 / 2 + w * (terms.tod_s3 / 6 + w * terms.fod_s4 / 24));
            }
            return turned_by(offsets);
        });
    }

    void operator()(const Slab& slab) const {
        const Plate plate = plate_of(slab, wavelength_m, key, registry, warnings);
        arm.add_space(plate.reduced_length_m, wavelength_m);
        arm.amplitude *= plate.amplitude;
        (*this)(SpectralPhase{
            .delay_s =
                plate.delay_s + (plate.thickness_m - plate.reduced_length_m) / speed_of_light,
            .gdd_s2 = plate.gdd_s2});
        arm.filters.emplace_back([plate](const std::vector<double>& offsets) {
            return turned_by(plate.higher_orders(offsets));
        });
    }

    void operator()(const Bandpass& band) const {
        const double carrier = angular_frequency(wavelength_m);
        arm.filters.emplace_back([lowest = angular_frequency(band.longest_m) - carrier,
                                  highest = angular_frequency(band.shortest_m) -
                                            carrier](const std::vector<double>& offsets) {
            return band_factors(offsets, lowest, highest, HUGE_VAL);
        });
    }
};

/// Both arms, and the round trip through them.
CavityField route_of(const CavityConfig& config, const Experiment& experiment, const Field& field,
                     Registry& registry, Remarks& warnings) {
    const double wavelength_m = field.optics.wavelength_m;
    CavityField route{.input_reflectivity = config.input.reflectivity[field.wave],
                      .output_reflectivity = config.output.reflectivity[field.wave],
                      .returns = config.returns(field.wave),
                      .resonant = config.resonant(field.wave)};
    Arm& closing = route.closing;
    Arm& first = config.linear ? route.turn : closing;
    first.add_space(config.output.distance_m, wavelength_m);
    first.add_lens(config.output.curvature.focal_length_m, wavelength_m);
    if (config.linear) {
        route.turn.add_space(config.output.distance_m, wavelength_m);
        closing.add_space(config.input.distance_m, wavelength_m);
    }
    for (const PathElement& element : config.return_path) {
        if (route.returns || std::holds_alternative<Attenuator>(element.optic)) {
            blaming(element.key, [&] {
                std::visit(ArmBuilder{closing, wavelength_m, element.key, registry, warnings},
                           element.optic);
            });
        }
    }
    closing.add_lens(config.input.curvature.focal_length_m, wavelength_m);
    closing.add_space(config.input.distance_m, wavelength_m);
    closing.amplitude *= std::sqrt(1 - config.loss[field.wave]);
    for (const std::size_t axis : {0, 1}) {
        std::vector<Passage::Step>& steps = route.trip[axis].steps;
        for (const Arm* arm :
             config.linear ? std::vector{&route.turn, &closing} : std::vector{&closing}) {
            steps.push_back({.gap = experiment.length_m / field.course.wavenumber_per_m[axis]});
            std::ranges::copy(arm->passage(axis).steps, std::back_inserter(steps));
        }
    }
    const double crossings = config.linear ? 2 : 1;
    route.survival =
        std::sqrt(route.input_reflectivity * route.output_reflectivity) *
        std::abs(closing.spectrum({0})[0]) *
        std::pow(field.transmission * std::exp(-field.absorption_per_m() * experiment.length_m / 2),
                 crossings);
    route.round_trip_s =
        crossings * experiment.length_m * field.optics.group_index / speed_of_light +
        route.turn.delay_s + closing.delay_s;
    const std::optional<CavityMode> along_x = mode_of(route.trip[0]);
    const std::optional<CavityMode> along_y = mode_of(route.trip[1]);
    if (route.resonant && along_x && along_y) {
        route.mode = {*along_x, *along_y};
    }
    return route;
}

/// Which distances of the mirrors, moved together, would make a field's round trip stable.
std::string stable_distances(CavityConfig config, const Experiment& experiment, const Field& field,
                             Registry& registry) {
    const double apart_m = config.output.distance_m - config.input.distance_m;
    const double least_m = std::max(0.0, -apart_m);
    const auto stable = [&](double input_m) {
        config.input.distance_m = input_m;
        config.output.distance_m = input_m + apart_m;
        Remarks unused;
        return route_of(config, experiment, field, registry, unused).mode.has_value();
    };
    // A tight focus is stable over only a small share of its distance.
    constexpr int samples = 4000;
    const auto place = [&](int i) {
        return least_m + 1e-4 * std::expm1(std::log(1e5) * i / samples);
    };
    std::vector<double> ends_m;
    for (int i = 0; i <= samples; ++i) {
        const bool inside = ends_m.size() % 2 == 1;
        if ((i < samples && stable(place(i))) != inside) {
            double before_m = place(std::max(i - 1, 0));
            double after_m = place(i);
            for (int halving = 0; halving < 10; ++halving) {
                const double middle_m = (before_m + after_m) / 2;
                (stable(middle_m) == inside ? before_m : after_m) = middle_m;
            }
            ends_m.push_back(after_m);
        }
    }
    std::vector<std::string> ranges;
    for (std::size_t i = 0; i + 1 < ends_m.size(); i += 2) {
        ranges.push_back(
            fmt::format("from {:.4g} to {:.4g} mm", 1e3 * ends_m[i], 1e3 * ends_m[i + 1]));
    }
    if (ranges.empty()) {
        return "No distance of the mirrors makes it stable: change their radius, or the return "
               "path";
    }
    return fmt::format("It is stable with cavity.input.distance {}, and cavity.output.distance {}",
                       joined(ranges, " or "),
                       apart_m == 0 ? "the same"
                                    : fmt::format("{:.4g} mm {}", 1e3 * std::abs(apart_m),
                                                  apart_m > 0 ? "more" : "less"));
}

double least_stable(const CavityField& route) {
    const std::array both = {stability_of(route.trip[0]), stability_of(route.trip[1])};
    return std::abs(both[0]) > std::abs(both[1]) ? both[0] : both[1];
}

/// The shortest FWHM among the driving pulses or, with none, the others. Zero if all light is cw.
double pump_duration_s(const Experiment& experiment) {
    for (const bool driving : {true, false}) {
        double shortest_s = HUGE_VAL;
        for (const Field& field : experiment.fields) {
            if (const Extent& pulse = field.input.extents[2];
                pulse.width > 0 && field.has(plugin::role::driving) == driving) {
                shortest_s = std::min(shortest_s, fwhm_per_rms * pulse.spread());
            }
        }
        if (shortest_s < HUGE_VAL) {
            return shortest_s;
        }
    }
    return 0;
}

Pumping pumping_of(const Experiment& experiment, const Cavity& cavity) {
    const double duration_s = pump_duration_s(experiment);
    if (cavity.detuning_s && duration_s == 0) {
        throw InputError("cavity.detuning",
                         "it is for synchronous pulses, and this light is cw. Remove it, or give "
                         "the pump a duration");
    }
    if (cavity.passes > 0) {
        return Pumping::counted;
    }
    if (duration_s == 0 || cavity.detuning_s || !cavity.feeds_back()) {
        return Pumping::steady;
    }
    if (duration_s < cavity.round_trip_s()) {
        throw InputError(
            "cavity.detuning",
            fmt::format(
                "is missing. The pulse of {} is over before the round trip of {}, so it must come "
                "again each time. For such synchronous pumping give it, like \"0 fs\"",
                with_prefix(duration_s, "s"), with_prefix(cavity.round_trip_s(), "s")));
    }
    return Pumping::long_pulse;
}

/// Decides which fields oscillate, and whose phase looks after itself.
void settle_phases(const Experiment& experiment, const CavityConfig& config, Cavity& cavity) {
    const auto [a, b, c] = experiment.interactions[0].fields;
    const bool amplifies = experiment.fields[c].has(plugin::role::driving);
    const bool seeded = experiment.fields[a].input.lit() || experiment.fields[b].input.lit();
    const bool singly = a != b && cavity.fields[a].resonant != cavity.fields[b].resonant;
    for (std::size_t index = 0; index < cavity.fields.size(); ++index) {
        const Field& field = experiment.fields[index];
        CavityField& route = cavity.fields[index];
        const Adjustable& given = config.phase_rad[field.wave];
        route.oscillates = route.resonant && amplifies && (index == a || index == b) &&
                           cavity.pumping != Pumping::counted;
        route.phase_rad = given.value.value_or(0);
        route.locked =
            given.automatic || (route.resonant && !given.value && field.has(plugin::role::driving));
        // Its frequency follows the cavity, so no phase can detune it.
        if (route.oscillates && singly && !seeded && cavity.pumping == Pumping::steady) {
            route.locked = true;
            route.phase_rad = 0;
        }
    }
}

/// A long pulse starts its oscillation from the vacuum. A steady state has forgotten its start.
void settle_noise(Experiment& experiment, const Cavity& cavity) {
    const auto [a, b, c] = experiment.interactions[0].fields;
    const bool seeded = experiment.fields[a].input.lit() || experiment.fields[b].input.lit();
    if (cavity.pumping == Pumping::long_pulse && cavity.oscillates() &&
        (!seeded || cavity.longitudinal_modes)) {
        experiment.fields[a].input.noise = experiment.fields[b].input.noise = true;
    }
    if (cavity.pumping == Pumping::steady && cavity.feeds_back()) {
        for (Field& field : experiment.fields) {
            if (std::exchange(field.input.noise, false)) {
                add_once(experiment.notes, std::string("vacuum noise is left out, since a steady "
                                                       "state does not depend on its start"));
            }
        }
    }
}

void check_route(Experiment& experiment, const Config& config, std::size_t index,
                 Registry& registry) {
    const Cavity& cavity = experiment.cavity.value();
    const Field& field = experiment.fields[index];
    const CavityField& route = cavity.fields[index];
    const std::string& wave = experiment.waves[field.wave].name;
    if ((route.returns || (cavity.linear && route.output_reflectivity > 0)) &&
        field.course.across_per_m != Transverse{}) {
        throw InputError("cavity.output.reflectivity." + wave,
                         fmt::format("the {} is tilted, so the mirrors would not send it back into "
                                     "the other beams. Tilt only waves that they do not reflect",
                                     wave));
    }
    if (cavity.plane_waves && route.closing.sections.size() > 1) {
        throw InputError(
            "cavity.return",
            "an aperture needs a beam. Give the input a waist, or remove the aperture");
    }
    if (cavity.pumping == Pumping::counted) {
        return;
    }
    if (route.survival > 1 - 1e-9) {
        throw InputError("cavity.output.reflectivity." + wave,
                         fmt::format("the {0} has no loss, so it would grow for ever. Lower this "
                                     "below 1, or give cavity.loss.{0}",
                                     wave));
    }
    if (route.oscillates &&
        experiment.fields[experiment.interactions[0].fields[2]].has(plugin::role::undepleted) &&
        cavity.pumping == Pumping::steady) {
        throw InputError("process.undepleted",
                         "only the depletion of its pump limits an oscillator. Remove this key");
    }
    if (route.input_reflectivity == 1 && field.input.lit()) {
        add_once(experiment.warnings,
                 Remark{"cavity.input.reflectivity." + wave,
                        fmt::format("it is 1, so none of the {} that arrives gets in", wave)});
    }
    if (route.resonant && std::abs(least_stable(route)) > 1 + 1e-9 && !cavity.plane_waves) {
        const std::string text = fmt::format(
            "it is unstable for the {}: half the trace of its ray matrix is {:.4g}, and must be "
            "between -1 and 1. {}",
            wave, least_stable(route),
            stable_distances(config.cavity.value(), experiment, field, registry));
        if (pump_duration_s(experiment) == 0) {
            throw InputError("cavity", text);
        }
        add_once(experiment.warnings,
                 Remark{"cavity", text + ". If it is meant to be unstable, an aperture in "
                                         "cavity.return keeps the grid small"});
    }
}

}  // namespace

void add_mirrors(Experiment& experiment, const Config& config, Registry& registry) {
    const CavityConfig& given = config.cavity.value();
    Cavity cavity{.linear = given.linear,
                  .output_distance_m = given.output.distance_m,
                  .detuning_s = given.detuning_s,
                  .longitudinal_modes = given.longitudinal_modes,
                  .passes = given.passes.value_or(0)};
    for (const Field& field : experiment.fields) {
        cavity.fields.push_back(route_of(given, experiment, field, registry, experiment.warnings));
    }
    // Of the fields that come back, one that is made counts before one that drives.
    const auto rank = [&](std::size_t field) {
        const CavityField& route = cavity.fields[field];
        return std::tuple(route.resonant, route.returns, route.output_reflectivity > 0,
                          !experiment.fields[field].has(plugin::role::driving));
    };
    for (std::size_t field = 0; field < cavity.fields.size(); ++field) {
        cavity.reference = rank(field) > rank(cavity.reference) ? field : cavity.reference;
    }
    experiment.cavity = std::move(cavity);
}

BeamConfig beam_in(const Experiment& experiment, const Config& config, std::size_t field) {
    const WaveConfig& wave = config.waves[experiment.fields[field].wave];
    BeamConfig beam = wave.beam;
    if (!beam.matched) {
        return beam;
    }
    const Cavity& cavity = experiment.cavity.value();
    // A wave that is not resonant takes the focus and the Rayleigh range of one that is.
    const std::size_t model = cavity.fields[field].resonant ? field : cavity.reference;
    const auto& mode = cavity.fields[model].mode;
    if (!mode) {
        throw InputError(
            "waves." + wave.name + ".waist",
            cavity.fields[model].resonant
                ? fmt::format("\"matched\" needs a stable cavity, and half the trace of this one's "
                              "ray matrix is {:.4g}. Give a number, or mirrors that focus",
                              least_stable(cavity.fields[model]))
                : "\"matched\" needs a wave that both mirrors reflect. Give a number");
    }
    for (const std::size_t axis : {0, 1}) {
        const double k = experiment.fields[model].course.wavenumber_per_m[axis];
        const Extent& own = (*mode)[axis].beam;
        beam.waist_m[axis] =
            2 * own.width * std::sqrt(k / experiment.fields[field].course.wavenumber_per_m[axis]);
        beam.focus_m[axis] = own.chirp * k;
    }
    return beam;
}

void settle_pumping(Experiment& experiment, const Config& config, Registry& registry) {
    Cavity& cavity = experiment.cavity.value();
    const CavityConfig& given = config.cavity.value();
    cavity.pumping = pumping_of(experiment, cavity);
    if (cavity.pumping == Pumping::long_pulse && experiment.multimode) {
        cavity.longitudinal_modes = true;
    }
    if (cavity.longitudinal_modes && cavity.pumping != Pumping::long_pulse) {
        throw InputError(
            "cavity.longitudinal_modes",
            "they are computed only for a pulse that lasts several round trips. Remove this key");
    }
    cavity.plane_waves = std::ranges::none_of(experiment.fields, [](const Field& field) {
        return field.input.extents[0].width > 0 || field.input.extents[1].width > 0;
    });
    if (cavity.plane_waves && cavity.fields[cavity.reference].trip[0].has_lens()) {
        experiment.notes.emplace_back(
            "all inputs are plane waves, so the mirrors count as flat. For the cavity's mode to "
            "act, give a power and a waist");
    }
    if (experiment.walks_on(0) || experiment.walks_on(1)) {
        const Field& field = experiment.fields[cavity.reference];
        experiment.notes.push_back(fmt::format(
            "between flat mirrors the {} walks off by {} more in every round trip. In a linear "
            "cavity it would walk back",
            field.name,
            with_prefix(
                std::hypot(field.course.drift[0], field.course.drift[1]) * experiment.length_m,
                "m")));
    }
    settle_phases(experiment, given, cavity);
    settle_noise(experiment, cavity);
    for (std::size_t index = 0; index < cavity.fields.size(); ++index) {
        const CavityField& route = cavity.fields[index];
        experiment.fields[index].output_share =
            cavity.pumping == Pumping::counted && route.returns ? 1 : 1 - route.output_reflectivity;
        check_route(experiment, config, index, registry);
    }
}

}  // namespace triwave
