// What acts on the spectrum of light. Frequencies are offsets W from the carrier, in rad/s.
#pragma once

#include "light/light.hpp"

namespace triwave {

/// Gives a value for each offset.
using SpectralFunction = std::function<std::vector<double>(const std::vector<double>&)>;

/// The time window grows by the delays that the phase brings.
void add_spectral_phase(Light& light, const SpectralFunction& phase_rad);

/// Moves the pending tod into the samples. Unless it `must`, it leaves one that would need a far
/// longer window.
void settle_tod(Light& light, bool must);

/// Removes what lies outside a band. Its edges are as soft as a good filter's, since a sharp one
/// would ring for ever.
void keep_band(Light& light, double lowest, double highest);

/// The share of the light that lies outside a band.
double share_outside(const Light& light, double lowest, double highest);

struct Compression {
    double gdd_s2 = 0;
    double duration_s = 0;  ///< The FWHM of the power. Zero if it is not known.
};

/// The gdd that, after what is pending, gives the highest peak power. A pending tod is not seen.
Compression best_compression(const Light& light);

/// The amplitude that such a filter passes at each offset, for light of this FWHM.
Samples band_factors(const std::vector<double>& offsets, double lowest, double highest,
                     double bandwidth);

/// That of each bin.
std::vector<double> offsets_of(const Axis& time);

}  // namespace triwave
