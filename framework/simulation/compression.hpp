// How short a compressor could make the pulse that leaves a crystal.
#pragma once

#include "engine/engine.hpp"
#include "report/stage_figures.hpp"

namespace triwave {

/// Empty for what is no single smooth pulse: cw light, noise, or a train of round trips.
std::optional<Compression> exit_compression(const Engine& engine, const Pass& pass,
                                            std::size_t wave);

}  // namespace triwave
