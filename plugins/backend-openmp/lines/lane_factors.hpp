// The factors of a linear part, with one for each lane of a cell.
#pragma once

#include <algorithm>
#include <cmath>
#include <deque>

#include "../factors.hpp"
#include "../machine.hpp"

namespace triwave::openmp {

template <class Real>
class LaneFactors {
public:
    /// For each cell.
    struct Size {
        double at_zero;
        double decay_per_m;
    };

    LaneFactors(const Kernels<Real>& kernels, std::vector<double> phases_per_m,
                std::vector<Size> sizes, int threads)
        : kernels_(kernels),
          phases_per_m_(std::move(phases_per_m)),
          sizes_(std::move(sizes)),
          threads_(useful_threads(threads, sizes_.size(), 512)) {}

    /// It is valid until the next call.
    const Real* cells(double length_m) {
        for (const auto& [known_m, cells] : cache_) {
            if (known_m == length_m) {
                return cells.template as<Real>();
            }
        }
        if (cache_.size() == most_row_lengths) {
            cache_.pop_front();
        }
        const int lanes = kernels_.lanes;
        Real* made = cache_.emplace_back(length_m, Block(2.0 * sizeof(Real) * phases_per_m_.size()))
                         .second.template as<Real>();
        share(threads_, sizes_.size(), [&](int, std::size_t first, std::size_t last) {
            for (std::size_t i = first; i < last; ++i) {
                Real* re = made + 2 * i * lanes;
                const double* phases = &phases_per_m_[i * lanes];
                kernels_.make_turns({phases, phases, 0, length_m, 0}, lanes, re, 0);
                set_size(re, re + lanes,
                         sizes_[i].at_zero * (sizes_[i].decay_per_m == 0
                                                  ? 1
                                                  : std::exp(-sizes_[i].decay_per_m * length_m)));
            }
        });
        return made;
    }

private:
    /// From turns to factors. A size that is rounded the same way in every lane would make the
    /// energy drift, so each lane makes up for the rounding of those before it.
    void set_size(Real* re, Real* im, double size) const {
        const double inverse_norm = size > 1e-20 ? 1 / (size * size) : 0;
        double excess = 0;
        for (int l = 0; l < kernels_.lanes; ++l) {
            const Phasor<double> unit{1.0 + re[l], im[l]};
            const Phasor<Real> factor = pointwise::rounded<Real>(
                size * (1.5 - norm(unit) / 2) * unit, inverse_norm, excess);
            re[l] = factor.re;
            im[l] = factor.im;
        }
    }

    const Kernels<Real>& kernels_;
    std::vector<double> phases_per_m_;
    std::vector<Size> sizes_;
    int threads_;
    std::deque<std::pair<double, Block>> cache_;
};

}  // namespace triwave::openmp
