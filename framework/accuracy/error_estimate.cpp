#include "accuracy/error_estimate.hpp"

#include <algorithm>
#include <cmath>

namespace triwave {
namespace {

// "Fitted" is on the random experiments of tests/physics/accuracy.cpp: the estimate must not be
// below the true error in any of them.

/// An output under this share of the most that its wave held has no relative accuracy. A choice.
constexpr double yardstick_floor = 1e-3;
/// Where pulses miss each other, the tails that a grid cuts off make about a thousandth of this
/// share of what they would make together.
constexpr double faintest_share = 1e-6;
/// A profile moves about this many times as far as its integral. Fitted.
constexpr double profile_over_energy = 3;
/// Steps as long as ours do not yet reach a scheme's full order, but this share of it. Fitted.
constexpr double credited_order = 0.75;
/// The order that is credited where only the second can be reached. Fitted.
constexpr double rough_order = 1.75;
/// A much coarser pass may be too coarse to follow any order, so it counts as one of half the
/// steps.
constexpr double most_trusted_ratio = 2;

/// The drift of an energy in one stage. Derived: about one unit in the last place of each type.
constexpr double single_drift = 1e-7;
constexpr double double_drift = 2e-16;
/// Writing the inputs and measuring the outputs round as much as this many stages. Fitted.
constexpr double stages_at_the_faces = 20;
/// A drift of the pump is magnified by the gain exponent. It builds up along the crystal, and only
/// this part of it acts. Fitted.
constexpr double acting_drift_divisor = 3;

double summed_difference(const std::vector<double>& one, const std::vector<double>& two) {
    double sum = 0;
    for (std::size_t i = 0; i < one.size(); ++i) {
        sum += std::abs(one[i] - two[i]);
    }
    return sum;
}

/// Heat, which is linear between planes, and jumps in a grating make any scheme second order.
bool rough(const Plan& plan) { return plan.experiment.heat || plan.experiment.poling.jumps(); }

/// Profiles are compared too, since two energies may agree by chance. Those of noise are speckle,
/// which no one asks to be exact, and so count for less.
double change_between(const Plan& plan, const Pass& coarse, const Pass& fine) {
    const double per_profile = profile_over_energy * (plan.experiment.noisy() ? 10 : 1);
    // Below the threshold, that is all that the steps can change.
    const double times = fine.cavity.times_threshold;
    double change = times > 0 && times < 1 && !has_time(fine.grid)
                        ? std::abs(coarse.cavity.times_threshold - times)
                        : 0;
    for (std::size_t field = 0; field < fine.out.size(); ++field) {
        const Measurement& one = coarse.out[field];
        const Measurement& two = fine.out[field];
        const double moved = std::max(
            {std::abs(one.total - two.total),
             summed_difference(one.transverse, two.transverse) / per_profile,
             summed_difference(one.profile[time_axis], two.profile[time_axis]) / per_profile});
        if (moved > 0) {
            change = std::max(change, moved / fine.yardstick(field, yardstick_floor));
        }
    }
    return change;
}

}  // namespace

// Richardson's estimate.
double step_error(const Plan& plan, const Pass& coarse, const Pass& fine) {
    const double ratio =
        static_cast<double>(fine.stepping.steps) / static_cast<double>(coarse.stepping.steps);
    const double order = rough(plan) ? rough_order : credited_order * fine.stepping.order;
    return change_between(plan, coarse, fine) /
           (std::pow(std::min(ratio, most_trusted_ratio), order) - 1);
}

double coarse_step_error(const Plan& plan, const Pass& coarse, const Pass& fine) {
    return change_between(plan, coarse, fine) + step_error(plan, coarse, fine);
}

double faintest_total(const Experiment& experiment, const Pass& pass) {
    double weakest = HUGE_VAL;
    for (const Measurement& light : pass.in) {
        weakest = light.total > 0 ? std::min(weakest, light.total) : weakest;
    }
    // Only pulses or beams that miss each other make far less than their intensities promise.
    const bool may_miss =
        std::ranges::count_if(experiment.fields,
                              [](const Field& field) { return field.input.lit(); }) > 1 &&
        pass.grid.points() > 1;
    return may_miss && weakest < HUGE_VAL
               ? faintest_share * weakest * std::min(1.0, std::pow(gain_exponent(experiment), 2))
               : 0;
}

Leak energy_difference(const Pass& trial, const Pass& truth) {
    Leak largest;
    for (std::size_t field = 0; field < truth.out.size(); ++field) {
        const double difference = std::abs(trial.out[field].total - truth.out[field].total) /
                                  truth.yardstick(field, yardstick_floor);
        if (difference > largest.share) {
            largest = {difference, field};
        }
    }
    return largest;
}

double refinement_for(const Plan& plan, const Stepping& stepping, double reduction) {
    return std::pow(reduction, 1.0 / (rough(plan) ? 2 : stepping.order));
}

// Derived: light that is made is at most proportional to each of its two parents. Light that is
// amplified grows as exp(2 g), with g as the root of the pump, and so moves g times as much.
double inherited_error(const Experiment& experiment) {
    double largest = 0;
    for (const Interaction& interaction : experiment.interactions) {
        const auto error = [&](std::size_t j) {
            return experiment.fields[interaction.fields[j]].input.error;
        };
        const bool amplifies = experiment.fields[interaction.fields[2]].has(plugin::role::driving);
        largest =
            std::max(largest, amplifies ? std::max(error(0), error(1)) +
                                              error(2) * std::max(1.0, gain_exponent(experiment))
                                        : std::max(error(0) + error(1), error(2)));
    }
    return largest;
}

double rounding_error(const Plan& plan, plugin::Precision precision, const Stepping& stepping) {
    return (precision == plugin::Precision::float32 ? single_drift : double_drift) *
           (static_cast<double>(stepping.stages()) + stages_at_the_faces) *
           (1 + gain_exponent(plan.experiment) / acting_drift_divisor) *
           (plan.experiment.cavity ? plan.experiment.cavity->enhancement() : 1);
}

}  // namespace triwave
