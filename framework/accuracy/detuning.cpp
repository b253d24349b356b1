#include "accuracy/detuning.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include "engine/inputs.hpp"

namespace triwave {

double thermal_mismatch_rad(const Experiment& experiment, double rise_K) {
    const auto phase_per_m = [&](std::size_t place) {
        const auto [linear, square] =
            experiment.fields[experiment.interactions[0].fields[place]].thermal_phase;
        return (linear + square * rise_K) * rise_K;
    };
    return (phase_per_m(2) - phase_per_m(0) - phase_per_m(1)) * experiment.length_m;
}

// The double integral of G. D. Boyd and D. A. Kleinman, J. Appl. Phys. 39, 3597 (1968), with a
// pulse's walk-off in time taken like a beam's in space.
double gain_from_detuning(const Experiment& experiment) {
    constexpr int slices = 48;
    const std::array<std::size_t, 3>& triad = experiment.interactions[0].fields;
    const Field& beam = experiment.fields[std::ranges::max(triad, {}, [&](std::size_t field) {
        return experiment.fields[field].input.intensity_W_per_m2;
    })];
    const double k = beam.wavenumber_per_m();
    const double slice_m = experiment.length_m / slices;
    std::array<std::complex<double>, slices> source;
    source.fill(1);
    double parting_per_m2 = 0;
    for (const std::size_t axis : grid_axes) {
        const Extent& extent = beam.input.extents[axis];
        if (extent.width == 0) {
            continue;
        }
        double drift = 0;
        for (const std::size_t other : triad) {
            drift = std::max(
                drift, std::abs(envelope_of(experiment, experiment.fields[other], axis).drift -
                                envelope_of(experiment, beam, axis).drift));
        }
        parting_per_m2 +=
            std::pow(drift / (2 * (axis == time_axis ? extent.spread() : extent.width)), 2);
        const double rayleigh_m = 2 * k * extent.width * extent.width;
        for (int i = 0; i < slices && axis != time_axis; ++i) {
            source[i] /=
                std::sqrt(std::complex(1.0, ((i + 0.5) * slice_m - extent.chirp * k) / rayleigh_m));
        }
    }
    // What all pairs of slices at one distance add to the output.
    std::array<std::complex<double>, slices> pairs{};
    for (int apart = 0; apart < slices; ++apart) {
        for (int i = apart; i < slices; ++i) {
            pairs[apart] += source[i] * std::conj(source[i - apart]);
        }
        pairs[apart] *=
            (apart == 0 ? 1 : 2) * std::exp(-parting_per_m2 * std::pow(apart * slice_m, 2));
    }
    const auto output = [&pairs](double mismatch_rad) {
        const std::complex<double> turn = std::polar(1.0, mismatch_rad / slices);
        std::complex<double> sum = 0;
        for (int apart = slices - 1; apart >= 0; --apart) {
            sum = sum * turn + pairs[apart];
        }
        return sum.real();
    };
    double most = 0;
    for (int quarters = 0; quarters <= 40; ++quarters) {
        most = std::max(most, output(quarters / 4.0));
    }
    return most / output(0);
}

}  // namespace triwave
