// "best", against Boyd and Kleinman's optimum and against plain scans of the same setting.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "physics/boyd_kleinman.hpp"
#include "physics/runs.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

/// With Boyd and Kleinman's own equations, in which every wave diffracts as in an isotropic medium.
const char* const oven_doubler =
    R"({"process": "shg", "crystal": {"material": "LBO", "length": "15 mm", "temperature": "best"},
    "waves": {"fundamental": {"wavelength": "1064 nm", "power": "2 W", "xi": 2.84}},
    "solver": {"coupling": "carrier", "diffraction": "paraxial"}})";

bool advises_best(const Run& run) { return contains(run.summary()["notes"].dump(), "best"); }

TEST_CASE("best finds the optimum of a focused beam, and auto tells of it") {
    const Run best(oven_doubler);
    // J. Appl. Phys. 39, 3597 (1968): sigma = 0.573 at xi = 2.84.
    CHECK(std::abs(best["crystal.delta_k_per_m"] * 15e-3 + 3.25) < 0.1);

    const Run matched(oven_doubler, {"crystal.temperature=auto"});
    // At dk = 0 their h is atan(xi)^2 / xi, for 1.068 at the optimum.
    CHECK(relative_error(best["efficiency"] / matched["efficiency"],
                         1.068 * 2.84 / std::pow(std::atan(2.84), 2)) < 0.01);
    CHECK(contains(matched.summary()["notes"].dump(), "about 2.0 times"));
    CHECK(!advises_best(best));
    CHECK(
        !advises_best(Run(oven_doubler, {"crystal.temperature=auto", "waves.fundamental.xi=0.1"})));
    CHECK(relative_error(Run(best.resolved_config())["efficiency"], best["efficiency"]) < 1e-3);
}

TEST_CASE("best finds the period of a grating, where the harmonic has another index") {
    const Run best(
        oven_doubler,
        {R"(crystal={"material": "MgO:PPLN", "length": "15 mm", "poling_period": "best"})",
         "waves.fundamental.power=1 mW"});
    const double index = best["waves.fundamental.index"];
    const auto theory_W = [&](double offset_rad) {
        return FocusedDoubling{.waist_m = std::sqrt(15e-3 * 1064e-9 / (two_pi * index * 2.84)),
                               .length_m = 15e-3,
                               .focus_m = 7.5e-3,
                               .index = index,
                               .harmonic_index = best["waves.harmonic.index"],
                               .delta_k_per_m = best["crystal.delta_k_per_m"] + offset_rad / 15e-3}
            .harmonic_power_W();
    };
    // So the top of the theory's curve is within 0.05 rad.
    CHECK(theory_W(-0.1) < theory_W(0));
    CHECK(theory_W(0.1) < theory_W(0));
}

TEST_CASE("best follows the main lobe where heat has moved it") {
    const Changes hot = {
        R"(crystal={"material": "MgO:sPPLT", "length": "30 mm", "poling_period": "7.9 um", "temperature": "best"})",
        "waves.fundamental.power=20 W", "waves.fundamental.xi=1",
        R"(thermal={"width": "2 mm", "height": "1 mm"})"};
    const Run best(oven_doubler, hot);
    for (const double offset_K : {-1.0, -0.5, -0.15, 0.15, 0.5}) {
        const Run other(oven_doubler,
                        hot + Changes{fmt::format("crystal.temperature={} K",
                                                  best["crystal.temperature_K"] + offset_K)});
        CHECK(other["efficiency"] < best["efficiency"]);
    }
    CHECK(advises_best(Run(oven_doubler, hot + Changes{"crystal.temperature=auto"})));
}

TEST_CASE("a dk that is given leaves best nothing to tune") {
    CHECK(Run(oven_doubler, {"crystal.delta_k=5 1/m"})["crystal.delta_k_per_m"] == 5);
}

}  // namespace
}  // namespace triwave::test
