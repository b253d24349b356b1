#include "studies/sweep.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "results/saved_run.hpp"
#include "studies/journal.hpp"
#include "studies/tables.hpp"
#include "studies/worker_pool.hpp"

namespace triwave {
namespace {

/// Fills in the mean, the spread and its standard error for each number that all shots have.
void summarise(const std::vector<const Json*>& shots, Json& mean, Json& spread, Json& error) {
    const auto count = static_cast<double>(shots.size());
    if (mean.is_number()) {
        // Sums of differences from the first, so that a figure that never moves stays exact.
        const auto first = mean.get<double>();
        double shift = 0;
        double squares = 0;
        for (const Json* shot : shots) {
            shift += (shot->get<double>() - first) / count;
        }
        for (const Json* shot : shots) {
            squares += std::pow(shot->get<double>() - first - shift, 2);
        }
        mean = shift == 0 ? mean : Json(first + shift);
        spread = std::sqrt(squares / (count - 1));
        error = std::sqrt(squares / (count - 1) / count);
        return;
    }
    for (auto item = mean.begin(); item != mean.end();) {
        std::vector<const Json*> members;
        for (const Json* shot : shots) {
            if (shot->contains(item.key()) && !shot->at(item.key()).is_null()) {
                members.push_back(&shot->at(item.key()));
            }
        }
        if (members.size() < shots.size()) {
            item = mean.erase(item);
            continue;
        }
        if (item->is_number() || item->is_object()) {
            summarise(members, *item, spread[item.key()], error[item.key()]);
        }
        ++item;
    }
}

/// One point's entry, from the records of its shots.
Json entry_of(Json values, const std::vector<Json>& records) {
    Json entry = {{"values", std::move(values)}};
    std::vector<const Json*> summaries;
    for (const Json& record : records) {
        if (record.contains("error")) {
            entry["error"] = record["error"];
            return entry;
        }
        summaries.push_back(&record["summary"]);
    }
    Json mean = *summaries[0];
    if (summaries.size() == 1) {
        entry["summary"] = std::move(mean);
        return entry;
    }
    Json spread;
    Json error;
    summarise(summaries, mean, spread, error);
    // The shots' warnings differ only in their numbers, so the longest list stands for all.
    for (const Json* summary : summaries) {
        if (summary->at("warnings").size() > mean["warnings"].size()) {
            mean["warnings"] = summary->at("warnings");
        }
    }
    entry.update({{"summary", mean},
                  {"spread", spread},
                  {"standard_error", error},
                  {"shots", summaries.size()}});
    return entry;
}

class Sweeper {
public:
    Sweeper(const Study& study, const SweepOptions& options)
        : study_(study), options_(options), points_(points_of(study, options.shots)) {
        // If no point at all can run, the fault is the config's, and that of the first is shown.
        std::exception_ptr fault;
        for (const Point& point : points_) {
            try {
                const Json document = study.document(
                    point, {.threads = options.threads, .progress = options.progress});
                if (options.cluster != nullptr) {
                    device_ = options.cluster->device_for(document, study.registry());
                }
                const Setup setup = setup_of(document);
                noisy_ = setup.noisy();
                outputs_ = setup.outputs;
                pool_ = WorkerPool::suited_to(setup, study.registry(), options.threads,
                                              points_.size() * options.shots);
                pool_.progress = options.progress;
                return;
            } catch (const InputError&) {
                fault = fault ? fault : std::current_exception();
            }
        }
        std::rethrow_exception(fault);
    }

    void serve(const Destination& destination) {
        // Rank 0 chose the folder, so a rank learns it with its first question.
        folder_ = plugin::to_path(options_.cluster->greet(order(destination)));
        if (!folder_.empty()) {
            pool_.serve(job(), *options_.cluster);
        }
    }

    Json lead(const Destination& destination) {
        if (options_.cluster != nullptr) {
            options_.cluster->gather(order(destination));
        }
        const Json identity = identity_of_sweep();
        SweepOutputs outputs(outputs_, study_.registry());
        ResultFolder folder(resumed(destination, identity));
        Journal journal(std::filesystem::absolute(folder.path()), identity, destination.overwrite);
        folder_ = journal.folder();
        const std::size_t runs = points_.size() * options_.shots;
        std::vector<std::size_t> missing;
        for (std::size_t run = 0; run < runs; ++run) {
            if (!journal.records().contains(run)) {
                missing.push_back(run);
            }
        }
        if (options_.cluster != nullptr) {
            options_.cluster->begin(plugin::to_utf8(folder_));
        }
        for (std::size_t point = 0; point < points_.size(); ++point) {
            report(journal, point);
        }
        try {
            pool_.work(
                missing, job(),
                [&](std::size_t run, const std::string& record) {
                    journal.add(run, record);
                    if (options_.fields && Json::parse(record).value("unwritten", false)) {
                        folder.mark_incomplete();
                    }
                    report(journal, run / options_.shots);
                },
                options_.cluster);
            Json result = result_of(journal, runs - missing.size());
            write_csv(folder.add_staging_folder() / "sweep.csv", study_, result["points"]);
            if (const auto failures = outputs.write(folder, study_, result); !failures.empty()) {
                result["failed_outputs"] = failures;
            }
            const std::filesystem::path place =
                folder.commit(result, [&] { journal.move_into_place(); });
            result["folder"] = plugin::to_utf8(place);
            return result;
        } catch (const WriteError& fault) {
            throw Unsaved<Json>(fault, result_of(journal, runs - missing.size()));
        }
    }

private:
    [[nodiscard]] Json identity_of_sweep() const {
        Json identity = study_.identity();
        identity.update({{"shots", options_.shots}, {"fields", options_.fields}});
        return identity;
    }

    /// What all ranks must agree on.
    [[nodiscard]] Json order(const Destination& destination) const {
        Json all = identity_of_sweep();
        all["output"] = plugin::to_utf8(destination.folder);
        return all;
    }

    [[nodiscard]] Json result_of(const Journal& journal, std::size_t resumed_runs) const {
        Json entries = Json::array();
        for (std::size_t point = 0; point < points_.size(); ++point) {
            entries.push_back(entry(journal, point));
        }
        Json result = {
            {"version", 1}, {"study", identity_of_sweep()}, {"resumed_runs", resumed_runs}};
        result.update(study_.remarks());
        // An object that outgrows its room copies all that it holds.
        result.get_ref<Json::object_t&>().reserve(16);
        result["points"] = std::move(entries);
        if (options_.shots > 1 && !noisy_) {
            result["warnings"].push_back("--shots: no wave has noise, so every shot is the same");
        }
        return result;
    }

    [[nodiscard]] Json entry(const Journal& journal, std::size_t point) const {
        std::vector<Json> records;
        records.reserve(options_.shots);
        for (std::size_t shot = 0; shot < options_.shots; ++shot) {
            const auto record = journal.records().find(point * options_.shots + shot);
            records.push_back(record == journal.records().end() ? Json{{"error", "it was not run"}}
                                                                : Json::parse(record->second));
        }
        return entry_of(study_.values(points_[point]), records);
    }

    void report(const Journal& journal, std::size_t point) const {
        if (!options_.point_done) {
            return;
        }
        for (std::size_t shot = options_.shots; shot > 0; --shot) {
            if (!journal.records().contains(point * options_.shots + shot - 1)) {
                return;
            }
        }
        options_.point_done(point, entry(journal, point));
    }

    [[nodiscard]] Setup setup_of(Json document) const {
        if (device_) {
            set_key(document, "solver.options.device", *device_);
        }
        return parse_setup(document, study_.registry());
    }

    [[nodiscard]] Json run(std::size_t run, const RunOptions& options) const {
        Setup setup = setup_of(study_.document(points_[run / options_.shots], options));
        for (StageConfig& stage : setup.stages) {
            stage.config.solver.seed += run % options_.shots;
        }
        if (!options_.fields) {
            return {{"summary", json_of(study_.run(std::move(setup), options)->summary())}};
        }
        const std::filesystem::path name =
            std::filesystem::path("runs") / fmt::format("{:05}", run);
        const SavedRun saved =
            run_and_save(setup, study_.registry(), options, {folder_ / name, false, true});
        if (!saved.failed_outputs.empty()) {
            return {{"error", saved.failed_outputs[0]}, {"unwritten", true}};
        }
        Json summary = *saved.json;
        summary["folder"] = plugin::to_utf8(final_place(folder_) / name);
        return {{"summary", summary}};
    }

    [[nodiscard]] Job job() const {
        return [this](std::size_t index, const RunOptions& options) {
            Json record;
            try {
                record = run(index, options);
            } catch (const Interrupted&) {
                throw;
            } catch (const std::exception& fault) {
                record = {{"error", fault.what()}};
                if (dynamic_cast<const WriteError*>(&fault) != nullptr) {
                    record["unwritten"] = true;
                }
            }
            return dumped(record);
        };
    }

    const Study& study_;
    const SweepOptions& options_;
    std::vector<Point> points_;
    std::optional<int> device_;
    bool noisy_ = false;
    std::vector<OutputConfig> outputs_;
    WorkerPool pool_;
    std::filesystem::path folder_;
};

}  // namespace

std::vector<Point> points_of(const Study& study, std::size_t shots) {
    auto runs = static_cast<double>(shots);
    for (const Variation& variation : study.variations()) {
        runs *= static_cast<double>(variation.levels.size());
    }
    if (runs > most_runs) {
        throw InputError(
            fmt::format("this sweep has {:.0f} runs, and the limit is {}. Use fewer values or "
                        "shots, or split it",
                        runs, most_runs));
    }
    std::vector<Point> points(1);
    for (const Variation& variation : study.variations()) {
        std::vector<Point> longer;
        for (const Point& point : points) {
            for (const Level& level : variation.levels) {
                longer.push_back(point);
                longer.back().push_back(level);
            }
        }
        points = std::move(longer);
    }
    return points;
}

Json sweep(const Study& study, const SweepOptions& options, const Destination& destination) {
    Sweeper sweeper(study, options);
    if (options.cluster != nullptr && !options.cluster->leads()) {
        sweeper.serve(destination);
        return nullptr;
    }
    return sweeper.lead(destination);
}

}  // namespace triwave
