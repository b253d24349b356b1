// Small DFTs, wholly unrolled, in the forms that take fewest fused multiply-adds.
// V is a number or a SIMD vector. Real is the precision that the constants are rounded to.
#pragma once

#include <utility>

#include "common/mixing.hpp"

namespace triwave::openmp {

using pointwise::Phasor;

/// Calls body(std::integral_constant<int, i>) for each i below `count`.
template <int count, class Body>
TRIWAVE_POINTWISE void unrolled(Body&& body) {
    [&]<int... i>(std::integer_sequence<int, i...>) __attribute__((always_inline)) {
        (body(std::integral_constant<int, i>{}), ...);
    }
    (std::make_integer_sequence<int, count>{});
}

/// exp(-2 pi i k / n), by its series.
constexpr Phasor<double> root_of_unity(int k, int n) {
    const long double angle = -2 * 3.14159265358979323846264338L * k / n;
    Phasor<long double> term{1, 0};
    Phasor<long double> sum{0, 0};
    for (int i = 1; i < 50; ++i) {
        sum = {sum.re + term.re, sum.im + term.im};
        term = {-term.im * angle / i, term.re * angle / i};
    }
    return {static_cast<double>(sum.re), static_cast<double>(sum.im)};
}

/// A DFT of the inputs load(i), each times factor(i) if i is at least `first_factor`.
template <class V, class Real, int first_factor, class Load, class Factor>
struct Butterfly {
    Load load;
    Factor factor;

    /// The inputs are offset, offset + stride, and so on.
    template <int n, int offset = 0, int stride = 1>
    TRIWAVE_POINTWISE void run(Phasor<V>* out) const {
        if constexpr (n == 2) {
            two<offset, offset + stride>(out[0], out[1]);
        } else if constexpr (n == 3) {
            three<offset, stride>(out);
        } else if constexpr (n == 5) {
            five<offset, stride>(out);
        } else {
            run<n / 2, offset, 2 * stride>(out);
            run<n / 2, offset + stride, 2 * stride>(out + n / 2);
            unrolled<n / 2>([&](auto k) { join<k(), n>(out[k()], out[k() + n / 2]); });
        }
    }

    template <int i>
    [[nodiscard]] TRIWAVE_POINTWISE Phasor<V> input() const {
        if constexpr (i >= first_factor) {
            return load(i) * factor(i);
        } else {
            return load(i);
        }
    }

    template <int i, int j>
    TRIWAVE_POINTWISE void two(Phasor<V>& sum, Phasor<V>& difference) const {
        const Phasor<V> a = input<i>();
        const Phasor<V> b = load(j);
        if constexpr (j >= first_factor) {
            const Phasor<V> w = factor(j);
            sum = plus_i(a + w.re * b, w.im, b);
            difference = V(Real(2)) * a - sum;
        } else {
            sum = a + b;
            difference = a - b;
        }
    }

    /// (a, b) becomes a +- exp(-2 pi i k / n) b.
    template <int k, int n>
    static TRIWAVE_POINTWISE void join(Phasor<V>& a, Phasor<V>& b) {
        const Phasor<V> even = a;
        if constexpr (k == 0) {
            a = even + b;
            b = even - b;
        } else if constexpr (4 * k == n) {
            a = {even.re + b.im, even.im - b.re};
            b = {even.re - b.im, even.im + b.re};
        } else {
            constexpr Phasor<double> w = root_of_unity(k, n);
            const Phasor<V> odd = plus_i(b, V(Real(w.im / w.re)), b);
            a = even + V(Real(w.re)) * odd;
            b = even - V(Real(w.re)) * odd;
        }
    }

    static TRIWAVE_POINTWISE void split(Phasor<V> a, V s, Phasor<V> b, Phasor<V>& plus,
                                        Phasor<V>& minus) {
        plus = plus_i(a, s, b);
        minus = {a.re + s * b.im, a.im - s * b.re};
    }

    template <int offset, int stride>
    TRIWAVE_POINTWISE void three(Phasor<V>* out) const {
        constexpr Phasor<double> w = root_of_unity(1, 3);
        const Phasor<V> a = input<offset>();
        Phasor<V> sum;
        Phasor<V> difference;
        two<offset + stride, offset + 2 * stride>(sum, difference);
        out[0] = a + sum;
        split(a - V(Real(0.5)) * sum, V(Real(w.im)), difference, out[1], out[2]);
    }

    template <int offset, int stride>
    TRIWAVE_POINTWISE void five(Phasor<V>* out) const {
        constexpr Phasor<double> w1 = root_of_unity(1, 5);
        constexpr Phasor<double> w2 = root_of_unity(2, 5);
        const Phasor<V> a = input<offset>();
        Phasor<V> sum[2];
        Phasor<V> difference[2];
        two<offset + stride, offset + 4 * stride>(sum[0], difference[0]);
        two<offset + 2 * stride, offset + 3 * stride>(sum[1], difference[1]);
        out[0] = a + sum[0] + sum[1];
        const V c1(static_cast<Real>(w1.re));
        const V c2(static_cast<Real>(w2.re));
        const V s1(static_cast<Real>(w1.im));
        const V ratio(static_cast<Real>(w2.im / w1.im));
        split(a + c1 * sum[0] + c2 * sum[1], s1, difference[0] + ratio * difference[1], out[1],
              out[4]);
        split(a + c2 * sum[0] + c1 * sum[1], s1, ratio * difference[0] - difference[1], out[2],
              out[3]);
    }
};

inline constexpr int no_factors = 1000;

/// out[k] = the sum over i of load(i) factor(i) exp(-2 pi i i k / n). Factors before
/// `first_factor` are taken as one. Read backwards, out is the inverse DFT.
template <int n, int first_factor, class Real, class V, class Load, class Factor>
TRIWAVE_POINTWISE void small_dft(Load load, Factor factor, Phasor<V>* out) {
    Butterfly<V, Real, first_factor, Load, Factor>{load, factor}.template run<n>(out);
}

/// Calls body.template operator()<radix>(). The radix is 2, 3, 4, 5, 8, or 16 if `largest` is.
template <int largest, class Body>
TRIWAVE_POINTWISE void with_radix(int radix, Body&& body) {
    switch (radix) {
        case 2: return body.template operator()<2>();
        case 4: return body.template operator()<4>();
        case 8: return body.template operator()<8>();
        case 3: return body.template operator()<3>();
        case 5: return body.template operator()<5>();
        default: return body.template operator()<largest>();
    }
}

}  // namespace triwave::openmp
