// The time axis of the line engine: the order of its bins, its twiddles, filters and dispersion.
#pragma once

#include <bit>
#include <numbers>

#include "../fused/transform.hpp"
#include "kernels.hpp"
#include "lane_factors.hpp"

namespace triwave::openmp {

/// The engine's bins are those whose inverse transform, with no factor, gives the samples.
template <class Real>
class TimeAxis {
public:
    TimeAxis(const Equations& equations, const Kernels<Real>& kernels)
        : fields_(equations.fields.size()),
          lanes_(kernels.lanes),
          transform_(equations.grid.t.points / lanes_, kernels.largest_radix),
          bins_(order_of_bins()),
          twiddles_(2.0 * sizeof(Real) * bins_.size()),
          ones_(table_of(false, [](std::size_t, std::size_t) { return 1.0; })),
          normalising_(table_of(true, [](std::size_t, std::size_t) { return 1.0; })),
          dispersion_(dispersion_of(equations, kernels)) {
        for (std::size_t i = 0; i < bins_.size(); ++i) {
            const double angle =
                -2 * std::numbers::pi * (i % lanes_ * transform_.bins[i / lanes_]) / bins_.size();
            Real* re = twiddles_.as<Real>() + i + i / lanes_ * lanes_;
            re[0] = static_cast<Real>(std::cos(angle));
            re[lanes_] = static_cast<Real>(std::sin(angle));
        }
        for (int which = 0; which < 3 && equations.filtered_mixing(); ++which) {
            filters_[which] = table_of(which > 0, [&](std::size_t f, std::size_t bin) {
                return equations.filter(static_cast<pointwise::Filter>(which), f, bin);
            });
        }
    }

    /// The DFT bin in each lane of each entry.
    [[nodiscard]] const std::vector<std::size_t>& bins() const { return bins_; }
    [[nodiscard]] LinePlan<Real> plan() const {
        return {transform_.levels.data(), static_cast<int>(transform_.bins.size()),
                static_cast<int>(fields_), twiddles_.as<Real>()};
    }
    /// The filters that change nothing, on the way to the samples and on the way to the bins.
    [[nodiscard]] const Real* ones() const { return ones_.as<Real>(); }
    [[nodiscard]] const Real* normalising() const { return normalising_.as<Real>(); }
    [[nodiscard]] const Real* filter(pointwise::Filter which) const {
        return filters_[static_cast<int>(which)].template as<Real>();
    }
    /// Dispersion and absorption.
    const Real* factors(double length_m) { return dispersion_.cells(length_m); }

private:
    [[nodiscard]] std::vector<std::size_t> order_of_bins() const {
        std::vector<std::size_t> bins;
        for (const std::size_t bin : transform_.bins) {
            for (std::size_t lane = 0; lane < lanes_; ++lane) {
                std::size_t reversed = 0;
                for (std::size_t bit = 1; bit < lanes_; bit *= 2) {
                    reversed = 2 * reversed + ((lane & bit) != 0 ? 1 : 0);
                }
                bins.push_back(bin + transform_.bins.size() * reversed);
            }
        }
        return bins;
    }

    template <class Factor>
    [[nodiscard]] Block table_of(bool after_transform, Factor factor) const {
        Block table(1.0 * sizeof(Real) * fields_ * bins_.size());
        Real* at = table.as<Real>();
        for (std::size_t f = 0; f < fields_; ++f) {
            for (std::size_t i = 0; i < bins_.size(); ++i) {
                *at++ = static_cast<Real>(
                    factor(f, bins_[i]) /
                    (after_transform ? lanes_ * transform_.gains[i / lanes_] : 1));
            }
        }
        return table;
    }

    [[nodiscard]] LaneFactors<Real> dispersion_of(const Equations& equations,
                                                  const Kernels<Real>& kernels) const {
        std::vector<double> phases;
        std::vector<typename LaneFactors<Real>::Size> sizes;
        for (std::size_t f = 0; f < fields_; ++f) {
            for (const std::size_t bin : bins_) {
                phases.push_back(equations.phase_per_m(along_t, f, bin));
            }
            sizes.resize(phases.size() / lanes_, {1, equations.fields[f].absorption_per_m / 2});
        }
        return {kernels, std::move(phases), std::move(sizes), 1};
    }

    std::size_t fields_;
    std::size_t lanes_;
    Transform<Real> transform_;
    std::vector<std::size_t> bins_;
    Block twiddles_;
    Block ones_;
    Block normalising_;
    std::array<Block, 3> filters_;
    LaneFactors<Real> dispersion_;
};

}  // namespace triwave::openmp
