// Conduction along z, for all the transverse modes at once.
#pragma once

#include "thermal/matrix.hpp"

namespace triwave::thermal {

/// Solves -K T'' + loss T = source for each mode. It is exact for a source that is linear between
/// the planes, so a boundary layer needs no planes of its own. Every Matrix is [y mode][x mode].
class Axial {
public:
    struct End {
        double transfer_W_per_m2_K = 0;
        Matrix inflow;  ///< What the surroundings would give to a face at zero rise.
    };

    Axial() = default;
    Axial(std::vector<double> z_m, double conductivity, Matrix loss, End entrance, End exit);

    /// Turns `source` into `rise` and `rise_integral`.
    void solve();
    /// The latest solution, anywhere from the first plane to the last.
    [[nodiscard]] Matrix rise_at(double z_m) const;
    [[nodiscard]] const std::vector<double>& planes_m() const { return z_m_; }

    std::vector<Matrix> source;  ///< On each plane.
    std::vector<Matrix> rise;
    Matrix rise_integral;  ///< Over z.

private:
    /// The stretch between two planes. A solution without source that goes from 1 on one plane to
    /// 0 on the other weighs the source on the first by `own_m`, and on the second by `other_m`.
    struct Layer {
        double thickness_m = 0;
        std::vector<double> own_m;
        std::vector<double> other_m;
        std::vector<double> bulge;  ///< The integral of the rise of a unit source, with cold ends.
    };

    [[nodiscard]] Layer layer(double thickness_m) const;
    void eliminate(std::size_t plane, Matrix& admittance);

    std::vector<double> z_m_;
    double conductivity_ = 0;
    Matrix loss_;
    End entrance_;
    End exit_;
    std::vector<Layer> layers_;  ///< One for each distinct thickness.
    std::vector<std::size_t> layer_after_;
    std::vector<Matrix> share_of_next_;  ///< How much of the next plane's rise a plane gets.
};

}  // namespace triwave::thermal
