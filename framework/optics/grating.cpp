#include "optics/grating.hpp"

#include <cmath>

namespace triwave {

std::array<double, 2> grating_direction(const Material& material) {
    const plugin::MaterialInfo& info = material.info();
    return {std::isnan(info.grating_theta_rad) ? pi / 2 : info.grating_theta_rad,
            std::isnan(info.grating_phi_rad) ? 0 : info.grating_phi_rad};
}

std::optional<double> expansion(const Material& material, const Direction& direction,
                                double temperature_K) {
    const plugin::MaterialInfo& info = material.info();
    double linear = 0;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const double weight = direction.k[axis] * direction.k[axis];
        linear += weight == 0 ? 0 : weight * info.expansion_per_K[axis];
    }
    // The grating's own fit is the better one, but holds only along its direction.
    const auto [theta, phi] = grating_direction(material);
    const Vector usual = Direction(theta, phi).k;
    const bool along = material.is(plugin::OpticalClass::biaxial)
                           ? std::abs(dot(usual, direction.k)) > 0.99
                           : material.is(plugin::OpticalClass::isotropic) ||
                                 std::abs(usual[2] - direction.k[2]) < 0.15;
    if (!std::isnan(info.grating_alpha_per_K) && (along || std::isnan(linear))) {
        const auto length = [&info](double kelvin) {
            const double rise = kelvin - info.grating_reference_K;
            return 1 + (info.grating_alpha_per_K + info.grating_beta_per_K2 * rise) * rise;
        };
        return length(temperature_K) / length(room_temperature_K);
    }
    if (std::isnan(linear)) {
        return std::nullopt;
    }
    return 1 + linear * (temperature_K - room_temperature_K);
}

double poling_factor(int order, double duty_cycle) {
    // Whole turns are taken out first, so that a missing order is exactly zero.
    return 2 * std::sin(pi * std::fmod(order * duty_cycle, 1.0)) / (pi * order);
}

}  // namespace triwave
