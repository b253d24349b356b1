// A result.h5, read back: see docs/results.md.
#pragma once

#include <filesystem>
#include <memory>
#include <span>

#include "core/json.hpp"
#include "stored/reader.hpp"
#include "triwave/plugin/grid.hpp"

namespace triwave {

/// One complex envelope: a whole wave, or one polarization of it.
struct StoredField {
    std::string name;  ///< Such as "harmonic", or "fundamental/o".
    std::string polarization{};
    double wavelength_m = 0;
    double index = 0;
    double carrier_phase_rad = 0;  ///< At the exit.
    double vacuum_energy_J = 0;    ///< At the exit.
    std::array<double, 2>
        across_per_m{};  ///< The transverse wave vector that its values leave out.
    std::array<double, 3>
        stretch{};       ///< The delay, gdd and tod that they leave out, if they are slices.
    bool saved = false;  ///< Whether the file has its values at the exit.
};

struct StoredWave {
    std::string name;
    std::vector<StoredField> fields{};  ///< One for each polarization.
};

/// What the summary says of the crystal that the light has left.
struct StoredStage {
    double length_m = 0;
    double roll_rad = 0;
    double time_origin_s = 0;  ///< Of its grid, as is the next.
    std::array<double, 2> front_tilt_s_per_m{};
    double guide_area_m2 = 0;
};

/// Values are read only when asked for. The file stays open, so the object goes on showing one
/// result even if another replaces it. Any thread may use it. A fault of the file is an InputError.
class StoredResult {
public:
    /// `place` is a result.h5, or its folder. With a `stage`, it shows only that one of a set-up.
    explicit StoredResult(const std::filesystem::path& place, const std::string& stage = "");
    StoredResult(const StoredResult&) = delete;
    StoredResult& operator=(const StoredResult&) = delete;
    ~StoredResult();

    [[nodiscard]] const std::filesystem::path& file() const { return file_; }
    [[nodiscard]] const Json& summary() const { return *summary_; }
    [[nodiscard]] const Json& config() const { return *config_; }
    [[nodiscard]] const plugin::Grid& grid() const { return grid_; }
    [[nodiscard]] const StoredStage& stage() const { return stage_; }
    [[nodiscard]] const std::vector<StoredWave>& waves() const { return waves_; }

    /// Coordinates and complex fields too.
    [[nodiscard]] const std::vector<StoredArray>& arrays() const { return arrays_; }
    /// Null if there is none.
    [[nodiscard]] const StoredArray* find(const std::string& path) const;
    /// All of a real array.
    [[nodiscard]] std::vector<double> values(const std::string& path) const;
    /// A block of a real or a complex array: `count` points from `start` along each dimension.
    [[nodiscard]] std::vector<double> values(const std::string& path, const Indices& start,
                                             const Indices& count) const;
    [[nodiscard]] std::vector<std::complex<double>> complex_values(const std::string& path,
                                                                   const Indices& start,
                                                                   const Indices& count) const;
    /// Fills whole [y][x] slices of a field at the exit, in V/m, from the slice `first` on.
    void read_slices(const StoredField& field, std::uint64_t first,
                     std::span<std::complex<double>> slices) const;

private:
    void narrow_to(const std::string& stage);
    void read_summary();
    [[nodiscard]] const StoredArray& array(const std::string& path) const;
    /// The number of values in the block. Throws unless it lies inside such an array.
    [[nodiscard]] std::size_t block_size(const std::string& path, bool complex,
                                         const Indices& start, const Indices& count) const;

    std::filesystem::path file_;
    std::string group_;  ///< What the file has before the path of each array.
    std::unique_ptr<ResultReader> reader_;
    std::unique_ptr<Json> summary_;
    std::unique_ptr<Json> config_;
    plugin::Grid grid_;
    StoredStage stage_;
    std::vector<StoredWave> waves_;
    std::vector<StoredArray> arrays_;
};

}  // namespace triwave
