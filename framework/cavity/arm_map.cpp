#include "cavity/arm_map.hpp"

#include <algorithm>
#include <cmath>

#include "elements/path.hpp"
#include "light/shapes.hpp"
#include "numerics/fourier.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

/// The rim of an aperture is resolved by at least this many points across it.
constexpr double least_aperture_points = 48;
constexpr double most_aperture_points = 512;
/// A mode fits on a grid that reaches this many rms widths of the lowest mode beyond its last lobe.
constexpr double mode_margin = 0.7;

/// Chooses the axis on which to meet an aperture. It appends to the passage the lens that flattens
/// the light there, so that few points hold it, and returns that lens.
double axis_at_aperture(Passage& passage, double radius_m, Axis& along) {
    const RayMatrix ray = passage.matrix();
    const double reach = along.size / 2;
    const double highest = pi / along.spacing();
    const double size = std::hypot(ray.a * reach, ray.b * highest);
    const double lens =
        (ray.a * ray.c * reach * reach + ray.b * ray.d * highest * highest) / (size * size);
    passage.steps.push_back({.lens = lens});
    // The product of the two widths is kept.
    const double share = std::min(1.0, 1.1 * radius_m / size);
    along = {
        2 * static_cast<std::uint64_t>(std::clamp(1.5 * share * static_cast<double>(along.points),
                                                  least_aperture_points, most_aperture_points) /
                                       2),
        2 * share * size};
    return lens;
}

}  // namespace

double norm_of(const Samples& samples) { return overlap_of(samples, samples).real(); }

Complex overlap_of(const Samples& one, const Samples& other) {
    double re = 0;
    double im = 0;
    const std::size_t count = std::min(one.size(), other.size());
#pragma omp simd reduction(+ : re, im)
    for (std::size_t i = 0; i < count; ++i) {
        re += one[i].real() * other[i].real() + one[i].imag() * other[i].imag();
        im += one[i].real() * other[i].imag() - one[i].imag() * other[i].real();
    }
    return {re, im};
}

void scale(Samples& samples, Complex factor) {
    for (Complex& value : samples) {
        value = product(value, factor);
    }
}

void add_to(Samples& sum, Complex factor, const Samples& more) {
    if (factor == 0.0) {
        return;
    }
    sum.resize(std::max(sum.size(), more.size()));
    for (std::size_t i = 0; i < more.size(); ++i) {
        sum[i] += product(factor, more[i]);
    }
}

void change_spectra(Samples& samples, std::size_t cells, unsigned threads,
                    const std::function<void(std::span<Complex>, std::size_t)>& change) {
    const std::size_t points = samples.size() / cells;
    if (points == 1) {
        for (std::size_t cell = 0; cell < cells; ++cell) {
            change({&samples[cell], 1}, cell);
        }
        return;
    }
#pragma omp parallel num_threads(threads) if (cells > 64)
    {
        thread_local Fourier fourier;  // Its tables outlast the round trip.
        Samples line(points);
#pragma omp for
        for (std::size_t cell = 0; cell < cells; ++cell) {
            for (std::size_t t = 0; t < points; ++t) {
                line[t] = samples[t * cells + cell];
            }
            fourier.forward(line);
            change(line, cell);
            fourier.inverse(line);
            for (std::size_t t = 0; t < points; ++t) {
                samples[t * cells + cell] = line[t];
            }
        }
    }
}

AxisMap modes_on_grid(const CavityField& route, std::size_t axis, const Axis& along) {
    const Extent& entrance = route.mode.value()[axis].beam;
    Extent exit = entrance;
    exit.chirp -= route.trip[axis].steps[0].gap;
    // Mode m turns back at 2 sqrt(m + 1/2) of the lowest one's rms widths.
    const double widths =
        along.points > 1 ? std::min(along.size / 2 / std::max(entrance.spread(), exit.spread()),
                                    pi / along.spacing() / entrance.bandwidth)
                         : 0;
    const double count = std::clamp(std::pow(std::max(widths - mode_margin, 0.0) / 2, 2) + 0.5, 1.0,
                                    static_cast<double>(along.points));
    AxisMap modes{static_cast<std::size_t>(count), along.points};
    std::vector<Samples> lower;
    for (std::size_t order = 0; order < modes.from_points; ++order) {
        Samples mode = sampled_mode(static_cast<int>(order), entrance, along);
        for (const Samples& other : lower) {
            add_to(mode, -overlap_of(other, mode), other);
        }
        scale(mode, 1 / std::sqrt(norm_of(mode)));
        modes.entries.insert(modes.entries.end(), mode.begin(), mode.end());
        lower.push_back(std::move(mode));
    }
    return modes;
}

void ArmMap::append(const BeamMap& map) {
    for (const std::size_t axis : {0, 1}) {
        sections_.back().optics[axis] = sections_.back().optics[axis].then(map[axis]);
    }
}

ArmMap::ArmMap(const Arm& arm, const Grid& grid, const Alignment& alignment, Samples factors,
               unsigned threads)
    : factors_(std::move(factors)), threads_(threads) {
    Grid here = grid;
    std::array<double, 2> flattened{};
    for (const Arm::Section& given : arm.sections) {
        Section& section = sections_.emplace_back();
        for (const std::size_t axis : {0, 1}) {
            const Axis from = axis_of(here, axis);
            Axis& to = axis_of(here, axis);
            const Beyond beyond = alignment.endless[axis] ? Beyond::periodic : Beyond::nothing;
            Passage passage = given.optics[axis];
            for (Passage::Step& step : passage.steps) {
                step.lens = alignment.endless[axis] ? 0 : step.lens;
            }
            passage.steps.insert(passage.steps.begin(), {.lens = -flattened[axis]});
            if (given.aperture_m == 0) {
                to = axis_of(grid, axis);
                passage.shift = alignment.to_m[axis];
            } else if (to.points > 1) {
                flattened[axis] = axis_at_aperture(passage, given.aperture_m, to);
            }
            section.optics[axis] =
                AxisMap::of(from, from,
                            {.shift = sections_.size() == 1 ? -alignment.from_m[axis] : 0}, beyond)
                    .then(AxisMap::of(from, to, passage, beyond));
        }
        if (given.aperture_m > 0) {
            section.open = aperture_mask(here, given.aperture_m);
        }
    }
}

double ArmMap::apply(Samples& samples) const {
    const double before = sections_[0].open.empty() ? norm_of(samples) : 0;
    for (const Section& section : sections_) {
        samples = mapped(section.optics, std::move(samples), threads_);
        for (std::size_t i = 0; !section.open.empty() && i < samples.size(); ++i) {
            samples[i] *= section.open[i % section.open.size()];
        }
    }
    // Behind an aperture, what is scattered off the grid is part of its loss.
    const double dropped = before > 0 ? std::abs(1 - norm_of(samples) / before) : 0;
    if (std::ranges::all_of(factors_, [&](Complex factor) { return factor == factors_[0]; })) {
        scale(samples, factors_[0]);
    } else {
        change_spectra(samples, samples.size() / factors_.size(), threads_,
                       [&](std::span<Complex> bins, std::size_t /*cell*/) {
                           std::ranges::transform(bins, factors_, bins.begin(), product);
                       });
    }
    return dropped;
}

}  // namespace triwave
