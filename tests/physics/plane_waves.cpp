// The coupled equations on a single point, against their closed forms.
#include <boost/math/special_functions/jacobi_elliptic.hpp>

#include "physics/runs.hpp"

using namespace triwave;
using namespace triwave::test;

namespace {

const char* const doubler = R"({
  "process": "shg", "solver": {"steps": 100},
  "crystal": {"material": "custom", "length": "10 mm", "d_eff": "2 pm/V", "delta_k": 0,
    "optics": {"fundamental": {"index": 1.65}, "harmonic": {"index": 1.7}}},
  "waves": {"fundamental": {"wavelength": "1064 nm", "intensity": "1e12 W/m^2"}}})";

const char* const mixer = R"({
  "process": "sfg", "solver": {"steps": 200},
  "crystal": {"material": "custom", "length": "15 mm", "d_eff": "0.7 pm/V", "delta_k": 0,
    "optics": {"input1": {"index": 1.6}, "input2": {"index": 1.56}, "sum": {"index": 1.58}}},
  "waves": {"input1": {"wavelength": "1064 nm", "intensity": "4e12 W/m^2"},
            "input2": {"wavelength": "532 nm", "intensity": "5e12 W/m^2"}}})";

const char* const amplifier = R"({
  "process": {"type": "opa", "undepleted": true}, "solver": {"steps": 200},
  "crystal": {"material": "custom", "length": "10 mm", "d_eff": "16 pm/V", "delta_k": "200 1/m",
    "optics": {"signal": {"index": 2.14}, "idler": {"index": 2.06}, "pump": {"index": 2.16}}},
  "waves": {"pump": {"wavelength": "1064 nm", "intensity": "2e11 W/m^2"},
            "signal": {"wavelength": "1450 nm", "intensity": "1e4 W/m^2"}}})";

double output(const Run& run, const std::string& wave) {
    return run["waves." + wave + ".out.intensity_W_per_m2"];
}

/// The length over which the doubler converts tanh^2(1) of its input.
double doubling_length() {
    return 1 / (std::sqrt(kappa(2e-12, 1.65, 1064e-9) * kappa(2e-12, 1.7, 532e-9) / 2) *
                amplitude(1e12, 1.65));
}

}  // namespace

TEST_CASE("phase-matched SHG follows tanh^2 (Armstrong et al. 1962)") {
    const double share = std::pow(std::tanh(10e-3 / doubling_length()), 2);
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run run(doubler, on(choice));
        CHECK(relative_error(output(run, "harmonic"), 1e12 * share) < 2e-5);
        CHECK(relative_error(output(run, "fundamental"), 1e12 * (1 - share)) < 2e-5);
        CHECK(relative_error(run["efficiency"], share) < 2e-5);
        CHECK(run["steps"] == 100);
        CHECK(run.warnings().empty());
    }
}

TEST_CASE("undepleted SHG follows sinc^2, and leaves the fundamental alone") {
    const double expected = 1e12 * std::pow(std::sin(4.5) / 450 / doubling_length(), 2);
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run run(doubler,
                      on(choice) + Changes{"process.undepleted=true", "crystal.delta_k=900 1/m"});
        CHECK(relative_error(output(run, "harmonic"), expected) < 2e-5);
        CHECK(relative_error(output(run, "fundamental"), 1e12) < 2e-5);
    }
}

TEST_CASE("type II SHG of an evenly split beam between equal indices is type I SHG") {
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run one(doubler, on(choice));
        const Run two(doubler, on(choice) + Changes{"waves.fundamental.polarization=oe"});
        CHECK(two.result().waves.count == 3);
        CHECK(relative_error(output(two, "harmonic"), output(one, "harmonic")) < 2e-5);
        CHECK(relative_error(output(two, "fundamental"), output(one, "fundamental")) < 2e-5);
        CHECK(relative_error(output(two, "fundamental.polarizations.e"),
                             output(one, "fundamental") / 2) < 2e-5);
    }
    // Manley-Rowe: the two parts lose equal numbers of photons.
    const Run uneven(
        doubler, {"waves.fundamental.polarization=oe", "waves.fundamental.polarization_split=0.8"});
    CHECK(relative_error(output(uneven, "fundamental.polarizations.o") -
                             output(uneven, "fundamental.polarizations.e"),
                         0.6e12) < 2e-5);
}

TEST_CASE("depleted SFG follows the Jacobi function sn^2 (Armstrong et al. 1962)") {
    // Input 2 has the fewer photons, so it is the one that runs out.
    const double rate =
        std::sqrt(kappa(0.7e-12, 1.56, 532e-9) * kappa(0.7e-12, 1.58, 1064e-9 / 3)) *
        amplitude(4e12, 1.6);
    const double sn = boost::math::jacobi_sn(std::sqrt(5.0 / 8), rate * 15e-3);
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run run(mixer, on(choice));
        CHECK(relative_error(run["waves.sum.wavelength_m"], 1064e-9 / 3) < 1e-14);
        CHECK(relative_error(output(run, "sum"), 1.5 * 5e12 * sn * sn) < 5e-5);
        CHECK(relative_error(output(run, "input2"), 5e12 * (1 - sn * sn)) < 5e-5);
        CHECK(relative_error(run["efficiency"], 7.5 * sn * sn / 9) < 5e-5);
    }
}

TEST_CASE("small-signal gain is 1 + (G / g)^2 sinh^2(g L)") {
    const double idler_m = 1 / (1 / 1064e-9 - 1 / 1450e-9);
    const double gain = std::sqrt(kappa(16e-12, 2.14, 1450e-9) * kappa(16e-12, 2.06, idler_m)) *
                        amplitude(2e11, 2.16);
    const double g = std::sqrt(gain * gain - 100 * 100);
    const double added = std::pow(gain / g * std::sinh(g * 10e-3), 2);
    for (const BackendChoice& choice : every_backend()) {
        for (const char* process : {"process.type=opa", "process.type=dfg"}) {
            CAPTURE(choice);
            const Run run(amplifier, on(choice) + Changes{process});
            CHECK(relative_error(output(run, "signal"), 1e4 * (1 + added)) < 5e-5);
            CHECK(relative_error(output(run, "idler"), 1e4 * added * 1450e-9 / idler_m) < 5e-5);
        }
    }
}

TEST_CASE("a degenerate amplifier is one field, and gains or loses exp(2 G L) by its phase") {
    const double exponent = 2 * kappa(16e-12, 2.14, 2128e-9) * amplitude(2e11, 2.16) * 5e-3;
    const Changes degenerate = {"waves.signal.wavelength=2128 nm", "crystal.optics.idler=null",
                                "crystal.delta_k=0", "crystal.length=5 mm"};
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run up(amplifier, degenerate + on(choice) + Changes{"waves.signal.phase=45 deg"});
        const Run down(amplifier, degenerate + on(choice) + Changes{"waves.signal.phase=-45 deg"});
        CHECK(up.result().waves.count == 2);
        CHECK(relative_error(output(up, "signal"), 1e4 * std::exp(exponent)) < 5e-5);
        CHECK(relative_error(output(down, "signal"), 1e4 * std::exp(-exponent)) < 5e-5);
    }
}

TEST_CASE("absorption solves dI/dz = -alpha I - beta I^2") {
    const double kept = std::exp(-30 * 10e-3);
    const double expected = 1e12 * kept / (1 + 5e-11 * 1e12 * (1 - kept) / 30);
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run run(doubler, on(choice) + Changes{"crystal.d_eff=0",
                                                    "crystal.optics.fundamental.absorption=30 1/m",
                                                    "crystal.optics.fundamental.tpa=5 cm/GW"});
        CHECK(relative_error(output(run, "fundamental"), expected) < 2e-5);
        CHECK(run["photon_balance"] < 2e-5);
    }
}

TEST_CASE("a run that turns non-finite stops, and names the z and the cure") {
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const std::string message = message_of<RunError>(
            [&] { Run(doubler, on(choice) + Changes{"waves.fundamental.intensity=1e20 W/m^2"}); });
        CHECK(contains(message, "non-finite by z = "));
        CHECK(contains(message, "solver.steps"));
    }
}
