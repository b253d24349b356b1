// Short ways to ask for a cut.
#pragma once

#include "core/constants.hpp"
#include "optics/cut.hpp"
#include "support/support.hpp"

namespace triwave::test {

inline constexpr Adjustable automatic{.automatic = true};

inline Material crystal(std::string_view name) { return find_material(registry(), name); }

/// Sum-frequency mixing. `letters` are the polarizations; a space leaves one out.
inline CutRequest mixing(double a_um, double b_um, std::string_view letters = "") {
    CutRequest request{.wavelength_m = {a_um * 1e-6, b_um * 1e-6, 1e-6 / (1 / a_um + 1 / b_um)},
                       .name = {"input1", "input2", "sum"}};
    for (std::size_t i = 0; i < letters.size(); ++i) {
        request.polarization.at(i) = letters[i] == ' ' ? "" : letters.substr(i, 1);
    }
    return request;
}

inline CutRequest with(CutRequest request, Adjustable CutRequest::*key, Adjustable value) {
    request.*key = value;
    return request;
}

inline CutRequest at_best_angle(const CutRequest& request) {
    return with(request, &CutRequest::theta_rad, automatic);
}

inline CutRequest at_best_period(const CutRequest& request) {
    return with(request, &CutRequest::poling_period_m, automatic);
}

inline CutRequest along(CutRequest request, double theta_deg, double phi_deg) {
    request.theta_rad = {theta_deg * degree};
    request.phi_rad = {phi_deg * degree};
    return request;
}

inline std::string letters_of(const Cut& cut) {
    return cut.waves[0].polarization + cut.waves[1].polarization + cut.waves[2].polarization;
}

/// NaN if there is none.
inline double d_eff(const Cut& cut) { return cut.d_eff_m_per_V.value_or(plugin::unknown); }

}  // namespace triwave::test
