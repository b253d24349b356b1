#include "results/saved_run.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "results/output_set.hpp"

namespace triwave {
namespace {

namespace fs = std::filesystem;
using Found = Checkpoint::Found;

/// Where this run goes on, if it was begun: the same folder, or its latest numbered one. A run that
/// left a checkpoint beside a result was allowed to replace that result, and still is.
Destination resumed(Destination destination, const std::string& identity) {
    if (destination.numbered) {
        fs::path latest;
        std::error_code unreadable;
        for (const auto& entry : fs::directory_iterator(destination.folder, unreadable)) {
            if (Checkpoint::look_in(entry, identity) == Found::this_run) {
                latest = std::max(latest, entry.path());
            }
        }
        return latest.empty() ? destination : Destination{latest, false, true};
    }
    const Found found = Checkpoint::look_in(destination.folder, identity);
    if (found == Found::other_run && !destination.overwrite) {
        throw InputError(fmt::format(
            "{} holds the checkpoint of a different run: its config, the files that it reads, "
            "--verify or the version of triwave differ. Choose another folder, or start afresh "
            "with --force.",
            plugin::to_utf8(destination.folder)));
    }
    destination.overwrite = destination.overwrite || found == Found::this_run;
    destination.resume = true;
    return destination;
}

}  // namespace

SavedRun run_and_save(const Setup& setup, Registry& registry, RunOptions options,
                      const Destination& destination, const CheckpointOptions& checkpoints) {
    OutputSet outputs(setup, registry);
    outputs.add_needs(options);
    const Simulation simulation(setup, registry, options);
    const std::string identity = simulation.identity();
    ResultFolder folder(checkpoints.resume ? resumed(destination, identity) : destination);
    Checkpoint checkpoint(folder.path(), identity, checkpoints);
    const auto offer_to_resume = [&] {
        if (checkpoints.tell && checkpoint.holds_work()) {
            checkpoints.tell("note", fmt::format("{} holds a checkpoint. To go on from there, give "
                                                 "the same command with --resume",
                                                 plugin::to_utf8(folder.path())));
        }
    };
    SavedRun saved;
    try {
        outputs.stage_in(folder);
        const std::unique_ptr<Outcome> outcome = simulation.run(&checkpoint);
        if (!outputs.empty()) {  // The arrays take time to make.
            saved.failed_outputs = outputs.write(outcome->result());
        }
        if (options.progress && !options.progress({"writing the files", 1})) {
            throw Interrupted();
        }
        saved.summary = outcome->summary();
        Json json = json_of(saved.summary);
        if (!saved.failed_outputs.empty()) {
            json["failed_outputs"] = saved.failed_outputs;
        }
        try {
            saved.folder = folder.commit(json);
        } catch (const WriteError& fault) {
            throw Unsaved<Summary>(fault, saved.summary);
        }
        json["folder"] = plugin::to_utf8(saved.folder);
        saved.json = std::make_shared<const Json>(std::move(json));
    } catch (const Diverged&) {
        Checkpoint::remove_from(folder.path());  // It would only lead there again.
        throw;
    } catch (...) {
        checkpoint.store_what_is_in_memory();
        offer_to_resume();
        throw;
    }
    offer_to_resume();  // It stays if an output failed.
    return saved;
}

}  // namespace triwave
