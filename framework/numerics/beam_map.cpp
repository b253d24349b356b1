#include "numerics/beam_map.hpp"

#include <algorithm>
#include <cstring>

// The host is built for any x86-64. With the CPU's own vectors, this product is ten times as fast
// as Eigen's.
#if defined(__x86_64__) && defined(__linux__)
#define TRIWAVE_EACH_SIMD __attribute__((target_clones("avx512f", "fma", "default")))
#else
#define TRIWAVE_EACH_SIMD
#endif

namespace triwave {
namespace {

using Complex = std::complex<double>;
using Values = std::vector<Complex>;

/// Four complex numbers.
using Quad = double __attribute__((vector_size(64)));
/// Their sums fill the registers of AVX2.
constexpr std::size_t rows_at_once = 3;

/// The columns of the product that come in whole fours. It constructs no Complex, since Clang does
/// not emit a constructor that only such clones call.
TRIWAVE_EACH_SIMD void multiply_by_fours(const Complex* left, const Complex* right,
                                         Complex* product, std::size_t rows, std::size_t inner,
                                         std::size_t columns) {
    const std::size_t whole = columns / 4 * 4;
    for (std::size_t top = 0; top < rows; top += rows_at_once) {
        std::array<const Complex*, rows_at_once> row{};
        for (std::size_t i = 0; i < rows_at_once; ++i) {
            row[i] = left + std::min(top + i, rows - 1) * inner;
        }
        for (std::size_t column = 0; column < whole; column += 4) {
            Quad by_real[rows_at_once] = {};
            Quad by_imaginary[rows_at_once] = {};
            for (std::size_t k = 0; k < inner; ++k) {
                Quad four;
                std::memcpy(&four, &right[k * columns + column], sizeof(four));
#pragma GCC unroll 3
                for (std::size_t i = 0; i < rows_at_once; ++i) {
                    by_real[i] += row[i][k].real() * four;
                    by_imaginary[i] += row[i][k].imag() * four;
                }
            }
            for (std::size_t i = 0; i < rows_at_once && top + i < rows; ++i) {
                auto* parts = reinterpret_cast<double*>(&product[(top + i) * columns + column]);
                for (std::size_t j = 0; j < 8; j += 2) {
                    parts[j] = by_real[i][j] - by_imaginary[i][j + 1];
                    parts[j + 1] = by_real[i][j + 1] + by_imaginary[i][j];
                }
            }
        }
    }
}

/// product = left right, with each stored row by row.
void multiply_matrices(const Complex* left, const Complex* right, Complex* product,
                       std::size_t rows, std::size_t inner, std::size_t columns) {
    multiply_by_fours(left, right, product, rows, inner, columns);
    for (std::size_t i = 0; i < rows; ++i) {
        for (std::size_t column = columns / 4 * 4; column < columns; ++column) {
            Complex sum = 0;
            for (std::size_t k = 0; k < inner; ++k) {
                sum += left[i * inner + k] * right[k * columns + column];
            }
            product[i * columns + column] = sum;
        }
    }
}

Values transposed(const AxisMap& map) {
    Values entries(map.entries.size());
    for (std::size_t i = 0; i < entries.size(); ++i) {
        entries[i % map.to_points * map.from_points + i / map.to_points] = map.entries[i];
    }
    return entries;
}

}  // namespace

AxisMap AxisMap::of(const plugin::Axis& from, const plugin::Axis& to, const Passage& passage,
                    Beyond beyond) {
    AxisMap map{from.points, to.points};
    if (from.points == to.points &&
        (from.points == 1 || (from.size == to.size && passage.empty()))) {
        return map;
    }
    Values units(from.points * from.points);
    for (std::size_t i = 0; i < from.points; ++i) {
        units[i * (from.points + 1)] = 1;
    }
    map.entries.resize(from.points * to.points);
    Resampler(from, to, passage, beyond, 1)
        .apply({units.data(), 1, from.points}, {map.entries.data(), 1, to.points}, from.points);
    return map;
}

AxisMap AxisMap::then(const AxisMap& later) const {
    if (entries.empty() || later.entries.empty()) {
        return entries.empty() ? later : *this;
    }
    AxisMap both{from_points, later.to_points, Values(from_points * later.to_points)};
    multiply_matrices(entries.data(), later.entries.data(), both.entries.data(), from_points,
                      to_points, later.to_points);
    return both;
}

AxisMap AxisMap::adjoint() const {
    AxisMap back{to_points, from_points, transposed(*this)};
    for (Complex& entry : back.entries) {
        entry = std::conj(entry);
    }
    return back;
}

Values mapped(const BeamMap& map, Values samples, unsigned threads) {
    const AxisMap& x = map[0];
    const AxisMap& y = map[1];
    if (x.entries.empty() && y.entries.empty()) {
        return samples;
    }
    const Values along_y = transposed(y);
    const std::size_t from = x.from_points * y.from_points;
    const std::size_t to = x.to_points * y.to_points;
    const std::size_t slices = samples.size() / from;
    Values result(from == to ? 0 : slices * to);
    Complex* first = from == to ? samples.data() : result.data();
#pragma omp parallel num_threads(threads) if (slices > 1)
    {
        Values half(y.to_points * x.from_points);
#pragma omp for
        for (std::size_t slice = 0; slice < slices; ++slice) {
            if (along_y.empty()) {
                std::copy_n(&samples[slice * from], from, half.data());
            } else {
                multiply_matrices(along_y.data(), &samples[slice * from], half.data(), y.to_points,
                                  y.from_points, x.from_points);
            }
            if (x.entries.empty()) {
                std::copy_n(half.data(), to, first + slice * to);
            } else {
                multiply_matrices(half.data(), x.entries.data(), first + slice * to, y.to_points,
                                  x.from_points, x.to_points);
            }
        }
    }
    return from == to ? std::move(samples) : std::move(result);
}

}  // namespace triwave
