#include "light/stretch.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "light/shapes.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

/// A slice with less of the brightest one's power is left out.
constexpr double dark = 1e-12;

/// What a sample of the pulse at time_s gives the slice at this offset, for each second that it
/// lasts.
Complex weight(const Stretch& stretch, double offset, double time_s) {
    return std::polar(1 / std::sqrt(two_pi * std::abs(stretch.slope_at(offset))),
                      offset * time_s + std::copysign(pi / 4, stretch.gdd_s2));
}

void add_times(Complex factor, const Complex* from, Complex* to, std::size_t count) {
    for (std::size_t cell = 0; cell < count; ++cell) {
        to[cell] += product(factor, from[cell]);
    }
}

/// Twice as many slices, by the trigonometric interpolation that the grid stands for.
std::vector<Complex> doubled(std::span<const Complex> slices, const plugin::Axis& from) {
    const std::size_t cells = slices.size() / from.points;
    const plugin::Axis to{2 * from.points, from.size};
    const auto count = static_cast<double>(from.points);
    std::vector<Complex> finer(2 * slices.size());
    for (std::uint64_t t = 0; t < to.points; ++t) {
        for (std::uint64_t slice = 0; slice < from.points; ++slice) {
            const double angle = pi * (to.position(t) - from.position(slice)) / from.size;
            const double divisor =
                count * (from.points % 2 == 0 ? std::tan(angle) : std::sin(angle));
            add_times(std::abs(angle) < 1e-9 ? 1 : std::sin(count * angle) / divisor,
                      &slices[slice * cells], &finer[t * cells], cells);
        }
    }
    return finer;
}

}  // namespace

double Stretch::offset_at(double time_s) const {
    const double late_s = time_s - delay_s;
    const double square = 1 + 2 * tod_s3 * late_s / (gdd_s2 * gdd_s2);
    return square < 0.25 ? -gdd_s2 / (2 * tod_s3) : 2 * late_s / (gdd_s2 * (1 + std::sqrt(square)));
}

std::vector<Complex> slices_of(std::span<const Complex> pulse, const plugin::Axis& from,
                               const Stretch& stretch, const plugin::Axis& to) {
    const std::size_t cells = pulse.size() / from.points;
    std::vector<Complex> slices(cells * to.points);
    for (std::uint64_t slice = 0; slice < to.points; ++slice) {
        const double offset = stretch.offset_at(to.position(slice));
        const bool held = std::abs(offset) < pi / from.spacing() &&
                          stretch.slope_at(offset) / stretch.gdd_s2 > 0.501;
        for (std::uint64_t t = 0; held && t < from.points; ++t) {
            add_times(from.spacing() * weight(stretch, offset, from.position(t)), &pulse[t * cells],
                      &slices[slice * cells], cells);
        }
    }
    return slices;
}

std::vector<Complex> unstretched(std::span<const Complex> slices, const Stretch& stretch,
                                 plugin::Axis& time) {
    plugin::Axis from = time;
    // With tod, the slices on one side are far apart in frequency, and would cut the pulse short.
    std::vector<Complex> finer;
    if (std::abs(stretch.slope_at(stretch.offset_at(from.size / 2)) / stretch.gdd_s2 - 1) > 0.05) {
        finer = doubled(slices, from);
        slices = finer;
        from.points *= 2;
    }
    const std::size_t cells = slices.size() / from.points;
    std::vector<double> power(from.points);
    for (std::size_t i = 0; i < slices.size(); ++i) {
        power[i / cells] += std::norm(slices[i]);
    }
    const double least = dark * std::ranges::max(power);
    std::vector<std::uint64_t> lit;
    double highest = from.spacing() / std::abs(stretch.gdd_s2);
    double slope_s2 = std::abs(stretch.gdd_s2);
    for (std::uint64_t slice = 0; slice < from.points; ++slice) {
        if (const double offset = stretch.offset_at(from.position(slice)); power[slice] > least) {
            lit.push_back(slice);
            highest = std::max(highest, std::abs(offset));
            slope_s2 = std::min(slope_s2, std::abs(stretch.slope_at(offset)));
        }
    }
    // In a longer window, the slices would give the pulse twice. Its spectrum gets a margin.
    time.size = two_pi * slope_s2 / from.spacing();
    time.points = 16 * static_cast<std::uint64_t>(std::ceil(1.2 * time.size * highest / pi / 16));
    std::vector<Complex> pulse(cells * time.points);
    for (std::uint64_t t = 0; t < time.points; ++t) {
        for (const std::uint64_t slice : lit) {
            add_times(
                from.spacing() * std::conj(weight(stretch, stretch.offset_at(from.position(slice)),
                                                  time.position(t))),
                &slices[slice * cells], &pulse[t * cells], cells);
        }
    }
    return pulse;
}

}  // namespace triwave
