// What the physics says, before any run, about the grid and the steps that it will need.
// These are first guesses: the run itself checks them. Their factors were fitted to the random
// experiments of the tests, so that about one run in eight has to start again.
#pragma once

#include <array>

#include "elements/experiment.hpp"
#include "numerics/axes.hpp"

namespace triwave {

/// What one axis must offer.
struct Need {
    double size = 0;     ///< Zero if no input has an end along this axis.
    double spacing = 0;  ///< Zero if nothing varies along it.
};
using Needs = std::array<Need, 3>;

/// So that at most about `leak` of each wave's energy is in each edge band.
Needs estimate_needs(const Experiment& experiment, double leak);

/// About how many times the strongest input multiplies, or converts, an amplitude by e.
double gain_exponent(const Experiment& experiment);

/// The mismatch within which the first interaction still amplifies well, in 1/m.
double gain_acceptance(const Experiment& experiment);

/// About how many radians the coupled waves turn against each other over the crystal.
double interaction_phase(const Experiment& experiment);

/// The largest |dk| L: each turn of it is a fringe in the curves along z.
double fringe_phase(const Experiment& experiment);

/// The largest mismatch, in 1/m, of any pair of the grid's modes in which noise could grow.
/// Zero if there is no noise, or no gain to speak of.
double widest_noise_mismatch(const Experiment& experiment, const Grid& grid);

}  // namespace triwave
