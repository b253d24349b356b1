#pragma once

#include "triwave/plugin/authoring.hpp"

namespace triwave::cuda {

/// The backend, under the name of the library that holds it.
plugin::Descriptor descriptor(plugin::Text name, plugin::Text summary);

}  // namespace triwave::cuda
