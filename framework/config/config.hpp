// A config, checked and in SI. What the user left out is empty: the run chooses it.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "config/cavity.hpp"
#include "config/light.hpp"
#include "core/adjustable.hpp"
#include "core/json.hpp"
#include "loading/registry.hpp"
#include "triwave/plugin/grid.hpp"
#include "triwave/plugin/process.hpp"
#include "triwave/plugin/thermal.hpp"

namespace triwave {

struct OpticsConfig {
    std::optional<double> index{};
    std::optional<double> group_index{};
    std::optional<double> gvd_s2_per_m{};
    std::optional<double> tod_s3_per_m{};
    std::optional<double> walk_off_rad{};
    std::optional<double> absorption_per_m{};
    std::optional<double> tpa_m_per_W{};
    std::optional<double> dn_dT_per_K{};
    std::optional<double> n2_m2_per_W{};

    bool operator==(const OpticsConfig&) const = default;
};

/// crystal.couplings.WAVE
struct CouplingConfig {
    std::optional<double> d_eff_m_per_V{};
    std::optional<double> delta_k_per_m{};
    std::optional<int> poling_order{};
};

/// One wave of the process, whether or not the config mentions it.
///
/// It has at most one of power, energy, intensity and from. Power and energy come with a waist or
/// xi, and energy with a pulse. An average power has been turned into an energy.
struct WaveConfig {
    std::string name;
    std::uint32_t role = 0;  ///< Flags of plugin::role.
    std::optional<double> wavelength_m{};
    /// Empty, one letter, or two where a wave mixes with itself in type II, such as "oe".
    std::string polarization{};
    double polarization_split = 0.5;  ///< The share of the power in the first of two letters.
    std::optional<double> power_W{};
    std::optional<double> energy_J{};
    std::optional<double> intensity_W_per_m2{};
    std::optional<ChainConfig> from{};
    /// The shape along its own axes. It is also the strength, unless that is given.
    std::optional<ArrayConfig> field{};
    Path after{};  ///< What its output meets before it is measured.
    BeamConfig beam{};
    PulseConfig pulse{};
    double phase_rad = 0;
    bool noise = false;         ///< As given, or else as the process wants.
    OpticsConfig optics{};      ///< From crystal.optics.
    CouplingConfig coupling{};  ///< For a later triad whose shortest wave this is.

    [[nodiscard]] bool has_strength() const {
        return power_W || energy_J || intensity_W_per_m2 || from || field;
    }
    [[nodiscard]] bool field_spans(std::size_t axis) const { return field && field->step[axis]; }
    /// Whether its config gives it an end along x or y.
    [[nodiscard]] bool bounded(std::size_t axis) const {
        return field_spans(axis) || beam.waist_m[axis] || beam.xi || beam.matched || beam.image;
    }
    /// Whether its config gives it an end in time.
    [[nodiscard]] bool pulsed() const { return pulse.pulsed() || field_spans(2); }
};

/// Periods are as made. One that is empty is the crystal's.
struct SectionConfig {
    double length_m = 0;
    std::optional<double> period_m{};
    std::optional<double> period_end_m{};
    double duty_cycle = 0.5;
};

struct GratingConfig {
    std::vector<SectionConfig> sections{};  ///< They fill the crystal. Empty if it is uniform.
    double chirp_per_m2 = 0;
    double apodization = 0;
    bool sets_period = false;  ///< CrystalConfig::poling_period_m is the mean of the sections.
};

/// It has one of the two.
struct WaveguideConfig {
    std::optional<double> effective_area_m2{};
    std::optional<double> efficiency_per_W_m2{};
};

struct CrystalConfig {
    std::string material{};    ///< A name. Empty if the definition is inline.
    std::string definition{};  ///< The JSON text of an inline definition.
    double length_m = 0;
    Adjustable temperature_K{};
    Adjustable theta_rad{};
    Adjustable phi_rad{};
    Adjustable poling_period_m{};
    int poling_order = 1;
    double duty_cycle = 0.5;
    bool miller_scaling = false;
    std::optional<double> d_eff_m_per_V{};
    std::optional<double> delta_k_per_m{};
    bool fresnel = false;
    int roll_quarters = 0;  ///< The quarter turns about z, from +x towards +y.
    GratingConfig grating{};
    std::optional<WaveguideConfig> waveguide{};

    [[nodiscard]] bool has_auto() const {
        return temperature_K.automatic || theta_rad.automatic || phi_rad.automatic ||
               poling_period_m.automatic;
    }
    [[nodiscard]] bool has_best() const {
        // A mismatch that is given leaves nothing to tune.
        return !delta_k_per_m &&
               (temperature_K.best || theta_rad.best || phi_rad.best || poling_period_m.best);
    }
};

struct AxisConfig {
    std::optional<std::uint64_t> points{};
    std::optional<double> size{};  ///< In m or s.
};

struct GridConfig {
    AxisConfig x{};
    AxisConfig y{};
    AxisConfig t{};
    std::size_t frame = 0;  ///< An index into Config::waves: as given, or else the process's own.
};

/// Each has all the terms of those before it.
enum class Diffraction {
    paraxial,     ///< That of an isotropic medium at the carrier, with the walk-off.
    anisotropic,  ///< The true kz along x and along y, at the carrier's frequency.
    exact,        ///< The same at each frequency.
    wide_angle,   ///< Also the terms that join x and y in an isotropic medium.
};
inline constexpr std::array<const char*, 4> diffraction_names = {"paraxial", "anisotropic", "exact",
                                                                 "wide-angle"};

struct SolverConfig {
    std::string backend = "openmp";
    Settings options{};  ///< The backend's own.
    std::optional<plugin::Precision> precision{};
    std::optional<std::uint64_t> steps{};
    std::optional<int> order{};  ///< Of the splitting: 2 or 4.
    double tolerance = 1e-3;
    std::optional<std::uint64_t> planes{};  ///< How many intervals along z to measure at.
    bool taylor = false;                    ///< solver.dispersion
    std::optional<bool> exact_coupling{};   ///< Empty for "auto", as is the next.
    std::optional<Diffraction> diffraction{};
    std::optional<bool> slices{};  ///< solver.time
    bool kerr = false;
    std::uint64_t seed = 1;
};

struct ThermalConfig {
    std::string model{};
    Settings options{};  ///< The model's own.
    double width_m = 0;
    double height_m = 0;
    std::vector<double> conductivity_W_per_m_K{};  ///< None, one for all axes, or x, y and z.
    std::array<plugin::Face, 6> faces{};           ///< In the order of plugin::HeatProblem.
    double ambient_K = 0;
    double convection_W_per_m2_K = 0;
    std::uint64_t max_iterations = 0;
};

struct OutputConfig {
    std::string type;
    Settings options{};
};

/// One crystal, with the light that enters it.
struct Config {
    std::string document{};  ///< The JSON text that this was parsed from.
    std::string process{};
    std::vector<WaveConfig> waves{};  ///< In the order of the process.
    std::vector<plugin::Triad> triads{};
    std::optional<double> repetition_rate_Hz{};  ///< Of the waves, or of thermal.
    CrystalConfig crystal{};
    GridConfig grid{};
    SolverConfig solver{};
    std::optional<ThermalConfig> thermal{};
    std::optional<CavityConfig> cavity{};
    std::vector<OutputConfig> outputs{};

    /// Whether solver.seed matters to the result.
    [[nodiscard]] bool noisy() const;
};

/// Throws InputError, with a message that starts with the key at fault.
Config parse_config(const Json& document, Registry& registry);

}  // namespace triwave
