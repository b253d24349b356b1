// Small runs that make passes in every way, and the comparison of two results.
#pragma once

#include <complex>
#include <map>

#include "cli/launcher.hpp"
#include "report/result_view.hpp"
#include "stored/stored_result.hpp"

namespace triwave::test {

/// Pulsed, with noise and both kinds of absorption, on a fixed grid with fixed steps.
inline constexpr const char* noisy_amplifier = R"({"process": "opg",
  "crystal": {"material": "MgO:PPLN", "length": "1 mm", "poling_period": "auto",
              "optics": {"pump": {"tpa": "0.1 cm/GW"}, "idler": {"absorption": "3 1/cm"}}},
  "waves": {"pump": {"wavelength": "1064 nm", "energy": "100 nJ", "duration": "300 fs",
                     "waist": "60 um"},
            "signal": {"wavelength": "1450 nm"}},
  "grid": {"nx": 16, "ny": 8, "nt": 16, "width": "0.3 mm", "height": "0.3 mm", "window": "1.5 ps"},
  "solver": {"steps": 24}})";

/// With a chosen grid and chosen steps.
inline constexpr const char* absorbing_doubler = R"({"process": "shg",
  "crystal": {"material": "MgO:sPPLT", "length": "3 mm", "temperature": "50 C",
              "poling_period": "auto", "optics": {"fundamental": {"absorption": "0.02 1/cm"}}},
  "waves": {"fundamental": {"wavelength": "1064 nm", "power": "30 W", "waist": "40 um"}},
  "solver": {"planes": 6}})";

inline constexpr const char* with_heat = R"(thermal={"width": "2 mm", "height": "1 mm"})";

/// Checks every figure but the timings, and every array and field.
inline void check_same_result(const std::filesystem::path& got,
                              const std::filesystem::path& expected, double bound) {
    const StoredResult one(got);
    const StoredResult two(expected);
    CHECK(one.summary()["warnings"] == two.summary()["warnings"]);
    CHECK(one.summary()["timing"]["passes"] == two.summary()["timing"]["passes"]);
    const auto listed = figures_in(one.summary());
    const std::map<std::string, double> figures(listed.begin(), listed.end());
    for (const auto& figure : figures_in(two.summary())) {
        const std::string& path = figure.first;
        // These are small differences, which rounding moves by their own size.
        const bool difference = path.ends_with("photon_balance") ||
                                path.ends_with("error_estimate") || contains(path, "centroid") ||
                                contains(path, "delay");
        const double scale = difference ? 1 : std::abs(figure.second);
        CHECK_MESSAGE((contains(path, "timing.") ||
                       std::abs(figures.at(path) - figure.second) <= bound * scale),
                      path, " ", figures.at(path), " ", figure.second);
    }
    REQUIRE(one.arrays().size() == two.arrays().size());
    for (const StoredArray& array : two.arrays()) {
        const auto values_in = [&array](const StoredResult& result) {
            if (array.complex) {
                return result.complex_values(array.path, Indices(array.shape.size()), array.shape);
            }
            const std::vector<double> real = result.values(array.path);
            return std::vector<std::complex<double>>(real.begin(), real.end());
        };
        const auto first = values_in(one);
        const auto second = values_in(two);
        REQUIRE(first.size() == second.size());
        double moved = 0;
        // These may be zero throughout, so their yardsticks are 0.1 mm in all and a radian each.
        double size = contains(array.path, "centroid") ? 1e-4 : 0;
        size += contains(array.path, "phase_") ? static_cast<double>(first.size()) : 0;
        for (std::size_t i = 0; i < first.size(); ++i) {
            moved += std::abs(first[i] - second[i]);
            size += std::abs(second[i]);
        }
        CHECK_MESSAGE(moved <= bound * size, array.path, " ", moved / size);
    }
}

}  // namespace triwave::test
