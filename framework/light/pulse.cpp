#include "light/pulse.hpp"

#include <algorithm>
#include <bit>
#include <boost/math/interpolators/makima.hpp>
#include <cmath>
#include <utility>

#include "core/constants.hpp"
#include "light/shapes.hpp"
#include "numerics/fourier.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;
using plugin::Axis;
using std::numbers::ln2;

/// A sech^2 pulse's FWHM over its time constant.
const double sech_width = 2 * std::asinh(1.0);

/// The amplitude against time in units of the FWHM.
std::function<double(double)> amplitude_of(const PulseConfig& config) {
    if (config.shape == PulseShape::sech2) {
        return [](double t) { return 1 / std::cosh(sech_width * t); };
    }
    return [order = config.order](double t) {
        return std::exp(-ln2 / 2 * std::pow(std::abs(2 * t), order));
    };
}

/// The FWHM of the intensity times that of the spectrum, in Hz s.
double time_bandwidth_product(const PulseConfig& config) {
    if (config.shape != PulseShape::super_gaussian) {
        return config.shape == PulseShape::sech2 ? std::pow(sech_width / pi, 2) : 2 * ln2 / pi;
    }
    const auto spectrum = [amplitude = amplitude_of(config)](double frequency) {
        double sum = 0;
        for (int i = 0; i < 2000; ++i) {
            const double t = (i + 0.5) / 500;
            sum += amplitude(t) * std::cos(two_pi * frequency * t);
        }
        return sum * sum;
    };
    // From the Gaussian's 0.44 to the rectangle's 0.89.
    const double half = spectrum(0) / 2;
    std::array<double, 2> bounds = {0.4, 0.9};
    while (bounds[1] - bounds[0] > 1e-9) {
        const double middle = (bounds[0] + bounds[1]) / 2;
        bounds[spectrum(middle / 2) > half ? 0 : 1] = middle;
    }
    return bounds[0];
}

double added_phase(const PulseConfig& config, double offset) {
    return offset * offset * (config.gdd_s2 / 2 + offset * config.tod_s3 / 6);
}

/// Moves and widens the extent of a pulse by the config's delay and dispersion.
Extent dispersed(Extent extent, const PulseConfig& config) {
    const double offset = extent.carrier;
    extent.centre = config.delay_s + offset * (config.gdd_s2 + offset * config.tod_s3 / 2);
    extent.chirp += config.gdd_s2 + offset * config.tod_s3;
    // The light that is four bandwidths out arrives 8 tod bandwidth^2 late.
    extent.width += 2 * std::abs(config.tod_s3) * extent.bandwidth * extent.bandwidth;
    return extent;
}

/// `make` gives the pulse of a config.
Pulse with_stretch(Pulse pulse, PulseConfig config, std::function<Pulse(const PulseConfig&)> make) {
    pulse.stretch = {std::exchange(config.delay_s, 0), std::exchange(config.gdd_s2, 0),
                     std::exchange(config.tod_s3, 0)};
    pulse.unstretched = [config, make = std::move(make)] { return make(config); };
    return pulse;
}

/// The pulse whose spectrum, against the offset W from the carrier, is given.
std::vector<Complex> synthesised(const std::function<Complex(double)>& spectrum, const Axis& axis) {
    std::vector<Complex> values(axis.points);
    for (std::uint64_t bin = 0; bin < axis.points; ++bin) {
        const double k = axis.frequency(bin);
        values[bin] = spectrum(-k) * std::polar(1.0, k * axis.position(0));
    }
    Fourier().inverse(values);
    return values;
}

/// The integral of weight(row) times the density.
template <class Weight>
double integral(const MeasuredSpectrum& spectrum, Weight weight) {
    const std::vector<double>& w = spectrum.frequency_rad_per_s;
    double sum = 0;
    for (std::size_t i = 0; i < w.size(); ++i) {
        sum += weight(i) * (w[std::min(i + 1, w.size() - 1)] - w[i > 0 ? i - 1 : 0]) / 2;
    }
    return sum;
}

/// A measured spectrum as a smooth function of the offset from its mean frequency.
class SmoothSpectrum {
public:
    explicit SmoothSpectrum(const MeasuredSpectrum& spectrum)
        : mean_(spectrum.mean_frequency()),
          offsets_(offsets_of(spectrum, mean_)),
          amplitude_(std::vector(offsets_), roots_of(spectrum.density)),
          phase_(std::vector(offsets_), spectrum.phase_rad.empty()
                                            ? std::vector<double>(offsets_.size())
                                            : std::vector(spectrum.phase_rad)) {
        const auto mean_of = [&](const auto& value) {
            const auto density = [&](std::size_t i) { return spectrum.density[i]; };
            return integral(spectrum,
                            [&](std::size_t i) { return density(i) * value(offsets_[i]); }) /
                   integral(spectrum, density);
        };
        delay_s_ = mean_of([&](double w) { return phase_.prime(w); });
        chirp_s2_ = mean_of([&](double w) { return w * (phase_.prime(w) - delay_s_); }) /
                    mean_of([](double w) { return w * w; });
        constant_rad_ = phase_(0);
    }

    Complex operator()(double w) const {
        if (w < offsets_.front() || w > offsets_.back()) {
            return 0;
        }
        return amplitude_(w) * std::polar(1.0, phase_(w) - constant_rad_ - delay_s_ * w);
    }

    [[nodiscard]] Extent extent(double carrier_rad_per_s) const {
        const std::uint64_t points =
            std::bit_ceil(std::clamp<std::uint64_t>(16 * offsets_.size(), 4096, 1U << 17U));
        const double spacing_s = pi / (2 * std::max(-offsets_.front(), offsets_.back()));
        const Axis axis{points, spacing_s * static_cast<double>(points)};
        const auto compressed = [&](double w) {
            return (*this)(w)*std::polar(1.0, -chirp_s2_ * w * w / 2);
        };
        Extent extent = extent_of(synthesised(compressed, axis), axis);
        extent.chirp = chirp_s2_;
        extent.carrier = mean_ - carrier_rad_per_s;
        return extent;
    }

private:
    using Curve = boost::math::interpolators::makima<std::vector<double>>;

    static std::vector<double> offsets_of(const MeasuredSpectrum& spectrum, double mean) {
        std::vector<double> offsets = spectrum.frequency_rad_per_s;
        for (double& offset : offsets) {
            offset -= mean;
        }
        return offsets;
    }
    static std::vector<double> roots_of(std::vector<double> values) {
        for (double& value : values) {
            value = std::sqrt(value);
        }
        return values;
    }

    double mean_;
    std::vector<double> offsets_;
    Curve amplitude_;
    Curve phase_;
    double constant_rad_ = 0;
    double delay_s_ = 0;
    double chirp_s2_ = 0;
};

}  // namespace

Pulse shaped_pulse(const PulseConfig& config, double wavelength_m) {
    const double bandwidth_Hz = config.bandwidth_Hz.value_or(
        speed_of_light * config.bandwidth_m.value_or(0) / (wavelength_m * wavelength_m));
    const double duration_s =
        config.duration_s ? *config.duration_s : time_bandwidth_product(config) / bandwidth_Hz;
    const std::function<double(double)> amplitude = amplitude_of(config);
    const double width_s = duration_s / std::sqrt(8 * ln2);
    const bool gaussian = config.shape == PulseShape::gaussian;
    Pulse pulse{
        dispersed(gaussian ? Extent{width_s, 1 / (2 * width_s)} : extent_of(amplitude, duration_s),
                  config),
        duration_s * (config.shape == PulseShape::sech2
                          ? 2 / sech_width
                          : std::tgamma(1 + 1 / config.order) / std::pow(ln2, 1 / config.order))};
    pulse = with_stretch(pulse, config, [wavelength_m](const PulseConfig& plain) {
        return shaped_pulse(plain, wavelength_m);
    });
    if (gaussian && config.tod_s3 == 0) {
        pulse.sampled = [extent = pulse.extent](const Axis& axis) {
            return sampled_mode(0, extent, axis);
        };
        return pulse;
    }
    pulse.sampled = [=](const Axis& axis) {
        std::vector<Complex> values(axis.points);
        std::vector<Complex> factors(axis.points);
        for (std::uint64_t i = 0; i < axis.points; ++i) {
            values[i] = amplitude((axis.position(i) - config.delay_s) / duration_s);
            factors[i] = std::polar(1.0, added_phase(config, -axis.frequency(i)));
        }
        Fourier().filter(values.data(), 1, factors);
        return values;
    };
    return pulse;
}

Pulse measured_pulse(const MeasuredSpectrum& spectrum, const PulseConfig& config,
                     double wavelength_m) {
    const SmoothSpectrum smooth(spectrum);
    const Extent extent = smooth.extent(angular_frequency(wavelength_m));
    const double peak =
        integral(spectrum, [&](std::size_t i) { return std::sqrt(spectrum.density[i]); });
    const double equivalent_s =
        two_pi * integral(spectrum, [&](std::size_t i) { return spectrum.density[i]; }) /
        (peak * peak);
    const auto sampled = [=](const Axis& axis) {
        std::vector<Complex> values = synthesised(
            [&](double w) {
                return smooth(w - extent.carrier) *
                       std::polar(1.0, w * config.delay_s + added_phase(config, w));
            },
            axis);
        // The bins fall anywhere on the ripples of a measurement, so the energy is set here.
        double energy = 0;
        for (const Complex value : values) {
            energy += std::norm(value) * axis.spacing();
        }
        for (Complex& value : values) {
            value *= energy > 0 ? std::sqrt(equivalent_s / energy) : 0;
        }
        return values;
    };
    return with_stretch({dispersed(extent, config), equivalent_s, sampled}, config,
                        [spectrum, wavelength_m](const PulseConfig& plain) {
                            return measured_pulse(spectrum, plain, wavelength_m);
                        });
}

}  // namespace triwave
