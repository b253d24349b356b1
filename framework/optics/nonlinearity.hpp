// The d tensor, and its projection on three waves.
#pragma once

#include "optics/material.hpp"

namespace triwave {

class Nonlinearity {
public:
    /// As it was measured.
    explicit Nonlinearity(const Material& material);

    /// Scales each element by Miller's rule to waves a, b and c, given their principal indices.
    /// Throws InputError if the material does not say where d was measured.
    void scale_by_miller(const Material& material, const std::array<Vector, 3>& principal,
                         double temperature_K);

    [[nodiscard]] bool known() const { return largest_ > 0; }
    /// |d_eff| in m/V for the unit E fields of waves a, b and c. Exactly zero where symmetry
    /// forbids the mixing.
    [[nodiscard]] double effective(const std::array<Vector, 3>& fields) const;

private:
    std::array<std::array<Vector, 3>, 3> d_{};  ///< [c][a][b]
    double largest_ = 0;
};

}  // namespace triwave
