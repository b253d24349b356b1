// Iterates the optics and the heat equation to agreement.
#pragma once

#include <functional>

#include "simulation/light.hpp"
#include "simulation/plan.hpp"

namespace triwave {

struct Pass;

/// The temperature that belongs to a pass.
struct Warmth {
    std::uint64_t iterations = 0;
    double residual_rad = 0;  ///< The phase by which the pass and its temperature still disagree.
    double absorbed_W = 0;    ///< Put into the block.
    double leaving_W = 0;     ///< Through its faces.
    double light_lost_W = 0;  ///< By the backend's own account.
    double max_rise_K = 0;
    std::array<std::vector<double>, 3> block_m{};  ///< The x, y and z of block_rise_K.
    std::vector<double> block_rise_K{};            ///< [z][y][x]
};

/// Appends the heat of one plane, in W/m^3 on the optical grid, to `source`.
void append_heat(const Experiment& experiment, const Grid& grid,
                 plugin::Records<plugin::Profile> profiles, std::vector<double>& source);

/// How many arrays of the source's size the iteration holds.
inline constexpr int heat_arrays = 16;

/// The thermal model of one propagator. Each settle() starts from the temperature of the last.
class Heating {
public:
    Heating(const Plan& plan, plugin::Propagator& propagator);

    /// Repeats `propagate`, which starts from the inputs, until its heat gives the temperature that
    /// it ran in. Throws RunError if that does not happen.
    Pass settle(const std::function<Pass()>& propagate);
    /// Completes the Warmth of the latest pass with the whole block.
    void survey(Warmth& warmth);

private:
    void prepare(const Pass& pass);
    void apply(const std::vector<double>& z_m, const std::vector<double>& rise_K);

    const Plan& plan_;
    plugin::Propagator& propagator_;
    Owned<plugin::ThermalModel> model_;
    std::uint64_t iterations_ = 0;
};

}  // namespace triwave
