#include "drivers/convergence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "accuracy/cavity_checks.hpp"
#include "accuracy/error_estimate.hpp"
#include "accuracy/forecast.hpp"
#include "accuracy/grid_choice.hpp"
#include "accuracy/limits.hpp"
#include "accuracy/model_error.hpp"
#include "accuracy/overrun.hpp"
#include "drivers/rehearsal.hpp"

namespace triwave {
namespace {

using plugin::Precision;

constexpr int most_enlargements = 6;
constexpr int most_refinements = 6;
constexpr std::uint64_t most_shedding_growth = 6;
/// The steps get half of the tolerance. The grid and rounding share the rest, but with noise the
/// grid has its own.
constexpr double steps_share_of_tolerance = 0.5;

/// Steps are refined by at least this factor, or two passes would be too alike to compare, and by
/// at most that, since an error far above the target does not yet follow its order.
constexpr double least_refinement = 1.5;
constexpr double most_refinement = 4;
/// On top of what the order foretells, so that one more pass is usually enough.
constexpr double refinement_margin = 1.1;
/// A pass's error over its difference from one of half, or of twice, its steps. Derived for the
/// second order as 1/3 and 4/3, and rounded up.
constexpr double error_against_half = 0.4;
constexpr double error_against_double = 1.5;
/// The whole beam's step error over that of a slab through it. It is mostly below 1, since the slab
/// is where the light is brightest.
constexpr double slab_margin = 1.25;
/// On its way to a steady state, a pulse has about this many times more at the edge of its
/// spectrum.
constexpr double transient_leak = 50;
/// The user is told once a run needs this many times what was foreseen, and takes a while.
constexpr double overrun = 10;
constexpr double noticeable_work = 1e7;

/// Ends a search from inside its loops.
struct ModelFallsShort : std::exception {};

class Search {
public:
    Search(const Plan& plan, const DriverMaker& make_driver, bool rehearse, Work& work)
        : plan_(plan),
          make_driver_(make_driver),
          rehearse_(rehearse),
          work_(work),
          needs_(plan.needs),
          grid_(plan.grid),
          first_(forecast(plan, plan.grid)),
          expected_(first_.stepping) {}

    Converged solve() {
        double step_error = 0;
        try {
            step_error = plan_.solver.steps ? obey_steps() : find_grid_and_steps();
        } catch (const ModelFallsShort&) {
            return std::move(found_);
        } catch (const OverBudget&) {
            found_.passes += passes_ahead_;
            found_.foreseen = {
                .grid = grid_, .stepping = expected_, .precision = precision_for(plan_, expected_)};
            return std::move(found_);
        }
        const Pass& pass = found_.pass;
        const double rounding = rounding_error(plan_, pass.precision, pass.stepping);
        if (rounding > plan_.spoiling_error() && pass.precision == Precision::float32) {
            warn("solver.precision", fmt::format("over {} steps, rounding in single precision may "
                                                 "move the energies by {:.1e}. Use \"double\"",
                                                 pass.stepping.steps, rounding));
        }
        // With noise, another grid is another shot, so the error is that on this grid.
        found_.error_estimate =
            step_error + rounding + (plan_.experiment.noisy() ? 0 : grid_error(leaks_));
        found_.error_estimate += unasked_error(plan_.experiment.model, model_error_);
        found_.driver->complete(found_.pass);
        if (plan_.experiment.cavity) {
            add_once(found_.warnings, cavity_warnings(plan_, pass));
            const double sensitivity = sensitivity_of(pass.cavity);
            found_.error_estimate +=
                cavity_error(plan_.experiment, pass) +
                (std::min(sensitivity, unwatched_sensitivity) - 1) * grid_error(leaks_) +
                (sensitivity - 1) * unasked_error(plan_.experiment.model, model_error_);
        }

        if (pass.heat) {
            found_.error_estimate += judge_heat(*pass.heat);
        }
        add_once(found_.warnings, leak_warnings(plan_, grid_, leaks_));
        add_once(found_.warnings, range_warnings(plan_, pass));
        add_once(found_.warnings, model_warnings(plan_, model_error_));
        add_once(found_.warnings, limit_warnings(plan_, pass));
        return std::move(found_);
    }

private:
    void warn(std::string key, std::string text) {
        found_.warnings.push_back({std::move(key), std::move(text)});
    }

    /// The error that is put down to the heat.
    double judge_heat(const HeatBalance& heat) {
        const double missing =
            heat.light_lost_W > 0 ? std::abs(heat.absorbed_W / heat.light_lost_W - 1) : 0;
        if (missing > std::max(plan_.spoiling_error(), 1e-3)) {
            warn("thermal",
                 fmt::format(
                     "the crystal is heated by {:.4g} W, but the light loses {:.4g} W. Either "
                     "the beam does not fit within thermal.width and thermal.height, or there are "
                     "too "
                     "few planes along z: raise solver.steps or solver.planes",
                     heat.absorbed_W, heat.light_lost_W));
        }
        return heat.residual_rad + missing;
    }

    /// The grid of the next pass: the whole, or a slab of it.
    [[nodiscard]] Grid trial_grid() const {
        GridConfig fixed = plan_.fixed_grid;
        if (flat_) {
            axis_of(fixed, *flat_) = {.points = 1};
        }
        return flat_ ? choose_grid(plan_.experiment, fixed, needs_) : grid_;
    }

    [[nodiscard]] bool overruns(double more_work) const {
        return work_.behind() + more_work > std::max(overrun * first_.work, noticeable_work);
    }

    /// Makes one pass. If the grid then had to grow, returns false, and the pass is of no use.
    /// `next` is the pass that must follow on the same grid, if one must.
    bool try_pass(const Stepping& stepping, Precision precision,
                  const std::optional<Stepping>& next = {}) {
        const Grid grid = trial_grid();
        expected_ = next.value_or(stepping);
        passes_ahead_ = 1 + (next ? 1 : 0) + (flat_ ? 1 : 0);
        work_.begin(next || flat_ ? "trying the grid and steps" : "propagating",
                    work_of(grid, stepping),
                    (next ? work_of(grid, *next) : 0) + (flat_ ? work_of(grid_, expected_) : 0));
        if (overruns(work_.ahead())) {
            work_.tell(overrun_text(plan_, (work_.behind() + work_.ahead()) / first_.work, grid_,
                                    expected_, grown_));
        }
        if (!found_.driver || precision != precision_) {
            found_.driver.reset();
            found_.driver = make_driver_(grid, precision, true);
            precision_ = precision;
        }
        ++found_.passes;
        // A pass that another must follow is only watched for leaks, and a few planes show those.
        // With heat, fewer planes make their spacing part of the comparison.
        std::uint64_t planes = planes_for(plan_, grid_);
        if (next || flat_) {
            planes = plan_.experiment.heat ? (planes + 1) / 2 : 3;
        } else if (!plan_.solver.planes && !plan_.solver.steps) {
            planes = std::max(planes, affordable_planes(stepping));
        }
        found_.pass =
            found_.driver->run({.stepping = stepping,
                                .planes = planes,
                                .cuts = plan_.cuts,
                                .trial = next.has_value(),
                                .fits = [this](const Pass& rough) { return may_fit(rough); }});
        found_.pass.faintest = faintest_total(plan_.experiment, found_.pass);
        found_.linear_parts += stepping.stages();
        found_.inner_planes += found_.pass.z_m.size() - 2;
        model_error_ = model_error(plan_.experiment, found_.pass);
        if (const Model model = sufficient_model(plan_, model_error_);
            model != plan_.experiment.model) {
            found_.better_model = model;
            throw ModelFallsShort();
        }
        leaks_ = find_leaks(plan_, found_.pass);
        if (flat_) {
            leaks_ = leaks_of_whole(leaks_, *flat_);
        }
        collapsing_ = collapses(plan_, found_.pass);
        return !enlarge_grid();
    }

    /// False only if a pass that has not yet converged is sure to be made again.
    [[nodiscard]] bool may_fit(Pass rough) const {
        rough.faintest = faintest_total(plan_.experiment, rough);
        Leaks leaks = find_leaks(plan_, rough);
        leaks[time_axis].spectrum.share /= transient_leak;
        Needs unkept = needs_;
        return plan_.experiment.heat ||
               (sufficient_model(plan_, model_error(plan_.experiment, rough)) ==
                    plan_.experiment.model &&
                (collapses(plan_, rough) || !must_grow(leaks, unkept)));
    }

    /// If so, it raises the needs.
    bool must_grow(const Leaks& leaks, Needs& needs) const {
        // Noise is amplified along a cone of angles that has no end, so its grid must stop early.
        // Light that has not settled says little about its grid.
        const int limit =
            (plan_.experiment.noisy() || (found_.pass.cavity.settled == 0 && !has_time(grid_))
                 ? 2
                 : most_enlargements) *
            (flat_ ? 2 : 1);
        // A cavity that does not hold its beam sheds light without end.
        const bool shedding = plan_.experiment.long_pulse_in_cavity();
        return may_enlarge_ && enlargements_ < limit &&
               !(shedding &&
                 grid_.slice_points() > most_shedding_growth * plan_.grid.slice_points()) &&
               !(grid_error(leaks) < tolerated_grid_error_) &&
               enlarge(plan_, grid_, leaks, flat_.has_value() || shedding, needs);
    }

    /// False if the latest pass's grid will do, or must.
    bool enlarge_grid() {
        if (collapsing_ || !must_grow(leaks_, needs_)) {
            return false;
        }
        ++enlargements_;
        const Grid before =
            std::exchange(grid_, choose_grid(plan_.experiment, plan_.fixed_grid, needs_));
        for (const std::size_t axis : grid_axes) {
            grown_[axis] = axis_of(grid_, axis).points > axis_of(before, axis).points
                               ? leaks_[axis]
                               : grown_[axis];
        }
        found_.driver.reset();
        return true;
    }

    /// Where a slab can stand for the beams, the search is made on that, and the whole takes one
    /// pass.
    double find_grid_and_steps() {
        flat_ = flat_axis_of_slab(plan_, grid_);
        const double error = plan_.experiment.noisy() ? choose_steps_for_noise() : choose_steps();
        if (!std::exchange(flat_, {})) {
            return error;
        }
        found_.driver.reset();
        enlargements_ = std::min(enlargements_, 1);
        const auto [stepping, own_error] = fewest_.value_or(std::pair(found_.pass.stepping, error));
        // A leak that the tolerance still has room for is not worth another pass of the whole.
        tolerated_grid_error_ =
            plan_.experiment.noisy()
                ? 0
                : plan_.solver.tolerance - slab_margin * own_error -
                      unasked_error(plan_.experiment.model, model_error_) -
                      rounding_error(plan_, precision_for(plan_, stepping), stepping);
        pass_until_it_fits(stepping);
        return slab_margin * own_error;
    }

    void pass_until_it_fits(Stepping stepping) {
        do {
            stepping.steps =
                std::max({stepping.steps, plane_steps(plan_, grid_),
                          whole_steps(refinement_margin *
                                      resonance_free_steps(plan_, trial_grid(), stepping.order))});
        } while (!try_pass(stepping, precision_for(plan_, stepping)));
    }

    /// Refines the steps until two passes agree. Returns the error of the last.
    double choose_steps() {
        // The heat of a cavity is settled only that far.
        const bool hot_cavity = plan_.experiment.cavity && plan_.experiment.heat;
        const double target = (hot_cavity ? plan_.spoiling_error() : plan_.solver.tolerance) *
                              (plan_.experiment.noisy() && flat_ ? 1 : steps_share_of_tolerance) /
                              (flat_ ? slab_margin : 1);
        Stepping stepping = opening(plan_, grid_);
        std::optional<Pass> coarse;
        for (int refinements = 0;;) {
            const Stepping next = next_after(stepping, plane_steps(plan_, grid_));
            try {
                // A pass that is only there to be compared may round a little more than a result.
                const bool rough = !coarse && rounding_error(plan_, Precision::float32, stepping) <
                                                  plan_.solver.tolerance;
                if (!try_pass(stepping,
                              rough ? plan_.solver.precision.value_or(Precision::float32)
                                    : precision_for(plan_, coarse ? stepping : next),
                              coarse ? std::nullopt : std::optional(next))) {
                    stepping.steps = std::max(opening(plan_, grid_).steps,
                                              (coarse ? coarse->stepping : stepping).steps);
                    coarse.reset();
                    continue;
                }
            } catch (const Diverged&) {
                refinements += 3;
                if (refinements > most_refinements) {
                    throw;
                }
                stepping = next_after(stepping, 0, 3);
                continue;
            }
            double factor = least_refinement;
            if (coarse) {
                const double error = step_error(plan_, *coarse, found_.pass);
                if (const double own = coarse_step_error(plan_, *coarse, found_.pass);
                    own <= target) {
                    fewest_ = {coarse->stepping, own};
                }
                if (error <= target || collapsing_ || found_.pass.cavity.settled == 0 ||
                    error < rounding_error(plan_, found_.pass.precision, stepping)) {
                    return error;
                }
                if (++refinements > most_refinements) {
                    warn("solver.tolerance",
                         fmt::format("after {} steps the result still moves by "
                                     "{:.1e}. It may be too sensitive to its input to converge",
                                     stepping.steps, error));
                    return error;
                }
                factor =
                    std::clamp(refinement_margin * refinement_for(plan_, stepping, error / target),
                               least_refinement, most_refinement);
                if (has_few_cycles(plan_, found_.pass) &&
                    overruns((1 + factor) * work_of(trial_grid(), stepping))) {
                    warn("solver.tolerance",
                         fmt::format("it is not met. The light has narrowed to a few cycles, where "
                                     "envelopes no longer describe it, so the {} steps "
                                     "were not refined, and the result is uncertain by {:.2g} %. "
                                     "Shorten crystal.length or lower the power; or, to "
                                     "solve these equations all the same, set solver.steps to "
                                     "{:.0f} and solver.order to {}",
                                     stepping.steps, 100 * error,
                                     std::ceil(1.5 * factor * static_cast<double>(stepping.steps)),
                                     stepping.order));
                    return error;
                }
            }
            coarse = std::move(found_.pass);
            stepping = next_after(stepping, plane_steps(plan_, grid_), factor);
        }
    }

    /// A larger grid needs more steps, only to keep its outer modes from false phase matching. So
    /// the steps' error is found on the first grid, and each larger one takes a single pass.
    double choose_steps_for_noise() {
        may_enlarge_ = false;
        const double error = choose_steps();
        may_enlarge_ = true;
        if (const Stepping stepping = found_.pass.stepping; enlarge_grid()) {
            pass_until_it_fits(flat_ && fewest_ ? fewest_->first : stepping);
        }
        return error;
    }

    /// Makes the user's steps, and returns their error.
    double obey_steps() {
        const Forecast fixed = forecast(plan_, grid_);
        const Stepping& stepping = fixed.stepping;
        const bool alone = !plan_.experiment.cavity;  // A cavity's mode needs its whole grid.
        Leak error =
            rehearse_ && alone ? rehearse(plan_, grid_, stepping, make_driver_, work_) : Leak{};
        // Steps that are far too long scatter light to the edges of any grid.
        may_enlarge_ = error.share < 0.1;
        if ((plan_.experiment.heat || !alone) && rehearse_) {
            const Leak heated = pass_after_full_rehearsal(fixed);
            error = heated.share > error.share ? heated : error;
        } else {
            while (!try_pass(stepping, fixed.precision)) {
            }
        }
        const auto steps = static_cast<double>(stepping.steps);
        const double limit = plan_.spoiling_error();
        const double free_of_resonance = resonance_free_steps(plan_, grid_, stepping.order);
        double enough = refinement_margin * free_of_resonance;
        if (error.share > limit) {
            enough = std::max(
                {enough, resolving_steps(plan_, stepping.order),
                 steps * refinement_for(plan_, stepping, 3 * std::min(error.share, 1.0) / limit)});
            warn("solver.steps",
                 fmt::format("{} are too few along z: the {} is off by {}. Use "
                             "{:.0f}, {}or leave it out to have the steps chosen",
                             stepping.steps, plan_.experiment.fields[error.field].name,
                             error.share < 1 ? fmt::format("about {:.2g} %", 100 * error.share)
                                             : "as much as its own size",
                             std::ceil(enough),
                             plan_.experiment.heat ? "and as many solver.planes, " : ""));
        } else if (steps < free_of_resonance) {
            warn("solver.steps",
                 fmt::format(
                     "{} are too few along z for this grid: its outer modes "
                     "are falsely phase matched, and their noise is amplified in the {}. "
                     "Use {:.0f}, or leave it out to have the steps chosen",
                     stepping.steps,
                     plan_.experiment.fields[plan_.experiment.interactions[0].fields[0]].name,
                     std::ceil(enough)));
        }
        return error.share;
    }

    /// Heat adds a mismatch that no cold rehearsal sees. So it is first settled with other steps
    /// and planes, which also gives the true pass a temperature to start from.
    Leak pass_after_full_rehearsal(const Forecast& fixed) {
        const std::uint64_t steps = fixed.stepping.steps;
        const bool halved = steps >= (plan_.experiment.heat ? 16 : 4);
        const Stepping other{halved ? steps / 2 : 2 * steps, fixed.stepping.order};
        while (true) {
            if (try_pass(other, fixed.precision, fixed.stepping)) {
                const Pass first = std::move(found_.pass);
                if (try_pass(fixed.stepping, fixed.precision)) {
                    Leak error = energy_difference(first, found_.pass);
                    error.share *= halved ? (fixed.stepping.order == 4 && !plan_.experiment.heat
                                                 ? error_against_half / 3
                                                 : error_against_half)
                                          : error_against_double;
                    return error;
                }
            }
        }
    }

    const Plan& plan_;
    const DriverMaker& make_driver_;
    bool rehearse_;
    Work& work_;
    Needs needs_;
    Grid grid_;
    Forecast first_;
    Stepping expected_;                ///< For the pass that gives the result, as far as is known.
    std::optional<std::size_t> flat_;  ///< While the passes are on a slab, its axis of one point.
    /// The coarser of the last two passes, and its error, if even that was good enough.
    std::optional<std::pair<Stepping, double>> fewest_;
    std::uint64_t passes_ahead_ = 1;
    Leaks grown_{};
    double tolerated_grid_error_ = 0;
    Precision precision_ = Precision::float32;
    Leaks leaks_{};
    ModelError model_error_{};
    bool may_enlarge_ = true;
    bool collapsing_ = false;  ///< Then no refinement would converge.
    int enlargements_ = 0;
    Converged found_;
};

}  // namespace

Converged converge(const Plan& plan, const DriverMaker& make_driver, bool rehearse, Work& work) {
    return Search(plan, make_driver, rehearse, work).solve();
}

}  // namespace triwave
