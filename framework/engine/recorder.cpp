#include "engine/recorder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/stopwatch.hpp"
#include "core/text.hpp"
#include "engine/absorbed_heat.hpp"

namespace triwave {
namespace {

/// The fields can be stored only between two calls of the backend, so a pass is cut into pieces. No
/// clock decides where, so that a run does the same arithmetic whether or not it is resumed. On a
/// laptop a piece takes a fraction of the interval, and a cut costs less than one of its stages.
std::uint64_t stages_in_piece(const Grid& grid, double interval_s) {
    constexpr double slow_points_per_s = 2e7;  // A fraction of what one core does.
    const double stages_per_s = std::max(slow_points_per_s / work_of(grid, {}), 0.5);
    // A user who stops the run waits for the piece to end.
    const double patient = std::max(1e8 / work_of(grid, {}), 16.0);
    return static_cast<std::uint64_t>(std::clamp(stages_per_s * interval_s, 1.0, patient));
}

PlaneSample sample_of(const Measurement& light, const Grid& grid, bool cuts) {
    PlaneSample sample{
        .total = light.total,
        // Exact if the light is a beam times a pulse.
        .peak = light.total > 0 ? std::ranges::max(light.transverse) *
                                      std::ranges::max(light.profile[time_axis]) / light.total
                                : 0,
        .earliest = light.profile[time_axis][0],
        .beam = {position_moments(light, grid, 0), position_moments(light, grid, 1)}};
    for (const std::size_t axis : grid_axes) {
        const std::uint64_t points = axis_of(grid, axis).points;
        for (std::uint64_t i = 0; i < points; ++i) {
            sample.at_edge[axis] += at_edge(i, points) ? light.profile[axis][i] : 0;
            sample.at_spectral_edge[axis] +=
                at_spectral_edge(i, points) ? light.spectrum[axis][i] : 0;
        }
    }
    if (cuts) {
        const std::uint64_t nx = grid.x.points;
        const double* row = &light.transverse[grid.y.points / 2 * nx];
        sample.cut[0].assign(row, row + nx);
        for (std::uint64_t y = 0; y < grid.y.points; ++y) {
            sample.cut[1].push_back(light.transverse[y * nx + nx / 2]);
        }
    }
    return sample;
}

}  // namespace

/// No exception may pass through a plugin, so the first waits until its call has returned.
template <class Body>
void Recorder::hold_exception(Body&& body) {
    try {
        body();
    } catch (...) {
        held_ = held_ ? held_ : std::current_exception();
    }
}

template <class Body>
void Recorder::guarded(Body&& body) {
    hold_exception([&] { call(engine_.backend().name(), body); });
    if (held_) {
        std::rethrow_exception(held_);
    }
}

Recorder::Recorder(const Engine& engine, const PassRequest& request, Work& work, Pass& pass)
    : engine_(engine),
      experiment_(engine.experiment()),
      request_(request),
      work_(work),
      pass_(pass) {}

void Recorder::begin() {
    pass_.z_m = {0};  // The planes of a begun pass are listed again with its stages.
    if (request_.begun == nullptr) {
        pass_.in = measure(at_the_faces | heat_probe(experiment_));
    }
}

void Recorder::advance(std::span<const plugin::Stage> stages, double from_share, double to_share) {
    const std::uint64_t length = stages_in_piece(pass_.grid, request_.piece_s);
    share_per_stage_ = (to_share - from_share) / static_cast<double>(stages.size());
    share_ = from_share;
    for (; !stages.empty() && stages_ < request_.done.stages;
         stages = stages.subspan(1), ++stages_) {
        work_.resumed_parts += stages.front().linear_m != 0 ? 1 : 0;
        share_ += share_per_stage_;
    }
    while (!stages.empty()) {
        piece_ = stages.first(std::min<std::uint64_t>(stages.size(), length - stages_ % length));
        const std::vector<plugin::Stage> records(piece_.begin(), piece_.end());
        const Stopwatch stopwatch;
        guarded([&](plugin::Error& error) {
            return engine_.propagator().advance(records, *this, error);
        });
        pass_.seconds += stopwatch.seconds();
        piece_ = {};
        stages = stages.subspan(records.size());
        stages_ += records.size();
        share_ = to_share - share_per_stage_ * static_cast<double>(stages.size());
        if (request_.between_pieces) {
            request_.between_pieces(pass_, stages_, stopping_);
        }
        if (stopping_) {
            throw Interrupted();
        }
    }
}

void Recorder::finish() {
    pass_.z_m.push_back(experiment_.length_m);
    pass_.out = measure(at_the_faces | heat_probe(experiment_));
}

std::vector<Measurement> Recorder::measure(std::uint32_t probe) {
    guarded(
        [&](plugin::Error& error) { return engine_.propagator().measure(probe, *this, error); });
    // The backend's count began again when the fields were loaded.
    for (std::size_t field = 0; field < request_.done.absorbed.size(); ++field) {
        latest_.at(field).absorbed += request_.done.absorbed[field];
    }
    return std::move(latest_);
}

std::int32_t Recorder::progress(std::uint64_t stages_done) {
    bool go_on = false;
    hold_exception([&] {
        const double done = piece_.empty() ? 0 : static_cast<double>(stages_done);
        go_on = work_.report(std::min(share_ + done * share_per_stage_, 1.0));
    });
    stopping_ = stopping_ || (!go_on && !piece_.empty() && request_.between_pieces);
    return (go_on || stopping_) && !held_ ? 1 : 0;
}

void Recorder::probed(std::uint64_t stage, plugin::Records<plugin::Profile> profiles) {
    hold_exception([&] {
        if (experiment_.heat) {
            append_heat(experiment_, pass_.grid, profiles, pass_.heat_W_per_m3);
        }
        latest_.clear();
        for (std::size_t field = 0; field < pass_.along.size(); ++field) {
            latest_.emplace_back(profiles[field], experiment_.fields[field], pass_.grid);
            if (!std::isfinite(latest_.back().total)) {
                diverged(stage);
            }
            pass_.along[field].push_back(sample_of(latest_.back(), pass_.grid, request_.cuts));
        }
    });
}

void Recorder::diverged(std::uint64_t stage) {
    hold_exception([&] {
        const double latest_m = pass_.z_m.empty() ? experiment_.length_m : pass_.z_m.back();
        throw Diverged(
            fmt::format("the fields turned non-finite by z = {}, of {}",
                        with_prefix(stage < piece_.size() ? piece_[stage].z_m : latest_m, "m"),
                        with_prefix(experiment_.length_m, "m")),
            pass_.stepping);
    });
}

}  // namespace triwave
