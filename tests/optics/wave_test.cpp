// Eigenwaves and their dispersion, against closed forms.
#include "optics/requests.hpp"
#include "optics/roots.hpp"

namespace triwave::test {
namespace {

WaveOptics wave_of(const Material& material, double theta_deg, double phi_deg, double um,
                   const std::string& letter) {
    return solve_cut(material, along(mixing(um, um, letter), theta_deg, phi_deg)).waves[0];
}

TEST_CASE("a uniaxial e wave has the index and walk-off of the ellipse, towards +x") {
    for (const char* name : {"BBO", "ZGP"}) {  // Negative and positive.
        const Material material = crystal(name);
        const Vector n = material.indices(2.2e-6, 298.15);
        const double theta = 37 * degree;
        const double index = 1 / std::hypot(std::cos(theta) / n[0], std::sin(theta) / n[2]);
        const double slope = index * index / 2 * std::sin(2 * theta) *
                             std::abs(1 / (n[2] * n[2]) - 1 / (n[0] * n[0]));
        const WaveOptics wave = wave_of(material, 37, 21, 2.2, "e");
        CHECK(relative_error(wave.index, index) < 1e-14);
        CHECK(relative_error(wave.walk_off_x_rad, std::atan(slope)) < 1e-12);
        CHECK(wave.walk_off_y_rad == 0);
        CHECK(wave_of(material, 37, 21, 2.2, "o").walk_off_x_rad == 0);
    }
}

TEST_CASE("biaxial waves obey Fresnel's equation, and their energy follows its normal") {
    const Material ktp = crystal("KTP");
    const Vector n = ktp.indices(1.064e-6, 298.15);
    const Cut cut = solve_cut(ktp, along(mixing(1.064, 1.064, "sff"), 52, 33));
    const Direction direction(cut.theta_rad, cut.phi_rad);
    const std::array<Vector, 3> frame = beam_axes(ktp, cut);
    CHECK(cut.waves[0].index > cut.waves[1].index);
    for (const WaveOptics& wave : {cut.waves[0], cut.waves[1]}) {
        double fresnel = 0;
        for (std::size_t i = 0; i < 3; ++i) {
            fresnel +=
                std::pow(direction.k[i], 2) / (std::pow(wave.index, -2) - std::pow(n[i], -2));
        }
        CHECK(std::abs(fresnel) < 1e-9);
        // tan(rho) = -grad(n) / n over the sphere of directions.
        constexpr double h = 1e-3;
        const auto slope = [&](double by_theta, double by_phi) {
            return (wave_of(ktp, 52 - by_theta, 33 - by_phi, 1.064, wave.polarization).index -
                    wave_of(ktp, 52 + by_theta, 33 + by_phi, 1.064, wave.polarization).index) /
                   (2 * h * degree * wave.index);
        };
        const auto expected = [&](const Vector& axis) {
            return slope(h, 0) * dot(direction.along_theta, axis) +
                   slope(0, h) / std::sin(cut.theta_rad) * dot(direction.along_phi, axis);
        };
        CHECK(std::abs(std::tan(wave.walk_off_x_rad) - expected(frame[0])) < 1e-9);
        CHECK(std::abs(std::tan(wave.walk_off_y_rad) - expected(frame[1])) < 1e-9);
    }
}

TEST_CASE("group index, GVD and TOD match the derivatives of one pole") {
    // With u = 1/L, n = 2 + 0.1 / (2 - u), so u n = 2 u - 0.1 + 0.2 / (2 - u).
    const Material material =
        define_material(registry(), R"x({"index": {"n": "2 + 0.1/(2 - 1/L)"}})x");
    const double per_u = 1e-6 / (two_pi * speed_of_light);
    for (const double um : {1.1, 2.0, 10.0}) {
        const Cut cut = solve_cut(material, mixing(um, um));
        for (const WaveOptics& wave : cut.waves) {
            const double gap = 2 - 1e-6 / wave.wavelength_m;
            CHECK(relative_error(wave.group_index, 2 + 0.2 / (gap * gap)) < 1e-8);
            CHECK(relative_error(wave.gvd_s2_per_m * speed_of_light,
                                 0.4 / std::pow(gap, 3) * per_u) < 1e-5);
            CHECK(relative_error(wave.tod_s3_per_m * speed_of_light,
                                 1.2 / std::pow(gap, 4) * per_u * per_u) < 1e-3);
        }
    }
}

TEST_CASE("exact dispersion is the formula's, for large and for tiny offsets") {
    const Material bbo = crystal("BBO");
    const Cut cut = solve_cut(bbo, at_best_angle(mixing(0.8, 0.8)));
    const WaveOptics& wave = cut.waves[2];
    const double carrier = angular_frequency(wave.wavelength_m);
    const std::vector<double> excess =
        Dispersion(bbo, cut, wave)
            .excess_wavenumber({0, 1e3, angular_frequency(0.5e-6) - carrier, 0.9999e-4 * carrier,
                                1.0001e-4 * carrier});
    CHECK(excess[0] == 0);
    CHECK(relative_error(excess[1], wave.group_index * 1e3 / speed_of_light) < 1e-12);
    const double index = wave_optics(bbo, cut, 0.5e-6, "e").index;
    CHECK(relative_error(excess[2], two_pi * (index / 0.5e-6 - wave.index / 0.4e-6)) < 1e-13);
    CHECK(relative_error(excess[3] / 0.9999, excess[4] / 1.0001) < 1e-8);
}

TEST_CASE("dispersion is continued smoothly past every material's range") {
    for (const MaterialEntry& entry : list_materials(registry())) {
        const Material material = crystal(entry.id);
        if (material.blank()) {
            continue;
        }
        INFO(entry.id);
        const double clear = material.info().transparency_m.high;
        const double fitted = material.fitted_wavelengths_m(material.info().axes).high;
        const double infrared_um = material.info().transparency_m.low > 1.3e-6 ? 6 : 2.6;
        const double um = (std::isnan(clear) ? fitted : clear) < 3e-6 ? 1.0 : infrared_um;
        const Cut cut = solve_cut(material, at_best_period(mixing(um, um)));
        const Dispersion dispersion(material, cut, cut.waves[0]);
        const double carrier = angular_frequency(um * 1e-6);
        CHECK(dispersion.known_offsets()[0] < -0.1 * carrier);
        CHECK(dispersion.known_offsets()[1] > carrier);
        std::vector<double> offsets;
        for (int i = -4000; i <= 40000; i += 4) {
            offsets.push_back(i * carrier / 2000);
        }
        const std::vector<double> k = dispersion.excess_wavenumber(offsets);
        int kinks = 0;  // Steps in the group index; NaN counts as one.
        for (std::size_t i = 1; i + 1 < k.size(); ++i) {
            const double step = (k[i - 1] - 2 * k[i] + k[i + 1]) * speed_of_light / (carrier / 500);
            kinks += std::abs(step) < 0.1 ? 0 : 1;
        }
        CHECK(kinks == 0);
    }
}

TEST_CASE("dispersion stops short of a pole that no range excludes") {
    const Material material =
        define_material(registry(), R"x({"index": {"n": "sqrt(4 + 0.1/(L^2 - 0.16))"}})x");
    const Cut cut = solve_cut(material, mixing(1.1, 1.1));
    const Dispersion dispersion(material, cut, cut.waves[0]);
    const double pole = angular_frequency(0.4e-6) - angular_frequency(1.1e-6);
    CHECK(dispersion.known_offsets()[1] < pole);
    CHECK(std::isfinite(dispersion.excess_wavenumber({pole})[0]));
}

TEST_CASE("absorption is used only near where it was measured") {
    const Material bbo = crystal("BBO");
    const auto loss = [&](double um, const char* letter) {
        return wave_of(bbo, 45, 0, um, letter).absorption_per_m.value_or(-1);
    };
    CHECK(relative_error(loss(2.0, "o"), 3.3) < 1e-12);
    CHECK(relative_error(loss(2.1, "o"), std::sqrt(3.3 * 25)) < 1e-12);
    CHECK(loss(2.0, "e") == -1);
    CHECK(loss(1.064, "o") == -1);
    CHECK(loss(0.532, "o") == -1);  // Only a doubtful value is on file.
}

TEST_CASE("two roots between neighbouring samples are both found") {
    const Roots roots = find_roots([](double x) { return (x - 0.52) * (x - 0.53); }, 0, 1, 10);
    REQUIRE(roots.at.size() == 2);
    CHECK(std::abs(roots.at[0] - 0.52) < 1e-12);
    CHECK(std::abs(roots.at[1] - 0.53) < 1e-12);
}

}  // namespace
}  // namespace triwave::test
