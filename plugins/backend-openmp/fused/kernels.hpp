// The SIMD kernels of the fused engine, as a table of functions for each instruction set.
//
// Each SIMD lane holds a line of its own. A cell is one complex vector: `lanes` real parts, then
// as many imaginary ones. A bundle is `lanes` lines; at each of its points the cells of all fields
// lie side by side. Only plain data crosses this header, so that no code for a wide instruction
// set is shared with the rest of the library.
#pragma once

#include <cstddef>

#include "common/mixing.hpp"

namespace triwave::openmp {

using pointwise::Phasor;

/// Where a bundle lies. Its points come in `legs` runs, which the first butterflies join.
template <class Real>
struct Bundle {
    Real* first;
    std::ptrdiff_t step;  ///< From one point of a run to the next, in Reals.
    std::ptrdiff_t leg;   ///< From one run to the next.
    int legs;
    int run;
};

/// One level of butterflies. It splits each block of radix * run points into `radix` blocks.
template <class Real>
struct Level {
    int radix;
    int run;                       ///< One at the last level.
    const Phasor<Real>* forward;   ///< [block][radix]
    const Phasor<Real>* backward;  ///< [run][radix]
};

/// Memory that will be needed next. Kernels fetch a little of it at each turn of their loops.
struct Lookahead {
    const char* at = nullptr;
    const char* chunk_end = nullptr;
    const char* base = nullptr;
    const std::ptrdiff_t* offset = nullptr;  ///< Of the chunks still to come, in bytes from base.
    const std::ptrdiff_t* offsets_end = nullptr;
    std::ptrdiff_t chunk_bytes = 0;
};

template <class Real>
struct Convolution {
    const Level<Real>* levels;
    const Phasor<Real>* table;  ///< In the order in which the butterflies leave the bins.
    Real* spectrum;             ///< [entry][lane]: gains the |bin|^2. May be null.
    bool by_lane =
        false;  ///< The table has a cell for each entry, and not one factor for all lanes.
};

/// Where the |A|^2 of one field of a bundle go.
struct Deposit {
    double unit;         ///< The square of the field's scale.
    double* transverse;  ///< At the bundle's corner in a [y][x] plane.
    double* squared;     ///< The same for |A|^4. May be null.
    double* temporal;    ///< Added to. One for each point if the lines run along t, else one.
    std::ptrdiff_t row;  ///< nx, or zero if the lines run along t.
    bool along_x;
    bool fresh;  ///< The planes hold nothing yet.
};

/// The thermal phase (first + second T) T, with T = before + share (after - before).
struct Heating {
    const double* before;
    const double* after;
    double share;
    double first;
    double second;
};

/// A line of a spectrum, for the phase of Equations::wide_angle(). Both arrays are padded to a
/// multiple of the lanes.
struct Widening {
    const double* wavenumbers;
    const double* along;  ///< The part of kx^2 + ky^2 that changes along the line.
    double across;        ///< The rest.
    double paraxial;      ///< 1 / (2 wavenumber)
    double length_m;
};

template <class Real>
struct LineKernels;

template <class Real>
struct Kernels {
    int lanes;
    int largest_radix;

    /// Convolves one field. Any of the three bundles may be the same.
    void (*convolve)(const Convolution<Real>& with, const Bundle<Real>& from,
                     const Bundle<Real>& work, const Bundle<Real>& to, Lookahead& ahead);
    /// Adds to energy[field] and lost[field].
    void (*mix)(const pointwise::Mixing<Real>& mixing, const Bundle<Real>& bundle, double* energy,
                double* lost, Lookahead& ahead);
    /// Adds to energy[field] and raises peak[field].
    void (*survey)(int fields, const Bundle<Real>& bundle, double* energy, double* peak,
                   Lookahead& ahead);
    void (*deposit)(const Bundle<Real>& field, const Deposit& into);
    /// The sum of (index from the centre) Im(conj(a) slope) for one field.
    double (*flow)(const Bundle<Real>& field, const Bundle<Real>& slope);

    /// Fills cells that are `step` apart with exp(i phase) - 1, for `points` points.
    void (*make_turns)(const Heating& heating, int points, Real* cells, std::ptrdiff_t step);
    void (*turn)(int fields, const Bundle<Real>& bundle, const Bundle<Real>& turns);
    /// Turns `points` adjacent bins, as the FFTW engine lays them out.
    void (*widen)(const Widening& by, std::size_t points, Phasor<Real>* bins);

    /// Copy between `lanes` rows, whose lanes run along x, and a bundle of lines along x that has
    /// no gaps between its runs.
    void (*gather_rows)(int fields, Real* rows, std::ptrdiff_t row, const Bundle<Real>& bundle);
    void (*scatter_rows)(int fields, Real* rows, std::ptrdiff_t row, const Bundle<Real>& bundle);

    const LineKernels<Real>& lines;
};

enum class Simd { none, baseline, avx2, avx512 };

/// Call it only if the machine has that instruction set.
template <class Real, Simd simd>
const Kernels<Real>& kernels();

}  // namespace triwave::openmp
