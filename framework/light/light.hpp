// One wave outside a crystal: a value that elements act on, and that the next crystal takes in.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "light/footprint.hpp"

namespace triwave {

using Samples = std::vector<std::complex<double>>;

/// One polarization of a wave.
struct LightField {
    std::string polarization{};       ///< Its letter in the crystal that it left.
    Sampler read{};                   ///< Its samples. Copies share them, and nothing changes them.
    std::complex<double> factor = 1;  ///< From a sample to the root of W/m^2.
    double vacuum_level = 0;          ///< The mean |sample|^2 of its vacuum noise.
    /// The k L of the crystals behind it. An envelope leaves that out, but a wave plate feels how
    /// it differs between two polarizations.
    double omitted_phase_rad = 0;

    // What survey() finds.
    double peak = 0;   ///< Of |sample|^2. Zero if there is only vacuum.
    double total = 0;  ///< The sum of |sample|^2.
    std::array<Footprint, 3> footprints{};
};

/// Gaps and lenses are not applied to the samples, but gathered in `pending`. So the light is put
/// on a new grid only once, and no grid has to hold it where it is widest or most curved.
struct Light {
    double wavelength_m = 0;
    Grid grid{};
    std::vector<LightField> fields{};  ///< One, or two polarizations.
    std::array<Passage, 3> pending{};
    double delay_s = 0;  ///< The time of the grid's centre.
    std::array<double, 2>
        across_per_m{};  ///< The transverse wave vector that the samples leave out.
    std::array<double, 2> front_tilt_s_per_m{};  ///< The delay across the beam that they leave out.
    int roll_quarters = 0;                       ///< Of the crystal whose letters the fields have.
    /// How far wave plates have turned light of one polarization. Empty if it has met none.
    std::optional<double> turn_rad{};
    double repetition_rate_Hz = 0;  ///< Zero if it is not known.
    double guide_area_m2 = 0;       ///< Of the waveguide that it left, if it did.
    double error = 0;               ///< The estimate of its energy's relative error.

    /// The pending passage as one field meets it: a lens passes light with no end unchanged.
    [[nodiscard]] Passage passage(const LightField& field, std::size_t axis) const;
    /// Whether any field has an end along an axis.
    [[nodiscard]] bool bounded(std::size_t axis) const;
    /// What is pending in time.
    [[nodiscard]] Stretch stretch() const;
    /// The field with the most energy.
    [[nodiscard]] const LightField& strongest() const;
    /// Of all fields, in the unit of the grid's integral.
    [[nodiscard]] double amount() const;
};

/// Zeros. Throws InputError if they do not fit in memory.
Samples allocate_samples(std::uint64_t slices, std::uint64_t slice_points);
Sampler sampler_of(Samples samples, std::uint64_t slice_points);
/// All the samples of a field on its own grid, without its factor or what is pending.
Samples samples_of(const LightField& field, const Grid& grid);

/// Calls visit(t, samples) with each slice of a field, and never holds more than a few.
void for_each_slice(
    const Sampler& read, const Grid& grid,
    const std::function<void(std::uint64_t, std::span<std::complex<double>>)>& visit);
/// The pulses at some points of the beam, as [t][point].
Samples pulses_at(const Sampler& read, const Grid& grid, const std::vector<std::size_t>& points);

/// Finds where the samples lie. Throws InputError if one is not finite.
void survey(LightField& field, const Samples& samples, const Grid& grid);
/// Gives the field these samples, and surveys them.
void hold(LightField& field, Samples samples, const Grid& grid);

/// Gives each field the pulse that has these slices on the light's grid, and leaves the stretch
/// pending.
void hold_slices(Light& light, const std::vector<Samples>& slices, const Stretch& stretch);

/// A field beyond what is pending, on another grid. Its samples are multiplied by `factor`. Throws
/// InputError if the grid is too coarse for it.
Samples resampled(const Light& light, const LightField& field, const Grid& to,
                  std::complex<double> factor);

/// One field as the input of a crystal. Its faults are those of `key`.
std::shared_ptr<const Source> source_of(Light light, std::size_t field, std::string key);

/// Gives tilted light the place, the direction and the phase that it has beyond what is pending.
/// Call it once, when no more gaps will be added.
void follow_chief_ray(Light& light);

/// Appends to what is pending along x or y the lens that makes the wavefront flat. It moves no
/// light, and far fewer points hold a flat beam. Returns the lens.
double flatten(Light& light, std::size_t axis);

/// The window and the spacing that hold bounded light beyond what is pending.
struct Room {
    double size = 0;
    double spacing = 0;
};
Room room_for(const Light& light, std::size_t axis);

}  // namespace triwave
