// The editor of configs. What must hold is that the edited config is accepted, and that every way
// of making one change drops the same keys.
#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>

#include "api/config.hpp"
#include "api/match.hpp"
#include "api/run.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

using Keys = std::vector<std::string>;

/// Type II doubling with an override of every kind.
Json doubler() {
    return Json::parse(R"json({
        "process": {"type": "shg", "undepleted": true},
        "crystal": {"material": "BBO", "length": "5 mm", "theta": "33 deg", "d_eff": "1 pm/V",
                    "delta_k": "5 1/m", "optics": {"harmonic": {"absorption": "0.1 1/cm", "gvd": "90 fs^2/mm"}}},
        "waves": {"fundamental": {"wavelength": "1064 nm", "power": "5 W", "waist": "30 um",
                                  "polarization": "oe", "polarization_split": 0.3}},
        "grid": {"frame": "fundamental"},
        "thermal": {"width": "2 mm", "height": "1 mm", "conductivity": "1.2 W/(m K)"}})json");
}

bool has(const Json& config, const std::string& key) { return !key_in(config, key).is_null(); }

Json edited(Json config, const std::string& key, const Json& value) {
    edit_key(config, key, value, registry());
    return config;
}

Adoption adopt_best(Json& config, const Question& question) {
    return adopt_solution(config, question_in(config, registry()), question,
                          answer_to(question, registry()).solutions.at(0), registry());
}

Json solved(Json config, const Question& question) {
    adopt_best(config, question);
    CHECK_NOTHROW(Simulation(parse_setup(config, registry()), registry(), {}));
    return config;
}

Question doubling_in(const std::string& crystal) {
    return {crystal, "", Mixing::shg, {.first_m = 1064e-9}};
}
Question amplifying() {
    return {"BBO", "", Mixing::down_conversion, {.first_m = 800e-9, .pump_m = 532e-9}};
}

}  // namespace

TEST_CASE("another crystal loses the old one's overrides, however it is chosen") {
    for (const Json& config :
         {edited(doubler(), "crystal.material", "LBO"), solved(doubler(), doubling_in("LBO"))}) {
        for (const char* key : {"crystal.d_eff", "crystal.delta_k", "crystal.optics",
                                "thermal.conductivity", "waves.fundamental.polarization_split"}) {
            CHECK_MESSAGE(!has(config, key), key);
        }
        CHECK(key_in(config, "crystal.material") == "LBO");
        CHECK(key_in(config, "thermal.width") == "2 mm");
        CHECK(key_in(config, "waves.fundamental.power") == "5 W");
    }
    CHECK(key_in(with_material(doubler(), "LBO", registry()), "crystal.theta") == "auto");
    CHECK(key_in(with_material(doubler(), "PPLN", registry()), "crystal.poling_period") == "auto");
}

TEST_CASE("another formula set is the same crystal, however it is chosen") {
    const std::string set = "BBO-Kato1986";
    REQUIRE(find_material(registry(), "BBO").id() != set);
    Json renamed = doubler();
    set_key(renamed, "crystal.material", set);
    CHECK(edited(doubler(), "crystal.material", set) == renamed);

    Json config = doubler();
    const Adoption adoption = adopt_best(config, doubling_in(set));
    CHECK(adoption.same_experiment);
    CHECK(adoption.dropped ==
          Keys{"crystal.delta_k", "crystal.d_eff", "crystal.optics.harmonic.gvd"});
    CHECK(key_in(config, "crystal.material") == set);
    CHECK(has(config, "crystal.optics.harmonic.absorption"));
    CHECK(has(config, "thermal.conductivity"));
}

TEST_CASE("another process keeps the driving light and shared options, however it is chosen") {
    for (const Json& config :
         {edited(doubler(), "process.type", "opa"), solved(doubler(), amplifying())}) {
        CHECK(config["process"] == Json{{"type", "opa"}, {"undepleted", true}});
        CHECK(key_in(config, "waves.pump.power") == "5 W");
        for (const char* key : {"waves.fundamental", "waves.pump.polarization_split",
                                "crystal.optics.harmonic", "grid"}) {
            CHECK_MESSAGE(!has(config, key), key);
        }
    }
    Json cascade = edited(doubler(), "process.type", "cascade");
    CHECK(cascade["waves"] == doubler()["waves"]);
    cascade = edited(cascade, "process.scheme", "opa+shg");
    CHECK(has(cascade, "waves.pump.power"));
    CHECK(!has(edited(cascade, "process.type", "opg"), "process.scheme"));
}

TEST_CASE("the first wave drives where the old process is unknown, however the new is chosen") {
    Json typo = doubler();
    typo["process"] = "shgg";
    CHECK(edited(typo, "process.type", "shg")["grid"] == typo["grid"]);
    CHECK(key_in(edited(typo, "process.type", "opa"), "waves.pump.power") == "5 W");
    CHECK(key_in(solved(typo, amplifying()), "waves.pump.power") == "5 W");
}

TEST_CASE("a solution seeds a new amplifier, and keeps a process that already fits") {
    const Json amplifier = solved(doubler(), amplifying());
    CHECK(key_in(amplifier, "waves.signal.power") == "0.005 W");
    CHECK(key_in(amplifier, "waves.signal.waist") == "30 um");
    CHECK(key_in(amplifier, "waves.signal.wavelength") == "800 nm");
    CHECK(key_in(amplifier, "waves.pump.wavelength") == "532 nm");

    Json generator = edited(doubler(), "process.type", "opg");
    adopt_best(generator, amplifying());
    CHECK(key_in(generator, "process.type") == "opg");
    CHECK(!has(generator, "waves.signal.power"));
}

TEST_CASE("light from a file does not follow to another wavelength") {
    Json config = doubler();
    config["waves"]["fundamental"] = {{"from", "no such result"}};
    const Adoption adoption =
        adopt_best(config, {"BBO", "", Mixing::sfg, {.first_m = 1064e-9, .second_m = 532e-9}});
    CHECK(!adoption.same_experiment);
    CHECK(std::ranges::count(adoption.dropped, "the light from an earlier result (now 1 W)") == 1);
    CHECK(key_in(config, "waves.input1.power") == "1 W");
    CHECK(key_in(config, "waves.input2.power") == "1 W");
}

TEST_CASE("a stranger's process is known by its layout") {
    Registry strangers({TRIWAVE_FIXTURE_FOLDER});
    Json config = doubler();
    const Keys removed = edit_key(config, "process.type", "tripling", strangers);
    CHECK(std::ranges::count(removed, "waves.fundamental") == 1);
    CHECK(config["process"] == "tripling");
    CHECK(key_in(config, "waves.first.power") == "5 W");

    const Question question = question_in(config, strangers);
    adopt_solution(config, question, question, answer_to(question, strangers).solutions.at(0),
                   strangers);
    CHECK(config["process"] == "tripling");
    CHECK(key_in(config, "waves.second.polarization") == "e");
}

TEST_CASE("an edit refuses nothing, and another plugin loses the old one's options") {
    Json config = Json::parse(R"({"grid": 5, "solver": {"options": {"device": 1}},
        "outputs": [{"type": "hdf5", "fields": false}], "waves": {"pump": {"from": {"file": "a"}}}})");
    CHECK(edit_key(config, "solver.backend", "reference", registry()) == Keys{"solver.options"});
    CHECK(edit_key(config, "outputs.0.type", "csv", registry()) == Keys{"outputs.0.fields"});
    CHECK(edit_key(config, "grid.nx", 8, registry()).empty());
    CHECK(edit_key(config, "waves.pump.from.file", nullptr, registry()).empty());
    CHECK(edit_key(config, "crystal.material", "unobtainium", registry()).empty());
    CHECK(config == Json::parse(R"({"solver": {"backend": "reference"},
        "outputs": [{"type": "csv"}], "waves": {}, "grid": {"nx": 8}, "crystal": {"material": "unobtainium"}})"));
}

TEST_CASE("the launcher and the window include nothing of the host but api/") {
    namespace fs = std::filesystem;
    const fs::path host = source_folder() / "framework";
    for (const fs::path& front_end : {host / "cli", source_folder() / "gui"}) {
        for (const fs::directory_entry& file : fs::recursive_directory_iterator(front_end)) {
            std::istringstream text(file.is_regular_file() ? read_file(file.path()) : "");
            for (std::string line; std::getline(text, line);) {
                const std::string header =
                    line.starts_with("#include \"") ? split(line, '"')[1] : "api/";
                CHECK_MESSAGE((header.starts_with("api/") || header.starts_with("cli/") ||
                               !fs::exists(host / header)),
                              file.path().string(), ": ", line);
            }
        }
    }
}

}  // namespace triwave::test
