// Searches along one variable.
#pragma once

#include <functional>
#include <limits>
#include <vector>

namespace triwave {

struct Roots {
    std::vector<double> at{};  ///< Ascending.
    /// Where |f| was least, and that value: how near it came if there is no root.
    double nearest = 0;
    double miss = std::numeric_limits<double>::infinity();
};

/// All zeros of a continuous function, also a pair that lies between two samples. Stretches where
/// it is NaN are skipped.
Roots find_roots(const std::function<double(double)>& f, double low, double high, int intervals);

/// The first angle from zero at which a smooth periodic function is largest.
double best_angle(const std::function<double(double)>& f);

}  // namespace triwave
