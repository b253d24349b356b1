// The fused SIMD engine, as the backend sees it.
#pragma once

#include "../engine.hpp"
#include "kernels.hpp"

namespace triwave::openmp {

/// The widest instruction set of this machine that there are kernels for.
Simd widest_simd();

template <class Real>
const Kernels<Real>& kernels_for(Simd simd);

/// Whether the kernels' indices stay within an int, and their offsets within 64 bits.
bool indices_fit(const plugin::Grid& grid);

/// nx and ny must be multiples of 16, and no axis may have a prime factor above 5.
bool fused_serves(const plugin::Grid& grid);

template <class Real>
std::unique_ptr<Engine> make_fused_engine(const Equations& equations, int threads, Simd simd);
Demand fused_demand(const plugin::Problem& problem, Simd simd);

}  // namespace triwave::openmp
