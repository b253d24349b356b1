// Where focusing and heat move the top of the tuning curve away from dk = 0.
#pragma once

#include "elements/experiment.hpp"

namespace triwave {

/// What a rise in temperature all along the crystal adds to dk L.
double thermal_mismatch_rad(const Experiment& experiment, double rise_K);

/// About how many times the output at dk = 0 the best dk gives, for the Gouy phase of the brightest
/// beam. It holds for low conversion.
double gain_from_detuning(const Experiment& experiment);

}  // namespace triwave
