// The split-step schemes, as lists of stages for a backend.
#pragma once

#include <cstdint>
#include <vector>

#include "elements/experiment.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave {

/// Equal steps through the whole crystal.
struct Stepping {
    std::uint64_t steps = 1;
    int order = 2;  ///< 2 is Strang's scheme, and 4 that of Blanes and Moan.

    /// The number of linear parts, which is what a pass costs.
    [[nodiscard]] std::uint64_t stages() const;
    /// The phase mismatch over one step at which a mode is falsely phase matched.
    [[nodiscard]] double resonance_rad() const;
};

/// Consecutive stages, and the couplings that they point into.
class StageList {
public:
    /// `backward` is from the exit to the entrance, with the mismatch going on as if the crystal
    /// were unfolded.
    StageList(const Experiment& experiment, const Stepping& stepping, bool backward);

    /// Appends steps [first, end). After them the fields are those of one true plane.
    void append(std::uint64_t first, std::uint64_t end, std::uint32_t probe);
    /// Valid until the list next changes.
    const std::vector<plugin::Stage>& stages();
    [[nodiscard]] std::size_t size() const { return stages_.size(); }
    void clear();

private:
    void add(double linear_m, double from_m, double mixing_m);

    const Experiment& experiment_;
    Stepping stepping_;
    bool backward_;
    std::vector<plugin::Stage> stages_;
    std::vector<plugin::Complex> couplings_;
};

}  // namespace triwave
