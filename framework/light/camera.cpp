// The root of a picture is no field yet: the root lifts the noise in the wings, and every speck
// would diffract and so need a fine grid. So the picture is cropped, binned, cleared of noise and
// smoothed.
#include "light/camera.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "config/image.hpp"
#include "core/constants.hpp"
#include "core/text.hpp"
#include "numerics/fourier.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

/// The window reaches this many radii from the centroid, and a radius has at least so many cells.
constexpr double window_radii = 3;
constexpr double cells_in_radius = 14;
/// Ripples with a shorter period than this share of the radius are smoothed away.
constexpr double finest_ripple = 0.2;

struct Dark {
    double level = 0;
    double noise = 0;  ///< The standard deviation of one pixel.
};

/// From the four corners, as in ISO 11146-3. The second darkest speaks for all, so that neither a
/// stray reflection nor a label does.
Dark dark_of(const Image& image) {
    const std::size_t across = std::max<std::size_t>(image.width / 16, 2);
    const std::size_t down = std::max<std::size_t>(image.height / 16, 2);
    const auto count = static_cast<double>(across * down);
    std::vector<Dark> corners;
    for (const std::size_t left : {std::size_t{0}, image.width - across}) {
        for (const std::size_t top : {std::size_t{0}, image.height - down}) {
            double sum = 0;
            double squares = 0;
            for (std::size_t i = 0; i < across * down; ++i) {
                const double value =
                    image.counts[(top + i / across) * image.width + left + i % across];
                sum += value;
                squares += value * value;
            }
            corners.push_back(
                {sum / count, std::sqrt(std::max(0.0, squares - sum * sum / count) / (count - 1))});
        }
    }
    std::ranges::sort(corners, {}, &Dark::level);
    return {(corners[1].level + corners[2].level) / 2 < corners[1].level + corners[1].noise
                ? (corners[1].level + corners[2].level) / 2
                : corners[1].level,
            corners[1].noise};
}

bool saturated(const Image& image) {
    const float highest = std::ranges::max(image.counts);
    if (!(highest >= 255 && highest <= 65535)) {
        return false;
    }
    // Full scale is 2^n - 1, perhaps shifted into the upper bits.
    const auto whole = static_cast<unsigned>(highest);
    const unsigned bits = whole >> static_cast<unsigned>(std::countr_zero(whole));
    const auto lit =
        std::ranges::count_if(image.counts, [&](float one) { return one > highest / 2; });
    return bits >= 255 && std::has_single_bit(bits + 1) &&
           std::ranges::count(image.counts, highest) > 8 + lit / 25;
}

/// Subtracts the level, and gives each hot pixel the value of its brightest neighbour.
void clean(Image& image, const Dark& dark) {
    for (float& count : image.counts) {
        count -= static_cast<float>(dark.level);
    }
    const std::size_t row = image.width;
    std::vector<float>& counts = image.counts;
    for (std::size_t i = 0; i < counts.size(); ++i) {
        const auto at = [&](std::size_t other) {
            return other < counts.size() ? counts[other] : 0;
        };
        const float beside = std::max({at(i - 1), at(i + 1), at(i - row), at(i + row), 0.0F});
        counts[i] = counts[i] > 3 * beside + 6 * dark.noise ? beside : counts[i];
    }
}

/// In pixels, for x and for the rows.
struct Spot {
    std::array<double, 2> centre{};
    std::array<double, 2> radius{};
};

/// The moments of what stands clear of the noise. They only set the window.
Spot spot_of(const Image& image, double noise) {
    const double peak = std::ranges::max(image.counts);
    if (!(peak > 8 * noise)) {
        throw InputError(
            "no beam stands clear of the background. It must be bright on dark, and several pixels "
            "wide");
    }
    const double floor = std::max(5 * noise, 0.01 * peak);
    double total = 0;
    Spot spot;
    for (std::size_t i = 0; i < image.counts.size(); ++i) {
        if (const double count = image.counts[i]; count > floor) {
            const std::array pixel = {i % image.width, i / image.width};
            total += count;
            for (const std::size_t axis : {0, 1}) {
                const auto place = static_cast<double>(pixel[axis]);
                spot.centre[axis] += count * place;
                spot.radius[axis] += count * place * place;
            }
        }
    }
    for (const std::size_t axis : {0, 1}) {
        spot.centre[axis] /= total;
        spot.radius[axis] =
            2 *
            std::sqrt(std::max(0.0, spot.radius[axis] / total - std::pow(spot.centre[axis], 2)));
    }
    if (std::min(spot.radius[0], spot.radius[1]) < 2) {
        throw InputError(
            "the beam's radius is under two pixels, which does not show its shape. Give a waist "
            "instead");
    }
    return spot;
}

/// The mean counts in cells of several pixels, as [y][x] with y upwards.
struct Cells {
    Grid grid{};
    std::vector<double> counts{};
    double pixels_each = 1;
    double brightest_at_border = 0;  ///< Of those that the picture's edge runs through.
};

Cells binned(const Image& image, const Spot& spot, double pixel_m) {
    Cells cells;
    std::array<std::int64_t, 2> bin{};
    std::array<std::int64_t, 2> start{};
    for (const std::size_t axis : {0, 1}) {
        const double size = std::max(1.0, std::floor(spot.radius[axis] / cells_in_radius));
        const double points = 16 * std::ceil(2 * window_radii * spot.radius[axis] / size / 16);
        axis_of(cells.grid, axis) = {static_cast<std::uint64_t>(points), points * size * pixel_m};
        bin[axis] = std::llround(size);
        start[axis] = std::llround(spot.centre[axis] - points * size / 2);
        cells.pixels_each *= size;
    }
    const auto nx = static_cast<std::int64_t>(cells.grid.x.points);
    const auto ny = static_cast<std::int64_t>(cells.grid.y.points);
    const auto width = static_cast<std::int64_t>(image.width);
    const auto height = static_cast<std::int64_t>(image.height);
    cells.counts.resize(nx * ny);
    for (std::int64_t row = std::max<std::int64_t>(start[1], 0);
         row < std::min(height, start[1] + ny * bin[1]); ++row) {
        for (std::int64_t x = std::max<std::int64_t>(start[0], 0);
             x < std::min(width, start[0] + nx * bin[0]); ++x) {
            const double count = image.counts[row * width + x];
            cells.counts[(ny - 1 - (row - start[1]) / bin[1]) * nx + (x - start[0]) / bin[0]] +=
                count / cells.pixels_each;
            if (row == 0 || x == 0 || row == height - 1 || x == width - 1) {
                cells.brightest_at_border = std::max(cells.brightest_at_border, count);
            }
        }
    }
    return cells;
}

/// Multiplies the spectrum along x and along y by factor(axis, k).
template <class Factor>
void filter(Samples& samples, const Grid& grid, const Factor& factor) {
    std::array<Samples, 2> factors;
    for (const std::size_t axis : {0, 1}) {
        for (std::uint64_t bin = 0; bin < axis_of(grid, axis).points; ++bin) {
            factors[axis].emplace_back(factor(axis, axis_of(grid, axis).frequency(bin)));
        }
    }
    Fourier().filter_plane(samples, factors);
}

/// The root of the counts. It fades out where a blurred copy sinks into the noise, and at the rim.
Samples amplitude_of(const Cells& cells, double pixel_noise) {
    constexpr double blur_cells = 1.5;
    const Grid& grid = cells.grid;
    Samples values(cells.counts.begin(), cells.counts.end());
    filter(values, grid, [&](std::size_t axis, double k) {
        return std::exp(-std::pow(k * blur_cells * axis_of(grid, axis).spacing(), 2) / 2);
    });
    // The level is known only about as well as the blurred copy.
    const double noise =
        pixel_noise / std::sqrt(4 * pi * blur_cells * blur_cells * cells.pixels_each);
    const auto rise = [](double from_0_to_1) {
        return std::pow(std::sin(pi / 2 * std::clamp(from_0_to_1, 0.0, 1.0)), 2);
    };
    for (std::size_t i = 0; i < values.size(); ++i) {
        const double outwards = 2 * std::hypot(grid.x.position(i % grid.x.points) / grid.x.size,
                                               grid.y.position(i / grid.x.points) / grid.y.size);
        const double blurred = values[i].real();
        const double clear = noise > 0 ? rise((blurred / noise - 3) / 3) : 1;
        // Where single cells are mostly noise, the blurred copy is the better estimate.
        const double count = noise > 0
                                 ? std::lerp(blurred, cells.counts[i], rise(blurred / (40 * noise)))
                                 : cells.counts[i];
        values[i] = clear * rise((1 - outwards) / 0.15) * std::sqrt(std::max(count, 0.0));
    }
    return values;
}

PicturedBeam beam_of(Image image, const ImageConfig& config) {
    PicturedBeam beam;
    if (saturated(image)) {
        image.warnings.emplace_back(
            "the camera was saturated, so the peak is too low and the beam too wide. Take a darker "
            "picture");
    }
    Dark dark = dark_of(image);
    dark.level = config.background.value_or(dark.level);
    clean(image, dark);
    const Spot spot = spot_of(image, dark.noise);
    const Cells cells = binned(image, spot, config.pixel_m);
    if (cells.brightest_at_border > 0.02 * std::ranges::max(cells.counts) + 6 * dark.noise) {
        image.warnings.emplace_back(
            "the beam reaches the edge of the picture, and is taken to end there");
    }
    Samples samples = amplitude_of(cells, dark.noise);
    filter(samples, cells.grid, [&](std::size_t axis, double k) {
        const double highest =
            std::min(two_pi / (finest_ripple * spot.radius[axis] * config.pixel_m),
                     0.8 * pi / axis_of(cells.grid, axis).spacing());
        return std::exp(-std::pow(k / highest, 8));
    });
    beam.light.grid = cells.grid;
    LightField& field = beam.light.fields.emplace_back();
    hold(field, std::move(samples), cells.grid);
    if (!(field.footprints[0].rms.width > 0 && field.footprints[1].rms.width > 0)) {
        throw InputError("its light fills the picture, and forms no beam");
    }
    field.factor = 1 / std::sqrt(field.peak);
    double all = 0;
    for (const float count : image.counts) {
        all += count > 6 * dark.noise ? count : 0;
    }
    if (const double lost = 1 - field.total * cells.pixels_each / all; lost > 0.02) {
        image.warnings.push_back(
            fmt::format("{:.2g} % of its light is in fine detail or far from the beam, and is left "
                        "out. If that is the camera's level, set background",
                        100 * lost));
    }
    beam.note = fmt::format(
        "radii of {} and {}, after a background of {:.4g} was subtracted. The wavefront is taken "
        "as flat where the focus is, and ripples finer than a fifth of the radius are smoothed",
        with_prefix(2 * field.footprints[0].rms.spread(), "m"),
        with_prefix(2 * field.footprints[1].rms.spread(), "m"), dark.level);
    for (const std::string& warning : image.warnings) {
        beam.warnings.push_back({"", warning});
    }
    return beam;
}

}  // namespace

PicturedBeam pictured_beam(const ImageConfig& config, const std::string& key) {
    try {
        PicturedBeam beam = beam_of(read_image(config.file), config);
        beam.note.insert(0, key + ": ");
        for (Remark& warning : beam.warnings) {
            warning.key = key;
        }
        return beam;
    } catch (const InputError& fault) {
        throw InputError(key, plugin::to_utf8(config.file) + ": " + fault.what());
    }
}

}  // namespace triwave
