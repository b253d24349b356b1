// Tuning curves, which a window redraws as a slider moves.
#include <cstdio>

#include "bench.hpp"
#include "core/constants.hpp"
#include "optics/tuning.hpp"

namespace triwave::bench {
namespace {

void time_curve(const char* title, const char* crystal, const MatchQuery& query, const Scan& scan) {
    const Material material = find_material(registry(), crystal);
    std::size_t points = 0;
    const double seconds =
        best_seconds(5, [&] { points = tuning_curve(material, query, scan).points.size(); });
    std::printf("%-10s %-40s %9zu %9.1f\n", crystal, title, points, 1e3 * seconds);
}

void tuning_curves() {
    constexpr std::size_t count = 500;
    std::printf("%-51s %9s %9s\n", "", "solutions", "ms");
    time_curve("signal and idler against temperature", "MgO:PPLN",
               {.pump_m = 1064e-9, .polarizations = "eee", .period_m = 30e-6},
               {Swept::temperature, zero_celsius + 20, zero_celsius + 200, count});
    time_curve("signal and idler against angle", "BBO", {.pump_m = 355e-9, .polarizations = "ooe"},
               {Swept::theta, 24 * degree, 34 * degree, count});
    time_curve("SHG angle against wavelength", "KTP", {.polarizations = "eoe", .plane = "XY"},
               {Swept::fundamental, 1000e-9, 1075e-9, count});
}

const Section section("tuning", "tuning curves of 500 points, on one thread", tuning_curves);

}  // namespace
}  // namespace triwave::bench
