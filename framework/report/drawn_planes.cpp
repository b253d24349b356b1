#include "report/drawn_planes.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/interpolation.hpp"

namespace triwave {
namespace {

constexpr std::size_t least_drawn = 100;
/// More planes than this hold so many fringes that they are drawn as a band.
constexpr std::size_t most_smoothed = 400;
/// Light that grows by this factor after the first plane inside the crystal is amplified, and has
/// no fringes.
constexpr double amplified = 300;

bool is_amplified(const std::vector<PlaneSample>& measured) {
    const double unit = measured[1].total;
    return unit > 0 && std::ranges::max(measured, {}, &PlaneSample::total).total > amplified * unit;
}

}  // namespace

std::vector<double> drawn_planes(const std::vector<double>& measured_m) {
    const std::size_t intervals = measured_m.size() - 1;
    if (intervals < 4 || intervals > most_smoothed) {
        return measured_m;
    }
    const std::size_t parts = std::max<std::size_t>((least_drawn + intervals - 1) / intervals, 3);
    std::vector<double> drawn_m;
    drawn_m.reserve(intervals * parts + 1);
    for (std::size_t i = 0; i < intervals * parts; ++i) {
        drawn_m.push_back(std::lerp(measured_m[i / parts], measured_m[i / parts + 1],
                                    static_cast<double>(i % parts) / static_cast<double>(parts)));
    }
    drawn_m.push_back(measured_m.back());
    return drawn_m;
}

bool steep(const Pass& pass) { return std::ranges::any_of(pass.along, is_amplified); }

std::vector<PlaneSample> drawn_samples(const std::vector<PlaneSample>& measured,
                                       const std::vector<double>& measured_m,
                                       const std::vector<double>& drawn_m, bool steep) {
    if (drawn_m.size() == measured_m.size()) {
        return measured;
    }
    // An amplitude that starts in proportion to z, and then grows exponentially, is a line on this
    // scale.
    const double unit = measured[1].total;
    const bool grows = is_amplified(measured);
    // Light that is made has no shape at the entrance, so the next plane's stands in.
    const std::size_t first = measured[0].total > 0 ? 0 : 1;
    const std::span<const PlaneSample> lit = std::span(measured).subspan(first);
    std::vector<double> totals;
    totals.reserve(measured.size());
    for (const PlaneSample& sample : measured) {
        totals.push_back(grows ? std::asinh(std::sqrt(sample.total / unit)) : sample.total);
    }
    std::vector<PlaneSample> drawn;
    for (const double z_m : drawn_m) {
        if (const auto own = std::ranges::lower_bound(measured_m, z_m); *own == z_m) {
            drawn.push_back(measured[own - measured_m.begin()]);
            continue;
        }
        PlaneSample& sample = drawn.emplace_back();
        // A polynomial follows fringes, but rings where high gain sets in.
        const double total = steep ? monotone_between(measured_m, totals, z_m)
                                   : Interpolation(measured_m, z_m).of(totals);
        sample.total = grows ? unit * std::pow(std::sinh(total), 2) : std::max(total, 0.0);
        const Interpolation shape{std::span(measured_m).subspan(first),
                                  std::max(z_m, measured_m[first])};
        for (const std::size_t axis : {0, 1}) {
            sample.beam[axis] = {
                shape.of_each([&](std::size_t i) { return lit[i].beam[axis].mean; }),
                std::max(0.0,
                         shape.of_each([&](std::size_t i) { return lit[i].beam[axis].variance; }))};
            for (std::size_t j = 0; j < lit[0].cut[axis].size(); ++j) {
                const double share = shape.of_each([&](std::size_t i) {
                    return lit[i].total > 0 ? lit[i].cut[axis][j] / lit[i].total : 0;
                });
                sample.cut[axis].push_back(sample.total * std::max(share, 0.0));
            }
        }
    }
    return drawn;
}

}  // namespace triwave
