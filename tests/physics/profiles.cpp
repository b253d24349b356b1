// Beams that are not round, Gaussian or on the axis, and uncoated faces.
#include <fmt/format.h>

#include <complex>

#include "physics/runs.hpp"

using namespace triwave;
using namespace triwave::test;

namespace {

const char* const free_beam = R"({
  "process": "shg",
  "crystal": {"material": "custom", "length": "10 mm", "d_eff": 0, "delta_k": 0,
    "optics": {"fundamental": {"index": 2}, "harmonic": {"index": 2}}},
  "waves": {"fundamental": {"wavelength": "1 um", "power": "1 W", "waist": "40 um",
                            "focus": 0}}})";

constexpr double wavenumber = two_pi * 2 / 1e-6;

std::string beam(const std::string& key) { return "waves.fundamental." + key; }

/// The law of second moments, for a beam of this least radius.
double radius_at(double distance_m, double least_m, double m2) {
    return std::hypot(least_m, 2 * m2 * distance_m / (wavenumber * least_m));
}

}  // namespace

TEST_CASE("an elliptical, astigmatic beam follows Gaussian optics along each axis") {
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run run(free_beam, on(choice) + Changes{beam("waist_y=25 um"), beam("focus_y=7 mm")});
        CHECK(relative_error(run[beam("out.power_W")], 1) < 1e-4);
        CHECK(relative_error(run[beam("out.radius_x_m")], radius_at(0.01, 40e-6, 1)) < 1e-3);
        CHECK(relative_error(run[beam("in.radius_y_m")], radius_at(0.007, 25e-6, 1)) < 1e-3);
        CHECK(relative_error(run[beam("out.radius_y_m")], radius_at(0.003, 25e-6, 1)) < 1e-3);
    }
}

TEST_CASE("modes and flat tops have the power given, and the M^2 of their formulas") {
    struct Profile {
        Changes keys;
        double m2_x;
        double m2_y;
        double radius_x_m;
    };
    // The second moments of exp(-2 (r / w)^8), in space and in angle.
    const double flat_m2 = 4 * std::sqrt(std::tgamma(0.5)) / std::tgamma(0.25);
    const double flat_m =
        40e-6 * std::sqrt(std::pow(2, 0.75) * std::tgamma(0.5) / std::tgamma(0.25));
    const std::vector<Profile> profiles = {
        {{beam("profile=hermite-gaussian"), beam("mode=[2,1]")}, 5, 3, 40e-6 * std::sqrt(5)},
        {{beam("profile=laguerre-gaussian"), beam("mode=[1,-1]")}, 4, 4, 80e-6},
        {{beam("profile=super-gaussian")}, flat_m2, flat_m2, flat_m}};
    for (const BackendChoice& choice : every_backend()) {
        for (const Profile& profile : profiles) {
            CAPTURE(choice);
            CAPTURE(profile.keys[0]);
            const Run run(free_beam, on(choice) + profile.keys + Changes{beam("focus=8 mm")});
            CHECK(relative_error(run[beam("out.power_W")], 1) < 1e-3);
            CHECK(relative_error(run[beam("out.m2_x")], profile.m2_x) < 1e-2);
            CHECK(relative_error(run[beam("out.m2_y")], profile.m2_y) < 1e-2);
            CHECK(relative_error(run[beam("out.radius_x_m")],
                                 radius_at(0.002, profile.radius_x_m, profile.m2_x)) < 3e-3);
            CHECK(run.warnings() == "");
        }
    }
}

TEST_CASE("doubling a vortex doubles its winding number") {
    const Run run(free_beam, {beam("profile=laguerre-gaussian"), beam("mode=[0,1]"),
                              "crystal.d_eff=1 pm/V", "process.undepleted=true"});
    CHECK(relative_error(run["waves.harmonic.out.m2_x"], 3) < 1e-3);
    const plugin::Grid& grid = run.result().grid;
    const std::vector<plugin::Complex> field = run.field(1);
    const auto at = [&](std::uint64_t x, std::uint64_t y) {
        const plugin::Complex value =
            field[(grid.y.points / 2 + y) * grid.x.points + grid.x.points / 2 + x];
        return std::complex<double>(value.re, value.im);
    };
    // exp(2 i phi) turns by 90 degrees from the x axis to the diagonal, less the front's curvature.
    CHECK(std::abs(std::arg(at(3, 4) / at(5, 0)) - 2 * std::atan2(4, 3)) < 1e-2);
}

TEST_CASE("a tilted beam moves by L sin(tilt) if paraxial, and by L tan(tilt) if wide-angle") {
    const Changes steep = {beam("tilt_x=0.3 rad"), "crystal.length=0.1 mm", beam("waist=15 um"),
                           "solver.steps=2"};
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run paraxial(free_beam, on(choice) + steep);
        CHECK(relative_error(paraxial[beam("out.centroid_x_m")], 1e-4 * std::sin(0.3)) < 1e-3);
        CHECK(contains(paraxial.warnings(), "wide-angle"));
        const Run wide(free_beam, on(choice) + steep + Changes{"solver.diffraction=wide-angle"});
        CHECK(relative_error(wide[beam("out.centroid_x_m")], 1e-4 * std::tan(0.3)) < 1e-3);
        CHECK(relative_error(wide[beam("out.power_W")], 1) < 1e-4);
    }
}

TEST_CASE("crossed beams are matched where their wave vectors close a triangle") {
    const char* const crossed = R"({
      "process": {"type": "sfg", "undepleted": true}, "grid": {"ny": 1, "height": "1 mm"},
      "crystal": {"material": "custom", "length": "4 mm", "d_eff": "1 pm/V", "delta_k": 0,
        "optics": {"input1": {"index": 2}, "input2": {"index": 2}, "sum": {"index": 2}}},
      "waves": {
        "input1": {"wavelength": "1 um", "power": "1 W", "waist": "1 mm", "tilt_x": "8 mrad"},
        "input2": {"wavelength": "1 um", "power": "1 W", "waist": "1 mm", "tilt_x": "-8 mrad"}}})";
    const double added = 2 * wavenumber * (1 - std::cos(8e-3));
    const double phase = added * 4e-3 / 2;
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run collinear(crossed, on(choice));
        const Run matched(crossed,
                          on(choice) + Changes{fmt::format("crystal.delta_k={} 1/m", -added)});
        CHECK(relative_error(collinear["waves.sum.out.power_W"] / matched["waves.sum.out.power_W"],
                             std::pow(std::sin(phase) / phase, 2)) < 5e-3);
    }
}

TEST_CASE("each uncoated face passes 4 n / (n + 1)^2") {
    const Changes doubling = {"crystal.d_eff=1 pm/V", "process.undepleted=true",
                              "crystal.optics.harmonic.index=2.5"};
    const double red = 8.0 / 9;
    const double green = 10 / (3.5 * 3.5);
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run coated(free_beam, on(choice) + doubling);
        const Run bare(free_beam, on(choice) + doubling + Changes{"crystal.fresnel=true"});
        CHECK(relative_error(bare[beam("in.power_W")], 1) < 1e-4);
        CHECK(relative_error(bare[beam("out.power_W")], red * red) < 1e-4);
        CHECK(relative_error(bare["waves.harmonic.out.power_W"],
                             red * red * green * coated["waves.harmonic.out.power_W"]) < 1e-4);
    }
}

TEST_CASE("keys of a beam that do not fit its profile are refused by name") {
    const auto refusal = [](const Changes& changes) {
        return message_of([&] { Run(free_beam, changes); });
    };
    CHECK(contains(refusal({beam("mode=[1,0]")}), "waves.fundamental.mode"));
    CHECK(contains(refusal({beam("profile=hermite-gaussian")}), "waves.fundamental.mode"));
    CHECK(contains(refusal({beam("waist=null"), beam("waist_x=9 um")}), "fundamental.waist_y"));
}
