#include "thermal/matrix.hpp"

#include <algorithm>
#include <cstring>

namespace triwave::thermal {
namespace {

using Two = double __attribute__((vector_size(16)));

/// A row of a tile, on one cache line.
struct alignas(64) Line {
    double values[Matrix::tile];
};

/// Keeps eight vectors of sums in registers: a tile's width, by as many rows as a vector has lanes.
template <class Vector>
[[gnu::always_inline]] inline void multiply_on(const Matrix& left, const Matrix& right,
                                               Matrix& product) {
    constexpr std::size_t lanes = sizeof(Vector) / sizeof(double);
    constexpr std::size_t across = Matrix::tile / lanes;
    const std::size_t depth = left.columns();
    std::vector<Line> panel(depth);
    for (std::size_t column = 0; column < right.columns(); column += Matrix::tile) {
        for (std::size_t k = 0; k < depth; ++k) {
            std::memcpy(panel[k].values, right[k] + column, sizeof(Line));
        }
        for (std::size_t row = 0; row < left.rows(); row += lanes) {
            Vector sums[lanes][across] = {};
            for (std::size_t k = 0; k < depth; ++k) {
#pragma GCC unroll 8
                for (std::size_t j = 0; j < across; ++j) {
                    Vector factor;
                    std::memcpy(&factor, &panel[k].values[j * lanes], sizeof(Vector));
#pragma GCC unroll 8
                    for (std::size_t i = 0; i < lanes; ++i) {
                        sums[i][j] += left[row + i][k] * factor;
                    }
                }
            }
#pragma GCC unroll 8
            for (std::size_t i = 0; i < lanes; ++i) {
#pragma GCC unroll 8
                for (std::size_t j = 0; j < across; ++j) {
                    const Vector sum = sums[i][j];
                    std::memcpy(product[row + i] + column + j * lanes, &sum, sizeof(Vector));
                }
            }
        }
    }
}

// GCC misaligns wide vectors on the stack of Windows.
#if defined(__x86_64__) && !defined(_WIN32)
#define TRIWAVE_WIDE_VECTORS
using Four = double __attribute__((vector_size(32)));
using Eight = double __attribute__((vector_size(64)));

[[gnu::target("avx2,fma")]] void multiply_avx2(const Matrix& a, const Matrix& b, Matrix& product) {
    multiply_on<Four>(a, b, product);
}

[[gnu::target("avx512f")]] void multiply_avx512(const Matrix& a, const Matrix& b, Matrix& product) {
    multiply_on<Eight>(a, b, product);
}
#endif

}  // namespace

Matrix Matrix::transposed() const {
    Matrix result(columns_, rows_);
    for (std::size_t i = 0; i < rows_; ++i) {
        for (std::size_t j = 0; j < columns_; ++j) {
            result[j][i] = (*this)[i][j];
        }
    }
    return result;
}

void Matrix::copy_to(double* destination) const {
    for (std::size_t i = 0; i < rows_; ++i) {
        std::copy_n((*this)[i], columns_, destination + i * columns_);
    }
}

void multiply(const Matrix& left, const Matrix& right, Matrix& product) {
    if (product.rows() != left.rows() || product.columns() != right.columns()) {
        product = Matrix(left.rows(), right.columns());
    }
#ifdef TRIWAVE_WIDE_VECTORS
    if (__builtin_cpu_supports("avx512f")) {
        multiply_avx512(left, right, product);
        return;
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        multiply_avx2(left, right, product);
        return;
    }
#endif
    multiply_on<Two>(left, right, product);
}

}  // namespace triwave::thermal
