// From a material and three wavelengths to every number that a run needs.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/adjustable.hpp"
#include "optics/material.hpp"
#include "optics/ranges.hpp"
#include "optics/wave.hpp"
#include "optics/wave_surface.hpp"

namespace triwave {

struct CutRequest {
    /// Waves a, b and c, with w_c = w_a + w_b.
    std::array<double, 3> wavelength_m{};
    /// o, e, s, f, X, Y or Z; n in an isotropic crystal. Empty: take the best that phase-matches.
    std::array<std::string, 3> polarization{};
    std::array<std::string, 3> name{};  ///< For messages.
    Adjustable theta_rad{};
    Adjustable phi_rad{};
    Adjustable temperature_K{};
    Adjustable poling_period_m{};  ///< As made, at 25 C.
    int poling_order = 1;
    double duty_cycle = 0.5;
    bool miller_scaling = false;
    /// In a biaxial crystal: keep to the principal plane normal to this axis.
    std::optional<std::size_t> plane_normal{};
    /// Those that are given, of which there are at most two. "auto" and the choice of polarizations
    /// go by the waves as they are aimed.
    std::array<std::optional<Aim>, 3> aims{};
    int roll_quarters = 0;
    bool noncritical = false;  ///< With no angles and no grating, try the axes rather than refuse.
};

/// One eigenwave at its carrier frequency. Walk-off is in the beam's frame.
struct WaveOptics {
    double wavelength_m = 0;
    std::string polarization{};
    double index = 1;
    double group_index = 1;
    double gvd_s2_per_m = 0;
    double tod_s3_per_m = 0;
    double walk_off_x_rad = 0;
    double walk_off_y_rad = 0;
    double dn_dT_per_K = 0;  ///< Of the material's own formula.
    std::optional<double> absorption_per_m{};
    std::optional<double> tpa_m_per_W{};
};

/// A crystal as it is cut, poled and heated.
struct Cut {
    double theta_rad = 0;
    double phi_rad = 0;
    double temperature_K = 0;
    double poling_period_m = 0;  ///< As made, at 25 C. Zero if it is not poled.
    double period_at_temperature_m = 0;
    double grating_per_m = 0;  ///< K, with its sign and order.
    double delta_k_per_m = 0;
    /// A magnitude, with the poling factor. Empty if the material has no d tensor.
    std::optional<double> d_eff_m_per_V{};
    std::array<WaveOptics, 3> waves{};
    std::vector<std::string> notes{};  ///< What was chosen for the user.
    Remarks warnings{};                ///< What may make the numbers wrong.
};

/// Throws InputError, with the config key at fault.
Cut solve_cut(const Material& material, const CutRequest& request);

/// Says what Miller's rule would make of a cut's d_eff, if that differs much and was not asked for.
/// The note ends where the caller says how to ask for it.
std::optional<std::string> miller_note(const Material& material, CutRequest request,
                                       const Cut& cut);

/// Any wave in a crystal that is already cut.
WaveOptics wave_optics(const Material& material, const Cut& cut, double wavelength_m,
                       const std::string& polarization);

/// The eigenwave that a letter names in a cut. Throws InputError if it names none.
Wave wave_in(const Material& material, const Cut& cut, const std::string& polarization);

/// The frame_of() a cut's waves.
Frame beam_axes(const Material& material, const Cut& cut);

/// k(w + W) of one wave to all orders, continued smoothly past where the material is known.
/// It keeps a copy of the material. Any thread.
class Dispersion {
public:
    Dispersion(const Material& material, const Cut& cut, const WaveOptics& wave);

    /// k(w + W) - k(w) in 1/m for each W in rad/s. Finite for every W, even below -w.
    [[nodiscard]] std::vector<double> excess_wavenumber(const std::vector<double>& offsets) const;
    /// The wave at each w + W. Past where the material is known, it keeps the indices of that end.
    [[nodiscard]] std::vector<WaveSurface> surfaces(const std::vector<double>& offsets,
                                                    const Frame& frame) const;
    /// The lowest and highest W at which the material is known.
    [[nodiscard]] std::array<double, 2> known_offsets() const;

private:
    /// Where the formula ends. Past it, k is the parabola that joins on smoothly.
    struct Edge {
        double offset = 0;
        Wavenumber k{};
    };
    [[nodiscard]] Edge edge_towards(double limit) const;

    Wave wave_;
    double carrier_;  ///< In rad/s.
    Wavenumber k_;
    std::array<Edge, 2> edges_{};
    std::array<double, 2> known_{};
};

}  // namespace triwave
