// A spline through rounded indices turns their last digit into GVD. A Sellmeier curve has too few
// constants to follow that noise, so it is fitted to such a table by least squares.
#include <Eigen/QR>
#include <algorithm>
#include <cmath>

#include "materials/curve.hpp"

namespace triwave::materials {
namespace {

/// The value of the table's last decimal place, or 0 if it has more than five.
double last_place(const IndexRows& rows) {
    for (const double place : {1e-3, 1e-4, 1e-5}) {
        if (std::ranges::all_of(rows, [place](const auto& row) {
                return std::abs(std::remainder(row[1], place)) < 1e-12;
            })) {
            return place;
        }
    }
    return 0;
}

/// n^2 as a sum of 1, u, v, u^2, v^2 and so on, where u has a pole in the ultraviolet, and v one in
/// the infrared.
struct SellmeierSeries {
    double shortest_um = 0;
    double longest_um = 0;
    double ultraviolet = 0;  ///< (pole / shortest)^2
    double infrared = 0;     ///< (longest / pole)^2
    Eigen::Index count = 0;
    Eigen::VectorXd weights{};
    Eigen::VectorXd misses{};  ///< Of the index, at each row.
    /// The sum of the squared misses, had each row been left out of the fit in its turn.
    double prediction_error = HUGE_VAL;

    [[nodiscard]] Eigen::VectorXd terms(double wavelength_um) const {
        const double u = 1 / (std::pow(wavelength_um / shortest_um, 2) - ultraviolet);
        const double v = 1 / (std::pow(longest_um / wavelength_um, 2) - infrared);
        Eigen::VectorXd terms = Eigen::VectorXd::Ones(count);
        for (Eigen::Index i = 1; i < count; ++i) {
            terms[i] = terms[std::max<Eigen::Index>(i - 2, 0)] * (i % 2 == 1 ? u : v);
        }
        return terms;
    }

    void fit(const IndexRows& rows) {
        Eigen::MatrixXd basis(std::ssize(rows), count);
        Eigen::ArrayXd index(basis.rows());
        for (Eigen::Index i = 0; i < basis.rows(); ++i) {
            basis.row(i) = terms(rows[i][0]);
            index[i] = rows[i][1];
        }
        const Eigen::HouseholderQR<Eigen::MatrixXd> factors(basis);
        const Eigen::VectorXd squares = index.square();
        weights = factors.solve(squares);
        misses = (basis * weights - squares).array() / (2 * index);
        const Eigen::MatrixXd orthonormal =
            factors.householderQ() * Eigen::MatrixXd::Identity(basis.rows(), count);
        prediction_error =
            (misses.array() / (1 - orthonormal.rowwise().squaredNorm().array())).square().sum();
    }
};

SellmeierSeries best_series(const IndexRows& rows) {
    SellmeierSeries best;
    for (Eigen::Index count = 3; count <= std::min<Eigen::Index>(7, std::ssize(rows) - 2);
         ++count) {
        // One more term must halve the error, or it would only follow the noise.
        double to_beat = best.prediction_error / 2;
        for (const double ultraviolet : {0.0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65}) {
            for (const double infrared : {0.0, 0.1, 0.2, 0.4}) {
                SellmeierSeries series{rows.front()[0], rows.back()[0], ultraviolet, infrared,
                                       count};
                series.fit(rows);
                if (series.prediction_error < to_beat) {
                    to_beat = series.prediction_error;
                    best = std::move(series);
                }
            }
        }
    }
    return best;
}

}  // namespace

IndexRows smoothed(const IndexRows& rows) {
    const double place = last_place(rows);
    const SellmeierSeries series = place > 0 ? best_series(rows) : SellmeierSeries{};
    if (series.count == 0) {
        return rows;
    }
    // A measurement scatters by more than its rounding. But misses that run alike from row to row
    // are a feature that the series lacks, such as an absorption line.
    const Eigen::VectorXd& misses = series.misses;
    const Eigen::Index pairs = misses.size() - 1;
    const bool scattered = misses.head(pairs).dot(misses.tail(pairs)) < 0.3 * misses.squaredNorm();
    if (!(misses.cwiseAbs().maxCoeff() <= (scattered ? std::min(10 * place, 1e-3) : place))) {
        return rows;
    }
    constexpr int intervals = 256;
    IndexRows dense;
    for (int i = 0; i <= intervals; ++i) {
        const double wavelength_um =
            series.shortest_um *
            std::pow(series.longest_um / series.shortest_um, 1.0 * i / intervals);
        dense.push_back(
            {wavelength_um, std::sqrt(series.terms(wavelength_um).dot(series.weights))});
    }
    return dense;
}

}  // namespace triwave::materials
