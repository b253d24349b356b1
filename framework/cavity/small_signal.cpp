// How a SteadyState finds its threshold.
#include <algorithm>
#include <cmath>

#include "cavity/steady_state.hpp"
#include "numerics/eigenproblems.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

/// The oscillating photons of a small signal, over those of the pump.
constexpr double small_signal_share = 1e-8;
/// From this factor on, the gain is lost in the rounding, and there is no threshold to give.
constexpr double hopeless_pump = 1e5;
/// Where Arnoldi's method will take over, the search for a threshold goes only this far.
constexpr double opening_tolerance = 0.1;
constexpr std::uint64_t opening_trips = 30;
/// Its first guess is that of a passing gain, and too high; but seldom by this factor.
constexpr double surely_above = 3;
constexpr std::uint64_t most_arnoldi_trips = 80;
constexpr int most_arnoldi_rounds = 10;
/// The most numbers that its basis may hold.
constexpr std::size_t arnoldi_values = 8000000;

}  // namespace

// At one pump, a round trip is a linear map of the small signal. The secant method finds the pump
// at which its largest eigenvalue has the size 1.
SteadyState::Outcome SteadyState::refine_threshold(const Request& request, std::size_t field) {
    const double loss = loss_exponent(weak_.fields);
    const double amplitude = std::sqrt(norm_of(weak_.fields[field]));
    std::uint64_t trips = 0;
    const LinearMap round_trip = [&](Samples shape) {
        State state{Fields(inputs_.size()), weak_.pump};
        scale(shape, amplitude);
        state.fields[field] = std::move(shape);
        Samples back = std::move(trip_.go(entering(state, true))[field]);
        scale(back, std::sqrt(cavity_.fields[field].input_reflectivity) / amplitude);
        ++trips;
        if (request.watch) {
            request.watch(nullptr, {});
        }
        return back;
    };
    const auto most = static_cast<int>(std::clamp<std::uint64_t>(
        std::min(request.most_trips / 3, arnoldi_values / trip_.size_of(field)), 10,
        most_arnoldi_trips));
    double error = 1;
    double slope = 1;  // Of the gain's logarithm against the pump's.
    double last_excess = 0;
    double last_change = 0;
    for (int round = 0; round < most_arnoldi_rounds && trips < request.most_trips; ++round) {
        const double wanted = loss * std::max(request.tolerance, error / 100) / 4;
        Eigenpair pair = largest_eigenpair(round_trip, weak_.fields[field], wanted, most);
        weak_.fields[field] = std::move(pair.vector);
        scale(weak_.fields[field], amplitude);
        const double excess =
            std::log(std::max(1 + 2 * std::log(std::abs(pair.value)) / loss, 0.2));
        slope = std::abs(last_change) > 10 * request.tolerance
                    ? std::clamp((excess - last_excess) / last_change, 0.7, 3.0)
                    : slope;
        last_excess = excess;
        last_change = -excess / slope;
        weak_.pump *= std::exp(last_change);
        error = std::abs(last_change) / 2 + 2 * pair.residual / loss;
        if (error <= 2 * request.tolerance) {
            return {error, true};
        }
    }
    return {error, false};
}

SteadyState::Outcome SteadyState::find_threshold(const Request& request) {
    if (!(pump_photons() > 0) || std::ranges::any_of(oscillators_, [&](std::size_t field) {
            return trip_.survival(field) < 1e-6;
        })) {
        return {};
    }
    if (weak_.fields.empty() || weak_.pump > most_pump) {
        weak_ = {cold_fields(true)};
        for (const std::size_t field : oscillators_) {
            weak_.fields[field] = guessed_shape(field);
        }
        set_oscillating_photons(weak_.fields, small_signal_share * pump_photons());
        if (paired_) {  // The phase that gains is that of the light which one makes of the other.
            const std::size_t first = oscillators_.front();
            const std::size_t second = oscillators_.back();
            Fields trial = entering(weak_, true);
            Complex made = overlap_of(weak_.fields[second], trip_.go(trial)[second]);
            scale(trial[first], first == second ? Complex(0, 1) : -1.0);
            made -= overlap_of(trip_.to_modes(second, trial[second]), trip_.go(trial)[second]);
            made *= std::polar(1.0, -cavity_.fields[second].phase_rad);
            scale(weak_.fields[second], first == second ? std::sqrt(unit(made)) : unit(made));
        }
    }
    const bool linear =
        crowded() && !paired_ && std::ranges::count_if(cavity_.fields, &CavityField::returns) == 1;
    Request opening = request;
    if (linear) {
        opening.tolerance = std::max(request.tolerance, opening_tolerance);
        opening.most_trips = std::min(request.most_trips / 4, opening_trips);
    }
    Outcome outcome = search(weak_, true, opening);
    if (linear && outcome.error > request.tolerance && weak_.pump < most_pump &&
        (request.tolerance < opening_tolerance || weak_.pump * surely_above > 1)) {
        outcome = refine_threshold(request, oscillators_.front());
    }
    times_threshold_ = weak_.pump < hopeless_pump ? 1 / weak_.pump : 0;
    return outcome;
}

}  // namespace triwave
