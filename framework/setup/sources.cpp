#include "setup/sources.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "config/npy.hpp"
#include "core/constants.hpp"
#include "light/shapes.hpp"
#include "numerics/peaks.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

/// A beam times a pulse.
class ShapedSource final : public Source {
public:
    ShapedSource(Beam beam, Pulse pulse, double intensity_W_per_m2)
        : beam_(std::move(beam)),
          pulse_(std::move(pulse)),
          intensity_W_per_m2_(intensity_W_per_m2) {}

    [[nodiscard]] std::array<Extent, 3> extents() const override {
        return {beam_.extents[0], beam_.extents[1], pulse_.extent};
    }
    [[nodiscard]] double intensity_W_per_m2() const override { return intensity_W_per_m2_; }

    [[nodiscard]] bool even(std::size_t axis) const override {
        const Extent& extent = beam_.extents[axis];
        const Grid few{{5, 3 * beam_.extents[0].width}, {5, 3 * beam_.extents[1].width}};
        return !beam_.symmetry_unknown && extent.centre == 0 && extent.carrier == 0 &&
               (!beam_.sampled || is_even(beam_.sampled(few), few, axis));
    }

    [[nodiscard]] Sampler sampler(const Grid& grid, Complex factor) const override {
        return times_beam(
            pulse_.sampled && has_time(grid) ? pulse_.sampled(grid.t) : Samples(grid.t.points, 1.0),
            grid, factor);
    }

    [[nodiscard]] Stretch stretch() const override { return pulse_.stretch; }

    [[nodiscard]] Sampler slice_sampler(const Grid& grid, Complex factor) const override {
        constexpr double sigmas = 10;  // For tails that are longer than a Gaussian's.
        const Pulse plain = pulse_.unstretched();
        const double size_s = 2 * sigmas * plain.extent.spread();
        const double highest = std::abs(plain.extent.carrier) + sigmas * plain.extent.bandwidth;
        const Axis time{std::bit_ceil(static_cast<std::uint64_t>(size_s * highest / pi)), size_s};
        return times_beam(slices_of(plain.sampled(time), time, pulse_.stretch, grid.t), grid,
                          factor);
    }

private:
    [[nodiscard]] Sampler times_beam(Samples pulse, const Grid& grid, Complex factor) const {
        return [factor = factor * std::sqrt(intensity_W_per_m2_),
                across = beam_.sampled ? beam_.sampled(grid) : Samples(grid.slice_points(), 1.0),
                along = std::move(pulse)](std::uint64_t slice, std::span<Complex> values) {
            for (Complex* cell = values.data(); cell < values.data() + values.size(); ++slice) {
                const Complex height = factor * along[slice];
                for (const Complex& shape : across) {
                    *cell++ = product(height, shape);
                }
            }
        };
    }

    Beam beam_;
    Pulse pulse_;
    double intensity_W_per_m2_ = 0;
};

/// Two sources, each of which gives the shape along its own axes.
class ProductSource final : public Source {
public:
    ProductSource(std::shared_ptr<const Source> array, std::shared_ptr<const Source> shapes,
                  const Grid& own)
        : array_(std::move(array)), shapes_(std::move(shapes)), own_(own) {}

    [[nodiscard]] std::array<Extent, 3> extents() const override {
        return {along(0).extents()[0], along(1).extents()[1],
                along(time_axis).extents()[time_axis]};
    }
    [[nodiscard]] double intensity_W_per_m2() const override {
        return array_->intensity_W_per_m2() * shapes_->intensity_W_per_m2();
    }
    [[nodiscard]] bool even(std::size_t axis) const override { return along(axis).even(axis); }
    [[nodiscard]] Axis filled_axis(std::size_t axis) const override {
        return along(axis).filled_axis(axis);
    }
    [[nodiscard]] Stretch stretch() const override { return along(time_axis).stretch(); }

    [[nodiscard]] Sampler sampler(const Grid& grid, Complex factor) const override {
        return multiplied(grid, factor, &Source::sampler);
    }
    [[nodiscard]] Sampler slice_sampler(const Grid& grid, Complex factor) const override {
        return multiplied(grid, factor, &Source::slice_sampler);
    }

private:
    [[nodiscard]] const Source& along(std::size_t axis) const {
        return axis_of(own_, axis).points > 1 ? *array_ : *shapes_;
    }

    /// `in_time` samples the one that has the time axis.
    [[nodiscard]] Sampler multiplied(const Grid& grid, Complex factor,
                                     decltype(&Source::sampler) in_time) const {
        const Source& pulse = along(time_axis);
        const Source& steady = &pulse == array_.get() ? *shapes_ : *array_;
        Grid of_pulse = grid;
        Grid of_steady{grid.x, grid.y};
        for (const std::size_t axis : {0, 1}) {
            axis_of(&along(axis) == &pulse ? of_steady : of_pulse, axis) = {};
        }
        return [grid, of_pulse, of_steady, sample = (pulse.*in_time)(of_pulse, factor),
                across = samples_of({.read = steady.sampler(of_steady, 1)}, of_steady)](
                   std::uint64_t first, std::span<Complex> values) {
            Samples slices(values.size() / grid.slice_points() * of_pulse.slice_points());
            sample(first, slices);
            const auto place = [](const Grid& in, std::uint64_t x, std::uint64_t y) {
                return (in.y.points > 1 ? y : 0) * in.x.points + (in.x.points > 1 ? x : 0);
            };
            Complex* value = values.data();
            for (std::size_t slice = 0; slice < slices.size(); slice += of_pulse.slice_points()) {
                for (std::uint64_t y = 0; y < grid.y.points; ++y) {
                    for (std::uint64_t x = 0; x < grid.x.points; ++x) {
                        *value++ = product(slices[slice + place(of_pulse, x, y)],
                                           across[place(of_steady, x, y)]);
                    }
                }
            }
        };
    }

    std::shared_ptr<const Source> array_;
    std::shared_ptr<const Source> shapes_;
    Grid own_;
};

Grid grid_of(const ArrayConfig& config, std::vector<std::uint64_t> shape) {
    std::erase(shape, 1);
    const auto axes =
        std::ranges::count_if(config.step, [](const auto& step) { return step.has_value(); });
    if (std::ssize(shape) != axes || axes == 0) {
        throw InputError(
            fmt::format("it has {} axes of several points, and {} of step_t, step_y and step_x are "
                        "given. Give one for each axis",
                        shape.size(), axes));
    }
    Grid grid;
    for (const std::size_t axis : grid_axes) {
        if (const std::optional<double> step = config.step[axis]) {
            if (shape.back() < 4) {
                throw InputError(
                    fmt::format("it needs at least 4 points along {}", axis_names[axis].letter));
            }
            axis_of(grid, axis) = {shape.back(), *step * static_cast<double>(shape.back())};
            shape.pop_back();
        }
    }
    return grid;
}

/// Between the samples and beyond them, the light can only be guessed.
void warn_of_sampling(const Samples& samples, const Light& light, const std::string& key,
                      Remarks& warnings) {
    constexpr double notable_share = 1e-3;
    const LightField& field = light.fields[0];
    std::uint64_t stride = 1;
    for (const std::size_t axis : grid_axes) {
        const Axis& along = axis_of(light.grid, axis);
        const Footprint& print = field.footprints[axis];
        double at_ends = 0;
        for (std::size_t i = 0; i < samples.size() && print.beyond == Beyond::nothing; ++i) {
            const std::uint64_t place = i / stride % along.points;
            at_ends +=
                place == 0 || place + 1 == along.points ? std::norm(samples[i]) / field.total : 0;
        }
        double finest = 0;
        for (std::size_t bin = 0; bin < print.spectrum.size(); ++bin) {
            finest += std::abs(along.frequency(bin)) * along.spacing() > (1 - edge_band) * pi
                          ? print.spectrum[bin]
                          : 0;
        }
        const char* letter = axis_names[axis].letter;
        if (at_ends * static_cast<double>(along.points) > 10 * notable_share) {
            warnings.push_back(
                {key,
                 fmt::format("it has not died away at the ends of {}, and is taken to stop there",
                             letter)});
        } else if (finest > notable_share) {
            warnings.push_back(
                {key,
                 fmt::format("its samples are too far apart along {} to fix the light between them",
                             letter)});
        }
        stride *= along.points;
    }
}

}  // namespace

std::shared_ptr<const Source> shaped_source(Beam beam, Pulse pulse, const WaveConfig& wave) {
    const double power_W =
        wave.energy_J ? *wave.energy_J / pulse.equivalent_s : wave.power_W.value_or(0);
    const double intensity = wave.intensity_W_per_m2.value_or(power_W / beam.area_m2);
    return std::make_shared<ShapedSource>(std::move(beam), std::move(pulse), intensity);
}

Light array_light(const WaveConfig& wave, Remarks& warnings) {
    const ArrayConfig& config = wave.field.value();
    const std::string key = "waves." + wave.name + ".field";
    Light light;
    try {
        NumpyArray array = read_npy(config.file);
        light.grid = grid_of(config, array.shape);
        if (!std::ranges::all_of(array.values,
                                 [](Complex value) { return std::isfinite(std::norm(value)); })) {
            throw InputError("some of its values are not finite");
        }
        hold(light.fields.emplace_back(), array.values, light.grid);
        warn_of_sampling(array.values, light, key, warnings);
    } catch (const InputError& fault) {
        throw InputError(key, plugin::to_utf8(config.file) + ": " + fault.what());
    }
    const std::array shifts = {wave.beam.offset_m[0], wave.beam.offset_m[1], wave.pulse.delay_s};
    for (const std::size_t axis : grid_axes) {
        const double first = axis_of(light.grid, axis).position(0);
        light.pending[axis].shift =
            config.step[axis] ? shifts[axis] + config.start[axis].value_or(first) - first : 0;
    }
    if (has_time(light.grid)) {
        light.pending[time_axis].steps = {{.gap = -wave.pulse.gdd_s2}};
        light.pending[time_axis].cubic = wave.pulse.tod_s3;
    }
    return light;
}

std::shared_ptr<const Source> array_source(Light array, Beam beam, Pulse pulse,
                                           const WaveConfig& wave, double index) {
    const std::string key = "waves." + wave.name + ".field";
    const Grid own = array.grid;
    const LightField& field = array.fields[0];
    // From a sum over a slice to a power.
    double area_m2 = has_space(own) ? 1 : beam.area_m2;
    for (std::size_t axis = 0; axis < 2 && has_space(own); ++axis) {
        area_m2 *= axis_of(own, axis).points > 1 ? axis_of(own, axis).spacing()
                                                 : std::sqrt(two_pi) * beam.extents[axis].width;
    }
    double per_square =
        vacuum_permittivity * speed_of_light * wave.field.value().index.value_or(index) / 2;
    if (wave.energy_J) {
        per_square = *wave.energy_J / (field.total * area_m2 *
                                       (has_time(own) ? own.t.spacing() : pulse.equivalent_s));
    } else if (wave.power_W) {
        const Samples samples = samples_of(field, own);
        std::vector<double> sums(own.t.points);
        for (std::size_t i = 0; i < samples.size(); ++i) {
            sums[i / own.slice_points()] += std::norm(samples[i]);
        }
        per_square = *wave.power_W / (peak_of(sums) * area_m2);
    } else if (wave.intensity_W_per_m2) {
        per_square = *wave.intensity_W_per_m2 / field.peak;
    }
    if (!std::isfinite(per_square)) {
        throw InputError(key, "it is zero everywhere, so it cannot be given a strength");
    }
    array.fields[0].factor = std::sqrt(per_square);
    return std::make_shared<ProductSource>(
        source_of(std::move(array), 0, key),
        std::make_shared<ShapedSource>(std::move(beam), std::move(pulse), 1), own);
}

}  // namespace triwave
