// dk of three given eigenwaves, as the wavelengths, the temperature or the beam's direction move.
#pragma once

#include "optics/matching.hpp"

namespace triwave {

/// Waves a, b and c, from the two long ones.
constexpr std::array<double, 3> with_sum(double a_m, double b_m) {
    return {a_m, b_m, a_m * b_m / (a_m + b_m)};
}

struct Mismatch {
    Mismatch(const Material& material, const Match& match, int poling_order);

    /// dk in 1/m, but for a sign that keeps it continuous. NaN where an index is not known.
    [[nodiscard]] double at(const std::array<double, 3>& wavelength_m) const;
    /// The same waves with the beam turned towards a unit vector across it. A grating stays put.
    [[nodiscard]] Mismatch tilted(const Vector& towards, double angle_rad,
                                  const std::array<double, 3>& wavelength_m) const;
    [[nodiscard]] Mismatch heated(double kelvin) const;

private:
    Material material_;
    Direction direction_;
    std::array<Mode, 3> modes_{};
    Axes axes_ = 0;
    double temperature_K_;
    double grating_per_m_ = 0;  ///< |K| along the beam, at that temperature.
};

}  // namespace triwave
