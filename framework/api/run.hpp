// One simulation: checking a config, running it, saving the result and reading it back.
#pragma once

#include "api/plugins.hpp"
#include "config/setup.hpp"
#include "results/held_run.hpp"
#include "results/output_set.hpp"
#include "results/saved_run.hpp"
#include "results/swap.hpp"
#include "simulation/simulation.hpp"
#include "stored/stored_result.hpp"

namespace triwave {

/// What a run of this set-up and its outputs would do, from a trial of its first passes. Throws
/// InputError.
Summary describe_run(const Setup& setup, Registry& registry, unsigned threads);

/// A [y][x] slice of a field on `grid`, on other axes over the same window. It is band-limited.
std::vector<std::complex<double>> resampled_slice(std::vector<std::complex<double>> slice,
                                                  const plugin::Grid& grid, const plugin::Axis& x,
                                                  const plugin::Axis& y);

}  // namespace triwave
