#include "light/beam.hpp"

#include <cmath>

#include "core/constants.hpp"
#include "light/shapes.hpp"
#include "numerics/fourier.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;
using plugin::Axis;
using plugin::Grid;
using Gaussian = std::array<Extent, 2>;  ///< The fundamental mode, along x and y.

/// One Hermite-Gaussian mode in a sum of them.
struct Term {
    Complex weight;
    std::array<int, 2> orders;
};

/// The expansion of M. W. Beijersbergen et al., Opt. Commun. 96, 123 (1993). Through it a
/// Laguerre-Gaussian mode may be elliptical and astigmatic too. Its phase goes as exp(i l phi).
std::vector<Term> laguerre_terms(int p, int l) {
    const int n = p + std::max(l, 0);
    const int m = p + std::max(-l, 0);
    std::vector<double> coefficients(n + m + 1);  // Of (1 - t)^n (1 + t)^m
    coefficients[0] = 1;
    for (int factor = 0; factor < n + m; ++factor) {
        for (int k = factor + 1; k > 0; --k) {
            coefficients[k] += (factor < n ? -1 : 1) * coefficients[k - 1];
        }
    }
    const auto factorial = [](int value) { return std::tgamma(value + 1); };
    std::vector<Term> terms;
    Complex turn = p % 2 == 0 ? 1 : -1;
    for (int k = 0; k <= n + m; ++k, turn *= Complex(0, -1)) {
        const double size = std::sqrt(factorial(n + m - k) * factorial(k) /
                                      (std::ldexp(factorial(n) * factorial(m), n + m)));
        terms.push_back({turn * size * coefficients[k], {n + m - k, k}});
    }
    return terms;
}

std::vector<Complex> sampled_terms(const std::vector<Term>& terms, const Gaussian& gaussian,
                                   const Grid& grid) {
    std::vector<Complex> values(grid.slice_points());
    for (const Term& term : terms) {
        const std::vector<Complex> along_x = sampled_mode(term.orders[0], gaussian[0], grid.x);
        Complex* cell = values.data();
        for (const Complex y : sampled_mode(term.orders[1], gaussian[1], grid.y)) {
            const Complex row = term.weight * y;
            for (const Complex x : along_x) {
                *cell++ += product(row, x);
            }
        }
    }
    return values;
}

/// How many times the highest of the modes is wider than the fundamental, in x and in kx alike.
double mode_widening(const std::vector<Term>& terms, std::size_t axis) {
    int order = 0;
    for (const Term& term : terms) {
        order = std::max(order, term.orders[axis]);
    }
    const Axis line{1024, 60};
    return order == 0 ? 1 : extent_of(sampled_mode(order, {.width = 1}, line), line).width;
}

std::vector<Complex> sampled_flat_top(double order, const Gaussian& gaussian, const Grid& grid) {
    const std::array<Axis, 2> axes = {grid.x, grid.y};
    const auto in_waists = [&](std::size_t axis, std::uint64_t i) {
        return axes[axis].points == 1
                   ? 0
                   : (axes[axis].position(i) - gaussian[axis].centre) / (2 * gaussian[axis].width);
    };
    std::vector<Complex> values;
    values.reserve(grid.slice_points());
    for (std::uint64_t y = 0; y < grid.y.points; ++y) {
        for (std::uint64_t x = 0; x < grid.x.points; ++x) {
            const double radius = std::hypot(in_waists(0, x), in_waists(1, y));
            values.emplace_back(std::exp(-std::pow(radius, order)));
        }
    }
    // From the focus back to the entrance.
    Fourier fourier;
    for (const std::size_t axis : {0, 1}) {
        std::vector<Complex> factors(axes[axis].points);
        for (std::uint64_t bin = 0; bin < factors.size(); ++bin) {
            const double k = axes[axis].frequency(bin);
            factors[bin] = std::polar(1.0, gaussian[axis].chirp * k * k / 2);
        }
        for (std::uint64_t line = 0; line < axes[1 - axis].points; ++line) {
            fourier.filter(&values[axis == 0 ? line * grid.x.points : line],
                           axis == 0 ? 1 : grid.x.points, factors);
        }
    }
    return values;
}

void tilt(std::vector<Complex>& values, const Gaussian& gaussian, const Grid& grid) {
    if (gaussian[0].carrier == 0 && gaussian[1].carrier == 0) {
        return;
    }
    Complex* cell = values.data();
    for (std::uint64_t y = 0; y < grid.y.points; ++y) {
        const double row = gaussian[1].carrier * (grid.y.position(y) - gaussian[1].centre);
        for (std::uint64_t x = 0; x < grid.x.points; ++x) {
            *cell++ *= std::polar(
                1.0, row + gaussian[0].carrier * (grid.x.position(x) - gaussian[0].centre));
        }
    }
}

}  // namespace

Beam shaped_beam(const BeamConfig& config, const BeamMedium& medium) {
    Gaussian gaussian;
    for (const std::size_t axis : {0, 1}) {
        const double waist_m = config.waist_m[axis].value_or(
            std::sqrt(medium.length_m / (config.xi.value_or(1) * medium.wavenumber_per_m)));
        gaussian[axis] = {.width = waist_m / 2,
                          .bandwidth = 1 / waist_m,
                          .centre = config.offset_m[axis],
                          .chirp = config.focus_m[axis].value_or(medium.length_m / 2) /
                                   medium.diffracting_per_m[axis],
                          .carrier = medium.tilt_per_m[axis]};
    }
    Beam beam{gaussian, two_pi * gaussian[0].width * gaussian[1].width};
    const double order = config.order;
    const bool flat_top = config.profile == BeamProfile::super_gaussian;
    const std::vector<Term> terms = config.profile == BeamProfile::laguerre_gaussian
                                        ? laguerre_terms(config.mode[0], config.mode[1])
                                        : std::vector<Term>{{1, config.mode}};
    for (const std::size_t axis : {0, 1}) {
        Extent& extent = beam.extents[axis];
        if (flat_top) {
            const Extent cut =
                extent_of([order](double r) { return std::exp(-std::pow(std::abs(r), order)); },
                          2 * extent.width);
            extent.width = cut.width;
            extent.bandwidth = cut.bandwidth;
        } else {
            const double widening = mode_widening(terms, axis);
            extent.width *= widening;
            extent.bandwidth *= widening;
        }
    }
    if (flat_top) {
        beam.area_m2 *= std::tgamma(1 + 2 / order) * std::pow(2, 1 - 2 / order);
    }
    beam.sampled = [=](const Grid& grid) {
        std::vector<Complex> values = flat_top ? sampled_flat_top(order, gaussian, grid)
                                               : sampled_terms(terms, gaussian, grid);
        tilt(values, gaussian, grid);
        return values;
    };
    return beam;
}

std::vector<Complex> gaussian_beam(const std::array<Extent, 2>& extents, const Grid& grid) {
    return sampled_terms({{1, {0, 0}}}, extents, grid);
}

}  // namespace triwave
