#include "elements/spectral.hpp"

#include <algorithm>
#include <bit>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/constants.hpp"
#include "core/errors.hpp"
#include "light/shapes.hpp"
#include "numerics/fourier.hpp"
#include "numerics/peaks.hpp"

namespace triwave {
namespace {

/// A bin with less than this share of the energy may wrap round the window.
constexpr double faint_bin = 1e-8;
/// A phase that is nowhere larger moves no figure by a part in a million.
constexpr double negligible_phase_rad = 1e-6;
/// The standard deviation of a filter's edge, over the narrower of its band and the light's FWHM.
/// The energy that passes is then within 5e-4 of a sharp filter's.
constexpr double edge_softness = 0.02;
/// How many points of the beam stand for it in the search for the best gdd.
constexpr std::size_t sampled_lines = 128;

/// The axis with the same spacing and `margin_s` more at each end. Light that repeats keeps its
/// own.
Axis widened(const Light& light, double margin_s) {
    const Axis& time = light.grid.t;
    const double more = std::ceil(2 * margin_s / time.spacing());
    if (!light.bounded(time_axis) || more < 2) {
        return time;
    }
    if (!(more < 1e8)) {
        throw InputError("it spreads the pulse over too many samples. Check its units.");
    }
    const std::uint64_t least = time.points + static_cast<std::uint64_t>(more);
    const std::uint64_t eighth = std::max<std::uint64_t>(std::bit_ceil(least) / 8, 1);
    const std::uint64_t points = (least + eighth - 1) / eighth * eighth;
    return {points, time.spacing() * static_cast<double>(points)};
}

/// Puts the light on `time`, and multiplies each bin of its spectrum by a factor.
void filter(Light& light, const Axis& time, const Samples& factors) {
    Grid grid = light.grid;
    grid.t = time;
    const std::uint64_t slice = grid.slice_points();
    const std::uint64_t before = time.points / 2 - light.grid.t.points / 2;
    Fourier fourier;
    for (LightField& field : light.fields) {
        const Samples own = samples_of(field, light.grid);
        Samples samples = allocate_samples(time.points, slice);
        for (std::uint64_t t = 0;
             field.footprints[time_axis].beyond == Beyond::level && t < time.points; ++t) {
            std::copy_n(own.begin(), slice, &samples[t * slice]);
        }
        std::ranges::copy(own, &samples[before * slice]);
        for (std::uint64_t cell = 0; cell < slice; ++cell) {
            fourier.filter(&samples[cell], slice, factors);
        }
        hold(field, std::move(samples), grid);
    }
    light.grid = grid;
}

/// The spectra at points of the beam that each stand for the same share of its energy, each scaled
/// to one energy.
std::vector<Samples> representative_spectra(const Light& light) {
    const std::uint64_t slice = light.grid.slice_points();
    const double stride = light.amount() / cell_volume(light.grid) / sampled_lines;
    std::vector<Samples> spectra;
    Fourier fourier;
    double passed = stride / 2;
    for (const LightField& field : light.fields) {
        const Samples samples = samples_of(field, light.grid);
        std::vector<double> energies(slice);
        for (std::size_t i = 0; i < samples.size(); ++i) {
            energies[i % slice] += std::norm(field.factor * samples[i]);
        }
        for (std::uint64_t cell = 0; cell < slice; ++cell) {
            passed += energies[cell];
            const double shares = std::floor(passed / stride);
            passed -= shares * stride;
            if (shares > 0) {
                Samples& line = spectra.emplace_back();
                for (std::size_t i = cell; i < samples.size(); i += slice) {
                    line.push_back(field.factor * samples[i] * std::sqrt(shares / energies[cell]));
                }
                fourier.forward(line);
            }
        }
    }
    return spectra;
}

}  // namespace

void add_spectral_phase(Light& light, const SpectralFunction& phase_rad) {
    const Axis& time = light.grid.t;
    std::vector<double> offsets = offsets_of(time);
    const std::vector<double> phases = phase_rad(offsets);
    const double step = time.points > 1 ? time.frequency(1) : 1;
    for (double& offset : offsets) {
        offset += step;
    }
    const std::vector<double> next = phase_rad(offsets);
    double largest_rad = 0;
    double delay_s = 0;
    for (const LightField& field : light.fields) {
        const std::vector<double>& spectrum = field.footprints[time_axis].spectrum;
        for (std::size_t bin = 0; bin < spectrum.size(); ++bin) {
            if (spectrum[bin] > faint_bin) {
                largest_rad = std::max(largest_rad, std::abs(phases[bin]));
                delay_s = std::max(delay_s, std::abs((next[bin] - phases[bin]) / step));
            }
        }
    }
    if (largest_rad < negligible_phase_rad) {
        return;
    }
    const Axis wider = widened(light, delay_s);
    Samples factors;
    for (const double phase : phase_rad(offsets_of(wider))) {
        factors.push_back(std::polar(1.0, phase));
    }
    filter(light, wider, factors);
}

void settle_tod(Light& light, bool must) {
    constexpr double most_windows = 4;
    double& tod_s3 = light.pending[time_axis].cubic;
    const double highest = has_time(light.grid) ? pi / light.grid.t.spacing() : 0;
    if (tod_s3 == 0 ||
        (!must && std::abs(tod_s3) * highest * highest / 2 > most_windows * light.grid.t.size)) {
        return;
    }
    add_spectral_phase(light, [tod = std::exchange(tod_s3, 0)](std::vector<double> offsets) {
        for (double& w : offsets) {
            w = w * w * w * tod / 6;
        }
        return offsets;
    });
}

Samples band_factors(const std::vector<double>& offsets, double lowest, double highest,
                     double bandwidth) {
    const double sigma = edge_softness * std::min(highest - lowest, bandwidth);
    const auto below = [sigma](double distance) {
        return std::erfc(-distance / (std::numbers::sqrt2 * sigma)) / 2;
    };
    Samples factors;
    for (const double offset : offsets) {
        factors.emplace_back(std::sqrt(below(highest - offset) * below(offset - lowest)));
    }
    return factors;
}

void keep_band(Light& light, double lowest, double highest) {
    if (!has_time(light.grid)) {
        for (LightField& field : light.fields) {
            field.factor *= lowest <= 0 && highest >= 0 ? 1 : 0;
        }
        return;
    }
    const double own = fwhm_per_rms * light.strongest().footprints[time_axis].rms.bandwidth;
    const double sigma = edge_softness * std::min(highest - lowest, own > 0 ? own : HUGE_VAL);
    // An edge rings for about 1 / sigma. One that no light reaches does not.
    const double cut = share_outside(light, lowest, highest);
    const Axis wider = widened(light, cut > faint_bin && cut < 1 - faint_bin ? 2.5 / sigma : 0);
    filter(light, wider,
           band_factors(offsets_of(wider), lowest, highest, own > 0 ? own : HUGE_VAL));
}

double share_outside(const Light& light, double lowest, double highest) {
    const std::vector<double>& spectrum = light.strongest().footprints[time_axis].spectrum;
    const std::vector<double> offsets = offsets_of(light.grid.t);
    // A bin that an edge runs through counts by its part.
    const double width = std::abs(light.grid.t.frequency(1));
    double share = 0;
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin) {
        const double inside = std::min(offsets[bin] + width / 2, highest) -
                              std::max(offsets[bin] - width / 2, lowest);
        share += spectrum[bin] * (1 - std::max(inside, 0.0) / width);
    }
    return share;
}

Compression best_compression(const Light& light) {
    const Extent& rms = light.strongest().footprints[time_axis].rms;
    const double pending_s2 = -light.pending[time_axis].matrix().b;
    if (rms.width == 0 || light.amount() == 0) {
        return {};
    }
    const std::vector<Samples> spectra = representative_spectra(light);
    const std::vector<double> offsets = offsets_of(light.grid.t);
    const std::size_t points = offsets.size();
    const std::vector<double>& shares = light.strongest().footprints[time_axis].spectrum;
    Fourier fourier;
    Samples factors(points);
    Samples line;
    // The least rms duration is at -chirp. Wings can put the highest peak elsewhere, but only as
    // far as the gdd that would double that duration. The scan finds the lobe, and Brent its top.
    constexpr int half_scan = 8;
    const double step_s2 = 2 * rms.width / rms.bandwidth / half_scan;
    // Of every so many of the spectra, on `finer` times the grid's points.
    const auto power_at = [&](double steps, std::size_t every, std::size_t finer) {
        for (std::size_t bin = 0; bin < points; ++bin) {
            factors[bin] = shares[bin] > 1e-12
                               ? std::polar(1.0, (steps * step_s2 - rms.chirp) *
                                                     std::pow(offsets[bin] + rms.carrier, 2) / 2)
                               : 0;
        }
        std::vector<double> power(finer * points);
        for (std::size_t index = every / 2; index < spectra.size(); index += every) {
            line.assign(power.size(), 0);
            for (std::size_t bin = 0; bin < points; ++bin) {
                line[2 * bin < points ? bin : bin + power.size() - points] =
                    product(spectra[index][bin], factors[bin]);
            }
            fourier.inverse(line);
            for (std::size_t t = 0; t < power.size(); ++t) {
                power[t] += line[t].real() * line[t].real() + line[t].imag() * line[t].imag();
            }
        }
        return power;
    };
    constexpr std::size_t scanned_lines = 8;
    std::pair<double, double> best(0, 0);
    for (int steps = -half_scan; steps <= half_scan; ++steps) {
        best = std::max(best,
                        {peak_of(power_at(steps, spectra.size() / scanned_lines + 1, 1)), steps});
    }
    const double steps = boost::math::tools::brent_find_minima(
                             [&](double at) { return -peak_of(power_at(at, 1, 1)); },
                             best.second - 1, best.second + 1, 14)
                             .first;
    return {steps * step_s2 - rms.chirp - pending_s2,
            fwhm_of(power_at(steps, 1, 2)) * light.grid.t.spacing() / 2};
}

std::vector<double> offsets_of(const Axis& time) {
    std::vector<double> offsets(time.points);
    for (std::uint64_t bin = 0; time.points > 1 && bin < time.points; ++bin) {
        offsets[bin] = -time.frequency(bin);
    }
    return offsets;
}

}  // namespace triwave
