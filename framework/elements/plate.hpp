// A plate of a passive material, as one wave sees it.
#pragma once

#include "config/path.hpp"
#include "core/remark.hpp"
#include "loading/registry.hpp"
#include "optics/cut.hpp"

namespace triwave {

/// Its phase and its delay are what it adds to the same length of vacuum.
struct Plate {
    std::string material;
    double thickness_m = 0;
    double reduced_length_m = 0;  ///< Of the vacuum that diffracts as much.
    double amplitude = 1;         ///< What its absorption leaves.
    double phase_rad = 0;
    double delay_s = 0;
    double gdd_s2 = 0;
    double slowness_s_per_m = 0;
    Dispersion dispersion;

    /// Its spectral phase beyond the second order, at each offset W.
    [[nodiscard]] std::vector<double> higher_orders(const std::vector<double>& offsets) const;
};

/// Throws InputError.
Plate plate_of(const Slab& slab, double wavelength_m, const std::string& key, Registry& registry,
               Remarks& warnings);

}  // namespace triwave
