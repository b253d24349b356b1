// The SIMD kernels of the line engine. Here the lanes of a cell are adjacent samples along t.
//
// A line of nt samples is nt / lanes cells, its entries. Its transform is one over the entries, a
// twiddle, and one across the lanes of each cell. Only plain data crosses this header.
#pragma once

#include "../fused/kernels.hpp"

namespace triwave::openmp {

template <class Real>
struct LinePlan {
    const Level<Real>* levels;  ///< Of the transform over the entries.
    int entries;
    int fields;
    const Real* twiddles;  ///< A cell for each entry.
};

/// The lines of some adjacent points, where the engine keeps them. Strides are in Reals.
template <class Real>
struct Lines {
    Real* first;
    std::ptrdiff_t entry;
    std::ptrdiff_t field;
    int points;
};

/// Where the |A|^2 of one field's lines go.
struct LineSums {
    double weight;      ///< For `by_sample` alone.
    double* by_sample;  ///< Added to: [entry][lane]
    double* by_point;   ///< Set. May be null, and then so are the next two.
    double* squared;    ///< The same for |A|^4.
    double* peak;       ///< Raised.
};

/// A real matrix, by rows.
template <class Real>
struct Matrix {
    const Real* values;
    int rows;
    int columns;
};

/// The DFT of an even line, from its samples 0 to n / 2 to as many bins. But for a factor of n it
/// is its own inverse. The sums and the differences of its two ends give the even and the odd bins.
template <class Real>
struct CosineTransform {
    Matrix<Real> even;
    Matrix<Real> odd;
};

/// `work` is a copy of the lines with no gaps: [entry][point][field]. Filters are real, and ordered
/// [field][entry][lane]; factors are the same, in cells.
template <class Real>
struct LineKernels {
    /// Multiplies bins by `factors`, if not null, and sets `work` to the samples of `filter` times
    /// that.
    void (*to_samples)(const LinePlan<Real>& plan, const Lines<Real>& bins, const Real* factors,
                       const Real* filter, Real* work, Lookahead& ahead);
    void (*filter)(const LinePlan<Real>& plan, int points, const Real* filter, Real* work,
                   Lookahead& ahead);
    /// Sets bins to `filter` times those of `work`, or adds that. Adds their new |bin|^2 to
    /// energy[field].
    void (*to_bins)(const LinePlan<Real>& plan, const Lines<Real>& bins, const Real* filter,
                    bool add, Real* work, double* energy, Lookahead& ahead);
    /// pointwise::filtered_mix(), on `count` cells of each field.
    void (*filtered_mix)(const pointwise::Mixing<Real>& mixing, pointwise::Part part, int count,
                         const Real* start, Real* work, double* lost, Lookahead& ahead);
    /// The cells of a point are `step` apart, and those of an entry `entry`.
    void (*sum)(const Real* first, int entries, std::ptrdiff_t entry, int points,
                std::ptrdiff_t step, const LineSums& into);

    /// Kernels::convolve() for half of an even line. `spare` holds twice as many cells.
    void (*convolve_even)(const CosineTransform<Real>& transform, const Convolution<Real>& with,
                          Real* first, std::ptrdiff_t step, Real* spare, Lookahead& ahead);
    void (*multiply)(const Matrix<Real>& matrix, const Real* from, std::ptrdiff_t from_step,
                     Real* to, std::ptrdiff_t to_step);
    /// The sum of weights[i] Im(conj(a[i]) slope[i]). The slopes have no gaps.
    double (*flow)(int count, const double* weights, const Real* a, std::ptrdiff_t step,
                   const Real* slope);
};

}  // namespace triwave::openmp
