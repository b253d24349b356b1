// The figures under `cavity`.
#pragma once

#include "config/config.hpp"
#include "core/figures.hpp"
#include "engine/pass.hpp"
#include "report/face_figures.hpp"

namespace triwave {

/// Those that need no run.
void write_cold_cavity(const FigureWriter& writer, const Config& config,
                       const Experiment& experiment, const Grid& grid);

void write_threshold(const FigureWriter& writer, const CavityRecord& record, const Cell& cell);

/// Those of a run, the threshold included.
void write_round_trips(const FigureWriter& writer, const Experiment& experiment, const Pass& pass);

}  // namespace triwave
