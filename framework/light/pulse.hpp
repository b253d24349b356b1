// An input's envelope in time.
#pragma once

#include <functional>
#include <vector>

#include "config/light.hpp"
#include "config/spectrum.hpp"
#include "light/source.hpp"

namespace triwave {

/// Its amplitude is 1 at the peak that it would have with no spectral phase. By default it is cw.
struct Pulse {
    Extent extent{};
    double equivalent_s = 0;  ///< Its energy over that peak's power.
    /// For an axis of several points. Null if it is cw.
    std::function<std::vector<std::complex<double>>(const plugin::Axis&)> sampled{};
    Stretch stretch{};
    /// Makes the same pulse without that.
    std::function<Pulse()> unstretched{};
};

/// From the duration or the bandwidth.
Pulse shaped_pulse(const PulseConfig& config, double wavelength_m);
/// The spectrum's phase loses its mean group delay, so that the pulse arrives at config.delay_s.
Pulse measured_pulse(const MeasuredSpectrum& spectrum, const PulseConfig& config,
                     double wavelength_m);

}  // namespace triwave
