// What a long run keeps on the disk, so that it can go on after it was stopped.
//
// A run is a series of passes, each of which follows from those before. They are numbered, and a
// resumed run goes through the same series, but takes from here what it finds: N.pass is a finished
// pass, and N.fields one on its way. run.json says whose they are.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "core/stopwatch.hpp"
#include "engine/engine.hpp"

namespace triwave {

/// Its folder, inside that of the result.
inline constexpr const char* checkpoint_name = "triwave-checkpoint";

struct CheckpointOptions {
    bool write = false;
    /// If empty, the usual interval, stretched until writing takes under 5 % of the time.
    std::optional<double> interval_s{};
    bool resume = false;
    /// Gets "note" or "warning", and a message.
    std::function<void(std::string_view, const std::string&)> tell{};
};

class Checkpoint {
public:
    enum class Found { nothing, damaged, other_run, this_run };
    /// Called often while a large file is written or read. It may throw Interrupted.
    using Poll = std::function<void()>;

    /// What a result's folder holds. `identity` is that of the Simulation.
    static Found look_in(const std::filesystem::path& result, const std::string& identity);
    static void remove_from(const std::filesystem::path& result);

    /// Removes the checkpoint that is there, unless it is this run's and is to be resumed.
    Checkpoint(const std::filesystem::path& result, std::string identity,
               CheckpointOptions options);

    [[nodiscard]] double interval_s() const { return options_.interval_s.value_or(usual_piece_s); }
    [[nodiscard]] bool writes() const { return options_.write; }
    /// Whether a run that is stopped now has done enough to be worth its files.
    [[nodiscard]] bool worth_keeping() const { return since_start_.seconds() > 0.5; }
    [[nodiscard]] bool resumed() const { return resumed_; }
    /// Whether there is anything to resume.
    [[nodiscard]] bool holds_work() const;

    std::uint64_t next_number() { return ++passes_; }
    /// Fills in the finished pass, or with `partial` the unfinished one, if it is there and sound.
    bool load(std::uint64_t number, Pass& pass, PartialPass* partial, const Poll& poll);
    /// Whether it is time to store this.
    [[nodiscard]] bool due(const Pass& pass, const PartialPass* partial) const;
    /// A failure is only a warning.
    void store(std::uint64_t number, const Pass& pass, const PartialPass* partial,
               const Poll& poll);
    /// For a finished pass that is not yet worth a file. It gets one if the run is stopped.
    void keep_in_memory(std::uint64_t number, const Pass& pass);
    void store_what_is_in_memory();
    /// The fields of this pass are a result's, so those of later ones do not displace them.
    void keep_fields_of(std::uint64_t number) { kept_.insert(number); }

private:
    [[nodiscard]] std::filesystem::path file_of(std::uint64_t number, bool fields) const;
    void tell(std::string_view label, const std::string& message) const;

    std::filesystem::path folder_;
    std::string identity_;
    CheckpointOptions options_;
    bool resumed_ = false;
    bool warned_ = false;
    std::uint64_t passes_ = 0;
    std::set<std::uint64_t> kept_;
    std::map<std::uint64_t, Pass> unstored_;
    Stopwatch since_start_;
    Stopwatch since_fields_;
    double writing_s_ = 0;
};

}  // namespace triwave
