// How near a run's light comes to what has been reported to damage its crystal.
#pragma once

#include <optional>

#include "core/remark.hpp"
#include "elements/experiment.hpp"
#include "engine/pass.hpp"

namespace triwave {

/// Empty below half of the threshold, for cw light, and where none is on file.
std::optional<Remark> damage_warning(const Experiment& experiment, const Pass& pass);

}  // namespace triwave
