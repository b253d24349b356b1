// The figures that a run will measure, known before it starts, so that a study can aim at any.
#pragma once

#include "config/setup.hpp"
#include "report/summary.hpp"

namespace triwave {

/// Their paths, the most asked for first. `described` is from Simulation::describe(). A few may not
/// come: a wave that stays dark has no radius.
std::vector<std::string> expected_figures(const Setup& setup, const Summary& described);

}  // namespace triwave
