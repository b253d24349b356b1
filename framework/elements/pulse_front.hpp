// The front of a pulse that travels at an angle to the axis.
#pragma once

#include "core/remark.hpp"
#include "light/light.hpp"

namespace triwave {

/// A front's slant, in s/m, times the rms radius and the rms bandwidth. Less than this changes a
/// beam's size or divergence, or a pulse's duration, by under 1e-3.
inline constexpr double least_slant = 0.02;

/// Counts the time of tilted light from the plane normal to its direction, and moves the slant of
/// that plane into Light::front_tilt_s_per_m. A transverse wave vector of the samples is then the
/// same angle from the chief ray at every frequency, as a path takes it to be. If the samples would
/// be too many, it leaves the light as it is, with a warning about `key`.
void count_time_from_front(Light& light, const std::string& key, Remarks& warnings);

}  // namespace triwave
