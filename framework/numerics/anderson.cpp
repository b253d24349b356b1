#include "numerics/anderson.hpp"

#include <numeric>

namespace triwave {
namespace {

/// The weights, which sum to one, of the shortest mix of vectors with these inner products.
std::vector<double> shortest_mix(std::vector<std::vector<double>> products) {
    const std::size_t count = products.size();
    std::vector<double> weights(count, 1);
    for (std::size_t i = 0; i < count; ++i) {
        products[i][i] *= 1 + 1e-8;  // Keeps nearly parallel residuals from being singular.
    }
    for (std::size_t pivot = 0; pivot < count; ++pivot) {
        for (std::size_t row = 0; row < count; ++row) {
            const double factor = row == pivot ? 0 : products[row][pivot] / products[pivot][pivot];
            for (std::size_t column = pivot; column < count; ++column) {
                products[row][column] -= factor * products[pivot][column];
            }
            weights[row] -= factor * weights[pivot];
        }
    }
    for (std::size_t i = 0; i < count; ++i) {
        weights[i] /= products[i][i];
    }
    const double sum = std::reduce(weights.begin(), weights.end());
    for (double& weight : weights) {
        weight /= sum;
    }
    return weights;
}

}  // namespace

std::vector<double> Anderson::next(const std::vector<double>& x, const std::vector<double>& image,
                                   double damping) {
    if (history_.size() == depth_) {
        history_.pop_front();
        for (Iterate& iterate : history_) {
            iterate.products.pop_front();
        }
    }
    Iterate& latest = history_.emplace_back(Iterate{x, image});
    for (std::size_t i = 0; i < x.size(); ++i) {
        latest.residual[i] -= x[i];
    }
    for (const Iterate& earlier : history_) {
        latest.products.push_back(std::transform_reduce(
            latest.residual.begin(), latest.residual.end(), earlier.residual.begin(), 0.0));
    }
    const std::size_t count = history_.size();
    std::vector products(count, std::vector<double>(count));
    for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            products[i][j] = products[j][i] = history_[i].products[j];
        }
    }
    const std::vector<double> weights = shortest_mix(products);
    std::vector<double> mixed(x.size());
    for (std::size_t j = 0; j < count; ++j) {
        const Iterate& iterate = history_[j];
        const double weight = weights[j];
        for (std::size_t i = 0; i < mixed.size(); ++i) {
            mixed[i] += weight * (iterate.x[i] + damping * iterate.residual[i]);
        }
    }
    return mixed;
}

}  // namespace triwave
