// The kernels that only a wide band needs.
#pragma once

#include "backend-cuda/kernels.hpp"

namespace triwave::cuda {

/// What the rows of the phase tables add to Propagate, on one bin of a field's spectrum.
template <class Real>
struct TurnRows {
    Layout layout;
    Sample<Real>* spectrum;
    const double* phases_per_m;  ///< For each bin along t, those of x and then of y.
    double length_m;

    TRIWAVE_POINTWISE void operator()(Index p) const {
        const double* row = phases_per_m + p / layout.slice * (layout.nx + layout.ny);
        const double phase =
            (row[p % layout.nx] + row[layout.nx + p / layout.nx % layout.ny]) * length_m;
        store(spectrum + p, turned(load(spectrum + p), turn_of<Real>(phase)));
    }
};

/// A filter, on one sample of a field that is transformed along t.
template <class Real>
struct Weigh {
    Index slice;
    Sample<Real>* bins;
    const Real* factors;

    TRIWAVE_POINTWISE void operator()(Index p) const {
        store(bins + p, factors[p / slice] * load(bins + p));
    }
};

/// Adds a change to one sample of a field, gives it half of a stage's thermal phase, and copies it.
template <class Real>
struct Settle {
    Index slice;
    Sample<Real>* field;
    const Sample<Real>* change;  ///< May be null, as may the copy.
    Sample<Real>* copy;
    pointwise::Rise rise;
    double first_per_K;
    double second_per_K2;
    Alarm alarm;

    TRIWAVE_POINTWISE void operator()(Index p) const {
        Phasor<Real> a = change == nullptr ? load(field + p) : load(field + p) + load(change + p);
        if (rise.before != nullptr) {
            const double before = rise.before[p % slice];
            const double rise_K = before + rise.share * (rise.after[p % slice] - before);
            a = turned(a, turn_of<Real>((first_per_K + second_per_K2 * rise_K) * rise_K));
        }
        store(field + p, a);
        if (copy != nullptr) {
            store(copy + p, a);
        }
        alarm.require_finite(norm(a));
    }
};

/// pointwise::filtered_mix(), on a lane of every field.
template <class Real, Shape shape>
struct FilteredMix {
    Layout layout;
    const Sample<Real>* start;  ///< [field][t][y][x], as is the next.
    Sample<Real>* work;
    Coefficients<Real, shape> coefficients;
    pointwise::Part part;
    double* absorbed;  ///< [field][lane]

    TRIWAVE_POINTWISE void operator()(Index lane) const {
        using pointwise::Part;
        const pointwise::Mixing<Real>& mixing = coefficients.get();
        constexpr int slots = pointwise::slots<shape>;
        const auto each = [&](auto body) { pointwise::each_slot<shape>(mixing.fields, body); };
        Real lost[slots] = {};
        for (Index p = lane; p < layout.points; p += layout.lanes) {
            Phasor<Real> starts[slots] = {};
            Phasor<Real> works[slots] = {};
            const auto at = [&](int s) { return mixing.field_of[s] * layout.points + p; };
            each([&](int s) { starts[s] = load(start + at(s)); });
            // Memory bounds this kernel, so one version with every term serves.
            if (part == Part::foresee) {
                pointwise::filtered_mix<Part::foresee, shape, Cubic::kerr>(mixing, starts, works,
                                                                           lost);
            } else {
                each([&](int s) { works[s] = load(work + at(s)); });
                pointwise::filtered_mix<Part::change, shape, Cubic::kerr>(mixing, starts, works,
                                                                          lost);
            }
            each([&](int s) { store(work + at(s), works[s]); });
        }
        if (mixing.two_photon) {
            each([&](int s) { absorbed[mixing.field_of[s] * layout.lanes + lane] += lost[s]; });
        }
    }
};

}  // namespace triwave::cuda
