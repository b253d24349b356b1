#include "accuracy/slicing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/inputs.hpp"

namespace triwave {
namespace {

/// A pulse counts as stretched from this product of its rms duration and bandwidth on. Unstretched,
/// it is 1/2.
constexpr double least_stretch = 15;
/// Slices leave out the light at which the tod has undone half of the gdd. It must be this many rms
/// bandwidths from the centre.
constexpr double monotonic_bandwidths = 2.5;
/// The full equations are quick below this many points, and take minutes above that.
constexpr double quick_points = 2e5;
constexpr double slow_points = 4e7;
/// Slices are taken, with a warning, in place of such a run as long as they are no further off.
constexpr double useful_error = 0.05;
/// The error for each rms duration of slip, where the pulses are centred on each other, and for
/// each of those by which one is off. Fitted against the full equations, on 26 plane-wave
/// amplifiers and doublers with pulses of 10 to 100 ps.
constexpr double per_slip = 0.012;
constexpr double per_slip_off_centre = 0.7;
constexpr double per_slip_squared = 0.4;

/// That of the light at  first_sign W_first + second_sign W_second.  Empty if no Stretch describes
/// it.
std::optional<Stretch> combined(const Stretch& first, double first_sign, const Stretch& second,
                                double second_sign) {
    if (!first || !second) {
        return first ? first.scaled(first_sign) : (second ? second.scaled(second_sign) : Stretch{});
    }
    if (first == second && first_sign == second_sign) {
        return first.scaled(2 * first_sign);
    }
    const double one = first_sign / first.gdd_s2;
    const double two = second_sign / second.gdd_s2;
    // Chirps that all but cancel make light that is not stretched.
    if (first.tod_s3 != 0 || second.tod_s3 != 0 ||
        std::abs(one + two) < 0.2 * std::max(std::abs(one), std::abs(two))) {
        return {};
    }
    return Stretch{(one * first.delay_s + two * second.delay_s) / (one + two), 1 / (one + two)};
}

double bandwidths_held(const Field& field) {
    const Extent& pulse = field.input.extents[time_axis];
    return (std::abs(field.stretch.gdd_s2 / (2 * field.stretch.tod_s3)) - std::abs(pulse.carrier)) /
           pulse.bandwidth;
}

/// Gives each field its stretch. Returns why it cannot, or nothing.
std::string assign_stretches(Experiment& experiment) {
    if (experiment.cavity) {
        return "it has a cavity";
    }
    std::vector<bool> known;
    for (Field& field : experiment.fields) {
        const Extent& pulse = field.input.extents[time_axis];
        known.push_back(field.input.lit());
        const Stretch own = field.input.lit() ? field.input.source->stretch() : Stretch{};
        if (std::abs(own.gdd_s2) * pulse.bandwidth * pulse.bandwidth > least_stretch) {
            field.stretch = own;
            if (bandwidths_held(field) < monotonic_bandwidths) {
                return "the tod of the " + field.name + " brings two frequencies to one time";
            }
        }
        if (field.input.noisy()) {
            return "vacuum noise has every frequency at each time";
        }
        if (field.input.detuning_rad_per_s != 0 || experiment.band_overlap > 0.01) {
            return "the bands of the signal and the idler overlap";
        }
    }
    if (std::ranges::none_of(experiment.fields,
                             [](const Field& field) { return static_cast<bool>(field.stretch); })) {
        return "no input has a gdd that stretches it some tens of times";
    }
    for (const Interaction& interaction : experiment.interactions) {
        const auto [a, b, c] = interaction.fields;
        const std::size_t made = !known[c] ? c : (!known[a] ? a : b);
        const auto of = [&](std::size_t field) { return experiment.fields[field].stretch; };
        const std::optional<Stretch> stretch = made == c
                                                   ? combined(of(a), 1, of(b), 1)
                                                   : combined(of(c), 1, of(made == a ? b : a), -1);
        if (!stretch || (known[made] && *stretch != of(made))) {
            return "the chirps of the inputs do not leave the " + experiment.fields[made].name +
                   " one frequency at each time";
        }
        experiment.fields[made].stretch = *stretch;
        known[a] = known[b] = known[c] = true;
    }
    return {};
}

}  // namespace

void choose_slices(Plan& plan) {
    double points = 1;
    for (const Need& need : plan.needs) {
        points *= need.size > 0 ? std::max(need.size / need.spacing, 16.0) : 1;
    }
    const std::optional<bool> asked = plan.solver.slices;
    // The user's own count of points is meant for the full equations, unless it is far too few.
    const Need& time = plan.needs[time_axis];
    const bool counted =
        plan.fixed_grid.t.points &&
        4 * static_cast<double>(*plan.fixed_grid.t.points) * time.spacing > time.size;
    if (plan.experiment.model.slices || !asked.value_or(!counted && points > quick_points)) {
        return;
    }
    Experiment sliced = plan.experiment;
    sliced.model.slices = true;
    const std::string obstacle =
        plan.fixed_grid.t.points == 1 ? "the grid has one point in time" : assign_stretches(sliced);
    if (asked && !obstacle.empty()) {
        throw InputError("solver.time",
                         "this run cannot be made in slices: " + obstacle + ". Leave it out");
    }
    if (asked || (obstacle.empty() &&
                  slice_error(sliced, nullptr) <
                      (points > slow_points ? useful_error : plan.spoiling_error() / 2))) {
        plan.experiment = std::move(sliced);
    }
}

double slice_error(const Experiment& experiment, const Pass* pass) {
    if (!experiment.model.slices) {
        return 0;
    }
    double slip_s = 0;
    double weights = 0;
    double overlap_s = 0;
    for (const Field& field : experiment.fields) {
        const Envelope one = envelope_of(experiment, field, time_axis);
        for (const Field& other : experiment.fields) {
            const Envelope two = envelope_of(experiment, other, time_axis);
            slip_s = std::max(
                slip_s, (std::abs(one.drift - two.drift) +
                         2 * std::abs(one.spreading) * std::max(one.bandwidth, two.bandwidth)) *
                            experiment.length_m);
        }
        if (one.bounded()) {
            weights += std::pow(one.spread(), -2);
            overlap_s += one.centre * std::pow(one.spread(), -2);
        }
    }
    overlap_s /= weights;
    for (std::size_t index = 0; pass != nullptr && index < experiment.fields.size(); ++index) {
        if (!experiment.fields[index].input.lit() && pass->out[index].total > 0) {
            overlap_s = position_moments(pass->out[index], pass->grid, time_axis).mean;
        }
    }
    double error = 0;
    double left_out = 0;
    for (const Field& field : experiment.fields) {
        if (const Extent& pulse = field.input.extents[time_axis]; pulse.width > 0) {
            // The edges of a flat top are shorter than the pulse.
            const double edge_s = field.stretch
                                      ? pulse.spread()
                                      : std::min(pulse.spread(), 1 / (2 * pulse.bandwidth));
            const double slip = slip_s / pulse.spread();
            if (field.stretch.tod_s3 != 0) {
                left_out += std::erfc(bandwidths_held(field) / std::numbers::sqrt2) / 2;
            }
            // Only the pump's slope is magnified by the gain.
            const double magnified =
                field.has(plugin::role::driving) ? 1 + gain_exponent(experiment) : 1;
            error = std::max(
                error, magnified * (slip * (per_slip + per_slip_off_centre *
                                                           std::abs(overlap_s - pulse.centre) /
                                                           pulse.spread()) +
                                    per_slip_squared * slip * slip_s / edge_s));
        }
    }
    return std::min(error + left_out, 1.0);
}

}  // namespace triwave
