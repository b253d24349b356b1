#include "light/multimode.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <random>

#include "core/constants.hpp"
#include "core/errors.hpp"
#include "core/text.hpp"
#include "numerics/fourier.hpp"
#include "numerics/resampling.hpp"

namespace triwave {

Pulse multimode_pulse(const Pulse& envelope, double linewidth_Hz, std::uint64_t seed) {
    constexpr double sigmas = 6;  // Of the pulse and of the spectrum, on each side.
    constexpr double most_points = 1e6;
    const double fwhm_Hz_per_sigma = fwhm_per_rms / two_pi;
    const double bandwidth = linewidth_Hz / fwhm_Hz_per_sigma;
    // The envelope's own spectrum widens every mode.
    const double own =
        std::min(envelope.extent.bandwidth, std::sqrt(pi / 2) / envelope.equivalent_s);
    if (bandwidth <= own) {
        throw InputError(
            fmt::format("it is below the {} that a pulse of this duration has by itself. For a "
                        "single mode, leave it out",
                        with_prefix(own * fwhm_Hz_per_sigma, "Hz")));
    }
    const double size_s = 2 * (std::abs(envelope.extent.centre) + sigmas * envelope.extent.width);
    const double points = size_s * sigmas * std::hypot(bandwidth, envelope.extent.bandwidth) / pi;
    if (points > most_points) {
        throw InputError(
            fmt::format("with this duration it needs {:.2g} points in time, and the limit is "
                        "{:.0g}. Simulate a shorter pulse of the same peak power",
                        points, most_points));
    }
    const plugin::Axis time{std::bit_ceil(static_cast<std::uint64_t>(points)), size_s};
    std::vector<std::complex<double>> light(time.points);
    std::mt19937_64 random(seed);  // Its numbers are the same with every standard library.
    for (std::uint64_t bin = 0; bin < time.points; ++bin) {
        light[bin] = std::polar(
            std::exp(-std::pow(time.frequency(bin), 2) / (4 * (bandwidth * bandwidth - own * own))),
            two_pi * 0x1p-64 * static_cast<double>(random()));
    }
    Fourier().inverse(light);
    const std::vector<std::complex<double>> smooth = envelope.sampled(time);
    double energy = 0;
    for (std::uint64_t i = 0; i < time.points; ++i) {
        light[i] *= smooth[i];
        energy += std::norm(light[i]) * time.spacing();
    }
    for (std::complex<double>& value : light) {
        value *= std::sqrt(envelope.equivalent_s / energy);
    }
    Pulse pulse{envelope.extent, envelope.equivalent_s};
    pulse.extent.bandwidth = std::max(bandwidth, envelope.extent.bandwidth);
    pulse.sampled = [light, time](const plugin::Axis& axis) {
        std::vector<std::complex<double>> values = light;
        values.resize(std::max(time.points, axis.points));
        Resampler(time, axis, {}, Beyond::nothing, 1)
            .apply({values.data(), 1, 1}, {values.data(), 1, 1}, 1);
        values.resize(axis.points);
        return values;
    };
    return pulse;
}

}  // namespace triwave
