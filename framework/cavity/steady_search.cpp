// The iteration of a SteadyState: one round trip at a time, until the light or the threshold
// settles.
#include <algorithm>
#include <cmath>
#include <utility>

#include "cavity/saturation.hpp"
#include "cavity/steady_state.hpp"
#include "numerics/anderson.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

/// Anderson's method remembers as many round trips as have this many numbers.
constexpr std::size_t anderson_values = 1000000;
constexpr std::size_t least_depth = 12;
constexpr std::size_t most_depth = 60;
/// The wings of a beam, or of a pulse, keep its gain from falling more steeply than about this.
constexpr double most_slope = 3;
/// From this pump over the threshold on, the logarithm of the amplitude rises by no more than that.
constexpr double several_states = 15;
constexpr double cautious_rise = 0.1;
/// A search that is still further off than this is given up after so many round trips with no
/// progress.
constexpr double near_error = 0.01;
constexpr std::uint64_t far_patience = 25;
/// In one round trip, the logarithm of the amplitude or of the pump moves by no more.
constexpr double most_amplitude_step = 0.5;
constexpr double most_pump_step = 2;
/// Where shapes are crowded, light is accelerated only after their change has fallen in so many
/// round trips running. Anderson's method would also find a state that is unstable, and that no
/// laser shows.
constexpr int calm_trips = 6;

}  // namespace

class SteadyState::Search {
public:
    Search(const SteadyState& owner, State& state, bool small_signal, const Request& request,
           bool plain)
        : owner_(owner),
          cavity_(owner.cavity_),
          state_(state),
          small_signal_(small_signal),
          oscillating_(small_signal || owner.oscillating_),
          plain_(plain),
          gentle_(plain || (oscillating_ && has_time(owner.trip_.engine().grid()))),
          request_(request) {
        double strongest = 0;
        for (const Samples& input : owner.inputs_) {
            strongest = std::max(strongest, norm_of(input));
        }
        for (const Samples& field : state.fields) {
            scales_.push_back(
                std::sqrt(std::max({norm_of(field) / state.pump, strongest, 1e-300})));
        }
    }

    Outcome run() {
        const double loss =
            oscillating_ ? owner_.loss_exponent(state_.fields) : 1 / cavity_.enhancement();
        const auto patience =
            static_cast<std::uint64_t>(gentle_ ? std::clamp(25 / loss, 160.0, 3000.0) : 100);
        const std::size_t depth = std::clamp<std::size_t>(anderson_values / packed(state_).size(),
                                                          least_depth, most_depth);
        Anderson anderson(depth);
        State best = state_;
        double best_error = HUGE_VAL;
        double marked_error = HUGE_VAL;  // When it last halved.
        double last_error = HUGE_VAL;
        double damping = 1;
        int calm = 0;
        const bool wary = gentle_ || (oscillating_ && owner_.crowded());
        bool accelerating = !wary;
        for (std::uint64_t trips = 1, stalled = 0;; ++trips, ++stalled) {
            Step step = take_step();
            if (step.error <= request_.tolerance || step.final) {
                state_ = std::move(step.next);
                return {step.error, true};
            }
            if (step.error < best_error) {
                best_error = step.error;
                best = state_;
            }
            if (step.error < marked_error / 2) {
                marked_error = step.error;
                stalled = 0;
            }
            if (trips >= request_.most_trips ||
                stalled > (gentle_ || best_error < near_error || small_signal_ ? patience
                                                                               : far_patience)) {
                state_ = std::move(best);
                return {best_error, false};
            }
            calm = step.error < last_error && step.error < 1 ? calm + 1 : 0;
            last_error = step.error;
            if (accelerating && !step.limited &&
                (step.error > 30 * best_error || stalled % (depth + 10) == depth + 9)) {
                anderson.forget();
                state_ = best;
                damping = gentle_ ? 1 : std::max(damping / 2, 0.25);
                accelerating = !wary;
                calm = 0;
                continue;
            }
            accelerating = accelerating || calm >= calm_trips;
            if (!accelerating || step.limited) {
                anderson.forget();
                state_ = std::move(step.next);
            } else {
                unpack(anderson.next(packed(state_), packed(step.next), damping));
            }
        }
    }

private:
    struct Step {
        State next;
        double error = 0;
        bool limited = false;  ///< It is too far from the answer for a linear model.
        bool final = false;
    };

    [[nodiscard]] bool as_shape(std::size_t field) const {
        return oscillating_ && cavity_.fields[field].oscillates;
    }

    Step take_step() {
        const Fields entering = owner_.entering(state_, small_signal_);
        std::vector<double> exits;
        Fields returned =
            owner_.trip_.go(entering, small_signal_ || !request_.watch ? nullptr : &exits);
        if (request_.watch) {
            request_.watch(small_signal_ ? nullptr : &entering, exits);
        }
        owner_.lock(state_, small_signal_, returned);
        Step step{{Fields(returned.size()), state_.pump}};
        for (std::size_t field = 0; field < returned.size(); ++field) {
            const CavityField& route = cavity_.fields[field];
            if (!route.returns) {
                continue;
            }
            const double left = std::sqrt(route.input_reflectivity * norm_of(returned[field]) /
                                          norm_of(state_.fields[field]));
            Samples& image = step.next.fields[field] =
                let_in(route, {}, std::move(returned[field]));
            add_to(image, owner_.input_factor(field, state_, small_signal_),
                   owner_.held_inputs_[field]);
            if (!as_shape(field)) {
                step_driven(field, left, step);
            }
        }
        if (oscillating_) {
            step_oscillators(step);
        }
        return step;
    }

    /// `left` is the share of its amplitude that this round trip has left.
    void step_driven(std::size_t field, double left, Step& step) const {
        Samples& change = step.next.fields[field];
        add_to(change, -1, state_.fields[field]);
        if (const auto& response = owner_.responses_[field];
            response && !change.empty() && !plain_) {
            // A loss to mixing grows with the light, and so counts twice.
            const double cold = owner_.trip_.survival(field);
            response->apply(change, left < cold ? std::max(2 * left / cold - 1, 0.0) : 1, false);
        }
        const double moved = norm_of(change);
        const double share = moved > 0 ? std::sqrt(moved / norm_of(state_.fields[field])) : 0;
        step.error +=
            std::min(share, 1.0) / (plain_ ? 1 - std::min(owner_.trip_.survival(field), left) : 1);
        add_to(change, 1, state_.fields[field]);
    }

    void step_oscillators(Step& step) {
        Fields& next = step.next.fields;
        const double photons = owner_.oscillating_photons(state_.fields);
        double kept = 0;    // The factor by which the round trip multiplies the shape.
        double seeded = 0;  // The seed's part of that.
        for (const std::size_t field : owner_.oscillators_) {
            const double weight = owner_.photon_weight(field) / photons;
            kept += weight * overlap_of(state_.fields[field], next[field]).real();
            seeded += weight * owner_.input_factor(field, state_, small_signal_) *
                      std::abs(overlap_of(state_.fields[field], owner_.held_inputs_[field]));
        }
        if (gentle_) {
            kept = std::sqrt(owner_.oscillating_photons(next) / photons);
        }
        kept = std::max(kept, 1e-6);
        for (const std::size_t field : owner_.oscillators_) {
            scale(next[field], 1 / kept);
            add_to(next[field], -1, state_.fields[field]);
            if (!gentle_) {
                // The pump pulls a pair's phase back with all its unsaturated gain, on top of the
                // loss.
                const double cold = owner_.trip_.survival(field);
                const double stiffer =
                    owner_.paired_ ? 1 + (small_signal_ ? 1 : std::sqrt(owner_.times_threshold_))
                                   : 1;
                owner_.responses_[field].value().apply(next[field], std::pow(cold, stiffer - 1),
                                                       !owner_.paired_ && seeded == 0);
            }
        }
        const double loss = owner_.loss_exponent(state_.fields);
        const double reshaped = std::sqrt(owner_.oscillating_photons(next) / photons);
        for (const std::size_t field : owner_.oscillators_) {
            scale(next[field], std::min(1.0, 1 / reshaped));
            add_to(next[field], 1, state_.fields[field]);
        }
        // Pulses are reshaped only as fast as the cavity forgets them.
        step.error += reshaped * (gentle_ ? std::max(1.0, 2 / loss) : 1);
        const double gain = 2 * std::log(kept) + loss;
        owner_.set_oscillating_photons(
            next, photons * (small_signal_ ? step_pump(gain, loss, step)
                                           : step_amplitude(gain - loss, loss, seeded, step)));
    }

    /// Both return the factor for the oscillating photons.
    double step_pump(double gain, double loss, Step& step) const {
        const double power = owner_.paired_ ? 2 : 1;
        const double wanted = power * std::log(loss / std::max(gain, 1e-9 * loss));
        const double change = std::clamp(wanted, -most_pump_step, most_pump_step);
        step.error += std::abs(wanted) / 2;
        step.limited = step.limited || std::abs(wanted) > most_pump_step / 2;
        step.final = state_.pump > most_pump && wanted > 0;
        const double factor = std::exp(step.final ? wanted : change);
        step.next.pump *= factor;
        for (std::size_t field = 0; field < cavity_.fields.size(); ++field) {
            scale(step.next.fields[field], std::sqrt(factor));
        }
        return factor;
    }

    double step_amplitude(double net_gain, double loss, double seeded, Step& step) {
        const double slope = saturation_at(owner_.times_threshold_, owner_.paired_).slope;
        const double stiffness =
            caution_ * loss *
                (cavity_.plane_waves && !gentle_ ? slope : std::min(slope, most_slope)) +
            seeded;
        const double wanted = net_gain / (2 * std::max(stiffness, 1e-9));
        step.error += std::abs(wanted);
        // Pulses move no more slowly than they would by themselves, so that they overshoot if they
        // would.
        const double change = gentle_ ? net_gain / (2 * std::min(1.0, 3 * stiffness)) : wanted;
        step.limited = step.limited || std::abs(change) > most_amplitude_step;
        step.final = owner_.has_died(state_.fields);
        const double limit = std::max(most_amplitude_step, gentle_ ? std::abs(net_gain) / 2 : 0);
        // Far above its threshold there are several steady states, and light that grows stops at
        // the first.
        const double rise = owner_.times_threshold_ > several_states && !gentle_ && !owner_.paired_
                                ? cautious_rise
                                : limit;
        step.limited = step.limited || change > rise;
        // Steps that swing from one limit to the other are too long.
        caution_ *=
            step.limited && !gentle_ && change * std::exchange(last_change_, change) < 0 ? 1.5 : 1;
        return std::exp(2 * std::clamp(change, -limit, rise));
    }

    /// The logarithm of what is being adjusted.
    [[nodiscard]] double level_of(const State& state) const {
        return small_signal_
                   ? std::log(state.pump) / 2
                   : (oscillating_ ? std::log(owner_.oscillating_photons(state.fields)) / 2 : 0);
    }

    [[nodiscard]] std::vector<double> packed(const State& state) const {
        std::vector<double> values;
        const double photons = owner_.oscillating_photons(state.fields);
        for (std::size_t field = 0; field < state.fields.size(); ++field) {
            if (!cavity_.fields[field].returns) {
                continue;
            }
            const double factor = as_shape(field) ? std::sqrt(owner_.photon_weight(field) / photons)
                                                  : 1 / (scales_[field] * std::sqrt(state.pump));
            const std::size_t first = values.size();
            values.resize(first + 2 * owner_.trip_.size_of(field));
            for (std::size_t i = 0; i < state.fields[field].size(); ++i) {
                values[first + 2 * i] = factor * state.fields[field][i].real();
                values[first + 2 * i + 1] = factor * state.fields[field][i].imag();
            }
        }
        values.push_back(level_of(state));
        return values;
    }

    void unpack(const std::vector<double>& values) {
        const double change =
            std::clamp(values.back() - level_of(state_), -most_amplitude_step, most_amplitude_step);
        const double photons = owner_.oscillating_photons(state_.fields) * std::exp(2 * change);
        state_.pump *= small_signal_ ? std::exp(2 * change) : 1;
        const double* value = values.data();
        for (std::size_t field = 0; field < state_.fields.size(); ++field) {
            if (!cavity_.fields[field].returns) {
                continue;
            }
            const double factor = as_shape(field) ? 1 / std::sqrt(owner_.photon_weight(field))
                                                  : scales_[field] * std::sqrt(state_.pump);
            state_.fields[field].resize(owner_.trip_.size_of(field));
            for (Complex& sample : state_.fields[field]) {
                sample = {factor * value[0], factor * value[1]};
                value += 2;
            }
        }
        if (oscillating_) {
            owner_.set_oscillating_photons(state_.fields, photons);
        }
    }

    const SteadyState& owner_;
    const Cavity& cavity_;
    State& state_;
    bool small_signal_;
    bool oscillating_;
    bool plain_;   ///< No field is helped by its cavity's response.
    bool gentle_;  ///< No oscillating field is, and its round trips are nearly the light's own.
    double caution_ = 1;
    double last_change_ = 0;  ///< Of the amplitude's logarithm, when that was last limited.
    const Request& request_;

    std::vector<double>
        scales_;  ///< The size against which Anderson's method weighs each driven field.
};

SteadyState::Outcome SteadyState::search(State& state, bool small_signal, const Request& request,
                                         bool plain) const {
    return Search(*this, state, small_signal, request, plain).run();
}

}  // namespace triwave
