// The plan of a convolution of one length: its radices, twiddles and order of bins.
#pragma once

#include <vector>

#include "kernels.hpp"

namespace triwave::openmp {

/// Whether the only prime factors are 2, 3 and 5.
bool has_small_factors(std::size_t points);

template <class Real>
class Transform {
public:
    Transform(std::size_t points, int largest_radix);
    Transform(const Transform&) = delete;
    Transform& operator=(const Transform&) = delete;

    std::vector<Level<Real>> levels;
    std::vector<std::size_t> bins;  ///< The DFT bin of each entry of a table.
    /// What the way down and up multiplies each entry by. Rounded twiddles and constants make that
    /// differ from `points`, always the same way, which would add up over many steps.
    std::vector<double> gains;

private:
    std::vector<std::vector<Phasor<Real>>> twiddles_;
};

}  // namespace triwave::openmp
