// The elements of a path, against closed forms. The crystal converts nothing and has no length to
// speak of, so its output is the light that it was given.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <complex>

#include "physics/runs.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

const char* const thin_window = R"({
  "process": "shg",
  "crystal": {"material": "custom", "length": "1 nm", "d_eff": "0 pm/V", "delta_k": "0 1/m",
    "optics": {"fundamental": {"index": 1}, "harmonic": {"index": 1}}},
  "waves": {"fundamental": {"wavelength": "800 nm", "power": "1 W", "waist": "100 um"}},
  "solver": {"tolerance": 1e-5}})";

constexpr double window_wavelength_m = 800e-9;
constexpr double window_waist_m = 100e-6;

/// The figures of the light after a path.
class AfterPath {
public:
    explicit AfterPath(const std::string& path, const Changes& changes = {})
        : run(thin_window, changes + Changes{"waves.fundamental.after=" + path}) {}
    double operator[](const std::string& key) const { return run["waves.fundamental.out." + key]; }

    Run run;
};

Changes lasting(const std::string& duration) { return {"waves.fundamental.duration=" + duration}; }

/// Kogelnik's law for the complex radius q, one element at a time.
struct GaussianBeam {
    std::complex<double> q{0, pi* window_waist_m* window_waist_m / window_wavelength_m};

    [[nodiscard]] GaussianBeam space(double length_m) const { return {q + length_m}; }
    [[nodiscard]] GaussianBeam lens(double focal_m) const {
        return {1.0 / (1.0 / q - 1 / focal_m)};
    }
    [[nodiscard]] double radius_m() const {
        return std::sqrt(-window_wavelength_m / (pi * (1.0 / q).imag()));
    }
};

/// Of a Gaussian pulse, in any one unit of time.
double stretched_fwhm(double fwhm, double gdd) {
    return std::hypot(fwhm, 4 * std::numbers::ln2 * gdd / fwhm);
}

TEST_CASE("a path follows the ABCD law, while the beam grows and shrinks a hundredfold") {
    const GaussianBeam start;
    const std::pair<const char*, GaussianBeam> paths[] = {
        {R"([{"space": "4 m"}])", start.space(4)},
        {R"([{"space": "4 m"}, {"lens": "4 m"}, {"lens": "100 mm"}, {"space": "100 mm"}])",
         start.space(4).lens(4).lens(0.1).space(0.1)},
        {R"([{"lens": "-30 mm"}, {"space": "70 mm"}, {"lens": "50 mm"}, {"space": "0.4 m"}])",
         start.lens(-0.03).space(0.07).lens(0.05).space(0.4)}};
    for (const auto& [path, beam] : paths) {
        const AfterPath out(path);
        CHECK(relative_error(out["radius_x_m"], beam.radius_m()) < 1e-4);
        CHECK(relative_error(out["radius_y_m"], beam.radius_m()) < 1e-4);
        CHECK(std::abs(out["m2_x"] - 1) < 1e-3);
        CHECK(std::abs(out["power_W"] - 1) < 1e-5);
        CHECK(out.run.warnings().empty());
    }
}

TEST_CASE("a tilted mirror and a cylindrical lens are astigmatic") {
    const GaussianBeam before = GaussianBeam().space(0.1);
    const double cosine = std::cos(20 * degree);
    const AfterPath folded(
        R"([{"space": "0.1 m"}, {"mirror": "0.2 m", "angle": "20 deg"}, {"space": "0.3 m"}])");
    CHECK(relative_error(folded["radius_x_m"], before.lens(0.1 * cosine).space(0.3).radius_m()) <
          1e-4);
    CHECK(relative_error(folded["radius_y_m"], before.lens(0.1 / cosine).space(0.3).radius_m()) <
          1e-4);
    const AfterPath line(R"([{"space": "0.1 m"}, {"lens_y": "50 mm"}, {"space": "80 mm"}])");
    CHECK(relative_error(line["radius_x_m"], before.space(0.08).radius_m()) < 1e-4);
    CHECK(relative_error(line["radius_y_m"], before.lens(0.05).space(0.08).radius_m()) < 1e-4);
}

// Malitson's formula at 800 nm: n = 1.45332, a group index of 1.46714, 36.16 fs^2/mm and 27.5
// fs^3/mm.
TEST_CASE("fused silica has its known GDD and delay, and shortens the way for diffraction") {
    const AfterPath out(R"([{"material": "fused silica", "thickness": "50 mm"}])",
                        lasting("60 fs"));
    CHECK(relative_error(out["duration_fwhm_s"], 1e-15 * stretched_fwhm(60, 50 * 36.16)) < 1e-3);
    CHECK(relative_error(out["delay_s"], 0.46714 * 0.05 / speed_of_light) < 1e-4);
    CHECK(relative_error(out["radius_x_m"], GaussianBeam().space(0.05 / 1.45332).radius_m()) <
          1e-4);
}

TEST_CASE("glass has all its orders, so only a compressor with them restores a short pulse") {
    const std::string glass = R"([{"material": "fused silica", "thickness": "20 mm"}, )";
    const double limit_W = AfterPath(R"([{"phase": 0}])", lasting("12 fs"))["peak_power_W"];
    CHECK(AfterPath(glass + R"({"gdd": "-723.2 fs^2"}])", lasting("12 fs"))["peak_power_W"] <
          0.9 * limit_W);
    const AfterPath both(glass + R"({"gdd": "-723.2 fs^2", "tod": "-550 fs^3"}])",
                         lasting("12 fs"));
    CHECK(relative_error(both["peak_power_W"], limit_W) < 2e-3);
}

// The variance of the delay adds to that of the pulse. With s as the rms bandwidth, that of
// tod W^2 / 2 is tod^2 s^4 / 2, and that of fod W^3 / 6 is 15 fod^2 s^6 / 36.
TEST_CASE("tod and fod lengthen a pulse by the spread of their delays") {
    const double rms_fs = 20 / std::sqrt(8 * std::numbers::ln2);
    const double s = 1 / (2 * rms_fs);
    const AfterPath third(R"([{"tod": "20000 fs^3", "delay": "1 ps"}])", lasting("20 fs"));
    CHECK(relative_error(third["duration_rms_s"],
                         1e-15 * std::hypot(rms_fs, 2e4 * s * s / std::sqrt(2))) < 1e-3);
    CHECK(relative_error(third["delay_s"], 1e-15 * (1000 + 2e4 * s * s / 2)) < 1e-4);
    const AfterPath fourth(R"([{"fod": "200000 fs^4"}])", lasting("20 fs"));
    CHECK(relative_error(fourth["duration_rms_s"],
                         1e-15 * std::hypot(rms_fs, 2e5 * s * s * s * std::sqrt(15) / 6)) < 2e-3);
}

TEST_CASE("the best gdd undoes the chirp of the input and of the path") {
    const AfterPath out(R"([{"gdd": "best"}, {"gdd": "3000 fs^2"}])",
                        lasting("50 fs") + Changes{"waves.fundamental.gdd=20000 fs^2"});
    CHECK(relative_error(out.run["waves.fundamental.best_gdd_s2"], -23000e-30) < 1e-3);
    CHECK(relative_error(out["duration_fwhm_s"], 50e-15) < 2e-3);
    CHECK(relative_error(out.run["waves.fundamental.exit.duration_fwhm_s"],
                         1e-15 * stretched_fwhm(50, 20000)) < 1e-3);
}

TEST_CASE("an aperture passes 1 - exp(-2 r^2 / w^2), wherever it stands") {
    for (const double distance_m : {0.0, 2.0}) {
        const double radius_m = GaussianBeam().space(distance_m).radius_m();
        for (const double opening : {0.3, 1.0, 10.0}) {
            const AfterPath out(fmt::format(
                R"([{{"space": "{} m"}}, {{"aperture": "{} m"}}, {{"transmission": 0.5}}])",
                distance_m, opening * radius_m));
            CHECK(relative_error(out["power_W"], -0.5 * std::expm1(-2 * opening * opening)) < 5e-4);
        }
    }
}

// On the axis, a Gaussian that is cut at r = w has (1 - 1/e)^2 of its far field's intensity.
TEST_CASE("an aperture diffracts") {
    const std::string far_field = R"({"lens": "100 mm"}, {"space": "100 mm"}])";
    const double whole = AfterPath("[" + far_field)["peak_intensity_W_per_m2"];
    const AfterPath cut(R"([{"aperture": "100 um"}, )" + far_field);
    CHECK(relative_error(cut["peak_intensity_W_per_m2"], whole * std::pow(std::expm1(-1), 2)) <
          2e-2);
}

TEST_CASE("a bandpass keeps the part of the spectrum that lies in its band") {
    const double sigma = std::sqrt(2 * std::numbers::ln2) / 50e-15;
    const auto below = [&](double nm) {
        const double offset = angular_frequency(nm * 1e-9) - angular_frequency(window_wavelength_m);
        return std::erfc(-offset / (std::numbers::sqrt2 * sigma)) / 2;
    };
    for (const auto& [shortest, longest] : {std::pair{790.0, 810.0}, {803.0, 1200.0}}) {
        const AfterPath out(
            fmt::format(R"([{{"bandpass": ["{} nm", "{} nm"]}}])", shortest, longest),
            lasting("50 fs"));
        CHECK(relative_error(out["energy_J"] / out.run["waves.fundamental.in.energy_J"],
                             below(shortest) - below(longest)) < 1e-3);
    }
    const AfterPath blocked(R"([{"bandpass": ["500 nm", "600 nm"]}])");
    CHECK(blocked["power_W"] == 0);
    CHECK(contains(blocked.run.warnings(), "after.0.bandpass: it passes none"));
}

// Jones calculus. The crystal is a wave plate of 0 or 1/4 wave between the two polarizations.
TEST_CASE("a half-wave plate mixes two polarizations with the phase that the crystal gave them") {
    const Changes type_ii = {"waves.fundamental.polarization=oe",
                             "waves.fundamental.polarization_split=0.75"};
    const auto first_W = [](const AfterPath& out) {
        return out.run["waves.fundamental.polarizations.o.out.power_W"];
    };
    CHECK(std::abs(first_W(AfterPath(R"([{"polarization": "90 deg"}])", type_ii)) - 0.25) < 1e-5);
    CHECK(std::abs(first_W(AfterPath(R"([{"polarization": "-30 deg"}])", type_ii)) - 1) < 1e-5);

    const Changes birefringent =
        type_ii +
        Changes{
            R"(crystal={"material": "KTP", "length": "20 um", "theta": "90 deg", "phi": "0 deg", "d_eff": "0 pm/V"})",
            "waves.fundamental.polarization=YZ", "waves.harmonic.polarization=Y"};
    const AfterPath out(R"([{"polarization": "45 deg"}])", birefringent);
    const std::string parts = "waves.fundamental.polarizations.";
    const double retardance = two_pi * 20e-6 / window_wavelength_m *
                              (out.run[parts + "Z.index"] - out.run[parts + "Y.index"]);
    CHECK(std::abs(out.run[parts + "Y.out.power_W"] -
                   (0.5 - std::sqrt(0.75 * 0.25) * std::cos(retardance))) < 1e-4);
}

}  // namespace
}  // namespace triwave::test
