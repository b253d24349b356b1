// How a run is to be made, beside what its config says.
#pragma once

#include <functional>
#include <vector>

#include "engine/work.hpp"
#include "triwave/plugin/output.hpp"

namespace triwave {

class StageCache;

/// A few tenths of a second.
inline constexpr double usual_trial_work = 2.5e7;

struct RunOptions {
    unsigned threads = 1;
    /// Called often, from the thread that runs. Return false to stop: run() throws Interrupted.
    std::function<bool(const Progress&)> progress{};
    /// Repeats each stage on a finer and wider grid, and adds `verify` to its summary.
    bool verify = false;
    /// False skips the check of fixed steps, for a caller that knows them to be enough.
    bool rehearse = true;
    /// For a forecast: the work, in points times stages, that may go into trying the run's first
    /// passes.
    /// They show how its grid and steps will grow.
    double trial_work = 0;
    /// What the outputs ask for; see plugin::OutputNeeds.
    bool coarse_cuts = false;
    bool cuts = false;
    std::vector<double> fields_at_m{};
    /// Called for each of fields_at_m, with its index there, in ascending z.
    std::function<void(std::size_t, const plugin::Result&)> snapshot{};

    /// Gets the index of a stage, and may change these options for that stage alone.
    std::function<void(std::size_t, RunOptions&)> adapt_to_stage{};
    /// Gets each stage but the last, before its fields are freed.
    std::function<void(std::size_t, const plugin::Result&)> stage_finished{};
    /// Where runs share the stages that they have in common. It is not used with `stage_finished`.
    StageCache* cache = nullptr;
};

}  // namespace triwave
