// The two curves by which a cavity is judged: how its light builds up, and how its output follows
// the pump.
#pragma once

#include "api/run.hpp"

namespace triwave {

struct BuildUp {
    std::string wave{};
    std::string unit{};
    std::vector<double> time_s{};  ///< Empty if there is no estimate.
    std::vector<double> circulating{};
};

/// A cw run finds the steady state without following the light there. This estimates the way from
/// the stage's summary, by a rate equation that has its loss, its threshold and its steady state.
BuildUp estimated_build_up(const Json& summary);

/// The key, in the whole config, that sets the strength of a stage's pump. Empty if none does.
std::string pump_key(const Json& config, std::size_t stage, Registry& registry);

/// Runs the config at a dozen values of that key, about its own and about its threshold. `done`
/// gets each value with the stage's summary. A value at which the run fails is left out.
void trace_threshold_curve(const Json& config, std::size_t stage, double times_threshold,
                           Registry& registry, const RunOptions& options,
                           const std::function<void(double, const Json&)>& done);

}  // namespace triwave
