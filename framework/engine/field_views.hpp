// What the backends' sums of intensity do not show of a wave: its phase, and its angle against
// its wavelength.
#pragma once

#include "engine/engine.hpp"

namespace triwave {

/// Unwrapped, at the brightest point of the beam, and zero at the peak. They stay level beyond the
/// light. Both are empty for cw light.
struct Phases {
    std::vector<double>
        temporal_rad{};  ///< At each time of the grid. The field goes as exp(i phase - i w t).
    std::vector<double> offsets_Hz{};
    std::vector<double> spectral_rad{};  ///< Without the mean delay. A gdd gives gdd W^2 / 2.
};

/// What an imaging spectrometer shows, whose slit runs along x through the far field.
struct AngularSpectrum {
    std::vector<double> angles_rad{};
    std::vector<double> wavelengths_m{};
    std::vector<double> values{};  ///< [angle][wavelength], in J/(sr m).
};

struct FieldViews {
    Phases phases{};
    AngularSpectrum angular_spectrum{};
};

/// Of a wave that the engine holds at the exit, and that was measured as `whole`. Of two
/// polarizations, the phases are the stronger one's.
FieldViews field_views(const Engine& engine, const NamedWave& wave, const Measurement& whole);

/// Of one field, as the engine holds it and as it was measured.
Phases phases_of(const Engine& engine, std::size_t field, const Measurement& light);

}  // namespace triwave
