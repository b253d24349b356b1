#include "report/face_figures.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/peaks.hpp"
#include "report/derived_figures.hpp"

namespace triwave {
namespace {

using enum FigureKind;

BeamSpread spread_of(const Face& face, std::size_t axis) {
    const Moments x = position_moments(face.light, face.grid, axis);
    const Moments k = spectral_moments(face.light, face.grid, axis);
    const double covariance = face.light.flow[axis] / face.light.total - x.mean * k.mean;
    const double curvature = face.curvature_per_m2[axis];
    const double variance = k.variance + curvature * (2 * covariance + curvature * x.variance);
    return {.divergence_rad = std::sqrt(variance) * face.wavelength_m / pi,
            .m2 = beam_quality(face.light, face.grid, axis)};
}

void write_shape(const FigureWriter& writer, const Face& face) {
    const Measurement& light = face.light;
    const Grid& grid = face.grid;
    for (const std::size_t axis : {0, 1}) {
        if (axis_of(grid, axis).points > 1 && !face.endless[axis]) {
            const std::string letter = axis_names[axis].letter;
            const Moments moments = position_moments(light, grid, axis);
            const double radius_m = 2 * std::sqrt(moments.variance);
            writer.number("centroid_" + letter, moments.mean, "m", radius_m);
            writer.number("radius_" + letter, radius_m, "m");
            const BeamSpread spread = face.spreads[axis].value_or(spread_of(face, axis));
            writer.number("m2_" + letter, spread.m2);
            writer.number("divergence_" + letter, spread.divergence_rad, "rad");
        }
    }
    if (!has_time(grid) || face.endless[time_axis]) {
        return;
    }
    const double finer = face.fine != nullptr ? 2 : 1;
    const Moments moments = position_moments(light, grid, time_axis);
    writer.number("delay", moments.mean + face.time_origin_s, "s", std::sqrt(moments.variance));
    writer.number("duration_rms", std::sqrt(moments.variance), "s");
    const double duration_s = face.multimode ? fwhm_per_rms * std::sqrt(moments.variance)
                                             : fwhm_of(face.power()) / finer * grid.t.spacing();
    if (duration_s > 0) {
        writer.number("duration_fwhm", duration_s, "s");
    }
    if (!face.has_spectrum) {
        return;
    }
    double bandwidth_Hz = 0;
    if (face.multimode) {
        bandwidth_Hz =
            fwhm_per_rms * std::sqrt(spectral_moments(light, grid, time_axis).variance) / two_pi;
    } else if (light.stretch) {
        constexpr std::uint64_t parts = 4;
        const Axis own = band_axis(light.stretch, grid.t);
        const Axis band{parts * own.points, parts * own.size};
        bandwidth_Hz = fwhm_of(ascending_spectrum(light, grid.t, band)) / band.size;
    } else {
        bandwidth_Hz = fwhm_of(face.fine != nullptr ? face.fine->spectrum
                                                    : ascending_spectrum(light, grid.t)) /
                       finer / grid.t.size;
    }
    const double centre_m =
        two_pi * speed_of_light /
        (angular_frequency(face.wavelength_m) + spectral_moments(light, grid, time_axis).mean);
    writer.number("centre_wavelength", centre_m, "m");
    if (bandwidth_Hz > 0) {
        writer.number("bandwidth_fwhm", bandwidth_Hz, "Hz");
        writer.number("spectral_width", bandwidth_Hz * centre_m * centre_m / speed_of_light, "m");
    }
    // No phase would compress noise, and its flat spectrum is that of the window.
    if (const double limit_s =
            face.vacuum_J > 0 || face.multimode ? 0 : transform_limit_s(light, grid.t);
        limit_s > 0) {
        writer.number("transform_limit", limit_s, "s");
    }
    if (const Compression* best = face.compressed; best != nullptr && duration_s > 0) {
        // A few points of the beam stand for it there, so a compressor must gain more than they may
        // err.
        const bool shorter = best->duration_s > 0 && best->duration_s < 0.995 * duration_s;
        writer.number("compressed_duration", shorter ? best->duration_s : duration_s, "s");
        writer.number("compressing_gdd", shorter ? best->gdd_s2 : 0, "s^2",
                      duration_s * duration_s);
    }
}

}  // namespace

Cell::Cell(const Experiment& experiment, const Grid& grid)
    : has_area(has_space(grid) || experiment.guided()),
      has_time(triwave::has_time(grid)),
      area(experiment.guided() ? experiment.guide_area_m2 : cell_area(grid)),
      time(cell_time(grid)) {}

Integral Cell::over_area() const {
    return has_area ? Integral{"power", "W"} : Integral{"intensity", "W/m^2"};
}

Integral Cell::over_time() const {
    return has_time ? Integral{"fluence", "J/m^2"} : Integral{"intensity", "W/m^2"};
}

Integral Cell::over_both() const {
    return has_area && has_time ? Integral{"energy", "J"} : (has_area ? over_area() : over_time());
}

void write_face(const FigureWriter& writer, const Face& face, double rate_Hz, bool leaves) {
    const auto as = [&](FigureKind kind) { return leaves ? writer.of(kind) : writer; };
    const Measurement& light = face.light;
    const Grid& grid = face.grid;
    const Cell& cell = face.cell;
    const bool pulsed_beam = cell.has_area && cell.has_time;
    if (!pulsed_beam) {
        const Integral integral = cell.over_both();
        as(amount).number(integral.name, light.total * cell.volume(), integral.unit);
    }
    // With noise, a grid of one point in space still has the area that the noise was given.
    const bool has_energy = pulsed_beam || face.vacuum_J > 0;
    const double energy_J =
        face.vacuum_J > 0 ? light.total * grid.x.spacing() * grid.y.spacing() * grid.t.spacing()
                          : light.total * cell.volume();
    if (has_energy) {
        as(amount).number("energy", energy_J, "J");
        as(diagnostic).number("vacuum_energy", face.vacuum_J, "J");
    }
    if (pulsed_beam) {
        as(shape).number("peak_power", peak_of(face.power()) * cell.area, "W");
    }
    // The peak may lie between the samples of each axis.
    double highest = light.peak;
    for (const std::vector<double>& profile : light.profile) {
        highest *= light.total > 0
                       ? peak_of(&profile == &light.profile[time_axis] ? face.power() : profile) /
                             std::ranges::max(profile)
                       : 0;
    }
    as(peak).number("peak_intensity", highest, "W/m^2");
    if (pulsed_beam && !face.endless[time_axis] && !light.transverse.empty()) {
        double brightest = std::ranges::max(light.transverse);
        for (const std::size_t axis : {0, 1}) {
            brightest *= light.total > 0
                             ? peak_of(light.profile[axis]) / std::ranges::max(light.profile[axis])
                             : 0;
        }
        as(peak).number("peak_fluence", brightest * cell.time, "J/m^2");
    }
    if (light.total > face.least_total) {
        write_shape(as(shape), face);
    }
    // A cw wave has the level of the window's edge at all times, and the rest with each pulse.
    const double level_W = face.endless[time_axis] ? light.profile[time_axis][0] * cell.area : 0;
    if (pulsed_beam && face.endless[time_axis]) {
        as(amount).number("power", level_W, "W");
    }
    if (has_energy && (rate_Hz > 0 || level_W > 0) && (cell.has_area || !face.endless[time_axis])) {
        as(amount).number("average_power", level_W + (energy_J - level_W * grid.t.size) * rate_Hz,
                          "W");
    }
}

}  // namespace triwave
