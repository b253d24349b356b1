// `match`, as a user calls it.
#include "cli/launcher.hpp"
#include "core/constants.hpp"
#include "core/text.hpp"

namespace triwave::test {
namespace {

Finished match(const std::string& line) { return Workspace().triwave(split("match " + line, ' ')); }

}  // namespace

TEST_CASE("match lists every type, and ranks the library, by d_eff") {
    const Json bbo = match("--material BBO --wavelengths 800nm,800nm --json").json()["solutions"];
    REQUIRE(bbo.size() == 2);
    CHECK(bbo[0]["polarizations"] == "ooe");
    // The catalogue cut for doubling Ti:sapphire.
    CHECK(std::abs(bbo[0]["theta_rad"].get<double>() / degree - 29.2) < 0.1);

    const Json all = match("--wavelengths 1064nm,1064nm --json").json()["solutions"];
    REQUIRE(all.size() > 8);
    CHECK(all[0]["polarizations"] == "eee");
    for (std::size_t i = 1; i < all.size(); ++i) {
        CHECK(all[i]["d_eff_m_per_V"].get<double>() <=
              all[i - 1]["d_eff_m_per_V"].get<double>() + 1e-18);
    }
}

TEST_CASE("match gives PPKTP's type II period from its polarizations") {
    const Json found =
        match("--material PPKTP --wavelengths 1550nm --polarizations YZY --json").json();
    // As vendors make it.
    CHECK(std::abs(found["solutions"].at(0)["poling_period_m"].get<double>() - 46.2e-6) < 0.1e-6);
}

TEST_CASE("match gives the period of a crystal that has only its extraordinary index") {
    const Json found = match("--material LiTaO3 --wavelengths 1064nm --json").json()["solutions"];
    REQUIRE(found.size() == 1);
    // Barboza and Cudney's formula, evaluated apart from this program.
    CHECK(relative_error(found[0]["poling_period_m"], 7.849e-6) < 1e-4);
}

TEST_CASE("match prints a scan as a table, CSV or JSON") {
    const std::string scan = "--material BBO --scan wavelength=700nm:900nm:3";
    CHECK(contains(match(scan).out, "800.00"));
    CHECK(match(scan + " --json").json()["solutions"].size() == 3);
    const std::string csv = match(scan + " --csv").out;
    CHECK(csv.starts_with("scan_value,turning_point,material,polarizations,"));
    CHECK(std::count(csv.begin(), csv.end(), '\n') == 4);
}

TEST_CASE("match says how near it came, and names the flag at fault") {
    const Finished none = match("--material BBO --wavelengths 400nm --json");
    check_ended(none, 0, {"nothing phase-matches"});
    CHECK(none.json()["solutions"].empty());
    CHECK(none.json()["nearest"]["delta_k_per_m"].get<double>() > 0);
    check_ended(match("--material KDP --wavelengths 1064nm --temperature 80C"), 0,
                {"--temperature", "no temperature term"});
    check_ended(match("--material BBO --wavelengths 300nm"), 2, {"--wavelengths", "opaque"});
    check_ended(match("--material BBO --wavelengths 800"), 2, {"--wavelengths", "nm"});
    check_ended(match("--material BBO --wavelengths 800nm --polarizations oqe"), 2,
                {"--polarizations"});
    check_ended(match("--material BBO --wavelengths 800nm --solve angel"), 2, {"angle"});
}

// Cerullo and De Silvestri, Rev. Sci. Instrum. 74, 1 (2003): 3.7 deg, at theta = 31.3 deg. That is
// for the band as a whole. At 600 nm itself, the group velocities match a little further out.
TEST_CASE_FIXTURE(
    Workspace,
    "the widest band of a 400 nm BBO amplifier is near 3.7 deg, and a run agrees with its gain") {
    const auto design = [&](const std::string& angle) {
        const Finished found = triwave({"match", "--material", "BBO-Kato1986", "--pump", "400nm",
                                        "--wavelengths", "600nm", "--noncollinear", angle,
                                        "--length", "1mm", "--intensity", "40GW/cm^2", "--json"});
        check_ended(found, 0);
        return found.json()["solutions"][0]["noncollinear"];
    };
    const auto band_m = [](const Json& own) {
        return own["band_m"][1].get<double>() - own["band_m"][0].get<double>();
    };
    const Json best = design("best");
    CHECK(std::abs(best["angle_rad"].get<double>() - 0.0646) < 0.003);
    CHECK(band_m(best) > 5 * band_m(design("0deg")));
    // Snell's law, with n = 1.66924.
    CHECK(relative_error(std::sin(best["external_angle_rad"].get<double>()),
                         1.66924 * std::sin(best["angle_rad"].get<double>())) < 2e-4);

    write_file(
        path() / "plane.json",
        R"({"process": "opa", "crystal": {"material": "BBO-Kato1986", "length": "1 mm", "theta": "auto"},
        "waves": {"pump": {"wavelength": "400 nm", "intensity": "40 GW/cm^2"},
                  "signal": {"wavelength": "600 nm", "intensity": "1 W/m^2", "tilt_x": "3.7 deg"}}})");
    const Json waves = triwave({"run", "plane.json", "--json"}).json()["waves"];
    const Json given = design("3.7deg");
    CHECK(relative_error(waves["signal"]["out"]["intensity_W_per_m2"], given["gain"]) < 1e-3);
    CHECK(relative_error(waves["idler"]["tilt_x_rad"], given["idler_angle_rad"]) < 1e-6);
    check_ended(
        triwave({"match", "--material", "BBO", "--pump", "400nm", "--noncollinear", "best"}), 2,
        {"--wavelengths"});
}

}  // namespace triwave::test
