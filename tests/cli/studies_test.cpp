// triwave sweep and triwave optimize, as a user runs them.
#include <csignal>
#include <thread>

#include "api/config.hpp"
#include "api/study.hpp"
#include "cli/launcher.hpp"
#include "core/constants.hpp"
#include "support/backends.hpp"

using namespace triwave;
using namespace triwave::test;
namespace fs = std::filesystem;

namespace {

using Words = std::vector<std::string>;

Words operator+(Words words, const Words& more) {
    words.insert(words.end(), more.begin(), more.end());
    return words;
}

/// Has plane.json, beam.json and noise.json.
struct Lab : Workspace {
    Lab() {
        write_file(*this / "plane.json", R"({"process": {"type": "shg", "undepleted": true},
          "crystal": {"material": "MgO:PPLN", "length": "10 mm", "temperature": "50 C",
                      "poling_period": "auto", "optics": {"fundamental": {"absorption": 0},
                                                          "harmonic": {"absorption": 0}}},
          "waves": {"fundamental": {"wavelength": "1064 nm", "intensity": "1 kW/cm^2"}}})");
        write_file(*this / "beam.json", R"({"process": {"type": "shg", "undepleted": true},
          "crystal": {"material": "custom", "length": "10 mm", "d_eff": "10 pm/V", "delta_k": 0,
                      "optics": {"fundamental": {"index": 2}, "harmonic": {"index": 2}}},
          "waves": {"fundamental": {"wavelength": "1 um", "power": "1 W", "waist": "30 um"}}})");
        write_file(*this / "noise.json", R"({"process": "opg",
          "crystal": {"material": "MgO:PPLN", "length": "3 mm", "poling_period": "auto"},
          "waves": {"pump": {"wavelength": "1064 nm", "intensity": "5 GW/cm^2", "duration": "1 ps"},
                    "signal": {"wavelength": "1450 nm"}},
          "grid": {"width": "0.1 mm", "height": "0.1 mm"}})");
    }

    [[nodiscard]] Json json_of(const Words& words) const {
        const Finished finished = triwave(words + Words{"--json"});
        check_ended(finished, 0);
        return finished.json();
    }

    [[nodiscard]] std::size_t lines_in(const std::string& file) const {
        const std::string text = read_file(*this / file);
        return std::count(text.begin(), text.end(), '\n');
    }

    void wait_for_lines(const std::string& file, std::size_t lines) const {
        for (int wait = 0; wait < 60'000 && lines_in(file) < lines; ++wait) {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
    }
};

double efficiency(const Json& point) { return point["summary"]["efficiency"]; }

/// Each point takes some tens of milliseconds.
Words slow_sweep() {
    return {"sweep", "beam.json",         "--vary",    "crystal.delta_k=-500/m:500/m:40",
            "--set", "solver.steps=2000", "--threads", "2"};
}

}  // namespace

TEST_CASE(
    "a sweep is the product of linear, logarithmic and listed values, each as `run` gives it") {
    const Lab lab;
    const Json points =
        lab.json_of({"sweep", "beam.json", "-o", "out", "--vary", "crystal.length=5mm:15mm:3",
                     "--vary", "waves.fundamental.power=10mW:1W:3:log", "--vary",
                     "waves.fundamental.xi=0.5,1"})["points"];
    REQUIRE(points.size() == 18);
    CHECK(points[9]["values"] == Json({{"crystal.length", 0.01},
                                       {"waves.fundamental.power", 0.1},
                                       {"waves.fundamental.xi", 1.0}}));
    const Json alone = lab.json_of({"run", "beam.json", "--set", "waves.fundamental.power=0.1W",
                                    "--set", "waves.fundamental.xi=1"});
    CHECK(efficiency(points[9]) == alone["efficiency"]);
    CHECK(lab.listing("out") == "result.h5 runs.jsonl summary.json sweep.csv");
    const std::string table = read_file(lab / "out/sweep.csv");
    CHECK(table.starts_with("crystal.length (m),waves.fundamental.power (W),"));
    CHECK(contains(table, ",waves.harmonic.out.power_W (W),"));
    CHECK(lab.lines_in("out/sweep.csv") == 19);
}

TEST_CASE("an automatic period is held, so a temperature sweep is a sinc^2, unless it is retuned") {
    const Lab lab;
    const Words sweep = {"sweep", "plane.json", "--vary", "crystal.temperature=48C:52C:5"};
    const Json held = lab.json_of(sweep)["points"];
    const Json retuned = lab.json_of(sweep + Words{"--retune"})["points"];
    for (const int i : {0, 1, 3, 4}) {
        const Json& crystal = held[i]["summary"]["crystal"];
        const double half = crystal["delta_k_per_m"].get<double>() * 5e-3;
        CHECK(std::abs(half) > 1);
        CHECK(crystal["poling_period_m"] == held[2]["summary"]["crystal"]["poling_period_m"]);
        CHECK(relative_error(efficiency(held[i]) / efficiency(held[2]),
                             std::pow(std::sin(half) / half, 2)) < 2e-3);
        CHECK(relative_error(efficiency(retuned[i]), efficiency(held[2])) < 2e-3);
    }
}

TEST_CASE("each material gets its own period, and a point that fails does not stop the rest") {
    const Lab lab;
    const Finished finished = lab.triwave({"sweep", "plane.json", "-o", "out", "--json", "--vary",
                                           "crystal.material==none,MgO:PPLN,MgO:sPPLT"});
    check_ended(finished, 1, {"1 of 3 points failed"});
    const Json points = finished.json()["points"];
    CHECK(contains(points[0]["error"], "there is no material"));
    CHECK(std::abs(points[2]["summary"]["crystal"]["delta_k_per_m"].get<double>()) < 1e-3);
    CHECK(efficiency(points[1]) > efficiency(points[2]));
    CHECK(contains(read_file(lab / "out/sweep.csv"), "\n\"'=none\","));
}

TEST_CASE("one point is a sweep, and fields are written on request") {
    const Lab lab;
    const Json points = lab.json_of({"sweep", "beam.json", "-o", "out", "--fields", "--vary",
                                     "waves.fundamental.waist=40um:50um:1"})["points"];
    CHECK(points.size() == 1);
    CHECK(points[0]["values"]["waves.fundamental.waist"] == 40e-6);
    CHECK(lab.listing("out/runs/00000") == "result.h5 summary.json");
}

TEST_CASE("a sweep that cannot be meant is refused, and leaves no folder") {
    const Lab lab;
    for (const auto& [values, reason] : std::vector<std::array<std::string, 2>>{
             {"crystal.lenght=1mm:2mm:3", "Did you mean \"length\""},
             {"crystal.length=1:2:3", "has no unit"},
             {"crystal.length=1mm:2mm", "FROM:TO:COUNT"},
             {"crystal.length=1mm:2mm:0", "the count"},
             {"crystal.length=0:2mm:3:log", "logarithmic"},
             {"crystal.length=-1mm,-2mm", "crystal.length: must be above"},
             {"crystal=1,2", "group of keys"},
             {"crystal.length", "values are missing"}}) {
        check_ended(lab.triwave({"sweep", "beam.json", "--vary", values}), 2, {reason});
    }
    check_ended(lab.triwave({"sweep", "beam.json", "--vary", "waves.fundamental.xi=1,2", "--vary",
                             "waves.fundamental.waist=9um"}),
                2, {"sets the same thing"});
    check_ended(
        lab.triwave({"sweep", "beam.json", "--vary", "solver.seed=1:9999:9999", "--shots", "99"}),
        2, {"the limit is"});
    check_ended(lab.triwave({"sweep", "plane.json", "--vary", "crystal.temperature=9C", "--set",
                             "crystal.optics.harmonic.index=2.2"}),
                2, {"cannot tune"});
    CHECK(!fs::exists(lab / "results"));
}

TEST_CASE("after Ctrl-C or kill -9, the same command resumes and loses no finished point") {
    const Lab lab;
    check_ended(lab.triwave(slow_sweep() + Words{"-o", "whole"}), 0);
    for (const int signal : {SIGINT, SIGKILL}) {
        CAPTURE(signal);
        const std::string folder = signal == SIGINT ? "results/0001" : "results/0002";
        const std::string journal = folder + "/runs.jsonl";
        Launcher first(lab.path(), slow_sweep());
        lab.wait_for_lines(journal, 3);
        first.send(signal);
        CHECK(first.finish().status == (signal == SIGINT ? 130 : -SIGKILL));
        CHECK(!fs::exists(lab / folder / "summary.json"));
        const std::size_t finished = lab.lines_in(journal) - 1;
        write_file(lab / journal, read_file(lab / journal) + R"({"run":39,"result":{"summ)");

        check_ended(lab.triwave(slow_sweep() + Words{"-o", folder, "--set", "crystal.length=9mm"}),
                    2, {"different study"});
        const Json resumed = lab.json_of(slow_sweep());
        CHECK(resumed["folder"] == folder);
        CHECK(resumed["resumed_runs"] == finished);
        CHECK(finished >= 2);
        CHECK(read_file(lab / folder / "sweep.csv") == read_file(lab / "whole/sweep.csv"));
    }
    CHECK(lab.json_of(slow_sweep() + Words{"-o", "whole"})["resumed_runs"] == 40);
}

TEST_CASE("a study that replaces another can be resumed, and failed points are tried again") {
    const Lab lab;
    check_ended(lab.triwave({"sweep", "plane.json", "-o", "out", "--fields", "--vary",
                             "crystal.length=1mm"}),
                0);
    const auto older = [&] {
        std::string all;
        for (const char* name :
             {"summary.json", "result.h5", "sweep.csv", "runs.jsonl", "runs/00000/summary.json"}) {
            all += read_file(lab / "out" / name);
        }
        return std::hash<std::string>()(all);
    };
    const std::size_t before = older();
    const Words forced = slow_sweep() + Words{"-o", "out", "--force"};
    Launcher first(lab.path(), forced);
    lab.wait_for_lines("out/triwave-replacement/runs.jsonl", 3);
    first.send(SIGKILL);
    first.finish();
    CHECK(older() == before);
    CHECK(lab.json_of(forced)["resumed_runs"] >= 2);
    CHECK(lab.listing("out") == "result.h5 runs.jsonl summary.json sweep.csv");
    CHECK(lab.lines_in("out/runs.jsonl") == 41);

    const Words faulty = {"sweep", "plane.json", "--json", "--vary", "crystal.length=0,1mm,2mm"};
    check_ended(lab.triwave(faulty), 1);
    CHECK(lab.triwave(faulty).json()["resumed_runs"] == 2);
}

TEST_CASE("the runs of a new sweep replace those of the older one, and the user's files stay") {
    const Lab lab;
    const Words sweep = {"sweep", "plane.json", "-o", "out", "--fields", "--force", "--vary"};
    check_ended(lab.triwave(sweep + Words{"crystal.length=1mm,2mm,3mm"}), 0);
    write_file(lab / "out/runs/00001/notes.txt", "mine");
    const Json point = lab.json_of(sweep + Words{"crystal.length=4mm"})["points"][0];
    CHECK(lab.listing("out") == "result.h5 runs runs.jsonl summary.json sweep.csv");
    CHECK(lab.listing("out/runs") == "00000 00001");
    CHECK(lab.listing("out/runs/00001") == "notes.txt");
    const fs::path folder = point["summary"]["folder"].get<std::string>();
    CHECK(fs::equivalent(folder, lab / "out/runs/00000"));
    CHECK(Json::parse(read_file(folder / "summary.json"))["crystal"]["length_m"] == 0.004);
}

TEST_CASE("a sweep does not replace the result of a run") {
    const Lab lab;
    const Words sweep = {"sweep", "plane.json", "-o", "out", "--vary", "crystal.length=1mm"};
    check_ended(lab.triwave(sweep), 0);
    check_ended(lab.triwave({"run", "plane.json", "-o", "out", "--force"}), 0);
    check_ended(lab.triwave(sweep), 2, {"already holds a result"});
    CHECK(lab.json_of(sweep + Words{"--force"})["resumed_runs"] == 0);
}

TEST_CASE("shots give the mean, spread and standard error of the seeds, however they are divided") {
    const Lab lab;
    const Words shots = {"sweep", "noise.json", "--shots", "5"};
    const Json point = lab.json_of(shots + Words{"-o", "one", "--threads", "1"})["points"][0];
    check_ended(lab.triwave(shots + Words{"-o", "three", "--threads", "3"}), 0);
    CHECK(read_file(lab / "one/sweep.csv") == read_file(lab / "three/sweep.csv"));
    const Json seeds =
        lab.json_of({"sweep", "noise.json", "--vary", "solver.seed=1:5:5"})["points"];
    double sum = 0;
    double squares = 0;
    for (const Json& seed : seeds) {
        sum += efficiency(seed);
        squares += efficiency(seed) * efficiency(seed);
    }
    const double spread = std::sqrt((squares - sum * sum / 5) / 4);
    CHECK(spread > 0.01 * sum / 5);
    CHECK(relative_error(efficiency(point), sum / 5) < 1e-12);
    CHECK(relative_error(point["spread"]["efficiency"], spread) < 1e-9);
    CHECK(relative_error(point["standard_error"]["efficiency"], spread / std::sqrt(5)) < 1e-9);
    CHECK(point["spread"]["waves"]["pump"]["wavelength_m"] == 0);
}

TEST_CASE("the optimum of Boyd and Kleinman is found unaided, and its config runs") {
    const Lab lab;
    const Json best = lab.json_of(
        {"optimize", "beam.json", "-o", "out", "--vary", "waves.fundamental.xi=0.2:10", "--vary",
         "crystal.delta_k=-2000/m:4000/m", "--maximize", "waves.Harmonic.out.power_w"})["best"];
    // P2 = 16 pi^2 d^2 L h P^2 / (eps0 c n^2 lambda^3)
    const double per_h =
        16 * pi * pi * 1e-22 * 10e-3 / (vacuum_permittivity * speed_of_light * 4e-18);
    CHECK(std::abs(best["values"]["waves.fundamental.xi"].get<double>() - 2.84) < 0.02);
    CHECK(std::abs(best["values"]["crystal.delta_k"].get<double>() * 10e-3 + 3.25) < 0.02);
    CHECK(std::abs(best["value"].get<double>() / per_h - 1.068) < 1e-3);
    CHECK(lab.json_of({"run", "out/best.json"})["efficiency"] == efficiency(best));
}

TEST_CASE("the main lobe is found among thousands, a minimum too, and a bound is pointed out") {
    const Lab lab;
    const Words optimize = {"optimize", "plane.json", "--vary"};
    const auto temperature = [](const Json& result) {
        return result["best"]["values"]["crystal.temperature"].get<double>() - zero_celsius;
    };
    CHECK(std::abs(temperature(lab.json_of(optimize + Words{"crystal.temperature=30C:110C",
                                                            "--maximize", "efficiency"})) -
                   50) < 0.02);
    const Json wide =
        lab.json_of(optimize + Words{"crystal.poling_period=6um:8um", "--set",
                                     "crystal.length=40mm", "--maximize", "efficiency"});
    CHECK(std::abs(wide["best"]["summary"]["crystal"]["delta_k_per_m"].get<double>() * 40e-3) <
          0.05);
    const Json dark =
        lab.json_of(optimize + Words{"crystal.temperature=50C:54C", "--minimize", "efficiency"});
    CHECK(relative_error(dark["best"]["summary"]["crystal"]["delta_k_per_m"], two_pi / 10e-3) <
          1e-3);
    check_ended(lab.triwave(optimize + Words{"crystal.length=1mm:2mm", "--maximize", "efficiency"}),
                0, {"at its upper bound"});
    check_ended(lab.triwave(optimize + Words{"crystal.length=1mm:2mm", "--maximize", "eficiency"}),
                2, {"Did you mean \"efficiency\""});
    check_ended(lab.triwave(optimize + Words{"grid.nx=1:9", "--maximize", "efficiency"}), 2,
                {"continuous"});
}

TEST_CASE_FIXTURE(Workspace, "a search that is stopped leaves its best point so far") {
    const Json document = Json::parse(
        R"({"process": "shg", "crystal": {"material": "BBO", "length": "1 mm", "theta": "auto"},
        "waves": {"fundamental": {"wavelength": "800 nm", "intensity": "1 MW/cm^2"}}})");
    const Study study(
        document, parse_bounds({"crystal.length=1mm:2mm"}, rules_for(document, registry()).root),
        false, registry());
    std::vector<double> efficiencies;
    const OptimizeOptions options{
        .figure = "efficiency",
        .scan = 8,
        .progress = [&](const Progress&) { return efficiencies.size() < 10; },
        .trial_done =
            [&](const Json& trial) { efficiencies.push_back(trial["summary"]["efficiency"]); }};
    CHECK_THROWS_AS(optimize(study, options, {path() / "out", false}), Interrupted);
    const Json saved = read_json_file(path() / "out/summary.json");
    CHECK(saved["interrupted"] == true);
    CHECK(saved["best"]["value"] == std::ranges::max(efficiencies));
    CHECK(relative_error(triwave({"run", "out/best.json", "--json"}).json()["efficiency"],
                         std::ranges::max(efficiencies)) < 1e-6);
}

TEST_CASE_FIXTURE(Workspace, "one command finds the impedance match of a doubler") {
    const Json best =
        triwave({"optimize", (source_folder() / "examples/shg-bow-tie.json").string(), "--json",
                 "--vary", "cavity.input.reflectivity.fundamental=0.9:0.999", "--maximize",
                 "efficiency"})
            .json()["best"];
    // There it reflects nothing of its mode: Ashkin, Boyd and Dziedzic (1966). Of the 2 W, a
    // coupler
    // that was 7 % off would reflect 2 mW.
    CHECK(best["summary"]["waves"]["fundamental"]["reflected"]["power_W"].get<double>() < 1e-3);
}

TEST_CASE_FIXTURE(Workspace, "a result in slices hands on its stretch") {
    const std::string fixture = (source_folder() / "tests/formats/v1-slices/result").string();
    Json next = read_json_file(source_folder() / "tests/formats/v1-slices/config.json");
    next.erase("grid");
    next["waves"]["signal"] = {{"from", {{"file", fixture}}}};
    write_file(path() / "next.json", next.dump());
    const Json arriving = triwave({"run", "next.json", "--json"}).json()["waves"]["signal"]["in"];
    const Json left = read_json_file(fixture + "/summary.json")["waves"]["signal"]["out"];
    for (const char* key : {"energy_J", "duration_rms_s", "bandwidth_fwhm_Hz"}) {
        CHECK(relative_error(arriving[key], left[key]) < 5e-3);
    }
}

TEST_CASE_FIXTURE(Workspace,
                  "a sweep takes the polarizations that match within its range, and says so") {
    write_file(
        path() / "chip.json",
        R"({"process": "shg", "crystal": {"material": "MgO:sPPLT", "length": "10 mm", "poling_period": "7.954 um"},
        "waves": {"fundamental": {"wavelength": "1064 nm", "power": "1 W", "waist": "40 um"}}})");
    const Finished swept =
        triwave({"sweep", "chip.json", "--vary", "crystal.temperature=25C,40C,54.5C", "--json"});
    check_ended(swept, 0, {"e for the fundamental"});
    CHECK(
        relative_error(swept.json()["points"][2]["summary"]["efficiency"],
                       triwave({"run", "chip.json", "--set", "crystal.temperature=54.5C", "--json"})
                           .json()["efficiency"]) < 1e-6);
}

TEST_CASE_FIXTURE(Workspace, "a sweep holds the crystal where best has tuned it") {
    write_file(path() / "best.json", R"({"process": "shg",
        "crystal": {"material": "LBO", "length": "15 mm", "temperature": "best"},
        "waves": {"fundamental": {"wavelength": "1064 nm", "power": "2 W", "xi": 2.84}}})");
    const Json tuned = triwave({"run", "best.json", "--json"}).json()["crystal"];
    check_ended(
        triwave({"sweep", "best.json", "--vary", "waves.fundamental.xi=1,0.1", "-o", "out"}), 0);
    const Json swept = Json::parse(read_file(path() / "out/summary.json")).flatten();
    int points = 0;
    for (const auto& item : swept.items()) {
        if (item.key().ends_with("/crystal/delta_k_per_m")) {
            ++points;
            CHECK(relative_error(item.value(), tuned["delta_k_per_m"]) < 1e-3);
        }
    }
    CHECK(points > 0);
}
