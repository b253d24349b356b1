#include "optics/merit.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"

namespace triwave {
namespace {

/// The aperture length and the effective length of a focus are those of Boyd and Kleinman,
/// J. Appl. Phys. 39, 3597 (1968).
double useful_length_m(const MatchQuery& query, const Cut& cut) {
    const auto& [a, b, c] = cut.waves;
    double length_m = query.length_m > 0 ? query.length_m : MatchQuery{}.length_m;
    if (query.duration_s) {
        const double mismatch = std::max(std::abs(group_velocity_mismatch(a, c)),
                                         std::abs(group_velocity_mismatch(b, c)));
        length_m = std::min(length_m, *query.duration_s / mismatch);
    }
    if (query.waist_m) {
        const double angle_rad = std::max({walk_off(a), walk_off(b), walk_off(c)});
        const double confocal_m =
            two_pi * a.index * *query.waist_m * *query.waist_m / a.wavelength_m;
        length_m =
            std::min({length_m, std::sqrt(pi) * *query.waist_m / angle_rad, pi / 2 * confocal_m});
    }
    return length_m;
}

}  // namespace

void rate_solutions(const MatchQuery& query, std::vector<MatchSolution>& solutions) {
    if (!query.duration_s && !query.waist_m) {
        return;
    }
    const auto conversion = [&](const Cut& cut) {
        return std::pow(cut.d_eff_m_per_V.value_or(0) * useful_length_m(query, cut), 2) /
               (cut.waves[0].index * cut.waves[1].index * cut.waves[2].index);
    };
    double most = 0;
    for (const MatchSolution& solution : solutions) {
        most = std::max(most, conversion(solution.cut));
    }
    for (MatchSolution& solution : solutions) {
        solution.useful_length_m = useful_length_m(query, solution.cut);
        solution.merit = most > 0 ? conversion(solution.cut) / most : 0;
    }
}

void sort_by_merit(std::vector<MatchSolution>& solutions) {
    std::ranges::stable_sort(solutions, std::greater(),
                             [](const MatchSolution& one) { return one.merit.value_or(0); });
}

}  // namespace triwave
