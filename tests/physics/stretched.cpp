// Runs in time slices, against the full equations where those are affordable.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <numeric>

#include "physics/runs.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

/// 40 fs, stretched to 70 ps.
const char* const chirped_amplifier = R"({"process": "opa",
  "crystal": {"material": "BBO", "length": "8 mm", "theta": "auto"},
  "waves": {"pump": {"wavelength": "532 nm", "intensity": "2 GW/cm^2", "duration": "110 ps", "tilt_x": "-40 mrad"},
            "signal": {"wavelength": "810 nm", "intensity": "2 GW/cm^2", "duration": "40 fs", "gdd": "1 ps^2"}}})";

const char* const nanosecond_amplifier = R"({"process": "opa",
  "crystal": {"material": "BBO", "length": "10 mm", "theta": "auto"},
  "waves": {"pump": {"wavelength": "532 nm", "energy": "50 mJ", "duration": "1.5 ns", "waist": "2 mm", "tilt_x": "-40 mrad"},
            "signal": {"wavelength": "800 nm", "energy": "1 uJ", "duration": "25 fs", "waist": "1.8 mm",
                       "gdd": "4.5 ps^2", "tod": "-9e6 fs^3"}}})";

Changes in_slices() { return {"solver.time=slices"}; }

double fluence(const Run& run, const std::string& wave) {
    return run["waves." + wave + ".out.fluence_J_per_m2"];
}

TEST_CASE(
    "slices give the energies of the full equations, within their estimate, on every backend") {
    for (const Changes& changes :
         {Changes{}, Changes{"waves.pump.delay=30 ps", "waves.signal.tod=-2e6 fs^3"},
          Changes{"waves.signal.gdd=-1 ps^2", "waves.pump.shape=super-gaussian"}}) {
        CAPTURE(changes.size());
        const Run full(chirped_amplifier, changes + Changes{"solver.time=full"});
        REQUIRE(full["grid.nt"] > 8000);
        for (const BackendChoice& choice :
             changes.empty() ? every_backend() : std::vector{every_backend()[0]}) {
            CAPTURE(choice);
            const Run sliced(chirped_amplifier, changes + in_slices() + on(choice));
            CHECK(sliced["grid.nt"] < 300);
            CHECK(sliced["error_estimate"] < 0.02);
            CHECK(sliced["photon_balance"] < 1e-4);
            for (const char* wave : {"pump", "signal", "idler"}) {
                CHECK(relative_error(fluence(sliced, wave), fluence(full, wave)) <
                      sliced["error_estimate"]);
            }
        }
    }
}

TEST_CASE("slices give the spectrum, and the phase that makes the compressed pulse") {
    const Changes compressed = {"waves.signal.tod=-2e6 fs^3",
                                R"(waves.signal.after=[{"tod": "2e6 fs^3"}, {"gdd": "-1 ps^2"}])",
                                R"(waves.idler.after=[{"tod": "2e6 fs^3"}, {"gdd": "best"}])"};
    const Run full(chirped_amplifier, compressed + Changes{"solver.time=full"});
    const Run sliced(chirped_amplifier, compressed + in_slices());
    for (const char* key :
         {"waves.signal.exit.bandwidth_fwhm_Hz", "waves.signal.out.duration_fwhm_s",
          "waves.signal.out.peak_intensity_W_per_m2", "waves.idler.out.peak_intensity_W_per_m2",
          "waves.idler.best_gdd_s2"}) {
        CAPTURE(key);
        CHECK(relative_error(sliced[key], full[key]) < 5e-3);
    }
    const std::vector<double> offsets_Hz = sliced.array("frequency_offset");
    for (const std::string wave : {"pump", "signal", "idler"}) {  // Parseval.
        const std::vector<double> spectrum =
            sliced.array("waves/" + wave + "/spectrum_" + (wave == "pump" ? "out" : "exit"));
        CHECK(relative_error(
                  std::reduce(spectrum.begin(), spectrum.end()) * (offsets_Hz[1] - offsets_Hz[0]),
                  fluence(sliced, wave)) < 1e-3);
    }
}

TEST_CASE("a chirped pulse's harmonic has half its gdd") {
    const char* const doubler =
        R"({"process": "shg", "crystal": {"material": "BBO", "length": "1 mm", "theta": "auto"},
      "waves": {"fundamental": {"wavelength": "800 nm", "intensity": "2000 GW/cm^2", "duration": "40 fs", "gdd": "0.5 ps^2"},
                "harmonic": {"after": [{"gdd": "best"}]}}})";
    const Run sliced(doubler, in_slices());
    const Run full(doubler, {"solver.time=full"});
    CHECK(relative_error(sliced["waves.harmonic.stretch.gdd_s2"], 0.25e-24) < 1e-3);
    CHECK(relative_error(sliced["waves.harmonic.out.peak_intensity_W_per_m2"],
                         full["waves.harmonic.out.peak_intensity_W_per_m2"]) < 5e-3);
    CHECK(relative_error(fluence(sliced, "harmonic"), fluence(full, "harmonic")) <
          sliced["error_estimate"]);
}

TEST_CASE("a nanosecond amplifier takes slices by itself, and is the same in two stages") {
    const Run whole(nanosecond_amplifier,
                    {R"(waves.signal.after=[{"lens": "1 m"}, {"space": "0.5 m"}])"},
                    {.threads = 2});
    CHECK(whole.summary()["model"]["time"] == "slices");
    CHECK(whole.warnings() == "");
    CHECK(relative_error(whole["waves.signal.out.bandwidth_fwhm_Hz"],
                         whole["waves.signal.exit.bandwidth_fwhm_Hz"]) < 5e-3);
    CHECK(relative_error(whole["waves.signal.out.energy_J"], whole["waves.signal.exit.energy_J"]) <
          1e-3);
    CHECK(relative_error(Run(whole.resolved_config())["waves.idler.out.energy_J"],
                         whole["waves.idler.out.energy_J"]) < 1e-5);

    // Through a first crystal with no pump to speak of, the seed is as it was.
    Json first = Json::parse(nanosecond_amplifier);
    Json second = first;
    first.update({{"name", "first"}});
    first["crystal"]["length"] = "0.01 mm";
    second["name"] = "second";
    second["waves"]["signal"] = {{"from", {{"stage", "first"}, {"wave", "signal"}}}};
    const Run staged(Json{{"stages", {first, second}}}.dump(), {}, {.threads = 2});
    CHECK(relative_error(staged["waves.idler.out.energy_J"], whole["waves.idler.out.energy_J"]) <
          2e-4);
}

TEST_CASE("a tilted seed has the gain of a tilted pump, in slices too") {
    const Run pump(nanosecond_amplifier, {}, {.threads = 2});
    const Run seed(nanosecond_amplifier, {"waves.pump.tilt_x=0 rad", "waves.signal.tilt_x=40 mrad"},
                   {.threads = 2});
    CHECK(relative_error(seed["waves.signal.out.energy_J"], pump["waves.signal.out.energy_J"]) <
          0.02);
    CHECK(relative_error(seed["waves.signal.out.bandwidth_fwhm_Hz"],
                         pump["waves.signal.out.bandwidth_fwhm_Hz"]) < 0.02);
}

TEST_CASE("slices that cannot describe the light are refused, and rough ones are warned of") {
    CHECK(contains(message_of([] {
                       Run(chirped_amplifier, in_slices() + Changes{"waves.signal.gdd=100 fs^2"});
                   }),
                   "solver.time"));
    CHECK(contains(message_of([] {
                       Run(chirped_amplifier, in_slices() + Changes{"waves.signal.tod=2e7 fs^3"});
                   }),
                   "two frequencies"));
    CHECK(contains(Run(chirped_amplifier, in_slices() + Changes{"waves.signal.gdd=0.05 ps^2",
                                                                "waves.pump.duration=5 ps"})
                       .warnings(),
                   "solver.time: "));
}

}  // namespace
}  // namespace triwave::test
