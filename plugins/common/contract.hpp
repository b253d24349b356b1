// The rules that backend.hpp sets for a Propagator's arguments. A breach throws BadInput.
#pragma once

#include "common/equations.hpp"

namespace triwave::pointwise {

/// The count of slices that a write() or a read() covers.
inline std::size_t slices_in(const Equations& equations, std::uint32_t field,
                             std::uint64_t first_slice, std::uint64_t values) {
    const plugin::Grid& grid = equations.grid;
    const std::uint64_t slices = values / grid.slice_points();
    if (field >= equations.fields.size() || values % grid.slice_points() != 0 ||
        first_slice > grid.t.points || slices > grid.t.points - first_slice) {
        throw plugin::BadInput(
            "the values must be whole slices, within the grid, of a field that exists");
    }
    return slices;
}

inline void check_stages(const Equations& equations, plugin::Records<plugin::Stage> stages) {
    for (const plugin::Stage stage : stages) {
        if (stage.mixing_m != 0 && stage.g.count != 3 * equations.couplings.size()) {
            throw plugin::BadInput("a stage that mixes needs three values of g for each coupling");
        }
        if ((stage.probe & plugin::probe::spectra) != 0 && stage.linear_m == 0) {
            throw plugin::BadInput("a stage with no linear part cannot probe spectra");
        }
        if ((stage.probe & plugin::probe::quality) != 0) {
            throw plugin::BadInput("a stage cannot probe the beam quality: use measure()");
        }
    }
}

inline void check_map(const Equations& equations, const plugin::TemperatureMap& map) {
    if (map.rise_K.count != map.z_m.count * equations.grid.slice_points() ||
        !std::is_sorted(map.z_m.begin(), map.z_m.end())) {
        throw plugin::BadInput(
            "a temperature map needs ascending planes, and a whole slice for each");
    }
}

/// The temperature rise at one z: before + share (after - before), each [y][x].
struct Rise {
    const double* before = nullptr;  ///< Null: there is none.
    const double* after = nullptr;
    double share = 0;
};

/// Does not read `rise_K`, which may be in a device's memory.
inline Rise rise_at(double z_m, const std::vector<double>& planes_m, const double* rise_K,
                    std::size_t slice_points) {
    if (planes_m.empty()) {
        return {};
    }
    const std::size_t above =
        std::upper_bound(planes_m.begin(), planes_m.end(), z_m) - planes_m.begin();
    const std::size_t before = above == 0 ? 0 : above - 1;
    const std::size_t after = std::min(above, planes_m.size() - 1);
    const double gap_m = planes_m[after] - planes_m[before];
    return {rise_K + before * slice_points, rise_K + after * slice_points,
            before == after ? 0 : (z_m - planes_m[before]) / gap_m};
}

}  // namespace triwave::pointwise
