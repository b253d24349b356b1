// The fields of a problem on one GPU.
#pragma once

#include "backend-cuda/device.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave::cuda {

/// Fills in the memory and the precision. cuFFT's work area is taken to be one field.
void forecast(const plugin::Problem& problem, plugin::Cost& cost);

/// `device` must be selected.
plugin::Propagator* new_propagator(const plugin::Problem& problem, int device);

}  // namespace triwave::cuda
