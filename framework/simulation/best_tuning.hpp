// "best": the setting of the crystal that gives the most output, as the knob in a laboratory does.
#pragma once

#include "setup/earlier_light.hpp"
#include "simulation/stage.hpp"

namespace triwave {

/// About how many runs a search takes, with the last one.
inline constexpr int usual_tuning_runs = 7;

/// The experiment at the top of the main lobe. `matched` is planned for dk = 0. Throws as a run
/// does.
Experiment best_tuned(const PlannedStage& matched, const EarlierLight& earlier);

}  // namespace triwave
