#include "drivers/steady_cavity.hpp"

#include <algorithm>
#include <cmath>

#include "accuracy/cavity_checks.hpp"
#include "accuracy/grid_choice.hpp"
#include "cavity/threshold.hpp"
#include "cavity/trip_sums.hpp"
#include "core/stopwatch.hpp"
#include "engine/exit_light.hpp"
#include "engine/inputs.hpp"
#include "engine/recorder.hpp"

namespace triwave {
namespace {

/// The share of the tolerance that the amplitudes may still be off.
constexpr double iteration_share = 0.04;
/// What a pulse is slowest to find is its place in time and frequency, which its energy hardly
/// feels.
constexpr double pulsed_slack = 4;
/// A small signal is far smoother than the pulse that it grows into, and needs this many times
/// fewer points in time.
constexpr std::uint64_t small_signal_thinning = 3;
constexpr double least_thinned_points = 48;
/// Its threshold moves by less than the tolerance with this many times that at the edge of its
/// spectrum.
constexpr double small_signal_leak = 20;
/// A thermal lens that has changed by this share is taken in anew.
constexpr double notable_heat = 0.03;
/// Enough to judge a grid.
constexpr double rough_tolerance = 0.1;
constexpr std::uint64_t rough_trips = 30;
/// Pulses that never repeat are averaged over this many round trips.
constexpr int averaged_trips = 60;

class SteadyCavity final : public Driver {
public:
    SteadyCavity(Engine engine, double tolerance, Work& work)
        : engine_(std::move(engine)),
          cavity_(engine_.experiment().cavity.value()),
          trip_(engine_),
          tolerance_(tolerance),
          work_(work) {}

    Engine& engine() override { return engine_; }
    void set_temperature(const std::vector<double>& z_m,
                         const std::vector<double>& rise_K) override {
        trip_.set_temperature(z_m, rise_K);
        heated_ = [z_m, rise_K](RoundTrip& trip) { trip.set_temperature(z_m, rise_K); };
        // The lock of a pair follows the heat. That of a single wave is part of each round trip.
        const auto [a, b, c] = engine_.experiment().interactions[0].fields;
        for (const std::size_t field : {a, b}) {
            if (engine_.experiment().paired_in_cavity() && cavity_.fields[field].locked) {
                trip_.tune_to_mode(field);
            }
        }
        const double contrast_K = std::ranges::max(rise_K) - std::ranges::min(rise_K);
        if (state_ && std::abs(contrast_K - followed_K_) > notable_heat * contrast_K) {
            followed_K_ = contrast_K;
            state_->follow_heat();
        }
    }

    Pass run(const PassRequest& request) override {
        const Stopwatch stopwatch;
        Fields resumed;
        for (std::size_t field = 0; request.begun != nullptr && field < cavity_.fields.size();
             ++field) {
            resumed.push_back(exit_samples(engine_, field));
        }
        if (request.begun != nullptr) {
            history_ = request.begun->cavity.history;
        }
        trip_.set_steps(request.stepping);
        trips_ = 0;
        Pass pass = cavity_.pumping == Pumping::counted ? count_passes(request, std::move(resumed))
                                                        : settle(request, std::move(resumed));
        pass.cavity.history = history_;
        pass.seconds = stopwatch.seconds();
        return pass;
    }

    /// A pass finds the threshold of pulses only roughly, since that takes hundreds of round trips.
    void complete(Pass& latest) override {
        if (cavity_.oscillates() && heated_ && !has_time(latest.grid)) {
            find_hot_threshold(latest);
        }
        if (!cavity_.oscillates() || !has_time(latest.grid)) {
            return;
        }
        Grid grid = latest.grid;
        grid.t.points = std::min(
            grid.t.points,
            quick_count(std::max(static_cast<double>(grid.t.points) / small_signal_thinning,
                                 least_thinned_points),
                        time_axis));
        if (2 * grid.t.points > latest.grid.t.points || !find_exact_threshold(grid, latest)) {
            find_exact_threshold(latest.grid, latest);
        }
    }

private:
    SteadyState& steady_state() {
        if (state_) {
            return *state_;
        }
        SteadyState& state = state_.emplace(
            trip_,
            steady_inputs(engine_.experiment(), engine_.grid(), engine_.backend().threads()));
        if (heated_) {
            state.follow_heat();
        }  // A checkpoint had the passes before.
        return state;
    }

    /// That of cw light, in the crystal as hot as it now is.
    void find_hot_threshold(Pass& pass) {
        Fields exits;
        for (std::size_t field = 0; field < cavity_.fields.size(); ++field) {
            exits.push_back(exit_samples(engine_, field));
        }
        trip_.set_steps(pass.stepping);
        record_threshold(
            steady_state(),
            {.tolerance = tolerance_, .watch = [&](const auto&... /*light*/) { work_.poll(); }},
            engine_.experiment(), engine_.grid(), pass.cavity);
        trip_.load(exits);
    }

    /// Returns whether the grid held the small signal.
    bool find_exact_threshold(const Grid& grid, Pass& pass) {
        Engine engine(engine_.experiment(), engine_.backend(), grid, pass.precision);
        RoundTrip trip(engine);
        trip.set_steps(pass.stepping);
        if (heated_) {
            heated_(trip);
        }
        SteadyState state(trip,
                          steady_inputs(engine.experiment(), grid, engine.backend().threads()));
        record_threshold(state,
                         {.tolerance = std::max(tolerance_, 1e-4),
                          .watch = [&](const auto&... /*light*/) { work_.poll(); }},
                         engine.experiment(), grid, pass.cavity);
        pass.cavity.threshold_total *= cell_volume(grid) / cell_volume(pass.grid);
        return std::ranges::all_of(engine.measure(with_spectra), [&](const Measurement& light) {
            double at_the_edge = 0;
            for (std::uint64_t bin = 0; bin < grid.t.points; ++bin) {
                at_the_edge +=
                    at_spectral_edge(bin, grid.t.points) ? light.spectrum[time_axis][bin] : 0;
            }
            return at_the_edge <= small_signal_leak * tolerance_ * light.total;
        });
    }

    static PassRequest last_trip_of(const PassRequest& request) {
        return {.stepping = request.stepping,
                .planes = request.planes,
                .cuts = request.cuts,
                .snapshots_m = request.snapshots_m,
                .snapshot = request.snapshot};
    }

    /// After each round trip: reports, and offers the light at the entrance to a checkpoint.
    void pause(const PassRequest& request, const Fields* entering, std::uint64_t done) {
        const auto count = static_cast<double>(++trips_);
        const bool stopping = !work_.report(count / (count + usual_round_trips(cavity_) / 2));
        // Writing the fields costs as much as a step.
        if (entering != nullptr && request.between_pieces &&
            (stopping || since_offer_.seconds() > request.piece_s / 4)) {
            since_offer_ = {};
            Pass begun = engine_.empty_pass(request);
            begun.cavity.history = history_;
            trip_.load(*entering);
            request.between_pieces(begun, done, stopping);
        }
        if (stopping) {
            throw Interrupted();
        }
    }

    void note(const Fields& entering, const std::vector<double>& exits) {
        history_.resize(entering.size());
        for (std::size_t field = 0; field < entering.size(); ++field) {
            history_[field].push_back(
                {norm_of(entering[field]) *
                     engine_.experiment().fields[field].intensity_per_field2(),
                 exits[field]});
        }
    }

    Pass count_passes(const PassRequest& request, Fields entering) {
        const Fields inputs =
            steady_inputs(engine_.experiment(), engine_.grid(), engine_.backend().threads());
        const auto next = [&](Fields returned, bool first) {
            for (std::size_t field = 0; field < returned.size(); ++field) {
                const CavityField& route = cavity_.fields[field];
                if (!route.returns) {
                    returned[field] = let_in(route, inputs[field], {});
                } else if (first) {
                    returned[field] = inputs[field];
                } else {
                    scale(returned[field], std::sqrt(route.input_reflectivity));
                }
            }
            return returned;
        };
        if (entering.empty()) {
            history_.clear();
            entering = next(Fields(inputs.size()), true);
        }
        for (std::uint64_t done = request.done.stages + 1; done < cavity_.passes; ++done) {
            std::vector<double> exits;
            Fields returned = trip_.go(entering, &exits);
            note(entering, exits);
            entering = next(std::move(returned), false);
            pause(request, &entering, done);
        }
        RoundTrip::Measured last = measure(entering, inputs, last_trip_of(request));
        last.pass.cavity.reflected.clear();
        return finish(std::move(last));
    }

    Pass settle(const PassRequest& request, Fields resumed) {
        SteadyState& state = steady_state();
        if (!resumed.empty()) {
            state.start_from(std::move(resumed));
        }
        const double rounding =
            (engine_.empty_pass(request).precision == plugin::Precision::float32 ? 5e-7 : 1e-14) *
            cavity_.enhancement();
        SteadyState::Request search{
            .tolerance = std::max(iteration_share * tolerance_, rounding),
            .watch = [&](const Fields* entering, const std::vector<double>& exits) {
                if (entering != nullptr) {
                    note(*entering, exits);
                }
                pause(request, entering, 1);
            }};
        CavityRecord found;
        const auto find_threshold = [&](double tolerance) {
            // While the heat settles, light that oscillates shows that it is above its threshold.
            if (cavity_.oscillates() && !(heated_ && state.oscillating())) {
                const SteadyState::Request own{.tolerance = std::max(tolerance, rounding),
                                               .watch = search.watch};
                record_threshold(state, own, engine_.experiment(), engine_.grid(), found);
                if (std::abs(found.times_threshold - 1) < std::min(20 * tolerance, 1.0)) {
                    record_threshold(state, search, engine_.experiment(), engine_.grid(), found);
                }
            }
        };
        const bool pulsed = has_time(engine_.grid()) && cavity_.feeds_back();
        search.tolerance *= pulsed ? pulsed_slack : 1;
        find_threshold(pulsed ? rough_tolerance : search.tolerance);
        search.tolerance = std::max(search.tolerance, rounding * sensitivity_of(found));
        // Pulses take many round trips, and a rough state already shows whether the grid holds
        // them.
        if (pulsed && cavity_.oscillates() && request.fits && history_.empty()) {
            state.settle(
                {.tolerance = rough_tolerance, .most_trips = rough_trips, .watch = search.watch});
            if (RoundTrip::Measured rough =
                    measure(state.entering(), state.inputs(), last_trip_of(request));
                !request.fits(rough.pass)) {
                return std::move(rough.pass);
            }
        }
        const SteadyState::Outcome outcome = state.settle(search);

        RoundTrip::Measured last =
            outcome.settled || !pulsed
                ? measure(state.entering(), state.inputs(), last_trip_of(request))
                : average(state, last_trip_of(request));
        CavityRecord& record = last.pass.cavity;
        record.times_threshold = state.times_threshold();
        record.threshold_total = found.threshold_total;
        record.threshold_settled = found.threshold_settled;
        record.settled = outcome.settled ? 1 : 0;
        record.iteration_error =
            outcome.settled ? (pulsed ? 1 : 2) * outcome.error : record.iteration_error;
        return finish(std::move(last));
    }

    RoundTrip::Measured measure(const Fields& entering, const Fields& inputs,
                                const PassRequest& request) {
        RoundTrip::Measured last = trip_.measure(entering, request);
        if (state_) {
            state_->lock(last.returned);
        }
        std::vector<double> exits;
        for (std::size_t field = 0; field < entering.size(); ++field) {
            exits.push_back(last.pass.out[field].total);
            last.pass.cavity.reflected.push_back(
                let_out(engine_.experiment().fields[field], cavity_.fields[field], inputs[field],
                        trip_.to_samples(field, last.returned[field]), engine_.grid()));
        }
        note(entering, exits);
        return last;
    }

    /// The mean of round trips as the light makes them, with the fields of the last.
    RoundTrip::Measured average(SteadyState& state, PassRequest request) {
        const PassRequest whole = request;
        request.snapshots_m.clear();
        // The search has left the light where it came nearest to repeating.
        for (int trip = 0; trip < 3 * averaged_trips; ++trip) {
            Fields returned = trip_.go(state.entering());
            state.lock(returned);
            state.follow(returned);
            pause(request, nullptr, 0);
        }
        Pass sum;
        for (int trip = 1;; ++trip) {
            RoundTrip::Measured last =
                measure(state.entering(), state.inputs(), trip == averaged_trips ? whole : request);
            add_trip(sum, last.pass, false);
            if (trip == averaged_trips) {
                scale_pass(sum, 1.0 / averaged_trips);
                record_spread(sum.cavity);
                last.pass = std::move(sum);
                return last;
            }
            state.follow(last.returned);
            pause(request, nullptr, 0);
        }
    }

    void record_spread(CavityRecord& record) const {
        for (const std::vector<TripTotals>& all : history_) {
            double sum = 0;
            double squares = 0;
            for (const TripTotals& trip : std::span(all).last(averaged_trips)) {
                sum += trip.exit;
                squares += trip.exit * trip.exit;
            }
            record.spread.push_back(
                sum > 0 ? std::sqrt(std::max(0.0, averaged_trips * squares / (sum * sum) - 1)) : 0);
        }
        // Successive round trips are alike, so they count as fewer samples.
        record.iteration_error = std::ranges::max(record.spread) / 3;
    }

    /// Measures the inputs, and leaves the exit fields in the engine.
    Pass finish(RoundTrip::Measured last) {
        write_inputs(engine_);
        last.pass.cavity.arriving = engine_.measure(at_the_faces);
        trip_.load(last.exits);
        return std::move(last.pass);
    }

    Engine engine_;
    const Cavity& cavity_;
    RoundTrip trip_;
    double tolerance_;
    Work& work_;
    std::optional<SteadyState> state_;
    std::function<void(RoundTrip&)> heated_;  ///< Gives another round trip the same temperature.
    std::vector<std::vector<TripTotals>> history_;  ///< Of all passes on this grid.
    std::uint64_t trips_ = 0;                       ///< In this pass.
    Stopwatch since_offer_;
    double followed_K_ = 0;  ///< The span of the temperatures that the state last took in.
};

}  // namespace

std::unique_ptr<Driver> steady_cavity(Engine engine, double tolerance, Work& work) {
    return std::make_unique<SteadyCavity>(std::move(engine), tolerance, work);
}

}  // namespace triwave
