#include "engine/pass.hpp"

#include <algorithm>
#include <span>

namespace triwave {

PlaneSample& PlaneSample::operator+=(const PlaneSample& more) {
    total += more.total;
    peak += more.peak;
    earliest += more.earliest;
    const double share = total > 0 ? more.total / total : 0;
    for (const std::size_t axis : {0, 1}) {
        const double apart = more.beam[axis].mean - beam[axis].mean;
        beam[axis].variance = (1 - share) * (beam[axis].variance + share * apart * apart) +
                              share * more.beam[axis].variance;
        beam[axis].mean += share * apart;
        std::ranges::transform(cut[axis], more.cut[axis], cut[axis].begin(), std::plus());
    }
    for (const std::size_t axis : grid_axes) {
        at_edge[axis] += more.at_edge[axis];
        at_spectral_edge[axis] += more.at_spectral_edge[axis];
    }
    return *this;
}

PlaneSample& PlaneSample::operator*=(double factor) {
    total *= factor;
    peak *= factor;
    earliest *= factor;
    for (const std::span<double> values :
         std::initializer_list<std::span<double>>{at_edge, at_spectral_edge, cut[0], cut[1]}) {
        for (double& value : values) {
            value *= factor;
        }
    }
    return *this;
}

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

double peak_along(const Pass& pass, std::size_t field, double power) {
    double sum = 0;
    for (std::size_t plane = 1; plane < pass.z_m.size(); ++plane) {
        sum += (pass.z_m[plane] - pass.z_m[plane - 1]) *
               (std::pow(pass.along[field][plane - 1].peak, power) +
                std::pow(pass.along[field][plane].peak, power)) /
               2;
    }
    return sum;
}

const Measurement& brighter_face(const Pass& pass, std::size_t field) {
    return pass.in[field].total > pass.out[field].total ? pass.in[field] : pass.out[field];
}

}  // namespace triwave
