// What is known of a config before it runs, in words. Each takes the JSON of
// Simulation::describe().
#pragma once

#include <QString>

#include "api/basics.hpp"

namespace triwave::gui {

/// The grid, the memory and the time.
QString forecast_text(const Json& description);
/// The modes of a stage's cavity, and how stable they are. Empty if it has none.
QString mode_text(const Json& description);
/// How the type or the direction that triwave chose for a stage has changed. Empty if neither has,
/// or if the stage's `config` gives them.
QString unasked_change_text(const Json& before, const Json& now, const Json& config);

}  // namespace triwave::gui
