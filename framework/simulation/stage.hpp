// One crystal on one backend: its plan, and its run.
#pragma once

#include "accuracy/plan.hpp"
#include "drivers/convergence.hpp"
#include "light/light.hpp"
#include "report/result_view.hpp"
#include "report/summary.hpp"
#include "simulation/run_options.hpp"

namespace triwave {

class Checkpoint;

/// A stage before its run. The config and the registry must outlive it.
struct PlannedStage {
    /// Chooses the first grid. Throws InputError.
    PlannedStage(const Config& own_config, Experiment experiment, Registry& own_registry,
                 RunOptions own_options);

    /// Throws InputError if it needs too much memory or too many steps.
    void require_feasible() const;

    const Config& config;
    Registry& registry;
    RunOptions options;
    Backend backend;
    Plan plan;
};

/// What is known before its run, with a forecast. See RunOptions::trial_work.
Summary describe(std::shared_ptr<const PlannedStage> stage);

/// Where a stage stands in its set-up.
struct StagePlace {
    std::string name{};
    std::uint64_t later_stages = 0;
};

/// A stage after its run, with its exit fields.
class FinishedStage {
public:
    /// Runs it. `checkpoint` may be null. Throws RunError, InputError or Interrupted.
    FinishedStage(std::shared_ptr<const PlannedStage> planned, StagePlace place,
                  Checkpoint* checkpoint);

    [[nodiscard]] const Summary& summary() const { return summary_; }
    [[nodiscard]] Json resolved_config() const;
    /// A copy of the wave with this name, beyond the exit face. Empty if there is none.
    [[nodiscard]] std::optional<Light> light_of(const std::string& wave) const;
    /// As an output sees it, with the config and the summary to show.
    [[nodiscard]] std::unique_ptr<ResultView> view(const Json& config,
                                                   const Summary& summary) const;

private:
    [[nodiscard]] Measurements measure(const Pass& pass, const Engine& engine, Summary& remarks);

    void take_snapshots();
    void verify();

    std::shared_ptr<const PlannedStage> planned_;
    StagePlace place_;
    Checkpoint* checkpoint_;
    Work work_;
    Converged found_;
    std::optional<Measurements> measurements_;
    Summary summary_;
};

}  // namespace triwave
