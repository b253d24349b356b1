// From what the physics needs and what the user fixed, to a grid.
#pragma once

#include <string>

#include "accuracy/grid_estimate.hpp"
#include "config/config.hpp"

namespace triwave {

/// The least count of at least `points` that transforms quickly on every backend.
/// Across a pulse that is solved in full, a `fine` choice does too.
std::uint64_t quick_count(double points, std::size_t axis, bool fine = false);

/// Rounded up to three digits, so that a chosen size is easy to read and to type.
double round_size(double size);

/// Obeys all that is `fixed`, and chooses the rest. Throws InputError.
Grid choose_grid(const Experiment& experiment, const GridConfig& fixed, const Needs& needs);

/// Such as "64 x 64 x 256 points over 700 um x 700 um x 3 ps".
std::string grid_text(const Grid& grid);

}  // namespace triwave
