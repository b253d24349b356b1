// The figures of one wave in one plane.
#pragma once

#include "core/figures.hpp"
#include "elements/spectral.hpp"
#include "engine/far_field.hpp"
#include "engine/measurement.hpp"

namespace triwave {

/// The name and the unit of an integral of the intensity.
struct Integral {
    const char* name;
    const char* unit;
};

/// What one sample stands for. What the run lacks counts as 1.
struct Cell {
    Cell(const Experiment& experiment, const Grid& grid);

    bool has_area;  ///< The light is a beam or a waveguide's mode, and no plane wave.
    bool has_time;
    double area;
    double time;

    [[nodiscard]] double volume() const { return area * time; }
    [[nodiscard]] Integral over_area() const;
    [[nodiscard]] Integral over_time() const;
    [[nodiscard]] Integral over_both() const;
};

/// A wave's P(t) and spectrum at the exit, each on twice the grid's points.
struct FineCurves {
    std::vector<double> power;
    std::vector<double> spectrum;
};

/// One wave in one plane.
struct Face {
    Measurement light;
    Grid grid;
    Cell cell;
    double time_origin_s = 0;
    double vacuum_J = 0;  ///< The energy of the noise in it, had that not been amplified.
    /// Along such an axis, its place and size would be those of the window.
    std::array<bool, 3> endless{};
    const FineCurves* fine = nullptr;
    const Compression* compressed = nullptr;
    double least_total = 0;  ///< With no more light, its shape is that of rounding.
    bool has_spectrum = true;
    double wavelength_m = 0;  ///< Of the carrier.
    /// Its pulse and its spectrum are random spikes, so an FWHM is that of a Gaussian with their
    /// rms width.
    bool multimode = false;
    BeamSpreads spreads{};  ///< Where the moments of `light` do not give them.
    /// The slope of k against x or y that a lens took off before the light was measured.
    std::array<double, 2> curvature_per_m2{};

    [[nodiscard]] const std::vector<double>& power() const {
        return fine != nullptr ? fine->power : light.profile[time_axis];
    }
};

/// Only light that `leaves` the stage has figures of the kinds of an output.
void write_face(const FigureWriter& writer, const Face& face, double rate_Hz, bool leaves);

}  // namespace triwave
