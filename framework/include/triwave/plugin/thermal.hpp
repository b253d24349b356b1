// A thermal model gives the temperature field of a heat source. The host iterates it with the
// optics. Temperatures are rises above that of the oven.
#pragma once

#include "triwave/plugin/entry.hpp"
#include "triwave/plugin/grid.hpp"

namespace triwave::plugin {

enum class Face : std::uint32_t { oven = 1, air = 2, insulated = 3 };

/// The heated block, centred on x = y = 0 and reaching from z = 0 to its length.
struct HeatProblem {
    std::uint64_t size = sizeof(HeatProblem);
    double extent_m[3] = {};                ///< Width, height and length.
    double conductivity_W_per_m_K[3] = {};  ///< Along x, y and z.
    Face faces[6] = {};                     ///< Left, right, bottom, top, entrance, exit.
    double ambient_rise_K = 0;
    double convection_W_per_m2_K = 0;
    /// The optical grid. Along an axis of one point, the source fills the block.
    Axis x{};
    Axis y{};
    Span<const double> z_m{};  ///< The planes of source and answer, ascending from 0 to the length.
    std::uint64_t threads = 1;  ///< The most CPU threads to use.
};

/// It and its views live until the model's next call.
struct HeatSolution {
    std::uint64_t size = sizeof(HeatSolution);
    Span<const double> rise_K{};  ///< [z][y][x] on the optical grid.
    double source_W = 0;          ///< The heat put into the block.
    double leaving_W[6] = {};     ///< The heat that leaves through each face.
    /// Only after ThermalModel::survey(): the whole block, on points of the model's choice.
    double max_rise_K = unknown;
    Span<const double> block_x_m{};
    Span<const double> block_y_m{};
    Span<const double> block_z_m{};
    Span<const double> block_rise_K{};  ///< [z][y][x]
};

/// One thread at a time uses it.
class ThermalModel : public Component {
public:
    static constexpr Kind kind = Kind::thermal;

    /// Does the work that all sources share. It may be called again with another problem.
    virtual Status prepare(const HeatProblem& problem, Error& error) = 0;
    /// The source is in W/m^3, [z][y][x] on the optical grid, and linear between the planes.
    virtual Status solve(Span<const double> source, const HeatSolution** solution,
                         Error& error) = 0;
    /// The latest solution again, with the whole block.
    virtual Status survey(const HeatSolution** solution, Error& error) = 0;

protected:
    ~ThermalModel() = default;
};

}  // namespace triwave::plugin
