// Figures that follow from what was measured, in the terms in which a laboratory quotes them.
#pragma once

#include "report/stage_figures.hpp"

namespace triwave {

/// The duration (FWHM) of a pulse with this light's spectrum and a flat phase. Zero if it has none.
double transform_limit_s(const Measurement& light, const Axis& time);

/// The `gain` of a seeded wave, and its `b_integral` where an n2 is known.
void write_gain_and_kerr_phase(const FigureWriter& writer, const Experiment& experiment,
                               const NamedWave& wave, const Pass& pass);

/// The share of the scarcest driving photons that have been converted and leave the crystal. Empty
/// in a cavity, in a cascade, and where it would measure the window.
std::optional<double> photon_efficiency_of(const Experiment& experiment, const Pass& pass);

}  // namespace triwave
