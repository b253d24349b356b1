#include "thermal/modes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "thermal/eigenproblem.hpp"

namespace triwave::thermal {
namespace {

using std::numbers::pi;

constexpr std::size_t cubic_terms = 4;
constexpr double fewest_sines = 28;
constexpr double most_sines = 1028;  // The eigenproblem's cost grows as the cube.

/// The Legendre polynomials of degree 0 to `degree`.
std::vector<double> legendre(std::size_t degree, double u) {
    std::vector<double> p = {1, u};
    for (std::size_t n = 2; n <= degree; ++n) {
        p.push_back(((2.0 * n - 1) * u * p[n - 1] - (n - 1.0) * p[n - 2]) / n);
    }
    return p;
}

/// The periodic band-limited curve that is 1 at one of `points` samples and 0 at the others.
double cardinal(double spacings_away, std::size_t points) {
    const double angle = pi * std::remainder(spacings_away, points) / points;
    if (std::abs(angle) < 1e-12) {
        return 1;
    }
    return std::sin(angle * points) /
           (points * (points % 2 == 0 ? std::tan(angle) : std::sin(angle)));
}

/// The transpose, with each of its columns times a weight.
Matrix weighted_transpose(const Matrix& matrix, const std::vector<double>& weights) {
    Matrix result = matrix.transposed();
    for (std::size_t i = 0; i < result.rows(); ++i) {
        for (std::size_t j = 0; j < result.columns(); ++j) {
            result[i][j] *= weights[j];
        }
    }
    return result;
}

}  // namespace

struct Modes::Quadrature {
    std::vector<double> nodes;
    std::vector<double> weights;

    /// Gauss's rule on equal panels. One panel integrates two periods of a sine.
    Quadrature(double from, double to, std::size_t panels) {
        constexpr std::size_t order = 12;
        const double half = (to - from) / (2.0 * panels);
        for (std::size_t i = 0; i < order; ++i) {
            double u = std::cos(pi * (i + 0.75) / (order + 0.5));
            double slope = 0;
            for (int newton = 0; newton < 6; ++newton) {
                const std::vector<double> p = legendre(order, u);
                slope = order * (u * p[order] - p[order - 1]) / (u * u - 1);
                u -= p[order] / slope;
            }
            for (std::size_t panel = 0; panel < panels; ++panel) {
                nodes.push_back(from + half * (2.0 * panel + 1 + u));
                weights.push_back(2 * half / ((1 - u * u) * slope * slope));
            }
        }
    }
};

Modes::Modes(const Crossing& given) : crossing(given) {
    const double margin_m = (crossing.extent_m - crossing.window_m) / 2;
    core_m_ = crossing.extent_m;
    if (margin_m > 1e-3 * crossing.window_m) {  // A sliver would only spoil the conditioning.
        core_m_ = crossing.window_m;
        scale_m_ = core_m_ / 16;
        log_range_ = std::log1p(margin_m / scale_m_);
        margin_degree_ = static_cast<std::size_t>(5 + 1.7 * log_range_);
    }
    const double samples = std::round(crossing.points * core_m_ / crossing.window_m);
    sines_ = static_cast<std::size_t>(std::clamp(samples + 4, fewest_sines, most_sines));
    find_modes();
    connect_grid();
}

/// In order: a ramp to each end of the core, which stays level through the margin; two more terms
/// of the cubic; the sines; each margin's polynomials, which are zero where the core ends.
Modes::Sampled Modes::basis_at(const std::vector<double>& positions_m) const {
    const std::size_t in_core = cubic_terms + sines_;
    const Matrix zeros(positions_m.size(), in_core + 2 * margin_degree_);
    Sampled basis{zeros, zeros};
    for (std::size_t i = 0; i < positions_m.size(); ++i) {
        double* value = basis.values[i];
        double* slope = basis.slopes[i];
        const double x = std::clamp(positions_m[i], -crossing.extent_m / 2, crossing.extent_m / 2);
        if (const double distance = std::abs(x) - core_m_ / 2; distance > 0) {
            const std::size_t side = x > 0 ? 1 : 0;
            const double u = 2 * std::log1p(distance / scale_m_) / log_range_ - 1;
            const double du_dx = std::copysign(2 / (log_range_ * (scale_m_ + distance)), x);
            const std::vector<double> p = legendre(margin_degree_, u);
            value[side] = 1;
            for (std::size_t n = 0; n < margin_degree_; ++n) {
                const std::size_t j = in_core + side * margin_degree_ + n;
                value[j] = n == 0 ? u + 1 : (p[n + 1] - p[n - 1]) / (2.0 * n + 1);
                slope[j] = p[n] * du_dx;
            }
            continue;
        }
        const double u = 2 * x / core_m_;
        const double cubic[cubic_terms][2] = {{(1 - u) / 2, -0.5},
                                              {(1 + u) / 2, 0.5},
                                              {1 - u * u, -2 * u},
                                              {u * (1 - u * u), 1 - 3 * u * u}};
        for (std::size_t j = 0; j < cubic_terms; ++j) {
            value[j] = cubic[j][0];
            slope[j] = cubic[j][1] * 2 / core_m_;
        }
        for (std::size_t n = 1; n <= sines_; ++n) {
            const double angle = n * pi * (u + 1) / 2;
            value[cubic_terms + n - 1] = std::sin(angle);
            slope[cubic_terms + n - 1] = std::cos(angle) * n * pi / core_m_;
        }
    }
    return basis;
}

Modes::Quadrature Modes::block_quadrature() const {
    Quadrature rule(-core_m_ / 2, core_m_ / 2, sines_ / 2);
    if (margin_degree_ > 0) {
        const Quadrature margin(0, log_range_, margin_degree_ / 2);
        for (std::size_t i = 0; i < margin.nodes.size(); ++i) {
            const double distance = scale_m_ * std::expm1(margin.nodes[i]);
            for (const double side : {-1.0, 1.0}) {
                rule.nodes.push_back(side * (core_m_ / 2 + distance));
                rule.weights.push_back(margin.weights[i] * (scale_m_ + distance));
            }
        }
    }
    return rule;
}

void Modes::find_modes() {
    const Quadrature rule = block_quadrature();
    const Sampled basis = basis_at(rule.nodes);
    const Matrix ends = basis_at({-crossing.extent_m / 2, crossing.extent_m / 2}).values;
    const Matrix mass = weighted_transpose(basis.values, rule.weights) * basis.values;
    Matrix stiffness = weighted_transpose(basis.slopes, rule.weights) * basis.slopes;
    for (std::size_t i = 0; i < mass.rows(); ++i) {
        for (std::size_t j = 0; j < mass.rows(); ++j) {
            stiffness[i][j] += crossing.cooling_per_m[0] * ends[0][i] * ends[0][j] +
                               crossing.cooling_per_m[1] * ends[1][i] * ends[1][j];
        }
    }
    Eigenpairs pairs = eigenpairs(stiffness, mass, 1 / (crossing.extent_m * core_m_));
    eigenvalues_per_m2 = std::move(pairs.values);
    vectors_ = std::move(pairs.vectors);
    on_faces = ends * vectors_;

    const Matrix moments = mass * vectors_;
    for (std::size_t mode = 0; mode < count(); ++mode) {
        integrals.push_back(moments[0][mode] + moments[1][mode]);  // The two ramps add up to 1.
    }
}

void Modes::connect_grid() {
    const plugin::Axis axis{crossing.points, crossing.window_m};
    const double heated_m = std::min(crossing.window_m, crossing.extent_m);
    const auto samples = static_cast<std::size_t>(heated_m / axis.spacing());
    const Quadrature rule(-heated_m / 2, heated_m / 2, std::max(sines_, samples) / 2);
    Matrix curves(rule.nodes.size(), axis.points);
    std::vector<double> positions_m;
    for (std::size_t j = 0; j < axis.points; ++j) {
        const double x = axis.position(j);
        positions_m.push_back(x);
        for (std::size_t i = 0; i < rule.nodes.size(); ++i) {
            curves[i][j] = cardinal((rule.nodes[i] - x) / axis.spacing(), axis.points);
        }
        double sum_m = heated_m;
        for (std::size_t bin = 1; bin < axis.points; ++bin) {
            const double k = axis.frequency(bin);
            sum_m += 2 * std::sin(k * heated_m / 2) / k * std::cos(k * x);
        }
        sample_widths_m.push_back(sum_m / axis.points);
    }
    analysis = vectors_.transposed() *
               (weighted_transpose(basis_at(rule.nodes).values, rule.weights) * curves);
    synthesis = at(positions_m);
}

Matrix Modes::at(const std::vector<double>& positions_m) const {
    return basis_at(positions_m).values * vectors_;
}

std::vector<double> Modes::survey_positions_m() const {
    constexpr int each_side = 50;
    const double half_m = crossing.extent_m / 2;
    // Positions go as sinh(stretch u), with half the grid's spacing at the centre, or less.
    const double ratio = crossing.extent_m * crossing.points / (crossing.window_m * each_side);
    double stretch = 1;
    for (int pass = 0; pass < 30; ++pass) {
        stretch = std::max(std::asinh(ratio * stretch), 1e-3);
    }
    std::vector<double> positions_m;
    for (int i = -each_side; i <= each_side; ++i) {
        const double u = static_cast<double>(i) / each_side;
        positions_m.push_back(half_m * (std::sinh(stretch * u) / std::sinh(stretch)));
    }
    return positions_m;
}

}  // namespace triwave::thermal
