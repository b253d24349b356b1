// The mirrors round a crystal, as each field meets them.
#pragma once

#include <complex>
#include <functional>
#include <optional>

#include "light/source.hpp"
#include "numerics/resampling.hpp"

namespace triwave {

/// What light meets between leaving the crystal and entering it again. It is paraxial.
struct Arm {
    /// Gaps and lenses along x and y, and the aperture behind them. The last has none.
    struct Section {
        std::array<Passage, 2> optics{};
        double aperture_m = 0;
    };
    std::vector<Section> sections{{}};
    double amplitude = 1;  ///< What its flat losses leave.
    double delay_s = 0;    ///< The group delay, all told.
    /// Each gives a factor for each offset W. They leave out that delay.
    std::vector<std::function<std::vector<std::complex<double>>(const std::vector<double>&)>>
        filters{};

    /// A length of vacuum.
    void add_space(double length_m, double wavelength_m);
    void add_lens(const std::array<std::optional<double>, 2>& focal_length_m, double wavelength_m);
    /// All sections together.
    [[nodiscard]] Passage passage(std::size_t axis) const;
    /// Its losses and its filters, at each offset.
    [[nodiscard]] std::vector<std::complex<double>> spectrum(
        const std::vector<double>& offsets) const;
};

/// The lowest Gaussian mode along one axis.
struct CavityMode {
    Extent beam{};        ///< At the crystal's entrance, inside.
    double gouy_rad = 0;  ///< Of a round trip, from 0 to 2 pi.
};

struct CavityField {
    double input_reflectivity = 0;
    double output_reflectivity = 0;
    bool returns =
        false;  ///< Light of it that has left the crystal can enter it again at the front.
    bool resonant = false;  ///< Both mirrors reflect it.
    double phase_rad = 0;
    bool locked = false;  ///< Its phase is whatever keeps it resonant.
    /// It is resonant, and the pump amplifies it. So it may go on with no input.
    bool oscillates = false;
    Arm turn{};     ///< In a linear cavity, from the exit face to the output mirror and back.
    Arm closing{};  ///< From the last face that it leaves to the entrance.
    /// A whole round trip from the entrance, through the cold crystal.
    std::array<Passage, 2> trip{};
    std::optional<std::array<CavityMode, 2>> mode{};  ///< If it is resonant and stable.
    double survival = 0;  ///< The share of its amplitude that a round trip leaves, with no mixing.
    double round_trip_s = 0;

    /// The logarithm of what a round trip takes from the energy.
    [[nodiscard]] double loss_exponent() const { return -2 * std::log(survival); }
};

enum class Pumping {
    steady,      ///< cw or synchronous: the light repeats after each round trip.
    long_pulse,  ///< The time axis is a series of round trips.
    counted,     ///< The light is let in once, and out after so many passes.
};

struct Cavity {
    bool linear = false;
    Pumping pumping = Pumping::steady;
    std::vector<CavityField> fields{};
    /// The field that sets the round-trip time, and to which the mirrors are aligned.
    std::size_t reference = 0;
    double output_distance_m = 0;
    std::optional<double> detuning_s{};
    bool longitudinal_modes = false;
    std::uint64_t passes = 0;  ///< If they are counted.
    bool plane_waves = false;  ///< No input is a beam, so the mirrors count as flat.

    [[nodiscard]] double round_trip_s() const { return fields[reference].round_trip_s; }
    [[nodiscard]] bool feeds_back() const;
    [[nodiscard]] bool oscillates() const;
    /// How many times a loss in each round trip is felt in this field.
    [[nodiscard]] double enhancement(std::size_t field) const;
    /// The largest of those.
    [[nodiscard]] double enhancement() const;
};

/// Half the trace of the ray matrix. Between -1 and 1, the round trip is stable.
double stability_of(const Passage& trip);
/// Empty unless the round trip is stable. Kogelnik and Li, Appl. Opt. 5, 1550 (1966).
std::optional<CavityMode> mode_of(const Passage& trip);

}  // namespace triwave
