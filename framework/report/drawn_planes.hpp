// Smooth curves along z, through the few planes that a pass measures.
#pragma once

#include "engine/pass.hpp"

namespace triwave {

/// The measured planes, and enough between them for a curve to show no corners.
std::vector<double> drawn_planes(const std::vector<double>& measured_m);

/// Whether any wave has high gain, so that all may change abruptly.
bool steep(const Pass& pass);

/// The total, the beam and the cuts at each of those planes.
std::vector<PlaneSample> drawn_samples(const std::vector<PlaneSample>& measured,
                                       const std::vector<double>& measured_m,
                                       const std::vector<double>& drawn_m, bool steep);

}  // namespace triwave
