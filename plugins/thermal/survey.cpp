#include "thermal/survey.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

namespace triwave::thermal {
namespace {

/// A tile of points from the one before `best` to the one after.
std::vector<double> closer(const std::vector<double>& positions, std::size_t best) {
    const double from = positions[std::max<std::size_t>(best, 1) - 1];
    const double to = positions[std::min(best + 1, positions.size() - 1)];
    std::vector<double> result;
    result.reserve(Matrix::tile);
    for (std::size_t i = 0; i < Matrix::tile; ++i) {
        result.push_back(from + (to - from) * i / (Matrix::tile - 1));
    }
    return result;
}

/// The highest rise in a plane, found by closing in on the highest point of `field`.
double plane_peak(const Modes& x, const Modes& y, const Matrix& amplitudes, Matrix field,
                  std::vector<double> x_m, std::vector<double> y_m) {
    double peak = -std::numeric_limits<double>::infinity();
    for (int zooms_left = 4;; --zooms_left) {
        std::vector<double> values(x_m.size() * y_m.size());
        field.copy_to(values.data());
        const std::size_t best = std::max_element(values.begin(), values.end()) - values.begin();
        peak = std::max(peak, values[best]);
        if (zooms_left == 0) {
            return peak;
        }
        y_m = closer(y_m, best / x_m.size());
        x_m = closer(x_m, best % x_m.size());
        field = y.at(y_m) * amplitudes * x.at(x_m).transposed();
    }
}

/// The maximum of a function with one hump, by golden sections.
template <class Function>
double highest(const Function& function, double from, double to) {
    constexpr double golden = std::numbers::phi - 1;
    double inner = from + golden * (to - from);
    double best = function(inner);
    for (int section = 0; section < 12; ++section) {
        const double trial = to - golden * (to - from);
        if (const double value = function(trial); value > best) {
            to = inner;
            inner = trial;
            best = value;
        } else {
            from = to;
            to = trial;
        }
    }
    return best;
}

}  // namespace

Survey survey_block(const Modes& x, const Modes& y, const Axial& z) {
    Survey block{x.survey_positions_m(), y.survey_positions_m(), {}};
    const Matrix along_x = x.at(block.x_m).transposed();
    const Matrix along_y = y.at(block.y_m);
    const std::vector<double>& z_m = z.planes_m();
    const std::size_t area = block.x_m.size() * block.y_m.size();
    block.rise_K.resize(area * z_m.size());
    for (std::size_t plane = 0; plane < z_m.size(); ++plane) {
        (along_y * z.rise[plane] * along_x).copy_to(&block.rise_K[plane * area]);
    }

    const auto peak_at = [&](double position_m) {
        const Matrix amplitudes = z.rise_at(position_m);
        return plane_peak(x, y, amplitudes, along_y * amplitudes * along_x, block.x_m, block.y_m);
    };
    const std::size_t hottest =
        (std::max_element(block.rise_K.begin(), block.rise_K.end()) - block.rise_K.begin()) / area;
    block.max_rise_K = peak_at(z_m[hottest]);
    const std::size_t layers = z_m.size() - 1;
    for (std::size_t i = 0; i < layers; ++i) {
        // A cooled end hides a peak that lies just behind it.
        if (i == hottest || i + 1 == hottest || i == 0 || i + 1 == layers) {
            block.max_rise_K = std::max(block.max_rise_K, highest(peak_at, z_m[i], z_m[i + 1]));
        }
    }
    return block;
}

}  // namespace triwave::thermal
