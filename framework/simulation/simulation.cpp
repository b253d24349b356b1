#include "simulation/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "core/stopwatch.hpp"
#include "core/text.hpp"
#include "setup/foresight.hpp"
#include "setup/resolve.hpp"
#include "simulation/best_tuning.hpp"
#include "simulation/identity.hpp"
#include "simulation/stage.hpp"
#include "simulation/stage_cache.hpp"

namespace triwave {
namespace {

/// Calls `visit` with each wave of the stages from `first` on that comes from the stage `source`.
template <class Visit>
void for_each_taker(const Setup& setup, std::size_t first, const std::string& source,
                    Visit&& visit) {
    for (std::size_t index = first; index < setup.stages.size(); ++index) {
        for (const WaveConfig& wave : setup.stages[index].config.waves) {
            if (wave.from && wave.from->stage == source) {
                visit(*wave.from);
            }
        }
    }
}

std::set<std::string> waves_taken(const Setup& setup, std::size_t first,
                                  const std::string& source) {
    std::set<std::string> waves;
    for_each_taker(setup, first, source,
                   [&](const ChainConfig& from) { waves.insert(whole_wave_name(from)); });
    return waves;
}

/// A wave may feed several stages, but a laboratory has to split it.
void note_shares(const Setup& setup, std::size_t index, Summary& summary) {
    std::map<std::string, double> shares;
    for_each_taker(setup, index + 1, setup.stages[index].name, [&](const ChainConfig& from) {
        double share = 1;
        for (const PathElement& element : from.path) {
            const auto* loss = std::get_if<Attenuator>(&element.optic);
            share *= loss != nullptr ? loss->transmission : 1;
        }
        shares[lower_case(from.wave)] += share;
    });
    for (const auto& [wave, share] : shares) {
        if (share > 1 + 1e-9) {
            summary.notes.push_back(
                fmt::format("later stages together take {:.4g} % of its {}. To split it, give each "
                            "a transmission",
                            100 * share, wave));
        }
    }
}

/// The config of the first stages of a set-up, from the JSON text of each.
Json config_of_stages(const Setup& setup, const std::vector<std::string>& resolved) {
    if (!setup.staged()) {
        return Json::parse(resolved.at(0));
    }
    Json config = Json::parse(setup.shared);
    config["version"] = 1;
    config.erase("solver");  // Each stage has its own in full.
    for (std::size_t index = 0; index < resolved.size(); ++index) {
        Json stage = {{"name", setup.stages[index].name}};
        stage.update(Json::parse(resolved[index]));
        stage.erase("version");
        config["stages"].push_back(std::move(stage));
    }
    return config;
}

/// Puts the stage's name before a failure's message.
template <class Body>
auto running_stage(const std::string& name, Body&& body) {
    const auto named = [&](const RunError& fault) {
        return Remark{stage_key(name, ""), fault.what()}.line();
    };
    try {
        return within_stage(name, body);
    } catch (const Diverged& fault) {
        throw Diverged(named(fault), fault.stepping);
    } catch (const WriteError&) {
        throw;
    } catch (const RunError& fault) {
        throw RunError(named(fault));
    }
}

}  // namespace

struct Simulation::State {
    Setup setup;
    Registry& registry;
    RunOptions options;
    /// One that follows another is planned for a guess of its light.
    std::vector<std::shared_ptr<const PlannedStage>> stages{};
    double planning_s = 0;

    [[nodiscard]] std::shared_ptr<const PlannedStage> plan(std::size_t index,
                                                           Experiment experiment) const {
        RunOptions own = options;
        if (options.adapt_to_stage) {
            options.adapt_to_stage(index, own);
        }
        if (options.progress && setup.staged()) {
            own.progress = [this, index](const Progress& now) {
                return options.progress(
                    {fmt::format("{}: {}", setup.stages[index].name, now.activity),
                     (static_cast<double>(index) + now.fraction) /
                         static_cast<double>(setup.stages.size()),
                     now.notice});
            };
        }
        experiment.stage = static_cast<std::uint32_t>(index);
        return std::make_shared<const PlannedStage>(
            setup.stages[index].config, std::move(experiment), registry, std::move(own));
    }

    class Run;
};

class Simulation::State::Run final : public Outcome {
public:
    Run(std::shared_ptr<const State> state, Checkpoint* checkpoint)
        : state_(std::move(state)), setup_(state_->setup), checkpoint_(checkpoint) {
        const Stopwatch stopwatch;
        std::vector<Summary> summaries;
        summaries.reserve(setup_.stages.size());
        for (std::size_t index = 0; index < setup_.stages.size(); ++index) {
            summaries.push_back(running_stage(setup_.stages[index].name, [&] {
                if (index + 1 < setup_.stages.size()) {
                    return pass_on(index);
                }
                last_ = finish(index);
                return last_->summary();
            }));
        }
        earlier_.clear();
        summary_ = summary_of_stages(std::move(summaries));
        summary_.timing.value().total_s = state_->planning_s + stopwatch.seconds();
    }

    [[nodiscard]] const Summary& summary() const override { return summary_; }

    [[nodiscard]] Json resolved_config() const override { return config_up_to(*last_); }

    [[nodiscard]] const plugin::Result& result() const override {
        if (!view_) {  // A study that wants only the summary need not pay for this.
            view_ = last_->view(resolved_config(), summary_);
        }
        return view_->get();
    }

private:
    [[nodiscard]] Json config_up_to(const FinishedStage& stage) const {
        std::vector<std::string> resolved = resolved_;
        resolved.push_back(stage.resolved_config().dump());
        return config_of_stages(setup_, resolved);
    }

    [[nodiscard]] std::unique_ptr<FinishedStage> finish(std::size_t index) const {
        const StageConfig& stage = setup_.stages[index];
        std::shared_ptr<const PlannedStage> planned = state_->stages[index];
        if (follows_a_stage(stage.config)) {
            planned = state_->plan(index, resolve(stage.config, state_->registry, earlier_));
            planned->require_feasible();
        }
        if (stage.config.crystal.has_best()) {
            planned = state_->plan(index, best_tuned(*planned, earlier_));
        }
        return std::make_unique<FinishedStage>(
            planned, StagePlace{stage.name, setup_.stages.size() - 1 - index}, checkpoint_);
    }

    [[nodiscard]] StageYield compute(std::size_t index, const std::set<std::string>& taken) const {
        const std::unique_ptr<FinishedStage> stage = finish(index);
        if (state_->options.stage_finished) {
            state_->options.stage_finished(
                index, stage->view(config_up_to(*stage), stage->summary())->get());
        }
        StageYield yield{stage->summary(), stage->resolved_config().dump(), {}};
        for (const std::string& wave : taken) {
            yield.light[wave] = stage->light_of(wave).value();
        }
        return yield;
    }

    /// Equal for two runs only if the stage, and all that feed it, are the same.
    [[nodiscard]] std::string cache_key(std::size_t index,
                                        const std::set<std::string>& taken) const {
        const Config& config = setup_.stages[index].config;
        std::string key =
            fmt::format("{} {} {} {} {}", index, config.solver.seed, state_->options.rehearse,
                        joined({taken.begin(), taken.end()}), config.document);
        for (std::size_t source = 0; source < index; ++source) {
            if (std::ranges::any_of(config.waves, [&](const WaveConfig& wave) {
                    return wave.from && wave.from->stage == setup_.stages[source].name;
                })) {
                key += fmt::format(" {:016x}", std::hash<std::string>()(keys_[source]));
            }
        }
        return key;
    }

    /// Runs a stage that is not the last, or finds it in the cache, and keeps its light.
    Summary pass_on(std::size_t index) {
        const std::string& name = setup_.stages[index].name;
        const std::set<std::string> taken = waves_taken(setup_, index + 1, name);
        keys_.push_back(cache_key(index, taken));
        bool computed = false;
        const auto anew = [&] {
            computed = true;
            return compute(index, taken);
        };
        const RunOptions& asked = state_->options;
        StageYield yield = asked.cache != nullptr && !asked.stage_finished
                               ? *asked.cache->get(keys_.back(), anew)
                               : anew();
        if (!computed) {
            yield.summary.timing = {.reused_stages = 1};
        }
        note_shares(setup_, index, yield.summary);
        resolved_.push_back(std::move(yield.resolved_config));
        earlier_[name] = std::move(yield.light);
        std::erase_if(earlier_, [&](const auto& source) {
            return waves_taken(setup_, index + 1, source.first).empty();
        });
        return std::move(yield.summary);
    }

    std::shared_ptr<const State> state_;
    const Setup& setup_;
    Checkpoint* checkpoint_;
    EarlierLight earlier_;
    std::vector<std::string> keys_;      ///< Of each stage so far, for the cache.
    std::vector<std::string> resolved_;  ///< The config of each, as JSON.
    std::unique_ptr<FinishedStage> last_;
    Summary summary_;
    mutable std::unique_ptr<ResultView> view_;
};

Simulation::Simulation(Setup setup, Registry& registry, RunOptions options) {
    const Stopwatch stopwatch;
    auto state = std::make_shared<State>(State{std::move(setup), registry, std::move(options)});
    for (Experiment& experiment : foresee(state->setup, registry)) {
        const StageConfig& stage = state->setup.stages[state->stages.size()];
        within_stage(stage.name, [&] {
            state->stages.push_back(state->plan(state->stages.size(), std::move(experiment)));
            if (!follows_a_stage(stage.config)) {
                state->stages.back()->require_feasible();
            }
        });
    }
    state->planning_s = stopwatch.seconds();
    state_ = std::move(state);
}

Summary Simulation::describe() const {
    std::vector<Summary> summaries;
    for (const StageConfig& stage : state_->setup.stages) {
        const std::size_t index = summaries.size();
        Summary& summary = summaries.emplace_back(
            within_stage(stage.name, [&] { return triwave::describe(state_->stages[index]); }));
        summary.name = stage.name;
        if (stage.config.crystal.has_best()) {
            if (std::optional<double>& time_s = summary.forecast.value().time_s) {
                *time_s *= usual_tuning_runs;
            }
            summary.notes.emplace_back(
                "the crystal is shown at dk = 0. The run tunes it from there for the most output");
        }

        if (state_->setup.staged()) {
            note_shares(state_->setup, index, summary);
        }
        if (follows_a_stage(stage.config)) {
            summary.notes.emplace_back(
                "its grid and forecast are for a guess of the light that will arrive");
        }
    }
    Summary whole = summary_of_stages(std::move(summaries));
    if (std::optional<double>& time_s = whole.forecast.value().time_s) {
        *time_s += state_->planning_s;
    }
    return whole;
}

std::string Simulation::identity() const {
    std::vector<std::string> stages;
    for (const auto& stage : state_->stages) {
        stages.push_back(identity_of(*stage));
    }
    return state_->setup.staged() ? "[" + joined(stages, ",") + "]\n" : stages[0];
}

std::unique_ptr<Outcome> Simulation::run(Checkpoint* checkpoint) const {
    return std::make_unique<State::Run>(state_, checkpoint);
}

}  // namespace triwave
