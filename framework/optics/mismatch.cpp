#include "optics/mismatch.hpp"

#include <cmath>

#include "optics/grating.hpp"

namespace triwave {

Mismatch::Mismatch(const Material& material, const Match& match, int poling_order)
    : material_(material),
      direction_(match.theta_rad, match.phi_rad),
      temperature_K_(match.temperature_K) {
    const Cut cut{match.theta_rad, match.phi_rad, match.temperature_K};
    for (std::size_t wave = 0; wave < 3; ++wave) {
        modes_[wave] = wave_in(material, cut, match.letters.substr(wave, 1)).mode;
        axes_ |= axes_felt(direction_, modes_[wave]);
    }
    if (match.poling_period_m > 0) {
        grating_per_m_ = two_pi * poling_order / match.poling_period_m /
                         expansion(material, direction_, temperature_K_).value_or(1);
    }
}

double Mismatch::at(const std::array<double, 3>& wavelength_m) const {
    const std::vector<Vector> n = material_.indices(wavelength_m, temperature_K_, axes_);
    std::array<double, 3> index{};
    for (std::size_t wave = 0; wave < 3; ++wave) {
        index[wave] = eigen_index(n[wave], direction_, modes_[wave]);
    }
    const double bare = bare_mismatch(index, wavelength_m);
    return grating_per_m_ > 0 ? std::abs(bare) - grating_per_m_ : bare;
}

Mismatch Mismatch::tilted(const Vector& towards, double angle_rad,
                          const std::array<double, 3>& wavelength_m) const {
    Vector k{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        k[axis] = direction_.k[axis] * std::cos(angle_rad) + towards[axis] * std::sin(angle_rad);
    }
    Mismatch turned = *this;
    turned.direction_ = {std::atan2(std::hypot(k[0], k[1]), k[2]), std::atan2(k[1], k[0])};
    turned.grating_per_m_ *= std::cos(angle_rad);
    turned.axes_ = all_axes;
    if (material_.is(plugin::OpticalClass::biaxial)) {
        // Off a principal plane, symmetry no longer fixes D.
        const std::vector<Vector> n = material_.indices(wavelength_m, temperature_K_);
        for (std::size_t wave = 0; wave < 3; ++wave) {
            const auto index = [&](Mode mode) { return eigen_index(n[wave], direction_, mode); };
            const bool slow =
                2 * index(modes_[wave]) > index({Mode::Kind::slow}) + index({Mode::Kind::fast});
            turned.modes_[wave] = {slow ? Mode::Kind::slow : Mode::Kind::fast};
        }
    }
    return turned;
}

Mismatch Mismatch::heated(double kelvin) const {
    Mismatch warm = *this;
    warm.temperature_K_ = kelvin;
    warm.grating_per_m_ *= expansion(material_, direction_, temperature_K_).value_or(1) /
                           expansion(material_, direction_, kelvin).value_or(1);
    return warm;
}

}  // namespace triwave
