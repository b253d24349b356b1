#include "engine/field_views.hpp"

#include <algorithm>
#include <cmath>

#include "engine/exit_light.hpp"
#include "light/shapes.hpp"
#include "numerics/fourier.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

/// Below this share of the peak's intensity, light has no phase worth showing and no row in a map.
constexpr double faint = 1e-5;
double squared(const Complex& value) {
    return value.real() * value.real() + value.imag() * value.imag();
}

std::size_t brightest_of(const Samples& line) {
    return std::ranges::max_element(line, {}, squared) - line.begin();
}

/// Outwards from the peak. known(i) is the phase that sample i leaves out.
template <class Known>
std::vector<double> unwrapped(const Samples& line, const Known& known) {
    const std::size_t peak = brightest_of(line);
    std::vector<double> phase(line.size());
    for (const std::size_t step : {std::size_t{1}, SIZE_MAX}) {
        std::size_t lit = peak;
        for (std::size_t i = peak + step; i < line.size(); i += step) {
            phase[i] = phase[lit];
            if (squared(line[i]) > faint * squared(line[peak])) {
                phase[i] += std::arg(line[i] * std::conj(line[lit])) + known(i) - known(lit);
                lit = i;
            }
        }
    }
    return phase;
}

/// The frequencies of a field, ascending, and the amplitude of a pulse at each.
class Spectra {
public:
    Spectra(const Stretch& stretch, const Axis& time) : stretch_(stretch), time_(time) {
        for (std::uint64_t i = 0; i < time.points; ++i) {
            const std::uint64_t place =
                stretch ? (stretch.gdd_s2 > 0 ? i : time.points - 1 - i)
                        : ((time.points - 1) / 2 + time.points - i) % time.points;
            const double offset =
                stretch ? stretch.offset_at(time.position(place)) : -time.frequency(place);
            if (offsets.empty() || offset > offsets.back()) {
                places_.push_back(place);
                offsets.push_back(offset);
            }
        }
    }

    /// The square of each is an energy for each Hz. Slices leave out the stretch's phase.
    Samples of(Samples pulse) {
        if (!stretch_) {
            fourier_.forward(pulse);
        }
        Samples spectrum(places_.size());
        for (std::size_t i = 0; i < spectrum.size(); ++i) {
            spectrum[i] = pulse[places_[i]] *
                          (stretch_ ? std::sqrt(two_pi * std::abs(stretch_.slope_at(offsets[i])))
                                    : std::polar(time_.spacing(), offsets[i] * time_.position(0)));
        }
        return spectrum;
    }

    std::vector<double> offsets;  ///< In rad/s.

private:
    Stretch stretch_;
    Axis time_;
    std::vector<std::uint64_t> places_;
    Fourier fourier_;
};

Phases phases_of(const Samples& pulse, const Stretch& stretch, const Axis& time) {
    Phases phases{unwrapped(pulse, [&](std::size_t i) {
        const double offset = stretch ? stretch.offset_at(time.position(i)) : 0;
        return stretch.phase_at(offset) - offset * time.position(i);
    })};
    double energy = 0;
    double delay_s = 0;
    for (std::uint64_t t = 0; t < time.points; ++t) {
        energy += squared(pulse[t]);
        delay_s += squared(pulse[t]) * time.position(t);
    }
    Spectra spectra(stretch, time);
    phases.spectral_rad = unwrapped(spectra.of(pulse), [&](std::size_t i) {
        return stretch.phase_at(spectra.offsets[i]) - spectra.offsets[i] * delay_s / energy;
    });
    for (const double offset : spectra.offsets) {
        phases.offsets_Hz.push_back(offset / two_pi);
    }
    return phases;
}

/// `slits` has, for each field and each x, the spectrum of the sum over y, as a root of J/(m^2 Hz).
AngularSpectrum angular_spectrum(const std::vector<Samples>& slits,
                                 const std::vector<double>& offsets, const Field& field,
                                 const Grid& grid) {
    constexpr std::size_t most_wavelengths = 256;
    const std::uint64_t nx = grid.x.points;
    const double carrier = angular_frequency(field.optics.wavelength_m);
    std::vector<double> energy(offsets.size());
    for (const Samples& spectrum : slits) {
        for (std::size_t i = 0; i < offsets.size(); ++i) {
            energy[i] += offsets[i] > -0.9 * carrier ? squared(spectrum[i]) : 0;
        }
    }
    const auto lit = [least = faint * std::ranges::max(energy)](double one) { return one > least; };
    const std::size_t first = std::ranges::find_if(energy, lit) - energy.begin();
    const std::size_t end = energy.rend() - std::find_if(energy.rbegin(), energy.rend(), lit);
    if (first + 2 > end) {
        return {};
    }
    const double highest = pi / grid.x.spacing();
    std::vector<double> limits;
    for (const std::size_t i : {first, end - 1}) {
        for (const double k : {-highest, highest}) {
            limits.push_back((field.course.across_at(offsets[i])[0] + k) * speed_of_light /
                             (carrier + offsets[i]));
        }
    }
    AngularSpectrum map;
    // Two to each angle that the window resolves.
    const double resolved = (std::ranges::max(limits) - std::ranges::min(limits)) * grid.x.size /
                            field.optics.wavelength_m;
    const auto angles = 2 * static_cast<std::uint64_t>(std::clamp(resolved, 32.0, 128.0)) + 1;
    for (std::uint64_t i = 0; i < angles; ++i) {
        map.angles_rad.push_back(
            std::lerp(std::ranges::min(limits), std::ranges::max(limits),
                      static_cast<double>(i) / static_cast<double>(angles - 1)));
    }
    const std::size_t stride = (end - first - 1) / most_wavelengths + 1;
    const std::size_t columns = (end - first - 1) / stride + 1;
    map.values.resize(angles * columns);
    for (std::size_t column = 0; column < columns; ++column) {
        const std::size_t bin = end - 1 - column * stride;
        const double k = (carrier + offsets[bin]) / speed_of_light;
        const double wavelength_m = map.wavelengths_m.emplace_back(two_pi / k);
        const double scale =
            std::pow(cell_area(grid), 2) * speed_of_light / std::pow(wavelength_m, 4);
        for (std::uint64_t row = 0; row < angles; ++row) {
            const double kx = k * map.angles_rad[row] - field.course.across_at(offsets[bin])[0];
            const Complex turn = std::polar(1.0, kx * grid.x.spacing());
            for (std::size_t part = 0; part < slits.size() && std::abs(kx) <= highest; part += nx) {
                Complex sum = 0;
                for (std::uint64_t x = 0; x < nx; ++x) {
                    sum = product(sum, turn) + slits[part + x][bin];
                }
                map.values[row * columns + column] += scale * squared(sum);
            }
        }
    }
    return map;
}

}  // namespace

FieldViews field_views(const Engine& engine, const NamedWave& wave, const Measurement& whole) {
    const Experiment& experiment = engine.experiment();
    const Grid& grid = engine.grid();
    const Field& first = experiment.fields[wave.fields[0]];
    const std::uint64_t nx = grid.x.points;
    const bool beam = nx > 2 && grid.y.points > 2;
    FieldViews views;
    if (!(whole.total > 0) || !has_time(grid)) {
        return views;
    }
    const std::size_t brightest =
        std::ranges::max_element(whole.transverse) - whole.transverse.begin();
    const Stretch stretch = experiment.stretch_at(first, experiment.length_m);
    Spectra spectra(stretch, grid.t);
    Samples strongest(1);
    std::vector<Samples> slits;
    for (const std::size_t index : wave.fields) {
        const Field& field = experiment.fields[index];
        const double per_field2 = field.intensity_per_field2() * field.leaving();
        Samples pulse(grid.t.points);
        std::vector<Samples> slit(beam ? nx : 0, pulse);
        for_each_slice(held_sampler(engine, index), grid,
                       [&](std::uint64_t t, std::span<Complex> slice) {
                           pulse[t] = slice[brightest];
                           for (std::uint64_t x = 0; x < slit.size(); ++x) {
                               Complex sum = 0;
                               for (std::uint64_t i = x; i < slice.size(); i += nx) {
                                   sum += slice[i];
                               }
                               slit[x][t] = std::sqrt(per_field2) * sum;
                           }
                       });
        if (squared(pulse[brightest_of(pulse)]) > squared(strongest[brightest_of(strongest)])) {
            strongest = std::move(pulse);
        }
        for (Samples& line : slit) {
            slits.push_back(spectra.of(std::move(line)));
        }
    }
    if (strongest.size() > 1) {
        views.phases = phases_of(strongest, stretch, grid.t);
    }
    if (!slits.empty()) {
        views.angular_spectrum = angular_spectrum(slits, spectra.offsets, first, grid);
    }
    return views;
}

Phases phases_of(const Engine& engine, std::size_t field, const Measurement& light) {
    const std::size_t brightest =
        std::ranges::max_element(light.transverse) - light.transverse.begin();
    return has_time(engine.grid()) && light.total > 0
               ? phases_of(pulses_at(held_sampler(engine, field), engine.grid(), {brightest}),
                           light.stretch, engine.grid().t)
               : Phases{};
}

}  // namespace triwave
