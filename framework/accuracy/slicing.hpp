// Whether a run can be made in time slices, and how far off it then is.
#pragma once

#include "accuracy/plan.hpp"
#include "engine/pass.hpp"

namespace triwave {

/// Puts the plan's experiment in slices, if the user asks for that, or if they are accurate enough
/// and the full equations would take long. Its needs must be those of the full equations. Throws
/// InputError.
void choose_slices(Plan& plan);

/// The relative error in the energies, from the slip between the waves that slices leave out. With
/// no pass, it takes the light that is made to lie where its parents overlap. Zero for the full
/// equations.
double slice_error(const Experiment& experiment, const Pass* pass);

}  // namespace triwave
