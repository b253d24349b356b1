#include "thermal/eigenproblem.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace triwave::thermal {

Eigenpairs eigenpairs(const Matrix& stiffness, const Matrix& mass, double shift) {
    const std::size_t count = mass.rows();
    const auto size = static_cast<Eigen::Index>(count);
    Eigen::MatrixXd weight(size, size);
    Eigen::MatrixXd shifted(size, size);
    for (Eigen::Index i = 0; i < size; ++i) {
        for (Eigen::Index j = 0; j < size; ++j) {
            weight(j, i) = mass[i][j];
            shifted(j, i) = stiffness[i][j] + shift * mass[i][j];
        }
    }
    // The inverse problem, since rounding spares the largest values, and the smallest matter most.
    const Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd> solver(weight, shifted);
    if (solver.info() != Eigen::Success) {
        throw std::runtime_error("the thermal modes of the block could not be found");
    }
    Eigenpairs pairs{std::vector<double>(count), Matrix(count, count)};
    for (Eigen::Index j = 0; j < size; ++j) {
        const double inverse = std::max(solver.eigenvalues()(j), 1e-18 / shift);
        pairs.values[j] = std::max(1 / inverse - shift, 0.0);
        for (Eigen::Index i = 0; i < size; ++i) {
            pairs.vectors[i][j] = solver.eigenvectors()(i, j) / std::sqrt(inverse);
        }
    }
    return pairs;
}

}  // namespace triwave::thermal
