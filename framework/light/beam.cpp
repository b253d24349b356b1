#include "light/beam.hpp"

#include <cmath>

#include "core/constants.hpp"
#include "core/errors.hpp"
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

/// The amplitude at the focus, against the radius in waists.
using RadialShape = std::function<Complex(double)>;

/// A Gaussian with a wavefront error. With p = 2 r^2, its intensity is exp(-p) and its phase is
/// -a (exp(-p) + p / 4). The first term has the beam's own shape, as a thermal lens has, and the
/// second cancels the mean curvature. The second moments then give M^4 = 1 + 7 a^2 / 36.
RadialShape aberrated_gaussian(double m2) {
    return [a = std::sqrt((m2 * m2 - 1) * 36 / 7)](double r) {
        const double p = 2 * r * r;
        return std::polar(std::exp(-p / 2), a * (1 - std::exp(-p) - p / 4));
    };
}

std::vector<Complex> sampled_radial(const RadialShape& shape, const Gaussian& gaussian,
                                    const Grid& grid) {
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
            values.push_back(shape(std::hypot(in_waists(0, x), in_waists(1, y))));
        }
    }
    // From the focus back to the entrance.
    std::array<std::vector<Complex>, 2> factors;
    for (const std::size_t axis : {0, 1}) {
        for (std::uint64_t bin = 0; bin < axes[axis].points; ++bin) {
            const double k = axes[axis].frequency(bin);
            factors[axis].push_back(std::polar(1.0, gaussian[axis].chirp * k * k / 2));
        }
    }
    Fourier().filter_plane(values, factors);
    return values;
}

double chirp_of(const BeamConfig& config, const BeamMedium& medium, std::size_t axis) {
    return config.focus_m[axis].value_or(medium.length_m / 2) / medium.diffracting_per_m[axis];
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
        const double waist_m = config.waist_m[axis].value_or(std::sqrt(
            config.m2 * medium.length_m / (config.xi.value_or(1) * medium.wavenumber_per_m)));
        gaussian[axis] = {.width = waist_m / 2,
                          .bandwidth = 1 / waist_m,
                          .centre = config.offset_m[axis],
                          .chirp = chirp_of(config, medium, axis),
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
            extent.bandwidth *= widening * config.m2;
        }
    }
    if (flat_top) {
        beam.area_m2 *= std::tgamma(1 + 2 / order) * std::pow(2, 1 - 2 / order);
    }
    RadialShape shape;
    if (flat_top) {
        shape = [order](double r) { return std::exp(-std::pow(r, order)); };
    } else if (config.m2 > 1) {
        shape = aberrated_gaussian(config.m2);
    }
    beam.sampled = [=](const Grid& grid) {
        std::vector<Complex> values =
            shape ? sampled_radial(shape, gaussian, grid) : sampled_terms(terms, gaussian, grid);
        tilt(values, gaussian, grid);
        return values;
    };
    return beam;
}

Beam placed_beam(Light light, const BeamConfig& config, const BeamMedium& medium,
                 const std::string& key) {
    Beam beam{.area_m2 = light.amount(), .symmetry_unknown = true};
    for (const std::size_t axis : {0, 1}) {
        const Footprint& print = light.fields[0].footprints[axis];
        light.pending[axis] = {.steps = {{.gap = -chirp_of(config, medium, axis)}},
                               .shift = config.offset_m[axis] - print.rms.centre,
                               .tilt = medium.tilt_per_m[axis]};
        beam.extents[axis] = carried(print.extent, light.pending[axis]);
    }
    beam.sampled = [light = std::move(light), key](const Grid& grid) {
        return blaming(key, [&] {
            return resampled(light, light.fields[0], {grid.x, grid.y}, light.fields[0].factor);
        });
    };
    return beam;
}

std::vector<Complex> gaussian_beam(const std::array<Extent, 2>& extents, const Grid& grid) {
    return sampled_terms({{1, {0, 0}}}, extents, grid);
}

}  // namespace triwave
