// All that is settled before the first pass.
#pragma once

#include "simulation/scales.hpp"
#include "simulation/simulation.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave {

struct Plan {
    Config config;
    RunOptions options;
    Experiment experiment;
    Registry* registry = nullptr;
    Owned<plugin::Backend> backend{};
    Needs needs{};
    Grid grid{};         ///< The first to try.
    double seconds = 0;  ///< That planning took.

    /// The error above which the user is warned. Where light grows from noise, another seed moves
    /// the result by far more than the tolerance, so the bar is lower.
    [[nodiscard]] double spoiling_error() const {
        return config.solver.tolerance * (experiment.noisy() ? 10 : 1);
    }
    /// The share of a wave's energy that a chosen grid may have in each edge band.
    [[nodiscard]] double allowed_leak() const {
        return std::min(spoiling_error() / (experiment.noisy() ? 3 : 15), 1e-2);
    }
};

}  // namespace triwave
