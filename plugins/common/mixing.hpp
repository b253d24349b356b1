// The pointwise physics: one Runge-Kutta step of the mixing part, and the thermal phase.
//
// V is a number or a SIMD vector that has +, - and *, and can be made from a Real. This header
// includes nothing, so that CPU kernels and GPU kernels can both compile it.
#pragma once

#if defined(__CUDACC__)
#define TRIWAVE_POINTWISE __host__ __device__ __forceinline__
#elif defined(__GNUC__)
#define TRIWAVE_POINTWISE inline __attribute__((always_inline))
#else
#define TRIWAVE_POINTWISE inline
#endif

namespace triwave::pointwise {

inline constexpr int most_fields = 8;
inline constexpr int most_couplings = 8;

template <class V>
struct Phasor {
    V re;
    V im;
};

template <class V>
TRIWAVE_POINTWISE Phasor<V> operator+(Phasor<V> a, Phasor<V> b) {
    return {a.re + b.re, a.im + b.im};
}

template <class V>
TRIWAVE_POINTWISE Phasor<V> operator-(Phasor<V> a, Phasor<V> b) {
    return {a.re - b.re, a.im - b.im};
}

template <class V>
TRIWAVE_POINTWISE Phasor<V> operator*(Phasor<V> a, Phasor<V> b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

template <class V>
TRIWAVE_POINTWISE Phasor<V> operator*(V s, Phasor<V> a) {
    return {s * a.re, s * a.im};
}

/// a conj(b)
template <class V>
TRIWAVE_POINTWISE Phasor<V> times_conjugate(Phasor<V> a, Phasor<V> b) {
    return {a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
}

/// a + i s b
template <class V>
TRIWAVE_POINTWISE Phasor<V> plus_i(Phasor<V> a, V s, Phasor<V> b) {
    return {a.re - s * b.im, a.im + s * b.re};
}

template <class V>
TRIWAVE_POINTWISE V norm(Phasor<V> a) {
    return a.re * a.re + a.im * a.im;
}

/// a exp(i phase), from turn = exp(i phase) - 1. In this form the rounding of a small turn cannot
/// change |a| the same way at every step.
template <class V>
TRIWAVE_POINTWISE Phasor<V> turned(Phasor<V> a, Phasor<V> turn) {
    return a + a * turn;
}

/// A factor of the linear part, rounded for one use. Rounding it the same way at every step would
/// make the energy drift, so each use makes up for `excess`, the relative error in size that those
/// before it have left. `inverse_norm` is 1 / |exact|^2, or zero if that is too large to matter.
template <class Real>
TRIWAVE_POINTWISE Phasor<Real> rounded(Phasor<double> exact, double inverse_norm, double& excess) {
    const auto re = static_cast<Real>(exact.re - exact.re * excess);
    const auto im = static_cast<Real>(exact.im - exact.im * excess);
    excess += ((re - exact.re) * exact.re + (im - exact.im) * exact.im) * inverse_norm;
    return {re, im};
}

/// The shapes that have a kernel of their own, which fits in registers.
enum class Shape {
    triad,       ///< Three fields and one coupling. Slots 0, 1, 2 are its a, b, c.
    degenerate,  ///< Two fields and one coupling with a == b. Slots 0, 1 are its a, c.
    general,
};

/// The coefficients of one step, for fields in units of their scales. All hold the step's length.
template <class Real>
struct Mixing {
    struct Coupling {
        int a, b, c;  ///< Slots.
        Real kappa_a, kappa_b, kappa_c;
        Phasor<Real> g[4];  ///< At the start, middle and end, and at a third.
    };

    Shape shape;
    bool two_photon;
    bool kerr;
    int fields;
    int couplings;
    int field_of[most_fields];  ///< The field in each slot.
    Real loss[most_fields];     ///< By slot: two-photon absorption changes a by -loss |a|^2 a.
    Coupling coupling[most_couplings];
    /// By slots: the Kerr effect changes a[s] by i kerr_phase[s][k] |a[k]|^2 a[s], for each k.
    Real kerr_phase[most_fields][most_fields];
};

template <Shape shape>
inline constexpr int slots = shape == Shape::triad        ? 3
                             : shape == Shape::degenerate ? 2
                                                          : most_fields;

#ifdef TRIWAVE_SLOTS_IN_REGISTERS
// A GPU keeps an array in registers only if the compiler knows every index into it. So there the
// general shape visits every slot by its number, and picks by comparing.
template <int slot = 0, class Body>
TRIWAVE_POINTWISE void each_general_slot(int fields, Body body) {
    if constexpr (slot < most_fields) {
        if (slot < fields) {
            body(slot);
        }
        each_general_slot<slot + 1>(fields, body);
    }
}

template <class V>
TRIWAVE_POINTWISE Phasor<V> value_at(const Phasor<V>* values, int slot) {
    Phasor<V> picked = values[0];
    each_general_slot(most_fields, [&](int s) {
        picked = {s == slot ? values[s].re : picked.re, s == slot ? values[s].im : picked.im};
    });
    return picked;
}

template <class V>
TRIWAVE_POINTWISE void add_at(Phasor<V>* values, int slot, Phasor<V> term) {
    each_general_slot(most_fields,
                      [&](int s) { values[s] = values[s] + V(s == slot ? 1 : 0) * term; });
}
#else
template <class Body>
TRIWAVE_POINTWISE void each_general_slot(int fields, Body body) {
    for (int slot = 0; slot < fields; ++slot) {
        body(slot);
    }
}

template <class V>
TRIWAVE_POINTWISE Phasor<V> value_at(const Phasor<V>* values, int slot) {
    return values[slot];
}

template <class V>
TRIWAVE_POINTWISE void add_at(Phasor<V>* values, int slot, Phasor<V> term) {
    values[slot] = values[slot] + term;
}
#endif

/// Calls body(slot) for each field. For a fixed shape no loop is left.
template <Shape shape, class Body>
TRIWAVE_POINTWISE void each_slot(int fields, Body body) {
    if constexpr (shape == Shape::general) {
        each_general_slot(fields, body);
    } else {
        body(0);
        body(1);
        if constexpr (shape == Shape::triad) {
            body(2);
        }
    }
}

/// The factor that coupling_terms() leaves out, so that it can join the weights of the step.
template <Shape shape, class Real>
TRIWAVE_POINTWISE Real deferred_kappa(const Mixing<Real>& m, int slot) {
    if constexpr (shape == Shape::general) {
        return 1;
    } else {
        const auto& only = m.coupling[0];
        return slot == 0 ? only.kappa_a : slot == slots<shape> - 1 ? only.kappa_c : only.kappa_b;
    }
}

/// The couplings change y by i deferred_kappa k over a step. `node` picks g.
template <Shape shape, class V, class Real>
TRIWAVE_POINTWISE void coupling_terms(const Mixing<Real>& m, int node, const Phasor<V>* y,
                                      Phasor<V>* k) {
    if constexpr (shape == Shape::general) {
        each_general_slot(m.fields, [&](int s) { k[s] = {V(Real(0)), V(Real(0))}; });
        for (int i = 0; i < m.couplings; ++i) {
            const auto& t = m.coupling[i];
            const Phasor<V> g{V(t.g[node].re), V(t.g[node].im)};
            const Phasor<V> a = value_at(y, t.a);
            const Phasor<V> b = value_at(y, t.b);
            const Phasor<V> drive = g * value_at(y, t.c);
            add_at(k, t.a, V(t.kappa_a) * times_conjugate(drive, b));
            if (t.a != t.b) {
                add_at(k, t.b, V(t.kappa_b) * times_conjugate(drive, a));
            }
            add_at(k, t.c, V(t.kappa_c) * times_conjugate(a * b, g));
        }
    } else {
        constexpr int c = slots<shape> - 1;
        constexpr int b = c - 1;
        const Phasor<V> g{V(m.coupling[0].g[node].re), V(m.coupling[0].g[node].im)};
        const Phasor<V> drive = g * y[c];
        k[0] = times_conjugate(drive, y[b]);
        if constexpr (shape == Shape::triad) {
            k[1] = times_conjugate(drive, y[0]);
        }
        k[c] = times_conjugate(y[0] * y[b], g);
    }
}

/// The terms of third order that a kernel has. Each choice includes those before it.
enum class Cubic { none, two_photon, kerr };

/// All the terms change y by i kappa_of() k over a step. Adds to lost[slot] `weight` times the
/// |y|^2 that two-photon absorption would take.
template <Shape shape, Cubic cubic, class V, class Real>
TRIWAVE_POINTWISE void slopes(const Mixing<Real>& m, int node, const Phasor<V>* y, Phasor<V>* k,
                              Real weight, V* lost) {
    coupling_terms<shape>(m, node, y, k);
    if constexpr (cubic != Cubic::none) {
        V intensity[slots<shape>];
        each_slot<shape>(m.fields, [&](int s) { intensity[s] = norm(y[s]); });
        each_slot<shape>(m.fields, [&](int s) {
            const V rate = V(m.loss[s]) * intensity[s];
            k[s] = plus_i(V(deferred_kappa<shape>(m, s)) * k[s], rate, y[s]);
            lost[s] = lost[s] + V(2 * weight) * rate * intensity[s];
            if constexpr (cubic == Cubic::kerr) {
                V phase(Real(0));
                each_slot<shape>(m.fields, [&](int other) {
                    phase = phase + V(m.kerr_phase[s][other]) * intensity[other];
                });
                k[s] = k[s] + phase * y[s];
            }
        });
    }
}

template <Shape shape, Cubic cubic, class Real>
TRIWAVE_POINTWISE Real kappa_of(const Mixing<Real>& m, int slot) {
    return cubic == Cubic::none ? deferred_kappa<shape>(m, slot) : 1;
}

template <int stage, Shape shape, Cubic cubic, class V, class Real, class Base>
TRIWAVE_POINTWISE void runge_kutta_stage(const Mixing<Real>& m, Phasor<V>* y, Phasor<V>* sum,
                                         V* lost, Base base) {
    constexpr Real weight = stage == 0 || stage == 3 ? 1 : 2;
    constexpr Real reach = stage < 2 ? Real(0.5) : stage == 2 ? Real(1) : Real(1) / 6;
    Phasor<V> k[slots<shape>];
    slopes<shape, cubic>(m, (stage + 1) / 2, y, k, weight / 6, lost);
    each_slot<shape>(m.fields, [&](int s) {
        if constexpr (stage == 0) {
            sum[s] = k[s];
        } else {
            sum[s] = sum[s] + V(weight) * k[s];
        }
        y[s] = plus_i(base(s, stage), V(reach * kappa_of<shape, cubic>(m, s)),
                      stage == 3 ? sum[s] : k[s]);
    });
}

/// One classical Runge-Kutta step. base(slot, stage) is what the slope of that stage is added to.
/// Adds to lost[slot] the |y|^2 that two-photon absorption took, integrated by the same rule.
template <Shape shape, Cubic cubic, class V, class Real, class Base>
TRIWAVE_POINTWISE void runge_kutta(const Mixing<Real>& m, Phasor<V>* y, V* lost, Base base) {
    Phasor<V> sum[slots<shape>];
    runge_kutta_stage<0, shape, cubic>(m, y, sum, lost, base);
    runge_kutta_stage<1, shape, cubic>(m, y, sum, lost, base);
    runge_kutta_stage<2, shape, cubic>(m, y, sum, lost, base);
    runge_kutta_stage<3, shape, cubic>(m, y, sum, lost, base);
}

/// The whole mixing part of a[slot], where it has no filters.
template <Shape shape, Cubic cubic, class V, class Real>
TRIWAVE_POINTWISE void mix(const Mixing<Real>& m, Phasor<V>* a, V* lost) {
    Phasor<V> y[slots<shape>];
    each_slot<shape>(m.fields, [&](int s) { y[s] = a[s]; });
    runge_kutta<shape, cubic>(m, y, lost, [&](int s, int) { return a[s]; });
    each_slot<shape>(m.fields, [&](int s) { a[s] = y[s]; });
}

/// The two pointwise parts of a mixing with filters, in the names of plugin::Stage. Taking u at a
/// third of the step cancels its leading error, and leaves one that goes as (input output - 1)^2.
enum class Part {
    foresee,  ///< From S, sets `work` to what the filter makes h u of.
    change,   ///< From S and h u in `work`, sets that to P.
};

template <Part part, Shape shape, Cubic cubic, class V, class Real>
TRIWAVE_POINTWISE void filtered_mix(const Mixing<Real>& m, const Phasor<V>* start, Phasor<V>* work,
                                    V* lost) {
    const Phasor<V> none{V(Real(0)), V(Real(0))};
    Phasor<V> y[slots<shape>];
    each_slot<shape>(m.fields, [&](int s) { y[s] = start[s]; });
    if constexpr (part == Part::foresee) {
        Phasor<V> k[slots<shape>];
        V unused[slots<shape>];
        each_slot<shape>(m.fields, [&](int s) { unused[s] = none.re; });
        slopes<shape, cubic>(m, 0, y, k, Real(0), unused);
        each_slot<shape>(m.fields, [&](int s) {
            y[s] = plus_i(y[s], V(kappa_of<shape, cubic>(m, s) / 3), k[s]);
        });
        slopes<shape, cubic>(m, 3, y, k, Real(0), unused);
        each_slot<shape>(
            m.fields, [&](int s) { y[s] = plus_i(none, V(kappa_of<shape, cubic>(m, s)), k[s]); });
    } else {
        runge_kutta<shape, cubic>(m, y, lost, [&](int s, int stage) {
            return stage == 3 ? none : start[s] + V(Real(stage < 2 ? 0.5 : 1)) * work[s];
        });
    }
    each_slot<shape>(m.fields, [&](int s) { work[s] = y[s]; });
}

/// Calls body.template operator()<shape, cubic>() for the kernel that serves `m`.
template <class Real, class Body>
inline void with_kernel(const Mixing<Real>& m, Body body) {
    const auto with_shape = [&]<Shape shape>() {
        if (m.kerr) {
            body.template operator()<shape, Cubic::kerr>();
        } else if (m.two_photon || shape == Shape::general) {
            body.template operator()<shape, Cubic::two_photon>();
        } else if constexpr (shape != Shape::general) {
            body.template operator()<shape, Cubic::none>();
        }
    };
    if (m.shape == Shape::triad) {
        with_shape.template operator()<Shape::triad>();
    } else if (m.shape == Shape::degenerate) {
        with_shape.template operator()<Shape::degenerate>();
    } else {
        with_shape.template operator()<Shape::general>();
    }
}

}  // namespace triwave::pointwise
