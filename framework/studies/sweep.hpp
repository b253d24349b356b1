// Every combination of a study's levels, each for one or more noise seeds.
#pragma once

#include "results/result_folder.hpp"
#include "studies/study.hpp"

namespace triwave {

class Cluster;

struct SweepOptions {
    std::size_t shots = 1;
    bool fields = false;  ///< Write each run's own outputs too.
    unsigned threads = 1;
    /// From the calling thread. Return false to stop: the sweep throws Interrupted.
    std::function<bool(const Progress&)> progress{};
    Cluster* cluster = nullptr;
    /// Gets each point's number and entry once all its shots are done, resumed points first. From
    /// any thread, but one at a time.
    std::function<void(std::size_t, const Json&)> point_done{};
};

/// The product grid, with the last key changing fastest. Throws InputError if it is too large.
std::vector<Point> points_of(const Study& study, std::size_t shots);

/// Runs what the folder still lacks, writes the result there, and returns its summary.json with
/// `folder` added. A point that fails has an `error` in place of its `summary`, and an output
/// that fails is in `failed_outputs`. On a rank other than 0 it only works, and returns null.
/// Throws Unsaved<Json> if the disk fills up.
Json sweep(const Study& study, const SweepOptions& options, const Destination& destination);

}  // namespace triwave
