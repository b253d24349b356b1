#include "studies/optimize.hpp"

#include <fmt/core.h>
#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

#include "config/document.hpp"
#include "core/text.hpp"
#include "simulation/result_view.hpp"
#include "studies/crew.hpp"
#include "studies/tables.hpp"

namespace triwave {
namespace {

/// A point, with each key scaled to run from 0 to 1 between its bounds.
using Place = std::vector<double>;

struct Trial {
    Place place{};
    double merit = -HUGE_VAL;  ///< The figure, with the sign that makes more better.
};

double distance(const Place& one, const Place& two) {
    double largest = 0;
    for (std::size_t i = 0; i < one.size(); ++i) {
        largest = std::max(largest, std::abs(one[i] - two[i]));
    }
    return largest;
}

/// Points that fill the box evenly, with no two alike in any key, so that narrow lobes along one
/// key are sampled as finely as the whole count allows. It is the additive recurrence on the root
/// of x^(d + 1) = x + 1, and starts at the centre.
std::vector<Place> even_places(std::size_t count, std::size_t keys) {
    double root = 2;
    for (int i = 0; i < 60; ++i) {
        root = std::pow(1 + root, 1.0 / static_cast<double>(keys + 1));
    }
    std::vector<Place> places(count);
    for (std::size_t i = 0; i < count; ++i) {
        for (double step = 1 / root; places[i].size() < keys; step /= root) {
            places[i].push_back(std::fmod(0.5 + static_cast<double>(i) * step, 1));
        }
    }
    return places;
}

/// NLopt's BOBYQA, from `start` and no further than `reach` from it.
Trial climb(const Trial& start, double reach, double first_step, double last_step,
            const std::function<double(const Place&)>& merit) {
    const auto keys = static_cast<unsigned>(start.place.size());
    const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> search(
        nlopt_create(NLOPT_LN_BOBYQA, keys), nlopt_destroy);
    Trial best{start.place};
    std::exception_ptr fault;
    // NLopt is C, so an exception has to wait outside it.
    std::function<double(const double*)> objective = [&](const double* x) {
        try {
            const Place place(x, x + keys);
            const double value = merit(place);
            best = value > best.merit ? Trial{place, value} : best;
            // A point that cannot run is only a poor one: infinity would wreck the fitted model.
            return std::isfinite(value) ? value : start.merit - std::abs(start.merit);
        } catch (...) {
            fault = std::current_exception();
            nlopt_force_stop(search.get());
            return start.merit;
        }
    };
    nlopt_set_max_objective(
        search.get(),
        [](unsigned, const double* x, double*, void* data) {
            return (*static_cast<decltype(objective)*>(data))(x);
        },
        &objective);
    Place low;
    Place high;
    for (const double centre : start.place) {
        low.push_back(std::max(0.0, centre - reach));
        high.push_back(std::min(1.0, centre + reach));
    }
    nlopt_set_lower_bounds(search.get(), low.data());
    nlopt_set_upper_bounds(search.get(), high.data());
    nlopt_set_initial_step1(search.get(), first_step);
    nlopt_set_xtol_abs1(search.get(), last_step);
    nlopt_set_maxeval(search.get(), static_cast<int>(60 * keys));
    Place place = start.place;
    double value = 0;
    // However it ends, as by rounding, the best point that it saw stands.
    nlopt_optimize(search.get(), place.data(), &value);
    if (fault) {
        std::rethrow_exception(fault);
    }
    return std::isfinite(best.merit) ? best : start;
}

class Optimizer {
public:
    Optimizer(const Study& study, const OptimizeOptions& options)
        : study_(study), options_(options), keys_(study.variations().size()) {}

    Json search(const Destination& destination) {
        ResultFolder folder(destination);
        Trial best;
        for (const Trial& start : starts(scan())) {
            const Trial top = climb(start, 1, 0.02, 4e-3, [&](const Place& place) {
                return merit(place, study_.document(point_at(place)));
            });
            best = top.merit > best.merit ? top : best;
        }
        best = polish(best);

        const Point point = point_at(best.place);
        const Json document = study_.document(point);
        Json result = {{"version", 1},
                       {"study", study_.identity()},
                       {options_.maximize ? "maximized" : "minimized", options_.figure},
                       {"evaluations", trials_.size() + 1},
                       {"warnings", warnings_about(best.place)}};
        result["best"] = {{"values", study_.values(point)},
                          {"summary", run(document, own_options())->summary()}};
        result["best"]["value"] = figure_in(result["best"]["summary"]);
        const std::filesystem::path staging = folder.add_staging_folder();
        write_text(staging / "best.json", document.dump(2) + '\n');
        write_csv(staging / "evaluations.csv", study_, trials_);
        const std::string place = plugin::to_utf8(folder.commit(result));
        result["folder"] = place;
        return result;
    }

private:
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
                    return !options_.progress || options_.progress({"refining", 1});
                }};
    }

    [[nodiscard]] std::unique_ptr<Outcome> run(const Json& document, RunOptions options) const {
        Registry& registry = study_.registry();
        return Simulation(parse_config(document, registry), registry, std::move(options)).run();
    }

    /// NaN if the summary lacks it.
    [[nodiscard]] double figure_in(const Json& summary) const {
        for (const auto& [path, value] : figures_in(summary)) {
            if (path == options_.figure) {
                return value;
            }
        }
        return plugin::unknown;
    }

    [[nodiscard]] Json evaluate(const Place& place, const std::function<Json()>& document,
                                const RunOptions& options) const {
        Json entry = {{"values", study_.values(point_at(place))}};
        try {
            entry["summary"] = run(document(), options)->summary();
        } catch (const Interrupted&) {
            throw;
        } catch (const std::runtime_error& fault) {
            entry["error"] = fault.what();
        }
        return entry;
    }

    [[nodiscard]] double merit_of(const Json& entry) const {
        const double value = entry.contains("summary") ? figure_in(entry["summary"]) : NAN;
        return std::isnan(value) ? -HUGE_VAL : (options_.maximize ? value : -value);
    }

    double merit(const Place& place, const Json& document, bool rehearse = true) {
        RunOptions options = own_options();
        options.rehearse = rehearse;
        trials_.push_back(evaluate(
            place, [&] { return document; }, options));
        return merit_of(trials_.back());
    }

    /// Before the scan, so that a slip in the config or the figure's path costs one run.
    Crew first_look(const std::vector<Place>& places) {
        std::exception_ptr fault;
        for (const Place& place : places) {
            Json document;
            std::vector<std::string> paths;
            try {
                document = study_.document(point_at(place));
                for (const auto& figure : figures_in(run(document, own_options())->summary())) {
                    paths.push_back(figure.first);
                }
            } catch (const Interrupted&) {
                throw;
            } catch (const std::runtime_error&) {
                fault = fault ? fault : std::current_exception();
                continue;
            }
            if (std::find(paths.begin(), paths.end(), options_.figure) == paths.end()) {
                std::erase_if(paths, [](const std::string& path) {
                    return path != "efficiency" && path.find(".out.") == std::string::npos;
                });
                throw InputError(fmt::format("--{}: the summary has no number \"{}\". {}",
                                             options_.maximize ? "maximize" : "minimize",
                                             options_.figure, suggestion(options_.figure, paths)));
            }
            return Crew::suited_to(parse_config(document, study_.registry()), study_.registry(),
                                   options_.threads, places.size());
        }
        std::rethrow_exception(fault);
    }

    std::vector<Trial> scan() {
        const std::vector<Place> places =
            even_places(options_.scan > 0 ? options_.scan : 64 * keys_, keys_);
        Crew crew = first_look(places);
        crew.progress = options_.progress;
        std::vector<std::size_t> jobs(places.size());
        std::iota(jobs.begin(), jobs.end(), 0);
        std::vector<Trial> trials(places.size());
        trials_ = Json(places.size(), nullptr);
        crew.work(
            jobs,
            [&](std::size_t job, const RunOptions& options) {
                return evaluate(
                           places[job], [&] { return study_.document(point_at(places[job])); },
                           options)
                    .dump(-1, ' ', false, Json::error_handler_t::replace);
            },
            [&](std::size_t job, const std::string& entry) {
                trials_[job] = Json::parse(entry);
                trials[job] = {places[job], merit_of(trials_[job])};
            });
        return trials;
    }

    /// The best of the scan, and up to two rivals that may stand on other lobes.
    static std::vector<Trial> starts(std::vector<Trial> trials) {
        std::erase_if(trials, [](const Trial& trial) { return !std::isfinite(trial.merit); });
        std::stable_sort(trials.begin(), trials.end(),
                         [](const Trial& a, const Trial& b) { return a.merit > b.merit; });
        const double half = (trials.at(0).merit + trials.back().merit) / 2;
        std::vector<Trial> chosen;
        for (auto trial = trials.begin(); trial != trials.end() && chosen.size() < 3; ++trial) {
            const bool summit = std::none_of(trials.begin(), trial, [&](const Trial& higher) {
                return distance(higher.place, trial->place) < 0.1;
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
            const Config config = parse_config(document, study_.registry());
            if (!config.solver.steps && !config.noisy()) {
                set_key(document, "solver.tolerance",
                        std::max(config.solver.tolerance / 10, 1e-12));
            }
            const Json frozen =
                Json::parse(run(document, own_options())->result().config_json.view());
            const Place from = best.place;
            best = climb(best, reach, 0.01, 1e-4, [&](const Place& place) {
                const Point point = point_at(place);
                Json moved = study_.document(point);
                moved.update({{"grid", frozen["grid"]}, {"solver", frozen["solver"]}});
                study_.apply(moved, point);
                return merit(place, moved, false);
            });
            if (distance(best.place, from) < reach / 2) {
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
    std::size_t keys_;
    Json trials_ = Json::array();
};

}  // namespace

Json optimize(const Study& study, const OptimizeOptions& options, const Destination& destination) {
    return Optimizer(study, options).search(destination);
}

}  // namespace triwave
