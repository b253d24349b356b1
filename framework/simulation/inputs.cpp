#include "simulation/inputs.hpp"

#include <Random123/philox.h>

#include <cmath>
#include <complex>

namespace triwave {
namespace {

using Complex = std::complex<double>;

/// Enough to keep calls few, and little enough to stay in the cache.
constexpr std::uint64_t slab_points = 1U << 14U;

std::vector<Complex> sampled(const Envelope& envelope, const Axis& axis) {
    std::vector<Complex> values(axis.points, 1.0);
    if (!envelope.bounded() || axis.points == 1) {
        return values;
    }
    const double variance = envelope.width * envelope.width;
    const Complex q(1, -envelope.chirp / (2 * variance));
    const Complex height = 1.0 / std::sqrt(q);
    const Complex curvature = -1.0 / (4 * variance * q);
    for (std::uint64_t i = 0; i < axis.points; ++i) {
        const double distance = axis.position(i) - envelope.centre;
        values[i] = height * std::exp(curvature * (distance * distance));
    }
    return values;
}

/// Adds complex Gaussian numbers with a mean |A|^2 of `variance`, by the Box-Muller method.
void add_noise(plugin::Span<plugin::Complex> cells, std::uint64_t first_cell, std::uint32_t field,
               std::uint64_t seed, double variance, unsigned threads) {
    const auto low = [](std::uint64_t value) { return static_cast<std::uint32_t>(value); };
    const r123::Philox4x32::key_type key = {{low(seed), low(seed >> 32U)}};
#pragma omp parallel for num_threads(threads) if (cells.count >= 4096)
    for (std::uint64_t i = 0; i < cells.count; ++i) {
        const std::uint64_t cell = first_cell + i;
        const auto bits = r123::Philox4x32()({{low(cell), low(cell >> 32U), field, 0}}, key);
        const double size = std::sqrt(-variance * std::log((bits[0] + 0.5) * 0x1p-32));
        const auto angle = static_cast<float>(two_pi * 0x1p-32 * bits[1]);
        cells[i].re += size * std::cos(angle);
        cells[i].im += size * std::sin(angle);
    }
}

}  // namespace

double Envelope::width_at(double z_m) const {
    return std::hypot(width, bandwidth() * (chirp + spreading * z_m));
}

Envelope envelope_of(const Experiment& experiment, const Field& field, std::size_t axis) {
    const Input& input = field.input;
    Envelope envelope{.centre = input.centre[axis]};
    if (axis == time_axis) {
        envelope.width = input.duration_s / std::sqrt(8 * std::numbers::ln2);
        envelope.drift = experiment.slowness(field);
        envelope.chirp = input.gdd_s2;
        envelope.spreading = field.optics.gvd_s2_per_m;
    } else {
        envelope.width = input.waist_m / 2;
        envelope.drift =
            std::tan(axis == 0 ? field.optics.walk_off_x_rad : field.optics.walk_off_y_rad);
        envelope.spreading = -1 / field.wavenumber_per_m();
        envelope.chirp = -envelope.spreading * input.focus_m;
    }
    return envelope;
}

double vacuum_intensity(const Field& field, const Grid& grid) {
    return field.photon_J() / (2 * grid.x.spacing() * grid.y.spacing() * grid.t.spacing());
}

void write_inputs(const Experiment& experiment, const Grid& grid, std::uint64_t seed,
                  unsigned threads, plugin::Propagator& propagator) {
    const std::uint64_t slice = grid.slice_points();
    const std::uint64_t slab_slices =
        std::clamp<std::uint64_t>(slab_points / slice, 1, grid.t.points);
    std::vector<plugin::Complex> slab(slab_slices * slice);
    for (std::uint32_t index = 0; index < experiment.fields.size(); ++index) {
        const Field& field = experiment.fields[index];
        if (!field.input.lit() && !field.input.noise) {
            continue;
        }
        const Complex amplitude =
            std::polar(std::sqrt(field.input.intensity_W_per_m2 / field.intensity_per_field2()),
                       field.input.phase_rad);
        const auto along_x = sampled(envelope_of(experiment, field, 0), grid.x);
        const auto along_y = sampled(envelope_of(experiment, field, 1), grid.y);
        const auto along_t = sampled(envelope_of(experiment, field, time_axis), grid.t);
        for (std::uint64_t first = 0; first < grid.t.points; first += slab_slices) {
            const std::uint64_t slices = std::min(slab_slices, grid.t.points - first);
            plugin::Complex* cell = slab.data();
            for (std::uint64_t t = first; t < first + slices; ++t) {
                for (const Complex y : along_y) {
                    const Complex row = amplitude * along_t[t] * y;
                    for (const Complex x : along_x) {
                        // Written out, since the library's product stops to check for NaN.
                        *cell++ = {row.real() * x.real() - row.imag() * x.imag(),
                                   row.real() * x.imag() + row.imag() * x.real()};
                    }
                }
            }
            if (field.input.noise) {
                add_noise({slab.data(), slices * slice}, first * slice, index, seed,
                          vacuum_intensity(field, grid) / field.intensity_per_field2(), threads);
            }
            call("", [&](plugin::Error& error) {
                return propagator.write(index, first, {slab.data(), slices * slice}, error);
            });
        }
    }
}

}  // namespace triwave
