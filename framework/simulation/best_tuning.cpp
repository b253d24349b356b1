#include "simulation/best_tuning.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "accuracy/detuning.hpp"
#include "setup/resolve.hpp"

namespace triwave {
namespace {

/// A quarter of the way from the top of sinc^2 to its first zero, so no step leaves the lobe.
constexpr double first_step_rad = pi / 2;

struct Knob {
    const char* key;
    Adjustable CrystalConfig::*setting;
    double Cut::*value;
};

constexpr std::array<Knob, 4> knobs = {
    {{"crystal.temperature", &CrystalConfig::temperature_K, &Cut::temperature_K},
     {"crystal.theta", &CrystalConfig::theta_rad, &Cut::theta_rad},
     {"crystal.phi", &CrystalConfig::phi_rad, &Cut::phi_rad},
     {"crystal.poling_period", &CrystalConfig::poling_period_m, &Cut::poling_period_m}}};

/// The efficiency against dk L, in rad, as the knob makes that. Each point is one run.
class TuningCurve {
public:
    TuningCurve(const PlannedStage& matched, const EarlierLight& earlier)
        : matched_(matched),
          earlier_(earlier),
          pinned_(matched.config),
          knob_(*std::ranges::find_if(
              knobs,
              [&](const Knob& knob) { return (matched.config.crystal.*knob.setting).best; })),
          origin_(matched.plan.experiment.cut.*knob_.value) {
        // Turning the knob must not make the run choose another type or azimuth.
        const Experiment& experiment = matched.plan.experiment;
        if (experiment.data) {
            pinned_.crystal.theta_rad = {experiment.cut.theta_rad};
            pinned_.crystal.phi_rad = {experiment.cut.phi_rad};
        }
        for (std::size_t wave = 0; wave < experiment.waves.size(); ++wave) {
            if (!experiment.waves[wave].fields.empty()) {
                pinned_.waves[wave].polarization = experiment.letters_of(experiment.waves[wave]);
            }
        }
        find_scale();
    }

    [[nodiscard]] Experiment experiment_at(double mismatch_rad) const {
        Config config = pinned_;
        config.crystal.*knob_.setting = {origin_ + per_rad_ * mismatch_rad};
        Experiment experiment = resolve(config, matched_.registry, earlier_);
        experiment.stage = matched_.plan.experiment.stage;
        return experiment;
    }

    /// Zero where the knob cannot go.
    double efficiency_at(double mismatch_rad) {
        if (!points_.contains(mismatch_rad)) {
            std::optional<Experiment> experiment =
                unless_refused([&] { return experiment_at(mismatch_rad); });
            points_[mismatch_rad] = experiment ? run(std::move(*experiment)) : 0;
        }
        return points_[mismatch_rad];
    }

    [[nodiscard]] double highest_so_far_rad() const {
        double top_rad = 0;
        for (const auto& [mismatch_rad, efficiency] : points_) {
            top_rad = efficiency > points_.at(top_rad) ? mismatch_rad : top_rad;
        }
        return top_rad;
    }

    /// What the hottest point of any run so far adds to dk L.
    [[nodiscard]] double heat_shift_rad() const {
        return thermal_mismatch_rad(matched_.plan.experiment, largest_rise_K_);
    }

    [[nodiscard]] const char* key() const { return knob_.key; }

private:
    static double mismatch_of(const Experiment& experiment) {
        return experiment.interactions[0].delta_k_per_m * experiment.length_m;
    }

    /// Finds the turn of the knob that adds 1 rad. Taking half of each correction, in the
    /// logarithm, also serves at a noncritical angle, where dk goes as the square of the turn.
    void find_scale() {
        const double start_rad = mismatch_of(experiment_at(0));
        per_rad_ = 1e-5 * std::max(std::abs(origin_), 1e-6);
        double change_rad = 0;
        for (int attempt = 0; attempt < 12 && std::abs(std::abs(change_rad) - 1) > 0.1; ++attempt) {
            per_rad_ /= attempt == 0 ? 1 : std::sqrt(std::max(std::abs(change_rad), 1e-4));
            change_rad = unless_refused([&] {
                             return mismatch_of(experiment_at(1)) - start_rad;
                         }).value_or(4);
        }
        per_rad_ = std::copysign(per_rad_, change_rad);
        if (change_rad == 0 || std::abs(start_rad - mismatch_of(matched_.plan.experiment)) > 0.1) {
            throw InputError(key(),
                             "\"best\" tunes dk, which an index in crystal.optics fixes here. "
                             "Remove that, or write \"auto\"");
        }
    }

    double run(Experiment experiment) {
        RunOptions options{.threads = matched_.options.threads, .rehearse = false};
        if (const auto& progress = matched_.options.progress) {
            options.progress = [&progress](const Progress& /*now*/) {
                return progress({"tuning for the most output", 0});
            };
        }
        const FinishedStage stage(
            std::make_shared<const PlannedStage>(matched_.config, std::move(experiment),
                                                 matched_.registry, std::move(options)),
            {}, nullptr);
        const auto figure = [&stage](const char* path) {
            const Figure* found = find_figure(stage.summary().measured, path);
            return found != nullptr ? found->number() : std::nullopt;
        };
        largest_rise_K_ = std::max(largest_rise_K_, figure("thermal.max_rise_K").value_or(0));
        const std::optional<double> efficiency = figure("efficiency");
        if (!efficiency) {
            throw InputError(key(),
                             "this run has no efficiency for \"best\" to raise. Write \"auto\"");
        }
        return *efficiency;
    }

    const PlannedStage& matched_;
    const EarlierLight& earlier_;
    Config pinned_;
    Knob knob_;
    double origin_;
    double per_rad_ = 0;
    double largest_rise_K_ = 0;
    std::map<double, double> points_;
};

/// Heat can move the main lobe by more than its width, and a climb from dk = 0 would end on a side
/// lobe. So the whole range over which it can have moved is sampled first.
void sample_heat_shift(TuningCurve& curve) {
    constexpr int most_samples = 32;
    constexpr double step_rad = 2 * first_step_rad;
    for (int i = 1; i <= most_samples && i * step_rad < std::abs(curve.heat_shift_rad()); ++i) {
        curve.efficiency_at(-std::copysign(i * step_rad, curve.heat_shift_rad()));
    }
}

/// Walks uphill until a point is higher than both its neighbours, and takes the top of the parabola
/// through the three.
double climb(TuningCurve& curve, double centre_rad, double step_rad, bool may_widen) {
    constexpr int most_moves = 24;
    constexpr double level = 0.003;
    for (int move = 0; move < most_moves; ++move) {
        const double left = curve.efficiency_at(centre_rad - step_rad);
        const double middle = curve.efficiency_at(centre_rad);
        const double right = curve.efficiency_at(centre_rad + step_rad);
        const double spread = std::max({left, middle, right}) - std::min({left, middle, right});
        if (may_widen && move < 3 && spread < level * middle) {
            step_rad *= 4;  // Short pulses and walk-off make the lobe far wider than sinc^2.
        } else if (std::max(left, right) > middle) {
            centre_rad += right > left ? step_rad : -step_rad;
        } else {
            return centre_rad +
                   (spread > 0 ? step_rad * (right - left) / (2 * (2 * middle - left - right)) : 0);
        }
    }
    return centre_rad;
}

}  // namespace

Experiment best_tuned(const PlannedStage& matched, const EarlierLight& earlier) {
    TuningCurve curve(matched, earlier);
    const double at_zero = curve.efficiency_at(0);
    sample_heat_shift(curve);
    const double rough_rad = climb(curve, curve.highest_so_far_rad(), first_step_rad, true);
    // A lobe is lopsided, and at high conversion narrow: a second, shorter stride mends the top.
    if (std::abs(rough_rad) > 0.01) {
        curve.efficiency_at(climb(curve, rough_rad, first_step_rad / 4, false));
    }
    const double top_rad = curve.highest_so_far_rad();
    Experiment experiment = curve.experiment_at(top_rad);
    experiment.notes = matched.plan.experiment.notes;
    experiment.notes.push_back(
        fmt::format("{} was tuned to dk L = {:.2f} rad, which gives an efficiency of {:.4g}, for "
                    "{:.4g} at dk = 0",
                    curve.key(), experiment.interactions[0].delta_k_per_m * experiment.length_m,
                    curve.efficiency_at(top_rad), at_zero));
    return experiment;
}

}  // namespace triwave
