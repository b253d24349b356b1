// The code of lines/kernels.hpp, for the precision and instruction set that are being compiled.
#pragma once

#include "../fused/convolve.hpp"
#include "kernels.hpp"

namespace triwave::openmp::TRIWAVE_KERNEL_NAMESPACE::lines {

// The transform over the entries. Each point of it is a `batch` of cells, which share the twiddles.

template <int radix, bool down, bool twiddled>
HWY_NOINLINE HWY_FLATTEN void level_of(const Level<Real>& level, int block, int blocks, int batch,
                                       Real* at, Lookahead& ahead) {
    const int run = level.run;
    const std::ptrdiff_t leg = std::ptrdiff_t{run} * batch * cell;
    for (int b = block; b < block + blocks; ++b, at += (radix - 1) * leg) {
        for (int j = 0; j < (down ? 1 : run); ++j) {
            const Phasor<Real>* twiddles =
                down ? level.forward + b * radix : level.backward + j * radix;
            for (int left = down ? run * batch : batch; left > 0; --left, at += cell) {
                fetch(ahead);
                const Reach<radix> legs(at, leg);
                Cell bins[radix];
                small_dft<radix, twiddled ? 1 : no_factors, Real>(
                    [&](int i) { return load_cell(legs[i]); },
                    [&](int i) { return spread(twiddles[i]); }, bins);
                unrolled<radix>([&](auto k) {
                    store_cell(bins[k()], legs[down ? k() : (radix - k()) % radix]);
                });
            }
        }
    }
}

/// Blocks that fit in the first cache go through each level together. Larger ones go one at a time.
template <bool down>
inline void transform(const Level<Real>* level, int block, int blocks, int batch, Real* at,
                      Lookahead& ahead) {
    constexpr std::ptrdiff_t cached = 24576 / sizeof(Real);
    const std::ptrdiff_t part = std::ptrdiff_t{level->run} * batch * cell;
    const auto own = [&] {
        with_radix<largest_radix>(level->radix, [&]<int radix>() {
            const bool plain = down ? block + blocks == 1 : level->run == 1;
            (plain ? level_of<radix, down, false>
                   : level_of<radix, down, true>)(*level, block, blocks, batch, at, ahead);
        });
    };
    if constexpr (down) {
        own();
    }
    const int parts = level->run > 1 ? blocks * level->radix : 0;
    const int together = parts * part > cached ? 1 : parts;
    for (int k = 0; k < parts; k += together) {
        transform<down>(level + 1, block * level->radix + k, together, batch, at + k * part, ahead);
    }
    if constexpr (!down) {
        own();
    }
}

template <bool down>
HWY_INLINE void transform(const LinePlan<Real>& plan, int points, Real* work, Lookahead& ahead) {
    if (plan.entries > 1) {
        transform<down>(plan.levels, 0, 1, points * plan.fields, work, ahead);
    }
}

// The transform across the lanes of a cell. It leaves the bins with their bits reversed.

/// The butterflies of lanes that are `distance` apart.
template <int distance>
struct LaneLevel {
    HWY_ALIGN Real signs[lanes]{};
    HWY_ALIGN Real twiddles[cell]{};

    constexpr LaneLevel() {
        for (int l = 0; l < lanes; ++l) {
            const bool upper = (l & distance) != 0;
            const Phasor<double> w = root_of_unity(upper ? l % distance : 0, 2 * distance);
            signs[l] = upper ? -1 : 1;
            twiddles[l] = static_cast<Real>(w.re);
            twiddles[lanes + l] = static_cast<Real>(w.im);
        }
    }
};

template <int distance>
inline constexpr LaneLevel<distance> lane_level{};

template <int distance, class V>
HWY_INLINE V partners(V v) {
    constexpr Tag tag;
    constexpr std::size_t bytes = distance * sizeof(Real);
    if constexpr (distance == 1) {
        return Reverse2(tag, v);
    } else if constexpr (bytes == 8) {
        return Shuffle1032(v);
    } else if constexpr (bytes == 16) {
        return SwapAdjacentBlocks(v);
    } else {
        return ConcatLowerUpper(tag, v, v);
    }
}

/// Several cells at once, since each step has to wait for the one before it.
template <bool down, int count>
HWY_INLINE void across_lanes(Cell (&cells)[count]) {
    unrolled<__builtin_ctz(lanes)>([&](auto i) {
        constexpr int distance = down ? lanes >> (i() + 1) : 1 << i();
        const Pack signs = load(lane_level<distance>.signs);
        const Cell twiddle = load_cell(lane_level<distance>.twiddles);
        unrolled<count>([&](auto c) {
            Cell a = !down && distance > 1 ? times_conjugate(cells[c()], twiddle) : cells[c()];
            a = Cell{Pack(partners<distance>(a.re.v)), Pack(partners<distance>(a.im.v))} +
                signs * a;
            cells[c()] = down && distance > 1 ? a * twiddle : a;
        });
    });
}

/// One cell of a group of lines.
struct Spot {
    Real* work;
    Real* bin;
    std::ptrdiff_t table;  ///< In a filter.
    const Real* twiddle;
};

/// Calls body(spots) with a few entries at a time, for each point of one field.
template <class Body>
HWY_INLINE void each_spot(const LinePlan<Real>& plan, const Lines<Real>& bins, int field,
                          Real* work, Body body) {
    const std::ptrdiff_t point = std::ptrdiff_t{plan.fields} * cell;
    const auto entries_from = [&]<int count>(std::ptrdiff_t first) __attribute__((always_inline)) {
        for (std::ptrdiff_t p = 0; p < bins.points; ++p) {
            Spot spots[count];
            unrolled<count>([&](auto c) {
                const std::ptrdiff_t e = first + c();
                spots[c()] = {work + (e * bins.points + p) * point + field * cell,
                              bins.first + e * bins.entry + field * bins.field + p * cell,
                              (field * std::ptrdiff_t{plan.entries} + e) * lanes,
                              plan.twiddles + e * cell};
            });
            body(spots);
        }
    };
    constexpr int together = 3;
    int e = 0;
    for (; e + together <= plan.entries && plan.entries - e != together + 1; e += together) {
        entries_from.template operator()<together>(e);
    }
    for (; e + 2 <= plan.entries; e += 2) {
        entries_from.template operator()<2>(e);
    }
    if (e < plan.entries) {
        entries_from.template operator()<1>(e);
    }
}

template <int count>
HWY_INLINE void read_filtered(const Spot (&spots)[count], const Real* filter,
                              Cell (&cells)[count]) {
    unrolled<count>(
        [&](auto c) { cells[c()] = load_cell(spots[c()].work) * load_cell(spots[c()].twiddle); });
    across_lanes<true>(cells);
    unrolled<count>([&](auto c) { cells[c()] = load(filter + spots[c()].table) * cells[c()]; });
}

template <int count>
HWY_INLINE void write_work(const Spot (&spots)[count], Cell (&cells)[count]) {
    across_lanes<false>(cells);
    unrolled<count>([&](auto c) {
        store_cell(times_conjugate(cells[c()], load_cell(spots[c()].twiddle)), spots[c()].work);
    });
}

HWY_FLATTEN inline void to_samples(const LinePlan<Real>& given, const Lines<Real>& lines,
                                   const Real* factors, const Real* filter, Real* work,
                                   Lookahead& ahead) {
    const LinePlan<Real> plan = given;
    const Lines<Real> bins = lines;
    for (int f = 0; f < plan.fields; ++f) {
        each_spot(plan, bins, f, work, [&]<int count>(const Spot(&spots)[count]) {
            Cell cells[count];
            unrolled<count>([&](auto c) {
                const Spot& spot = spots[c()];
                Cell bin = load_cell(spot.bin);
                if (factors != nullptr) {
                    bin = bin * load_cell(factors + 2 * spot.table);
                    store_cell(bin, spot.bin);
                }
                cells[c()] = load(filter + spot.table) * bin;
            });
            write_work(spots, cells);
        });
    }
    transform<false>(plan, bins.points, work, ahead);
}

HWY_FLATTEN inline void filter_lines(const LinePlan<Real>& given, int points, const Real* filter,
                                     Real* work, Lookahead& ahead) {
    const LinePlan<Real> plan = given;
    transform<true>(plan, points, work, ahead);
    for (int f = 0; f < plan.fields; ++f) {
        each_spot(plan, {work, 0, 0, points}, f, work, [&]<int count>(const Spot(&spots)[count]) {
            Cell cells[count];
            read_filtered(spots, filter, cells);
            write_work(spots, cells);
        });
    }
    transform<false>(plan, points, work, ahead);
}

HWY_FLATTEN inline void to_bins(const LinePlan<Real>& given, const Lines<Real>& lines,
                                const Real* filter, bool add, Real* work, double* energy,
                                Lookahead& ahead) {
    const LinePlan<Real> plan = given;
    const Lines<Real> bins = lines;
    transform<true>(plan, bins.points, work, ahead);
    for (int f = 0; f < plan.fields; ++f) {
        Pack sum = zero();
        int terms = 0;
        each_spot(plan, bins, f, work, [&]<int count>(const Spot(&spots)[count]) {
            Cell cells[count];
            read_filtered(spots, filter, cells);
            unrolled<count>([&](auto c) {
                const Cell bin = add ? load_cell(spots[c()].bin) + cells[c()] : cells[c()];
                store_cell(bin, spots[c()].bin);
                sum = sum + norm(bin);
            });
            terms += count;
            if (HWY_UNLIKELY(terms >= longest_sum)) {
                energy[f] += total(sum);
                sum = zero();
                terms = 0;
            }
        });
        energy[f] += total(sum);
    }
}

template <pointwise::Part part, pointwise::Shape shape, pointwise::Cubic cubic>
HWY_NOINLINE HWY_FLATTEN void mix_part(const pointwise::Mixing<Real>& __restrict m, int count,
                                       const Real* starts, Real* works, double* lost,
                                       Lookahead& ahead) {
    constexpr int slots = pointwise::slots<shape>;
    const auto each = [&](auto body) { pointwise::each_slot<shape>(m.fields, body); };
    Pack taken[slots];
    each([&](int s) { taken[s] = zero(); });
    const std::ptrdiff_t step = m.fields * cell;
    for (int i = 0; i < count; i += 2, starts += 2 * step, works += 2 * step) {
        fetch(ahead);
        fetch(ahead);
        const bool paired = i + 1 < count;
        const std::ptrdiff_t second = paired ? step : 0;
        Phasor<Twin> start[slots];
        Phasor<Twin> work[slots];
        Twin gone[slots];
        each([&](int s) {
            const std::ptrdiff_t at = m.field_of[s] * cell;
            start[s] = load_twins(starts + at, starts + at + second);
            work[s] = load_twins(works + at, works + at + second);
            gone[s] = Twin(Real(0));
        });
        pointwise::filtered_mix<part, shape, cubic>(m, start, work, gone);
        each([&](int s) {
            store_twins(work[s], works + m.field_of[s] * cell,
                        works + m.field_of[s] * cell + second);
            if constexpr (cubic != pointwise::Cubic::none) {
                taken[s] = taken[s] + sum_of(gone[s], paired);
            }
        });
    }
    if constexpr (cubic != pointwise::Cubic::none) {
        each([&](int s) { lost[m.field_of[s]] += total(taken[s]); });
    }
}

inline void filtered_mix(const pointwise::Mixing<Real>& m, pointwise::Part part, int count,
                         const Real* start, Real* work, double* lost, Lookahead& ahead) {
    using pointwise::Part;
    pointwise::with_kernel(m, [&]<pointwise::Shape shape, pointwise::Cubic cubic>() {
        (part == Part::foresee
             ? mix_part<Part::foresee, shape, cubic>
             : mix_part<Part::change, shape, cubic>)(m, count, start, work, lost, ahead);
    });
}

HWY_FLATTEN inline void sum(const Real* first, int entries, std::ptrdiff_t entry, int points,
                            std::ptrdiff_t step, const LineSums& given) {
    const LineSums into = given;
    for (int e = 0; e < entries; ++e) {
        Pack all = zero();
        for (int p = 0; p < points; ++p) {
            all = all + norm(load_cell(first + e * entry + p * step));
        }
        HWY_ALIGN Real values[lanes];
        store(all, values);
#pragma omp simd
        for (int l = 0; l < lanes; ++l) {
            into.by_sample[e * lanes + l] += into.weight * values[l];
        }
    }
    Vector largest = zero().v;
    for (int p = 0; p < points && into.by_point != nullptr; ++p) {
        into.by_point[p] = into.squared[p] = 0;
        for (int from = 0; from < entries; from += longest_sum) {
            Pack once = zero();
            Pack twice = zero();
            for (int e = from; e < entries && e < from + longest_sum; ++e) {
                const Pack intensity = norm(load_cell(first + e * entry + p * step));
                once = once + intensity;
                twice = twice + intensity * intensity;
                largest = hn::Max(largest, intensity.v);
            }
            into.by_point[p] += total(once);
            into.squared[p] += total(twice);
        }
    }
    if (const double found = hn::GetLane(hn::MaxOfLanes(Tag(), largest));
        into.by_point != nullptr && found > *into.peak) {
        *into.peak = found;
    }
}

// Across the beam.

template <int rows>
HWY_INLINE void multiply_rows(const Real* values, int columns, const Real* from,
                              std::ptrdiff_t from_step, Real* to, std::ptrdiff_t to_step) {
    Cell sums[rows];
    unrolled<rows>([&](auto r) { sums[r()] = Pack(values[r() * columns]) * load_cell(from); });
    for (int j = 1; j < columns; ++j) {
        const Cell a = load_cell(from + j * from_step);
        unrolled<rows>(
            [&](auto r) { sums[r()] = sums[r()] + Pack(values[r() * columns + j]) * a; });
    }
    unrolled<rows>([&](auto r) { store_cell(sums[r()], to + r() * to_step); });
}

HWY_NOINLINE HWY_FLATTEN inline void multiply(const Matrix<Real>& given, const Real* from,
                                              std::ptrdiff_t from_step, Real* to,
                                              std::ptrdiff_t to_step) {
    const Matrix<Real> matrix = given;
    for (int row = 0; row < matrix.rows;) {
        const auto take = [&]<int rows>() __attribute__((always_inline)) {
            multiply_rows<rows>(matrix.values + row * matrix.columns, matrix.columns, from,
                                from_step, to + row * to_step, to_step);
            row += rows;
        };
        // Six rows fill 16 registers, and fewer than four leave the adders waiting.
        switch (matrix.rows - row) {
            case 1: take.template operator()<1>(); break;
            case 2: take.template operator()<2>(); break;
            case 3: take.template operator()<3>(); break;
            case 4:
            case 7:
            case 8: take.template operator()<4>(); break;
            case 5:
            case 9: take.template operator()<5>(); break;
            default: take.template operator()<6>();
        }
    }
}

template <class Sample>
HWY_INLINE void cosine_transform(const CosineTransform<Real>& transform, Sample sample,
                                 Real* halves, Real* to, std::ptrdiff_t step) {
    const int last = transform.even.rows + transform.odd.rows - 1;
    Real* differences = halves + transform.even.rows * cell;
    for (int j = 0; j < transform.odd.rows; ++j) {
        const Cell near = sample(j);
        const Cell far = sample(last - j);
        store_cell(near + far, halves + j * cell);
        store_cell(near - far, differences + j * cell);
    }
    if (last % 2 == 0) {
        store_cell(sample(last / 2), halves + last / 2 * cell);
    }
    multiply(transform.even, halves, cell, to, 2 * step);
    multiply(transform.odd, differences, cell, to + step, 2 * step);
}

HWY_FLATTEN inline void convolve_even(const CosineTransform<Real>& transform,
                                      const Convolution<Real>& given, Real* first,
                                      std::ptrdiff_t step, Real* spare, Lookahead& ahead) {
    const Convolution<Real> with = given;
    Real* bins = spare + (transform.even.rows + transform.odd.rows) * cell;
    cosine_transform(
        transform,
        [&](int j) {
            fetch(ahead);
            return load_cell(first + j * step);
        },
        spare, bins, cell);
    const auto weighted = [&](int m) {
        const Cell bin = load_cell(bins + m * cell);
        if (with.spectrum != nullptr) {
            store(load(with.spectrum + m * lanes) + norm(bin), with.spectrum + m * lanes);
        }
        return bin * load_cell(&with.table[m * lanes].re);
    };
    cosine_transform(transform, weighted, spare, first, step);
}

inline double flow(int count, const double* weights, const Real* a, std::ptrdiff_t step,
                   const Real* slope) {
    Pack sum = zero();
    for (int i = 0; i < count; ++i) {
        sum = sum + Pack(static_cast<Real>(weights[i])) *
                        times_conjugate(load_cell(slope + i * cell), load_cell(a + i * step)).im;
    }
    return total(sum);
}

inline constexpr LineKernels<Real> table{to_samples, filter_lines,  to_bins,  filtered_mix,
                                         sum,        convolve_even, multiply, flow};

}  // namespace triwave::openmp::TRIWAVE_KERNEL_NAMESPACE::lines
