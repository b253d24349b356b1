// The point within a study's bounds at which one figure of the summary is best.
#pragma once

#include "results/result_folder.hpp"
#include "studies/study.hpp"

namespace triwave {

struct OptimizeOptions {
    std::string figure;  ///< Its dotted path in the summary.
    bool maximize = true;
    std::size_t scan = 0;  ///< The points of the first scan. Zero: as many as suit the keys.
    unsigned threads = 1;
    /// From the calling thread. Return false to stop: the search throws Interrupted.
    std::function<bool(const Progress&)> progress{};
    /// Gets each trial as a sweep's point. From any thread, but one at a time.
    std::function<void(const Json&)> trial_done{};
};

struct Optimum {
    Summary best;
    std::shared_ptr<const Json> json;  ///< The search's summary.json, with `folder` added.
};

/// Writes the result into a folder. Throws Unsaved<Optimum> if that fails.
Optimum optimize(const Study& study, const OptimizeOptions& options,
                 const Destination& destination);

}  // namespace triwave
