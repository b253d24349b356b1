// One run, from its config to its files.
#pragma once

#include "drivers/checkpoint.hpp"
#include "results/result_folder.hpp"
#include "simulation/simulation.hpp"

namespace triwave {

struct SavedRun {
    Summary summary;
    std::filesystem::path folder;
    std::vector<std::string> failed_outputs;  ///< Why each one that failed did.
    /// The summary as it was saved, with its files, and with `folder` added.
    std::shared_ptr<const Json> json;
};

/// Throws InputError, RunError or Interrupted, and then leaves no result, but perhaps a checkpoint.
/// If only the files fail, the RunError is an Unsaved<Summary>.
SavedRun run_and_save(const Setup& setup, Registry& registry, RunOptions options,
                      const Destination& destination, const CheckpointOptions& checkpoints = {});

}  // namespace triwave
