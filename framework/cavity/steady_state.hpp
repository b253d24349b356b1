// Finds the light that repeats after each round trip, and the pump at which it would start.
//
// Both are fixed points of a round trip, which Anderson's method finds. An oscillating wave is held
// as a shape and an amplitude, so that darkness is no solution. The amplitude, or for the threshold
// the pump, is moved until the gain makes up for the loss.
#pragma once

#include <optional>

#include "cavity/response.hpp"

namespace triwave {

class SteadyState {
public:
    struct Request {
        double tolerance = 0;  ///< Of the amplitudes.
        std::uint64_t most_trips = UINT64_MAX;
        /// Called after each round trip. It gets what entered and the totals at the exit, but not
        /// while the threshold is sought. It may throw.
        std::function<void(const Fields*, const std::vector<double>&)> watch{};
    };
    struct Outcome {
        double error = 0;  ///< About that of the amplitudes.
        bool settled = true;
    };

    /// The round trip must outlive it. Each search starts from where the last of its kind ended.
    SteadyState(RoundTrip& trip, Fields inputs);

    /// Finds the pump over that at which the small-signal gain of a round trip is 1. The cavity
    /// must have a wave that oscillates.
    Outcome find_threshold(const Request& request);
    [[nodiscard]] double times_threshold() const { return times_threshold_; }
    /// Unless the threshold has been found and is passed, nothing oscillates by itself.
    Outcome settle(const Request& request);
    /// To be called when the crystal's temperature has changed much.
    void follow_heat();
    [[nodiscard]] bool oscillating() const { return oscillating_; }
    /// The next search starts from this light at the entrance.
    void start_from(Fields entering);

    [[nodiscard]] const Fields& inputs() const { return inputs_; }
    /// Of all fields.
    [[nodiscard]] Fields entering() const { return entering(light_, false); }
    /// Gives what came back the phases of the locks.
    void lock(Fields& returned) const { lock(light_, false, returned); }
    /// Goes on to the next round trip, as the light itself would.
    void follow(const Fields& locked);

private:
    struct State {
        Fields
            fields{};  ///< At the entrance. Only those that return, in the form in which they do.
        double pump = 1;  ///< Over the true one.
    };
    class Search;
    /// Further from its threshold than this factor, a pump's gain is only extrapolated.
    static constexpr double most_pump = 100;

    /// With `plain`, it does without the responses.
    Outcome search(State& state, bool small_signal, const Request& request,
                   bool plain = false) const;

    [[nodiscard]] Fields entering(const State& state, bool small_signal) const;
    [[nodiscard]] double input_factor(std::size_t field, const State& state,
                                      bool small_signal) const;
    void lock(const State& state, bool small_signal, Fields& returned) const;
    /// Photons over |A|^2, but for a factor that all fields share.
    [[nodiscard]] double photon_weight(std::size_t field) const;
    [[nodiscard]] double oscillating_photons(const Fields& fields) const;
    void set_oscillating_photons(Fields& fields, double photons) const;
    [[nodiscard]] double pump_photons() const;
    /// In time, or between flat mirrors, many shapes have nearly the same gain.
    [[nodiscard]] bool crowded() const;
    Outcome refine_threshold(const Request& request, std::size_t field);
    [[nodiscard]] bool has_died(const Fields& fields) const;
    [[nodiscard]] double loss_exponent(const Fields& fields) const;
    [[nodiscard]] Fields cold_fields(bool small_signal) const;
    [[nodiscard]] Samples guessed_shape(std::size_t field) const;
    [[nodiscard]] Fields guessed_oscillation() const;

    RoundTrip& trip_;
    const Cavity& cavity_;
    Fields inputs_;
    Fields measured_modes_;  ///< Where they are not those of the ray matrix.
    Fields held_inputs_;  ///< Their part that the fields of a State can hold, in the form of those.
    Fields other_inputs_;  ///< The rest, as samples.
    std::vector<std::optional<Response>> responses_;
    std::vector<std::size_t> oscillators_;
    bool paired_ = false;  ///< The signal and the idler are both resonant, or are one field.
    bool seeded_ = false;
    bool plain_ = false;  ///< The responses have failed, so the light is found without them.
    State weak_;          ///< At the threshold.
    State light_;
    double times_threshold_ = 0;
    bool oscillating_ = false;  ///< Whether light_ does.
};

}  // namespace triwave
