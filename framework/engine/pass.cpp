#include "engine/pass.hpp"

#include <algorithm>

namespace triwave {

double Pass::yardstick(std::size_t field, double floor) const {
    double yardstick = std::max(out[field].total, faintest);
    for (const PlaneSample& sample : along[field]) {
        yardstick = std::max(yardstick, floor * sample.total);
    }
    return yardstick;
}

bool at_edge(std::uint64_t sample, std::uint64_t points) {
    return at_spectral_edge((sample + points - points / 2) % points, points);
}

bool at_spectral_edge(std::uint64_t bin, std::uint64_t points) {
    const std::uint64_t distance = std::min(bin, points - bin);
    return points > 1 &&
           (distance == points / 2 ||
            2 * static_cast<double>(distance) >= (1 - edge_band) * static_cast<double>(points));
}

double work_of(const Grid& grid, const Stepping& stepping) {
    return static_cast<double>(grid.x.points) * static_cast<double>(grid.y.points) *
           static_cast<double>(grid.t.points) * static_cast<double>(stepping.stages());
}

}  // namespace triwave
