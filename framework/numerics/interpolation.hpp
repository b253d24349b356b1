// A smooth curve through samples.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace triwave {

/// The polynomial through the eight samples nearest to one place, as weights for any values there.
class Interpolation {
public:
    /// The places ascend.
    Interpolation(std::span<const double> places, double at) {
        const auto next =
            static_cast<std::size_t>(std::ranges::upper_bound(places, at) - places.begin());
        // Near an end, as many on one side would make it swing.
        const std::size_t nearer_side = std::min(next, places.size() - next);
        count_ = std::min({most, places.size(), 2 * nearer_side + 3});
        first_ = std::min(next - std::min(next, count_ / 2), places.size() - count_);
        for (std::size_t i = 0; i < count_; ++i) {
            weights_[i] = 1;
            for (std::size_t j = 0; j < count_; ++j) {
                weights_[i] *=
                    j == i ? 1
                           : (at - places[first_ + j]) / (places[first_ + i] - places[first_ + j]);
            }
        }
    }

    [[nodiscard]] double of(std::span<const double> values) const {
        return of_each([&](std::size_t i) { return values[i]; });
    }
    /// `value` gives that of a sample from its index.
    template <class Value>
    [[nodiscard]] double of_each(Value value) const {
        double sum = 0;
        for (std::size_t i = 0; i < count_; ++i) {
            sum += weights_[i] * value(first_ + i);
        }
        return sum;
    }

private:
    static constexpr std::size_t most = 8;
    std::size_t first_ = 0;
    std::size_t count_ = 0;
    std::array<double, most> weights_{};
};

/// A cubic that never overshoots its samples: M. Steffen, Astron. Astrophys. 239, 443 (1990). It
/// takes at least three, and `at` must lie between two of them.
inline double monotone_between(std::span<const double> places, std::span<const double> values,
                               double at) {
    const auto secant = [&](std::size_t i) {
        return (values[i + 1] - values[i]) / (places[i + 1] - places[i]);
    };
    const auto slope = [&](std::size_t i) {
        const std::size_t middle = std::clamp<std::size_t>(i, 1, places.size() - 2);
        const double before = secant(middle - 1);
        const double after = secant(middle);
        const double parabola = before + (after - before) *
                                             (2 * places[i] - places[middle - 1] - places[middle]) /
                                             (places[middle + 1] - places[middle - 1]);
        const double left = i > middle ? after : before;
        const double right = i < middle ? before : after;
        return left * right > 0 && left * parabola > 0
                   ? std::copysign(
                         std::min({2 * std::abs(left), 2 * std::abs(right), std::abs(parabola)}),
                         left)
                   : 0;
    };
    const auto i =
        static_cast<std::size_t>(std::ranges::upper_bound(places, at) - places.begin()) - 1;
    const double beyond = at - places[i];
    const double u = beyond / (places[i + 1] - places[i]);
    return values[i] + beyond * (slope(i) * (1 - u) * (1 - u) + secant(i) * u * (3 - 2 * u) -
                                 slope(i + 1) * u * (1 - u));
}

}  // namespace triwave
