// The light that enters the crystal in one field, whatever describes it.
#pragma once

#include <array>
#include <complex>
#include <functional>
#include <span>

#include "light/stretch.hpp"

namespace triwave {

/// Where light lies along one axis at the entrance, in that axis's unit, for choosing a grid.
///
/// The widths are those of a Gaussian's intensity, rms. For other light they are those of the
/// Gaussian whose tails reach as far: see gaussian_width().
struct Extent {
    double width = 0;      ///< Where it is least. Zero if the light is uniform along the axis.
    double bandwidth = 0;  ///< Of the power spectrum, about the carrier.
    double centre = 0;
    double chirp = 0;    ///< The component at carrier + k has gained the phase chirp k^2 / 2.
    double carrier = 0;  ///< The centre of the spectrum: kx, ky, or the offset W.

    /// The width with the chirp.
    [[nodiscard]] double spread() const { return std::hypot(width, chirp * bandwidth); }
};

/// Fills whole slices, from the given one on, with a factor times the root of W/m^2.
using Sampler = std::function<void(std::uint64_t, std::span<std::complex<double>>)>;

/// Any thread may use it.
class Source {
public:
    Source() = default;
    Source(const Source&) = delete;
    Source& operator=(const Source&) = delete;
    virtual ~Source() = default;

    /// Along x, y and t.
    [[nodiscard]] virtual std::array<Extent, 3> extents() const = 0;
    /// About the highest intensity, where the widths are least.
    [[nodiscard]] virtual double intensity_W_per_m2() const = 0;
    /// Whether vacuum noise fills it.
    [[nodiscard]] virtual bool noisy() const { return false; }
    /// Whether it is its own mirror image about x = 0, or y = 0.
    [[nodiscard]] virtual bool even(std::size_t axis) const = 0;
    /// For light that fills the window in which it was sampled, that axis. Otherwise its size is 0.
    [[nodiscard]] virtual plugin::Axis filled_axis(std::size_t /*axis*/) const { return {1, 0}; }
    /// On an axis of one point it takes the peak. The sampler may refer to this object.
    [[nodiscard]] virtual Sampler sampler(const plugin::Grid& grid,
                                          std::complex<double> factor) const = 0;

    /// The part of its spectral phase that is known as numbers, and not only in its samples.
    [[nodiscard]] virtual Stretch stretch() const = 0;
    /// As sampler(), but of its slices. It must have a stretch.
    [[nodiscard]] virtual Sampler slice_sampler(const plugin::Grid& grid,
                                                std::complex<double> factor) const = 0;
};

}  // namespace triwave
