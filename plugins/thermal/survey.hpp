// The temperature of the whole block, and its maximum.
#pragma once

#include "thermal/axial.hpp"
#include "thermal/modes.hpp"

namespace triwave::thermal {

struct Survey {
    std::vector<double> x_m;
    std::vector<double> y_m;
    std::vector<double> rise_K;  ///< [plane][y][x]
    double max_rise_K = 0;       ///< Sought between the points and the planes too.
};

Survey survey_block(const Modes& x, const Modes& y, const Axial& z);

}  // namespace triwave::thermal
