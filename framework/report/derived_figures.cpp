#include "report/derived_figures.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/fourier.hpp"
#include "numerics/peaks.hpp"

namespace triwave {
namespace {

/// Whether the amount of a field is that of the window: it has no end along an axis of the grid.
bool fills_window(const Experiment& experiment, std::size_t field, const Grid& grid) {
    return std::ranges::any_of(grid_axes, [&](std::size_t axis) {
        return axis_of(grid, axis).points > 1 && experiment.unbounded(field, axis);
    });
}

}  // namespace

double transform_limit_s(const Measurement& light, const Axis& time) {
    constexpr std::size_t padding = 4;  // So that samples fix the half height.
    const Axis band = band_axis(light.stretch, time);
    const std::vector<double> spectrum = ascending_spectrum(light, time);
    std::vector<std::complex<double>> pulse(padding * spectrum.size());
    for (std::size_t i = 0; i < spectrum.size(); ++i) {
        // The alternating sign puts the pulse in the middle of the window.
        pulse[i] = (i % 2 == 0 ? 1 : -1) * std::sqrt(std::max(spectrum[i], 0.0));
    }
    Fourier().forward(pulse);
    std::vector<double> power(pulse.size());
    std::ranges::transform(pulse, power.begin(), [](auto value) { return std::norm(value); });
    return fwhm_of(power) * band.size / static_cast<double>(power.size());
}

void write_gain_and_kerr_phase(const FigureWriter& writer, const Experiment& experiment,
                               const NamedWave& wave, const Pass& pass) {
    const Field& field = experiment.fields[wave.fields[0]];
    if (field.input.lit() && !field.has(plugin::role::driving) && !experiment.cavity &&
        !fills_window(experiment, wave.fields[0], pass.grid)) {
        writer.number("gain", light_out(experiment, wave, pass).total /
                                  light_in(experiment, wave, pass).total);
    }
    double n2_m2_per_W = field.n2_m2_per_W;
    if (n2_m2_per_W == 0 && experiment.data && !experiment.kerr()) {
        const auto known =
            nearest_datum(experiment.data->info().n2_m2_per_W, field.optics.wavelength_m);
        n2_m2_per_W = known ? known->value : 0;
    }
    if (n2_m2_per_W != 0) {
        double integral_W_per_m = 0;
        for (const std::size_t part : wave.fields) {
            integral_W_per_m += peak_along(pass, part);
        }
        writer.number("b_integral",
                      two_pi / field.optics.wavelength_m * n2_m2_per_W * integral_W_per_m, "rad");
    }
}

std::optional<double> photon_efficiency_of(const Experiment& experiment, const Pass& pass) {
    if (experiment.cavity || experiment.interactions.size() != 1) {
        return {};
    }
    const auto [a, b, c] = experiment.interactions[0].fields;
    const auto photons = [&](std::size_t field, auto light) {
        const Field& own = experiment.fields[field];
        return light(experiment, experiment.waves[own.wave], pass).total / own.photon_J();
    };
    const std::size_t scarcer = photons(a, light_in) < photons(b, light_in) ? a : b;
    const bool splits = experiment.fields[c].has(plugin::role::driving);
    const std::size_t source = splits ? c : scarcer;
    const std::size_t product = splits ? scarcer : c;
    if (!(photons(source, light_in) > 0) || fills_window(experiment, source, pass.grid)) {
        return {};
    }
    // In SHG and in degenerate amplification, one wave has both of the longer photons.
    const double pair = experiment.fields[a].wave == experiment.fields[b].wave ? 2 : 1;
    return (photons(product, light_out) - photons(product, light_in)) / photons(source, light_in) *
           (splits ? 1 / pair : pair);
}

}  // namespace triwave
