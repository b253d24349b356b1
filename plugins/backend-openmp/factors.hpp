// The linear part along one axis, as a table of factors for each field.
#pragma once

#include <complex>
#include <deque>
#include <vector>

#include "engine.hpp"

namespace triwave::openmp {

template <class Real>
class Factors {
public:
    /// Entry i of a field's table serves DFT bin bins[i], and is divided by gains[i], which is what
    /// the transform and its inverse together multiply that bin by. The table that is `whole` also
    /// holds what belongs to no axis: absorption, and the phase of a time axis of one point.
    Factors(const Equations& equations, int axis, bool whole, std::vector<std::size_t> bins,
            std::vector<double> gains);

    /// Forgets the rounding errors so far, so that a run can be repeated exactly.
    void restart();

    /// Writes [field][entry] for one use: see pointwise::rounded().
    void round(double length_m, pointwise::Phasor<Real>* table);

    /// Writes [entry] for the derivative by the sample's index.
    void derivative(pointwise::Phasor<Real>* table) const;

private:
    struct Exact {
        double length_m;
        std::vector<std::complex<double>> factors;
        std::vector<double> inverse_norms;  ///< Zero where a factor is too small to matter.
    };
    const Exact& exact(double length_m);

    const Equations& equations_;
    int axis_;
    bool whole_;
    std::vector<std::size_t> bins_;
    std::vector<double> gains_;
    std::vector<double> excess_;  ///< The relative error in size that has built up.
    std::deque<Exact> cache_;
};

/// What the rows of the phase tables add along x or y, for each bin along t. There are so many that
/// their rounding errors cancel, so each is rounded once.
template <class Real>
class RowFactors {
public:
    RowFactors(const Equations& equations, int axis) : equations_(equations), axis_(axis) {}

    /// [field][bin along t][bin]. It is valid until the next call.
    const pointwise::Phasor<Real>* tables(double length_m);

private:
    const Equations& equations_;
    int axis_;
    std::deque<std::pair<double, std::vector<pointwise::Phasor<Real>>>> cache_;
};

/// A scheme of the fourth order has three lengths of linear part.
inline constexpr std::size_t most_row_lengths = 3;

/// Roughly what the tables of an axis take, for each of its points and each field.
inline constexpr double factor_bytes = 160;

}  // namespace triwave::openmp
