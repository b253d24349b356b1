#include "optics/nonlinearity.hpp"

#include <fmt/format.h>

#include <cmath>

namespace triwave {

Nonlinearity::Nonlinearity(const Material& material) {
    for (std::size_t c = 0; c < 3; ++c) {
        for (std::size_t a = 0; a < 3; ++a) {
            for (std::size_t b = 0; b < 3; ++b) {
                d_[c][a][b] = material.info().d_m_per_V[c][a == b ? a : 6 - a - b];
                largest_ = std::fmax(largest_, std::abs(d_[c][a][b]));
            }
        }
    }
}

void Nonlinearity::scale_by_miller(const Material& material, const std::array<Vector, 3>& principal,
                                   double temperature_K) {
    if (!known()) {
        return;
    }
    const double measured_m = material.info().d_wavelength_m;
    std::array<Vector, 3> ratio{};  // Of the linear susceptibilities: [wave][axis].
    for (std::size_t wave = 0; wave < 3; ++wave) {
        const Vector then = material.indices(measured_m / (wave == 2 ? 2 : 1), temperature_K);
        for (std::size_t axis = 0; axis < 3; ++axis) {
            if (has_axis(material.info().axes, axis) && !(then[axis] > 1 && measured_m > 0)) {
                throw InputError("crystal.miller_scaling",
                                 fmt::format("{} does not say at which wavelength d was measured, "
                                             "or has no index there. Give it \"d_wavelength_um\", "
                                             "or turn the scaling off",
                                             material.id()));
            }
            const double now = principal[wave][axis];
            // No usable wave has a field along an axis with no index.
            ratio[wave][axis] = now > 0 ? (now * now - 1) / (then[axis] * then[axis] - 1) : 1;
        }
    }
    for (std::size_t c = 0; c < 3; ++c) {
        for (std::size_t a = 0; a < 3; ++a) {
            for (std::size_t b = 0; b < 3; ++b) {
                d_[c][a][b] *= ratio[0][a] * ratio[1][b] * ratio[2][c];
            }
        }
    }
}

double Nonlinearity::effective(const std::array<Vector, 3>& fields) const {
    double sum = 0;
    for (std::size_t c = 0; c < 3; ++c) {
        for (std::size_t a = 0; a < 3; ++a) {
            for (std::size_t b = 0; b < 3; ++b) {
                sum += d_[c][a][b] * fields[0][a] * fields[1][b] * fields[2][c];
            }
        }
    }
    return std::abs(sum) < 1e-12 * largest_ ? 0 : std::abs(sum);
}

}  // namespace triwave
