// The modes of heat conduction along x or y.
#pragma once

#include "thermal/matrix.hpp"
#include "triwave/plugin/grid.hpp"

namespace triwave::thermal {

/// All that the modes along one axis depend on.
struct Crossing {
    double extent_m = 0;  ///< Of the block.
    std::size_t points = 1;
    double window_m = 0;           ///< Of the optical grid. The extent, if it has one point.
    double cooling_per_m[2] = {};  ///< h / K of the lower and the upper face.

    bool operator==(const Crossing&) const = default;
};

/// Orthonormal solutions of -f'' = eigenvalue f across the block, by Galerkin's method.
///
/// In the core, where the window is, they are made of sines up to the grid's band limit and a
/// cubic. In the margin on either side they are polynomials in the logarithm of the distance, so a
/// wide block takes few more modes than the grid has points.
class Modes {
public:
    Modes() = default;
    explicit Modes(const Crossing& given);

    [[nodiscard]] std::size_t count() const { return eigenvalues_per_m2.size(); }
    /// [position][mode]. Beyond a face, the value on the face.
    [[nodiscard]] Matrix at(const std::vector<double>& positions_m) const;
    /// From face to face, and closest together at the centre.
    [[nodiscard]] std::vector<double> survey_positions_m() const;

    Crossing crossing;
    std::vector<double> eigenvalues_per_m2;
    Matrix analysis;   ///< [mode][point]: amplitudes of the band-limited curve through samples.
    Matrix synthesis;  ///< [point][mode]
    Matrix on_faces;   ///< [face][mode]
    std::vector<double> integrals;        ///< Of each mode over the block.
    std::vector<double> sample_widths_m;  ///< The integral of each sample's curve over the block.

private:
    struct Quadrature;
    struct Sampled {
        Matrix values;  ///< [position][function]
        Matrix slopes;
    };

    [[nodiscard]] Sampled basis_at(const std::vector<double>& positions_m) const;
    [[nodiscard]] Quadrature block_quadrature() const;
    void find_modes();
    void connect_grid();

    double core_m_ = 0;
    double scale_m_ = 0;    ///< A margin's coordinate is log(1 + distance / scale).
    double log_range_ = 0;  ///< Its value on the face.
    std::size_t sines_ = 0;
    std::size_t margin_degree_ = 0;
    Matrix vectors_;  ///< [function][mode]
};

}  // namespace triwave::thermal
