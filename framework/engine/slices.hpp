// A run in slices: one cw problem for each time, which any backend can solve.
#pragma once

#include "elements/experiment.hpp"
#include "numerics/axes.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave {

/// Makes them act as the one propagator of the whole grid. Its Profile::spectrum_t is that of the
/// slices, which tells if there are enough of them, and is known only at the faces.
Owned<plugin::Propagator> join_slices(std::vector<Owned<plugin::Propagator>> slices,
                                      const Experiment& experiment, const Grid& grid,
                                      unsigned threads);

}  // namespace triwave
