// What the terms that a model leaves out would do to the energies, and which model to take.
#pragma once

#include "accuracy/plan.hpp"
#include "engine/pass.hpp"

namespace triwave {

/// Relative errors, by the term that is left out.
struct ModelError {
    double coupling = 0;     ///< Its change with the frequency.
    double anisotropy = 0;   ///< All that paraxial diffraction lacks at the carrier's frequency.
    double colour = 0;       ///< The change of diffraction with the frequency.
    double wide_angle = 0;   ///< The terms that join x and y in any medium.
    double skew = 0;         ///< Those that join them in a crystal. No model has them.
    double pulse_front = 0;  ///< The tilt that comes with a tilted beam.
    double slices = 0;       ///< See slice_error().
    double overlap = 0;      ///< The interference of signal and idler.
};

/// From the inputs alone.
ModelError foreseen_model_error(const Experiment& experiment, const Grid& grid);
/// From the spectra that a pass measured.
ModelError model_error(const Experiment& experiment, const Pass& pass);

/// The cheapest model, from the plan's own on, whose error fits the tolerance where the run may
/// choose.
Model sufficient_model(const Plan& plan, const ModelError& error);

/// The part that belongs in the error estimate. A model that the user or `custom` fixed is taken
/// as what was asked for.
double unasked_error(const Model& model, const ModelError& error);

Remarks model_warnings(const Plan& plan, const ModelError& error);

}  // namespace triwave
