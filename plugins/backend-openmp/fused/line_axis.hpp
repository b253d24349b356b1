// One axis of the fused engine: its transform, and the tables and spectra of the current pass.
#pragma once

#include <numeric>

#include "../factors.hpp"
#include "../machine.hpp"
#include "transform.hpp"

namespace triwave::openmp {

/// A pass ends one linear part and begins the next.
enum Half { ending = 0, beginning = 1 };

template <class Real>
class LineAxis {
public:
    LineAxis(const Equations& equations, int axis, const Kernels<Real>& kernels, int threads)
        : axis_(axis),
          timeless_(equations.grid.t.points == 1),
          points_(equations.axis(axis).points),
          fields_(equations.fields.size()),
          lanes_(kernels.lanes),
          threads_(threads),
          transform_(points_, kernels.largest_radix),
          factors_(equations, axis, axis == along_x, transform_.bins, transform_.gains),
          legs_(points_ == 1 ? 1 : transform_.levels[0].radix) {}

    [[nodiscard]] int legs() const { return legs_; }

    /// Lines along this axis whose points are all `step` apart.
    [[nodiscard]] Bundle<Real> bundle(Real* first, std::ptrdiff_t step) const {
        const int run = transform_.levels[0].run;
        return {first, step, run * step, legs_, run};
    }

    void restart() { factors_.restart(); }

    void prepare(Half half, const Linear& linear) {
        Use& use = open(half, linear.length_m != 0, linear.spectra);
        if (use.active) {
            factors_.round(linear.length_m, use.table.data());
        }
    }

    /// Makes the half `ending` differentiate.
    void prepare_derivative(Tally* spectra) {
        Use& use = open(ending, true, spectra);
        for (std::size_t f = 0; f < fields_; ++f) {
            factors_.derivative(&use.table[f * points_]);
        }
    }

    [[nodiscard]] bool active(Half half) const { return uses_[half].active; }

    [[nodiscard]] Convolution<Real> convolution(Half half, int field, int thread) const {
        const Use& use = uses_[half];
        return {transform_.levels.data(), &use.table[field * points_],
                use.spectra == nullptr ? nullptr : power(use, field, thread)};
    }

    /// Hands over the spectra, if they were wanted.
    void collect(Half half) const {
        const Use& use = uses_[half];
        for (std::size_t f = 0; f < fields_ && use.spectra != nullptr; ++f) {
            std::vector<double>& spectrum = use.spectra[f].spectrum[axis_];
            std::fill(spectrum.begin(), spectrum.end(), 0.0);
            for (int thread = 0; thread < threads_; ++thread) {
                const Real* entry = power(use, f, thread);
                for (const std::size_t bin : transform_.bins) {
                    spectrum[bin] += std::reduce(entry, entry + lanes_);
                    entry += lanes_;
                }
            }
            if (timeless_ && axis_ == along_x) {
                use.spectra[f].spectrum[along_t][0] = std::reduce(spectrum.begin(), spectrum.end());
            }
        }
    }

private:
    struct Use {
        bool active = false;
        Tally* spectra = nullptr;
        std::vector<Phasor<Real>> table;  ///< [field][entry]
        Block power;                      ///< [thread][field][entry][lane]
    };

    [[nodiscard]] Real* power(const Use& use, std::size_t field, int thread) const {
        return use.power.template as<Real>() + (thread * fields_ + field) * points_ * lanes_;
    }

    Use& open(Half half, bool active, Tally* spectra) {
        Use& use = uses_[half];
        use.active = active;
        use.spectra = spectra;
        use.table.resize(fields_ * points_);
        if (spectra != nullptr && use.power.empty()) {
            use.power = Block(1.0 * sizeof(Real) * threads_ * fields_ * points_ * lanes_);
        } else if (spectra != nullptr) {
            use.power.zero(1);
        }
        return use;
    }

    int axis_;
    bool timeless_;
    std::size_t points_;
    std::size_t fields_;
    int lanes_;
    int threads_;
    Transform<Real> transform_;
    Factors<Real> factors_;
    int legs_;
    std::array<Use, 2> uses_;
};

}  // namespace triwave::openmp
