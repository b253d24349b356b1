#include "engine/far_field.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "elements/pulse_front.hpp"
#include "engine/exit_light.hpp"
#include "light/shapes.hpp"
#include "numerics/fourier.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

/// The far field changes slowly in time, so this many slices stand for all.
constexpr double far_field_slices = 32;
/// The same for the rows of a beam, in its spread along those rows.
constexpr double spread_rows = 6;
/// And for the frequencies of an oblique pulse, each of which has its own place in the far field.
constexpr std::size_t far_field_frequencies = 256;

/// For each part, how many like it it counts for. Parts are gathered into groups of one energy, and
/// that at the middle of each stands for it.
std::vector<double> group_weights(const std::vector<double>& parts, double groups) {
    const double group = std::reduce(parts.begin(), parts.end()) / groups;
    std::vector<double> weights(parts.size());
    for (std::size_t first = 0, end = 0; first < parts.size(); first = end) {
        double energy = 0;
        do {
            energy += parts[end++];
        } while (end < parts.size() && energy < group);
        std::size_t middle = first;
        double passed = parts[first];
        while (passed < energy / 2) {
            passed += parts[++middle];
        }
        weights[middle] = energy > 0 ? energy / parts[middle] : 0;
    }
    return weights;
}

/// As [part][point], where the parts are those of part_offsets().
Samples spectra_at(const Sampler& read, const Grid& grid, const Measurement& light,
                   const std::vector<std::size_t>& points) {
    Samples values = pulses_at(read, grid, points);
    Fourier fourier;
    Samples pulse(grid.t.points);
    for (std::size_t point = 0; point < points.size() && !light.stretch; ++point) {
        for (std::size_t t = 0; t < pulse.size(); ++t) {
            pulse[t] = values[t * points.size() + point];
        }
        fourier.forward(pulse);
        for (std::size_t t = 0; t < pulse.size(); ++t) {
            values[t * points.size() + point] = pulse[t];
        }
    }
    return values;
}

/// In vacuum. Zero for the bins of a wide window that lie near or below zero frequency.
double wavenumber_at(const Field& field, double offset) {
    const double carrier = angular_frequency(field.optics.wavelength_m);
    return offset > -0.9 * carrier ? (carrier + offset) / speed_of_light : 0;
}

BeamSpread spread_along(std::size_t axis, const Sampler& read, const Field& field, const Grid& grid,
                        const Measurement& light) {
    const Axis& along = axis_of(grid, axis);
    const std::array<std::size_t, 2> stride = {1, grid.x.points};
    const std::vector<double> row_weights = group_weights(light.profile[1 - axis], spread_rows);
    std::vector<double> weights;
    std::vector<std::size_t> points;
    for (std::size_t row = 0; row < row_weights.size(); ++row) {
        if (row_weights[row] > 0) {
            weights.push_back(row_weights[row]);
            for (std::size_t i = 0; i < along.points; ++i) {
                points.push_back(row * stride[1 - axis] + i * stride[axis]);
            }
        }
    }
    const Samples spectra = spectra_at(read, grid, light, points);
    const std::vector<double> offsets = part_offsets(light, grid.t);
    const std::vector<double>& parts = parts_by_offset(light);
    const double carrier_k = wavenumber_at(field, 0);
    const double aim_rad = field.course.across_per_m[axis] / carrier_k;

    // Sums of 1, x, x^2, a, a^2 and x a, where a is the angle from the carrier's.
    std::array<double, 6> sums{};
    Fourier fourier;
    Samples angles(along.points);
    Samples turned(along.points);
    for (std::size_t part = 0; part < offsets.size(); ++part) {
        const double k = wavenumber_at(field, offsets[part]);
        if (k == 0 || parts[part] < 1e-9 * light.total) {
            continue;
        }
        for (std::size_t i = 0; i < angles.size(); ++i) {
            angles[i] =
                (field.course.across_at(offsets[part])[axis] + along.frequency(i)) / k - aim_rad;
        }
        for (std::size_t row = 0; row < weights.size(); ++row) {
            const Complex* line = &spectra[part * points.size() + row * along.points];
            std::copy_n(line, along.points, turned.begin());
            fourier.filter(turned.data(), 1, angles);
            for (std::size_t i = 0; i < along.points; ++i) {
                const double x = along.position(i);
                const double own = weights[row] * std::norm(line[i]);
                const double flow = weights[row] * product(std::conj(line[i]), turned[i]).real();
                const std::array terms = {
                    own, x * own, x * x * own, flow, weights[row] * std::norm(turned[i]), x * flow};
                std::ranges::transform(sums, terms, sums.begin(), std::plus());
            }
        }
    }
    const auto mean = [&](std::size_t term) { return sums[term] / sums[0]; };
    const double place_variance = mean(2) - mean(1) * mean(1);
    const double angle_variance = std::max(0.0, mean(4) - mean(3) * mean(3));
    const double covariance = mean(5) - mean(1) * mean(3);
    return {
        aim_rad + mean(3), 2 * std::sqrt(angle_variance),
        2 * carrier_k *
            std::sqrt(std::max(0.0, place_variance * angle_variance - covariance * covariance))};
}

void add_far_slice(std::span<Complex> slice, const Grid& grid, double weight, Fourier& fourier,
                   std::vector<double>& sums) {
    const std::uint64_t nx = grid.x.points;
    const std::uint64_t ny = grid.y.points;
    for (std::uint64_t y = 0; y < ny; ++y) {
        fourier.forward(slice.subspan(y * nx, nx));
    }
    Samples column(ny);
    for (std::uint64_t x = 0; x < nx; ++x) {
        for (std::uint64_t y = 0; y < ny; ++y) {
            column[y] = slice[y * nx + x];
        }
        fourier.forward(column);
        for (std::uint64_t y = 0; y < ny; ++y) {
            sums[(y + ny / 2) % ny * nx + (x + nx / 2) % nx] += weight * std::norm(column[y]);
        }
    }
}

/// Adds the transforms of some slices, at the angles that their bins have at the carrier.
void add_far_slices(const Sampler& read, const Field& field, const Grid& grid,
                    const Measurement& light, FarField& pattern) {
    for (const std::size_t axis : {0, 1}) {
        const Axis& along = axis_of(grid, axis);
        for (std::uint64_t i = pattern.angles_rad[axis].size(); i < along.points; ++i) {
            pattern.angles_rad[axis].push_back(
                (field.course.across_per_m[axis] +
                 along.frequency((i + (along.points + 1) / 2) % along.points)) /
                wavenumber_at(field, 0));
        }
    }
    pattern.values.resize(grid.slice_points());
    const std::vector<double> weights = group_weights(light.profile[time_axis], far_field_slices);
    Fourier fourier;
    Samples slice(grid.slice_points());
    for (std::uint64_t t = 0; t < weights.size(); ++t) {
        if (weights[t] > 0) {
            read(t, slice);
            add_far_slice(slice, grid, weights[t] * field.intensity_per_field2() * field.leaving(),
                          fourier, pattern.values);
        }
    }
}

/// Those of the ascending angles that an axis holds, for light of one frequency.
std::span<const double> held_angles(const std::vector<double>& angles_rad, const Axis& along,
                                    double k, double across_per_m) {
    const double highest = pi / along.spacing();
    return {std::ranges::lower_bound(angles_rad, (across_per_m - highest) / k),
            std::ranges::upper_bound(angles_rad, (across_per_m + highest) / k)};
}

/// Takes lines [line][place] to [angle][line], for light of one frequency.
Samples at_angles(std::span<const Complex> lines, const Axis& along,
                  std::span<const double> angles_rad, double k, double across_per_m) {
    const std::size_t count = lines.size() / along.points;
    Samples result(angles_rad.size() * count);
    for (std::size_t angle = 0; angle < angles_rad.size(); ++angle) {
        const Complex turn =
            std::polar(1.0, (k * angles_rad[angle] - across_per_m) * along.spacing());
        Complex* sums = result.data() + angle * count;
        for (std::size_t i = 0; i < along.points; ++i) {
            for (std::size_t line = 0; line < count; ++line) {
                sums[line] = product(sums[line], turn) + lines[line * along.points + i];
            }
        }
    }
    return result;
}

/// Adds each frequency at its own angles.
void add_far_frequencies(const Sampler& read, const Field& field, const Grid& grid,
                         const Measurement& light, FarField& pattern) {
    constexpr int half_count = 20;
    constexpr double divergences = 2.5;
    for (std::size_t axis = 0; axis < 2 && pattern.values.empty(); ++axis) {
        const BeamSpread spread = spread_along(axis, read, field, grid, light);
        for (int i = -half_count; i <= half_count; ++i) {
            pattern.angles_rad[axis].push_back(
                spread.mean_angle_rad + divergences * spread.divergence_rad * i / half_count);
        }
    }
    pattern.values.resize(pattern.angles_rad[0].size() * pattern.angles_rad[1].size());
    std::vector<std::size_t> points(grid.slice_points());
    std::iota(points.begin(), points.end(), 0);
    const Samples spectra = spectra_at(read, grid, light, points);
    const std::vector<double> offsets = part_offsets(light, grid.t);
    const std::vector<double>& parts = parts_by_offset(light);
    const auto lit = [least = 1e-5 * std::ranges::max(parts)](double one) { return one > least; };
    const std::size_t stride = std::ranges::count_if(parts, lit) / far_field_frequencies + 1;
    for (std::size_t part = 0; part < offsets.size(); part += stride) {
        const double k = wavenumber_at(field, offsets[part]);
        if (!lit(parts[part]) || k == 0) {
            continue;
        }
        const Transverse across = field.course.across_at(offsets[part]);
        const auto& [all_x, all_y] = pattern.angles_rad;
        const std::span<const double> x = held_angles(all_x, grid.x, k, across[0]);
        const std::span<const double> y = held_angles(all_y, grid.y, k, across[1]);
        const Samples far = at_angles(
            at_angles({&spectra[part * points.size()], points.size()}, grid.x, x, k, across[0]),
            grid.y, y, k, across[1]);
        const std::size_t corner =
            (y.data() - all_y.data()) * all_x.size() + (x.data() - all_x.data());
        const double weight = k * k * field.intensity_per_field2() * field.leaving();
        for (std::size_t i = 0; i < far.size(); ++i) {
            pattern.values[corner + i / x.size() * all_x.size() + i % x.size()] +=
                weight * std::norm(far[i]);
        }
    }
}

}  // namespace

bool is_oblique(const Field& field, const Grid& grid, const Measurement& light, std::size_t axis) {
    const double slant_s_per_m =
        field.course.across_per_m[axis] / angular_frequency(field.optics.wavelength_m) -
        field.course.shear_s_per_m[axis];
    return slant_s_per_m != 0 && has_time(grid) && axis_of(grid, axis).points > 2 &&
           std::abs(slant_s_per_m) * std::sqrt(position_moments(light, grid, axis).variance *
                                               spectral_moments(light, grid, time_axis).variance) >
               least_slant;
}

BeamSpreads oblique_spreads(const Sampler& read, const Field& field, const Grid& grid,
                            const Measurement& light) {
    BeamSpreads spreads;
    for (const std::size_t axis : {0, 1}) {
        if (is_oblique(field, grid, light, axis)) {
            spreads[axis] = spread_along(axis, read, field, grid, light);
        }
    }
    return spreads;
}

FarField far_field(const Engine& engine, const NamedWave& wave, const Measurement& whole) {
    const Grid& grid = engine.grid();
    if (!(whole.total > 0) || grid.x.points <= 2 || grid.y.points <= 2) {
        return {};
    }
    const std::vector<Field>& fields = engine.experiment().fields;
    const bool oblique = is_oblique(fields[wave.fields[0]], grid, whole, 0) ||
                         is_oblique(fields[wave.fields[0]], grid, whole, 1);
    FarField pattern;
    for (const std::size_t field : wave.fields) {
        (oblique ? add_far_frequencies : add_far_slices)(held_sampler(engine, field), fields[field],
                                                         grid, whole, pattern);
    }
    const auto& [x, y] = pattern.angles_rad;
    const double scale = whole.total * cell_volume(grid) / ((x[1] - x[0]) * (y[1] - y[0])) /
                         std::reduce(pattern.values.begin(), pattern.values.end());
    for (double& value : pattern.values) {
        value *= scale;
    }
    return pattern;
}

}  // namespace triwave
