#include "light/light.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "core/errors.hpp"
#include "core/platform.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

/// A grid may drop this share of the spectrum. Less than that shows at the edges of its band,
/// where every run looks.
constexpr double most_dropped = 0.05;
/// A Gaussian has 2e-9 of its energy beyond this many standard deviations.
constexpr double room_sigmas = 6;

/// How many slices are read at once.
std::uint64_t slab_slices(const Grid& grid) {
    return std::max<std::uint64_t>((1U << 16U) / grid.slice_points(), 1);
}

/// The share of the light whose frequency along an axis is beyond `nyquist`.
double share_beyond(const Footprint& print, const Passage& passage, const Axis& own,
                    double nyquist) {
    if (passage.has_lens()) {  // As if it were Gaussian.
        const Extent rms = carried(print.rms, passage);
        const double scale = std::numbers::sqrt2 * rms.bandwidth;
        return std::erfc((nyquist - rms.carrier) / scale) / 2 +
               std::erfc((nyquist + rms.carrier) / scale) / 2;
    }
    if (own.points == 1) {
        return std::abs(passage.tilt) > nyquist ? 1 : 0;
    }
    double share = 0;
    for (std::size_t bin = 0; bin < print.spectrum.size(); ++bin) {
        if (std::abs(own.frequency(bin) + passage.tilt) > nyquist * (1 + 1e-9)) {
            share += print.spectrum[bin];
        }
    }
    return share;
}

Resampler resampler_for(const Light& light, const LightField& field, const Grid& grid,
                        std::size_t axis, std::size_t lines) {
    const Footprint& print = field.footprints[axis];
    const Axis& from = axis_of(light.grid, axis);
    const Axis& to = axis_of(grid, axis);
    Passage passage = light.passage(field, axis);
    if (to.points == 1) {
        // The one sample goes where the light is brightest.
        passage.tilt = 0;
        passage.shift = 0;
        passage.shift = passage.matrix().b == 0 && !passage.has_lens()
                            ? -print.peak_place
                            : -carried(print.rms, passage).centre;
    } else if (const double dropped = share_beyond(print, passage, from, pi / to.spacing());
               dropped > most_dropped) {
        throw InputError(fmt::format(
            "a spacing of {0} along {1} is too coarse for this light, and would lose {2:.0f} % "
            "of it. Raise grid.{3}, or leave it out.",
            with_prefix(to.spacing(), axis_names[axis].unit), axis_names[axis].letter,
            100 * dropped, axis_names[axis].points_key));
    }
    return {from, to, passage, print.beyond, lines};
}

class SampledSource final : public Source {
public:
    SampledSource(Light light, std::size_t field, std::string key)
        : light_(std::move(light)), field_(light_.fields.at(field)), key_(std::move(key)) {}

    [[nodiscard]] std::array<Extent, 3> extents() const override {
        std::array<Extent, 3> all;
        for (const std::size_t axis : grid_axes) {
            all[axis] = carried(field_.footprints[axis].extent, light_.passage(field_, axis));
        }
        Extent& time = all[time_axis];
        time.carrier = -time.carrier;
        // Light 4 bandwidths out is late by tod (4 bandwidth)^2 / 2, which must be within 4 widths.
        time.width = std::hypot(
            time.width, 2 * light_.pending[time_axis].cubic * time.bandwidth * time.bandwidth);
        return all;
    }

    [[nodiscard]] double intensity_W_per_m2() const override {
        double intensity = field_.peak * std::norm(field_.factor);
        for (const std::size_t axis : grid_axes) {
            if (const Extent& rms = field_.footprints[axis].rms; rms.width > 0) {
                intensity *= rms.spread() / carried(rms, light_.passage(field_, axis)).width;
            }
        }
        return intensity;
    }

    [[nodiscard]] bool noisy() const override { return field_.vacuum_level > 0; }

    [[nodiscard]] bool even(std::size_t axis) const override {
        return field_.footprints[axis].even && light_.pending[axis].shift == 0 &&
               light_.pending[axis].tilt == 0;
    }

    [[nodiscard]] Axis filled_axis(std::size_t axis) const override {
        const bool fills =
            field_.footprints[axis].beyond != Beyond::nothing && (field_.peak > 0 || noisy());
        return fills ? axis_of(light_.grid, axis) : Axis{1, 0};
    }

    [[nodiscard]] Sampler sampler(const Grid& grid, Complex factor) const override {
        return sampler_of(
            blaming(key_, [&] { return resampled(light_, field_, grid, factor * field_.factor); }),
            grid.slice_points());
    }

    [[nodiscard]] Stretch stretch() const override { return light_.stretch(); }

    [[nodiscard]] Sampler slice_sampler(const Grid& grid, Complex factor) const override {
        Light plain = light_;
        plain.pending[time_axis] = {};
        const Samples pulse = blaming(key_, [&] {
            return resampled(plain, field_, {grid.x, grid.y, plain.grid.t}, factor * field_.factor);
        });
        return sampler_of(slices_of(pulse, plain.grid.t, stretch(), grid.t), grid.slice_points());
    }

private:
    Light light_;
    const LightField& field_;
    std::string key_;
};

}  // namespace

Passage Light::passage(const LightField& field, std::size_t axis) const {
    Passage passage = pending[axis];
    for (Passage::Step& step : passage.steps) {
        step.lens = field.footprints[axis].beyond == Beyond::nothing ? step.lens : 0;
    }
    return passage;
}

bool Light::bounded(std::size_t axis) const {
    return std::ranges::any_of(fields, [axis](const LightField& field) {
        return field.footprints[axis].beyond == Beyond::nothing;
    });
}

Stretch Light::stretch() const {
    const Passage& time = pending[time_axis];
    return {time.shift, -time.matrix().b, time.cubic};
}

const LightField& Light::strongest() const {
    return *std::ranges::max_element(
        fields, {}, [](const LightField& field) { return field.total * std::norm(field.factor); });
}

double Light::amount() const {
    double sum = 0;
    for (const LightField& field : fields) {
        sum += field.total * std::norm(field.factor);
    }
    return sum * cell_volume(grid);
}

Samples allocate_samples(std::uint64_t slices, std::uint64_t slice_points) {
    const double bytes =
        static_cast<double>(slices) * static_cast<double>(slice_points) * sizeof(Complex);
    if (bytes > 1e8 && bytes > platform::available_memory_bytes()) {
        throw InputError(fmt::format("the field needs {}, which is more than the free memory",
                                     with_prefix(bytes, "B")));
    }
    return Samples(slices * slice_points);
}

Sampler sampler_of(Samples samples, std::uint64_t slice_points) {
    return [slice_points, held = std::make_shared<const Samples>(std::move(samples))](
               std::uint64_t first, std::span<Complex> out) {
        std::copy_n(held->data() + first * slice_points, out.size(), out.begin());
    };
}

Samples samples_of(const LightField& field, const Grid& grid) {
    Samples samples = allocate_samples(grid.t.points, grid.slice_points());
    for (std::uint64_t first = 0; first < grid.t.points; first += slab_slices(grid)) {
        const std::uint64_t slices = std::min(slab_slices(grid), grid.t.points - first);
        field.read(first, {&samples[first * grid.slice_points()], slices * grid.slice_points()});
    }
    return samples;
}

void for_each_slice(const Sampler& read, const Grid& grid,
                    const std::function<void(std::uint64_t, std::span<Complex>)>& visit) {
    const std::uint64_t points = grid.slice_points();
    Samples slab;
    for (std::uint64_t t = 0; t < grid.t.points; ++t) {
        if (t % slab_slices(grid) == 0) {
            slab.resize(std::min(slab_slices(grid), grid.t.points - t) * points);
            read(t, slab);
        }
        visit(t, {&slab[t % slab_slices(grid) * points], points});
    }
}

Samples pulses_at(const Sampler& read, const Grid& grid, const std::vector<std::size_t>& points) {
    Samples pulses = allocate_samples(grid.t.points, points.size());
    for_each_slice(read, grid, [&](std::uint64_t t, std::span<Complex> slice) {
        for (std::size_t i = 0; i < points.size(); ++i) {
            pulses[t * points.size() + i] = slice[points[i]];
        }
    });
    return pulses;
}

void survey(LightField& field, const Samples& samples, const Grid& grid) {
    field.total = 0;
    field.peak = 0;
    for (const Complex value : samples) {
        const double square = value.real() * value.real() + value.imag() * value.imag();
        field.total += square;
        field.peak = std::max(field.peak, square);
    }
    if (!std::isfinite(field.total)) {
        throw InputError("the field has values that are not finite. Repeat its run.");
    }
    bool lit = grid.points() == 1;
    for (const std::size_t axis : grid_axes) {
        field.footprints[axis] = footprint_of(samples, grid, axis, field.vacuum_level);
        field.footprints[axis].even = axis != time_axis && is_even(samples, grid, axis);
        lit = lit || !field.footprints[axis].spectrum.empty();
    }
    field.peak = lit ? field.peak : 0;
}

void hold(LightField& field, Samples samples, const Grid& grid) {
    survey(field, samples, grid);
    field.read = sampler_of(std::move(samples), grid.slice_points());
}

void hold_slices(Light& light, const std::vector<Samples>& slices, const Stretch& stretch) {
    // Side by side, so that the polarizations get one axis.
    const std::uint64_t cells = light.grid.slice_points();
    Samples all;
    for (std::uint64_t t = 0; t < light.grid.t.points; ++t) {
        for (const Samples& part : slices) {
            all.insert(all.end(), &part[t * cells], &part[t * cells] + cells);
        }
    }
    all = unstretched(all, stretch, light.grid.t);
    for (std::size_t part = 0; part < slices.size(); ++part) {
        Samples own;
        for (std::size_t first = part * cells; first < all.size(); first += slices.size() * cells) {
            own.insert(own.end(), &all[first], &all[first] + cells);
        }
        hold(light.fields[part], std::move(own), light.grid);
    }
    light.delay_s += stretch.delay_s;
    light.pending[time_axis] = {.steps = {{.gap = -stretch.gdd_s2}}, .cubic = stretch.tod_s3};
}

// Each slice is put on the new x and y as it is read, and then time is done in place.
Samples resampled(const Light& light, const LightField& field, const Grid& to, Complex factor) {
    const Grid& from = light.grid;
    const std::uint64_t slice = to.slice_points();
    Resampler along_x = resampler_for(light, field, to, 0, from.t.points * from.y.points);
    Resampler along_y = resampler_for(light, field, to, 1, from.t.points * to.x.points);
    Resampler along_t = resampler_for(light, field, to, time_axis, slice);
    Samples values = allocate_samples(std::max(from.t.points, to.t.points), slice);
    Samples rows = allocate_samples(from.y.points, to.x.points);
    for_each_slice(field.read, from, [&](std::uint64_t t, std::span<Complex> own) {
        for (Complex& value : own) {
            value *= factor;
        }
        along_x.apply({own.data(), 1, from.x.points}, {rows.data(), 1, to.x.points}, from.y.points);
        along_y.apply({rows.data(), to.x.points, 1}, {&values[t * slice], to.x.points, 1},
                      to.x.points);
    });
    along_t.apply({values.data(), slice, 1}, {values.data(), slice, 1}, slice);
    values.resize(to.points());
    return values;
}

std::shared_ptr<const Source> source_of(Light light, std::size_t field, std::string key) {
    return std::make_shared<const SampledSource>(std::move(light), field, std::move(key));
}

void follow_chief_ray(Light& light) {
    for (const std::size_t axis : {0, 1}) {
        const RayMatrix ray = light.passage(light.strongest(), axis).matrix();
        const double k = light.across_per_m[axis];
        const double phase_rad = -ray.b * ray.d * k * k / 2;
        light.pending[axis].shift += light.bounded(axis) ? ray.b * k : 0;
        light.across_per_m[axis] = ray.d * k;
        light.front_tilt_s_per_m[axis] *= ray.d;
        // A longer way is a later arrival.
        light.delay_s -= has_time(light.grid) && light.bounded(axis)
                             ? phase_rad / angular_frequency(light.wavelength_m)
                             : 0;
        for (LightField& field : light.fields) {
            field.factor *= std::polar(1.0, phase_rad);
        }
    }
}

double flatten(Light& light, std::size_t axis) {
    const LightField& field = light.strongest();
    const Extent rms = carried(field.footprints[axis].rms, light.passage(field, axis));
    if (rms.width == 0) {
        return 0;
    }
    // The slope of k against x, about the beam's centre.
    const double lens = -rms.chirp * std::pow(rms.bandwidth / rms.spread(), 2);
    light.pending[axis].steps.push_back({.lens = lens});
    return lens;
}

Room room_for(const Light& light, std::size_t axis) {
    double reach = 0;
    double highest = 0;
    for (const LightField& field : light.fields) {
        const Extent extent = carried(field.footprints[axis].extent, light.passage(field, axis));
        if (extent.width > 0) {
            reach = std::max(reach, std::abs(extent.centre) + room_sigmas * extent.spread());
            highest = std::max(highest, std::abs(extent.carrier) + room_sigmas * extent.bandwidth);
        }
    }
    return {2 * reach, pi / highest};
}

}  // namespace triwave
