// The line engine, as the backend sees it.
#pragma once

#include <optional>

#include "../engine.hpp"

namespace triwave::openmp {

/// How the engine would hold a problem.
struct LineShape {
    Simd simd;
    std::array<bool, 2> folded;  ///< Along x and y.
    std::array<std::ptrdiff_t, 2> nodes;
    int threads;
};

/// Empty unless nt is a multiple of the lanes of some instruction set up to `widest`, and each axis
/// that is not folded has no prime factor above 5.
std::optional<LineShape> line_shape(const plugin::Problem& problem, Simd widest);
Demand line_demand(const plugin::Problem& problem, const LineShape& shape);

template <class Real>
std::unique_ptr<Engine> make_line_engine(const Equations& equations, const LineShape& shape);

}  // namespace triwave::openmp
