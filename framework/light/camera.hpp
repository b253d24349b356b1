// A beam from a camera's picture of it.
#pragma once

#include "config/light.hpp"
#include "core/remark.hpp"
#include "light/light.hpp"

namespace triwave {

struct PicturedBeam {
    Light light{};  ///< cw, with a flat phase, about its centroid. Its highest sample is 1.
    std::string note{};
    Remarks warnings{};
};

/// `key`, such as "waves.pump.image", is that of each InputError and warning, and starts the note.
PicturedBeam pictured_beam(const ImageConfig& config, const std::string& key);

}  // namespace triwave
