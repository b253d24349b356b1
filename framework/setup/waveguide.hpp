// A single-mode waveguide. Its equations are those of plane waves whose intensity is the power over
// the effective area.
#pragma once

#include "elements/experiment.hpp"
#include "light/light.hpp"

namespace triwave {

/// Sets Experiment::guide_area_m2, once the interactions are known. Throws InputError.
void add_waveguide(Experiment& experiment, const Config& config);

/// Light that goes from one waveguide to another keeps its power. Throws InputError, with `key`,
/// for light that goes between a waveguide and a bulk crystal.
void couple_into_guide(Light& light, const Experiment& experiment, const std::string& key);

}  // namespace triwave
