// Wide bands and true angles, against closed forms with their own index formula.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <complex>

#include "physics/runs.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

/// K. Kato, IEEE J. Quantum Electron. 22, 1013 (1986). The wavenumber at an angle from the optic
/// axis.
double bbo_wavenumber(double frequency, double angle_rad) {
    const double square = std::pow(1e6 * two_pi * speed_of_light / frequency, 2);
    const double ordinary = 2.7359 + 0.01878 / (square - 0.01822) - 0.01354 * square;
    const double extraordinary = 2.3753 + 0.01224 / (square - 0.01667) - 0.01516 * square;
    return frequency / speed_of_light /
           std::sqrt(std::pow(std::cos(angle_rad), 2) / ordinary +
                     std::pow(std::sin(angle_rad), 2) / extraordinary);
}

/// A weak Gaussian seed along z, under a cw plane pump in type I BBO. Each frequency has its own
/// gain.
struct PlaneAmplifier {
    double pump_nm, signal_nm, duration_fs, length_m, theta_deg, intensity_W_per_m2, pump_tilt_rad;

    [[nodiscard]] std::string config() const {
        return fmt::format(R"({{"process": {{"type": "opa", "undepleted": true}},
          "crystal": {{"material": "BBO-Kato1986", "length": "{} m", "temperature": "20 C", "theta": "{} deg", "d_eff": "2 pm/V",
                      "optics": {{"pump": {{"absorption": 0}}, "signal": {{"absorption": 0}}, "idler": {{"absorption": 0}}}}}},
          "waves": {{"pump": {{"wavelength": "{} nm", "intensity": "{} W/m^2", "tilt_x": "{} rad"}},
                    "signal": {{"wavelength": "{} nm", "intensity": "1 MW/cm^2", "duration": "{} fs"}}}}}})",
                           length_m, theta_deg, pump_nm, intensity_W_per_m2, pump_tilt_rad,
                           signal_nm, duration_fs);
    }

    /// Of the signal and the idler, over the seed's fluence.
    [[nodiscard]] std::array<double, 2> outputs() const {
        const double pump = angular_frequency(pump_nm * 1e-9);
        const double k = bbo_wavenumber(pump, theta_deg * degree + pump_tilt_rad);
        const double pump_kz = k * std::cos(pump_tilt_rad);
        const double field2 = 2 * pump * intensity_W_per_m2 /
                              (vacuum_permittivity * speed_of_light * speed_of_light * pump_kz);
        const double sigma = std::sqrt(2 * std::numbers::ln2) / (duration_fs * 1e-15);
        // The coupling takes each wave along its carrier's direction.
        const double idler_cosine =
            std::cos(std::asin(k * std::sin(pump_tilt_rad) /
                               bbo_wavenumber(pump - angular_frequency(signal_nm * 1e-9), 0)));
        std::array<double, 2> sums = {1, 0};
        for (int i = -500; i <= 500; ++i) {
            const double signal = angular_frequency(signal_nm * 1e-9) + i * sigma / 100;
            const double idler = pump - signal;
            const double signal_kz = bbo_wavenumber(signal, 0);
            const double idler_kz = std::sqrt(std::pow(bbo_wavenumber(idler, 0), 2) -
                                              std::pow(k * std::sin(pump_tilt_rad), 2));
            const double rate2 =
                std::pow(signal * idler * 2e-12 / (speed_of_light * speed_of_light), 2) * field2 /
                (signal_kz * bbo_wavenumber(idler, 0) * idler_cosine);
            const std::complex<double> g =
                std::sqrt(std::complex(rate2 - std::pow(pump_kz - signal_kz - idler_kz, 2) / 4));
            const double added = rate2 * std::norm(std::sinh(g * length_m) / g) *
                                 std::exp(-i * i / 2e4) / (100 * std::sqrt(two_pi));
            sums = {sums[0] + added, sums[1] + added * idler / signal};
        }
        return sums;
    }
};

/// The idler of this one stays where the formula holds.
constexpr PlaneAmplifier short_seed = {515, 800, 14, 1e-3, 22.8, 8e14, 0};
constexpr PlaneAmplifier crossed_pump = {400, 600, 8, 1e-3, 27.5, 4e14, 0.0646};

TEST_CASE("each frequency of a short seed has its own gain, and its own idler photon") {
    for (const PlaneAmplifier& amplifier : {short_seed, crossed_pump}) {
        const auto [signal, idler] = amplifier.outputs();
        for (const BackendChoice& choice : every_backend()) {
            CAPTURE(choice);
            const Run run(amplifier.config(), on(choice));
            const double seed = run["waves.signal.in.fluence_J_per_m2"];
            CHECK(relative_error(run["waves.signal.out.fluence_J_per_m2"], signal * seed) < 1e-3);
            CHECK(relative_error(run["waves.idler.out.fluence_J_per_m2"], idler * seed) < 1e-3);
            CHECK(run["photon_balance"] < 1e-4);
            CHECK_FALSE(contains(run.warnings(), "may move the energies"));
        }
    }
}

TEST_CASE("a model that the user fixes is obeyed, and warned of") {
    const Run run(short_seed.config(), {"solver.coupling=carrier", "solver.diffraction=paraxial"});
    CHECK(relative_error(run["waves.idler.out.fluence_J_per_m2"],
                         short_seed.outputs()[1] * run["waves.signal.in.fluence_J_per_m2"]) > 2e-3);
    CHECK(contains(run.warnings(), "solver.coupling: "));
}

TEST_CASE("tilting the seed or the pump gives the same amplifier") {
    const char* const amplifier = R"({"process": "opa",
      "crystal": {"material": "BBO-Kato1986", "length": "1 mm", "temperature": "20 C", "theta": "auto"},
      "waves": {"pump": {"wavelength": "400 nm", "energy": "1 uJ", "duration": "200 fs", "waist": "80 um"},
                "signal": {"wavelength": "600 nm", "energy": "1 pJ", "duration": "40 fs", "waist": "80 um"}}})";
    const Run seed(amplifier, {"waves.signal.tilt_x=3.7 deg"}, {.threads = 2});
    const Run pump(amplifier, {"waves.pump.tilt_x=-3.7 deg"}, {.threads = 2});
    // The triangle of wave vectors, from Kato's formula.
    CHECK(std::abs(seed["crystal.theta_rad"] - 0.545034) < 1e-5);
    CHECK(std::abs(pump["crystal.theta_rad"] - 3.7 * degree - 0.545034) < 1e-5);
    CHECK(seed["crystal.vector_delta_k_per_m"] == 0);
    REQUIRE(seed["waves.signal.out.energy_J"] > 1e-11);
    CHECK(relative_error(seed["waves.signal.out.energy_J"], pump["waves.signal.out.energy_J"]) <
          0.04);

    const Run fixed(amplifier, {"waves.signal.tilt_x=3.7 deg", "crystal.theta=31.23 deg"},
                    {.threads = 2});
    CHECK(contains(fixed.resolved_config(), R"("polarization": "o")"));
    CHECK(relative_error(fixed["waves.signal.out.energy_J"], seed["waves.signal.out.energy_J"]) <
          0.01);
}

// With fronts that cross by +-s, the sum's fluence is exp(-4 x^2 / w^2 - 8 ln2 (s x / T)^2).
TEST_CASE("crossed pulses meet only where their fronts do, unless those are tilted back") {
    const char* const crossed =
        R"({"process": "sfg", "crystal": {"material": "BBO", "length": "0.02 mm", "theta": "auto"},
      "waves": {"input1": {"wavelength": "800 nm", "polarization": "o", "energy": "1 nJ", "waist": "300 um", "duration": "40 fs", "tilt_x": "20 mrad"},
                "input2": {"wavelength": "800 nm", "polarization": "o", "energy": "1 nJ", "waist": "300 um", "duration": "40 fs", "tilt_x": "-20 mrad"}}})";
    const Run run(crossed, {}, {.threads = 2});
    const double slope = run["waves.input1.index"] * std::sin(0.02) / speed_of_light;
    const double rate = 4 / (300e-6 * 300e-6) + 8 * std::numbers::ln2 * std::pow(slope / 40e-15, 2);
    CHECK(relative_error(run["waves.sum.out.radius_x_m"], std::sqrt(2 / rate)) < 3e-3);
    const Run flat(crossed, {fmt::format("waves.input1.pulse_front_tilt_x={} s/m", -slope),
                             fmt::format("waves.input2.pulse_front_tilt_x={} s/m", slope)});
    CHECK(relative_error(flat["waves.sum.out.radius_x_m"], 300e-6 / std::numbers::sqrt2) < 3e-3);
}

// Gaussian optics, with the Rayleigh range of x longer by (n_o / n_e)^2.
TEST_CASE("an extraordinary wave diffracts less towards the optic axis") {
    const char* const chip = R"({"process": "shg",
      "crystal": {"material": "MgO:PPLN", "length": "20 mm", "temperature": "50 C", "poling_period": "auto"},
      "waves": {"fundamental": {"wavelength": "1064 nm", "power": "1 mW", "waist": "30 um"}}})";
    const double ordinary =
        Run(chip, {"waves.fundamental.polarization=o"})["waves.fundamental.index"];
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run run(chip, on(choice));
        const double index = run["waves.fundamental.index"];
        const double spread = 0.01 * 1064e-9 / (pi * index * 30e-6 * 30e-6);
        CHECK(relative_error(run["waves.fundamental.out.radius_y_m"],
                             30e-6 * std::hypot(1, spread)) < 3e-4);
        CHECK(relative_error(run["waves.fundamental.out.radius_x_m"],
                             30e-6 * std::hypot(1, spread * std::pow(index / ordinary, 2))) < 3e-4);
    }
}

TEST_CASE("bands that overlap are one field, whose gain depends on the phase as at degeneracy") {
    const char* const near = R"({"process": "opa",
      "crystal": {"material": "MgO:PPLN", "length": "2 mm", "temperature": "50 C", "poling_period": "auto"},
      "waves": {"pump": {"wavelength": "1030 nm", "intensity": "1 GW/cm^2", "duration": "2 ps"},
                "signal": {"wavelength": "2059.9 nm", "intensity": "1 kW/cm^2", "duration": "100 fs", "phase": "45 deg"}}})";
    const std::string key = "waves.signal.out.fluence_J_per_m2";
    const Run run(near);
    CHECK(relative_error(run[key], Run(near, {"waves.signal.wavelength=2060 nm"})[key]) < 2e-3);
    CHECK(Run(near, {"waves.signal.phase=-45 deg"})[key] <
          0.05 * run["waves.signal.in.fluence_J_per_m2"]);
    CHECK(relative_error(Run(run.resolved_config())[key], run[key]) < 1e-4);
}

TEST_CASE("noise grows where the gain is, whatever the signal is called") {
    const char* const generator = R"({"process": "opg",
      "crystal": {"material": "MgO:PPLN", "length": "5 mm", "temperature": "55.3 C", "poling_period": "28.9288 um"},
      "waves": {"pump": {"wavelength": "1064 nm", "intensity": "5 GW/cm^2", "duration": "2 ps"}, "signal": {"wavelength": "1550 nm"}},
      "grid": {"width": "100 um", "height": "100 um"}})";
    const Run run(generator);
    CHECK(std::abs(run["waves.signal.wavelength_m"] - 1450e-9) < 2e-9);
    CHECK(relative_error(run["efficiency"],
                         Run(generator, {"waves.signal.wavelength=1420 nm"})["efficiency"]) < 1e-3);
    // Manley and Rowe.
    CHECK(relative_error(run["waves.signal.out.energy_J"] / run["waves.idler.out.energy_J"],
                         3997.0 / 1450) < 0.04);
}

// The square of exp(-(ln 2 / 2) (2 t / T)^20), filtered by sinc((dk + W dn / c) L / 2).
TEST_CASE("a sideband of a flat top is found where it alone is phase matched") {
    const char* const flat_top = R"({"process": {"type": "shg", "undepleted": true},
      "crystal": {"material": "custom", "length": "4 mm", "d_eff": "10 pm/V", "delta_k": "50 1/mm",
                  "optics": {"fundamental": {"index": 2.2}, "harmonic": {"index": 2.2, "group_index": 2.4}}},
      "waves": {"fundamental": {"wavelength": "1064 nm", "intensity": "1 MW/cm^2", "duration": "1 ps", "shape": "super-gaussian", "shape_order": 20}}})";
    double fluence = 0;
    double made = 0;
    constexpr double step_s = 2e-15;
    constexpr double step_rad_per_s = 2e11;
    for (int i = -1500; i <= 1500; ++i) {
        double transform = 0;
        for (int j = -350; j <= 350; ++j) {
            transform += std::exp(-std::numbers::ln2 * std::pow(2 * j * step_s / 1e-12, 20)) *
                         std::cos(i * step_rad_per_s * j * step_s) * step_s;
        }
        const double mismatch = 5e4 + i * step_rad_per_s * 0.2 / speed_of_light;
        made += std::pow(transform * 2 * std::sin(mismatch * 2e-3) / mismatch, 2) * step_rad_per_s /
                two_pi;
        fluence = i == 0 ? transform : fluence;
    }
    const double expected =
        std::pow(kappa(10e-12, 2.2, 1064e-9) * amplitude(1e10, 2.2), 2) * made / fluence;
    CHECK(relative_error(Run(flat_top)["efficiency"], expected) < 1e-3);
}

TEST_CASE("a tilted beam crosses a cut in its crystal as if there were none") {
    const char* const stage =
        R"("process": "sfg", "crystal": {"material": "BBO", "theta": "30 deg", "length": )";
    const char* const inputs = R"("waves": {"sum": {"polarization": "e"},
        "input1": {"wavelength": "800 nm", "polarization": "o", "power": "20 kW", "waist": "100 um", "focus": 0, "tilt_x": "30 mrad", "offset_x": "-20 um"},
        "input2": {"wavelength": "800 nm", "polarization": "o", "power": "20 kW", "waist": "100 um", "focus": 0, "tilt_x": "-20 mrad"}})";
    const Run whole(fmt::format(R"({{{}"2 mm"}}, {}}})", stage, inputs));
    const std::string from =
        R"({"from": {"stage": "a", "path": [{"space": "3 mm"}, {"aperture": "2 mm"}, {"space": "-3 mm"}]}})";
    const Run halves(fmt::format(R"({{"stages": [{{"name": "a", {0}"1 mm"}}, {1}}},
        {{"name": "b", {0}"1 mm"}}, "waves": {{"input1": {2}, "input2": {2}, "sum": {2}}}}}]}})",
                                 stage, inputs, from));
    for (const char* key :
         {"waves.sum.out.power_W", "waves.input1.out.centroid_x_m", "waves.input2.tilt_x_rad"}) {
        CHECK_MESSAGE(relative_error(halves[key], whole[key]) < 1e-3, key);
    }
}

}  // namespace
}  // namespace triwave::test
