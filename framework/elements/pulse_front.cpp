#include "elements/pulse_front.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "core/text.hpp"
#include "numerics/fourier.hpp"

namespace triwave {
namespace {

constexpr double most_samples = 1 << 25;
/// A Gaussian has 6e-7 of its energy beyond this many standard deviations.
constexpr double reach_sigmas = 5;

std::size_t index_along(std::size_t axis, const Grid& grid, std::size_t cell) {
    return axis == 0 ? cell % grid.x.points : cell / grid.x.points;
}

/// The slope of the samples' delay along x or y, by least squares.
double slope_of_front(const LightField& field, const Grid& grid, std::size_t axis) {
    const Extent& beam = field.footprints[axis].rms;
    double sum = 0;
    for_each_slice(field.read, grid, [&](std::uint64_t t, std::span<std::complex<double>> slice) {
        for (std::size_t cell = 0; cell < slice.size(); ++cell) {
            sum += std::norm(slice[cell]) * grid.t.position(t) *
                   (axis_of(grid, axis).position(index_along(axis, grid, cell)) - beam.centre);
        }
    });
    return sum / field.total / std::pow(beam.spread(), 2);
}

/// A count that transforms quickly, or the present one if that is enough.
std::uint64_t enough_points(const Axis& own, double added) {
    const auto points = static_cast<double>(own.points);
    return added > 0 ? 16 * static_cast<std::uint64_t>(std::min((points + added) / 16 + 1, 1e9))
                     : own.points;
}

/// The grid that holds the samples once their front is steeper by this much.
Grid grid_for_steeper_front(const Light& light, std::size_t axis, double slope_s_per_m) {
    const auto& prints = light.strongest().footprints;
    Grid grid = light.grid;
    Axis& along = axis_of(grid, axis);
    const double reach = reach_sigmas * slope_s_per_m;
    along.points = enough_points(along, reach * prints[time_axis].rms.bandwidth * along.size / pi);
    grid.t.points =
        enough_points(grid.t, 2 * reach * prints[axis].rms.spread() / light.grid.t.spacing());
    grid.t.size = static_cast<double>(grid.t.points) * light.grid.t.spacing();
    return grid;
}

/// Makes each point earlier by the slope times its distance from `centre_m`.
void advance_front(Samples& samples, const Grid& grid, std::size_t axis, double slope_s_per_m,
                   double centre_m) {
    const Axis& along = axis_of(grid, axis);
    std::vector<Samples> factors(along.points, Samples(grid.t.points));
    for (std::uint64_t i = 0; i < along.points; ++i) {
        for (std::uint64_t bin = 0; bin < grid.t.points; ++bin) {
            factors[i][bin] = std::polar(
                1.0, grid.t.frequency(bin) * slope_s_per_m * (along.position(i) - centre_m));
        }
    }
    Fourier fourier;
    for (std::size_t cell = 0; cell < grid.slice_points(); ++cell) {
        fourier.filter(&samples[cell], grid.slice_points(), factors[index_along(axis, grid, cell)]);
    }
}

}  // namespace

void count_time_from_front(Light& light, const std::string& key, Remarks& warnings) {
    for (const std::size_t axis : {0, 1}) {
        const double normal = light.across_per_m[axis] / angular_frequency(light.wavelength_m);
        const double slant = normal - light.front_tilt_s_per_m[axis];
        const Extent beam = light.strongest().footprints[axis].rms;
        const Extent pulse = light.strongest().footprints[time_axis].rms;
        if (!light.bounded(axis) || !light.bounded(time_axis) ||
            !(std::abs(slant) * beam.spread() * pulse.bandwidth > least_slant)) {
            continue;
        }
        // A tilted input has that slant in its samples, and loses it. An idler gains it.
        const double own = slope_of_front(light.strongest(), light.grid, axis);
        const Grid grid =
            grid_for_steeper_front(light, axis, std::abs(own - slant) - std::abs(own));
        if (static_cast<double>(grid.slice_points()) * static_cast<double>(grid.t.points) >
            std::max(most_samples, static_cast<double>(light.grid.points()))) {
            add_once(warnings,
                     Remark{key,
                            "the colours of this tilted wave fan out, and following them would "
                            "take too many points. They are kept together, so its beam comes out "
                            "too small and its pulse too short"});
            continue;
        }
        Light at_start = light;
        at_start.pending = {};
        for (std::size_t part = 0; part < light.fields.size(); ++part) {
            Samples samples = resampled(at_start, at_start.fields[part], grid, 1);
            advance_front(samples, grid, axis, slant, beam.centre);
            hold(light.fields[part], std::move(samples), grid);
        }
        light.grid = grid;
        light.front_tilt_s_per_m[axis] = normal;
    }
}

}  // namespace triwave
