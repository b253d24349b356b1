// The few transforms that shaping an input needs. Propagation has its own, in the backends.
#pragma once

#include <array>
#include <complex>
#include <memory>
#include <span>
#include <vector>

#include "triwave/plugin/grid.hpp"

namespace triwave {

/// Transforms of any length. It keeps its tables between calls, so one thread at a time uses it.
class Fourier {
public:
    Fourier();
    Fourier(const Fourier&) = delete;
    Fourier& operator=(const Fourier&) = delete;
    ~Fourier();

    /// In place. Bin i is the component at Axis::frequency(i). Only inverse() divides by the count.
    void forward(std::span<std::complex<double>> line);
    void inverse(std::span<std::complex<double>> line);
    /// Multiplies each bin of the line's spectrum by its factor. The line has a value for each
    /// factor, `stride` apart.
    void filter(std::complex<double>* line, std::size_t stride,
                std::span<const std::complex<double>> factors);
    /// The same along x and along y of a plane [y][x].
    void filter_plane(std::span<std::complex<double>> plane,
                      const std::array<std::vector<std::complex<double>>, 2>& factors);

private:
    struct Tables;
    std::unique_ptr<Tables> tables_;
};

/// The rms width of the Gaussian whose tails reach as far from `centre` as those of a sampled
/// intensity, or its own rms width if that is more. The places may come in any order.
double gaussian_width(std::span<const double> places, std::span<const double> intensity,
                      double centre);

}  // namespace triwave
