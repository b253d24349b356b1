// From the section `cavity` of a config to the Cavity of its experiment.
#pragma once

#include "elements/experiment.hpp"

namespace triwave {

/// The cold cavity. The fields must have their courses, and need no inputs yet. Throws InputError,
/// as do the next.
void add_mirrors(Experiment& experiment, const Config& config, Registry& registry);

/// The wave's beam, with the cavity's mode in the place of a waist that is "matched".
BeamConfig beam_in(const Experiment& experiment, const Config& config, std::size_t field);

/// Once the inputs are known: how the cavity is pumped, and what follows from that.
void settle_pumping(Experiment& experiment, const Config& config, Registry& registry);

}  // namespace triwave
