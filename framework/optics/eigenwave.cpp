#include "optics/eigenwave.hpp"

#include <cmath>

namespace triwave {
namespace {

double snapped(double component) { return std::abs(component) < 1e-9 ? 0 : component; }

Vector across(const Direction& direction, double along_theta, double along_phi) {
    Vector sum{};
    for (std::size_t i = 0; i < 3; ++i) {
        sum[i] =
            snapped(along_theta * direction.along_theta[i] + along_phi * direction.along_phi[i]);
    }
    return sum;
}

/// The inverse permittivity applied to D, which gives E.
Vector field_of(const Vector& principal, const Vector& displacement) {
    Vector field{};
    for (std::size_t i = 0; i < 3; ++i) {
        field[i] = displacement[i] == 0 ? 0 : displacement[i] / (principal[i] * principal[i]);
    }
    return field;
}

/// D is an eigenvector of the inverse permittivity within the plane across k.
Vector displacement_of(const Vector& principal, const Direction& direction, const Mode& mode) {
    if (mode.kind == Mode::Kind::fixed) {
        return across(direction, mode.along_theta, mode.along_phi);
    }
    const Vector from_theta = field_of(principal, direction.along_theta);
    const Vector from_phi = field_of(principal, direction.along_phi);
    const double fast =
        std::atan2(2 * dot(from_theta, direction.along_phi),
                   dot(from_theta, direction.along_theta) - dot(from_phi, direction.along_phi)) /
        2;
    return mode.kind == Mode::Kind::fast ? across(direction, std::cos(fast), std::sin(fast))
                                         : across(direction, -std::sin(fast), std::cos(fast));
}

}  // namespace

Direction::Direction(double theta_rad, double phi_rad) {
    const double sin_theta = snapped(std::sin(theta_rad));
    const double cos_theta = snapped(std::cos(theta_rad));
    const double sin_phi = snapped(std::sin(phi_rad));
    const double cos_phi = snapped(std::cos(phi_rad));
    k = {sin_theta * cos_phi, sin_theta * sin_phi, cos_theta};
    along_theta = {cos_theta * cos_phi, cos_theta * sin_phi, -sin_theta};
    along_phi = {-sin_phi, cos_phi, 0};
}

Axes axes_felt(const Direction& direction, const Mode& mode) {
    if (mode.kind != Mode::Kind::fixed) {
        return all_axes;
    }
    const Vector d = across(direction, mode.along_theta, mode.along_phi);
    return (d[0] != 0 ? 1U : 0U) | (d[1] != 0 ? 2U : 0U) | (d[2] != 0 ? 4U : 0U);
}

double eigen_index(const Vector& principal, const Direction& direction, const Mode& mode) {
    const Vector displacement = displacement_of(principal, direction, mode);
    return 1 / std::sqrt(dot(field_of(principal, displacement), displacement));
}

Eigenwave eigenwave(const Vector& principal, const Direction& direction, const Mode& mode) {
    const Vector displacement = displacement_of(principal, direction, mode);
    Vector field = field_of(principal, displacement);
    const double transverse = dot(field, displacement);
    // The Poynting vector is normal to E, in the plane of D and k.
    const double tilt = snapped(-dot(field, direction.k) / transverse);
    const double length = std::sqrt(dot(field, field));
    Vector drift{};
    for (std::size_t i = 0; i < 3; ++i) {
        field[i] /= length;
        drift[i] = tilt * displacement[i];
    }
    return {1 / std::sqrt(transverse), displacement, field, drift};
}

}  // namespace triwave
