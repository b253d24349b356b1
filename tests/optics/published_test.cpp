// The library against published values. Each row of published.json names its source.
#include <nlohmann/json.hpp>

#include "optics/matching.hpp"
#include "optics/requests.hpp"
#include "optics/roots.hpp"

namespace triwave::test {
namespace {

using Row = nlohmann::json;

double kelvin_of(const Row& row) { return row.value("temperature_C", 25.0) + zero_celsius; }

double principal_index(const Material& material, const Row& row, double warmer_K) {
    const std::string axis = row["axis"];
    const std::size_t place = axis == "e" || axis == "Z" ? 2 : (axis == "Y" ? 1 : 0);
    return material.indices(row["wavelength_um"].get<double>() * 1e-6,
                            kelvin_of(row) + warmer_K)[place];
}

CutRequest request_of(const Row& row, const char* letters) {
    const CutRequest request =
        mixing(row["wavelengths_um"][0], row["wavelengths_um"][1], row[letters].get<std::string>());
    return with(request, &CutRequest::temperature_K, {kelvin_of(row)});
}

double noncritical_wavelength_um(const Material& material, const Row& row) {
    const double guess = row["value"];
    const auto mismatch = [&](double um) {
        const double other =
            row["pump_um"].is_null() ? um : 1 / (1 / row["pump_um"].get<double>() - 1 / um);
        const std::string axes = row["axes"];
        CutRequest request = along(mixing(um, other, axes), 90, contains(axes, "X") ? 90 : 0);
        request.temperature_K = {kelvin_of(row)};
        // Not solve_cut: BiBO's published limit lies just past its absorption edge.
        return find_matches(material, request).found.at(0).delta_k_per_m;
    };
    return find_roots(mismatch, 0.97 * guess, 1.03 * guess, 4).at.at(0);
}

/// A property of the phase-matched cut in a principal plane.
double critical(const Material& material, const Row& row) {
    const std::string quantity = row["quantity"];
    const bool in_xy = row["plane"] == "XY";
    CutRequest request = request_of(row, "polarizations");
    (in_xy ? request.phi_rad : request.theta_rad) = automatic;
    if (!in_xy && !row["plane"].is_null()) {
        request.phi_rad = {row["plane"] == "YZ" ? pi / 2 : 0};
    }
    const Cut cut = solve_cut(material, request);
    const WaveOptics& wave = cut.waves.at(row.value("wave", 0));
    const double angle = in_xy ? cut.phi_rad : cut.theta_rad;
    if (quantity == "angle") {
        return (row["value"] > 90 ? std::max(angle, pi - angle) : std::min(angle, pi - angle)) /
               degree;
    }
    if (quantity == "walk_off") {
        return std::abs(wave.walk_off_x_rad) / degree;
    }
    if (quantity == "d_eff") {
        return d_eff(cut) * 1e12;
    }
    if (quantity == "group_index" || quantity == "gdd") {
        return quantity == "gdd" ? wave.gvd_s2_per_m * 1e27 : wave.group_index;
    }
    if (quantity == "angle_tolerance") {
        constexpr double step = 1e-6;
        request = along(request, cut.theta_rad / degree, cut.phi_rad / degree);
        (in_xy ? request.phi_rad : request.theta_rad) = {angle + step};
        return two_pi * step / std::abs(solve_cut(material, request).delta_k_per_m) * 1e5;
    }
    REQUIRE((quantity == "temperature_fwhm" || quantity == "temperature_range"));
    const double per_K = bare_mismatch(
        {cut.waves[0].dn_dT_per_K, cut.waves[1].dn_dT_per_K, cut.waves[2].dn_dT_per_K},
        request.wavelength_m);
    return (quantity == "temperature_fwhm" ? 5.5662 : two_pi) / std::abs(per_K) * 100;
}

double computed(const Row& row) {
    const Material material = crystal(row["set"].get<std::string>());
    const std::string quantity = row["quantity"];
    if (quantity == "index") {
        return principal_index(material, row, 0);
    }
    if (quantity == "dn_dT") {
        return principal_index(material, row, 0.5) - principal_index(material, row, -0.5);
    }
    if (quantity == "qpm_period") {
        const Cut cut = solve_cut(material, at_best_period(request_of(row, "axes")));
        return (row["thermal_expansion"] ? cut.poling_period_m : cut.period_at_temperature_m) * 1e6;
    }
    if (quantity == "ncpm_temperature") {
        const CutRequest request =
            with(request_of(row, "axes"), &CutRequest::temperature_K, automatic);
        return solve_cut(material, request).temperature_K - zero_celsius;
    }
    return quantity == "ncpm_wavelength" ? noncritical_wavelength_um(material, row)
                                         : critical(material, row);
}

TEST_CASE("published indices, angles, periods, walk-offs, acceptances and d_eff") {
    const Row rows = Row::parse(read_file(source_folder() / "tests/optics/published.json"));
    REQUIRE(rows.size() == 155);
    for (const Row& row : rows) {
        INFO(row.dump());
        double value = plugin::unknown;
        CHECK_NOTHROW(value = computed(row));
        CHECK(std::abs(value - row["value"].get<double>()) <= row["tolerance"].get<double>());
    }
}

}  // namespace
}  // namespace triwave::test
