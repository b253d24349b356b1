#include "transform.hpp"

#include <bit>
#include <cmath>
#include <numbers>

#include "butterflies.hpp"

namespace triwave::openmp {
namespace {

/// The odd radices, then as few powers of two as can be, of nearly one size.
std::vector<int> radices_of(std::size_t points, int largest_radix) {
    std::vector<int> radices;
    for (const int odd : {5, 3}) {
        for (; points % odd == 0; points /= odd) {
            radices.push_back(odd);
        }
    }
    int bits = std::countr_zero(points);
    const int most_bits = std::countr_zero(static_cast<unsigned>(largest_radix));
    for (int left = (bits + most_bits - 1) / most_bits; left > 0; --left) {
        const int taken = (bits + left - 1) / left;
        radices.push_back(1 << taken);
        bits -= taken;
    }
    return radices;
}

Phasor<double> root(std::size_t k, std::size_t n) {
    const double angle =
        -2 * std::numbers::pi * static_cast<double>(k % n) / static_cast<double>(n);
    return {std::cos(angle), std::sin(angle)};
}

/// Rounds w into the table, and returns the relative error in its size.
template <class Real>
double append(Phasor<double> w, std::vector<Phasor<Real>>& table) {
    const Phasor<Real> near = table.emplace_back(Phasor<Real>{Real(w.re), Real(w.im)});
    return (near.re - w.re) * w.re + (near.im - w.im) * w.im;
}

/// For each bin, the relative error in size of a butterfly down and one up.
template <class Real>
std::vector<double> butterfly_errors(int radix) {
    std::vector<double> errors(radix);
    if constexpr (sizeof(Real) < sizeof(double)) {
        with_radix<16>(radix, [&]<int n>() {
            for (int i = 0; i < n; ++i) {
                const auto impulse = [&](int j) { return Phasor<double>{j == i ? 1.0 : 0.0, 0}; };
                Phasor<double> out[n];
                small_dft<n, no_factors, Real>(impulse, impulse, out);
                for (int k = 0; k < n; ++k) {
                    const double error = times_conjugate(out[k], root(i * k, n)).re - 1;
                    errors[k] += error / n;
                    errors[i] += error / n;
                }
            }
        });
    }
    return errors;
}

}  // namespace

bool has_small_factors(std::size_t points) {
    for (const std::size_t prime : {2, 3, 5}) {
        while (points > 1 && points % prime == 0) {
            points /= prime;
        }
    }
    return points == 1;
}

template <class Real>
Transform<Real>::Transform(std::size_t points, int largest_radix)
    : bins{0}, gains{static_cast<double>(points)} {
    for (const int radix : radices_of(points, largest_radix)) {
        const std::size_t blocks = bins.size();
        const std::size_t run = points / blocks / radix;
        std::vector<double> errors = butterfly_errors<Real>(radix);
        std::vector<Phasor<Real>> backward;
        for (std::size_t j = 0; j < run; ++j) {
            for (int k = 0; k < radix; ++k) {
                const Phasor<double> w = root(j * k, run * radix);
                errors[k] += append({w.re, -w.im}, backward) / run;
            }
        }
        // Block b holds the bins that leave bins[b] when divided by `blocks`.
        std::vector<Phasor<Real>> forward;
        std::vector<std::size_t> split_bins;
        std::vector<double> split_gains;
        for (std::size_t b = 0; b < blocks; ++b) {
            double error = 0;
            for (int i = 0; i < radix; ++i) {
                error += append(root(i * bins[b], blocks * radix), forward) / radix;
            }
            for (int k = 0; k < radix; ++k) {
                split_bins.push_back(bins[b] + blocks * k);
                split_gains.push_back(gains[b] * (1 + error + errors[k]));
            }
        }
        bins = std::move(split_bins);
        gains = std::move(split_gains);
        levels.push_back({radix, static_cast<int>(run), forward.data(), backward.data()});
        twiddles_.push_back(std::move(forward));
        twiddles_.push_back(std::move(backward));
    }
}

template class Transform<float>;
template class Transform<double>;

}  // namespace triwave::openmp
