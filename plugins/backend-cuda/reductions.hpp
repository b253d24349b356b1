// The kernels of the probes. They sum in double and in a fixed order, so a run repeats exactly.
#pragma once

#include "backend-cuda/kernels.hpp"

namespace triwave::cuda {

/// An array [outer][middle][inner], to be reduced over `middle`.
struct Block {
    Index outer;
    Index middle;
    Index inner;
};

enum class Merge {
    sum,
    add_on,  ///< The sum, added to what the destination holds.
    largest,
};

/// Reduces [outer][middle][inner] to [outer][parts][inner]. Each part takes every parts-th term,
/// so that neighbouring threads read neighbouring terms even where `inner` is 1.
template <class Term>
struct Fold {
    Term term;
    Block block;
    Index parts;
    Merge merge;
    double* out;

    TRIWAVE_POINTWISE void operator()(Index index) const {
        const Index stride = parts * block.inner;
        const Index length = block.middle * block.inner;
        const Index outer = index / stride;
        double total = merge == Merge::add_on ? out[index] : 0;
        for (Index p = index - outer * stride; p < length; p += stride) {
            const double value = term(outer * length + p);
            total = merge != Merge::largest ? total + value : value > total ? value : total;
        }
        out[index] = total;
    }
};

struct Stored {
    const double* values;

    TRIWAVE_POINTWISE double operator()(Index p) const { return values[p]; }
};

/// |a|^2, or |a|^4 if `squared`.
template <class Real>
struct Intensity {
    const Sample<Real>* field;
    bool squared = false;

    TRIWAVE_POINTWISE double operator()(Index p) const {
        const double intensity = norm(load(field + p));
        return squared ? intensity * intensity : intensity;
    }
};

/// An axis within a packed array.
struct Line {
    Index points;
    Index stride;

    [[nodiscard]] TRIWAVE_POINTWISE Index at(Index p) const { return p / stride % points; }
};

/// Multiplies a spectrum by i times its count of cycles along an axis.
template <class Real>
struct Differentiate {
    Sample<Real>* spectrum;
    Line line;

    TRIWAVE_POINTWISE void operator()(Index p) const {
        const Index bin = line.at(p);
        const Real cycles = 2 * bin < line.points ? Real(bin) : -Real(line.points - bin);
        store(spectrum + p, load(spectrum + p) * Phasor<Real>{0, cycles});
    }
};

/// Im(conj(a) slope) times the count of samples from the centre of an axis.
template <class Real>
struct Flow {
    const Sample<Real>* field;
    const Sample<Real>* slope;
    Line line;

    TRIWAVE_POINTWISE double operator()(Index p) const {
        const Index centre = line.points / 2;
        return (static_cast<double>(line.at(p)) - static_cast<double>(centre)) *
               times_conjugate(load(slope + p), load(field + p)).im;
    }
};

/// Copies columns along t of a field into [column][t].
template <class Real>
struct GatherColumns {
    Layout layout;
    const Sample<Real>* first_column;
    Sample<Real>* out;

    TRIWAVE_POINTWISE void operator()(Index p) const {
        out[p] = first_column[p % layout.nt * layout.slice + p / layout.nt];
    }
};

}  // namespace triwave::cuda
