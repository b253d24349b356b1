// The light of a wave that its config describes: a beam times a pulse, perhaps times an array.
#pragma once

#include "config/config.hpp"
#include "light/beam.hpp"
#include "light/pulse.hpp"

namespace triwave {

std::shared_ptr<const Source> shaped_source(Beam beam, Pulse pulse, const WaveConfig& wave);

/// The wave's `field` in its own values, with its start, offsets, delay and dispersion pending.
/// Throws InputError.
Light array_light(const WaveConfig& wave, Remarks& warnings);

/// That light times the beam and the pulse, which shape the axes that it lacks.
std::shared_ptr<const Source> array_source(Light array, Beam beam, Pulse pulse,
                                           const WaveConfig& wave, double index);

}  // namespace triwave
