// An input's envelope across the entrance face.
#pragma once

#include <functional>
#include <vector>

#include "config/light.hpp"
#include "light/light.hpp"

namespace triwave {

/// Its amplitude is at most about 1 at the focus. By default it is a plane wave.
struct Beam {
    std::array<Extent, 2> extents{};
    double area_m2 = 0;  ///< The integral of the amplitude's square.
    /// [y][x]. Null for a plane wave.
    std::function<std::vector<std::complex<double>>(const plugin::Grid&)> sampled{};
    bool symmetry_unknown = false;  ///< A few samples cannot tell whether it is even.
};

/// What the crystal makes of a beam. Pairs are for x and y.
struct BeamMedium {
    double length_m = 0;
    double wavenumber_per_m = 0;
    std::array<double, 2> diffracting_per_m{};  ///< The wavenumbers that set the Rayleigh ranges.
    std::array<double, 2>
        tilt_per_m{};  ///< The part of its transverse wave vector that is sampled.
};

Beam shaped_beam(const BeamConfig& config, const BeamMedium& medium);
/// cw light of one field, with its plane put at the config's focus. Its faults are those of `key`.
Beam placed_beam(Light light, const BeamConfig& config, const BeamMedium& medium,
                 const std::string& key);

/// The fundamental mode with these extents, as [y][x].
std::vector<std::complex<double>> gaussian_beam(const std::array<Extent, 2>& extents,
                                                const plugin::Grid& grid);

}  // namespace triwave
