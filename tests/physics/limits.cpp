// The warnings of what the equations leave out, and the figures that must be right or absent.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "physics/runs.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

const char* const plain_doubler =
    R"({"process": "shg", "crystal": {"material": "BBO", "length": "2 mm", "theta": "auto"},
    "waves": {"fundamental": {"wavelength": "1030 nm", "intensity": "1 GW/cm^2"}}})";

TEST_CASE(
    "a pulse near the damage threshold is warned of, and the threshold follows its duration") {
    const auto warnings = [](const std::string& energy, const std::string& duration) {
        return Run(plain_doubler,
                   {R"(crystal={"material": "KTP", "length": "0.01 mm", "phi": "auto"})",
                    R"(waves.fundamental={"wavelength": "1064 nm", "waist": "1 mm"})",
                    "waves.fundamental.energy=" + energy, "waves.fundamental.duration=" + duration})
            .warnings();
    };
    // KTP bears 15 J/cm^2 in 1 ns. A Gaussian beam's peak is 2 E / (pi w^2): 63.7 J/cm^2 for 1 J.
    CHECK(contains(warnings("1 J", "1 ns"), "63.7 J/cm^2 is past the damage threshold"));
    CHECK(contains(warnings("180 mJ", "1 ns"), "is near the damage threshold"));
    CHECK(!contains(warnings("180 mJ", "9 ns"), "damage"));
    CHECK(contains(warnings("30 mJ", "10 ps"), "is past the damage threshold"));
}

TEST_CASE("a note tells where Miller's rule would move d_eff far") {
    const auto noted = [](const Changes& changes) {
        return contains(Run(plain_doubler, changes).summary()["notes"].dump(), "Miller");
    };
    CHECK(!noted({}));
    CHECK(noted({"waves.fundamental.wavelength=480 nm"}));
    CHECK(!noted({"waves.fundamental.wavelength=480 nm", "crystal.miller_scaling=true"}));
}

TEST_CASE("each limit of the equations is warned of, with its key") {
    REQUIRE(Run(plain_doubler).warnings().empty());
    const std::pair<const char*, Changes> limits[] = {
        {"solver.kerr: ", {"waves.fundamental.intensity=400 GW/cm^2"}},
        {"collapse",
         {"crystal.d_eff=0", "crystal.length=10 mm", "crystal.optics.fundamental.n2=3e-16 cm^2/W",
          "crystal.optics.harmonic.n2=0", "waves.fundamental.power=10 MW",
          "waves.fundamental.waist=60 um"}},
        {"crystal.optics.harmonic.tpa: ",
         {"crystal.material=AGS", "waves.fundamental.wavelength=1800 nm", "crystal.length=30 mm",
          "waves.fundamental.intensity=3 GW/cm^2"}},
        {"ends at 200 C",
         {R"(crystal={"material": "MgO:PPLN", "length": "0.5 mm", "poling_period": "auto", "optics": {"fundamental": {"absorption": "0.1 1/cm"}}})",
          "waves.fundamental.intensity=10 kW/cm^2",
          R"(thermal={"width": "1 mm", "height": "1 mm", "faces": {"bottom": "air"}})",
          "thermal.convection=100 W/(m^2 K)"}},
        {"cycles", {"waves.fundamental.duration=5 fs", "crystal.length=10 um"}},
        {"far from phase matched",
         {"crystal.theta=30 deg", "waves.fundamental.polarization=o",
          "waves.harmonic.polarization=e"}},
        // In BBO, 22.8 deg matches SHG of 1064 nm.
        {"SHG of the signal",
         {"process=opa",
          R"(crystal={"material": "BBO", "length": "2 mm", "theta": "22.8 deg", "delta_k": 0})",
          R"(waves={"pump": {"wavelength": "600 nm", "intensity": "20 GW/cm^2", "polarization": "e"}, "idler": {"polarization": "o"},
                    "signal": {"wavelength": "1064 nm", "intensity": "2 GW/cm^2", "polarization": "o"}})"}}};
    for (const auto& limit : limits) {
        const std::string warnings = Run(plain_doubler, limit.second).warnings();
        CHECK_MESSAGE(contains(warnings, limit.first), std::string(limit.first),
                      " is not in: ", warnings);
    }
}

TEST_CASE("the peak of a split wave is that of its halves, as they lie") {
    const Run run(plain_doubler,
                  {"crystal.length=8 mm", "waves.fundamental.power=1 W",
                   "waves.fundamental.waist=100 um", "waves.fundamental.polarization=oe"});
    CHECK(relative_error(run["waves.fundamental.out.peak_intensity_W_per_m2"],
                         run["waves.fundamental.in.peak_intensity_W_per_m2"] / 2) < 0.01);
}

TEST_CASE("a cw wave beside a pulse has its own power, and no figure of the window") {
    const char* const mixer =
        R"({"process": "sfg", "crystal": {"material": "MgO:PPLN", "length": "10 mm", "poling_period": "auto"},
      "waves": {"input1": {"wavelength": "1064 nm", "power": "20 W", "waist": "40 um"},
                "input2": {"wavelength": "1550 nm", "energy": "1 pJ", "duration": "10 ps", "waist": "40 um"}}})";
    const Run run(mixer, {"waves.input2.repetition_rate=80 MHz"});
    CHECK(relative_error(run["waves.input1.in.average_power_W"], 20) < 1e-4);
    CHECK(relative_error(run["efficiency"], run["waves.sum.out.average_power_W"] / (20 + 80e-6)) <
          1e-4);
    CHECK_FALSE(run.has("waves.input1.out.duration_rms_s"));
    CHECK_FALSE(Run(mixer).has("efficiency"));
}

TEST_CASE("a width on the chosen grid is that on a grid four times as fine and as long") {
    for (const char* length : {"1 mm", "3 mm", "6 mm"}) {
        CAPTURE(std::string(length));
        const Changes strong = {"waves.fundamental.duration=100 fs",
                                "waves.fundamental.intensity=30 GW/cm^2", "crystal.delta_k=2 1/mm",
                                std::string("crystal.length=") + length};
        const Run run(plain_doubler, strong);
        const Run fine(plain_doubler,
                       strong + Changes{fmt::format("grid.nt={}", 16 * run["grid.nt"]),
                                        fmt::format("grid.window={} s", 4 * run["grid.window_s"])});
        for (const std::string wave : {"fundamental", "harmonic"}) {
            for (const char* figure : {"duration_fwhm_s", "bandwidth_fwhm_Hz"}) {
                const std::string key = "waves." + wave + ".out." + figure;
                CHECK_MESSAGE(relative_error(run[key], fine[key]) < 0.01, key);
            }
        }
    }
}

}  // namespace
}  // namespace triwave::test
