// The plane waves that a crystal carries along one direction. Pure geometry: it asks no material.
#pragma once

#include "optics/material.hpp"

namespace triwave {

constexpr double dot(const Vector& a, const Vector& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// Theta is measured from Z, and phi from X towards Y. A component within rounding of zero is
/// exactly zero, which is how principal planes are recognised.
struct Direction {
    Direction(double theta_rad, double phi_rad);

    Vector k;
    Vector along_theta;  ///< The unit vectors across k, towards rising theta and phi.
    Vector along_phi;
};

/// Which of the two eigenwaves is meant.
struct Mode {
    enum class Kind { fixed, slow, fast };
    Kind kind = Kind::fixed;
    /// Where symmetry fixes D: its parts along theta and phi. Unlike slow and fast, such a wave
    /// keeps its identity where two indices cross.
    double along_theta = 0;
    double along_phi = 0;
};

struct Eigenwave {
    double index;
    Vector displacement;  ///< The unit vector of D.
    Vector field;         ///< The unit vector of E.
    Vector drift;         ///< How far the energy moves across k for each unit along it.
};

/// The axes whose principal indices the wave depends on. The others may be NaN.
Axes axes_felt(const Direction& direction, const Mode& mode);
double eigen_index(const Vector& principal, const Direction& direction, const Mode& mode);
Eigenwave eigenwave(const Vector& principal, const Direction& direction, const Mode& mode);

}  // namespace triwave
