// Undepleted SHG of a Gaussian beam: G. D. Boyd and D. A. Kleinman, J. Appl. Phys. 39, 3597 (1968).
#pragma once

#include <cmath>
#include <complex>

#include "core/constants.hpp"

namespace triwave::test {

struct FocusedDoubling {
    double power_W = 1;
    double wavelength_m = 1064e-9;
    double waist_m = 29e-6;
    double length_m = 30e-3;
    double focus_m = 15e-3;
    double index = 2.134;
    double harmonic_index = 2.2;
    double d_eff_m_per_V = 8.72e-12;
    double delta_k_per_m = -107;
    double walk_off_rad = 0;

    /// Their double integral, without their assumption that k2 = 2 k1. Each plane radiates a
    /// Gaussian beam, and the power is the sum of the overlaps of all pairs, by Simpson's rule.
    [[nodiscard]] double harmonic_power_W() const {
        using Complex = std::complex<double>;
        constexpr int intervals = 400;
        const double area = waist_m * waist_m;
        const double rayleigh_m = pi * index * area / wavelength_m;
        const double k2 = 2 * two_pi * harmonic_index / wavelength_m;
        const double dz = length_m / intervals;
        const auto weight = [](int i) { return i % intervals == 0 ? 1 : (i % 2 == 1 ? 4 : 2); };
        Complex sum = 0;
        for (int i = 0; i <= intervals; ++i) {
            for (int j = 0; j <= intervals; ++j) {
                const Complex q1(1, (i * dz - focus_m) / rayleigh_m);
                const Complex q2(1, -(j * dz - focus_m) / rayleigh_m);
                const double apart = (i - j) * dz;
                const Complex s = area * (q1 + q2) / 8.0 - Complex(0, apart / (2 * k2));
                const double slip = std::tan(walk_off_rad) * apart;
                sum += static_cast<double>(weight(i) * weight(j)) / (4 * pi * s * q1 * q2) *
                       std::exp(Complex(0, -delta_k_per_m * apart) - slip * slip / (4.0 * s));
            }
        }
        const double admittance = vacuum_permittivity * speed_of_light / 2;
        const double source = two_pi * d_eff_m_per_V / (harmonic_index * wavelength_m) * power_W /
                              (admittance * index);
        return admittance * harmonic_index * source * source * sum.real() * dz * dz / 9;
    }
};

}  // namespace triwave::test
