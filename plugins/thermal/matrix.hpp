// Small dense matrices, and their product on the widest vectors that the processor has.
#pragma once

#include <cstddef>
#include <vector>

namespace triwave::thermal {

/// Stored by rows. Both sides are padded with zeros to whole tiles, so products need no edge cases.
class Matrix {
public:
    static constexpr std::size_t tile = 8;

    Matrix() = default;
    Matrix(std::size_t rows, std::size_t columns)
        : rows_(rows), columns_(columns), values_(padded(rows) * padded(columns)) {}

    [[nodiscard]] std::size_t rows() const { return rows_; }
    [[nodiscard]] std::size_t columns() const { return columns_; }
    [[nodiscard]] std::size_t stride() const { return padded(columns_); }

    double* operator[](std::size_t row) { return values_.data() + row * stride(); }
    const double* operator[](std::size_t row) const { return values_.data() + row * stride(); }

    /// All the values, with the padding.
    [[nodiscard]] std::size_t size() const { return values_.size(); }
    double* data() { return values_.data(); }
    [[nodiscard]] const double* data() const { return values_.data(); }

    [[nodiscard]] Matrix transposed() const;
    /// Writes the values without the padding.
    void copy_to(double* destination) const;

private:
    static std::size_t padded(std::size_t count) { return (count + tile - 1) / tile * tile; }

    std::size_t rows_ = 0;
    std::size_t columns_ = 0;
    std::vector<double> values_;
};

/// Keeps the storage of `product` if it has the right shape.
void multiply(const Matrix& left, const Matrix& right, Matrix& product);

inline Matrix operator*(const Matrix& left, const Matrix& right) {
    Matrix product;
    multiply(left, right, product);
    return product;
}

}  // namespace triwave::thermal
