// A run that is stopped at chosen stages, and resumed. The expected result is the same run's when
// it is left alone.
#include <thread>

#include "cli/resumable.hpp"
#include "config/document.hpp"
#include "core/text.hpp"
#include "results/saved_run.hpp"
#include "support/backends.hpp"

namespace triwave::test {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

/// Far below a tick of the clock, so that every stage is a piece and is stored.
constexpr double always_s = 1e-12;

struct Trial : ScratchFolder {
    Json document;
    bool verify = false;
    std::uint64_t reports = 0;  ///< Of progress, in the latest run: a measure of its work.
    std::string told;
    std::chrono::milliseconds pause{};  ///< Before it is stopped.

    explicit Trial(const char* config, const Words& changes = {}) : document(Json::parse(config)) {
        for (const std::string& change : changes) {
            apply_assignment(document, change);
        }
    }

    /// False if it was stopped, which is at that report.
    bool run(const std::string& folder, CheckpointOptions checkpoints, std::uint64_t stop = 0) {
        reports = 0;
        told.clear();
        checkpoints.tell = [this](std::string_view label, const std::string& message) {
            told.append(label).append(": ").append(message) += '\n';
        };
        const auto progress = [&](const Progress&) {
            if (++reports == stop) {
                std::this_thread::sleep_for(pause);
            }
            return reports < stop || stop == 0;
        };
        try {
            run_and_save(parse_setup(document, registry()), registry(),
                         {.progress = progress, .verify = verify}, {path() / folder, false},
                         checkpoints);
        } catch (const Interrupted&) {
            return false;
        }
        return true;
    }

    /// Leaves the result "whole", and in "out" a checkpoint from that share of the way.
    void stop_at(double share) {
        REQUIRE(run("whole", {.write = true, .interval_s = always_s}));
        const auto stop = static_cast<std::uint64_t>(share * static_cast<double>(reports));
        REQUIRE_FALSE(run("out", {.write = true, .interval_s = always_s}, stop));
        CHECK(contains(told, "--resume"));
    }

    void check_resumes(double bound) {
        REQUIRE(run("out", {.interval_s = always_s, .resume = true}));
        check_same_result(path() / "out", path() / "whole", bound);
        CHECK_FALSE(fs::exists(path() / "out" / checkpoint_name));
    }

    void check_stops(double bound, const std::vector<double>& shares) {
        REQUIRE(run("whole", {.write = true, .interval_s = always_s}));
        const auto with_writing = static_cast<double>(reports);
        REQUIRE(run("plain", {.interval_s = always_s}));
        const std::uint64_t plain = reports;
        check_same_result(path() / "whole", path() / "plain", 0);
        for (const double share : shares) {
            CAPTURE(share);
            fs::remove_all(path() / "out");
            REQUIRE_FALSE(run("out", {.write = true, .interval_s = always_s},
                              static_cast<std::uint64_t>(share * with_writing)));
            CHECK_FALSE(fs::exists(path() / "out/summary.json"));
            check_resumes(bound);
            CHECK_FALSE(contains(told, "warning"));
            CHECK(reports < plain);
        }
    }
};

}  // namespace

TEST_CASE("every backend resumes a noisy, absorbing run with fixed steps") {
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        Trial trial(noisy_amplifier, {"solver.backend=" + choice.name,
                                      "solver.precision=" + choice.precision_name()});
        if (!choice.engine.empty()) {
            set_key(trial.document, "solver.options.engine", choice.engine);
        }
        trial.check_stops(1e-11, {0.4, 0.9});
        // Where the pieces end changes no more than the rounding.
        REQUIRE(trial.run("uncut", {}));
        check_same_result(trial / "whole", trial / "uncut",
                          choice.precision == plugin::Precision::float32 ? 1e-4 : 1e-11);
    }
}

TEST_CASE("a run that is stopped long before its first checkpoint is due writes one") {
    Trial trial(noisy_amplifier);
    REQUIRE(trial.run("whole", {.write = true}));
    const std::uint64_t whole = trial.reports;
    trial.pause = std::chrono::milliseconds(600);
    REQUIRE_FALSE(trial.run("out", {.write = true}, whole - 8));
    CHECK(contains(trial.told, "--resume"));
    REQUIRE(trial.run("out", {.resume = true}));
    CHECK(trial.reports < whole);
    check_same_result(trial / "out", trial / "whole", 1e-11);
}

TEST_CASE("a set-up resumes in any of its stages") {
    Trial trial(absorbing_doubler);
    Json first = trial.document;
    first["name"] = "first";
    trial.document = {{"stages", {first, first}}};
    set_key(trial.document, "stages.1.name", "second");
    set_key(trial.document, "stages.second.waves",
            Json::parse(R"({"fundamental": {"from": {"stage": "first"}},
        "harmonic": {"from": {"stage": "first"}, "after": [{"space": "1 m"}]}})"));
    trial.check_stops(1e-9, {0.3, 0.6, 0.9});
}

TEST_CASE("chosen steps resume") { Trial(absorbing_doubler).check_stops(1e-11, {0.3, 0.6, 0.9}); }

TEST_CASE("the iteration of heat resumes") {
    Trial(absorbing_doubler, {with_heat, "solver.steps=8"}).check_stops(1e-11, {0.3, 0.6, 0.9});
}

TEST_CASE("a run with snapshots and cuts resumes") {
    Trial(noisy_amplifier, {R"(outputs=[{"type": "hdf5", "fields_at": ["0.5 mm"], "cuts": true}])"})
        .check_stops(1e-11, {0.6, 0.95});
}

TEST_CASE("a run that was stopped in --verify gets back the fields of its result") {
    Trial trial(absorbing_doubler, {with_heat, "solver.steps=8"});
    trial.verify = true;
    trial.check_stops(1e-11, {0.7, 0.95});
}

TEST_CASE("a run that is stopped again and again gets to its end") {
    Trial trial(absorbing_doubler);
    REQUIRE(trial.run("whole", {.interval_s = always_s}));
    int stops = 0;
    while (!trial.run("out", {.write = true, .interval_s = always_s, .resume = true}, 50)) {
        REQUIRE(++stops < 100);
    }
    CHECK(stops > 2);
    check_same_result(trial / "out", trial / "whole", 1e-11);
}

TEST_CASE("a damaged checkpoint gives a warning, and is computed anew") {
    for (const std::string damage : {"flipped", "cut", "emptied", "run.json"}) {
        CAPTURE(damage);
        Trial trial(noisy_amplifier);
        trial.stop_at(0.9);
        for (const auto& file : fs::directory_iterator(trial / "out" / checkpoint_name)) {
            if ((file.path().filename() == "run.json") == (damage == "run.json")) {
                std::string bytes = read_file(file);
                bytes[bytes.size() / 2] ^= 1;
                bytes.resize(damage == "flipped" ? bytes.size() : damage == "emptied" ? 0 : 99);
                write_file(file, bytes);
            }
        }
        trial.check_resumes(0);
        CHECK(contains(trial.told, "warning"));
        CHECK(contains(trial.told, "damaged"));
    }
}

TEST_CASE("a checkpoint is tied to the files that the run reads") {
    const ScratchFolder lab;
    std::string spectrum = read_file(source_folder() / "examples/spectrum.txt");
    write_file(lab / "spectrum.txt", spectrum);
    Trial trial(absorbing_doubler, {"grid.nx=8", "grid.ny=8", "solver.steps=8"});
    trial.document["waves"]["fundamental"] = {
        {"energy", "1 nJ"}, {"waist", "40 um"}, {"spectrum", (lab / "spectrum.txt").string()}};
    trial.stop_at(0.9);
    write_file(lab / "spectrum.txt", spectrum + "\n");
    CHECK(contains(message_of([&] { trial.run("out", {.resume = true}); }), "different run"));
    write_file(lab / "spectrum.txt", spectrum);
    trial.check_resumes(1e-11);
}

}  // namespace triwave::test
