#include "whole_runs.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <nlohmann/json.hpp>
#include <random>

#include "config/document.hpp"
#include "core/platform.hpp"
#include "simulation/simulation.hpp"

namespace triwave::bench {

Figures run_config(const std::string& name, const std::vector<std::string>& changes, int runs,
                   unsigned threads) {
    Json document = read_json_file(bench_file(name));
    for (const std::string& change : changes) {
        apply_assignment(document, change);
    }
    const Simulation simulation(parse_setup(document, registry()), registry(),
                                {.threads = threads});
    Figures best;
    for (int i = 0; i < runs; ++i) {
        const auto numbers = figures_in(json_of(simulation.run()->summary()));
        Figures figures(numbers.begin(), numbers.end());
        if (best.empty() || figures.at("timing.propagation_s") < best.at("timing.propagation_s")) {
            best = std::move(figures);
        }
    }
    return best;
}

double foreseen_seconds(const std::string& name) {
    const Simulation simulation(parse_setup(read_json_file(bench_file(name)), registry()),
                                registry(),
                                {.threads = bench_threads, .trial_work = usual_trial_work});
    return simulation.describe().forecast.value().time_s.value_or(0);
}

double launcher_seconds(const std::string& arguments, int runs) {
    namespace fs = std::filesystem;
    const fs::path scratch =
        fs::temp_directory_path() / fmt::format("triwave-bench-{}", std::random_device()());
    fs::create_directory(scratch);
    int count = 0;
    const double seconds = best_seconds(runs, [&] {
        const std::string command =
            fmt::format(R"("{0}/triwave" {1} -o "{2}/{3}" > "{2}/log" 2>&1)",
                        platform::program_folder().string(), arguments, scratch.string(), ++count);
        if (std::system(command.c_str()) != 0) {
            throw RunError("this failed: " + command);
        }
    });
    fs::remove_all(scratch);
    return seconds;
}

}  // namespace triwave::bench
