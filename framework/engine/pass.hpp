// What is known of one trip through the crystal, on one grid.
#pragma once

#include <optional>

#include "engine/measurement.hpp"
#include "engine/splitting.hpp"

namespace triwave {

/// The little that is kept of one field in one plane. Sums are those of Measurement.
struct PlaneSample {
    double total = 0;
    double peak = 0;      ///< About the highest intensity.
    double earliest = 0;  ///< In the first slice of time.
    std::array<Moments, 2> beam{};
    std::array<double, 3> at_edge{};           ///< In the edge band of each window.
    std::array<double, 3> at_spectral_edge{};  ///< In that of each spectrum.
    std::array<std::vector<double>, 2> cut{};  ///< Along x and y through the centre, if wanted.

    /// Adds other light in the same plane.
    PlaneSample& operator+=(const PlaneSample& more);
    PlaneSample& operator*=(double factor);
};

/// Of one field in one round trip, at the faces of the crystal, inside.
struct TripTotals {
    double entrance = 0;
    double exit = 0;
};

/// What a cavity adds to the pass forward through its crystal. Each list has an entry for each
/// field, or is empty. Sums are those of Measurement.
struct CavityRecord {
    std::vector<Measurement> arriving{};  ///< As it would be inside the crystal, with no mirror.
    std::vector<std::vector<double>> reflected{};  ///< Through the input mirror, in each slice.
    std::vector<double> lost{};                    ///< Neither through a mirror nor to the mixing.
    std::vector<double> dropped{};  ///< The part of that which only the grid could not hold.
    std::vector<double> absorbed_backward{};
    std::vector<std::vector<TripTotals>> history{};
    std::vector<double> spread{};  ///< The relative rms of the output, if it never repeats.
    double times_threshold = 0;
    double threshold_total = 0;  ///< Of the pump that arrives.
    double iteration_error = 0;  ///< Of the energies.
    std::uint64_t settled = 1;   ///< Whole words, as a checkpoint stores them.
    std::uint64_t threshold_settled = 1;
};

/// The temperature that belongs to a pass.
struct HeatBalance {
    std::uint64_t iterations = 0;
    double residual_rad = 0;  ///< The phase by which the pass and its temperature still disagree.
    double absorbed_W = 0;    ///< Put into the block.
    double leaving_W = 0;     ///< Through its faces.
    double light_lost_W = 0;  ///< By the backend's own account.
    double max_rise_K = 0;
    std::array<std::vector<double>, 3> block_m{};  ///< The x, y and z of block_rise_K.
    std::vector<double> block_rise_K{};            ///< [z][y][x]
};

struct Pass {
    Grid grid{};
    Stepping stepping{};
    std::uint64_t planes = 0;  ///< As asked for.
    plugin::Precision precision = plugin::Precision::float64;
    std::vector<Measurement> in{};  ///< For each field.
    std::vector<Measurement> out{};
    std::vector<double> z_m{};
    std::vector<std::vector<PlaneSample>> along{};  ///< For each field, at each of z_m.
    double seconds = 0;                             ///< Of propagation alone.
    std::vector<double> heat_W_per_m3{};            ///< [z][y][x], until it has been used.
    std::optional<HeatBalance> heat{};
    CavityRecord cavity{};
    double faintest = 0;  ///< A total below this is too small to matter, and is not resolved.

    /// What errors in a field are measured against: its output, or `floor` times the most that it
    /// ever held if that is more, or `faintest`. An output that has all but vanished has no
    /// relative accuracy.
    [[nodiscard]] double yardstick(std::size_t field, double floor) const;
};

/// Whether a sample, or a DFT bin, lies in the edge band of an axis.
bool at_edge(std::uint64_t sample, std::uint64_t points);
bool at_spectral_edge(std::uint64_t bin, std::uint64_t points);

/// What an unfinished pass needs to go on, beside its Pass.
struct PartialPass {
    plugin::Propagator* fields = nullptr;
    std::uint64_t stages = 0;        ///< Entries of the stage list that are done.
    std::vector<double> absorbed{};  ///< Measurement::absorbed of each field.
};

/// As configs and summaries spell it.
inline const char* precision_name(plugin::Precision precision) {
    return precision == plugin::Precision::float32 ? "single" : "double";
}

/// In points times stages.
double work_of(const Grid& grid, const Stepping& stepping);

/// The integral along z of a field's peak intensity, raised to a power.
double peak_along(const Pass& pass, std::size_t field, double power = 1);

/// A field at the face where it is stronger.
const Measurement& brighter_face(const Pass& pass, std::size_t field);

}  // namespace triwave
