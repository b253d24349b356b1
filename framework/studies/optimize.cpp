#include "studies/optimize.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

#include "config/document.hpp"
#include "core/files.hpp"
#include "core/text.hpp"
#include "setup/foresight.hpp"
#include "studies/local_search.hpp"
#include "studies/tables.hpp"
#include "studies/worker_pool.hpp"

namespace triwave {
namespace {

class Optimizer {
public:
    Optimizer(const Study& study, const OptimizeOptions& options)
        : study_(study), options_(options), keys_(study.variations().size()), scale_(keys_, 1) {}

    Optimum search(const Destination& destination) {
        ResultFolder folder(destination);
        try {
            Trial best;
            for (const Trial& start : starts(scan())) {
                const Trial top =
                    local_maximum(start, scale_, 1, 0.02, 4e-3, [&](const Place& place) {
                        return merit(place, study_.document(point_at(place)));
                    });
                best = top.merit > best.merit ? top : best;
            }
            best = polish(best);
            const Point point = point_at(best.place);
            const Summary summary = run(study_.document(point), own_options())->summary();
            const Json entry = {{"values", study_.values(point)},
                                {"summary", json_of(summary)},
                                {"value", figure_in(summary)}};
            Json result = result_of(best.place, entry, false);
            try {
                save(folder, best.place, result);
            } catch (const WriteError& fault) {
                throw Unsaved<Optimum>(fault,
                                       {summary, std::make_shared<const Json>(std::move(result))});
            }
            return {summary, std::make_shared<const Json>(std::move(result))};
        } catch (const Interrupted&) {
            if (!std::isfinite(leader_.merit)) {
                throw;
            }
            trials_.erase(std::remove(trials_.begin(), trials_.end(), nullptr), trials_.end());
            Json result = result_of(leader_.place, leading_entry_, true);
            save(folder, leader_.place, result);
            throw Interrupted(fmt::format("interrupted. The best of the {} runs so far is in {}",
                                          trials_.size(), result["folder"].get<std::string>()));
        }
    }

private:
    [[nodiscard]] Json result_of(const Place& place, const Json& best, bool interrupted) const {
        Json result = {{"version", 1},
                       {"study", study_.identity()},
                       {options_.maximize ? "maximized" : "minimized", figure_},
                       {"evaluations", trials_.size() + (interrupted ? 0 : 1)}};
        result.update(study_.remarks());
        for (const std::string& warning : warnings_about(place)) {
            result["warnings"].push_back(warning);
        }
        if (interrupted) {
            result["interrupted"] = true;
            result["warnings"].push_back("the search was stopped, so a better point may exist");
        }
        result["best"] = best;
        return result;
    }

    /// Adds `files` and `folder` to the result.
    void save(ResultFolder& folder, const Place& place, Json& result) const {
        const std::filesystem::path staging = folder.add_staging_folder();
        write_whole(staging / "best.json", study_.document(point_at(place)).dump(2) + '\n');
        write_csv(staging / "evaluations.csv", study_, trials_);
        const std::string where = plugin::to_utf8(folder.commit(result));
        result["folder"] = where;
    }

    /// Keeps the best trial so far, in case the search is stopped.
    void rank(const Trial& trial, const Json& entry) {
        if (trial.merit > leader_.merit) {
            leader_ = trial;
            leading_entry_ = entry;
            leading_entry_["value"] = options_.maximize ? trial.merit : -trial.merit;
        }
    }

    /// The scan has the first half. Nothing tells how long the rest will take.
    [[nodiscard]] double fraction() const {
        return scanned_ == 0 ? 0
                             : 1 - std::exp(-static_cast<double>(trials_.size() - scanned_) /
                                            (50 * static_cast<double>(keys_))) /
                                       2;
    }

    [[nodiscard]] Point point_at(const Place& place) const {
        Point point;
        for (std::size_t i = 0; i < keys_; ++i) {
            const double low = study_.variations()[i].levels[0].number.value();
            const double high = study_.variations()[i].levels[1].number.value();
            // A size that spans most of a decade is searched by its ratios.
            const double value = low > 0 && high > 5 * low ? low * std::pow(high / low, place[i])
                                                           : std::lerp(low, high, place[i]);
            point.push_back({std::clamp(value, low, high)});
        }
        return point;
    }

    [[nodiscard]] RunOptions own_options() const {
        return {.threads = options_.threads, .progress = [this](const Progress&) {
                    return !options_.progress ||
                           options_.progress({scanned_ == 0 ? "starting" : "refining", fraction()});
                }};
    }

    [[nodiscard]] std::unique_ptr<Outcome> run(const Json& document, RunOptions options) const {
        return study_.run(parse_setup(document, study_.registry()), std::move(options));
    }

    /// NaN if the summary lacks it.
    [[nodiscard]] double figure_in(const Summary& summary) const {
        const Figures figures = summary.figures();
        const Figure* figure = find_figure(figures, figure_);
        return figure != nullptr ? figure->number().value_or(NAN) : NAN;
    }

    /// The trial as a sweep's point, and its merit.
    [[nodiscard]] std::pair<Json, double> evaluate(const Place& place,
                                                   const std::function<Json()>& document,
                                                   const RunOptions& options) const {
        Json entry = {{"values", study_.values(point_at(place))}};
        double value = NAN;
        try {
            const Summary summary = run(document(), options)->summary();
            entry["summary"] = json_of(summary);
            value = figure_in(summary);
        } catch (const Interrupted&) {
            throw;
        } catch (const std::runtime_error& fault) {
            entry["error"] = fault.what();
        }
        return {entry, std::isnan(value) ? -HUGE_VAL : (options_.maximize ? value : -value)};
    }

    double merit(const Place& place, const Json& document, bool rehearse = true) {
        RunOptions options = own_options();
        options.rehearse = rehearse;
        const auto [entry, merit] = evaluate(
            place, [&] { return document; }, options);
        trials_.push_back(entry);
        rank({place, merit}, entry);
        report(entry);
        return merit;
    }

    void report(const Json& trial) const {
        if (options_.trial_done) {
            options_.trial_done(trial);
        }
    }

    /// Before the scan, so that a slip in the config or the figure's path costs one run.
    WorkerPool first_look(const std::vector<Place>& places) {
        std::exception_ptr fault;
        for (const Place& place : places) {
            Json document;
            std::vector<std::string> paths;
            try {
                document = study_.document(point_at(place), own_options());
                for (const Figure& figure : run(document, own_options())->summary().figures()) {
                    if (figure.number()) {
                        paths.push_back(figure.path);
                    }
                }
            } catch (const Interrupted&) {
                throw;
            } catch (const std::runtime_error&) {
                fault = fault ? fault : std::current_exception();
                continue;
            }
            const auto named = std::ranges::find(paths, lower_case(options_.figure), lower_case);
            if (named == paths.end()) {
                std::erase_if(paths, [](const std::string& path) {
                    return path != "efficiency" && path.find(".out.") == std::string::npos;
                });
                throw InputError(fmt::format("--{}", options_.maximize ? "maximize" : "minimize"),
                                 fmt::format("the summary has no number \"{}\". {}",
                                             options_.figure, suggestion(options_.figure, paths)));
            }
            figure_ = *named;
            const Setup setup = parse_setup(document, study_.registry());
            stages_ = setup.stages.size();
            return WorkerPool::suited_to(setup, study_.registry(), options_.threads, places.size());
        }
        std::rethrow_exception(fault);
    }

    /// dk L of one stage, which needs no run. NaN where the config is refused.
    [[nodiscard]] double stage_mismatch_rad(const Place& place, std::size_t stage) const {
        try {
            Registry& registry = study_.registry();
            const Experiment experiment =
                foresee(parse_setup(study_.document(point_at(place)), registry), registry)
                    .at(stage);
            return experiment.interactions[0].delta_k_per_m * experiment.length_m;
        } catch (const InputError&) {
            return plugin::unknown;
        }
    }

    /// A wide range may hold far more lobes than the scan has points. So this finds where dk
    /// changes sign, scans the three lobes to either side, and fits the search's steps to their
    /// width.
    /// `matched` is where the earlier stages have dk = 0. Returns where this one has it too.
    Place add_main_lobe(std::vector<Place>& places, std::size_t stage, const Place& matched) {
        const auto mismatch_rad = [&](const Place& place) {
            return stage_mismatch_rad(place, stage);
        };
        std::array<Trial, 2> sides;  // The nearest below dk = 0, and above.
        for (Place place : places) {
            for (std::size_t key = 0; key < matched.size(); ++key) {
                place[key] =
                    scale_[key] < 1 ? matched[key] : place[key];  // Earlier crystals stay matched.
            }
            const double mismatch = mismatch_rad(place);
            if (Trial& side = sides[mismatch > 0 ? 1 : 0]; - std::abs(mismatch) > side.merit) {
                side = {place, -std::abs(mismatch)};
            }
        }
        if (sides[0].place.empty() || sides[1].place.empty()) {
            return matched;
        }
        Place root(keys_);
        for (int halving = 0; halving < 24; ++halving) {
            std::transform(sides[0].place.begin(), sides[0].place.end(), sides[1].place.begin(),
                           root.begin(), [](double one, double two) { return (one + two) / 2; });
            sides[mismatch_rad(root) > 0 ? 1 : 0].place = root;
        }
        constexpr double lobes = 8;  // In one unit of scale.
        Place scales(keys_);
        for (std::size_t key = 0; key < keys_; ++key) {
            Place near = root;
            near[key] += root[key] < 0.5 ? 1e-5 : -1e-5;
            const double slope = std::abs(mismatch_rad(near) - mismatch_rad(root)) / 1e-5;
            scales[key] = slope > lobes * two_pi ? lobes * two_pi / slope : 1;
            scale_[key] = std::min(scale_[key], scales[key]);
        }
        const std::size_t key = std::ranges::min_element(scales) - scales.begin();
        for (int i = -12; scales[key] < 1 && i <= 12; ++i) {
            places.push_back(root);
            places.back()[key] = std::clamp(root[key] + i * scales[key] / (4 * lobes), 0.0, 1.0);
        }
        return root;
    }

    std::vector<Trial> scan() {
        std::vector<Place> places =
            even_places(options_.scan > 0 ? options_.scan : 64 * keys_, keys_);
        WorkerPool pool = first_look(places);
        pool.progress = [this](const Progress& now) {
            return !options_.progress || options_.progress({now.activity, now.fraction / 2});
        };
        Place matched;
        for (std::size_t stage = 0; stage < stages_; ++stage) {
            matched = add_main_lobe(places, stage, matched);
        }
        std::vector<std::size_t> jobs(places.size());
        std::iota(jobs.begin(), jobs.end(), 0);
        std::vector<Trial> trials(places.size());
        trials_ = Json(places.size(), nullptr);
        pool.work(
            jobs,
            [&](std::size_t job, const RunOptions& options) {
                auto [entry, merit] = evaluate(
                    places[job], [&] { return study_.document(point_at(places[job]), options); },
                    options);
                trials[job] = {places[job], merit};
                trials_[job] = std::move(entry);
                return std::string();
            },
            [&](std::size_t job, const std::string& /*result*/) {
                rank(trials[job], trials_[job]);
                report(trials_[job]);
            });
        scanned_ = trials_.size();
        return trials;
    }

    /// The best of the scan, and up to two rivals that may stand on other lobes.
    [[nodiscard]] std::vector<Trial> starts(std::vector<Trial> trials) const {
        std::erase_if(trials, [](const Trial& trial) { return !std::isfinite(trial.merit); });
        std::stable_sort(trials.begin(), trials.end(),
                         [](const Trial& a, const Trial& b) { return a.merit > b.merit; });
        const double half = (trials.at(0).merit + trials.back().merit) / 2;
        std::vector<Trial> chosen;
        for (auto trial = trials.begin(); trial != trials.end() && chosen.size() < 3; ++trial) {
            const bool summit = std::none_of(trials.begin(), trial, [&](const Trial& higher) {
                return distance(higher.place, trial->place, scale_) < 0.1;
            });
            if (summit && trial->merit >= half) {
                chosen.push_back(*trial);
            }
        }
        return chosen;
    }

    /// A chosen grid changes in jumps, and so does the figure. Near the top, where it is flat,
    /// those would mislead; so the last steps are made on one grid, chosen there with room to
    /// spare.
    Trial polish(Trial best) {
        constexpr double reach = 0.08;
        for (int round = 0; round < 5; ++round) {
            Json document = study_.document(point_at(best.place));
            const Setup setup = parse_setup(document, study_.registry());
            for (const auto& [name, config] : setup.stages) {
                if (!config.solver.steps && !setup.noisy()) {
                    set_key(document, stage_key(name, "solver.tolerance"),
                            std::max(config.solver.tolerance / 10, 1e-12));
                }
            }
            const Json frozen = run(document, own_options())->resolved_config();
            const Place from = best.place;
            best = local_maximum(best, scale_, reach, 0.01, 1e-4, [&](const Place& place) {
                const Point point = point_at(place);
                Json moved = study_.document(point);
                for (const StageConfig& stage : setup.stages) {
                    for (const char* section : {"grid", "solver"}) {
                        const std::string key = stage_key(stage.name, section);
                        set_key(moved, key, key_in(frozen, key));
                    }
                }
                study_.apply(moved, point);
                return merit(place, moved, false);
            });
            if (distance(best.place, from, scale_) < reach / 2) {
                break;
            }
        }
        return best;
    }

    [[nodiscard]] std::vector<std::string> warnings_about(const Place& place) const {
        std::vector<std::string> warnings;
        for (std::size_t i = 0; i < keys_; ++i) {
            if (std::min(place[i], 1 - place[i]) < 1e-3) {
                warnings.push_back(fmt::format("{}: the best value is at its {} bound",
                                               study_.variations()[i].key,
                                               place[i] < 0.5 ? "lower" : "upper"));
            }
        }
        const auto failed = [](const Json& trial) { return trial.contains("error"); };
        if (const auto first = std::find_if(trials_.begin(), trials_.end(), failed);
            first != trials_.end()) {
            warnings.push_back(fmt::format("{} of the points could not run. The first: {}",
                                           std::count_if(first, trials_.end(), failed),
                                           first->value("error", "")));
        }
        return warnings;
    }

    const Study& study_;
    const OptimizeOptions& options_;
    std::string figure_;      ///< As the summary spells it. Known after the first look.
    std::size_t stages_ = 0;  ///< So is this.
    std::size_t keys_;
    Place scale_;  ///< For each key, the share of its range within which the figure is smooth.
    Json trials_ = Json::array();
    std::size_t scanned_ = 0;  ///< How many of those the scan made, once it has ended.
    Trial leader_;
    Json leading_entry_;
};

}  // namespace

Optimum optimize(const Study& study, const OptimizeOptions& options,
                 const Destination& destination) {
    return Optimizer(study, options).search(destination);
}

}  // namespace triwave
