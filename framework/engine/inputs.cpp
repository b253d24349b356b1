#include "engine/inputs.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include "light/light.hpp"
#include "numerics/fourier.hpp"
#include "triwave/plugin/noise.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

/// Enough to keep calls few, and little enough to stay in the cache.
constexpr std::uint64_t slab_points = 1U << 14U;

plugin::WhiteNoise white_noise(const Experiment& experiment, std::uint32_t index,
                               const Grid& grid) {
    const Field& field = experiment.fields[index];
    return {experiment.seed, index, experiment.stage,
            vacuum_intensity(field, grid) / field.intensity_per_field2()};
}

/// The vacuum has half a photon a mode: of the carrier's frequency, or with the exact coupling of
/// the mode's own. This makes the second of the first, and is empty for the first.
std::vector<double> noise_filter(const Experiment& experiment, std::uint32_t index,
                                 const Grid& grid) {
    const double carrier = angular_frequency(experiment.fields[index].optics.wavelength_m);
    std::vector<double> factors(experiment.model.exact_coupling ? grid.t.points : 0);
    for (std::uint64_t bin = 0; bin < factors.size(); ++bin) {
        factors[bin] = std::sqrt(std::max(0.0, 1 - grid.t.frequency(bin) / carrier));
    }
    return factors;
}

/// Multiplies the spectrum along t of each cell. factors_of(cell, factors) may leave the factors as
/// they were for the same thread's cell before.
template <class Factors>
void filter_in_time(Samples& samples, const Grid& grid, unsigned threads,
                    const Factors& factors_of) {
    const std::uint64_t nx = grid.x.points;
    const std::uint64_t ny = grid.y.points;
#pragma omp parallel num_threads(threads) if (samples.size() >= slab_points)
    {
        Fourier fourier;
        Samples factors;
#pragma omp for
        for (std::uint64_t i = 0; i < nx * ny;
             ++i) {  // Down each column, where a tilt in x is the same.
            factors_of(i / ny, i % ny, factors);
            fourier.filter(&samples[i % ny * nx + i / ny], nx * ny, factors);
        }
    }
}

double front_delay_s(const Input& input, const Grid& grid, std::uint64_t x, std::uint64_t y) {
    const auto along = [&](std::size_t axis, std::uint64_t i) {
        const Axis& own = axis_of(grid, axis);
        return own.points > 1
                   ? input.front_tilt_s_per_m[axis] * (own.position(i) - input.extents[axis].centre)
                   : 0;
    };
    return along(0, x) + along(1, y);
}

Sampler with_tilted_front(const Sampler& plain, const Input& input, const Grid& grid,
                          unsigned threads) {
    Samples samples = samples_of({.read = plain}, grid);
    filter_in_time(samples, grid, threads, [&](std::uint64_t x, std::uint64_t y, Samples& factors) {
        if (!factors.empty() && y > 0 && input.front_tilt_s_per_m[1] == 0) {
            return;
        }
        const double delay_s = front_delay_s(input, grid, x, y);
        factors.resize(grid.t.points);
        for (std::uint64_t bin = 0; bin < grid.t.points; ++bin) {
            factors[bin] = std::polar(1.0, -grid.t.frequency(bin) * delay_s);
        }
    });
    return sampler_of(std::move(samples), grid.slice_points());
}

/// At one frequency, a delay is a phase.
Sampler slices_with_tilted_front(Sampler plain, const Field& field, const Grid& grid) {
    return
        [plain = std::move(plain), &field, grid](std::uint64_t first, std::span<Complex> values) {
            plain(first, values);
            for (Complex* cell = values.data(); cell < values.data() + values.size(); ++first) {
                const double offset = field.stretch.offset_at(grid.t.position(first));
                for (std::uint64_t i = 0; i < grid.slice_points(); ++i) {
                    *cell++ *=
                        std::polar(1.0, offset * front_delay_s(field.input, grid, i % grid.x.points,
                                                               i / grid.x.points));
                }
            }
        };
}

}  // namespace

Sampler light_sampler(const Field& field, const Grid& grid, unsigned threads) {
    const Input& input = field.input;
    if (!input.lit()) {
        return {};
    }
    const Complex factor =
        std::polar(std::sqrt(input.share / field.intensity_per_field2()), input.phase_rad);
    Sampler sample = field.stretch ? input.source->slice_sampler(grid, factor)
                                   : input.source->sampler(grid, factor);
    if (has_time(grid) && has_space(grid) && input.front_tilt_s_per_m != Transverse{}) {
        sample = field.stretch ? slices_with_tilted_front(sample, field, grid)
                               : with_tilted_front(sample, input, grid, threads);
    }
    if (input.detuning_rad_per_s == 0) {
        return sample;
    }
    return [sample, grid, detuning = input.detuning_rad_per_s](std::uint64_t first,
                                                               std::span<Complex> values) {
        sample(first, values);
        for (std::uint64_t at = 0; at < values.size(); at += grid.slice_points(), ++first) {
            const Complex turn = std::polar(1.0, -detuning * grid.t.position(first));
            for (Complex& value : values.subspan(at, grid.slice_points())) {
                value *= turn;
            }
        }
    };
}

Sampler noise_sampler(const Experiment& experiment, std::uint32_t index, const Grid& grid,
                      unsigned threads) {
    const Field& field = experiment.fields[index];
    if (!field.input.noise) {
        return {};
    }
    Sampler white = [noise = white_noise(experiment, index, grid), threads,
                     slice = grid.slice_points()](std::uint64_t first, std::span<Complex> values) {
#pragma omp parallel for num_threads(threads) if (values.size() >= 4096)
        for (std::uint64_t i = 0; i < values.size(); ++i) {
            const plugin::Complex value = noise.at(first * slice + i);
            values[i] = {value.re, value.im};
        }
    };
    const std::vector<double> filter = noise_filter(experiment, index, grid);
    if (filter.empty()) {
        return white;
    }
    Samples samples = samples_of({.read = white}, grid);
    filter_in_time(samples, grid, threads,
                   [&](std::uint64_t /*x*/, std::uint64_t /*y*/, Samples& factors) {
                       if (factors.empty()) {
                           factors.assign(filter.begin(), filter.end());
                       }
                   });
    return sampler_of(std::move(samples), grid.slice_points());
}

double Envelope::width_at(double z_m) const {
    return std::hypot(width, bandwidth * (chirp + spreading * z_m));
}

Envelope envelope_of(const Experiment& experiment, const Field& field, std::size_t axis) {
    Envelope envelope{field.input.extents[axis]};
    if (axis == time_axis) {
        envelope.spreading = field.optics.gvd_s2_per_m + field.course.gvd_s2_per_m;
        envelope.drift = experiment.slowness(field) + envelope.spreading * envelope.carrier;
    } else {
        envelope.spreading = -1 / field.course.wavenumber_per_m[axis];
        envelope.drift = field.course.drift[axis] - envelope.spreading * envelope.carrier;
    }
    return envelope;
}

double vacuum_intensity(const Field& field, const Grid& grid) {
    return field.photon_J() / (2 * grid.x.spacing() * grid.y.spacing() * grid.t.spacing());
}

void write_inputs(Engine& engine) {
    const Experiment& experiment = engine.experiment();
    const Grid& grid = engine.grid();
    engine.clear();
    const std::uint64_t slice = grid.slice_points();
    const std::uint64_t slab_slices =
        std::clamp<std::uint64_t>(slab_points / slice, 1, grid.t.points);
    const unsigned threads = engine.backend().threads();
    auto* noise_maker =
        static_cast<plugin::NoiseMaker*>(engine.propagator().extension(plugin::NoiseMaker::id));
    Samples slab;
    Samples added;
    for (std::uint32_t index = 0; index < experiment.fields.size(); ++index) {
        const Field& field = experiment.fields[index];
        const Sampler light = light_sampler(field, grid, threads);
        const Sampler noise =
            noise_maker != nullptr ? Sampler() : noise_sampler(experiment, index, grid, threads);
        for (std::uint64_t first = 0; (light || noise) && first < grid.t.points;
             first += slab_slices) {
            slab.resize(std::min(slab_slices, grid.t.points - first) * slice);
            (light ? light : noise)(first, slab);
            if (light && noise) {
                added.resize(slab.size());
                noise(first, added);
                std::ranges::transform(slab, added, slab.begin(), std::plus());
            }
            write_slices(engine, index, first, slab);
        }
        if (noise_maker != nullptr && field.input.noise) {
            const std::vector<double> filter = noise_filter(experiment, index, grid);
            call(engine.backend().name(), [&](plugin::Error& error) {
                return noise_maker->add_noise(white_noise(experiment, index, grid), filter, error);
            });
        }
    }
}

Samples slices_from(const Sampler& sampler, const Grid& grid, std::uint64_t first,
                    std::uint64_t count) {
    Samples samples(sampler ? count * grid.slice_points() : 0);
    if (sampler) {
        sampler(first, samples);
    }
    return samples;
}

void write_slices(Engine& engine, std::size_t field, std::uint64_t first, const Samples& samples) {
    if (samples.empty()) {
        return;
    }
    call(engine.backend().name(), [&](plugin::Error& error) {
        return engine.propagator().write(
            static_cast<std::uint32_t>(field), first,
            {reinterpret_cast<const plugin::Complex*>(samples.data()), samples.size()}, error);
    });
}

}  // namespace triwave
