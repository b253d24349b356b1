// Compiled once for each precision and instruction set.
#include "../lines/kernel_code.hpp"
#include "convolve.hpp"

namespace triwave::openmp::TRIWAVE_KERNEL_NAMESPACE {
namespace {

using pointwise::Cubic;
using pointwise::each_slot;
using pointwise::Shape;

/// Calls body(index along the line, the point's first cell).
template <class Body>
HWY_INLINE void each_point(const Bundle<Real>& bundle, Body body) {
    const Bundle<Real> b = bundle;
    for (int leg = 0, i = 0; leg < b.legs; ++leg) {
        Real* at = b.first + leg * b.leg;
        for (int j = 0; j < b.run; ++j, ++i, at += b.step) {
            body(i, at);
        }
    }
}

/// The same for two bundles with equal runs.
template <class Body>
HWY_INLINE void each_point(const Bundle<Real>& a, const Bundle<Real>& b, Body body) {
    for (int leg = 0, i = 0; leg < a.legs; ++leg) {
        for (int j = 0; j < a.run; ++j, ++i) {
            body(i, a.first + leg * a.leg + j * a.step, b.first + leg * b.leg + j * b.step);
        }
    }
}

template <Shape shape, Cubic cubic>
HWY_NOINLINE HWY_FLATTEN void mix_shape(const pointwise::Mixing<Real>& __restrict m,
                                        const Bundle<Real>& bundle, double* energy, double* lost,
                                        Lookahead& ahead) {
    constexpr int slots = pointwise::slots<shape>;
    const auto each = [&](auto body) { each_slot<shape>(m.fields, body); };
    Pack kept[slots];
    Pack taken[slots];
    std::ptrdiff_t offset[slots];
    each([&](int s) {
        kept[s] = taken[s] = zero();
        offset[s] = m.field_of[s] * cell;
    });
    const Bundle<Real> b = bundle;
    const int points = b.legs * b.run;
    Real* leg = b.first;
    auto point = [&, j = 0]() mutable {
        Real* at = leg + j * b.step;
        if (++j == b.run) {
            j = 0;
            leg += b.leg;
        }
        fetch(ahead);
        return at;
    };
    for (int i = 0; i < points; i += 2) {
        Real* one = point();
        const bool paired = i + 1 < points;
        Real* two = paired ? point() : one;
        Phasor<Twin> a[slots];
        Twin gone[slots];
        each([&](int s) {
            a[s] = load_twins(one + offset[s], two + offset[s]);
            gone[s] = Twin(Real(0));
        });
        pointwise::mix<shape, cubic>(m, a, gone);
        each([&](int s) {
            store_twins(a[s], one + offset[s], two + offset[s]);
            kept[s] = kept[s] + sum_of(norm(a[s]), paired);
            if constexpr (cubic != Cubic::none) {
                taken[s] = taken[s] + sum_of(gone[s], paired);
            }
        });
        if (HWY_UNLIKELY((i + 2) % longest_sum == 0 || i + 2 >= points)) {
            each([&](int s) {
                energy[m.field_of[s]] += total(kept[s]);
                if constexpr (cubic != Cubic::none) {
                    lost[m.field_of[s]] += total(taken[s]);
                }
                kept[s] = taken[s] = zero();
            });
        }
    }
}

void mix(const pointwise::Mixing<Real>& m, const Bundle<Real>& bundle, double* energy, double* lost,
         Lookahead& ahead) {
    pointwise::with_kernel(m, [&]<Shape shape, Cubic cubic>() {
        mix_shape<shape, cubic>(m, bundle, energy, lost, ahead);
    });
}

HWY_FLATTEN void survey(int fields, const Bundle<Real>& bundle, double* energy, double* peak,
                        Lookahead& ahead) {
    const int points = bundle.legs * bundle.run;
    for (int f = 0; f < fields; ++f) {
        Pack sum = zero();
        Vector largest = zero().v;
        each_point(bundle, [&](int i, Real* at) {
            fetch(ahead);
            const Pack intensity = norm(load_cell(at + f * cell));
            sum = sum + intensity;
            largest = hn::Max(largest, intensity.v);
            if ((i + 1) % longest_sum == 0 || i + 1 == points) {
                energy[f] += total(sum);
                sum = zero();
            }
        });
        const double found = hn::GetLane(hn::MaxOfLanes(Tag(), largest));
        peak[f] = found > peak[f] ? found : peak[f];
    }
}

HWY_INLINE void put(Pack intensity, const Deposit& into, std::ptrdiff_t at, bool fresh) {
    HWY_ALIGN Real values[lanes];
    store(intensity, values);
    const double unit = into.unit;
    const auto add = [&](double* __restrict plane, auto term) {
        if (fresh) {
#pragma omp simd
            for (int l = 0; l < lanes; ++l) {
                plane[l] = term(unit * values[l]);
            }
            return;
        }
#pragma omp simd
        for (int l = 0; l < lanes; ++l) {
            plane[l] += term(unit * values[l]);
        }
    };
    add(into.transverse + at, [](double value) { return value; });
    if (into.squared != nullptr) {
        add(into.squared + at, [](double value) { return value * value; });
    }
}

HWY_FLATTEN void deposit(const Bundle<Real>& field, const Deposit& given) {
    const Deposit into = given;
    if (into.row == 0) {
        each_point(field, [&](int i, Real* at) {
            const Pack intensity = norm(load_cell(at));
            put(intensity, into, 0, into.fresh && i == 0);
            into.temporal[i] += into.unit * total(intensity);
        });
        return;
    }
    for (int first = 0; first < field.legs * field.run; first += lanes) {
        Pack square[lanes];
        Pack sum = zero();
        unrolled<lanes>([&](auto i) {
            square[i()] = norm(load_cell(field.first + (first + i()) * field.step));
            sum = sum + square[i()];
        });
        *into.temporal += into.unit * total(sum);
        if (into.along_x) {
            transpose(square);
        }
        for (int i = 0; i < lanes; ++i) {
            put(square[i], into, i * into.row + (into.along_x ? first : first * into.row),
                into.fresh);
        }
    }
}

double flow(const Bundle<Real>& field, const Bundle<Real>& slope) {
    const int centre = field.legs * field.run / 2;
    double sum = 0;
    each_point(field, slope, [&](int i, Real* a, Real* b) {
        sum += (i - centre) * total(times_conjugate(load_cell(b), load_cell(a)).im);
    });
    return sum;
}

/// The series of sin(x) / x (lowest = 2) or cos(x) (lowest = 1), for |x| up to pi / 2.
template <int lowest>
HWY_INLINE Pack series(Pack x_squared) {
    constexpr int terms = sizeof(Real) == 4 ? 6 : 11;
    Pack sum(Real(1));
    unrolled<terms>([&](auto i) {
        constexpr int n = lowest + 2 * (terms - 1 - i());
        sum = Pack(Real(1)) - Pack(Real(1.0 / (n * (n + 1)))) * x_squared * sum;
    });
    return sum;
}

/// exp(i phase(lane)) - 1. The phase is brought within one turn while it is still a double.
template <class Phase>
HWY_INLINE Cell turn_of(Phase phase) {
    constexpr double pi = 3.14159265358979323846;
    constexpr double rounder = 0x1.8p52;  // Adding it leaves no bits for a fraction.
    HWY_ALIGN Real halves[lanes];
#pragma omp simd
    for (int l = 0; l < lanes; ++l) {
        const double half = phase(l) / 2;
        halves[l] = static_cast<Real>(half - pi * (half * (1 / pi) + rounder - rounder));
    }
    const Pack half = load(halves);
    const Pack sine = half * series<2>(half * half);
    return {Pack(Real(-2)) * sine * sine, Pack(Real(2)) * sine * series<1>(half * half)};
}

HWY_FLATTEN void make_turns(const Heating& given, int points, Real* cells, std::ptrdiff_t step) {
    const Heating h = given;
    for (int first = 0; first < points; first += lanes, cells += step) {
        const Cell by = turn_of([&](int l) {
            const double before = h.before[first + l];
            const double rise = before + h.share * (h.after[first + l] - before);
            return (h.first + h.second * rise) * rise;
        });
        store_cell(by, cells);
    }
}

HWY_FLATTEN void widen(const Widening& given, std::size_t points, Phasor<Real>* bins) {
    const Widening w = given;
    constexpr hn::CappedTag<double, lanes> wide;
    const auto all = [&](double value) { return hn::Set(wide, value); };
    for (std::size_t first = 0; first < points; first += lanes) {
        HWY_ALIGN double rates[lanes];
        for (std::size_t l = 0; l < lanes; l += hn::MaxLanes(wide)) {
            const auto k = hn::LoadU(wide, w.wavenumbers + first + l);
            const auto across = hn::Add(all(w.across), hn::LoadU(wide, w.along + first + l));
            const auto within = hn::Min(across, hn::Mul(k, k));
            const auto root = hn::Sqrt(hn::Max(hn::MulSub(k, k, across), all(0)));
            const auto lag = hn::Div(within, hn::Max(hn::Add(k, root), all(1e-100)));
            hn::Store(hn::MulSub(across, all(w.paraxial), lag), wide, rates + l);
        }
        HWY_ALIGN Real by[cell];
        store_cell(turn_of([&](int l) { return rates[l] * w.length_m; }), by);
        const auto turn_bins = [&](std::size_t count) {
#pragma omp simd
            for (std::size_t l = 0; l < count; ++l) {
                Phasor<Real>& bin = bins[first + l];
                const Real re = bin.re;
                const Real im = bin.im;
                bin.re = re + (re * by[l] - im * by[lanes + l]);
                bin.im = im + (im * by[l] + re * by[lanes + l]);
            }
        };
        first + lanes <= points ? turn_bins(lanes) : turn_bins(points - first);
    }
}

void turn(int fields, const Bundle<Real>& bundle, const Bundle<Real>& turns) {
    each_point(bundle, turns, [&](int, Real* a, Real* by) {
        for (int at = 0; at < fields * cell; at += cell) {
            store_cell(turned(load_cell(a + at), load_cell(by + at)), a + at);
        }
    });
}

HWY_NOINLINE HWY_FLATTEN void transpose_squares(int count, Real* from, std::ptrdiff_t from_row,
                                                Real* to, std::ptrdiff_t to_row) {
    for (int i = 0; i < count; ++i, from += lanes, to += lanes) {
        Pack square[lanes];
        const Reach<lanes> in(from, from_row);
        unrolled<lanes>([&](auto r) { square[r()] = load(in[r()]); });
        transpose(square);
        const Reach<lanes> out(to, to_row);
        unrolled<lanes>([&](auto r) { store(square[r()], out[r()]); });
    }
}

void gather_rows(int fields, Real* rows, std::ptrdiff_t row, const Bundle<Real>& bundle) {
    for (int x = 0; x < bundle.legs * bundle.run; x += lanes, rows += fields * cell) {
        transpose_squares(2 * fields, rows, row, bundle.first + x * bundle.step, bundle.step);
    }
}

void scatter_rows(int fields, Real* rows, std::ptrdiff_t row, const Bundle<Real>& bundle) {
    for (int x = 0; x < bundle.legs * bundle.run; x += lanes, rows += fields * cell) {
        transpose_squares(2 * fields, bundle.first + x * bundle.step, bundle.step, rows, row);
    }
}

constexpr Kernels<Real> table{lanes,       largest_radix, convolve,    mix,  survey,
                              deposit,     flow,          make_turns,  turn, widen,
                              gather_rows, scatter_rows,  lines::table};

}  // namespace
}  // namespace triwave::openmp::TRIWAVE_KERNEL_NAMESPACE

namespace triwave::openmp {

template <>
const Kernels<TRIWAVE_KERNEL_REAL>& kernels<TRIWAVE_KERNEL_REAL, Simd::TRIWAVE_KERNEL_SIMD>() {
    return TRIWAVE_KERNEL_NAMESPACE::table;
}

}  // namespace triwave::openmp
