#include "light/shapes.hpp"

#include <cmath>
#include <utility>

#include "numerics/fourier.hpp"

namespace triwave {

namespace {

using Complex = std::complex<double>;

}  // namespace

std::vector<Complex> sampled_mode(int order, const Extent& fundamental, const plugin::Axis& axis) {
    std::vector<Complex> values(axis.points, 1.0);
    if (axis.points == 1) {
        return values;
    }
    const double variance = fundamental.width * fundamental.width;
    const Complex q(1, -fundamental.chirp / (2 * variance));
    const Complex height = std::polar(1.0, -order * std::arg(q)) / std::sqrt(q);
    const Complex curvature = -1.0 / (4 * variance * q);
    const double per_width = 1 / (fundamental.width * std::abs(q));
    for (std::uint64_t i = 0; i < axis.points; ++i) {
        const double distance = axis.position(i) - fundamental.centre;
        // The recurrence of H_n / sqrt(2^n n!), which stays of moderate size.
        double before = 0;
        double polynomial = 1;
        for (int n = 0; n < order; ++n) {
            before = std::exchange(
                polynomial,
                (distance * per_width * polynomial - std::sqrt(n) * before) / std::sqrt(n + 1));
        }
        values[i] = height * polynomial * std::exp(curvature * (distance * distance));
    }
    return values;
}

Extent extent_of(std::vector<Complex> curve, const plugin::Axis& axis) {
    const auto width = [&](double (plugin::Axis::*place)(std::uint64_t) const) {
        std::vector<double> places;
        std::vector<double> intensity;
        for (std::uint64_t i = 0; i < axis.points; ++i) {
            places.push_back((axis.*place)(i));
            intensity.push_back(std::norm(curve[i]));
        }
        return gaussian_width(places, intensity, 0);
    };
    Extent extent{.width = width(&plugin::Axis::position)};
    Fourier().forward(curve);
    extent.bandwidth = width(&plugin::Axis::frequency);
    return extent;
}

Extent extent_of(const std::function<double(double)>& amplitude, double unit) {
    const plugin::Axis axis{2048, 24 * unit};
    std::vector<Complex> curve(axis.points);
    for (std::uint64_t i = 0; i < axis.points; ++i) {
        curve[i] = amplitude(axis.position(i) / unit);
    }
    return extent_of(std::move(curve), axis);
}

}  // namespace triwave
