#include "engine/measurement.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/interpolation.hpp"

namespace triwave {
namespace {

std::vector<double> scaled(plugin::Span<const double> values, double factor) {
    std::vector<double> result(values.begin(), values.end());
    for (double& value : result) {
        value *= factor;
    }
    return result;
}

void add(std::vector<double>& sum, const std::vector<double>& more) {
    std::transform(sum.begin(), sum.end(), more.begin(), sum.begin(), std::plus<>());
}

template <class Coordinate>
Moments moments_of(const std::vector<double>& weights, double total, Coordinate coordinate) {
    Moments moments;
    if (total > 0) {
        for (std::size_t i = 0; i < weights.size(); ++i) {
            moments.mean += weights[i] / total * coordinate(i);
        }
        for (std::size_t i = 0; i < weights.size(); ++i) {
            const double distance = coordinate(i) - moments.mean;
            moments.variance += weights[i] / total * distance * distance;
        }
    }
    return moments;
}

/// Two polarizations may have parted in space or in time. Each counts as a beam times a pulse.
double joint_peak(const Measurement& one, const Measurement& two) {
    if (!(one.total > 0 && two.total > 0)) {
        return one.peak + two.peak;
    }
    const auto scale_of = [](const Measurement& light) {
        return light.peak /
               (std::ranges::max(light.transverse) * std::ranges::max(light.profile[time_axis]));
    };
    const std::array scales = {scale_of(one), scale_of(two)};
    double peak = 0;
    for (std::size_t t = 0; t < one.profile[time_axis].size(); ++t) {
        const double first = scales[0] * one.profile[time_axis][t];
        const double second = scales[1] * two.profile[time_axis][t];
        for (std::size_t cell = 0; cell < one.transverse.size(); ++cell) {
            peak = std::max(peak, first * one.transverse[cell] + second * two.transverse[cell]);
        }
    }
    return peak;
}

}  // namespace

Measurement::Measurement(const plugin::Profile& measured, const Field& field, const Grid& grid)
    : stretch(field.stretch) {
    const double factor = field.intensity_per_field2();
    absorbed = factor * measured.absorbed;
    peak = factor * measured.peak;
    flow = {factor * measured.flow_x, factor * measured.flow_y};
    transverse = scaled(measured.transverse, factor);
    profile = {std::vector<double>(grid.x.points), std::vector<double>(grid.y.points),
               scaled(measured.temporal, factor)};
    for (std::size_t y = 0; y < grid.y.points; ++y) {
        const double* row = &transverse[y * grid.x.points];
        for (std::size_t x = 0; x < grid.x.points; ++x) {
            profile[0][x] += row[x];
        }
        profile[1][y] = std::reduce(row, row + grid.x.points);
    }
    total = std::reduce(profile[1].begin(), profile[1].end());
    const std::array spectra = {measured.spectrum_x, measured.spectrum_y, measured.spectrum_t};
    for (const std::size_t axis : grid_axes) {
        const double sum = std::reduce(spectra[axis].begin(), spectra[axis].end());
        spectrum[axis] = scaled(spectra[axis], sum > 0 ? total / sum : 0);
        spectrum[axis].resize(axis_of(grid, axis).points);
    }
}

Measurement& Measurement::operator+=(const Measurement& other) {
    peak = joint_peak(*this, other);
    total += other.total;
    absorbed += other.absorbed;
    flow = {flow[0] + other.flow[0], flow[1] + other.flow[1]};
    add(transverse, other.transverse);
    for (const std::size_t axis : grid_axes) {
        add(profile[axis], other.profile[axis]);
        add(spectrum[axis], other.spectrum[axis]);
    }
    return *this;
}

Measurement& Measurement::operator*=(double factor) {
    if (factor == 1) {
        return *this;
    }
    total *= factor;
    absorbed *= factor;
    peak *= factor;
    flow = {flow[0] * factor, flow[1] * factor};
    transverse = scaled(transverse, factor);
    for (const std::size_t axis : grid_axes) {
        profile[axis] = scaled(profile[axis], factor);
        spectrum[axis] = scaled(spectrum[axis], factor);
    }
    return *this;
}

Moments position_moments(const Measurement& light, const Grid& grid, std::size_t axis) {
    return moments_of(light.profile[axis], light.total,
                      [&](std::size_t i) { return axis_of(grid, axis).position(i); });
}

Moments spectral_moments(const Measurement& light, const Grid& grid, std::size_t axis) {
    const Axis& along = axis_of(grid, axis);
    if (axis == time_axis) {
        const std::vector<double> offsets = part_offsets(light, along);
        return moments_of(parts_by_offset(light), along.points > 1 ? light.total : 0,
                          [&](std::size_t i) { return offsets[i]; });
    }
    return moments_of(light.spectrum[axis], along.points > 1 ? light.total : 0,
                      [&](std::size_t i) { return along.frequency(i); });
}

double beam_quality(const Measurement& light, const Grid& grid, std::size_t axis) {
    const Moments x = position_moments(light, grid, axis);
    const Moments k = spectral_moments(light, grid, axis);
    const double covariance = light.flow[axis] / light.total - x.mean * k.mean;
    return 2 * std::sqrt(std::max(0.0, x.variance * k.variance - covariance * covariance));
}

std::vector<double> part_offsets(const Measurement& light, const Axis& time) {
    std::vector<double> offsets(time.points);
    for (std::uint64_t i = 0; i < time.points; ++i) {
        offsets[i] = light.stretch ? light.stretch.offset_at(time.position(i)) : -time.frequency(i);
    }
    return offsets;
}

const std::vector<double>& parts_by_offset(const Measurement& light) {
    return light.stretch ? light.profile[time_axis] : light.spectrum[time_axis];
}

Axis band_axis(const Stretch& stretch, const Axis& time) {
    if (!stretch) {
        return time;
    }
    const double highest = std::max(std::abs(stretch.offset_at(-time.size / 2)),
                                    std::abs(stretch.offset_at(time.size / 2)));
    const double size_s = two_pi * std::abs(stretch.gdd_s2) / time.spacing();
    return {std::min(2 * static_cast<std::uint64_t>(std::ceil(highest * size_s / two_pi)),
                     16 * time.points),
            size_s};
}

std::vector<double> ascending_spectrum(const Measurement& light, const Axis& time) {
    return ascending_spectrum(light, time, band_axis(light.stretch, time));
}

std::vector<double> ascending_spectrum(const Measurement& light, const Axis& time,
                                       const Axis& band) {
    std::vector<double> spectrum(band.points);
    const std::size_t zero = (band.points - 1) / 2;
    if (light.stretch) {
        std::vector<double> times_s(time.points);
        std::vector<double> roots(time.points);  // They are smoother than their squares.
        for (std::uint64_t i = 0; i < time.points; ++i) {
            times_s[i] = time.position(i);
            roots[i] = std::sqrt(light.profile[time_axis][i]);
        }
        for (std::size_t i = 0; i < spectrum.size(); ++i) {
            const double offset =
                (static_cast<double>(i) - static_cast<double>(zero)) * two_pi / band.size;
            const double at_s = light.stretch.time_at(offset);
            const double slope_s2 = light.stretch.slope_at(offset);
            if (at_s >= times_s.front() && at_s <= times_s.back() &&
                slope_s2 / light.stretch.gdd_s2 > 0.5) {
                spectrum[i] = std::pow(Interpolation(times_s, at_s).of(roots), 2) *
                              std::abs(slope_s2) * two_pi / (band.size * time.spacing());
            }
        }
    } else if (band.size < time.size) {  // Beside stretched light, it is a line.
        spectrum[zero] = light.total;
    } else {
        // Optical frequency falls as the bin's rises.
        for (std::size_t i = 0; i < spectrum.size(); ++i) {
            spectrum[i] = light.spectrum[time_axis][(zero + band.points - i) % band.points];
        }
    }
    return spectrum;
}

std::vector<double> frequency_offsets_Hz(const Axis& time) {
    const std::uint64_t zero = (time.points - 1) / 2;
    std::vector<double> offsets(time.points);
    for (std::size_t i = 0; i < time.points; ++i) {
        offsets[i] = (static_cast<double>(i) - static_cast<double>(zero)) / time.size;
    }
    return offsets;
}

}  // namespace triwave
