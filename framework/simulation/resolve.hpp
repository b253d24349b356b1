// From a config to the physics that it describes.
#pragma once

#include "config/config.hpp"
#include "simulation/experiment.hpp"

namespace triwave {

/// Throws InputError, with a message that starts with the key at fault.
Experiment resolve(const Config& config, Registry& registry);

}  // namespace triwave
