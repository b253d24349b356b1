// Eigenvalues and resolvents of the linear maps of a cavity.
#pragma once

#include <complex>
#include <functional>
#include <vector>

namespace triwave {

struct Eigenpair {
    std::complex<double> value;
    std::vector<std::complex<double>> vector;  ///< Of length 1.
    double residual = 0;
};

using LinearMap =
    std::function<std::vector<std::complex<double>>(std::vector<std::complex<double>>)>;

/// By the method of W. E. Arnoldi, Q. Appl. Math. 9, 17 (1951). It ends when the residual is small
/// enough, or the map has been applied `most` times.
Eigenpair largest_eigenpair(const LinearMap& map, const std::vector<std::complex<double>>& start,
                            double residual, int most);

/// A square matrix, column by column.
using SquareMatrix = std::vector<std::complex<double>>;

/// The one that Rayleigh quotient iteration comes to from `start`.
Eigenpair nearest_eigenpair(const SquareMatrix& matrix,
                            const std::vector<std::complex<double>>& start);

/// The map  (1 - factor matrix)^-1.
LinearMap resolvent(const SquareMatrix& matrix, std::complex<double> factor);

}  // namespace triwave
