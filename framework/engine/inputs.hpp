// The fields at the entrance face.
#pragma once

#include "engine/engine.hpp"
#include "light/light.hpp"

namespace triwave {

/// One field along one axis, as it would travel with no coupling. Diffraction and dispersion are
/// the same mathematics, so this serves both. Lengths are in the axis's own unit.
struct Envelope : Extent {
    double drift = 0;      ///< Of the centre, per metre.
    double spreading = 0;  ///< What the chirp gains per metre.

    [[nodiscard]] bool bounded() const { return width > 0; }
    [[nodiscard]] double centre_at(double z_m) const { return centre + drift * z_m; }
    [[nodiscard]] double width_at(double z_m) const;
};

Envelope envelope_of(const Experiment& experiment, const Field& field, std::size_t axis);

/// The mean intensity of half a photon a mode, in W/m^2. The grid must have all three sizes.
double vacuum_intensity(const Field& field, const Grid& grid);

/// Replaces the fields by the experiment's inputs. The noise of a cell depends only on the seed,
/// the stage, the field and the cell's index, so it is the same for every backend and thread count.
void write_inputs(Engine& engine);

/// A field's input without its noise, and that noise. Each is null if there is none.
Sampler light_sampler(const Field& field, const Grid& grid, unsigned threads);
Sampler noise_sampler(const Experiment& experiment, std::uint32_t index, const Grid& grid,
                      unsigned threads);
/// Empty for a null sampler.
Samples slices_from(const Sampler& sampler, const Grid& grid, std::uint64_t first,
                    std::uint64_t count);
/// Sets whole slices of a field, from `first` on.
void write_slices(Engine& engine, std::size_t field, std::uint64_t first, const Samples& samples);

}  // namespace triwave
