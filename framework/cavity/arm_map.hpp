// An arm of a cavity, made ready for one field on one grid.
#pragma once

#include "elements/experiment.hpp"
#include "light/light.hpp"
#include "numerics/beam_map.hpp"

namespace triwave {

/// The sum of |sample|^2.
double norm_of(const Samples& samples);
/// The sum of conj(one) other.
std::complex<double> overlap_of(const Samples& one, const Samples& other);
void scale(Samples& samples, std::complex<double> factor);
/// The value over its size, or 1 for zero.
inline std::complex<double> unit(std::complex<double> value) {
    return std::abs(value) > 0 ? value / std::abs(value) : 1;
}
/// Adds `factor` times `more`. Either may be empty, which stands for zeros.
void add_to(Samples& sum, std::complex<double> factor, const Samples& more);

/// Calls `change` with each line along t, of [t][cell], and the index of its cell.
void change_spectra(
    Samples& samples, std::size_t cells, unsigned threads,
    const std::function<void(std::span<std::complex<double>>, std::size_t)>& change);

/// From the amplitudes of the Hermite-Gaussian modes that fit on an axis, at both faces of the
/// crystal, to their sum at the entrance. The field must have a mode.
AxisMap modes_on_grid(const CavityField& route, std::size_t axis, const Axis& along);

class ArmMap {
public:
    /// Where the beam enters the arm and where it leaves it, the mirrors' axis lies at these places
    /// on the grid. Light that is `endless` along an axis feels no lens there.
    struct Alignment {
        std::array<double, 2> from_m{};
        std::array<double, 2> to_m{};
        std::array<bool, 2> endless{};
    };

    ArmMap() = default;
    /// `factors` has one for each bin of the grid's time axis.
    ArmMap(const Arm& arm, const Grid& grid, const Alignment& alignment, Samples factors,
           unsigned threads);

    /// Makes it end with this map too.
    void append(const BeamMap& map);

    /// Returns the share of the light that was lost only because the grid could not hold it.
    double apply(Samples& samples) const;

private:
    struct Section {
        BeamMap optics;
        std::vector<double>
            open{};  ///< The amplitude that each cell passes, if an aperture follows.
    };
    std::vector<Section> sections_;
    Samples factors_{1};
    unsigned threads_ = 1;
};

}  // namespace triwave
