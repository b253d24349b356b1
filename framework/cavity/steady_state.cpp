#include "cavity/steady_state.hpp"

#include <algorithm>
#include <cmath>

#include "cavity/saturation.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

/// With fewer photons than this share of the pump's, an oscillation has died.
constexpr double dead_share = 1e-7;

}  // namespace

SteadyState::SteadyState(RoundTrip& trip, Fields inputs)
    : trip_(trip),
      cavity_(trip.cavity()),
      inputs_(std::move(inputs)),
      measured_modes_(inputs_.size()) {
    for (std::size_t field = 0; field < inputs_.size(); ++field) {
        const CavityField& route = cavity_.fields[field];
        responses_.emplace_back();
        held_inputs_.push_back(route.returns ? trip.to_modes(field, inputs_[field]) : Samples());
        Samples& other = other_inputs_.emplace_back(
            route.returns && !trip.in_modes(field) ? Samples() : inputs_[field]);
        if (trip.in_modes(field)) {
            add_to(other, -1, trip.to_samples(field, held_inputs_[field]));
        }
        if (route.resonant &&
            !(route.oscillates && has_time(trip.engine().grid()) && inputs_[field].empty())) {
            responses_.back().emplace(trip, field);
        }
        if (route.oscillates) {
            oscillators_.push_back(field);
        }
        if (trip.in_modes(field) && trip.disturbed(field) && !has_time(trip.engine().grid())) {
            const Eigenpair mode = nearest_eigenpair(trip.among_modes(field),
                                                     trip.to_modes(field, trip.lowest_mode(field)));
            trip.add_phase(field, route.phase_rad - std::arg(mode.value));
            measured_modes_[field] = responses_.back().value().measure(
                trip, field, mode.vector,
                route.locked || (route.oscillates && inputs_[field].empty()));
        }
    }
    const auto [a, b, c] = trip.experiment().interactions[0].fields;
    paired_ = trip.experiment().paired_in_cavity();
    seeded_ = !inputs_[a].empty() || !inputs_[b].empty();
}

double SteadyState::photon_weight(std::size_t field) const {
    const WaveOptics& optics = trip_.experiment().fields[field].optics;
    return optics.index * optics.wavelength_m;
}

double SteadyState::oscillating_photons(const Fields& fields) const {
    double photons = 0;
    for (const std::size_t field : oscillators_) {
        photons += photon_weight(field) * norm_of(fields[field]);
    }
    return photons;
}

void SteadyState::set_oscillating_photons(Fields& fields, double photons) const {
    const double factor = std::sqrt(photons / oscillating_photons(fields));
    for (const std::size_t field : oscillators_) {
        scale(fields[field], factor);
    }
}

double SteadyState::pump_photons() const {
    const std::size_t pump = trip_.experiment().interactions[0].fields[2];
    return photon_weight(pump) * norm_of(inputs_[pump]);
}

bool SteadyState::crowded() const {
    return has_time(trip_.engine().grid()) ||
           (!cavity_.fields[oscillators_.front()].mode && !cavity_.plane_waves);
}

bool SteadyState::has_died(const Fields& fields) const {
    return !seeded_ && oscillating_photons(fields) < dead_share * pump_photons();
}

double SteadyState::loss_exponent(const Fields& fields) const {
    double kept = 0;
    for (const std::size_t field : oscillators_) {
        kept += trip_.survival(field) * photon_weight(field) * norm_of(fields[field]);
    }
    return -2 * std::log(std::max(kept / oscillating_photons(fields), 1e-30));
}

double SteadyState::input_factor(std::size_t field, const State& state, bool small_signal) const {
    const bool driving = trip_.experiment().fields[field].has(plugin::role::driving);
    return std::sqrt((1 - cavity_.fields[field].input_reflectivity) *
                     (driving ? state.pump : (small_signal ? 0 : 1)));
}

Fields SteadyState::entering(const State& state, bool small_signal) const {
    Fields fields = state.fields;
    fields.resize(inputs_.size());
    for (std::size_t field = 0; field < fields.size(); ++field) {
        fields[field] = trip_.to_samples(field, std::move(fields[field]));
        add_to(fields[field], input_factor(field, state, small_signal), other_inputs_[field]);
    }
    return fields;
}

void SteadyState::lock(const State& state, bool small_signal, Fields& returned) const {
    const auto slip = [&](std::size_t field) {
        return photon_weight(field) * overlap_of(state.fields[field], returned[field]);
    };
    for (std::size_t field = 0; field < state.fields.size(); ++field) {
        const CavityField& route = cavity_.fields[field];
        if (route.oscillates ? !paired_ && (route.locked || small_signal) : route.locked) {
            scale(returned[field], std::conj(unit(slip(field))));
        }
    }
    // The pump fixes the sum of a pair's frequencies, so only their difference runs free.
    if (oscillators_.size() == 2 && (small_signal || !seeded_)) {
        const Complex turn = unit(slip(oscillators_[0]) + std::conj(slip(oscillators_[1])));
        scale(returned[oscillators_[0]], std::conj(turn));
        scale(returned[oscillators_[1]], turn);
    }
}

void SteadyState::follow(const Fields& locked) {
    for (std::size_t field = 0; field < locked.size(); ++field) {
        if (cavity_.fields[field].returns) {
            light_.fields[field] =
                let_in(cavity_.fields[field], held_inputs_[field], locked[field]);
        }
    }
}

Fields SteadyState::cold_fields(bool small_signal) const {
    Fields fields(inputs_.size());
    for (std::size_t field = 0; field < fields.size(); ++field) {
        add_to(fields[field], input_factor(field, {}, small_signal), held_inputs_[field]);
        if (const auto& response = responses_[field]; response && !fields[field].empty()) {
            response->apply(fields[field], 1, false);
        }
    }
    return fields;
}

/// The cavity's mode, or else the pump's beam, with the pump's pulse.
Samples SteadyState::guessed_shape(std::size_t field) const {
    if (!measured_modes_[field].empty()) {
        return measured_modes_[field];
    }
    const Samples& pump = inputs_[trip_.experiment().interactions[0].fields[2]];
    const std::size_t slice = trip_.engine().grid().slice_points();
    Samples shape = trip_.lowest_mode(field);
    const bool has_mode = !shape.empty();
    shape.resize(pump.size());
    for (std::size_t first = 0; first < pump.size(); first += slice) {
        const double height = std::sqrt(norm_of(Samples(&pump[first], &pump[first] + slice)));
        for (std::size_t i = first; i < first + slice; ++i) {
            shape[i] = has_mode ? shape[i] * height : std::abs(pump[i]);
        }
    }
    return trip_.to_modes(field, std::move(shape));
}

Fields SteadyState::guessed_oscillation() const {
    Fields fields = weak_.fields;  // A resonant pump stays at its level there.
    const double lost = -std::expm1(-loss_exponent(fields));
    set_oscillating_photons(fields, (paired_ ? 2 : 1) * 0.8 *
                                        saturation_at(times_threshold_, paired_).depletion *
                                        pump_photons() / lost);
    const std::size_t first = oscillators_.front();
    const std::size_t second = oscillators_.back();
    const Complex seed =
        unit(overlap_of(fields[first], held_inputs_[first]) +
             (first == second ? 0 : overlap_of(held_inputs_[second], fields[second])));
    scale(fields[first], paired_ && first == second ? std::copysign(1.0, seed.real()) : seed);
    scale(fields[second], first == second ? 1 : std::conj(seed));
    return fields;
}

void SteadyState::follow_heat() {
    for (std::size_t field = 0; field < inputs_.size() && !has_time(trip_.engine().grid());
         ++field) {
        const CavityField& route = cavity_.fields[field];
        if (!trip_.in_modes(field)) {
            continue;
        }
        Samples present = trip_.to_modes(field, trip_.lowest_mode(field));
        for (const State* state : {&weak_, &light_}) {
            if (!state->fields.empty() && norm_of(state->fields[field]) > 0) {
                present = state->fields[field];
            }
        }
        const bool free = route.oscillates && !paired_;
        const Samples& mode = measured_modes_[field] = responses_[field].value().measure(
            trip_, field, present, route.locked || (route.oscillates && !seeded_));
        for (State* state : {&light_, &weak_}) {
            if (const double height =
                    state->fields.empty() ? 0 : std::sqrt(norm_of(state->fields[field]));
                height > 0 && !mode.empty() && (free || route.locked)) {
                scale(state->fields[field] = mode, height);
            }
        }
    }
}

void SteadyState::start_from(Fields entering) {
    for (std::size_t field = 0; field < entering.size(); ++field) {
        entering[field] = cavity_.fields[field].returns
                              ? trip_.to_modes(field, std::move(entering[field]))
                              : Samples();
    }
    light_ = {std::move(entering)};
    oscillating_ = oscillating_photons(light_.fields) > 0;
}

SteadyState::Outcome SteadyState::settle(const Request& request) {
    const bool above = times_threshold_ > 1;
    if (light_.fields.empty() || above != oscillating_) {
        light_ = {above ? guessed_oscillation() : cold_fields(false)};
    }
    oscillating_ = above;
    Outcome outcome = cavity_.feeds_back() ? search(light_, false, request, plain_) : Outcome{};
    if (!outcome.settled && !plain_ && request.most_trips == UINT64_MAX &&
        !(above && has_time(trip_.engine().grid()))) {
        // The mixing is too strong for the cavity's response to guide it. So it grows as it would
        // itself.
        light_ = {above ? guessed_oscillation() : held_inputs_};
        for (Samples& field : light_.fields) {
            scale(field, above ? 0.5 : 0.01);
        }
        plain_ = true;
        outcome = search(light_, false, request, plain_);
    }
    if (oscillating_ && has_died(light_.fields)) {  // A rough threshold has misled.
        times_threshold_ = 1;
        return settle(request);
    }
    return outcome;
}

}  // namespace triwave
