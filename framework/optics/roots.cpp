#include "optics/roots.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

#include "core/constants.hpp"

namespace triwave {
namespace {

using Function = std::function<double(double)>;

double root_between(const Function& f, double low, double high) {
    std::uintmax_t iterations = 100;
    const auto [left, right] = boost::math::tools::toms748_solve(
        f, low, high, boost::math::tools::eps_tolerance<double>(46), iterations);
    return (left + right) / 2;
}

/// The place and the value.
std::pair<double, double> least_between(const Function& f, double low, double high) {
    std::uintmax_t iterations = 100;
    return boost::math::tools::brent_find_minima(f, low, high, 26, iterations);
}

}  // namespace

Roots find_roots(const Function& f, double low, double high, int intervals) {
    std::vector<double> x;
    std::vector<double> y;
    for (int i = 0; i <= intervals; ++i) {
        x.push_back(std::lerp(low, high, 1.0 * i / intervals));
        y.push_back(f(x.back()));
    }
    Roots roots;
    const auto consider = [&roots](double place, double miss) {
        if (miss < roots.miss) {
            roots.nearest = place;
            roots.miss = miss;
        }
    };
    for (int i = 0; i <= intervals; ++i) {
        consider(x[i], std::abs(y[i]));
        if (y[i] == 0) {
            roots.at.push_back(x[i]);
        } else if (i < intervals && y[i] * y[i + 1] < 0) {
            roots.at.push_back(root_between(f, x[i], x[i + 1]));
        } else if (i > 0 && i < intervals && y[i - 1] / y[i] > 1 + 1e-9 && y[i + 1] / y[i] >= 1) {
            // It turns back here, perhaps after crossing zero.
            const double sign = std::copysign(1.0, y[i]);
            const auto [turn, depth] =
                least_between([&](double at) { return sign * f(at); }, x[i - 1], x[i + 1]);
            consider(turn, std::abs(depth));
            if (depth < 0) {
                roots.at.push_back(root_between(f, x[i - 1], turn));
                roots.at.push_back(root_between(f, turn, x[i + 1]));
            }
        }
    }
    return roots;
}

double best_angle(const Function& f) {
    // Crystal symmetry puts most optima on a multiple of 15 degrees: those come out exact.
    constexpr int step_degrees = 5;
    constexpr double rounding = 1 + 1e-9;
    int best = 0;
    double largest = f(0);
    for (int degrees = step_degrees; degrees < 360; degrees += step_degrees) {
        if (const double value = f(degrees * degree); value > largest * rounding) {
            best = degrees;
            largest = value;
        }
    }
    const auto [angle, least] =
        least_between([&](double at) { return -f(at); }, (best - step_degrees) * degree,
                      (best + step_degrees) * degree);
    return -least > largest * rounding ? angle : best * degree;
}

}  // namespace triwave
