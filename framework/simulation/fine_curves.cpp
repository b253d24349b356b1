#include "simulation/fine_curves.hpp"

#include <algorithm>
#include <numeric>

#include "engine/exit_light.hpp"
#include "numerics/fourier.hpp"
#include "numerics/peaks.hpp"

namespace triwave {

namespace {

/// How many points one stands for. Of even light, one half stands for the other.
double copies_along(std::uint64_t point, const Axis& axis, bool even) {
    const double place = axis.position(point);
    return !even || place == 0 ? 1 : (place > 0 ? 2 : 0);
}

}  // namespace

// A square has twice the band of its field. So the field is interpolated first, and then squared.
std::optional<FineCurves> fine_curves(const Engine& engine, const Pass& pass, std::size_t wave) {
    /// Points of the beam with less of the brightest one's fluence hold under a thousandth of the
    /// light.
    constexpr double faint = 1e-3;
    const Experiment& experiment = engine.experiment();
    const NamedWave& named = experiment.waves[wave];
    if (named.fields.empty() || !has_time(pass.grid) || experiment.noisy() ||
        experiment.long_pulse_in_cavity() || pass.cavity.settled == 0 ||
        experiment.unbounded(named.fields[0], time_axis)) {
        return {};
    }
    const Measurement whole = light_out(experiment, named, pass);
    if (!(whole.total > pass.faintest) || (well_sampled(whole.profile[time_axis]) &&
                                           well_sampled(ascending_spectrum(whole, pass.grid.t)))) {
        return {};
    }
    const std::size_t points = pass.grid.t.points;
    const std::uint64_t slice = pass.grid.slice_points();
    const double least = faint * std::ranges::max(whole.transverse);
    FineCurves fine{std::vector<double>(2 * points), std::vector<double>(2 * points)};
    const std::array even = {experiment.even(0), experiment.even(1)};
    Fourier fourier;
    Samples pulse;
    Samples spectrum;
    for (const std::size_t field : named.fields) {
        const Samples samples = exit_samples(engine, field);
        const double weight =
            experiment.fields[field].intensity_per_field2() * experiment.fields[field].transmission;
        for (std::uint64_t cell = 0; cell < slice; ++cell) {
            const double copies = copies_along(cell % pass.grid.x.points, pass.grid.x, even[0]) *
                                  copies_along(cell / pass.grid.x.points, pass.grid.y, even[1]);
            if (whole.transverse[cell] < least || copies == 0) {
                continue;
            }
            spectrum.assign(2 * points, 0);
            for (std::size_t t = 0; t < points; ++t) {
                spectrum[t] = samples[t * slice + cell];
            }
            fourier.forward(spectrum);
            pulse.assign(2 * points, 0);
            for (std::size_t bin = 0; bin < points; ++bin) {
                pulse[2 * bin < points ? bin : points + bin] = 2.0 * spectrum[2 * bin];
            }
            fourier.inverse(pulse);
            for (std::size_t i = 0; i < 2 * points; ++i) {
                fine.power[i] += copies * weight * std::norm(pulse[i]);
                fine.spectrum[(i + points) % (2 * points)] +=
                    copies * weight * std::norm(spectrum[i]);
            }
        }
    }
    // The faint points count as the others do.
    const double scale = 2 * whole.total / std::reduce(fine.power.begin(), fine.power.end());
    for (double& value : fine.power) {
        value *= scale;
    }
    return fine;
}

}  // namespace triwave
