// Poling that varies along the beam.
#include <fmt/format.h>

#include <boost/math/special_functions/bessel.hpp>

#include "physics/runs.hpp"

using namespace triwave;
using namespace triwave::test;

namespace {

/// dk = 0 at a period of 10 um.
const char* const poled_doubler = R"({
  "process": {"type": "shg", "undepleted": true}, "solver": {"tolerance": 1e-4},
  "crystal": {"material": "custom", "length": "10 mm", "d_eff": "10 pm/V", "poling_period": "10 um",
    "optics": {"fundamental": {"index": 2.1}, "harmonic": {"index": 2.15}}},
  "waves": {"fundamental": {"wavelength": "1 um", "intensity": "1 kW/cm^2"}}})";

const char* const adiabatic_converter = R"({
  "process": "sfg",
  "crystal": {"material": "custom", "length": "40 mm", "d_eff": "15 pm/V", "poling_period": "auto",
    "grating": {"apodization": 0.25},
    "optics": {"input1": {"index": 2.15}, "input2": {"index": 2.13}, "sum": {"index": 2.2}}},
  "waves": {"input1": {"wavelength": "1 um", "intensity": "20 MW/cm^2"},
            "input2": {"wavelength": "1.5 um", "intensity": "1 W/cm^2"}}})";

/// The harmonic, over that of the uniform grating.
double against_uniform(const Changes& changes) {
    const double made = kappa(10e-12, 2.15, 0.5e-6) / 2 * std::pow(amplitude(1e7, 2.1), 2) * 10e-3;
    return Run(poled_doubler, changes)["waves.harmonic.out.intensity_W_per_m2"] /
           std::pow(made / amplitude(1, 2.15), 2);
}

}  // namespace

TEST_CASE("a chirped grating converts as Landau and Zener's formula says") {
    const double rate2 = kappa(15e-12, 2.13, 1.5e-6) * kappa(15e-12, 2.2, 0.6e-6) *
                         std::pow(amplitude(2e11, 2.15), 2);
    for (const BackendChoice& choice : every_backend()) {
        for (const double chirp : {3e6, -1e6, 0.4e6}) {
            CAPTURE(choice);
            CAPTURE(chirp);
            const Run run(
                adiabatic_converter,
                on(choice) + Changes{fmt::format("crystal.grating.chirp={} 1/m^2", chirp)});
            const double photons = run["waves.sum.out.intensity_W_per_m2"] / 1e4 * 0.6 / 1.5;
            CHECK(relative_error(photons, 1 - std::exp(-two_pi * rate2 / std::abs(chirp))) < 2e-3);
        }
    }
}

TEST_CASE("the harmonic of a table of sections is the sum of their amplitudes") {
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const auto sections = [&](const std::string& table) {
            return against_uniform(on(choice) + Changes{"crystal.grating.sections=" + table});
        };
        CHECK(relative_error(sections(R"([{"length": "10 mm"}])"), 1) < 2e-4);
        // A duty cycle D has the amplitude sin(pi D).
        CHECK(relative_error(sections(R"([{"length": "3.3 mm"},
                                          {"length": "2.7 mm", "duty_cycle": 0},
                                          {"length": "4 mm", "duty_cycle": 0.25}])"),
                             std::pow(0.33 + 0.4 * std::sin(pi / 4), 2)) < 2e-4);
        // The middle section slips by half a period, so the last one undoes the first.
        CHECK(relative_error(sections(fmt::format(R"([{{"length": "3 mm"}},
                                                      {{"length": "4 mm", "period": "{} m"}},
                                                      {{"length": "3 mm"}}])",
                                                  1 / (1e5 + 0.5 / 4e-3))),
                             std::pow(0.4 * 2 / pi, 2)) < 5e-4);
    }
}

TEST_CASE("an apodised end gives sin(pi / 4) J0(pi / 4) of a uniform one") {
    const double mean = std::sin(pi / 4) * boost::math::cyl_bessel_j(0, pi / 4);
    CHECK(relative_error(against_uniform({"crystal.grating.apodization=0.3"}),
                         std::pow(0.4 + 0.6 * mean, 2)) < 2e-4);
}

TEST_CASE("two end periods are the same grating as a chirp about their mean wavenumber") {
    const double half = 1e7 * 5e-3 / two_pi;
    const double ends =
        against_uniform({"crystal.poling_period=null",
                         fmt::format("crystal.grating.period_start={} m", 1 / (1e5 - half)),
                         fmt::format("crystal.grating.period_end={} m", 1 / (1e5 + half))});
    CHECK(relative_error(ends, against_uniform({"crystal.grating.chirp=10 1/mm^2"})) < 2e-4);
    // The stationary-phase value, with the Fresnel ripples of hard ends.
    CHECK(relative_error(ends, two_pi / (1e7 * 1e-4)) < 0.15);
}

TEST_CASE("a grating that does not fit the crystal is refused") {
    const auto refusal = [](const Changes& changes) {
        return message_of([&] { Run(poled_doubler, changes); });
    };
    CHECK(contains(refusal({R"(crystal.grating.sections=[{"length": "4 mm"}])"}), "sections"));
    CHECK(contains(refusal({"crystal.grating.chirp=1000 1/mm^2"}), "crystal.grating.chirp"));
    CHECK(contains(refusal({"crystal.grating.period_start=9 um"}), "period_"));
    CHECK(contains(refusal({"crystal.poling_period=null", "crystal.grating.apodization=0.1"}),
                   "poling_period"));
}
