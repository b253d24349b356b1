// The SIMD vector of the one precision and instruction set that this file is being compiled for.
#pragma once

#include <hwy/highway.h>

#include "butterflies.hpp"
#include "kernels.hpp"

namespace triwave::openmp::TRIWAVE_KERNEL_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Real = TRIWAVE_KERNEL_REAL;
using Tag = hn::CappedTag<Real, 16>;
using Vector = hn::Vec<Tag>;
inline constexpr int lanes = static_cast<int>(hn::MaxLanes(Tag()));
inline constexpr int cell = 2 * lanes;

/// Sums in single precision move to double after this many terms.
inline constexpr int longest_sum = 128;

/// A vector as the pointwise physics wants it. The compiler fuses its multiplies and adds.
struct Pack {
    Vector v;

    Pack() = default;
    HWY_INLINE explicit Pack(Vector vector) : v(vector) {}
    HWY_INLINE explicit Pack(Real all) : v(hn::Set(Tag(), all)) {}
};

HWY_INLINE Pack operator+(Pack a, Pack b) { return Pack(hn::Add(a.v, b.v)); }
HWY_INLINE Pack operator-(Pack a, Pack b) { return Pack(hn::Sub(a.v, b.v)); }
HWY_INLINE Pack operator*(Pack a, Pack b) { return Pack(hn::Mul(a.v, b.v)); }

/// Two vectors. Each step of the mixing waits for the one before it, so two points go side by side.
struct Twin {
    Pack first;
    Pack second;

    Twin() = default;
    HWY_INLINE Twin(Pack one, Pack two) : first(one), second(two) {}
    HWY_INLINE explicit Twin(Real all) : first(all), second(all) {}
};

HWY_INLINE Twin operator+(Twin a, Twin b) { return {a.first + b.first, a.second + b.second}; }
HWY_INLINE Twin operator-(Twin a, Twin b) { return {a.first - b.first, a.second - b.second}; }
HWY_INLINE Twin operator*(Twin a, Twin b) { return {a.first * b.first, a.second * b.second}; }

/// The last point of an odd count is in both vectors, and not `paired`.
HWY_INLINE Pack sum_of(Twin value, bool paired) {
    return HWY_LIKELY(paired) ? value.first + value.second : value.first;
}

HWY_INLINE Pack zero() { return Pack(hn::Zero(Tag())); }
HWY_INLINE Pack load(const Real* from) { return Pack(hn::Load(Tag(), from)); }
HWY_INLINE void store(Pack value, Real* to) { hn::Store(value.v, Tag(), to); }
HWY_INLINE double total(Pack value) { return hn::GetLane(hn::SumOfLanes(Tag(), value.v)); }

using Cell = Phasor<Pack>;

HWY_INLINE Cell load_cell(const Real* from) { return {load(from), load(from + lanes)}; }
HWY_INLINE Cell spread(Phasor<Real> value) { return {Pack(value.re), Pack(value.im)}; }
HWY_INLINE void store_cell(Cell value, Real* to) {
    store(value.re, to);
    store(value.im, to + lanes);
}

HWY_INLINE Phasor<Twin> load_twins(const Real* one, const Real* two) {
    return {{load(one), load(two)}, {load(one + lanes), load(two + lanes)}};
}
HWY_INLINE void store_twins(const Phasor<Twin>& value, Real* one, Real* two) {
    store_cell({value.re.first, value.im.first}, one);
    store_cell({value.re.second, value.im.second}, two);
}

/// Hides a value's origin. Otherwise the compiler keeps a pointer for each leg of a butterfly, and
/// runs out of registers.
template <class T>
HWY_INLINE T opaque(T value) {
    __asm__ volatile("" : "+r"(value));
    return value;
}

/// Asks for one more cell's worth of memory, into the second-level cache.
HWY_INLINE void fetch(Lookahead& ahead) {
    if (ahead.at >= ahead.chunk_end) {
        if (ahead.offset == ahead.offsets_end) {
            return;
        }
        ahead.at = ahead.base + *ahead.offset++;
        ahead.chunk_end = ahead.at + ahead.chunk_bytes;
    }
    constexpr int cache_line = 64;
    unrolled<(cell * sizeof(Real) + cache_line - 1) / cache_line>([&](auto) {
        __builtin_prefetch(ahead.at, 0, 2);
        ahead.at += cache_line;
    });
}

/// Transposes a square of n = `lanes` vectors.
template <int n>
HWY_INLINE void transpose(Pack (&rows)[n]) {
    constexpr Tag tag;
    constexpr int block = 16 / sizeof(Real);  // Most shuffles stay within 128 bits.
    Pack next[n];
    const auto take = [&] { unrolled<n>([&](auto i) { rows[i()] = next[i()]; }); };
    if constexpr (n > 2 * block) {
        unrolled<__builtin_ctz(n)>([&](auto) {
            unrolled<n / 2>([&](auto i) {
                const auto low = rows[2 * i()].v;
                const auto high = rows[2 * i() + 1].v;
                next[i()] = Pack(ConcatEven(tag, high, low));
                next[i() + n / 2] = Pack(ConcatOdd(tag, high, low));
            });
            take();
        });
    } else if constexpr (n > 1) {
        if constexpr (n == 2 * block) {
            unrolled<block>([&](auto i) {
                next[i()] = Pack(ConcatLowerLower(tag, rows[i() + block].v, rows[i()].v));
                next[i() + block] = Pack(ConcatUpperUpper(tag, rows[i() + block].v, rows[i()].v));
            });
            take();
        }
        unrolled<__builtin_ctz(block)>([&](auto) {
            unrolled<n / 2>([&](auto i) {
                constexpr int at = 2 * i() / block * block + i() % (block / 2);
                next[2 * i()] = Pack(InterleaveLower(tag, rows[at].v, rows[at + block / 2].v));
                next[2 * i() + 1] = Pack(InterleaveUpper(tag, rows[at].v, rows[at + block / 2].v));
            });
            take();
        });
    }
}

}  // namespace triwave::openmp::TRIWAVE_KERNEL_NAMESPACE
