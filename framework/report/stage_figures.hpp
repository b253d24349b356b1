// The figures of one stage, from its settings and its measurements.
#pragma once

#include <map>

#include "config/config.hpp"
#include "core/figures.hpp"
#include "engine/field_views.hpp"
#include "report/face_figures.hpp"

namespace triwave {

/// A wave at the end of its `after` path.
struct MeasuredAfter {
    Grid grid{};
    double time_origin_s = 0;
    std::vector<Measurement> fields{};  ///< One for each of the wave's own.
    std::optional<double> best_gdd_s2{};
    Phases phases{};
    std::array<double, 2> curvature_per_m2{};  ///< See Face.

    [[nodiscard]] Measurement whole() const;
};

/// All that a stage measured.
struct Measurements {
    const Pass& pass;
    std::map<std::size_t, MeasuredAfter> after{};  ///< By the index of the wave, as are the next.
    std::map<std::size_t, FineCurves> fine{};
    std::map<std::size_t, Compression> compressed{};
    std::map<std::size_t, std::array<BeamSpreads, 2>> spreads{};  ///< At the entrance and the exit.
};

void write_grid(const FigureWriter& writer, const Experiment& experiment, const Grid& grid);

/// Those that need no run.
Figures setting_figures(const Config& config, const Experiment& experiment, const Grid& grid,
                        const Stepping& stepping, plugin::Precision precision);

/// Those, with `in`, `out`, `efficiency`, `photon_balance` and the heat.
Figures measured_figures(const Config& config, const Experiment& experiment,
                         const Measurements& measurements);

/// All the fields of one wave together.
/// It is what arrives at the entrance face, and what leaves the exit face.
Measurement light_in(const Experiment& experiment, const NamedWave& wave, const Pass& pass);
Measurement light_out(const Experiment& experiment, const NamedWave& wave, const Pass& pass);

}  // namespace triwave
