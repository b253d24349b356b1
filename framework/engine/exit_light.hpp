// The light that leaves a crystal.
#pragma once

#include "engine/engine.hpp"
#include "light/light.hpp"

namespace triwave {

/// What a field's vacuum noise would bring through the exit face, had it not been amplified.
double vacuum_energy_out_J(const Experiment& experiment, const Field& field, const Grid& grid);

/// A wave beyond the exit face, with all but its samples.
Light light_without_samples(const Experiment& experiment, const NamedWave& wave, const Grid& grid);

/// Gives such light the samples of each of its fields, as the engine held them.
void hold_exit_samples(Light& light, const Experiment& experiment, const NamedWave& wave,
                       std::vector<Samples> samples);

/// A copy of one field as the engine holds it, in V/m.
Samples exit_samples(const Engine& engine, std::size_t field);

/// A copy of a wave that the engine holds at the exit face.
Light exit_light(const Engine& engine, const NamedWave& wave);

/// Reads a field as the engine holds it, in V/m. It refers to the engine.
Sampler held_sampler(const Engine& engine, std::size_t field);

/// Some slices of a field, as the engine holds it.
Samples read_slices(const Engine& engine, std::size_t field, std::uint64_t first,
                    std::uint64_t count);

}  // namespace triwave
