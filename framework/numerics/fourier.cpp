#include "numerics/fourier.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unsupported/Eigen/FFT>

namespace triwave {

struct Fourier::Tables {
    Eigen::FFT<double> fft;
    std::vector<std::complex<double>> copy;
    std::vector<std::complex<double>> gathered;
};

Fourier::Fourier() : tables_(std::make_unique<Tables>()) {}
Fourier::~Fourier() = default;

void Fourier::forward(std::span<std::complex<double>> line) {
    if (line.size() > 1) {
        tables_->copy.assign(line.begin(), line.end());
        tables_->fft.fwd(line.data(), tables_->copy.data(), std::ssize(line));
    }
}

void Fourier::inverse(std::span<std::complex<double>> line) {
    if (line.size() > 1) {
        tables_->copy.assign(line.begin(), line.end());
        tables_->fft.inv(line.data(), tables_->copy.data(), std::ssize(line));
    }
}

void Fourier::filter(std::complex<double>* line, std::size_t stride,
                     std::span<const std::complex<double>> factors) {
    std::vector<std::complex<double>>& values = tables_->gathered;
    values.resize(factors.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = line[i * stride];
    }
    forward(values);
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] *= factors[i];
    }
    inverse(values);
    for (std::size_t i = 0; i < values.size(); ++i) {
        line[i * stride] = values[i];
    }
}

void Fourier::filter_plane(std::span<std::complex<double>> plane,
                           const std::array<std::vector<std::complex<double>>, 2>& factors) {
    const std::size_t nx = factors[0].size();
    for (std::size_t row = 0; row < factors[1].size(); ++row) {
        filter(&plane[row * nx], 1, factors[0]);
    }
    for (std::size_t column = 0; column < nx; ++column) {
        filter(&plane[column], nx, factors[1]);
    }
}

double gaussian_width(std::span<const double> places, std::span<const double> intensity,
                      double centre) {
    // A Gaussian has this share of its energy beyond this many widths, on both sides together.
    constexpr double tail = 6.3e-5;
    constexpr double sigmas = 4;
    std::vector<std::pair<double, double>> by_distance;
    double total = 0;
    double variance = 0;
    for (std::size_t i = 0; i < places.size(); ++i) {
        const double distance = std::abs(places[i] - centre);
        by_distance.emplace_back(distance, intensity[i]);
        total += intensity[i];
        variance += intensity[i] * distance * distance;
    }
    std::sort(by_distance.rbegin(), by_distance.rend());
    double beyond = 0;
    for (const auto& [distance, value] : by_distance) {
        beyond += value;
        if (beyond > tail * total) {
            return std::max(distance / sigmas, std::sqrt(variance / total));
        }
    }
    return 0;
}

}  // namespace triwave
