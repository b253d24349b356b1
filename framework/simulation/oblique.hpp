// What a stage tells of a short pulse that crosses its faces at an angle.
#pragma once

#include "report/stage_figures.hpp"

namespace triwave {

/// If the wave is oblique, adds its true divergence and M^2 at both faces, and a note where the
/// angle lengthens its pulse there.
void measure_oblique(const Engine& engine, std::size_t wave, Measurements& measurements,
                     std::vector<std::string>& notes);

}  // namespace triwave
