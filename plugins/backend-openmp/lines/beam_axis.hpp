// x or y in the line engine: all of its points, or half of them where the fields are even.
#pragma once

#include <numbers>
#include <numeric>
#include <optional>

#include "../fused/transform.hpp"
#include "kernels.hpp"
#include "lane_factors.hpp"

namespace triwave::openmp {

/// Its nodes are the points that are stored. If it is folded, they run from the centre to the edge.
template <class Real>
class BeamAxis {
public:
    BeamAxis(const Equations& equations, int axis, bool folded, const Kernels<Real>& kernels,
             const std::vector<std::size_t>& t_bins, int threads)
        : kernels_(kernels),
          points_(equations.axis(axis).points),
          nodes_(folded ? points_ / 2 + 1 : points_),
          folded_(folded),
          transform_(folded ? 1 : points_, kernels.largest_radix),
          bins_(transform_.bins),
          gains_(transform_.gains),
          rows_(any_rows(equations, axis) ? t_bins.size() / kernels.lanes : 1) {
        if (folded) {
            plan_cosines();
        }
        if (points_ > 1) {
            plan_factors(equations, axis, t_bins, threads);
        }
    }

    [[nodiscard]] std::ptrdiff_t nodes() const { return nodes_; }
    [[nodiscard]] std::ptrdiff_t node_of(std::ptrdiff_t point) const {
        return folded_ ? std::abs(point - points_ / 2) : point;
    }
    [[nodiscard]] std::ptrdiff_t point_of(std::ptrdiff_t node) const {
        return folded_ ? points_ / 2 - node : node;
    }
    /// How many points a node stands for.
    [[nodiscard]] int weight(std::ptrdiff_t node) const {
        return folded_ && node > 0 && node + 1 < nodes_ ? 2 : 1;
    }

    void prepare(double length_m) { cells_ = factors_ ? factors_->cells(length_m) : nullptr; }

    /// Diffracts one line, whose lanes are the bins of that entry along t. `spare` holds 2 nodes()
    /// cells.
    void diffract(int field, std::ptrdiff_t entry, Real* line, std::ptrdiff_t step, Real* spectrum,
                  Real* spare, Lookahead& ahead) const {
        const Real* cells =
            cells_ + (field * rows_ + (rows_ > 1 ? entry : 0)) * nodes_ * 2 * kernels_.lanes;
        const Convolution<Real> with{transform_.levels.data(),
                                     reinterpret_cast<const Phasor<Real>*>(cells), spectrum, true};
        if (folded_) {
            kernels_.lines.convolve_even(cosines_, with, line, step, spare, ahead);
        } else {
            const Bundle<Real> own = bundle(line, step);
            kernels_.convolve(with, own, own, own, ahead);
        }
    }

    /// Adds to the spectrum, and returns the line's part of plugin::Profile::flow_x.
    double inspect(Real* line, std::ptrdiff_t step, Real* spectrum, Real* spare) const {
        const std::ptrdiff_t cell = 2 * kernels_.lanes;
        Lookahead none;
        if (folded_) {
            kernels_.lines.multiply(
                {whole_.data(), static_cast<int>(nodes_), static_cast<int>(nodes_)}, line, step,
                spare, cell);
            for (std::ptrdiff_t m = 0; m < nodes_; ++m) {
                const Real* __restrict bin = spare + m * cell;
                for (int l = 0; l < kernels_.lanes; ++l) {
                    spectrum[m * kernels_.lanes + l] +=
                        bin[l] * bin[l] + bin[l + kernels_.lanes] * bin[l + kernels_.lanes];
                }
            }
            kernels_.lines.multiply(
                {sines_.data(), static_cast<int>(nodes_), static_cast<int>(nodes_)}, spare, cell,
                spare + nodes_ * cell, cell);
        } else {
            const Bundle<Real> slope = bundle(spare + nodes_ * cell, cell);
            kernels_.convolve({transform_.levels.data(), derivative_.data(), spectrum},
                              bundle(line, step), slope, slope, none);
        }
        return kernels_.lines.flow(nodes_, levers_.data(), line, step, spare + nodes_ * cell);
    }

    /// From [entry][lane] to the bins of the whole axis.
    void add_spectrum(const Real* entries, double weight, std::vector<double>& spectrum) const {
        for (const std::size_t bin : bins_) {
            const double power = weight * std::reduce(entries, entries + kernels_.lanes, 0.0);
            entries += kernels_.lanes;
            spectrum[bin] += power;
            if (this->weight(bin) == 2) {
                spectrum[points_ - bin] += power;
            }
        }
    }

private:
    static bool any_rows(const Equations& equations, int axis) {
        for (std::size_t f = 0; f < equations.fields.size(); ++f) {
            if (equations.has_rows(axis, f)) {
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] Bundle<Real> bundle(Real* first, std::ptrdiff_t step) const {
        const Level<Real>& top = transform_.levels[0];
        return {first, step, top.run * step, top.radix, top.run};
    }

    void plan_cosines() {
        const double turn = 2 * std::numbers::pi / points_;
        const int evens = static_cast<int>(nodes_ + 1) / 2;
        const int odds = static_cast<int>(nodes_) / 2;
        bins_.resize(nodes_);
        std::iota(bins_.begin(), bins_.end(), 0);
        gains_.assign(nodes_, points_);
        for (std::ptrdiff_t m = 0; m < nodes_; ++m) {
            double exact = 0;
            double rounded = 0;
            for (std::ptrdiff_t j = 0; j < nodes_; ++j) {
                const double cosine = std::cos(turn * (j * m % points_));
                whole_.push_back(static_cast<Real>(weight(j) * cosine));
                sines_.push_back(static_cast<Real>(-weight(j) * turn * j *
                                                   std::sin(turn * (j * m % points_)) / points_));
                exact += weight(j) * cosine * cosine;
                rounded += whole_.back() * cosine;
                if (j < (m % 2 == 0 ? evens : odds)) {
                    halves_[m % 2].push_back(whole_.back());
                }
            }
            gains_[m] *= rounded * rounded / (exact * exact);
        }
        cosines_ = {{halves_[0].data(), evens, evens}, {halves_[1].data(), odds, odds}};
    }

    void plan_factors(const Equations& equations, int axis, const std::vector<std::size_t>& t_bins,
                      int threads) {
        const plugin::Axis unit{static_cast<std::uint64_t>(points_), static_cast<double>(points_)};
        for (std::ptrdiff_t i = 0; i < nodes_; ++i) {
            levers_.push_back(folded_ ? weight(i) * i : unit.position(i));
            derivative_.push_back({0, static_cast<Real>(unit.frequency(bins_[i]) / gains_[i])});
        }
        std::vector<double> phases;
        std::vector<typename LaneFactors<Real>::Size> sizes;
        phases.reserve(equations.fields.size() * rows_ * nodes_ * kernels_.lanes);
        for (std::size_t f = 0; f < equations.fields.size(); ++f) {
            for (std::ptrdiff_t row = 0; row < rows_; ++row) {
                for (std::ptrdiff_t i = 0; i < nodes_; ++i) {
                    const double common = equations.phase_per_m(axis, f, bins_[i]);
                    for (int l = 0; l < kernels_.lanes; ++l) {
                        phases.push_back(common +
                                         equations.row_phase_per_m(
                                             axis, f, t_bins[row * kernels_.lanes + l], bins_[i]));
                    }
                    sizes.push_back({1 / gains_[i], 0});
                }
            }
        }
        factors_.emplace(kernels_, std::move(phases), std::move(sizes), threads);
    }

    const Kernels<Real>& kernels_;
    std::ptrdiff_t points_;
    std::ptrdiff_t nodes_;
    bool folded_;
    Transform<Real> transform_;
    std::vector<std::size_t> bins_;  ///< Of each entry of a table, as are the gains.
    std::vector<double> gains_;
    std::ptrdiff_t rows_;  ///< One table for each entry along t, or one for all.
    std::optional<LaneFactors<Real>> factors_;
    const Real* cells_ = nullptr;

    std::vector<Real> whole_;  ///< The cosine transform: [bin][node]
    std::array<std::vector<Real>, 2> halves_;
    CosineTransform<Real> cosines_{};
    std::vector<Real> sines_;  ///< From its bins to the derivative at the nodes.
    std::vector<Phasor<Real>> derivative_;
    std::vector<double> levers_;  ///< The weight of each node, times its distance from the centre.
};

}  // namespace triwave::openmp
