#include "simulation/stage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "accuracy/cavity_checks.hpp"
#include "accuracy/detuning.hpp"
#include "accuracy/error_estimate.hpp"
#include "accuracy/forecast.hpp"
#include "accuracy/grid_choice.hpp"
#include "accuracy/model_error.hpp"
#include "accuracy/slicing.hpp"
#include "cavity/threshold.hpp"
#include "core/stopwatch.hpp"
#include "core/text.hpp"
#include "drivers/heating.hpp"
#include "drivers/pulsed_cavity.hpp"
#include "drivers/resuming.hpp"
#include "drivers/steady_cavity.hpp"
#include "engine/exit_light.hpp"
#include "report/cavity_figures.hpp"
#include "report/photon_balance.hpp"
#include "report/resolved_config.hpp"
#include "simulation/after.hpp"
#include "simulation/compression.hpp"
#include "simulation/fine_curves.hpp"
#include "simulation/oblique.hpp"
#include "simulation/verify.hpp"

namespace triwave {
namespace {

std::string divergence_advice(const Plan& plan, const Stepping& stepping) {
    const bool undepleted = std::ranges::any_of(plan.experiment.fields, [](const Field& field) {
        return field.has(plugin::role::undepleted);
    });
    const std::string advice =
        plan.solver.steps
            ? fmt::format(
                  "Raise solver.steps from {}, or leave it out to have the steps chosen; "
                  "or lower the input power",
                  stepping.steps)
            : "Lower the input power, or set solver.precision to \"double\"";
    if (plan.experiment.kerr() && has_space(plan.grid)) {
        return "With the Kerr effect on, a beam may have self-focused to a collapse. " + advice;
    }
    return advice + (undepleted ? ". With process.undepleted, nothing limits the gain" : "");
}

std::unique_ptr<Driver> driver_for(const PlannedStage& stage, const Grid& grid,
                                   plugin::Precision precision, bool heated, Checkpoint* checkpoint,
                                   Work& work) {
    const Plan& plan = stage.plan;
    require_memory(plan, stage.backend, grid, precision);
    Engine engine(plan.experiment, stage.backend, grid, precision);
    std::unique_ptr<Driver> driver =
        plan.experiment.cavity
            ? (plan.experiment.long_pulse_in_cavity() ? pulsed_cavity : steady_cavity)(
                  std::move(engine), plan.solver.tolerance, work)
            : single_pass(std::move(engine), work);
    if (checkpoint != nullptr) {
        driver = with_checkpoint(std::move(driver), *checkpoint, work);
    }
    if (heated && plan.experiment.heat) {
        driver = with_heat(std::move(driver),
                           plan.experiment.cavity ? plan.spoiling_error() : plan.solver.tolerance,
                           stage.registry, work);
    }
    return driver;
}

/// Converges, and starts again with a better model where a pass shows the need. It then replaces
/// `stage`.
Converged search(std::shared_ptr<const PlannedStage>& stage, Checkpoint* checkpoint, Work& work) {
    for (Converged before;;) {
        Converged found = converge(
            stage->plan,
            [&](auto... request) { return driver_for(*stage, request..., checkpoint, work); },
            stage->options.rehearse, work);
        found.passes += before.passes;
        found.linear_parts += before.linear_parts;
        found.inner_planes += before.inner_planes;
        if (!found.better_model) {
            return found;
        }
        before = std::move(found);
        before.driver.reset();
        Experiment experiment = stage->plan.experiment;
        experiment.model = before.better_model.value();
        stage = std::make_shared<const PlannedStage>(stage->config, std::move(experiment),
                                                     stage->registry, stage->options);
    }
}

/// Tells of "best" where it would give over a tenth more than "auto" does.
void note_better_tuning(const PlannedStage& stage, const Pass& pass,
                        std::vector<std::string>& notes) {
    const Experiment& experiment = stage.plan.experiment;
    const CrystalConfig& crystal = stage.config.crystal;
    if (!crystal.has_auto() || crystal.has_best() || experiment.mismatch_given ||
        !experiment.data) {
        return;
    }
    // The light feels about half of the highest rise, and sinc^2 is 0.9 at dk L = 1.1.
    if (pass.heat && std::abs(thermal_mismatch_rad(experiment, pass.heat->max_rise_K / 2)) > 1.1) {
        notes.emplace_back(
            "\"auto\" solves dk = 0 in the cold crystal, and heat has detuned it. Write \"best\" "
            "to tune it for the most output");
    } else if (const double gain = has_space(pass.grid) ? gain_from_detuning(experiment) : 1;
               gain > 1.1) {
        notes.push_back(fmt::format(
            "\"auto\" solves dk = 0, which is not the optimum of a focused beam. Write \"best\" to "
            "tune for the most output: at low conversion, about {:.1f} times as much",
            gain));
    }
}

double round_trips_in_pass(const Experiment& experiment) {
    return experiment.cavity
               ? usual_round_trips(*experiment.cavity) * (experiment.cavity->linear ? 2 : 1)
               : 1;
}

/// As the backend foresees it. NaN if it does not.
double seconds_for(const PlannedStage& stage, const Pass& pass, double work) {
    return stage.backend.cost(stage.plan.experiment, pass.grid, pass.precision).seconds_per_stage *
           work / work_of(pass.grid, {}) * round_trips_in_pass(stage.plan.experiment);
}

/// Runs as far as the budget goes. Sets `last` to the pass that will give the result.
CostForecast try_out(std::shared_ptr<const PlannedStage>& stage, Pass& last) {
    const Stopwatch stopwatch;
    Work work({});
    work.budget = stage->options.trial_work / round_trips_in_pass(stage->plan.experiment);
    const Converged found = search(stage, nullptr, work);
    CostForecast cost{.time_s = stopwatch.seconds(), .passes = found.passes};
    last = found.foreseen.value_or(found.pass);
    if (found.foreseen) {
        // How this machine compares with the backend's guess. A small pass tells that only roughly.
        const double pace =
            found.pass.seconds > 0
                ? found.pass.seconds /
                      seconds_for(*stage, found.pass, work_of(found.pass.grid, found.pass.stepping))
                : 1;
        cost.time_s =
            stopwatch.seconds() +
            std::clamp(pace, 0.5, 2.0) *
                seconds_for(
                    *stage, last,
                    work.ahead() * (stage->plan.experiment.heat ? usual_heat_iterations / 2 : 1));
    }
    return cost;
}

}  // namespace

PlannedStage::PlannedStage(const Config& own_config, Experiment experiment, Registry& own_registry,
                           RunOptions own_options)
    : config(own_config),
      registry(own_registry),
      options(std::move(own_options)),
      backend(config.solver, options.threads, registry),
      plan{.experiment = std::move(experiment),
           .solver = config.solver,
           .fixed_grid = config.grid,
           .cuts = options.cuts || options.coarse_cuts,
           .dense_planes = options.cuts || !options.fields_at_m.empty()} {
    if (config.thermal) {
        registry.find(plugin::Kind::thermal, config.thermal->model);
    }

    plan.needs = estimate_needs(plan.experiment, plan.allowed_leak());
    choose_slices(plan);
    if (plan.experiment.model.slices) {
        plan.needs = estimate_needs(plan.experiment, plan.allowed_leak());
    }
    plan.grid = choose_grid(plan.experiment, config.grid, plan.needs);
    plan.experiment.model =
        sufficient_model(plan, foreseen_model_error(plan.experiment, plan.grid));
    backend.require_features(plan.experiment, plan.grid);
}

void PlannedStage::require_feasible() const {
    require_memory(plan, backend, plan.grid,
                   plan.solver.precision.value_or(plugin::Precision::float32));
    forecast(plan, plan.grid);
}

Summary describe(std::shared_ptr<const PlannedStage> stage) {
    const Forecast first = forecast(stage->plan, stage->plan.grid);
    Pass last{.grid = stage->plan.grid, .stepping = first.stepping, .precision = first.precision};
    CostForecast expected{.time_s = seconds_for(*stage, last, first.work), .passes = first.passes};
    Remarks warnings = stage->plan.experiment.warnings;
    try {
        expected = stage->options.trial_work > 0 ? try_out(stage, last) : expected;
    } catch (const std::runtime_error& fault) {
        warnings.push_back(
            {"", fmt::format("a trial pass failed, and so will the run: {}", fault.what())});
    }
    const Plan& plan = stage->plan;
    const plugin::Cost cost = cost_of(plan, stage->backend, last.grid, last.precision);
    expected.memory_bytes = cost.host_bytes;
    expected.device_memory_bytes = cost.device_bytes;
    if (std::isnan(expected.time_s.value_or(0))) {
        expected.time_s.reset();
    }
    add_once(warnings, leak_warnings(plan, last.grid, input_leaks(plan, last.grid)));
    add_once(warnings, model_warnings(plan, foreseen_model_error(plan.experiment, last.grid)));
    std::vector<std::string> notes = plan.experiment.notes;
    Figures figures =
        setting_figures(stage->config, plan.experiment, last.grid, last.stepping, cost.precision);
    if (const auto& cavity = plan.experiment.cavity;
        cavity && cavity->oscillates() && stage->options.trial_work > 0) {
        const bool known = last.cavity.times_threshold > 0;
        const CavityRecord record =
            known ? last.cavity
                  : estimate_threshold(plan.experiment, stage->backend, plan.grid,
                                       opening(plan, plan.grid), stage->options.trial_work);
        write_threshold(FigureWriter{figures, FigureKind::setting}.under("cavity"), record,
                        {plan.experiment, known ? last.grid : plan.grid});
        if (record.threshold_settled == 0) {
            notes.emplace_back(
                "the threshold is only a first guess, and likely too low. The run finds it "
                "exactly");
        }
    }
    return {.grid = last.grid,
            .measured = figures,
            .forecast = expected,
            .notes = notes,
            .warnings = warnings};
}

FinishedStage::FinishedStage(std::shared_ptr<const PlannedStage> planned, StagePlace place,
                             Checkpoint* checkpoint)
    : planned_(std::move(planned)),
      place_(std::move(place)),
      checkpoint_(checkpoint),
      work_(planned_->options.progress) {
    const Stopwatch stopwatch;
    const Pass& pass = found_.pass;
    try {
        found_ = search(planned_, checkpoint_, work_);
        const Plan& plan = planned_->plan;
        const RunOptions& options = planned_->options;
        if (options.snapshot && !options.fields_at_m.empty()) {
            take_snapshots();
        } else {
            found_.driver->restore_fields();
        }
        summary_ = {.name = place_.name,
                    .grid = pass.grid,
                    .notes = plan.experiment.notes,
                    .warnings = plan.experiment.warnings};
        add_once(summary_.warnings, found_.warnings);
        summary_.measured = measured_figures(
            planned_->config, plan.experiment,
            measurements_.emplace(measure(pass, found_.driver->engine(), summary_)));
        if (options.verify) {
            verify();
        }
        work_.finish();
    } catch (const Diverged& fault) {
        throw Diverged(
            fmt::format("{}. {}", fault.what(), divergence_advice(planned_->plan, fault.stepping)),
            fault.stepping);
    }
    const Experiment& experiment = planned_->plan.experiment;
    summary_.error_estimate = std::max(found_.error_estimate, photon_balance(experiment, pass)) +
                              inherited_error(experiment) * sensitivity_of(pass.cavity);
    note_better_tuning(*planned_, pass, summary_.notes);
    if (fringe_phase(experiment) > pi * static_cast<double>(pass.z_m.size() - 1) &&
        pass.z_m.size() > 2) {
        summary_.notes.emplace_back(
            "the curves along z have fewer than two planes to a fringe of the mismatch, so their "
            "shape is false. Raise solver.planes and solver.steps");
    }
    if (experiment.long_pulse_in_cavity() && experiment.noisy() &&
        !experiment.cavity.value().longitudinal_modes) {
        summary_.notes.emplace_back(
            "the spectrum is that of one longitudinal mode. For the true bandwidth, set "
            "cavity.longitudinal_modes");
    }
    if (pass.cavity.threshold_settled == 0) {
        summary_.notes.emplace_back(
            "a small signal finds no fixed shape in this cavity, so its threshold is only a rough "
            "one");
    }
    if (experiment.noisy()) {
        summary_.notes.emplace_back(
            "this is one shot of the vacuum noise, and shots differ by far more than the estimated "
            "error. `triwave sweep --shots` gives their mean and spread");
    }
    summary_.timing = {pass.seconds,
                       stopwatch.seconds(),
                       found_.passes,
                       found_.linear_parts,
                       found_.inner_planes,
                       checkpoint != nullptr && checkpoint->resumed()
                           ? std::optional(work_.resumed_parts)
                           : std::nullopt};
}

Measurements FinishedStage::measure(const Pass& pass, const Engine& engine, Summary& remarks) {
    Measurements measurements{pass};
    const std::vector<WaveConfig>& waves = planned_->config.waves;
    PathLog log;
    for (std::size_t wave = 0; wave < waves.size(); ++wave) {
        if (std::optional<FineCurves> fine = fine_curves(engine, pass, wave)) {
            measurements.fine[wave] = std::move(*fine);
        }
        if (const std::optional<Compression> best = exit_compression(engine, pass, wave)) {
            measurements.compressed[wave] = *best;
        }
        measure_oblique(engine, wave, measurements, remarks.notes);
        if (!waves[wave].after.empty()) {
            work_.poll();
            measurements.after[wave] = measure_after(planned_->plan, engine, wave,
                                                     waves[wave].after, planned_->registry, log);
        }
    }
    add_once(remarks.notes, log.notes);
    add_once(remarks.warnings, log.warnings);
    return measurements;
}

/// Only now is it known which pass is the last, so it is made again for the outputs to see.
void FinishedStage::take_snapshots() {
    const Pass& pass = found_.pass;
    work_.begin("saving fields", work_of(pass.grid, pass.stepping), 0);
    const auto show = [&](std::size_t index, double z_m) {
        ResultView fields(planned_->plan.experiment, pass, found_.driver->engine().propagator(),
                          z_m);
        fields.name_stage(place_.name, place_.later_stages);
        planned_->options.snapshot(index, fields.get());
    };
    found_.driver->run({.stepping = pass.stepping,
                        .planes = pass.planes,
                        .snapshots_m = planned_->options.fields_at_m,
                        .snapshot = show});
}

void FinishedStage::verify() {
    const Plan& plan = planned_->plan;
    const Pass& pass = found_.pass;
    const Grid grid = finer_and_wider(plan, pass.grid);
    const Stepping stepping{2 * pass.stepping.steps, pass.stepping.order};
    try {
        work_.begin("verifying", work_of(grid, stepping), 0);
        const std::unique_ptr<Driver> driver =
            driver_for(*planned_, grid, pass.precision, true, checkpoint_, work_);
        Pass finer = driver->run({stepping, pass.heat ? 2 * pass.planes : 1});
        finer.faintest = faintest_total(plan.experiment, finer);
        driver->complete(finer);
        driver->restore_fields();
        Summary unused;
        compare_with_finer(plan, finer,
                           measured_figures(planned_->config, plan.experiment,
                                            measure(finer, driver->engine(), unused)),
                           summary_);
    } catch (const InputError& fault) {
        summary_.warnings.push_back(
            {"", fmt::format("the result was not verified: {}", fault.what())});
    }
}

Json FinishedStage::resolved_config() const {
    return triwave::resolved_config(planned_->config, planned_->plan.experiment, found_.pass);
}

std::optional<Light> FinishedStage::light_of(const std::string& wave) const {
    for (const NamedWave& own : planned_->plan.experiment.waves) {
        if (lower_case(own.name) == wave && !own.fields.empty()) {
            Light light = exit_light(found_.driver->engine(), own);
            light.error = summary_.error_estimate.value();
            return light;
        }
    }
    return {};
}

std::unique_ptr<ResultView> FinishedStage::view(const Json& config, const Summary& summary) const {
    const Plan& plan = planned_->plan;
    auto view = std::make_unique<ResultView>(plan.experiment, found_.pass,
                                             found_.driver->engine().propagator(),
                                             plan.experiment.length_m);
    view->cross_exit_face(plan.experiment);
    view->name_stage(place_.name, place_.later_stages);
    view->complete(
        config, json_of(summary), summary.figures(),
        arrays_of(found_.driver->engine(), measurements_.value(), plan.cuts, !plan.solver.planes));
    return view;
}

}  // namespace triwave
