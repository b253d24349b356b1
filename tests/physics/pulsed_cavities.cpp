// Cavities with long pulses, synchronous pulses, and counted passes.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>

#include "physics/cavities.hpp"

namespace triwave::test {
namespace {

Changes long_pulse() {
    return {"crystal.length=5 mm",
            "waves.pump.duration=6 ns",
            "waves.pump.intensity=45 MW/cm^2",
            "cavity.return.0.space=40 mm",
            "cavity.input.reflectivity.signal=0.9",
            "cavity.output.reflectivity.signal=0.7"};
}

Changes synchronous() {
    return {"crystal.length=2 mm",
            "waves.pump.duration=250 fs",
            "waves.pump.intensity=200 MW/cm^2",
            "crystal.optics.signal.group_index=2.18",
            "crystal.optics.idler.group_index=2.19",
            "crystal.optics.pump.group_index=2.21",
            "crystal.optics.signal.gvd=100 fs^2/mm",
            "crystal.optics.idler.gvd=-700 fs^2/mm",
            "cavity.output.reflectivity.signal=0.8",
            R"(cavity.return=[{"gdd": "400 fs^2"}])",
            "cavity.detuning=-5 fs"};
}

double fluence_at(const Run& run, const std::string& place) {
    return run["waves." + place + ".fluence_J_per_m2"];
}

TEST_CASE("a long pulse builds up as its round trips say, one after another, on every backend") {
    // With dk = 0 the amplitudes are real, and the midpoint rule takes them through the crystal.
    const double round_trip_s = (40e-3 + 2.14 * 5e-3) / speed_of_light;
    const std::array kappas = {kappa(14e-12, 2.14, 1500e-9),
                               kappa(14e-12, 2.07, 1 / (1 / 1030e-9 - 1 / 1500e-9)),
                               kappa(14e-12, 2.16, 1030e-9)};
    const auto moved = [&](const std::array<double, 3>& from, const std::array<double, 3>& at,
                           double z_m) {
        return std::array{from[0] + z_m * kappas[0] * at[1] * at[2],
                          from[1] + z_m * kappas[1] * at[0] * at[2],
                          from[2] - z_m * kappas[2] * at[0] * at[1]};
    };
    double returned = 0;
    double idler_J_per_m2 = 0;
    for (int trip = -300; trip < 300; ++trip) {
        std::array<double, 3> fields = {
            std::sqrt(0.1) * amplitude(1e4, 2.14) + returned, 0,
            amplitude(45e10 * std::exp2(-std::pow(2 * trip * round_trip_s / 6e-9, 2)), 2.16)};
        for (int step = 0; step < 200; ++step) {
            fields = moved(fields, moved(fields, fields, 5e-3 / 400), 5e-3 / 200);
        }
        returned = std::sqrt(0.9 * 0.7) * fields[0];
        idler_J_per_m2 += std::pow(fields[1] / amplitude(1, 2.07), 2) * round_trip_s;
    }
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run run(plane_oscillator,
                      long_pulse() + on(choice) + Changes{"waves.signal.intensity=1 W/cm^2"});
        REQUIRE(run["efficiency"] > 0.2);
        CHECK(relative_error(fluence_at(run, "idler.out"), idler_J_per_m2) < run["error_estimate"]);
        CHECK(run["cavity.energy_balance"] < 1e-4);
        const std::vector<double> by_trip = run.array("waves/idler/out_by_trip");
        CHECK(by_trip.size() == run["cavity.round_trips"]);
        CHECK(relative_error(std::reduce(by_trip.begin(), by_trip.end()), idler_J_per_m2) < 1e-3);
        CHECK(relative_error(fluence_at(Run(run.resolved_config()), "idler.out"),
                             fluence_at(run, "idler.out")) < 1e-5);
    }
}

TEST_CASE("a cavity with no gain holds half a photon in each mode") {
    const Run run(plane_oscillator,
                  long_pulse() + Changes{"crystal.d_eff=0", "grid.width=1 mm", "grid.height=1 mm",
                                         "cavity.longitudinal_modes=true", "grid.nt=32768"});
    const double modes_J = run["grid.nt"] * reduced_planck * angular_frequency(1500e-9) / 2;
    CHECK(relative_error(run["waves.signal.circulating.energy_J"], modes_J) < 0.05);
    CHECK(contains(run.warnings(), "below threshold"));
}

TEST_CASE("light from noise grows in the longitudinal modes, and differs from shot to shot") {
    const Changes noisy = long_pulse() + Changes{"grid.width=1 mm", "grid.height=1 mm",
                                                 "waves.pump.intensity=70 MW/cm^2",
                                                 "crystal.optics.idler.group_index=2.3",
                                                 "cavity.longitudinal_modes=true"};
    const Run run(plane_oscillator, noisy);
    REQUIRE(run["efficiency"] > 0.1);
    const std::vector<double> spectrum = run.array("waves/signal/spectrum_out");
    const std::vector<double> offsets_Hz = run.array("frequency_offset");
    double in_modes = 0;
    double beside_the_carrier = 0;
    for (std::size_t i = 0; i < spectrum.size(); ++i) {
        const double order = offsets_Hz[i] * run["cavity.round_trip_s"];
        in_modes += std::abs(std::remainder(order, 1)) < 0.15 ? spectrum[i] : 0;
        beside_the_carrier += std::abs(order) > 0.5 ? spectrum[i] : 0;
    }
    const double all = std::reduce(spectrum.begin(), spectrum.end());
    CHECK(in_modes > 0.95 * all);
    CHECK(beside_the_carrier > 0.3 * all);
    CHECK(relative_error(Run(plane_oscillator, noisy + Changes{"solver.seed=2"})["efficiency"],
                         run["efficiency"]) > 1e-4);
}

TEST_CASE("the synchronous steady state is where plain round trips end, on every backend") {
    const Run plain(plane_oscillator, synchronous() + Changes{"cavity.passes=1500",
                                                              "waves.signal.intensity=1 MW/cm^2",
                                                              "waves.signal.duration=250 fs"});
    REQUIRE(fluence_at(plain, "pump.out") < 0.6 * fluence_at(plain, "pump.in"));
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run run(plane_oscillator, synchronous() + on(choice));
        CHECK(run.summary()["cavity"]["state"] == "steady");
        for (const char* place : {"signal.circulating", "idler.out", "pump.out"}) {
            CHECK(relative_error(fluence_at(run, place), fluence_at(plain, place)) < 1e-3);
        }
    }
}

TEST_CASE("at the synchronous threshold, a small signal neither grows nor fades") {
    const double times = Run(plane_oscillator, synchronous())["cavity.times_threshold"];
    const Run run(
        plane_oscillator,
        synchronous() + Changes{"cavity.passes=1000", "waves.signal.intensity=1 W/cm^2",
                                "waves.signal.duration=250 fs",
                                fmt::format("waves.pump.intensity={} MW/cm^2", 200 / times)});
    const std::vector<double> history = run.array("waves/signal/circulating_by_trip");
    CHECK(std::abs(std::log(history.at(999) / history.at(899))) < 100 * 0.223 * 3e-3);
    CHECK(contains(
        Run(plane_oscillator, synchronous() + Changes{"cavity.detuning=200 fs"}).warnings(),
        "below threshold"));
}

TEST_CASE("a pulse that never repeats says so, and gives its mean and spread") {
    const Run run(plane_oscillator,
                  synchronous() + Changes{"waves.pump.intensity=900 MW/cm^2", "cavity.return=[]"});
    CHECK(contains(run.warnings(), "never repeats"));
    const std::vector<double> history = run.array("waves/signal/out_by_trip");
    CHECK(relative_error(std::reduce(history.end() - 60, history.end()) / 60,
                         fluence_at(run, "signal.out")) < 1e-6);
    CHECK(run["waves.signal.spread"] > 1e-3);
    CHECK(run["error_estimate"] > 1e-3);
}

TEST_CASE("counted passes are a chain of stages, with what the return path does") {
    const std::string path =
        R"([{"space": "5 mm"}, {"material": "fused silica", "thickness": "2 mm"}, {"lens": "30 mm"}])";
    Json stage = Json::parse(pulsed_amplifier);
    Json stages = Json::array();
    for (const char* name : {"first", "second"}) {
        stage["name"] = name;
        stages.push_back(stage);
        // The detuning counts the glass's delay, which a chain has to take off.
        stage["waves"]["signal"] = {{"from", {{"stage", "first"}, {"path", Json::parse(path)}}}};
    }
    const Run delayed(Json{{"stages", {stages[0]}}}.dump(),
                      {"stages.first.waves.signal.after=" + path});
    stages[1]["waves"]["signal"]["from"]["path"].push_back(
        {{"delay", fmt::format("{} s", delayed["waves.signal.exit.delay_s"] -
                                           delayed["waves.signal.out.delay_s"])}});
    const Run chain(Json{{"stages", stages}}.dump(), {}, {.threads = 2});
    const Run ring(
        pulsed_amplifier,
        {R"(cavity={"passes": 2, "input": {"reflectivity": {"signal": 1}}, "output": {"reflectivity": {"signal": 1}}})",
         "cavity.return=" + path},
        {.threads = 2});
    for (const char* figure : {"waves.signal.out.energy_J", "waves.idler.out.energy_J",
                               "waves.signal.out.radius_x_m", "waves.signal.out.duration_rms_s"}) {
        CAPTURE(figure);
        CHECK(relative_error(ring[figure], chain[figure]) < 3e-3);
    }
}

TEST_CASE("a later stage gets what leaves the output mirror, from there on") {
    Json oscillator = Json::parse(Run(plane_oscillator, with_beams()).resolved_config());
    oscillator.erase("version");
    oscillator["name"] = "opo";
    const Json doubler = Json::parse(
        R"({"name": "doubler", "process": "shg", "crystal": {"material": "BBO", "length": "0.1 mm", "theta": "auto"},
        "waves": {"fundamental": {"from": {"stage": "opo", "wave": "signal"}}}})");
    const Run run(Json{{"stages", {oscillator, doubler}}}.dump());
    CHECK(relative_error(power_at(run, "fundamental.in"),
                         run["stages.opo.waves.signal.out.power_W"]) < 1e-3);
    CHECK(relative_error(run["waves.fundamental.in.radius_x_m"],
                         run["stages.opo.cavity.modes.signal.output_radius_x_m"]) < 5e-3);
}

}  // namespace
}  // namespace triwave::test
