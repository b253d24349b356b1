// The resolved problem: plain data in SI. Nothing that reads it sees JSON, units or materials.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "config/config.hpp"
#include "core/constants.hpp"
#include "core/remark.hpp"
#include "elements/cavity.hpp"
#include "elements/poling.hpp"
#include "light/source.hpp"
#include "loading/registry.hpp"
#include "optics/cut.hpp"
#include "triwave/plugin/process.hpp"
#include "triwave/plugin/thermal.hpp"

namespace triwave {

/// What enters the crystal in one field.
struct Input {
    std::shared_ptr<const Source> source{};  ///< Null if there is none.
    double share = 0;                        ///< Of the source's power.
    double phase_rad = 0;
    bool noise = false;
    /// The source's. A field with none has only the carriers of the light that will be made in it.
    std::array<Extent, 3> extents{};
    double intensity_W_per_m2 = 0;  ///< The source's, times the share.
    double omitted_phase_rad = 0;   ///< See LightField.
    /// What is done to the source's samples: a delay along x and y about the extents' centre, and a
    /// shift of frequency, from the wave's own carrier to the field's.
    Transverse front_tilt_s_per_m{};
    double detuning_rad_per_s = 0;
    double error = 0;  ///< Of its energy, from the stages before. Relative.

    [[nodiscard]] bool lit() const { return intensity_W_per_m2 > 0; }
    /// Whether it holds vacuum noise: its own, or an earlier crystal's.
    [[nodiscard]] bool noisy() const { return noise || (source && source->noisy()); }
};

/// Where a field's carrier goes. Its envelope leaves out exp(i across . (x, y)).
struct Course {
    Transverse across_per_m{};
    /// Among plane waves, and with a far stretched pulse, time is counted from a tilted front. At w
    /// + W the transverse wave vector is then across + shear W.
    Transverse shear_s_per_m{};
    // What follows from those.
    Transverse drift{};  ///< How far the energy moves along x and y, for each unit along z.
    Transverse wavenumber_per_m{};  ///< That of an isotropic medium that diffracts as much.
    double slowness_s_per_m = 0;    ///< Added to that along z, as is the next.
    double gvd_s2_per_m = 0;
    double cosine = 1;  ///< kz, over that of a wave along z.

    [[nodiscard]] Transverse across_at(double offset) const {
        return {across_per_m[0] + shear_s_per_m[0] * offset,
                across_per_m[1] + shear_s_per_m[1] * offset};
    }
};

/// One complex envelope. A wave is one field, or two if it is split between polarizations.
struct Field {
    std::string name;
    std::size_t wave = 0;  ///< Its index in Config::waves.
    std::uint32_t role = 0;
    WaveOptics optics{};
    Input input{};
    Course course{};
    std::optional<Dispersion> material{};  ///< The material's own account of it, if it has one.
    bool exact_dispersion = false;  ///< Otherwise the Taylor series of `optics` stands in for that.
    bool exact_surface = false;     ///< Otherwise the index and the walk-off of `optics` do.
    /// At a temperature rise T, the phase per metre is ([0] + [1] T) T.
    std::array<double, 2> thermal_phase{};
    double n2_m2_per_W = 0;   ///< Zero unless Kerr is on.
    double transmission = 1;  ///< Of each face.
    double output_share = 1;  ///< What a cavity's output mirror passes.
    /// Where the run is in slices and this field is stretched: the phase that they leave out at the
    /// entrance.
    Stretch stretch{};

    [[nodiscard]] double wavenumber_per_m() const {
        return two_pi * optics.index / optics.wavelength_m;
    }
    /// I / |A|^2, in W/V^2.
    [[nodiscard]] double intensity_per_field2() const {
        return vacuum_permittivity * speed_of_light * optics.index / 2;
    }
    [[nodiscard]] double photon_J() const {
        return reduced_planck * angular_frequency(optics.wavelength_m);
    }
    /// The share of the light at the exit face that leaves the stage.
    [[nodiscard]] double leaving() const { return transmission * output_share; }
    [[nodiscard]] double absorption_per_m() const { return optics.absorption_per_m.value_or(0); }
    [[nodiscard]] double tpa_m_per_W() const { return optics.tpa_m_per_W.value_or(0); }
    [[nodiscard]] bool has(std::uint32_t flag) const { return (role & flag) != 0; }
};

/// Fields a, b and c, with w_c = w_a + w_b. A field that mixes with itself is both a and b.
struct Interaction {
    std::array<std::size_t, 3> fields{};
    double d_eff_m_per_V = 0;
    double delta_k_per_m =
        0;  ///< Of the carriers as they go, where the grating has its nominal period.
    double collinear_delta_k_per_m = 0;  ///< Were they all along z.
    int poling_order = 0;                ///< With the sign of K. Zero if the crystal is not poled.
};

struct NamedWave {
    std::string name;
    std::vector<std::size_t> fields{};  ///< Empty if it was merged into its degenerate twin.
};

struct Heat {
    plugin::HeatProblem block{};  ///< All but the grid and the planes.
    std::string model{};          ///< The plugin that solves the heat equation.
    Settings options{};           ///< The model's own.
    std::uint64_t max_iterations = 0;
};

/// Which of the exact equations' terms a run keeps.
struct Model {
    bool exact_coupling = false;
    Diffraction diffraction = Diffraction::paraxial;
    /// The run may take a better one.
    bool free_coupling = false;
    bool free_diffraction = false;
    /// The textbook's equations: a beam's tilt is a phase on the grid, and tilts no pulse front;
    /// and each wave stays at its nominal wavelength.
    bool textbook = true;
    bool forced = false;  ///< They are those, only because the backend has no others.
    /// Each time is a problem of its own, in which each field has one frequency.
    bool slices = false;

    bool operator==(const Model&) const = default;
};

struct Experiment {
    std::string material{};
    std::optional<Material> data{};  ///< Empty for a blank material.
    Frame axes{};                    ///< Of the beam, in the crystal.
    double length_m = 0;
    double guide_area_m2 = 0;  ///< The effective area of a waveguide. Zero in a bulk crystal.
    Cut cut{};
    int roll_quarters = 0;  ///< The fields' walk-off has turned with it.
    std::vector<NamedWave> waves{};
    std::vector<Field> fields{};
    std::vector<Interaction> interactions{};
    std::size_t frame = 0;  ///< The field with whose group velocity the time axis moves.
    Poling poling{};
    double repetition_rate_Hz = 0;  ///< Zero if it is not known.
    std::optional<Heat> heat{};
    std::optional<Cavity> cavity{};
    Model model{};
    bool mismatch_given = false;  ///< The user has set dk itself.
    bool multimode = false;       ///< An input has a linewidth.
    /// How far the signal's band overlaps the idler's, if they are alike and yet two fields.
    double band_overlap = 0;
    std::uint64_t seed = 1;    ///< Of the vacuum noise.
    std::uint32_t stage = 0;   ///< Its place in the set-up. Each has noise of its own.
    double time_origin_s = 0;  ///< The time of the grid's centre.
    std::vector<std::string> notes{};
    Remarks warnings{};

    [[nodiscard]] bool noisy() const;
    [[nodiscard]] bool guided() const { return guide_area_m2 > 0; }
    [[nodiscard]] bool kerr() const;
    /// Whether the time axis is a series of round trips.
    [[nodiscard]] bool long_pulse_in_cavity() const {
        return cavity && cavity->pumping == Pumping::long_pulse;
    }
    /// Whether the signal and the idler both oscillate, or are one field that does.
    [[nodiscard]] bool paired_in_cavity() const {
        return cavity && cavity->fields[interactions[0].fields[0]].oscillates &&
               cavity->fields[interactions[0].fields[1]].oscillates;
    }
    /// Whether the resonant beam moves by its walk-off in every round trip. It does between the
    /// flat mirrors of a ring, whose axis nothing fixes.
    [[nodiscard]] bool walks_on(std::size_t axis) const;
    /// The polarization of each of a wave's fields.
    [[nodiscard]] std::string letters_of(const NamedWave& wave) const;
    /// The flags of plugin::feature that a backend must have on a grid.
    [[nodiscard]] std::uint64_t features(const plugin::Grid& grid) const;
    /// The tilt of the front from which the beams' time is counted, in s/m.
    [[nodiscard]] double front_tilt_left_out(std::size_t axis) const;
    /// Whether all the light stays its own mirror image about x = 0, or y = 0.
    [[nodiscard]] bool even(std::size_t axis) const;
    /// The phase per metre that a unit of intensity in `cause` gives `field`, in m/W.
    [[nodiscard]] static double kerr_rate(const Field& field, const Field& cause);
    /// For each field, a phase that makes up for dk z starting from zero in a following crystal.
    [[nodiscard]] std::vector<double> carrier_phases() const;
    /// The coupling constants of an interaction's three fields, in 1/V, with all their factors.
    [[nodiscard]] std::array<double, 3> kappas(const Interaction& interaction) const;
    /// How much later than the frame a field arrives, in s/m.
    [[nodiscard]] double slowness(const Field& field) const;
    /// What tilts on the grid add to the mismatch, in 1/m.
    [[nodiscard]] double tilt_mismatch(const Interaction& interaction) const;
    /// The same, with what spectra add that are off their carriers.
    [[nodiscard]] double carrier_mismatch(const Interaction& interaction) const;
    /// k(w + W) along z for each W.
    [[nodiscard]] static std::vector<double> wavenumbers(const Field& field,
                                                         const std::vector<double>& offsets);
    /// The wave vectors at each w + W: the model's, or the true ones.
    [[nodiscard]] std::vector<WaveSurface> surfaces(const Field& field,
                                                    const std::vector<double>& offsets,
                                                    bool paraxial) const;
    [[nodiscard]] bool paraxial() const {
        return model.diffraction == Diffraction::paraxial || model.textbook;
    }
    /// Whether a field, vacuum noise apart, goes on without end along an axis.
    [[nodiscard]] bool unbounded(std::size_t field, std::size_t axis) const;
    /// The part of dispersion() that is added to a field's stretch, and not to its slices, over a
    /// length.
    [[nodiscard]] Stretch stretch_over(const Field& field, double distance_m) const;
    [[nodiscard]] Stretch stretch_at(const Field& field, double z_m) const;
    /// The frequency of a field's slice. Far from its light, that of the band's edge.
    [[nodiscard]] double slice_offset(const Field& field, double time_s) const;
    /// The phase per unit length, in the moving frame, of light at w + W for each W.
    [[nodiscard]] std::vector<double> dispersion(const Field& field,
                                                 const std::vector<double>& offsets) const;
};

}  // namespace triwave
