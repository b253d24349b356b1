// The figures that a laboratory quotes, against the closed forms of Gaussian light.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include "physics/runs.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

TEST_CASE("a Gaussian pulsed beam has its textbook fluence, divergence, band and Kerr phase") {
    const char* const unmixed = R"({"process": "shg",
        "crystal": {"material": "BBO", "length": "0.1 mm", "theta": "auto", "d_eff": 0},
        "waves": {"fundamental": {"wavelength": "1064 nm", "energy": "10 uJ", "duration": "100 fs",
                                  "gdd": "5000 fs^2", "waist": "500 um"}}})";
    const double fluence = 2 * 10e-6 / (pi * 500e-6 * 500e-6);
    const Run run(unmixed);
    const auto out = [&run](const std::string& key) { return run["waves.fundamental.out." + key]; };
    CHECK(relative_error(out("peak_fluence_J_per_m2"), fluence) < 2e-3);
    CHECK(relative_error(out("divergence_x_rad"), 1064e-9 / (pi * 500e-6)) < 2e-3);
    CHECK(relative_error(out("centre_wavelength_m"), 1064e-9) < 1e-5);
    CHECK(relative_error(out("spectral_width_m"),
                         0.44127 / 100e-15 * 1064e-9 * 1064e-9 / speed_of_light) < 5e-3);
    CHECK(relative_error(out("transform_limit_s"), 100e-15) < 5e-3);
    // BBO's n2 at 1064 nm is 2.78e-20 m^2/W.
    CHECK(relative_error(run["waves.fundamental.b_integral_rad"],
                         two_pi / 1064e-9 * 2.78e-20 * out("peak_intensity_W_per_m2") * 1e-4) <
          0.01);
    const Run stretched(unmixed, {"waves.fundamental.gdd=10 ps^2"});
    CHECK(relative_error(stretched["waves.fundamental.out.transform_limit_s"], 100e-15) < 0.01);
}

TEST_CASE("a chirped Gaussian has its textbook phases, far field and best compression") {
    const char* const unmixed = R"({"process": "shg",
        "crystal": {"material": "BBO", "length": "1 um", "theta": "auto", "d_eff": 0},
        "waves": {"fundamental": {"wavelength": "1064 nm", "energy": "10 uJ", "duration": "100 fs",
                                  "waist": "500 um", "delay": "50 fs"}}})";
    for (const double gdd : {-8000e-30, 10e-24}) {  // The second is solved in slices.
        const Run run(unmixed, {fmt::format("waves.fundamental.gdd={} s^2", gdd)});
        CHECK(relative_error(run["waves.fundamental.out.compressed_duration_s"], 100e-15) < 0.01);
        CHECK(relative_error(run["waves.fundamental.out.compressing_gdd_s2"], -gdd) < 0.01);
        const auto curvature = [&](const char* axis, const std::string& phase,
                                   const std::string& light) {
            const std::vector<double> x = run.array(axis);
            const std::vector<double> y = run.array("waves/fundamental/" + phase);
            const std::size_t peak = peak_index(run.array("waves/fundamental/" + light));
            return (y[peak - 2] - 2 * y[peak] + y[peak + 2]) / std::pow(x[2] - x[0], 2);
        };
        CHECK(relative_error(curvature("frequency_offset", "spectral_phase_out", "spectrum_out"),
                             gdd * two_pi * two_pi) < 1e-3);
        const double unchirped = 100e-15 * 100e-15 / (4 * std::numbers::ln2);
        CHECK(relative_error(curvature("t", "phase_out", "power_out"),
                             -gdd / (gdd * gdd + unchirped * unchirped)) < 1e-3);
        const double peak = 2 * 10e-6 / (pi * std::pow(1064e-9 / (pi * 500e-6), 2));
        CHECK(relative_error(std::ranges::max(run.array("waves/fundamental/far_field/intensity")),
                             peak) < 2e-3);
        const double width_m = 0.44127 / 100e-15 * 1064e-9 * 1064e-9 / speed_of_light;
        CHECK(relative_error(
                  std::ranges::max(run.array("waves/fundamental/angular_spectrum/intensity")),
                  peak / (1.0645 * width_m)) < 0.01);
    }
}

TEST_CASE("a Gaussian beam keeps its divergence in free space, and a lens collimates it") {
    const char* const unmixed = R"({"process": "shg",
        "crystal": {"material": "BBO", "length": "1 um", "theta": "auto", "d_eff": 0},
        "waves": {"fundamental": {"wavelength": "1064 nm", "power": "1 W", "waist": "100 um",
                                  "after": [{"space": "500 mm"}]}}})";
    const std::string divergence = "waves.fundamental.out.divergence_x_rad";
    CHECK(relative_error(Run(unmixed)[divergence], 1064e-9 / (pi * 100e-6)) < 1e-3);
    // Between the focal planes of a lens, an angle is a place over the focal length.
    const Run collimated(unmixed, {R"(waves.fundamental.after.1={"lens": "500 mm"})"});
    CHECK(relative_error(collimated[divergence], 100e-6 / 0.5) < 1e-3);
}

TEST_CASE("a tilted pulse is the same Gaussian beam and pulse, on a longer way") {
    const char* const unmixed = R"({"process": "opa",
        "crystal": {"material": "BBO", "length": "1 um", "theta": "auto", "d_eff": 0},
        "waves": {"pump": {"wavelength": "400 nm", "energy": "1 uJ", "waist": "300 um", "duration": "100 fs"},
                  "signal": {"wavelength": "600 nm", "energy": "1 nJ", "waist": "300 um", "duration": "30 fs",
                             "gdd": "300 fs^2", "after": [{"space": "1 m"}, {"gdd": "best"}]}}})";
    const double divergence = 600e-9 / (pi * 300e-6);
    for (const std::string axis : {"x", "y"}) {
        CAPTURE(axis);
        const Run run(unmixed, {"waves.signal.tilt_" + axis + "=3 deg"});
        const auto signal = [&run](const std::string& key) { return run["waves.signal." + key]; };
        // The colours diffract by their own wavelengths, which adds a few parts in a thousand.
        for (const char* face : {"in", "exit", "out"}) {
            CAPTURE(face);
            CHECK(relative_error(signal(fmt::format("{}.divergence_{}_rad", face, axis)),
                                 divergence) < 5e-3);
            CHECK(relative_error(signal(fmt::format("{}.m2_{}", face, axis)), 1) < 5e-3);
        }
        CHECK(relative_error(std::ranges::max(run.array("waves/signal/far_field/intensity")),
                             2 * 1e-9 / (pi * divergence * divergence)) < 5e-3);
        CHECK(relative_error(signal("exit.compressed_duration_s"), 30e-15) < 0.01);
        CHECK(relative_error(signal("out.duration_fwhm_s"), 30e-15) < 0.01);
        CHECK(relative_error(signal("out.radius_" + axis + "_m"), std::hypot(300e-6, divergence)) <
              2e-3);
        const double angle = signal("k" + axis + "_per_m") * 600e-9 / two_pi;
        CHECK(relative_error(signal("out.delay_s"), angle * angle / (2 * speed_of_light)) < 1e-3);
    }
}

// The pump is long and goes along z, so the idler has the transverse wave vector of the signal.
TEST_CASE("the idler of crossed beams fans out by its wavelength") {
    const Run run(R"({"process": "opa",
        "crystal": {"material": "BBO", "length": "10 um", "theta": "auto"},
        "waves": {"pump": {"wavelength": "400 nm", "intensity": "1 GW/cm^2"},
                  "signal": {"wavelength": "600 nm", "energy": "1 nJ", "waist": "300 um", "duration": "100 fs",
                             "tilt_x": "2 deg"},
                  "idler": {"after": [{"space": "0.5 m"}]}}})");
    // kx = -angle w_signal / c, and the idler's own angle is kx c / w_idler.
    const double angle = run["waves.signal.kx_per_m"] * 600e-9 / two_pi;
    const double rms_band = std::sqrt(2 * std::numbers::ln2) / 100e-15;
    const double fan = angle * angular_frequency(400e-9) / std::pow(angular_frequency(1200e-9), 2);
    const double divergence = std::hypot(2 * fan * rms_band, 1200e-9 / (pi * 300e-6));
    CHECK(relative_error(run["waves.idler.exit.divergence_x_rad"], divergence) < 5e-3);
    CHECK(relative_error(run["waves.idler.out.divergence_x_rad"], divergence) < 5e-3);
    CHECK(relative_error(run["waves.idler.out.radius_x_m"], std::hypot(300e-6, divergence / 2)) <
          5e-3);
}

TEST_CASE("a tilted pulse front shows as angular dispersion") {
    // A delay of p x across the beam sends the offset W at the angle p W c / w.
    const Run run(
        R"({"process": "shg", "crystal": {"material": "BBO", "length": "1 um", "theta": "auto", "d_eff": 0},
        "waves": {"fundamental": {"wavelength": "800 nm", "energy": "1 uJ", "duration": "50 fs", "waist": "1 mm",
                                  "pulse_front_tilt_x": "200 fs/mm", "tilt_x": "2 mrad"}}})");
    const std::vector<double> angles = run.array("waves/fundamental/angular_spectrum/angle");
    const std::vector<double> wavelengths =
        run.array("waves/fundamental/angular_spectrum/wavelength");
    const std::vector<double> map = run.array("waves/fundamental/angular_spectrum/intensity");
    const std::size_t column = wavelengths.size() / 3;
    double sum = 0;
    double moment = 0;
    for (std::size_t row = 0; row < angles.size(); ++row) {
        sum += map[row * wavelengths.size() + column];
        moment += map[row * wavelengths.size() + column] * angles[row];
    }
    CHECK(relative_error(moment / sum - 2e-3 * run["waves.fundamental.index"],
                         200e-12 * speed_of_light * (1 - wavelengths[column] / 800e-9)) < 0.01);
}

TEST_CASE("gain and photon efficiency follow Manley and Rowe") {
    const Run sum(
        R"({"process": "sfg", "crystal": {"material": "MgO:PPLN", "length": "10 mm", "poling_period": "auto"},
        "waves": {"input1": {"wavelength": "1550 nm", "intensity": "1 W/m^2"},
                  "input2": {"wavelength": "1100 nm", "intensity": "500 kW/cm^2"}}})");
    CHECK(sum["photon_efficiency"] > 0.3);
    CHECK(relative_error(sum["photon_efficiency"], 1 - sum["waves.input1.out.intensity_W_per_m2"]) <
          1e-3);

    const Run amplifier(
        R"({"process": "opa", "crystal": {"material": "LBO", "length": "10 mm", "phi": "auto"},
        "waves": {"pump": {"wavelength": "532 nm", "intensity": "2 GW/cm^2"},
                  "signal": {"wavelength": "800 nm", "intensity": "10 MW/cm^2"}}})");
    CHECK(relative_error(amplifier["photon_efficiency"],
                         1 - amplifier["waves.pump.out.intensity_W_per_m2"] / 2e13) < 1e-3);
    CHECK(relative_error(amplifier["waves.signal.gain"],
                         1 + amplifier["photon_efficiency"] * 200 * 532 / 800) < 1e-3);

    const Run doubler(focused_doubler);
    CHECK(relative_error(doubler["photon_efficiency"], doubler["efficiency"]) < 1e-12);
}

}  // namespace
}  // namespace triwave::test
