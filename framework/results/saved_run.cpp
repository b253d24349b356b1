#include "results/saved_run.hpp"

#include <nlohmann/json.hpp>

#include "results/output_set.hpp"

namespace triwave {

Json run_and_save(const Config& config, Registry& registry, RunOptions options,
                  const Destination& destination) {
    OutputSet outputs(config, registry);
    outputs.add_needs(options);
    const Simulation simulation(config, registry, options);
    ResultFolder folder(destination);
    outputs.stage_in(folder);
    const std::unique_ptr<Outcome> outcome = simulation.run();
    const std::vector<std::string> failures = outputs.write(outcome->result());
    if (options.progress && !options.progress({"writing the files", 1})) {
        throw Interrupted();
    }
    Json summary = outcome->summary();
    if (!failures.empty()) {
        summary["failed_outputs"] = failures;
    }
    const std::string place = plugin::to_utf8(folder.commit(summary));
    summary["folder"] = place;
    return summary;
}

}  // namespace triwave
