#include "engine/exit_light.hpp"

#include <cmath>

namespace triwave {

double vacuum_energy_out_J(const Experiment& experiment, const Field& field, const Grid& grid) {
    const double energy_J = static_cast<double>(grid.points()) * field.photon_J() / 2;
    return field.input.noisy() ? energy_J * field.leaving() *
                                     std::exp(-field.absorption_per_m() * experiment.length_m)
                               : 0;
}

Light light_without_samples(const Experiment& experiment, const NamedWave& wave, const Grid& grid) {
    Light light{.wavelength_m = experiment.fields[wave.fields.at(0)].optics.wavelength_m,
                .grid = grid,
                .delay_s = experiment.time_origin_s,
                .across_per_m = experiment.fields[wave.fields[0]].course.across_per_m,
                .roll_quarters = experiment.roll_quarters,
                .repetition_rate_Hz = experiment.repetition_rate_Hz,
                .guide_area_m2 = experiment.guide_area_m2};
    for (const std::size_t axis : {0, 1}) {
        light.front_tilt_s_per_m[axis] = experiment.front_tilt_left_out(axis);
    }
    const double volume = grid.x.size * grid.y.size * grid.t.size;
    for (const std::size_t index : wave.fields) {
        const Field& field = experiment.fields[index];
        const double per_field2 = field.transmission * field.intensity_per_field2();
        light.fields.push_back(
            {.polarization = field.optics.polarization,
             .factor = std::polar(std::sqrt(per_field2 * field.output_share),
                                  experiment.carrier_phases()[index]),
             .vacuum_level = volume * field.output_share > 0
                                 ? vacuum_energy_out_J(experiment, field, grid) /
                                       (volume * per_field2 * field.output_share)
                                 : 0,
             .omitted_phase_rad =
                 field.input.omitted_phase_rad + field.wavenumber_per_m() * experiment.length_m});
    }
    for (std::size_t axis = 0;
         axis < 2 && experiment.cavity && experiment.cavity->output_distance_m > 0; ++axis) {
        light.pending[axis].steps.push_back(
            {.gap = experiment.cavity->output_distance_m * light.wavelength_m / two_pi});
    }
    return light;
}

Sampler held_sampler(const Engine& engine, std::size_t field) {
    return [&engine, field](std::uint64_t first, std::span<std::complex<double>> samples) {
        call(engine.backend().name(), [&](plugin::Error& error) {
            return engine.propagator().read(
                static_cast<std::uint32_t>(field), first,
                {reinterpret_cast<plugin::Complex*>(samples.data()), samples.size()}, error);
        });
    };
}

Samples read_slices(const Engine& engine, std::size_t field, std::uint64_t first,
                    std::uint64_t count) {
    Samples samples = allocate_samples(count, engine.grid().slice_points());
    held_sampler(engine, field)(first, samples);
    return samples;
}

Samples exit_samples(const Engine& engine, std::size_t field) {
    return read_slices(engine, field, 0, engine.grid().t.points);
}

void hold_exit_samples(Light& light, const Experiment& experiment, const NamedWave& wave,
                       std::vector<Samples> samples) {
    if (const Stretch stretch =
            experiment.stretch_at(experiment.fields[wave.fields[0]], experiment.length_m)) {
        hold_slices(light, samples, stretch);
        return;
    }
    for (std::size_t part = 0; part < wave.fields.size(); ++part) {
        hold(light.fields[part], std::move(samples[part]), light.grid);
    }
}

Light exit_light(const Engine& engine, const NamedWave& wave) {
    Light light = light_without_samples(engine.experiment(), wave, engine.grid());
    std::vector<Samples> samples;
    samples.reserve(wave.fields.size());
    for (const std::size_t field : wave.fields) {
        samples.push_back(exit_samples(engine, field));
    }
    hold_exit_samples(light, engine.experiment(), wave, std::move(samples));
    return light;
}

}  // namespace triwave
