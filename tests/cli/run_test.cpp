// `triwave run`: what it prints, and what it leaves on the disk however it ends.
#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>

#include "cli/launcher.hpp"

namespace triwave::test {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

/// A working folder with a config that runs in a few milliseconds.
struct SmallRun : Workspace {
    SmallRun() {
        write_file(path() / "small.json", R"({
          "process": "shg",
          "crystal": {"material": "custom", "length": "10 mm", "d_eff": "10 pm/V", "delta_k": 0,
                      "optics": {"fundamental": {"index": 2}, "harmonic": {"index": 2}}},
          "waves": {"fundamental": {"wavelength": "1 um", "power": "2 W", "waist": "100 um"}},
          "grid": {"nx": 32, "ny": 32, "width": "0.8 mm", "height": "0.8 mm"},
          "solver": {"steps": 20}})");
    }

    static Words command(Words flags) {
        flags.insert(flags.begin(), {"run", "small.json", "--plugin-dir", PROBE_FOLDER});
        return flags;
    }
    [[nodiscard]] Finished run(const Words& flags = {}) const { return triwave(command(flags)); }

    /// The names and content of a result.
    [[nodiscard]] std::string state(const std::string& folder) const {
        return listing(folder) + read_file(path() / folder / "summary.json") +
               std::to_string(std::hash<std::string>()(read_file(path() / folder / "result.h5")));
    }
};

/// Flags for a run that lasts far longer than any test.
Words endless(Words flags) {
    flags.insert(flags.end(), {"--set", "solver.steps=1000000", "--set", "grid.nx=256", "--set",
                               "grid.ny=256", "--threads", "1"});
    return flags;
}

}  // namespace

TEST_CASE_FIXTURE(SmallRun, "a run prints a table, and takes the next numbered folder") {
    const Finished first = run();
    check_ended(first, 0);
    for (const char* part : {"harmonic", "500 nm", "Power in", "2 W", "Efficiency",
                             "results/0001: summary.json, result.h5"}) {
        CHECK_MESSAGE(contains(first.out, part), first.out);
    }
    CHECK_FALSE(contains(first.err, "\r"));
    CHECK(listing("results/0001") == "result.h5 summary.json");
    CHECK(run({"--json"}).json()["folder"] == "results/0002");
}

TEST_CASE_FIXTURE(SmallRun, "--json prints the summary and nothing else, though a plugin prints") {
    const Finished done =
        run({"-o", "a/b", "--json", "--backend", "reference", "--threads", "1", "--set",
             "waves.fundamental.power=3 W", "--set", R"(outputs=[{"type": "probe"}])"});
    check_ended(done, 0, {"chatter"});
    CHECK(done.out == read_file(path() / "a/b/summary.json"));
    CHECK(done.json()["backend"] == "reference");
    CHECK(relative_error(done.json()["waves"]["fundamental"]["in"]["power_W"], 3) < 1e-6);
}

TEST_CASE_FIXTURE(SmallRun, "--verify prints how far each figure moved") {
    const Finished done = run({"-o", "out", "--verify"});
    check_ended(done, 0);
    const Json figures = Json::parse(read_file(path() / "out/summary.json"))["verify"]["figures"];
    REQUIRE_FALSE(figures.empty());
    for (const Json& figure : figures) {
        CHECK(contains(done.out, figure["path"]));
    }
}

TEST_CASE_FIXTURE(SmallRun, "only --force replaces a result: all of it, and nothing else") {
    check_ended(run({"-o", "out"}), 0);
    write_file(path() / "out/notes.txt", "mine");
    const std::string before = state("out");
    check_ended(run({"-o", "out"}), 2, {"already holds a result", "--force"});
    CHECK(state("out") == before);
    check_ended(run({"-o", "out/", "--force", "--set", "outputs=[]"}), 0);
    CHECK(listing("out") == "notes.txt summary.json");
    CHECK(read_file(path() / "out/notes.txt") == "mine");
}

TEST_CASE_FIXTURE(SmallRun, "a folder that cannot be written is found before the run") {
    check_ended(run(endless({"-o", "small.json/out"})), 2, {"small.json is a file"});

    fs::create_directory(path() / "locked");
    fs::permissions(path() / "locked", fs::perms::owner_read | fs::perms::owner_exec);
    constexpr int still_privileged = 77;
    const Finished done = Launcher(path(), command(endless({"-o", "locked"})), [] {
                              // Root may write anywhere, unless it gives up that right.
                              if (geteuid() == 0 && prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE) != 0) {
                                  _exit(still_privileged);
                              }
                          }).finish();
    if (done.status == still_privileged) {
        MESSAGE("not checked: permissions do not bind this user");
    } else {
        check_ended(done, 2, {"cannot write results into locked"});
    }
}

TEST_CASE_FIXTURE(SmallRun, "a grid too large for the memory is refused") {
    check_ended(run({"--set", "waves.fundamental.duration=1ps", "--set", "grid.nx=16384", "--set",
                     "grid.ny=16384", "--set", "grid.nt=16384"}),
                2, {"grid", "memory"});
    CHECK(listing() == "small.json");
}

TEST_CASE_FIXTURE(SmallRun, "a run that diverges names the z, and leaves nothing") {
    const Finished done = run({"--json", "--set", "waves.fundamental.power=1 TW"});
    check_ended(done, 1, {"z =", "steps"});
    CHECK(done.json()["exit_status"] == 1);
    CHECK(listing() == "small.json");
}

TEST_CASE_FIXTURE(SmallRun, "Ctrl-C gives 130, and with no checkpoints leaves nothing") {
    Launcher running(path(), command(endless({"--json", "--checkpoint-every", "never"})));
    REQUIRE(running.wait_for(path() / "results/0001/.triwave-partial"));
    running.send(SIGINT);
    const Finished done = running.finish();
    check_ended(done, 130, {"interrupted"});
    CHECK(done.json()["exit_status"] == 130);
    CHECK(listing() == "small.json");
}

TEST_CASE_FIXTURE(SmallRun, "a second run, Ctrl-C and a kill do not harm the older result") {
    check_ended(run({"-o", "out"}), 0);
    const std::string before = state("out");
    for (const int signal : {SIGINT, SIGTERM, SIGKILL}) {
        Launcher running(path(),
                         command(endless({"-o", "out", "--force", "--checkpoint-every", "never"})));
        REQUIRE(running.wait_for(path() / "out/.triwave-partial"));
        check_ended(run({"-o", "out", "--force"}), 2, {"another run"});
        running.send(signal);
        CHECK(running.finish().status == (signal == SIGKILL ? -SIGKILL : 130));
        CHECK(state("out") == (signal == SIGKILL ? ".triwave-partial " : "") + before);
    }
    check_ended(run({"-o", "out", "--force"}), 0);
    CHECK(listing("out") == "result.h5 summary.json");
}

TEST_CASE_FIXTURE(SmallRun, "each output sees its own planes, in ascending z") {
    check_ended(run({"-o", "out", "--set", R"(outputs=[
        {"type": "probe", "file": "a", "fields_at": ["1 cm", "2 mm", 0]},
        {"type": "twin", "file": "b", "fields_at": ["5 mm", "2 mm"]}])"}),
                0);
    CHECK(read_file(path() / "out/a") == "0 0.002 0.01 end");
    CHECK(read_file(path() / "out/b") == "0.002 0.005 end");
    for (const char* verb : {"run", "check"}) {
        check_ended(triwave({verb, "small.json", "--plugin-dir", PROBE_FOLDER, "--set",
                             R"(outputs=[{"type": "probe", "fields_at": ["11 mm"]}])"}),
                    2, {"fields_at", "11 mm", "10 mm"});
    }
}

TEST_CASE_FIXTURE(SmallRun, "an output that fails does not lose the others") {
    const Finished done = run({"-o", "out", "--json", "--set", R"(outputs=[
        {"type": "probe", "file": "a", "fail_in": "snapshot", "fields_at": ["2 mm", "4 mm"]},
        {"type": "twin", "file": "b", "fail_in": "write"}, {"type": "hdf5"}])"});
    check_ended(done, 1, {"output \"probe\": as asked"});
    CHECK(listing("out") == "result.h5 summary.json");
    CHECK(done.json()["exit_status"] == 1);
    CHECK(Json::parse(read_file(path() / "out/summary.json"))["failed_outputs"].size() == 2);
}

TEST_CASE_FIXTURE(SmallRun, "a file that outgrows the disk does not cost the older result") {
    check_ended(run({"-o", "out"}), 0);
    const std::string before = state("out");
    const Finished done = Launcher(path(), command({"-o", "out", "--force", "--json"}), [] {
                              const rlimit bytes{12000, 12000};
                              setrlimit(RLIMIT_FSIZE, &bytes);
                          }).finish();
    check_ended(done, 1, {"hdf5"});
    CHECK(done.json()["folder"] == "out/incomplete");
    CHECK(listing("out/incomplete") == "summary.json");
    CHECK(state("out") == "incomplete " + before);
}

}  // namespace triwave::test
