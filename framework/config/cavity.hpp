// The mirrors round a crystal.
#pragma once

#include <cstdint>

#include "config/path.hpp"
#include "core/adjustable.hpp"

namespace triwave {

/// Its lists have a value for each wave, as have those below.
struct MirrorConfig {
    double distance_m = 0;  ///< From the crystal's face.
    ThinLens curvature{};
    std::vector<double> reflectivity{};
};

struct CavityConfig {
    bool linear = false;
    MirrorConfig input{};
    MirrorConfig output{};
    Path return_path{};
    std::vector<double> loss{};
    std::vector<Adjustable> phase_rad{};  ///< Automatic if it is "locked".
    std::optional<double> detuning_s{};
    bool longitudinal_modes = false;
    std::optional<std::uint64_t> passes{};

    /// Whether light of this wave that has left the crystal can enter it again at the front.
    [[nodiscard]] bool returns(std::size_t wave) const {
        return input.reflectivity[wave] > 0 && (linear || output.reflectivity[wave] > 0);
    }
    [[nodiscard]] bool resonant(std::size_t wave) const {
        return input.reflectivity[wave] > 0 && output.reflectivity[wave] > 0;
    }
};

}  // namespace triwave
