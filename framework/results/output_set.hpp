// The outputs of one run: what they need from it, and their files.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "results/result_folder.hpp"
#include "simulation/simulation.hpp"

namespace triwave {

/// What an output asks for. `subject` names it in the message of what is thrown.
plugin::OutputNeeds needs_of(plugin::Output& output, const std::string& subject);

/// In order: make it, give add_needs() the run's options, stage_in() a folder, run, write(), and
/// commit the folder. An output that fails drops out, and the others go on.
class OutputSet {
public:
    /// Throws InputError, also for a plane that is outside the crystal.
    OutputSet(const Setup& setup, Registry& registry);
    OutputSet(const OutputSet&) = delete;
    OutputSet& operator=(const OutputSet&) = delete;

    [[nodiscard]] bool empty() const { return members_.empty(); }

    /// Asks for the cuts and planes that the outputs want. This object must outlive the run.
    void add_needs(RunOptions& options);
    /// The folder must outlive the run and write().
    void stage_in(ResultFolder& folder);
    /// Writes the last stage. Returns a message for each output that failed, now or during the run.
    /// Throws Interrupted once the progress function that add_needs() saw returns false.
    std::vector<std::string> write(const plugin::Result& result);

private:
    struct Member {
        std::string subject;  // For messages.
        Owned<plugin::Output> output;
        const PluginRecord* record;
        std::filesystem::path subfolder;  // Of its files, in the result's folder.
        std::size_t last_stage;
        std::filesystem::path staging{};
    };
    struct Plane {
        double z_m;
        std::size_t member;
    };
    /// What is written of one stage.
    struct StageOutputs {
        std::vector<std::size_t> members{};
        std::vector<Plane> planes{};  // In ascending z.
        bool cuts = false;
        bool coarse_cuts = false;
    };
    enum class Step { snapshot, write };

    /// Makes a member for one stage, and returns its needs.
    plugin::OutputNeeds create(const OutputConfig& wanted, Registry& registry,
                               std::filesystem::path subfolder, std::size_t stage);
    /// Lets the latest member write a stage. Planes outside the crystal are left out.
    void enlist(std::size_t stage, const plugin::OutputNeeds& needs, double length_m);
    void write_stage(std::size_t stage, const plugin::Result& result);
    void attempt(Member& member, Step step, plugin::Result result);
    void fail(Member& member, const std::string& reason);

    std::vector<Member> members_;
    std::vector<StageOutputs> stages_;
    ResultFolder* folder_ = nullptr;
    std::function<bool(const Progress&)> progress_;
    std::vector<std::string> failures_;
};

}  // namespace triwave
