#include "accuracy/cavity_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "accuracy/grid_choice.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

/// The share of the pump's photons that an oscillator is first taken to convert.
constexpr double guessed_depletion = 0.5;
/// Fitted on the examples, as are the next five. The share of a cw oscillator's light that counts
/// as reshaping the beams.
constexpr double reshaping_share = 0.02;
/// In the many round trips of a long pulse, gain and back-conversion make a beam this much finer,
/// and it spreads this much.
constexpr double pulsed_fineness = 1.9;
constexpr double pulsed_spreading = 1.15;
constexpr double walking_fineness = 1.6;  ///< More, where the beam walks out of the pump.
/// The same for a synchronous pulse, in time.
constexpr double synchronous_fineness = 2.5;
constexpr double synchronous_spreading = 1.3;
/// A long pulse has at least this many slices in its rms duration.
constexpr double slices_per_width = 3;
/// Over many round trips, gain narrows the band of noise to about this share of that of one pass.
constexpr double band_narrowing = 0.4;
/// Above this pump, a singly resonant oscillator of plane waves has gain for other modes too:
/// L. B. Kreuzer, Proc. Joint Conf. on Lasers and Opto-Electronics, p. 52 (1969).
constexpr double single_mode_limit = 4.61;

const Field& pump_of(const Experiment& experiment) {
    return *std::ranges::max_element(experiment.fields, {}, [](const Field& field) {
        return std::pair(field.has(plugin::role::driving), field.input.intensity_W_per_m2);
    });
}

Experiment without_cavity(Experiment experiment) {
    experiment.cavity.reset();
    for (Field& field : experiment.fields) {
        field.input.noise = false;
    }
    return experiment;
}

void merge(Need& need, const Need& more) {
    need.size = std::max(need.size, more.size);
    need.spacing = need.spacing > 0 && more.spacing > 0 ? std::min(need.spacing, more.spacing)
                                                        : std::max(need.spacing, more.spacing);
}

/// The slices follow the inputs, and the window lasts until the cavity has emptied.
Need long_pulse_need(const Experiment& experiment, double leak, Need need) {
    const Cavity& cavity = experiment.cavity.value();
    need.spacing = HUGE_VAL;
    for (const Field& field : experiment.fields) {
        if (const Extent& pulse = field.input.extents[time_axis]; pulse.width > 0) {
            need.spacing =
                std::min({need.spacing, pulse.spread() / slices_per_width, 0.5 / pulse.bandwidth});
            const double tail_s = cavity.round_trip_s() * -std::log(leak) /
                                  cavity.fields[cavity.reference].loss_exponent();
            need.size = std::max(
                need.size, 2 * (pulse.centre + 1.5 * pulse.spread() + tail_s) / (1 - edge_band));
        }
    }
    if (cavity.longitudinal_modes) {
        Experiment one_pass = experiment;
        one_pass.cavity.reset();
        need.spacing = std::min(need.spacing,
                                estimate_needs(one_pass, leak)[time_axis].spacing / band_narrowing);
    }
    return need;
}

}  // namespace

Experiment with_circulating_light(Experiment experiment) {
    const Cavity cavity = experiment.cavity.value();
    const Field pump = pump_of(experiment);
    experiment = without_cavity(std::move(experiment));
    for (std::size_t index = 0; index < cavity.fields.size() && cavity.pumping != Pumping::counted;
         ++index) {
        const CavityField& route = cavity.fields[index];
        Field& field = experiment.fields[index];
        Input& input = field.input;
        if (route.oscillates) {
            input.extents = pump.input.extents;
            input.intensity_W_per_m2 = guessed_depletion * pump.input.intensity_W_per_m2 *
                                       pump.optics.wavelength_m / field.optics.wavelength_m *
                                       cavity.enhancement(index);
        } else if (route.resonant) {
            input.intensity_W_per_m2 *=
                std::min(cavity.enhancement(index),
                         (1 - route.input_reflectivity) / std::pow(1 - route.survival, 2));
        }
        for (std::size_t axis = 0; axis < 2 && route.mode && input.lit() && !cavity.plane_waves;
             ++axis) {
            const Extent& mode = (*route.mode)[axis].beam;
            input.intensity_W_per_m2 *= input.extents[axis].width > 0
                                            ? std::min(1.0, input.extents[axis].width / mode.width)
                                            : 1;
            input.extents[axis] = mode;
        }
    }
    return experiment;
}

Needs cavity_needs(const Experiment& experiment, double leak) {
    const Cavity& cavity = experiment.cavity.value();
    Needs needs = estimate_needs(without_cavity(experiment), leak);
    Experiment guess = with_circulating_light(experiment);
    for (std::size_t field = 0; field < guess.fields.size(); ++field) {
        // The cavity keeps its mode clean, however hard that mixes.
        guess.fields[field].input.intensity_W_per_m2 *= cavity.fields[field].oscillates &&
                                                                !cavity.detuning_s &&
                                                                cavity.pumping == Pumping::steady
                                                            ? reshaping_share
                                                            : 1;
    }
    const Needs circulating = estimate_needs(guess, leak);
    for (const std::size_t axis : grid_axes) {
        merge(needs[axis], circulating[axis]);
    }
    // What a resonant beam has at the edge, it loses in every round trip.
    const double sigmas = std::sqrt(2 * std::log(cavity.enhancement() / leak));
    const CavityField& route = cavity.fields[cavity.reference];
    for (std::size_t axis = 0; axis < 2 && route.mode && !cavity.plane_waves; ++axis) {
        Extent mode = (*route.mode)[axis].beam;
        const double entrance_m = mode.spread();
        mode.chirp -= route.trip[axis].steps[0].gap;
        merge(needs[axis], {2 * sigmas * std::max(entrance_m, mode.spread()) / (1 - edge_band),
                            pi * (1 - edge_band) / (sigmas * mode.bandwidth)});
    }
    if (cavity.pumping == Pumping::long_pulse) {
        needs[time_axis] = long_pulse_need(experiment, leak, needs[time_axis]);
        for (std::size_t axis = 0; axis < 2 && cavity.oscillates(); ++axis) {
            needs[axis] = {
                needs[axis].size * pulsed_spreading,
                needs[axis].spacing /
                    (pulsed_fineness * (experiment.walks_on(axis) ? walking_fineness : 1))};
        }
    } else if (cavity.oscillates() && cavity.detuning_s) {
        needs[time_axis] = {std::max(needs[time_axis].size * synchronous_spreading,
                                     std::abs(*cavity.detuning_s) / edge_band * 2),
                            needs[time_axis].spacing / synchronous_fineness};
    } else if (experiment.noisy()) {
        Experiment one_pass = experiment;
        one_pass.cavity.reset();
        const Needs noise = estimate_needs(one_pass, leak);
        for (const std::size_t axis : grid_axes) {
            merge(needs[axis], noise[axis]);
        }
    }
    return needs;
}

Axis round_trip_axis(const Cavity& cavity, const AxisConfig& fixed, const Need& need) {
    const double round_trip_s = cavity.round_trip_s();
    std::uint64_t slices = cavity.longitudinal_modes
                               ? quick_count(round_trip_s / need.spacing, time_axis)
                               : static_cast<std::uint64_t>(std::clamp(
                                     std::ceil(round_trip_s / need.spacing - 1e-9), 1.0, 1e9));
    const auto rounded = [](double count) {
        return static_cast<std::uint64_t>(std::clamp(std::round(count), 1.0, 1e15));
    };
    std::uint64_t trips = fixed.size ? rounded(*fixed.size / round_trip_s)
                                     : quick_count(need.size / round_trip_s, time_axis);
    if (fixed.points && (fixed.size || cavity.longitudinal_modes)) {
        slices = rounded(static_cast<double>(*fixed.points) / static_cast<double>(trips));
    } else if (fixed.points) {
        trips = rounded(static_cast<double>(*fixed.points) / static_cast<double>(slices));
    }
    trips = std::max<std::uint64_t>(trips, 2);
    return {trips * slices, static_cast<double>(trips) * round_trip_s};
}

double usual_round_trips(const Cavity& cavity) {
    // Fitted on the examples, with the host's part and the threshold counted as round trips.
    if (cavity.pumping == Pumping::counted) {
        return static_cast<double>(cavity.passes);
    }
    if (cavity.pumping == Pumping::long_pulse || !cavity.feeds_back()) {
        return 2;
    }
    return cavity.detuning_s ? 600 : 20;
}

double sensitivity_of(const CavityRecord& record) {
    const double times = record.times_threshold;
    return times > 1 ? std::min(times / (times - 1), 300.0) : 1;
}

double energy_balance(const Experiment& experiment, const Pass& pass) {
    const CavityRecord& record = pass.cavity;
    double arriving = 0;
    double missing = 0;
    for (std::size_t index = 0; index < record.reflected.size(); ++index) {
        const Field& field = experiment.fields[index];
        arriving += record.arriving[index].total / field.transmission;
        missing -= pass.out[index].total * field.leaving() + record.lost[index] +
                   std::reduce(record.reflected[index].begin(), record.reflected[index].end());
    }
    return arriving > 0 ? std::abs(1 + missing / arriving) : 0;
}

double cavity_error(const Experiment& experiment, const Pass& pass) {
    double dropped = 0;
    for (std::size_t field = 0; field < pass.cavity.dropped.size(); ++field) {
        dropped = std::max(dropped, dropped_share(experiment, pass, field));
    }
    return pass.cavity.iteration_error + dropped;
}

double dropped_share(const Experiment& experiment, const Pass& pass, std::size_t field) {
    const Cavity& cavity = experiment.cavity.value();
    // Light that an unstable cavity throws off the grid is lost in a laboratory too, and so is the
    // vacuum's.
    const bool escapes = cavity.fields[field].resonant &&
                         std::abs(stability_of(cavity.fields[field].trip[0])) > 1 + 1e-9;
    return pass.cavity.dropped[field] > 0 && !escapes && !experiment.noisy()
               ? cavity.enhancement(field) * pass.cavity.dropped[field] /
                     pass.yardstick(field, 1e-2)
               : 0;
}

Remarks cavity_warnings(const Plan& plan, const Pass& pass) {
    const Experiment& experiment = plan.experiment;
    const Cavity& cavity = experiment.cavity.value();
    const CavityRecord& record = pass.cavity;
    const auto [a, b, c] = experiment.interactions[0].fields;
    const bool seeded = experiment.fields[a].input.lit() || experiment.fields[b].input.lit();
    const std::string& wave = experiment.waves[experiment.fields[cavity.reference].wave].name;
    Remarks warnings;
    if (record.settled == 0 && !has_time(pass.grid)) {
        throw RunError(fmt::format(
            "cavity: the light did not settle in {} round trips, so there is no result. {}",
            record.history.at(0).size(),
            seeded && record.times_threshold > 1
                ? fmt::format("Above threshold, a weak seed holds the oscillator only if it is on "
                              "resonance: set cavity.phase.{} to \"locked\"",
                              wave)
                : (!cavity.fields[cavity.reference].mode && !cavity.plane_waves
                       ? "Flat mirrors give a beam no mode to settle in: give them a radius"
                       : "At this power it may have no steady state of one frequency. Lower the "
                         "power")));
    }
    if (record.settled == 0) {
        warnings.push_back(
            {"cavity",
             fmt::format("the pulse never repeats. The figures are the mean over round trips, "
                         "whose energies spread by up to {:.2g} %, and the fields are those of the "
                         "last. Less pump, or another detuning, may steady it",
                         100 * std::ranges::max(record.spread))});
    }
    if (cavity.oscillates() && record.times_threshold <= 1 && !seeded) {
        warnings.push_back(
            {"cavity",
             "it is below threshold, and does not oscillate: " +
                 (record.times_threshold > 0
                      ? fmt::format("the pump is {:.3g} of what that takes", record.times_threshold)
                      : "there is next to no gain")});
    }
    if (record.times_threshold > single_mode_limit * (cavity.plane_waves ? 1 : 1.5) &&
        !has_time(pass.grid) && a != b && cavity.fields[a].resonant != cavity.fields[b].resonant) {
        warnings.push_back(
            {"cavity",
             fmt::format("this is the state of one frequency. At {:.3g} times its threshold, a "
                         "real oscillator may break into several longitudinal modes",
                         record.times_threshold)});
    }
    return warnings;
}

}  // namespace triwave
