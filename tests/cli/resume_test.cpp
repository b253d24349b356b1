// `triwave run --resume`, after a signal to the real launcher.
#include <sys/resource.h>

#include <csignal>

#include "cli/resumable.hpp"

namespace triwave::test {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

Words operator+(Words words, const Words& more) {
    words.insert(words.end(), more.begin(), more.end());
    return words;
}

/// Its runs cannot end while the file "gate" is missing, so a signal always finds them running.
struct GatedRun : Workspace {
    Words command = {"run",
                     "noisy.json",
                     "--threads",
                     "1",
                     "--plugin-dir",
                     PROBE_FOLDER,
                     "--set",
                     R"(outputs=["hdf5", {"type": "probe", "gate": "gate"}])",
                     "--checkpoint-every=1ps"};

    GatedRun() {
        write_file(path() / "noisy.json", noisy_amplifier);
        write_file(path() / "doubler.json", absorbing_doubler);
        write_file(path() / "gate", "");
    }

    [[nodiscard]] Finished run(const Words& flags) const { return triwave(command + flags); }

    /// Sends the signal once the checkpoint in `folder` has that pass.
    void stop(int signal, const Words& flags, const std::string& folder, int pass = 2) const {
        fs::remove(path() / "gate");
        Launcher running(path(), command + flags);
        REQUIRE(running.wait_for(path() / folder / "triwave-checkpoint" /
                                 (std::to_string(pass) + ".pass")));
        running.send(signal);
        write_file(path() / "gate", "");
        if (signal == SIGKILL) {
            check_ended(running.finish(), -SIGKILL);
        } else {
            check_ended(running.finish(), 130, {folder + " holds a checkpoint", "--resume"});
        }
    }
};

}  // namespace

TEST_CASE("after Ctrl-C or kill -9, --resume finds its folder and reaches the same result") {
    const std::vector<Words> variants = {{"noisy.json"},
                                         {"noisy.json", "--backend", "reference", "--set",
                                          R"(outputs.0={"type": "hdf5", "fields_at": ["0.5 mm"]})"},
                                         {"doubler.json", "--set", with_heat, "--verify"}};
    for (const Words& variant : variants) {
        CAPTURE(variant.back());
        GatedRun lab;
        lab.command[1] = variant[0];
        lab.command.insert(lab.command.end(), variant.begin() + 1, variant.end());
        check_ended(lab.run({"-o", "whole", "--resume"}), 0, {"starts afresh"});
        for (const int signal : {SIGINT, SIGKILL}) {
            const std::string folder = signal == SIGINT ? "results/0001" : "results/0002";
            lab.stop(signal, {}, folder);
            CHECK_FALSE(fs::exists(lab / folder / "summary.json"));
            const Finished resumed = lab.run({"--resume", "--json"});
            check_ended(resumed, 0, {"resuming from"});
            CHECK(resumed.json()["folder"] == folder);
            CHECK(resumed.json()["timing"]["resumed_linear_parts"] > 0);
            CHECK(lab.listing(folder) == "probe.txt result.h5 summary.json");
            check_same_result(lab / folder, lab / "whole", 1e-11);
        }
    }
}

TEST_CASE("a cavity that is stopped goes on to the same result") {
    for (const char* example : {"opo-cw.json", "opo-nanosecond.json"}) {
        CAPTURE(example);
        GatedRun lab;
        lab.command[1] = (source_folder() / "examples" / example).string();
        lab.command = lab.command + Words{"--set", "grid.nx=48", "--set", "grid.ny=48", "--json"};
        const Json whole = lab.run({"-o", "whole"}).json();
        lab.stop(SIGINT, {"-o", "out"}, "out", 1);
        const Finished resumed = lab.run({"-o", "out", "--resume"});
        check_ended(resumed, 0, {"resuming from"});
        CHECK(relative_error(resumed.json()["efficiency"], whole["efficiency"]) < 1e-4);
        CHECK(relative_error(resumed.json()["cavity"]["times_threshold"],
                             whole["cavity"]["times_threshold"]) < 1e-4);
    }
}

TEST_CASE_FIXTURE(GatedRun, "only its own run or --force gets past a checkpoint") {
    stop(SIGTERM, {"-o", "out"}, "out");
    const std::string before = listing("out/triwave-checkpoint");
    check_ended(run({"-o", "out"}), 2, {"checkpoint", "--resume", "--force"});
    check_ended(triwave({"sweep", "noisy.json", "-o", "out", "--shots", "2"}), 2, {"checkpoint"});
    check_ended(run({"-o", "out", "--resume", "--verify"}), 2, {"different run", "--force"});
    const Words other = {"-o", "out", "--resume", "--set", "solver.seed=2"};
    check_ended(run(other), 2, {"different run"});
    CHECK(listing("out/triwave-checkpoint") == before);
    const Finished forced = run(other + Words{"--force", "--json"});
    check_ended(forced, 0, {"starts afresh"});
    CHECK_FALSE(forced.json()["timing"].contains("resumed_linear_parts"));
    CHECK(listing("out") == "probe.txt result.h5 summary.json");
}

TEST_CASE_FIXTURE(GatedRun, "an older result stays until the resumed run replaces it") {
    check_ended(run({"-o", "out", "--set", "solver.seed=2"}), 0);
    check_ended(run({"-o", "out", "--resume"}), 2, {"already holds a result"});
    const std::string older = read_file(path() / "out/result.h5");
    stop(SIGKILL, {"-o", "out", "--force"}, "out");
    CHECK((read_file(path() / "out/result.h5") == older));
    check_ended(run({"-o", "out", "--resume"}), 0, {"resuming"});
    CHECK((read_file(path() / "out/result.h5") != older));
}

TEST_CASE_FIXTURE(GatedRun, "a checkpoint that cannot be written is a warning") {
    const Finished done = Launcher(path(), command + Words{"-o", "out", "--set", "outputs=[]"}, [] {
                              const rlimit bytes{12000, 12000};
                              setrlimit(RLIMIT_FSIZE, &bytes);
                          }).finish();
    check_ended(done, 0, {"warning: a checkpoint was not saved"});
    CHECK(listing("out") == "summary.json");
}

TEST_CASE_FIXTURE(GatedRun, "the checkpoint outlasts an output that fails, unless there is none") {
    const Words failing = {"--set", "outputs.1.fail_in=write", "-o"};
    check_ended(run(failing + Words{"kept"}), 1, {"--resume"});
    CHECK(listing("kept") == "result.h5 summary.json triwave-checkpoint");
    command.pop_back();
    for (const std::string every : {"never", "10min", "2 h"}) {
        check_ended(run(failing + Words{every, "--checkpoint-every", every}), 1);
        CHECK(listing(every) == "result.h5 summary.json");
    }
    for (const char* every : {"0s", "-1min", "5 mm", "soon", "min", ""}) {
        check_ended(run({"--checkpoint-every", every}), 2, {"--checkpoint-every"});
    }
}

}  // namespace triwave::test
