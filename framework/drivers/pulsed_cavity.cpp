#include "drivers/pulsed_cavity.hpp"

#include <cmath>

#include "cavity/threshold.hpp"
#include "cavity/trip_sums.hpp"
#include "core/stopwatch.hpp"
#include "engine/exit_light.hpp"
#include "engine/inputs.hpp"
#include "engine/recorder.hpp"

namespace triwave {
namespace {

/// The pulse does not depend on its threshold, so that may take only about as long as a pass.
constexpr std::uint64_t most_threshold_trips = 150;
constexpr double threshold_tolerance = 3e-3;

class PulsedCavity final : public Driver {
public:
    PulsedCavity(Engine engine, double tolerance, Work& work)
        : whole_(std::move(engine)),
          experiment_(whole_.experiment()),
          cavity_(experiment_.cavity.value()),
          threads_(whole_.backend().threads()),
          part_(experiment_, whole_.backend(), trip_grid(experiment_, whole_.grid()),
                whole_.empty_pass({}).precision),
          slice_(experiment_, whole_.backend(), steady_grid(experiment_, whole_.grid()),
                 whole_.empty_pass({}).precision),
          trip_(part_),
          steady_trip_(slice_),
          tolerance_(tolerance),
          work_(work) {
        for (std::uint32_t field = 0; field < cavity_.fields.size(); ++field) {
            light_.push_back(light_sampler(experiment_.fields[field], whole_.grid(), threads_));
            noise_.push_back(noise_sampler(experiment_, field, whole_.grid(), threads_));
        }
    }

    Engine& engine() override { return whole_; }
    void set_temperature(const std::vector<double>& z_m,
                         const std::vector<double>& rise_K) override {
        trip_.set_temperature(z_m, rise_K);
        steady_trip_.set_temperature(z_m, rise_K);
        // A lock holds the resonance of the hot crystal, and so does light that starts from noise.
        for (std::size_t field = 0; field < cavity_.fields.size(); ++field) {
            if (cavity_.fields[field].locked) {
                trip_.tune_to_mode(field);
            }
        }
    }

    Pass run(const PassRequest& request) override {
        const Stopwatch stopwatch;
        trip_.set_steps(request.stepping);
        steady_trip_.set_steps(request.stepping);
        if (request.begun != nullptr) {
            arriving_ = request.begun->cavity.arriving;
        } else if (arriving_.empty() && !request.trial) {
            write_inputs(whole_);
            arriving_ = whole_.measure(at_the_faces);
        }
        for (std::size_t index = 0; index < request.snapshots_m.size(); ++index) {
            show(request, index);
        }
        Pass pass = march(request, {});
        const std::vector<Measurement> exits = whole_.measure(at_the_faces);
        for (std::size_t field = 0; field < exits.size(); ++field) {
            const double absorbed = pass.out[field].absorbed;
            pass.out[field] = exits[field];
            pass.out[field].absorbed = absorbed;
        }

        pass.seconds = stopwatch.seconds();
        return pass;
    }

    void complete(Pass& latest) override {
        if (cavity_.oscillates()) {
            steady_trip_.set_steps(latest.stepping);
            SteadyState state(steady_trip_, steady_inputs(experiment_, whole_.grid(), threads_));
            record_threshold(state,
                             {.tolerance = threshold_tolerance, .most_trips = most_threshold_trips},
                             experiment_, whole_.grid(), latest.cavity);
        }
    }

private:  /// Fills the engine with the whole pulse as it passes one plane.
    void show(const PassRequest& request, std::size_t index) {
        double reached_m = 0;
        march({.stepping = request.stepping,
               .planes = 1,
               .snapshots_m = {request.snapshots_m[index]}},
              [&](double z_m) { reached_m = z_m; });
        request.snapshot(index, reached_m);
    }

    /// What comes back before the first round trip: cw inputs have long been filling the cavity.
    Fields returned_at_start() {
        Fields inputs = input_slices(experiment_, whole_.grid(), 0, 1, false, threads_);
        bool filled = false;
        for (std::size_t field = 0; field < inputs.size(); ++field) {
            filled = filled ||
                     (cavity_.fields[field].returns && experiment_.unbounded(field, time_axis));
        }
        if (!filled) {
            return Fields(inputs.size());
        }
        SteadyState state(steady_trip_, std::move(inputs));
        state.settle({.tolerance = tolerance_, .most_trips = most_threshold_trips});
        Fields returned = steady_trip_.go(state.entering());
        state.lock(returned);
        for (Samples& samples : returned) {
            const Samples slice = samples;
            for (std::uint64_t t = 1; t < part_.grid().t.points; ++t) {
                samples.insert(samples.end(), slice.begin(), slice.end());
            }
        }
        return returned;
    }

    Fields stored_trip(std::uint64_t trip) {
        Fields fields;
        for (std::size_t field = 0; field < cavity_.fields.size(); ++field) {
            fields.push_back(
                read_slices(whole_, field, trip * part_.grid().t.points, part_.grid().t.points));
        }
        return fields;
    }

    /// With `reached`, the engine is given the fields at the request's snapshot, and not at the
    /// exit.
    Pass march(const PassRequest& request, const std::function<void(double)>& reached) {
        const std::uint64_t slices = part_.grid().t.points;
        const std::uint64_t trips = whole_.grid().t.points / slices;
        std::uint64_t trip = request.done.stages;
        PassRequest one{
            .stepping = request.stepping, .planes = request.planes, .cuts = request.cuts};
        if (reached) {
            one.snapshots_m = request.snapshots_m;
            one.snapshot = [&](std::size_t /*index*/, double z_m) {
                for (std::size_t field = 0; field < cavity_.fields.size(); ++field) {
                    write_slices(whole_, field, trip * slices,
                                 read_slices(part_, field, 0, slices));
                }
                reached(z_m);
            };
        }
        Pass pass = request.begun != nullptr ? *request.begun : whole_.empty_pass(request);
        if (trip == 0) {
            whole_.clear();
        }
        Fields returned = trip > 0 ? trip_.come_back(stored_trip(trip - 1)) : returned_at_start();
        for (Stopwatch since_offer; trip < trips;) {
            Fields inputs;
            Fields entering;
            for (std::size_t field = 0; field < cavity_.fields.size(); ++field) {
                inputs.push_back(slices_from(light_[field], whole_.grid(), trip * slices, slices));
                entering.push_back(let_in(cavity_.fields[field], inputs[field], returned[field]));
                // Each loss lets in as much of the vacuum as it takes.
                const double kept = trip > 0 ? trip_.survival(field) : 0;
                add_to(entering[field], std::sqrt(1 - kept * kept),
                       slices_from(noise_[field], whole_.grid(), trip * slices, slices));
            }
            RoundTrip::Measured last = trip_.measure(entering, one);
            for (std::size_t field = 0; field < cavity_.fields.size(); ++field) {
                last.pass.cavity.reflected.push_back(let_out(experiment_.fields[field],
                                                             cavity_.fields[field], inputs[field],
                                                             returned[field], part_.grid()));
                last.pass.cavity.history.push_back(
                    {{last.pass.in[field].total, last.pass.out[field].total}});
                if (!reached) {
                    write_slices(whole_, field, trip * slices, last.exits[field]);
                }
            }
            place_in_pulse(last.pass, trip);
            add_trip(pass, last.pass, true);
            if (pass.cavity.arriving.empty()) {
                pass.cavity.arriving = arriving_;
            }
            returned = std::move(last.returned);
            const bool stopping =
                !work_.report(static_cast<double>(++trip) / static_cast<double>(trips));
            if (request.between_pieces &&
                (stopping || since_offer.seconds() > request.piece_s / 4)) {
                since_offer = {};
                request.between_pieces(pass, trip, stopping);
            }
            if (stopping) {
                throw Interrupted();
            }
        }
        return pass;
    }

    /// Replaces what a round trip says of its own time axis by what it means for the whole.
    void place_in_pulse(Pass& part, std::uint64_t trip) const {
        const std::uint64_t slices = part.grid.t.points;
        for (std::vector<PlaneSample>& planes : part.along) {
            for (PlaneSample& sample : planes) {
                sample.at_edge[time_axis] =
                    at_edge(trip * slices + slices / 2, whole_.grid().t.points) ? sample.total : 0;
                // Without the modes, the slices of a round trip are as good as independent.
                sample.at_spectral_edge[time_axis] *= cavity_.longitudinal_modes ? 1 : 0;
            }
        }
        for (double& heat : part.heat_W_per_m3) {
            heat *= slices == 1 ? cavity_.round_trip_s() * experiment_.repetition_rate_Hz : 1;
        }
    }

    Engine whole_;
    const Experiment& experiment_;
    const Cavity& cavity_;
    unsigned threads_;
    Engine part_;   ///< For one round trip.
    Engine slice_;  ///< For the steady state of one slice.
    RoundTrip trip_;
    RoundTrip steady_trip_;
    std::vector<Sampler> light_;
    std::vector<Sampler> noise_;
    std::vector<Measurement> arriving_;
    double tolerance_;
    Work& work_;
};

}  // namespace

std::unique_ptr<Driver> pulsed_cavity(Engine engine, double tolerance, Work& work) {
    return std::make_unique<PulsedCavity>(std::move(engine), tolerance, work);
}

}  // namespace triwave
