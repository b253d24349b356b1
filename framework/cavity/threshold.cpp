#include "cavity/threshold.hpp"

#include <algorithm>
#include <cmath>

#include "engine/inputs.hpp"

namespace triwave {

Fields input_slices(const Experiment& experiment, const Grid& grid, std::uint64_t first,
                    std::uint64_t count, bool with_noise, unsigned threads) {
    Fields fields(experiment.fields.size());
    for (std::uint32_t field = 0; field < fields.size(); ++field) {
        for (const Sampler& sampler :
             {light_sampler(experiment.fields[field], grid, threads),
              with_noise ? noise_sampler(experiment, field, grid, threads) : Sampler()}) {
            add_to(fields[field], 1, slices_from(sampler, grid, first, count));
        }
    }
    return fields;
}

Grid trip_grid(const Experiment& experiment, const Grid& grid) {
    const double round_trip_s = experiment.cavity.value().round_trip_s();
    return experiment.long_pulse_in_cavity()
               ? Grid{grid.x,
                      grid.y,
                      {static_cast<std::uint64_t>(std::llround(round_trip_s / grid.t.spacing())),
                       round_trip_s}}
               : grid;
}

Grid steady_grid(const Experiment& experiment, const Grid& grid) {
    return experiment.long_pulse_in_cavity() ? Grid{grid.x, grid.y, {1, grid.t.spacing()}} : grid;
}

Fields steady_inputs(const Experiment& experiment, const Grid& grid, unsigned threads) {
    if (!experiment.long_pulse_in_cavity()) {
        return input_slices(experiment, grid, 0, grid.t.points, true, threads);
    }
    const double centre_s =
        experiment.fields[experiment.interactions[0].fields[2]].input.extents[time_axis].centre;
    const double slice = std::round((centre_s - grid.t.position(0)) / grid.t.spacing());
    return input_slices(
        experiment, grid,
        static_cast<std::uint64_t>(std::clamp(slice, 0.0, static_cast<double>(grid.t.points - 1))),
        1, false, threads);
}

void record_threshold(SteadyState& state, const SteadyState::Request& request,
                      const Experiment& experiment, const Grid& grid, CavityRecord& record) {
    record.threshold_settled = state.find_threshold(request).settled ? 1 : 0;
    record.times_threshold = state.times_threshold();
    const Field& pump = experiment.fields[experiment.interactions[0].fields[2]];
    const Sampler sampler = light_sampler(pump, grid, 1);
    double total = 0;
    for (std::uint64_t slice = 0; slice < grid.t.points; ++slice) {
        total += norm_of(slices_from(sampler, grid, slice, 1));
    }
    record.threshold_total =
        record.times_threshold > 0
            ? total * pump.intensity_per_field2() / pump.transmission / record.times_threshold
            : 0;
}

CavityRecord estimate_threshold(const Experiment& experiment, const Backend& backend,
                                const Grid& grid, const Stepping& stepping, double work) {
    Engine engine(experiment, backend, steady_grid(experiment, grid), plugin::Precision::float64);
    RoundTrip trip(engine);
    trip.set_steps(stepping);
    SteadyState state(trip, steady_inputs(experiment, grid, backend.threads()));
    CavityRecord record;
    record_threshold(state,
                     {.tolerance = 0.01,
                      .most_trips = static_cast<std::uint64_t>(
                          std::clamp(work / work_of(engine.grid(), stepping), 20.0, 300.0))},
                     experiment, grid, record);
    return record;
}

}  // namespace triwave
