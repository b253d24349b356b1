// Cavities of cw light, against closed forms and identities.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <boost/math/special_functions/laguerre.hpp>
#include <complex>
#include <nlohmann/json.hpp>

#include "physics/cavities.hpp"

namespace triwave::test {
namespace {

const char* const plane_doubler = R"({"process": "shg",
  "crystal": {"material": "custom", "length": "10 mm", "d_eff": "3 pm/V", "delta_k": 0,
              "optics": {"fundamental": {"index": 1.6}, "harmonic": {"index": 1.6}}},
  "waves": {"fundamental": {"wavelength": "800 nm", "intensity": "2 kW/cm^2"}},
  "cavity": {"input": {"reflectivity": {"fundamental": 0.9}}, "output": {"reflectivity": {"fundamental": 0.95}}}})";

/// The empty cavity of SNLO's example 34.
Changes snlo_cavity() {
    return {"crystal.d_eff=0",
            "crystal.length=30 mm",
            "cavity.geometry=linear",
            "cavity.input.radius=50 mm",
            "cavity.output.radius=50 mm",
            "cavity.input.distance=17.5 mm",
            "cavity.output.distance=17.5 mm",
            R"(waves.fundamental={"wavelength": "800 nm", "power": "1 W", "waist": "matched"})"};
}

/// The transmission of that cavity.
double airy(double phase_rad) {
    const double r = std::sqrt(0.9 * 0.95);
    return 0.1 * 0.05 / (1 + r * r - 2 * r * std::cos(phase_rad));
}

TEST_CASE("an empty cavity passes the Airy function, on every backend") {
    for (const BackendChoice& choice : every_backend()) {
        for (const double phase_rad : {0.0, 0.08, -0.3, 3.0}) {
            CAPTURE(choice);
            CAPTURE(phase_rad);
            const Changes tuned =
                on(choice) + Changes{"crystal.d_eff=0",
                                     fmt::format("cavity.phase.fundamental={} rad", phase_rad)};
            const Run ring(plane_doubler, tuned);
            CHECK(relative_error(intensity_at(ring, "fundamental.out"), 2e7 * airy(phase_rad)) <
                  1e-4);
            CHECK(relative_error(intensity_at(ring, "fundamental.reflected"),
                                 2e7 * (1 - airy(phase_rad))) < 1e-3);
            CHECK(relative_error(
                      power_at(Run(plane_doubler, tuned + snlo_cavity()), "fundamental.out"),
                      airy(phase_rad)) < 1e-3);
        }
    }
}

TEST_CASE("the mode of an empty cavity is that of its ray matrix, and SNLO's") {
    const Run run(plane_doubler, snlo_cavity());
    const std::string mode = "cavity.modes.fundamental.";
    CHECK(std::abs(run[mode + "gouy_x_rad"] / 2 - 1.646) < 5e-4);
    const double fwhm_per_radius = std::sqrt(2 * std::log(2));
    CHECK(std::abs(run[mode + "input_radius_x_m"] * fwhm_per_radius - 0.1379e-3) < 1e-7);
    CHECK(relative_error(run[mode + "output_radius_y_m"], run[mode + "input_radius_x_m"]) < 1e-9);
    CHECK(relative_error(run[mode + "finesse"],
                         pi * std::pow(0.855, 0.25) / (1 - std::sqrt(0.855))) < 1e-9);
    CHECK(relative_error(run["cavity.round_trip_s"], 2 * (35e-3 + 1.6 * 30e-3) / speed_of_light) <
          1e-9);
    // Kogelnik and Li, for two like mirrors at the reduced distance d.
    const double d = 35e-3 + 30e-3 / 1.6;
    const double waist_m = std::sqrt(800e-9 / two_pi * std::sqrt(d * (0.1 - d)));
    CHECK(relative_error(run[mode + "waist_x_m"], waist_m) < 1e-9);

    // A beam of another size puts only its overlap into that mode.
    const Run wide(
        plane_doubler,
        snlo_cavity() + Changes{fmt::format("waves.fundamental.waist={} m", 1.3 * waist_m),
                                "cavity.input.reflectivity.fundamental=0.99",
                                "cavity.output.reflectivity.fundamental=0.99"});
    const double overlap = std::pow(2 * 1.3 / (1 + 1.3 * 1.3), 2);
    CHECK(relative_error(wide[mode + "mode_matching"], overlap) < 1e-6);
    CHECK(relative_error(power_at(wide, "fundamental.out"), overlap) < 1e-3);

    // The next mode is resonant one Gouy phase further on.
    const Changes next = {fmt::format("waves.fundamental.waist={} m", waist_m),
                          "waves.fundamental.profile=hermite-gaussian",
                          "waves.fundamental.mode=[1, 0]",
                          fmt::format("cavity.phase.fundamental={} rad", run[mode + "gouy_x_rad"])};
    CHECK(relative_error(power_at(Run(plane_doubler, snlo_cavity() + next), "fundamental.out"),
                         airy(0)) < 1e-3);
}

TEST_CASE("an aperture gives the Fox and Li iteration, here among Laguerre-Gaussian modes") {
    const Changes cavity =
        snlo_cavity() + Changes{"cavity.input.distance=8 mm", "cavity.output.distance=8 mm"};
    const Run open(plane_doubler, cavity);
    const double radius_m = 1.6 * open["cavity.modes.fundamental.input_radius_x_m"];
    const Run run(
        plane_doubler,
        cavity + Changes{fmt::format(R"(cavity.return=[{{"aperture": "{} m"}}])", radius_m)});
    const double gouy_rad = open["cavity.modes.fundamental.gouy_x_rad"];
    constexpr unsigned modes = 30;
    constexpr int rings = 200;
    const double rim = 2 * 1.6 * 1.6;  // In u = 2 r^2 / w^2.
    std::array<std::complex<double>, modes> light{};
    for (int trip = 0; trip < 120; ++trip) {
        std::array<std::complex<double>, modes> passed{std::sqrt(0.1)};
        for (int ring = 0; ring < rings; ++ring) {
            const double u = (ring + 0.5) * rim / rings;
            std::complex<double> field = 0;
            for (unsigned p = 0; p < modes; ++p) {
                field +=
                    light[p] * boost::math::laguerre(p, u) * std::polar(1.0, -2.0 * p * gouy_rad);
            }
            for (unsigned p = 0; p < modes; ++p) {
                passed[p] += std::sqrt(0.855) * field * boost::math::laguerre(p, u) * std::exp(-u) *
                             (rim / rings);
            }
        }
        light = passed;
    }
    double power_W = 0;
    for (const std::complex<double> mode : light) {
        power_W += 0.05 * std::norm(mode);
    }
    CHECK(relative_error(airy(0) - power_at(run, "fundamental.out"), airy(0) - power_W) < 0.1);
}

/// The intensity at which  R cosh^2(G L) = 1.
double plane_threshold(double reflectivity) {
    const double gain_per_field = std::sqrt(kappa(14e-12, 2.14, 1500e-9) *
                                            kappa(14e-12, 2.07, 1 / (1 / 1030e-9 - 1 / 1500e-9))) *
                                  30e-3;
    return std::pow(std::acosh(1 / std::sqrt(reflectivity)) / (gain_per_field * amplitude(1, 2.16)),
                    2);
}

TEST_CASE(
    "a plane-wave oscillator starts at its threshold, and empties its pump at (pi / 2)^2 times "
    "that") {
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        CHECK(
            relative_error(Run(plane_oscillator, on(choice))["cavity.threshold.intensity_W_per_m2"],
                           plane_threshold(0.96)) < 3e-4);
    }
    const auto pumped = [](double times) {
        return Run(plane_oscillator,
                   {"cavity.output.reflectivity.signal=0.9998",
                    fmt::format("waves.pump.intensity={} W/m^2", times * plane_threshold(0.9998))});
    };
    const Run emptied = pumped(pi * pi / 4);
    CHECK(intensity_at(emptied, "pump.out") < 1e-5 * intensity_at(emptied, "pump.in"));
    // Kreuzer: sin^2 x of the pump is converted at x^2 / sin^2 x times the threshold.
    for (const double x : {0.3, 1.0, 2.0, 2.8}) {
        CAPTURE(x);
        CHECK(relative_error(pumped(std::pow(x / std::sin(x), 2))["efficiency"],
                             std::pow(std::sin(x), 2)) < 5e-3);
    }
    const Run below = pumped(0.99);
    CHECK(intensity_at(below, "signal.out") == 0);
    CHECK(contains(below.warnings(), "below threshold"));
    CHECK(relative_error(below["cavity.times_threshold"], 0.99) < 3e-4);
}

TEST_CASE("a doubly resonant oscillator has Bjorkholm's threshold and conversion") {
    const double loss = -std::log(0.998);
    const double threshold = plane_threshold(0.998) * loss / 4;
    const Changes doubly = {"cavity.output.reflectivity.signal=0.998",
                            "cavity.input.reflectivity.idler=1",
                            "cavity.output.reflectivity.idler=0.998",
                            fmt::format("waves.pump.intensity={} W/m^2", 9 * threshold)};
    for (const Changes& more : {Changes{}, Changes{"waves.pump.phase=130 deg"}}) {
        const Run run(plane_oscillator, doubly + more);
        CHECK(relative_error(run["cavity.times_threshold"], 9) < 2e-3);
        CHECK(relative_error(run["efficiency"], 4 * (3.0 - 1) / 9) < 2e-3);
    }
}

TEST_CASE("a focused oscillator has the threshold of the overlap integral") {
    // Guha, Wu and Falk, IEEE J. Quantum Electron. 18, 907 (1982): the signal gains as many photons
    // as the idler that it makes with the pump, and that is a double integral of Gaussians.
    using Complex = std::complex<double>;
    const Run run(plane_oscillator,
                  with_beams() +
                      Changes{"cavity.output.reflectivity.signal=0.998", "waves.pump.power=0.5 W"});
    const double idler_m = 1 / (1 / 1030e-9 - 1 / 1500e-9);
    const double k_pump = two_pi * 2.16 / 1030e-9;
    const double k_signal = two_pi * 2.14 / 1500e-9;
    const double k_idler = two_pi * 2.07 / idler_m;
    const double signal_w2 = std::pow(run["cavity.modes.signal.waist_x_m"], 2);
    const double pump_w2 = signal_w2 * k_signal / k_pump;
    const auto source = [&](double z_m) {
        const Complex q(1, 2 * z_m / (k_signal * signal_w2));
        return std::pair(std::polar(1 / std::norm(q), -40 * z_m),
                         1.0 / (pump_w2 * q) + 1.0 / (signal_w2 * std::conj(q)));
    };
    constexpr int count = 200;
    const double step_m = 30e-3 / count;
    Complex integral = 0;
    for (int i = 0; i < count; ++i) {
        for (int j = 0; j < count; ++j) {
            const auto [height, curvature] = source((i + 0.5) * step_m - 15e-3);
            const auto [other_height, other] = source((j + 0.5) * step_m - 15e-3);
            integral += step_m * step_m * pi * height * std::conj(other_height) /
                        (curvature + std::conj(other) +
                         Complex(0, 2 * (j - i) * step_m / k_idler) * curvature * std::conj(other));
        }
    }
    const double gain_per_W = kappa(14e-12, 2.14, 1500e-9) * kappa(14e-12, 2.07, idler_m) *
                              std::pow(amplitude(2 / (pi * pump_w2), 2.16), 2) * integral.real() /
                              (pi * signal_w2 / 2);
    CHECK(relative_error(run["cavity.threshold.power_W"], -std::log(0.998) / gain_per_W) < 1e-3);
}

TEST_CASE("a doubler reflects nothing at its impedance match") {
    // Ashkin, Boyd and Dziedzic, IEEE J. Quantum Electron. 2, 109 (1966), for small losses.
    const double loss = 4e-4;
    const double conversion = std::pow(kappa(3e-12, 1.6, 800e-9) * amplitude(2e7, 1.6) * 1e-3, 2);
    const double match = loss / 2 + std::sqrt(loss * loss / 4 + conversion);
    const auto coupled = [&](double transmission) {
        return Run(plane_doubler,
                   {fmt::format("cavity.input.reflectivity.fundamental={}", 1 - transmission),
                    "crystal.length=1 mm", "cavity.output.reflectivity.fundamental=1",
                    fmt::format("cavity.loss.fundamental={}", loss)});
    };
    const Run run = coupled(match);
    CHECK(intensity_at(run, "fundamental.reflected") < 1e-4 * 2e7);
    CHECK(relative_error(intensity_at(run, "fundamental.circulating"), 2e7 / match) < 1e-3);
    CHECK(run["efficiency"] > coupled(1.2 * match)["efficiency"]);
    CHECK(run["efficiency"] > coupled(match / 1.2)["efficiency"]);
}

TEST_CASE("the lock finds the most circulating power where the mixing shifts the resonance") {
    const Changes shifted = {"crystal.delta_k=500 1/m", "waves.fundamental.intensity=200 kW/cm^2"};
    const double locked = intensity_at(Run(plane_doubler, shifted), "fundamental.circulating");
    double best = 0;
    for (int step = -30; step <= 30; ++step) {
        best = std::max(
            best, intensity_at(Run(plane_doubler,
                                   shifted + Changes{fmt::format("cavity.phase.fundamental={} rad",
                                                                 0.004 * step)}),
                               "fundamental.circulating"));
    }
    CHECK(relative_error(locked, best) < 1e-3);
    CHECK(locked >
          1.05 * intensity_at(Run(plane_doubler, shifted + Changes{"cavity.phase.fundamental=0"}),
                              "fundamental.circulating"));
}

Changes folded_back() {
    return with_beams() + Changes{"cavity.geometry=linear", "cavity.return=[]",
                                  "cavity.input.radius=50 mm", "cavity.output.radius=50 mm"};
}

TEST_CASE("all the energy that arrives leaves, is reflected or is lost") {
    const Changes lossy = {"crystal.optics.signal.absorption=0.003/cm",
                           "crystal.optics.idler.absorption=0.1/cm",
                           "cavity.loss.signal=0.01",
                           "cavity.input.reflectivity.signal=0.99",
                           "cavity.input.reflectivity.pump=0.3",
                           "cavity.output.reflectivity.pump=0.6",
                           "cavity.output.reflectivity.idler=0.2",
                           "waves.pump.power=25 W"};
    const Changes uncoated = {"crystal.fresnel=true", "waves.pump.power=300 W"};
    for (const Changes& changes :
         {with_beams() + lossy, folded_back() + lossy, with_beams() + lossy + uncoated,
          folded_back() + lossy + uncoated}) {
        const Run run(plane_oscillator, changes);
        REQUIRE(run["cavity.times_threshold"] > 1.2);
        double leaving_W = 0;
        for (const std::string wave : {"pump", "signal", "idler"}) {
            leaving_W += power_at(run, wave + ".out") + power_at(run, wave + ".reflected") +
                         power_at(run, wave + ".lost");
        }
        CHECK(relative_error(leaving_W, power_at(run, "pump.in")) < 3e-4);
        CHECK(run["cavity.energy_balance"] < 3e-4);
    }
}

TEST_CASE("a linear cavity is its unfolded ring, on every backend") {
    const std::string way_back =
        fmt::format(R"(cavity.return=[{{"space": "{} m"}}])", 72e-3 + 30e-3 / 2.14);
    const Changes small = {"solver.tolerance=0.003", "waves.pump.power=12 W"};
    const Run ring(plane_oscillator,
                   folded_back() + small + Changes{"cavity.geometry=ring", way_back});
    REQUIRE(ring["efficiency"] > 0.2);
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run linear(plane_oscillator, folded_back() + small + on(choice));
        for (const char* place : {"signal.out", "signal.circulating", "idler.out", "pump.out"}) {
            CHECK(relative_error(power_at(linear, place), power_at(ring, place)) < 1e-3);
        }
    }
}

TEST_CASE("a double pass is a crystal of twice the length, and it retraces its walk-off") {
    const Changes strong = {
        "crystal.delta_k=130 1/m",
        R"(waves.fundamental={"wavelength": "800 nm", "power": "5 kW", "waist": "80 um", "focus": "7 mm"})"};
    const Changes mirror = {
        R"(cavity={"geometry": "linear", "output": {"reflectivity": {"fundamental": 1, "harmonic": 1}}})"};
    const Run twice(plane_doubler, strong + mirror);
    CHECK(relative_error(
              power_at(twice, "harmonic.reflected"),
              power_at(Run(plane_doubler, strong + Changes{"cavity=null", "crystal.length=20 mm"}),
                       "harmonic.out")) < 1e-3);
    CHECK(power_at(twice, "harmonic.out") == 0);

    const Changes walking = strong + Changes{"crystal.optics.harmonic.walk_off=15 mrad"};
    Json first =
        Json::parse(Run(plane_doubler, walking + Changes{"cavity=null"}).resolved_config());
    for (const char* key : {"grid", "solver", "version"}) {
        first.erase(key);
    }
    Json second = first;
    first["name"] = "there";
    second["name"] = "back";
    second["crystal"]["optics"]["harmonic"]["walk_off"] = "-15 mrad";
    for (const char* wave : {"fundamental", "harmonic"}) {
        second["waves"][wave] = {{"from", {{"stage", "there"}}}};
    }
    CHECK(relative_error(power_at(Run(plane_doubler, walking + mirror), "harmonic.reflected"),
                         power_at(Run(Json{{"stages", {first, second}}}.dump()), "harmonic.out")) <
          2e-3);
}

TEST_CASE("the error estimate of a cavity is honest, also next to its threshold") {
    for (const Changes& changes :
         {with_beams(), with_beams() + Changes{"waves.pump.power=7.3 W"},
          with_beams() + Changes{"crystal.optics.signal.walk_off=3 mrad",
                                 "cavity.input.angle=10 deg", "waves.pump.power=20 W",
                                 "waves.pump.waist=70 um"},
          folded_back() + Changes{"cavity.output.reflectivity.pump=0.9"}}) {
        const Run run(plane_oscillator, changes);
        const Run exact(plane_oscillator, changes + Changes{"solver.tolerance=3e-5"},
                        {.threads = 2});
        CAPTURE(run["cavity.times_threshold"]);
        CHECK(run["error_estimate"] < 2e-3);
        for (const char* place : {"signal.out", "idler.out"}) {
            CHECK(relative_error(power_at(run, place), power_at(exact, place)) <
                  run["error_estimate"]);
        }
        CHECK(relative_error(power_at(Run(run.resolved_config()), "signal.out"),
                             power_at(run, "signal.out")) < 3e-4);
    }
}

TEST_CASE("a thermal lens acts on the mode as its ray matrix says") {
    // A pump far wider than the mode heats the crystal evenly, so the temperature is a parabola,
    // with the curvature  q / (2 K)  of the source q on the axis.
    const double dn_dT = 5e-5;
    const Changes heated = {
        "crystal.d_eff=0",
        R"(waves.pump={"wavelength": "1030 nm", "power": "2 W", "waist": "1 mm"})",
        "crystal.optics.pump.absorption=0.01/cm",
        R"(waves.signal={"wavelength": "1500 nm", "power": "1 mW", "waist": "matched"})",
        "cavity.input.reflectivity.signal=0.96",
        "cavity.phase.signal=locked",
        fmt::format("crystal.optics.signal.dn_dT={}/K", dn_dT),
        "crystal.optics.pump.dn_dT=0",
        "crystal.optics.idler.dn_dT=0",
        "solver.tolerance=0.01",
        "cavity.return.0.space=50 mm",
        "cavity.input.radius=1 m",
        R"json(thermal={"width": "6 mm", "height": "6 mm", "conductivity": "4 W/(m K)", "faces": {"left": "oven", "right": "oven", "top": "oven", "entrance": "insulated", "exit": "insulated"}})json"};
    const Run run(plane_oscillator, heated, {.threads = 2});
    const double source_W_per_m3 = std::exp(-0.015) * 2 * 2 / (pi * 1e-6);
    const double g = std::sqrt(dn_dT * source_W_per_m3 / (2 * 4) / 2.14);
    std::array<double, 4> ray = {std::cos(g * 30e-3), std::sin(g * 30e-3) / (2.14 * g),
                                 -2.14 * g * std::sin(g * 30e-3), std::cos(g * 30e-3)};
    for (const int i : {0, 1}) {
        ray[i] += 50e-3 * ray[i + 2];
        ray[i + 2] -= 2 * ray[i];
    }
    const double hot_m = std::sqrt(1500e-9 * std::abs(ray[1]) /
                                   (pi * std::sqrt(1 - std::pow((ray[0] + ray[3]) / 2, 2))));
    const double cold_m = run["waves.signal.in.radius_x_m"];
    REQUIRE(relative_error(hot_m, cold_m) > 0.01);
    CHECK(relative_error(run["waves.signal.circulating.radius_x_m"] - cold_m, hot_m - cold_m) <
          0.1);
    CHECK(relative_error(run["thermal.absorbed_W"], run["thermal.light_lost_W"]) < 1e-3);
}

TEST_CASE("a cavity that cannot work says why") {
    const auto refusal = [](const Changes& changes) {
        return message_of([&] { Run(plane_oscillator, with_beams() + changes); });
    };
    const Changes near = {"cavity.input.distance=20 mm", "cavity.output.distance=20 mm",
                          "waves.pump.waist=50 um"};
    // Kogelnik and Li: the reduced distance between the curved mirrors goes from R to R + R^2 / (l
    // - R).
    CHECK(contains(refusal(near), fmt::format("from {:.4g} to {:.4g} mm", (75 - 30 / 2.14) / 2,
                                              (75 + 75.0 * 75 / 325 - 30 / 2.14) / 2)));
    CHECK(contains(refusal({"cavity.output.reflectivity.signal=1"}), "no loss"));
    CHECK(contains(refusal({"cavity=null"}), "cavity: is missing"));
    CHECK(contains(refusal({"cavity=null", "process=opa"}), "\"matched\" needs a cavity"));
    CHECK(contains(refusal({"cavity.detuning=0"}), "this light is cw"));
    CHECK(contains(refusal({"waves.pump.duration=1 ps"}), "cavity.detuning: is missing"));
    CHECK(contains(refusal({"cavity.geometry=linear"}), "cavity.return.0.space"));
    CHECK(contains(refusal({"cavity.phase.pump=locked"}), "cavity.phase.pump"));
    CHECK(contains(refusal({"cavity.loss.harmonic=0.1"}), "unknown key"));
    CHECK(contains(refusal({"process.undepleted=true"}), "process.undepleted"));
    // A weak seed cannot hold an oscillator that is far from its resonance.
    CHECK(contains(message_of<RunError>([] {
                       Run(plane_oscillator,
                           {"cavity.input.reflectivity.signal=0.99",
                            "waves.signal.intensity=1 mW/cm^2", "cavity.phase.signal=0.1 rad"});
                   }),
                   "did not settle"));
}

}  // namespace
}  // namespace triwave::test
