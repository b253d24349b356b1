// Whole runs through the host, as the launcher makes them.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "bench.hpp"

namespace triwave::bench {

/// The numbers of a summary, by their dotted paths.
using Figures = std::map<std::string, double>;

/// Runs a config of bench/, after each KEY=VALUE of `changes`. Of several runs, the quickest.
Figures run_config(const std::string& name, const std::vector<std::string>& changes, int runs = 1,
                   unsigned threads = bench_threads);

/// What `triwave check` says that a config of bench/ will take.
double foreseen_seconds(const std::string& name);

/// The time of `triwave ARGUMENTS` from start to exit, with results in a folder that it removes.
double launcher_seconds(const std::string& arguments, int runs);

}  // namespace triwave::bench
