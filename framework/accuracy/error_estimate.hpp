// The parts of a result's error that come from the steps and from rounding. edges.hpp has the
// grid's.
#pragma once

#include "accuracy/edges.hpp"

namespace triwave {

/// The relative error of `fine`, from how far it is from a pass with fewer steps.
double step_error(const Plan& plan, const Pass& coarse, const Pass& fine);

/// That of `coarse`.
double coarse_step_error(const Plan& plan, const Pass& coarse, const Pass& fine);

/// Pass::faintest: a small share of what the waves would make if they met.
double faintest_total(const Experiment& experiment, const Pass& pass);

/// The largest relative difference in an output energy, and its field.
Leak energy_difference(const Pass& trial, const Pass& truth);

/// How many times the steps would cut their error by `reduction`.
double refinement_for(const Plan& plan, const Stepping& stepping, double reduction);

/// What the errors of light from earlier stages do to the energies that leave this one.
double inherited_error(const Experiment& experiment);

/// A bound on the drift that rounding gives the energies.
double rounding_error(const Plan& plan, plugin::Precision precision, const Stepping& stepping);

}  // namespace triwave
