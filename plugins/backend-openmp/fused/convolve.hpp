// Circular convolution of a bundle of lines, with no shuffles and no reordering.
//
// Going down, each level splits a block into blocks that hold every radix-th of its bins. At the
// last level the bins meet the table in registers. Going up undoes it. Both ways the twiddles come
// before the butterflies, where they fuse with its first additions.
#pragma once

#include "pack.hpp"

namespace triwave::openmp::TRIWAVE_KERNEL_NAMESPACE {

/// A radix of 16 needs 32 registers.
inline constexpr int largest_radix = sizeof(Vector) == 64 || HWY_ARCH_ARM_A64 ? 16 : 8;

/// Where a series of butterflies finds or leaves its cells.
struct Legs {
    Real* first;
    std::ptrdiff_t next;  ///< From one butterfly to the next.
    std::ptrdiff_t leg;   ///< From one cell of a butterfly to the next.
};

/// Addresses the legs of one butterfly from few registers.
template <int radix>
class Reach {
public:
    HWY_INLINE Reach(Real* first, std::ptrdiff_t leg) : leg_(opaque(leg * bytes)) {
        third_ = opaque(3 * leg_);
        char* at = reinterpret_cast<char*>(first);
        unrolled<groups>([&](auto i) {
            base_[i()] = opaque(at);
            at = base_[i()] + 4 * leg_;
        });
    }
    HWY_INLINE Real* operator[](int i) const {
        return reinterpret_cast<Real*>(base_[i / 4] + (i % 4 == 3 ? third_ : i % 4 * leg_));
    }

private:
    static constexpr int groups = (radix + 3) / 4;
    static constexpr std::ptrdiff_t bytes = sizeof(Real);
    char* base_[groups];
    std::ptrdiff_t leg_;
    std::ptrdiff_t third_;
};

enum class Way { first_down, down, up };

template <int radix, Way way>
HWY_NOINLINE HWY_FLATTEN void butterflies(const Legs& from, const Legs& to, int count,
                                          const Phasor<Real>* twiddles, Lookahead& ahead) {
    Real* source = from.first;
    Real* target = to.first;
    for (int j = 0; j < count; ++j, source += from.next, target += to.next) {
        unrolled<(radix + 7) / 8>([&](auto) { fetch(ahead); });
        const Reach<radix> in(source, from.leg);
        Cell bins[radix];
        small_dft<radix, way == Way::first_down ? no_factors : 1, Real>(
            [&](int i) { return load_cell(in[i]); }, [&](int i) { return spread(twiddles[i]); },
            bins);
        const Reach<radix> out(target, to.leg);
        unrolled<radix>([&](auto k) {
            store_cell(bins[k()], out[way == Way::up ? (radix - k()) % radix : k()]);
        });
        twiddles += way == Way::up ? radix : 0;
    }
}

/// The last level, down and up, for `count` blocks from `block` on.
template <int radix, bool probed, bool by_lane>
HWY_NOINLINE HWY_FLATTEN void filter(const Convolution<Real>& with, const Phasor<Real>* twiddles,
                                     int block, int count, const Legs& from, const Legs& to,
                                     Lookahead& ahead) {
    const Phasor<Real>* table = with.table + block * radix * (by_lane ? lanes : 1);
    twiddles += block * radix;
    Real* source = from.first;
    Real* target = to.first;
    for (int j = 0; j < count; ++j, source += from.next, target += to.next) {
        unrolled<(radix + 3) / 4>([&](auto) { fetch(ahead); });
        const Reach<radix> in(source, from.leg);
        Cell bins[radix];
        small_dft<radix, 1, Real>([&](int i) { return load_cell(in[i]); },
                                  [&](int i) { return spread(twiddles[i]); }, bins);
        if constexpr (probed) {
            Real* power = with.spectrum + (block + j) * radix * lanes;
            unrolled<radix>([&](auto k) {
                const Cell bin = bins[k()];
                store(load(power + k() * lanes) + bin.re * bin.re + bin.im * bin.im,
                      power + k() * lanes);
            });
        }
        Cell samples[radix];
        small_dft<radix, 0, Real>(
            [&](int i) { return bins[i]; },
            [&](int i) { return by_lane ? load_cell(&table[i * lanes].re) : spread(table[i]); },
            samples);
        const Reach<radix> out(target, to.leg);
        unrolled<radix>([&](auto k) { store_cell(samples[k()], out[(radix - k()) % radix]); });
        twiddles += radix;
        table += by_lane ? radix * lanes : radix;
    }
}

HWY_INLINE void last_level(const Convolution<Real>& with, const Level<Real>& level, int block,
                           int count, const Legs& from, const Legs& to, Lookahead& ahead) {
    with_radix<largest_radix>(level.radix, [&]<int radix>() {
        const bool probed = with.spectrum != nullptr;
        const auto kernel =
            with.by_lane ? (probed ? filter<radix, true, true> : filter<radix, false, true>)
                         : (probed ? filter<radix, true, false> : filter<radix, false, false>);
        kernel(with, level.forward, block, count, from, to, ahead);
    });
}

inline void convolve_block(const Convolution<Real>& with, const Level<Real>* level, int block,
                           const Legs& from, const Legs& work, const Legs& to, Lookahead& ahead) {
    with_radix<largest_radix>(level->radix, [&]<int radix>() {
        (block == 0 ? butterflies<radix, Way::first_down>
                    : butterflies<radix, Way::down>)(from, work, level->run,
                                                     level->forward + block * radix, ahead);
    });
    const Level<Real>* below = level + 1;
    if (below->run == 1) {
        const Legs blocks{work.first, work.leg, work.next};
        last_level(with, *below, block * level->radix, level->radix, blocks, blocks, ahead);
    } else {
        for (int k = 0; k < level->radix; ++k) {
            const Legs part{work.first + k * work.leg, work.next, below->run * work.next};
            convolve_block(with, below, block * level->radix + k, part, part, part, ahead);
        }
    }
    with_radix<largest_radix>(level->radix, [&]<int radix>() {
        butterflies<radix, Way::up>(work, to, level->run, level->backward, ahead);
    });
}

inline void convolve(const Convolution<Real>& with, const Bundle<Real>& from,
                     const Bundle<Real>& work, const Bundle<Real>& to, Lookahead& ahead) {
    const auto legs = [](const Bundle<Real>& b) { return Legs{b.first, b.step, b.leg}; };
    if (with.levels->run == 1) {
        last_level(with, *with.levels, 0, 1, legs(from), legs(to), ahead);
    } else {
        convolve_block(with, with.levels, 0, legs(from), legs(work), legs(to), ahead);
    }
}

}  // namespace triwave::openmp::TRIWAVE_KERNEL_NAMESPACE
