// The files in v1/ were written for, or by, the first release. They must always open, so they are
// never made anew: a later format adds a folder beside them.
#include "cli/launcher.hpp"
#include "core/constants.hpp"
#include "stored/stored_result.hpp"

namespace triwave::test {
namespace {

namespace fs = std::filesystem;

std::string fixture(const std::string& name) {
    return (source_folder() / "tests/formats/v1" / name).string();
}

/// Reads every value, and returns how many there are.
std::size_t read_whole(const StoredResult& result) {
    std::size_t count = 0;
    for (const StoredArray& array : result.arrays()) {
        const Indices origin(array.shape.size());
        count += array.complex ? result.complex_values(array.path, origin, array.shape).size()
                               : result.values(array.path).size();
    }
    return count;
}

double energy_J(const Json& summary, const char* wave, const char* end) {
    return summary.at("waves").at(wave).at(end).at("energy_J");
}

Json summary_of(const Finished& run) {
    check_ended(run, 0);
    return run.json();
}

TEST_CASE("a result of version 1 is read whole, and its fields hold the energies of its summary") {
    const StoredResult result(fixture("result"));
    CHECK(read_whole(result) > 3 * 16 * 12 * 16);
    const Json summary = Json::parse(read_file(fixture("result/summary.json")));
    CHECK(summary["waves"] == result.summary()["waves"]);
    REQUIRE(result.waves().size() == 3);
    const plugin::Grid& grid = result.grid();
    for (const StoredWave& wave : result.waves()) {
        std::vector<std::complex<double>> field(grid.points());
        result.read_slices(wave.fields.at(0), 0, field);
        double total = 0;
        for (const std::complex<double> value : field) {
            total += std::norm(value);
        }
        // I = eps0 c n |E|^2 / 2
        const double n = wave.fields[0].index;
        const double energy = total * vacuum_permittivity * speed_of_light * n / 2 * grid.x.size *
                              grid.y.size * grid.t.size / static_cast<double>(grid.points());
        CHECK(relative_error(energy, energy_J(summary, wave.name.c_str(), "out")) < 1e-5);
    }
}

TEST_CASE_FIXTURE(Workspace, "a config of version 1, and the one in its result, give that result") {
    const StoredResult result(fixture("result"));
    write_file(path() / "stored.json", result.config().dump());
    for (const std::string& config : {fixture("config.json"), std::string("stored.json")}) {
        const Json again = summary_of(triwave({"run", config, "--json"}));
        for (const char* wave : {"pump", "signal", "idler"}) {
            CHECK(relative_error(energy_J(again, wave, "out"),
                                 energy_J(result.summary(), wave, "out")) < 1e-4);
        }
    }
}

TEST_CASE_FIXTURE(Workspace, "a field of version 1 enters a second crystal with its energy") {
    Json config = Json::parse(R"({"process": "shg", "outputs": [], "solver": {"steps": 2},
        "crystal": {"material": "MgO:PPLN", "length": "0.1 mm", "poling_period": "auto"}})");
    config["waves"]["fundamental"]["from"] = {{"file", fixture("result")}, {"wave", "Signal"}};
    write_file(path() / "second.json", config.dump());
    CHECK(relative_error(
              energy_J(summary_of(triwave({"run", "second.json", "--json"})), "fundamental", "in"),
              energy_J(StoredResult(fixture("result")).summary(), "signal", "out")) < 1e-3);
}

TEST_CASE_FIXTURE(Workspace, "a set-up of stages opens, runs again, and hands on its light") {
    const fs::path folder = source_folder() / "tests/formats/v1-stages";
    const StoredResult result(folder / "result");
    CHECK(read_whole(result) > 6 * 12 * 12 * 12);
    write_file(path() / "stored.json", result.config().dump());
    for (const std::string& config :
         {(folder / "config.json").string(), std::string("stored.json")}) {
        CHECK(relative_error(
                  energy_J(summary_of(triwave({"run", config, "--json"})), "harmonic", "out"),
                  energy_J(result.summary(), "harmonic", "out")) < 3e-3);
    }
    Json third = Json::parse(
        R"({"process": "shg", "crystal": {"material": "BBO", "length": "1 mm", "theta": "auto"}})");
    third["waves"]["fundamental"]["from"] = {{"file", (folder / "result").string()},
                                             {"wave", "harmonic"}};
    write_file(path() / "third.json", third.dump());
    const Json next = summary_of(triwave({"run", "third.json", "--json"}));
    CHECK(relative_error(energy_J(next, "fundamental", "in"),
                         energy_J(result.summary(), "harmonic", "exit")) < 1e-3);
    CHECK(relative_error(next["waves"]["fundamental"]["in"]["delay_s"],
                         result.summary()["waves"]["harmonic"]["exit"]["delay_s"]) < 1e-3);
}

TEST_CASE_FIXTURE(Workspace,
                  "a result with tilted waves runs again, and hands on their directions") {
    const fs::path folder = source_folder() / "tests/formats/v1-models";
    const StoredResult result(folder / "result");
    CHECK(relative_error(
              energy_J(summary_of(triwave({"run", (folder / "config.json").string(), "--json"})),
                       "idler", "out"),
              energy_J(result.summary(), "idler", "out")) < 3e-3);
    Json next = Json::parse(
        R"({"process": "shg", "crystal": {"material": "BBO", "length": "0.1 mm", "theta": "auto"}})");
    next["waves"]["fundamental"]["from"] = {{"file", (folder / "result").string()},
                                            {"wave", "idler"}};
    write_file(path() / "next.json", next.dump());
    CHECK(relative_error(summary_of(triwave(
                             {"run", "next.json", "--json"}))["waves"]["fundamental"]["kx_per_m"],
                         result.summary()["waves"]["idler"]["kx_per_m"]) < 1e-9);
}

TEST_CASE_FIXTURE(Workspace, "a result of a cavity opens, and runs again") {
    const fs::path folder = source_folder() / "tests/formats/v1-cavity";
    const StoredResult result(folder / "result");
    const Json again = summary_of(triwave({"run", (folder / "config.json").string(), "--json"}));
    for (const char* figure : {"/waves/signal/out/power_W", "/waves/signal/circulating/power_W",
                               "/waves/pump/reflected/power_W", "/cavity/times_threshold",
                               "/cavity/modes/signal/waist_x_m"}) {
        CHECK(relative_error(again[Json::json_pointer(figure)],
                             result.summary()[Json::json_pointer(figure)]) < 5e-3);
    }
}

TEST_CASE_FIXTURE(
    Workspace, "a result with a data sheet's crystal, tuned for the best, opens and runs again") {
    const fs::path folder = source_folder() / "tests/formats/v1-laboratory";
    const StoredResult result(folder / "result");
    const Json again = summary_of(triwave({"run", (folder / "config.json").string(), "--json"}));
    for (const char* figure :
         {"/photon_efficiency", "/crystal/d_eff_m_per_V", "/waves/harmonic/out/centre_wavelength_m",
          "/waves/harmonic/out/spectral_width_m"}) {
        CHECK(relative_error(again[Json::json_pointer(figure)],
                             result.summary()[Json::json_pointer(figure)]) < 5e-3);
    }
}

TEST_CASE_FIXTURE(
    Workspace,
    "configs with an image, an M^2, a linewidth and a waveguide give their stored results") {
    for (const char* name : {"v1-real-light", "v1-waveguide"}) {
        const fs::path folder = source_folder() / "tests/formats" / name;
        const Json stored = Json::parse(read_file(folder / "result/summary.json"));
        const Json again =
            summary_of(triwave({"run", (folder / "config.json").string(), "--json"}));
        CHECK(relative_error(again["efficiency"], stored["efficiency"]) < 5e-3);
    }
    const StoredResult guided(source_folder() / "tests/formats/v1-waveguide/result");
    CHECK(guided.stage().guide_area_m2 > 0);
    CHECK(guided.find("waves/sum/spectral_phase_out") != nullptr);
}

TEST_CASE_FIXTURE(Workspace, "a sweep of version 1 is known as finished, and gives its points") {
    fs::copy(fixture("sweep"), path() / "sweep", fs::copy_options::recursive);
    const Json old = Json::parse(read_file(path() / "sweep/summary.json"));
    const std::string journal = read_file(path() / "sweep/runs.jsonl");
    write_file(path() / "config.json", old["study"]["config"].dump());
    const Json again = summary_of(triwave(
        {"sweep", "config.json", "--vary", "crystal.length=1mm,2mm", "-o", "sweep", "--json"}));
    REQUIRE(again["points"].size() == 2);
    for (const std::size_t point : {0, 1}) {
        CHECK(again["points"][point]["summary"]["waves"] ==
              old["points"][point]["summary"]["waves"]);
    }
    CHECK(read_file(path() / "sweep/runs.jsonl") == journal);  // Nothing was run again.
    CHECK(read_file(path() / "sweep/sweep.csv").starts_with("crystal.length (m),"));
}

TEST_CASE_FIXTURE(ScratchFolder, "a result that is cut short or has a wrong byte is refused") {
    const std::string whole = read_file(fixture("result/result.h5"));
    const auto refusal = [&](const std::string& bytes) {
        write_file(path() / "result.h5", bytes);
        return message_of([&] { read_whole(StoredResult(path())); });
    };
    REQUIRE(refusal(whole).empty());
    // Every byte of the superblock and of the seal, and a sample of those between.
    for (std::size_t at = 0; at < whole.size();
         at += at < 48 || at + 120 > whole.size() ? 1 : 101) {
        CAPTURE(at);
        std::string flipped = whole;
        flipped[at] = static_cast<char>(flipped[at] ^ (1 << (at % 8)));
        CHECK(contains(refusal(flipped), at < 4 ? "not a triwave result" : "is damaged"));
        // With only its seal gone, it is the whole HDF5 file.
        CHECK(contains(refusal(whole.substr(0, at)), "result.h5") == (at != whole.size() - 12));
    }
}

}  // namespace
}  // namespace triwave::test
