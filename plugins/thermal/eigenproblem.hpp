// The symmetric eigenproblem, behind a header that is light to compile.
#pragma once

#include "thermal/matrix.hpp"

namespace triwave::thermal {

struct Eigenpairs {
    std::vector<double> values;
    Matrix vectors;  ///< In columns, with v' mass v = 1.
};

/// Solves stiffness v = value mass v, where no value is negative. They may span many orders of
/// magnitude: those near `shift`, which must be positive, are the most accurate.
Eigenpairs eigenpairs(const Matrix& stiffness, const Matrix& mass, double shift);

}  // namespace triwave::thermal
