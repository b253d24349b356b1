// One complex array on the grid, with its Fourier transform.
#pragma once

#include <fftw3.h>

#include <complex>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include "triwave/plugin/grid.hpp"

namespace triwave::reference {

using Number = std::complex<double>;

class Envelope {
public:
    explicit Envelope(const plugin::Grid& grid)
        : grid_(grid),
          values_(grid.points()),
          forward_(plan(FFTW_FORWARD)),
          backward_(plan(FFTW_BACKWARD)) {}

    Number& operator[](std::size_t point) { return values_[point]; }
    std::span<Number> values() { return values_; }

    void to_spectrum() { fftw_execute(forward_.get()); }
    /// Undoes to_spectrum(), but for a factor of the number of points.
    void from_spectrum() { fftw_execute(backward_.get()); }

    /// Calls body(value, i, j, m) for each sample or bin, with its indices along x, y and t.
    template <class Body>
    void for_each(Body&& body) {
        Number* value = values_.data();
        for (std::size_t m = 0; m < grid_.t.points; ++m) {
            for (std::size_t j = 0; j < grid_.y.points; ++j) {
                for (std::size_t i = 0; i < grid_.x.points; ++i) {
                    body(*value++, i, j, m);
                }
            }
        }
    }

private:
    using Plan = std::unique_ptr<fftw_plan_s, void (*)(fftw_plan)>;

    Plan plan(int sign) {
        const auto nx = static_cast<std::ptrdiff_t>(grid_.x.points);
        const auto ny = static_cast<std::ptrdiff_t>(grid_.y.points);
        const auto nt = static_cast<std::ptrdiff_t>(grid_.t.points);
        const fftw_iodim64 axes[] = {{nt, nx * ny, nx * ny}, {ny, nx, nx}, {nx, 1, 1}};
        auto* data = reinterpret_cast<fftw_complex*>(values_.data());
        Plan made(fftw_plan_guru64_dft(3, axes, 0, nullptr, data, data, sign, FFTW_ESTIMATE),
                  fftw_destroy_plan);
        if (!made) {
            throw std::runtime_error("FFTW has no plan for this grid");
        }
        return made;
    }

    plugin::Grid grid_;
    std::vector<Number> values_;
    Plan forward_;
    Plan backward_;
};

}  // namespace triwave::reference
