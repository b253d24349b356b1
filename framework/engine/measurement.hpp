// What a backend measured of one field in one plane, and the figures that follow from it.
#pragma once

#include <array>
#include <vector>

#include "elements/experiment.hpp"
#include "numerics/axes.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave {

/// Plain sums of intensity, in W/m^2, over the grid's samples.
struct Measurement {
    double total = 0;
    double absorbed = 0;  ///< Since the entrance.
    double peak = 0;
    std::array<double, 2> flow{};                  ///< See plugin::Profile.
    std::vector<double> transverse{};              ///< [y][x]
    std::array<std::vector<double>, 3> profile{};  ///< Along each axis. Each sums to `total`.
    /// The same over the DFT bins of each axis, in bin order.
    std::array<std::vector<double>, 3> spectrum{};
    /// If it has one, the profile in time is also the true spectrum, and that above is the slices'.
    Stretch stretch{};

    Measurement() = default;
    Measurement(const plugin::Profile& measured, const Field& field, const Grid& grid);

    /// Adds light of the other polarization.
    Measurement& operator+=(const Measurement& other);
    Measurement& operator*=(double factor);
};

struct Moments {
    double mean = 0;
    double variance = 0;
};

/// Zero where there is no light.
Moments position_moments(const Measurement& light, const Grid& grid, std::size_t axis);
/// Of kx, ky, or the offset W.
Moments spectral_moments(const Measurement& light, const Grid& grid, std::size_t axis);
/// The beam quality M^2 along x or y.
double beam_quality(const Measurement& light, const Grid& grid, std::size_t axis);
/// The offset W of each part of the light, and the parts, which sum to its total.
std::vector<double> part_offsets(const Measurement& light, const Axis& time);
const std::vector<double>& parts_by_offset(const Measurement& light);
/// The time axis whose bins have the light's spectrum. Unless it is stretched, that is its own.
Axis band_axis(const Stretch& stretch, const Axis& time);
/// The temporal spectrum from its lowest optical frequency to its highest, on its own band_axis()
/// or a finer one in time, and those frequencies.
std::vector<double> ascending_spectrum(const Measurement& light, const Axis& time,
                                       const Axis& band);
std::vector<double> ascending_spectrum(const Measurement& light, const Axis& time);
std::vector<double> frequency_offsets_Hz(const Axis& time);

}  // namespace triwave
