// What makes a run cheap, each against the run without it; and what a run says of its cost.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "physics/runs.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

const char* const saturated_amplifier = R"({"process": "opa",
  "crystal": {"material": "MgO:PPLN", "length": "4 mm", "poling_period": "auto"},
  "waves": {"pump": {"wavelength": "1064 nm", "energy": "450 nJ", "duration": "1.2 ps", "waist": "90 um"},
            "signal": {"wavelength": "1600 nm", "energy": "50 pJ", "duration": "1 ps", "waist": "100 um"}}})";

const char* const crossed_pulses =
    R"({"process": "sfg", "crystal": {"material": "BBO", "length": "0.3 mm", "theta": "auto"},
  "waves": {"input1": {"wavelength": "800 nm", "energy": "10 nJ", "waist": "100 um", "duration": "120 fs"},
            "input2": {"wavelength": "1200 nm", "energy": "10 nJ", "waist": "100 um", "duration": "120 fs"}}})";

TEST_CASE("half or a quarter of an even beam gives every figure of the whole") {
    const Changes small = {R"(grid={"nx": 24, "ny": 20, "nt": 32})", "solver.steps=12",
                           "solver.precision=double", "waves.pump.energy=100 nJ"};
    // Two mirrors; one; the other; and an odd mode, which has none along its own axis.
    for (const Changes& beam :
         {Changes{}, Changes{"waves.signal.offset_x=20 um"}, Changes{"waves.signal.tilt_y=2 mrad"},
          Changes{"waves.signal.profile=hermite-gaussian", "waves.signal.mode=[0, 1]"}}) {
        const Run folded(saturated_amplifier, small + beam, {.rehearse = false});
        const Run whole(saturated_amplifier, small + beam + Changes{"solver.options.engine=fftw"},
                        {.rehearse = false});
        for (const char* key : {"energy_J", "peak_intensity_W_per_m2", "radius_x_m", "radius_y_m",
                                "m2_x", "m2_y", "duration_rms_s"}) {
            CAPTURE(key);
            const std::string path = std::string("waves.idler.out.") + key;
            CHECK(relative_error(folded[path], whole[path]) < 1e-4);
        }
        const std::vector<plugin::Complex> got = folded.field(2);
        const std::vector<plugin::Complex> expected = whole.field(2);
        double moved = 0;
        double size = 0;
        for (std::size_t i = 0; i < expected.size(); ++i) {
            moved += std::hypot(got.at(i).re - expected[i].re, got.at(i).im - expected[i].im);
            size += std::hypot(expected[i].re, expected[i].im);
        }
        CHECK(moved < 1e-3 * size);
    }
}

TEST_CASE("a grid and steps that were found on a slab serve the whole beam in one pass") {
    std::vector<double> fractions;
    const Run run(saturated_amplifier, {}, {.threads = 2, .progress = [&](const Progress& now) {
                                                fractions.push_back(now.fraction);
                                                return true;
                                            }});
    CHECK(run["timing.passes"] > 3);
    CHECK(std::ranges::is_sorted(fractions));
    CHECK(fractions.back() == 1);
    CHECK(run["error_estimate"] <= 1e-3);
    const Run truth(
        saturated_amplifier,
        {fmt::format(
             R"(grid={{"nx": 96, "ny": 96, "nt": 128, "width": "600 um", "height": "600 um", "window": "{} s"}})",
             1.1 * run["grid.window_s"]),
         "solver.steps=30", "solver.order=4"},
        {.threads = 2, .rehearse = false});
    for (const char* key :
         {"waves.pump.out.energy_J", "waves.signal.out.energy_J", "waves.idler.out.energy_J"}) {
        CHECK(relative_error(run[key], truth[key]) < run["error_estimate"]);
    }

    Json document = Json::parse(saturated_amplifier);
    const Summary foreseen =
        Simulation(parse_setup(document, registry()), registry(), {.trial_work = 5e6}).describe();
    CHECK(foreseen.grid.x.points == run["grid.nx"]);
    CHECK(foreseen.grid.t.points == run["grid.nt"]);
    CHECK(foreseen.forecast.value().passes == run["timing.passes"]);
}

// The overlap of two Gaussian pulses, with the slip between them left out.
TEST_CASE("a delay scan follows its Gaussian down, and costs no more where the pulses miss") {
    const Changes thin = {"crystal.length=0.01 mm"};
    const Run together(crossed_pulses, thin);
    const Run wing(crossed_pulses, thin + Changes{"waves.input2.delay=300 fs"});
    CHECK(relative_error(wing["waves.sum.out.energy_J"] / together["waves.sum.out.energy_J"],
                         std::exp2(-2 * 2.5 * 2.5)) < 0.02);
    CHECK(wing.warnings() == "");
    for (const char* apart : {"waves.input2.delay=700 fs", "waves.input2.offset_x=700 um"}) {
        const Run run(crossed_pulses, {apart});
        CHECK(run["timing.passes"] <= 3);
        CHECK(run["waves.sum.out.energy_J"] < 1e-9 * 900 * together["waves.sum.out.energy_J"]);
        CHECK(contains(run.warnings(), "miss each other"));
        CHECK_FALSE(run.has("waves.sum.out.duration_fwhm_s"));
    }
}

TEST_CASE("a run that outgrows its forecast says why, once") {
    std::vector<std::string> notices;
    const Run run(
        R"({"process": "shg", "crystal": {"material": "BBO", "length": "25 mm", "theta": "auto", "delta_k": "40 1/mm"},
                      "waves": {"fundamental": {"wavelength": "1030 nm", "intensity": "50 GW/cm^2", "duration": "200 fs"}}})",
        {}, {.progress = [&](const Progress& now) {
            if (!now.notice.empty()) {
                notices.emplace_back(now.notice);
            }
            return true;
        }});
    REQUIRE(notices.size() == 1);
    CHECK(contains(notices[0], "fine structure along t"));
    CHECK(contains(notices[0], "solver.tolerance"));
    CHECK(contains(run.warnings(), "few cycles"));
}

TEST_CASE("the advice for nanosecond noise leads to an answer") {
    const char* const generator =
        R"({"process": "opg", "crystal": {"material": "MgO:PPLN", "length": "5 mm", "poling_period": "auto"},
      "waves": {"pump": {"wavelength": "1064 nm", "energy": "0.2 J", "duration": "1 us", "waist": "50 um"}, "signal": {"wavelength": "1450 nm"}}})";
    const std::string refusal = message_of([&] {
        Run(generator, {"waves.pump.duration=10 us", "waves.pump.energy=0.1 J"});
    });
    const std::size_t at = refusal.find("energy by ");
    REQUIRE(at != std::string::npos);
    const double factor = std::stod(refusal.substr(at + 10));
    const Json shorter =
        Json::parse(generator).patch({{{"op", "replace"},
                                       {"path", "/waves/pump/duration"},
                                       {"value", fmt::format("{} us", 10 / factor)}},
                                      {{"op", "replace"},
                                       {"path", "/waves/pump/energy"},
                                       {"value", fmt::format("{} J", 0.1 / factor)}}});
    CHECK(Simulation(parse_setup(shorter, registry()), registry(), {})
              .describe()
              .forecast.value()
              .memory_bytes < 5e8);
    CHECK(contains(message_of([&] {
                       Run(generator,
                           {"process=opa", "waves.pump.duration=10 us", "waves.signal.power=1 W",
                            "waves.signal.waist=50 um", "waves.signal.noise=true"});
                   }),
                   "set waves.signal.noise to false"));
}

// sinc^2 and sinh^2, for undepleted plane waves.
TEST_CASE("the curves along z are smooth and true, also between the planes that were measured") {
    const Changes plane = {
        R"(waves.fundamental={"wavelength": "1064 nm", "intensity": "1 W/m^2"})"};
    for (const double phase : {20.0, 200.0, 3000.0}) {
        CAPTURE(phase);
        const Run run(focused_doubler,
                      plane + Changes{fmt::format("crystal.delta_k={} 1/m", phase / 30e-3)});
        const std::vector<double> z_m = run.array("z");
        const std::vector<double> energy = run.array("waves/harmonic/energy");
        const double crest = energy.back() / std::pow(std::sin(phase / 2), 2);
        CHECK(z_m.size() > std::max(100.0, phase / 2));
        for (std::size_t i = 0; i < z_m.size(); ++i) {
            REQUIRE(std::abs(energy[i] / crest - std::pow(std::sin(phase * z_m[i] / 60e-3), 2)) <
                    0.01);
        }
    }
    const Run run(saturated_amplifier, {}, {.threads = 2});
    const Run dense(saturated_amplifier, {"solver.planes=40"}, {.threads = 2});
    const std::vector<double> z_m = run.array("z");
    REQUIRE(z_m.size() > 100);
    REQUIRE(dense.array("z").size() == 41);
    for (const auto& [name, bound] : {std::pair{"waves/idler/energy", 0.03},
                                      {"waves/pump/energy", 0.01},
                                      {"waves/signal/radius_x", 0.02}}) {
        CAPTURE(name);
        const std::vector<double> drawn = run.array(name);
        const std::vector<double> measured = dense.array(name);
        for (std::size_t i = 4; i < 40; ++i) {
            const double at_m = dense.array("z")[i];
            const std::size_t next = std::ranges::upper_bound(z_m, at_m) - z_m.begin();
            CHECK(relative_error(std::lerp(drawn[next - 1], drawn[next],
                                           (at_m - z_m[next - 1]) / (z_m[next] - z_m[next - 1])),
                                 measured[i]) < bound);
        }
    }
    CHECK(contains(
        Run(focused_doubler, plane + Changes{"crystal.delta_k=10 1/mm", "solver.planes=20"})
            .summary()["notes"]
            .dump(),
        "fringe"));
}

}  // namespace
}  // namespace triwave::test
