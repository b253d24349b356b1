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

}  // namespace triwave::test
