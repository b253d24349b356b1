#include "engine/engine.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "engine/absorbed_heat.hpp"
#include "engine/recorder.hpp"

namespace triwave {
namespace {

/// A list of stages ends after about this many, so that its memory does not grow with the steps.
constexpr std::uint64_t longest_list = 4096;

}  // namespace

Engine::Engine(const Experiment& experiment, const Backend& backend, const Grid& grid,
               plugin::Precision precision)
    : experiment_(experiment),
      backend_(backend),
      grid_(grid),
      precision_(backend.cost(experiment, grid, precision).precision),
      propagator_(backend.propagator(experiment, grid, precision)) {}

void Engine::clear() {
    if (!std::exchange(fresh_, false)) {
        call(backend_.name(), [&](plugin::Error& error) { return propagator_->clear(error); });
    }
}

std::vector<Measurement> Engine::measure(std::uint32_t probe) const {
    Work unreported({});
    const PassRequest request;
    Pass unkept = empty_pass(request);
    return Recorder(*this, request, unreported, unkept).measure(probe | heat_probe(experiment_));
}

Pass Engine::empty_pass(const PassRequest& request) const {
    Pass pass{.grid = grid_,
              .stepping = request.stepping,
              .planes = request.planes,
              .precision = precision_};
    pass.along.resize(experiment_.fields.size());
    return pass;
}

Pass Engine::propagate(const PassRequest& request, Work& work) {
    fresh_ = false;
    Pass pass = request.begun != nullptr ? *request.begun : empty_pass(request);
    const Stepping stepping = pass.stepping;
    const std::uint64_t steps = stepping.steps;
    const auto share = [steps](std::uint64_t step) {
        return static_cast<double>(step) / static_cast<double>(steps);
    };
    std::set<std::uint64_t> measured;
    const std::uint64_t intervals = std::min(pass.planes, steps);
    for (std::uint64_t i = 1; i < intervals; ++i) {
        measured.insert(request.backward ? steps - i * steps / intervals : i * steps / intervals);
    }
    std::multimap<std::uint64_t, std::size_t> snapshots;
    std::set<std::uint64_t> stops = measured;
    for (std::size_t i = 0; i < request.snapshots_m.size(); ++i) {
        const double place = request.snapshots_m[i] / experiment_.length_m;
        const std::uint64_t step =
            std::llround(std::clamp(place, 0.0, 1.0) * static_cast<double>(steps));
        snapshots.emplace(step, i);
        stops.insert(step);
    }
    for (std::uint64_t step = 0; step < steps; step += longest_list) {
        stops.insert(step);
    }
    stops.insert(steps);

    Recorder recorder(*this, request, work, pass);
    recorder.begin();
    StageList list(experiment_, stepping, request.backward);
    std::uint64_t listed = 0;
    std::uint64_t reached = 0;
    for (const std::uint64_t stop : stops) {
        if (stop > listed) {
            // Spectra cost the most and change the least, so every other plane will do for them.
            const std::uint32_t probe =
                pass.z_m.size() % 2 == 0 ? with_spectra : plugin::probe::intensity;
            list.append(listed, stop,
                        measured.contains(stop) ? probe | heat_probe(experiment_) : 0);
            listed = stop;
        }
        if (measured.contains(stop)) {
            pass.z_m.push_back(share(stop) * experiment_.length_m);
        }
        if (listed > reached &&
            (stop == steps || snapshots.contains(stop) || list.size() >= longest_list)) {
            recorder.advance(list.stages(), share(reached), share(stop));
            list.clear();
            reached = stop;
        }
        for (auto [at, end] = snapshots.equal_range(stop); at != end; ++at) {
            request.snapshot(at->second, share(stop) * experiment_.length_m);
        }
    }
    recorder.finish();
    return pass;
}

void Engine::cross(const Stepping& stepping, bool backward) {
    fresh_ = false;
    Work unreported({});
    const PassRequest request{.stepping = stepping};
    Pass unkept = empty_pass(request);
    Recorder recorder(*this, request, unreported, unkept);
    for (std::uint64_t step = 0; step < stepping.steps; step += longest_list) {
        StageList list(experiment_, stepping, backward);
        list.append(step, std::min(step + longest_list, stepping.steps), 0);
        recorder.advance(list.stages(), 0, 1);
    }
}

void Engine::set_temperature(const std::vector<double>& z_m, const std::vector<double>& rise_K) {
    call(backend_.name(), [&](plugin::Error& error) {
        return propagator_->set_temperature({.z_m = z_m, .rise_K = rise_K}, error);
    });
}

}  // namespace triwave
