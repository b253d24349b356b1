// Every way in which a request can be met: orientations, polarizations and the roots of dk.
#pragma once

#include "optics/cut.hpp"

namespace triwave {

/// One complete setting of the crystal.
struct Match {
    double theta_rad = 0;
    double phi_rad = 0;
    double temperature_K = 0;
    double poling_period_m = 0;  ///< As made. Zero if it is not poled.
    std::string letters{};       ///< The polarizations of waves a, b and c.
    double delta_k_per_m = 0;
    double d_m_per_V = 0;  ///< Without the poling factor. Zero if there is no d tensor.
};

struct Matches {
    /// With an automatic value, the solutions, largest d_eff first. Otherwise each choice of
    /// polarizations, the one that converts most first.
    std::vector<Match> found{};
    /// Among the choices with no solution, the one that came nearest.
    std::optional<Match> nearest{};
    std::array<double, 2> searched_K{};  ///< If the temperature was automatic.
};

/// Throws InputError if the request makes no sense for this material. It goes by the formulas
/// alone, and does not ask whether the crystal is clear.
Matches find_matches(const Material& material, const CutRequest& request);

/// Every number of one match, with the warnings about its data. Throws InputError.
Cut cut_of(const Material& material, const CutRequest& request, const Match& match);

/// Throws InputError if the material is blank, or the grating's order or duty cycle is impossible.
void check_request(const Material& material, const CutRequest& request);

/// k_c - k_a - k_b in 1/m, before any grating.
double bare_mismatch(const std::array<double, 3>& index, const std::array<double, 3>& wavelength_m);

/// "waves.NAME" for one of the request's waves.
std::string wave_key(const CutRequest& request, std::size_t wave);

}  // namespace triwave
