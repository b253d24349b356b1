#include "numerics/eigenproblems.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <cmath>

namespace triwave {

Eigenpair largest_eigenpair(const LinearMap& map, const std::vector<std::complex<double>>& start,
                            double residual, int most) {
    constexpr int between_looks = 10;  // Each takes an eigenproblem of its own.
    using Column = Eigen::Map<const Eigen::VectorXcd>;
    const Eigen::Index size = std::ssize(start);
    Eigen::MatrixXcd basis(size, most + 1);
    Eigen::MatrixXcd projected = Eigen::MatrixXcd::Zero(most + 1, most);
    basis.col(0) = Column(start.data(), size).normalized();
    for (int count = 1;; ++count) {
        const std::vector<std::complex<double>> image =
            map({&basis(0, count - 1), &basis(0, count - 1) + size});
        Eigen::VectorXcd rest = Column(image.data(), size);
        for (int earlier = 0; earlier < count; ++earlier) {
            projected(earlier, count - 1) = basis.col(earlier).dot(rest);
            rest -= projected(earlier, count - 1) * basis.col(earlier);
        }
        const double length = rest.norm();
        if (count % between_looks == 0 || count == most || length <= residual) {
            const Eigen::ComplexEigenSolver<Eigen::MatrixXcd> small(
                projected.topLeftCorner(count, count));
            // They come in order of size.
            const Eigen::VectorXcd mix = small.eigenvectors().col(count - 1);
            if (const double own = length * std::abs(mix(count - 1));
                !(own > residual) || count == most) {
                const Eigen::VectorXcd vector = basis.leftCols(count) * mix;
                return {small.eigenvalues()(count - 1), {vector.begin(), vector.end()}, own};
            }
        }
        projected(count, count - 1) = length;
        basis.col(count) = rest / length;
    }
}

LinearMap resolvent(const SquareMatrix& matrix, std::complex<double> factor) {
    const auto size = static_cast<Eigen::Index>(std::lround(std::sqrt(matrix.size())));
    const Eigen::MatrixXcd shifted =
        Eigen::MatrixXcd::Identity(size, size) -
        factor * Eigen::Map<const Eigen::MatrixXcd>(matrix.data(), size, size);
    return [factors = shifted.partialPivLu(), size](std::vector<std::complex<double>> values) {
        Eigen::Map<Eigen::VectorXcd> column(values.data(), size);
        column = factors.solve(column).eval();
        return values;
    };
}

Eigenpair nearest_eigenpair(const SquareMatrix& matrix,
                            const std::vector<std::complex<double>>& start) {
    constexpr int most_rounds = 8;
    constexpr double exact = 1e-5;
    const Eigen::Index size = std::ssize(start);
    Eigenpair pair{0, start};
    for (int round = 0;; ++round) {
        Eigen::Map<Eigen::VectorXcd> vector(pair.vector.data(), size);
        vector.normalize();
        const Eigen::VectorXcd image =
            Eigen::Map<const Eigen::MatrixXcd>(matrix.data(), size, size) * vector;
        pair.value = vector.dot(image);
        pair.residual = (image - pair.value * vector).norm();
        if (pair.residual < exact || round == most_rounds) {
            return pair;
        }
        pair.vector = resolvent(matrix, 1.0 / pair.value)(pair.vector);
    }
}

}  // namespace triwave
