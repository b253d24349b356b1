// An index from a table: a not-a-knot cubic spline in ln(wavelength), in which the ultraviolet and
// infrared terms of a Sellmeier curve are equally gentle. Its GVD is continuous.
#include <fmt/format.h>

#include <cmath>

#include "materials/curve.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave::materials {
namespace {

/// The spline's second derivative at each of four or more knots.
std::vector<double> curvatures(const std::vector<double>& x, const std::vector<double>& y) {
    const std::size_t last = x.size() - 1;
    std::vector<double> below(last);
    std::vector<double> diagonal(last);
    std::vector<double> above(last);
    std::vector<double> m(last + 1);
    for (std::size_t i = 1; i < last; ++i) {
        below[i] = x[i] - x[i - 1];
        above[i] = x[i + 1] - x[i];
        diagonal[i] = 2 * (below[i] + above[i]);
        m[i] = 6 * ((y[i + 1] - y[i]) / above[i] - (y[i] - y[i - 1]) / below[i]);
    }
    // The curvature is linear across the two outer intervals, which removes the end unknowns.
    const double left = below[1] / above[1];
    const double right = above[last - 1] / below[last - 1];
    diagonal[1] += below[1] * (1 + left);
    above[1] -= below[1] * left;
    diagonal[last - 1] += above[last - 1] * (1 + right);
    below[last - 1] -= above[last - 1] * right;
    for (std::size_t i = 2; i < last; ++i) {
        const double factor = below[i] / diagonal[i - 1];
        diagonal[i] -= factor * above[i - 1];
        m[i] -= factor * m[i - 1];
    }
    for (std::size_t i = last - 1; i > 0; --i) {
        m[i] = (m[i] - above[i] * m[i + 1]) / diagonal[i];
    }
    m[0] = m[1] + left * (m[1] - m[2]);
    m[last] = m[last - 1] + right * (m[last - 1] - m[last - 2]);
    return m;
}

class Table final : public Curve {
public:
    Table(const IndexRows& rows, double dn_dT, double reference_celsius)
        : dn_dT_(dn_dT), reference_celsius_(reference_celsius) {
        for (const auto& [wavelength_um, index] : rows) {
            x_.push_back(std::log(wavelength_um));
            y_.push_back(index);
        }
        m_ = curvatures(x_, y_);
    }

    void evaluate(std::span<double> values, double celsius) const override {
        for (double& value : values) {
            const double x = std::log(value);
            const auto i = std::upper_bound(x_.begin() + 1, x_.end() - 1, x) - x_.begin() - 1;
            const double h = x_[i + 1] - x_[i];
            const double t = (x - x_[i]) / h;
            value = y_[i] + t * (y_[i + 1] - y_[i]) -
                    h * h * t * (1 - t) * ((2 - t) * m_[i] + (1 + t) * m_[i + 1]) / 6 +
                    dn_dT_ * (celsius - reference_celsius_);
        }
    }

private:
    std::vector<double> x_, y_, m_;
    double dn_dT_;
    double reference_celsius_;
};

}  // namespace

std::unique_ptr<Curve> table_curve(IndexRows rows, double dn_dT_per_K, double reference_celsius) {
    if (rows.size() < 4) {
        throw plugin::BadInput("a table needs at least four rows");
    }
    std::sort(rows.begin(), rows.end());
    for (std::size_t i = 1; i < rows.size(); ++i) {
        if (rows[i][0] == rows[i - 1][0]) {
            throw plugin::BadInput(fmt::format("the table has {} um twice", rows[i][0]));
        }
    }
    return std::make_unique<Table>(smoothed(rows), dn_dT_per_K, reference_celsius);
}

}  // namespace triwave::materials
