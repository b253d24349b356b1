// The light that a cavity is given, and its threshold as a record.
#pragma once

#include "cavity/steady_state.hpp"

namespace triwave {

/// The inputs in `count` slices from `first` on. Their noise is added if `with_noise`.
Fields input_slices(const Experiment& experiment, const Grid& grid, std::uint64_t first,
                    std::uint64_t count, bool with_noise, unsigned threads);

/// The grid of one round trip. For a long pulse, that is a part of the whole.
Grid trip_grid(const Experiment& experiment, const Grid& grid);

/// That of a steady state: a long pulse counts as cw light with the power of one of its slices.
Grid steady_grid(const Experiment& experiment, const Grid& grid);

/// The inputs on that grid. Of a long pulse, the slice is that at the pump's centre.
Fields steady_inputs(const Experiment& experiment, const Grid& grid, unsigned threads);

/// Fills in the threshold, as a multiple and as an amount of the pump on the whole grid.
void record_threshold(SteadyState& state, const SteadyState::Request& request,
                      const Experiment& experiment, const Grid& grid, CavityRecord& record);

/// To a few per cent, if about this much work is enough. For a cavity with a wave that oscillates.
CavityRecord estimate_threshold(const Experiment& experiment, const Backend& backend,
                                const Grid& grid, const Stepping& stepping, double work);

}  // namespace triwave
