// A run whose result stays in memory, and may be saved later or never.
#pragma once

#include <map>
#include <mutex>

#include "results/held_result.hpp"
#include "results/result_folder.hpp"
#include "simulation/simulation.hpp"
#include "stored/reader.hpp"

namespace triwave {

/// Any thread may use it. The registry must outlive it.
class HeldRun {
public:
    /// Runs it. Throws InputError, RunError or Interrupted.
    HeldRun(Setup setup, Registry& registry, RunOptions options);

    [[nodiscard]] const Summary& summary() const { return outcome_->summary(); }
    [[nodiscard]] Json config() const;

    /// Those that its result.h5 would have, but for the snapshots.
    [[nodiscard]] std::vector<StoredArray> arrays() const;
    /// All of one of them. A complex one has two numbers for each value.
    void read(const std::string& path, std::span<double> values) const;

    /// Writes what the run's outputs would have, and always result.h5. Each of `inputs`, which the
    /// config names, is copied into inputs/, and the saved config names the copy. Returns the
    /// summary as SavedRun::json has it.
    [[nodiscard]] Json save(const Destination& destination,
                            const std::vector<std::filesystem::path>& inputs) const;

private:
    struct Snapshot {
        std::size_t stage;
        std::size_t plane;
        std::unique_ptr<HeldResult> fields;
    };

    /// Calls visit(prefix of its paths, result) for each stage.
    template <class Visit>
    void for_each_stage(const Visit& visit) const;

    Setup setup_;
    Registry& registry_;
    std::deque<HeldResult> earlier_;
    std::vector<Snapshot> snapshots_;
    std::unique_ptr<Outcome> outcome_;
    mutable std::mutex mutex_;
};

}  // namespace triwave
