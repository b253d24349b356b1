// Several crystals in one config, against the same physics in one crystal.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "physics/runs.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

/// The stages "front" and "back", each with half of the config's crystal. Every wave crosses
/// `path`.
std::string cut_in_two(const std::string& config, const std::vector<std::string>& waves,
                       double half_m, const std::string& path) {
    Json front = Json::parse(config);
    set_key(front, "crystal.length", fmt::format("{} m", half_m));
    Json back = front;
    back.erase("waves");
    for (const std::string& wave : waves) {
        back["waves"][wave]["from"] = {{"stage", "front"}, {"path", Json::parse(path)}};
    }
    front["name"] = "front";
    back["name"] = "back";
    return Json{{"stages", {front, back}}}.dump();
}

const char* const strong_doubler = R"({
  "process": "shg",
  "crystal": {"material": "BBO", "length": "4 mm", "theta": "auto", "delta_k": "400 1/m"},
  "waves": {"fundamental": {"wavelength": "1030 nm", "energy": "300 nJ", "duration": "400 fs",
                            "waist": "70 um", "focus": "2 mm"}}})";

/// It turns the image over, and gives every wave a Gouy phase of -pi.
const std::string relay =
    R"({"space": "50 mm"}, {"lens": "50 mm"}, {"space": "100 mm"}, {"lens": "50 mm"}, {"space": "50 mm"})";

std::string doubler_halves(const std::string& path) {
    return cut_in_two(strong_doubler, {"fundamental", "harmonic"}, 2e-3, path);
}

TEST_CASE(
    "a crystal cut in two, with a 4f relay and its Gouy phase turned back, is the uncut one") {
    const Run whole(strong_doubler, {"solver.tolerance=1e-4"});
    const std::string relayed = doubler_halves("[" + relay + R"(, {"phase": "180 deg"}])");
    const Changes turned_over = {"stages.back.crystal.roll=180 deg"};
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run halves(relayed, on(choice) + turned_over);
        for (const std::string key : {"energy_J", "radius_x_m", "duration_rms_s", "delay_s"}) {
            const std::string path = "waves.harmonic.out." + key;
            CHECK(relative_error(halves[path], whole[path]) < 1e-3);
        }
        CHECK(relative_error(-halves["waves.harmonic.out.centroid_x_m"],
                             whole["waves.harmonic.out.centroid_x_m"]) < 1e-3);
        CHECK(halves["stages.back.efficiency"] == halves["efficiency"]);
        CHECK(halves["error_estimate"] > halves["stages.front.error_estimate"]);
    }
    const Run unturned(doubler_halves("[" + relay + "]"), turned_over);
    CHECK(relative_error(unturned["waves.harmonic.out.energy_J"],
                         whole["waves.harmonic.out.energy_J"]) > 0.05);
}

TEST_CASE("a delay that all waves share moves the time axis, and costs no points") {
    const Run plain(doubler_halves("[]"));
    const Run late(doubler_halves(R"([{"delay": "3 ns"}])"));
    CHECK(late["grid.nt"] == plain["grid.nt"]);
    CHECK(relative_error(late["waves.harmonic.out.energy_J"],
                         plain["waves.harmonic.out.energy_J"]) < 1e-6);
    CHECK(relative_error(late["waves.harmonic.out.delay_s"] - 3e-9,
                         plain["waves.harmonic.out.delay_s"]) < 1e-4);
    CHECK(relative_error(late.array("t").at(0), 3e-9) < 1e-2);
}

// Two undepleted crystals interfere as cos^2(dk L / 2), with the dk and L of what is between them.
// At 1064 and 532 nm Malitson's fused silica has n = 1.449631 and 1.460706.
TEST_CASE("glass between two doublers turns the harmonic's phase against the fundamental's") {
    const char* const plane_doubler = R"({"process": {"type": "shg", "undepleted": true},
      "crystal": {"material": "BBO", "length": "2 mm", "theta": "auto"},
      "waves": {"fundamental": {"wavelength": "1064 nm", "intensity": "1 MW/cm^2"}}})";
    const std::string key = "waves.harmonic.out.intensity_W_per_m2";
    const double phase_rad = two_pi * (1.460706 - 1.449631) * 12e-6 / 532e-9;
    const Run pair(cut_in_two(plane_doubler, {"fundamental", "harmonic"}, 1e-3,
                              R"([{"material": "fused silica", "thickness": "12 um"}])"));
    CHECK(relative_error(pair[key],
                         Run(plane_doubler)[key] * std::pow(std::cos(phase_rad / 2), 2)) < 1e-3);
}

TEST_CASE("a roll turns the walk-off about z") {
    const Run upright(strong_doubler);
    const double walked_m = upright["waves.harmonic.out.centroid_x_m"];
    REQUIRE(walked_m > 50e-6);
    for (const int quarters : {1, 2, 3}) {
        const Run rolled(strong_doubler, {fmt::format("crystal.roll={} deg", 90 * quarters)});
        CHECK(std::abs(rolled["waves.harmonic.out.centroid_x_m"] / walked_m -
                       std::cos(quarters * pi / 2)) < 1e-3);
        CHECK(std::abs(rolled["waves.harmonic.out.centroid_y_m"] / walked_m -
                       std::sin(quarters * pi / 2)) < 1e-3);
        CHECK(relative_error(rolled["efficiency"], upright["efficiency"]) < 1e-3);
    }
}

TEST_CASE(
    "a type II crystal splits light by the angle of a wave plate, and takes crossed fields "
    "crossed") {
    const char* const idle = R"({"process": "shg",
      "crystal": {"material": "BBO", "length": "2 mm", "theta": "33 deg", "d_eff": "0 pm/V"},
      "waves": {"fundamental": {"wavelength": "1064 nm", "intensity": "1 W/m^2", "polarization": "o"},
                "harmonic": {"polarization": "e"}}})";
    const std::string key = "waves.fundamental.polarizations.o.in.intensity_W_per_m2";
    const Changes second = {"stages.back.waves.fundamental.polarization=oe",
                            "stages.back.waves.harmonic.polarization=e"};
    CHECK(relative_error(
              Run(cut_in_two(idle, {"fundamental"}, 1e-3, R"([{"polarization": "30 deg"}])"),
                  second)[key],
              0.75) < 1e-5);
    const Changes both = second + Changes{"stages.front.waves.fundamental.polarization=oe",
                                          "stages.front.waves.fundamental.polarization_split=0.9"};
    const std::string pair = cut_in_two(idle, {"fundamental"}, 1e-3, "[]");
    CHECK(relative_error(Run(pair, both)[key], 0.9) < 1e-5);
    CHECK(relative_error(Run(pair, both + Changes{"stages.back.crystal.roll=90 deg"})[key], 0.1) <
          1e-5);
}

TEST_CASE("each stage has noise of its own, and the resolved config repeats the set-up") {
    Json stage = Json::parse(R"({"process": "opg",
      "crystal": {"material": "MgO:PPLN", "length": "2 mm", "poling_period": "auto"},
      "waves": {"pump": {"wavelength": "1064 nm", "energy": "20 nJ", "duration": "1 ps", "waist": "50 um"},
                "signal": {"wavelength": "1550 nm"}},
      "grid": {"nx": 16, "ny": 16, "nt": 32}, "name": "one"})");
    Json twins = {{"stages", {stage, stage}}};
    twins["stages"][1]["name"] = "two";
    const Run run(twins.dump());
    const std::string key = "waves.signal.out.energy_J";
    CHECK(relative_error(run["stages.one." + key], run["stages.two." + key]) > 1e-5);
    const Run again(run.resolved_config());
    CHECK(relative_error(again["stages.one." + key], run["stages.one." + key]) < 1e-5);
    CHECK(relative_error(again[key], run[key]) < 1e-5);
}

}  // namespace
}  // namespace triwave::test
