// The directions in which a wave travels. A grid holds transverse wave vectors, and one wave vector
// is another angle at each frequency. That matters for a short pulse that is tilted.
#pragma once

#include <optional>

#include "engine/engine.hpp"
#include "light/light.hpp"

namespace triwave {

/// Summed over time. Empty unless the grid has points along x and y.
struct FarField {
    std::array<std::vector<double>, 2> angles_rad{};  ///< In air.
    std::vector<double> values{};                     ///< [y][x], in J/sr, or W/sr if it is cw.
};

/// Of a wave that the engine holds at the exit, and that was measured as `whole`.
FarField far_field(const Engine& engine, const NamedWave& wave, const Measurement& whole);

/// The moments of a beam's angles in air, along x or y.
struct BeamSpread {
    double mean_angle_rad = 0;
    double divergence_rad = 0;  ///< Twice the rms angle.
    double m2 = 0;
};

using BeamSpreads = std::array<std::optional<BeamSpread>, 2>;

/// Whether the field is so tilted along x or y, and so short, that the grid's plane is not that of
/// its pulse front.
bool is_oblique(const Field& field, const Grid& grid, const Measurement& light, std::size_t axis);

/// Along each axis on which the field is oblique. `read` gives the samples that were measured as
/// `light`.
BeamSpreads oblique_spreads(const Sampler& read, const Field& field, const Grid& grid,
                            const Measurement& light);

}  // namespace triwave
