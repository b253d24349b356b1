// The output `hdf5`: result.h5, as docs/results.md describes it.
#include <cmath>
#include <complex>
#include <map>

#include "outputs/arrays.hpp"
#include "outputs/brahms.hpp"
#include "outputs/hdf5_file.hpp"
#include "outputs/slabs.hpp"
#include "stored/seal.hpp"

namespace triwave::outputs {
namespace {

using namespace plugin;
using hdf5::Handle;
using hdf5::Shape;

constexpr int format_version = 1;
constexpr const char* file_name = "result.h5";

/// Copies one field into a dataset whose last dimensions are [t][y][x], at the indices `outer` of
/// its other dimensions.
void stream_field(hid_t dataset, const Shape& outer, const Result& result, std::uint32_t wave,
                  Error& error) {
    const Grid& grid = result.grid;
    const bool single = result.precision == Precision::float32;
    const Handle type = hdf5::complex_type(single);
    std::vector<std::complex<float>> narrowed;  // HDF5 converts compounds slowly.
    const auto write = [&](hsize_t first, hsize_t slices, const std::vector<Complex>& slab) {
        const void* values = slab.data();
        if (single) {
            narrowed.resize(slab.size());
            std::ranges::transform(slab, narrowed.begin(), [](Complex a) {
                return std::complex(static_cast<float>(a.re), static_cast<float>(a.im));
            });
            values = narrowed.data();
        }
        Shape start = outer;
        Shape count(outer.size(), 1);
        start.insert(start.end(), {first, 0, 0});
        count.insert(count.end(), {slices, grid.y.points, grid.x.points});
        hdf5::write_block(dataset, type, start, count, values);
    };
    for_each_slab(result, wave, error, write);
}

void annotate(hid_t dataset, const std::string& units, const std::string& label) {
    hdf5::set_attribute(dataset, "units", units.empty() ? "1" : units);
    hdf5::set_attribute(dataset, "long_name", label);
}

std::string snapshot_path(const ResultWave& wave) {
    return "snapshots/" + group_of(wave) + "/field";
}

class Hdf5Output final : public Implements<Output> {
public:
    explicit Hdf5Output(const Context& context) : with_fields_(context.flag("fields", true)) {
        hdf5::share_lock(context);
        for (const double z_m : context.setting("fields_at").numbers) {
            if (!std::isfinite(z_m) || z_m < 0) {
                throw BadInput(
                    "fields_at is measured from the entrance of the crystal, so each length must "
                    "be 0 or more, such as \"5 mm\"");
            }
            wanted_m_.push_back(z_m);
        }
        std::ranges::sort(wanted_m_);
        wanted_m_.erase(std::unique(wanted_m_.begin(), wanted_m_.end()), wanted_m_.end());
        needs_.fields_at_m = wanted_m_;
        needs_.stages = 1;
        needs_.cuts = context.flag("cuts", false) ? 1 : 0;
    }

    ~Hdf5Output() override {
        if (file_.is_open()) {  // The run was given up after a snapshot.
            const hdf5::Lock lock(file_name);
            abandon();
        }
    }

    const OutputNeeds* needs() override { return &needs_; }

    Status snapshot(Text folder, const Result& given, Error& error) override {
        return with_file(folder, current(given), error,
                         [&] { add_snapshot(current(given), error); });
    }

    Status write(Text folder, const Result& given, Error& error) override {
        const Result result = current(given);
        return with_file(folder, result, error, [&] {
            check_arrays(result);
            hdf5::set_attribute(group_, "format_version", format_version);
            hdf5::set_attribute(group_, "program_version", result.program_version.str());
            hdf5::set_attribute(group_, "config", result.config_json.str());
            hdf5::set_attribute(group_, "summary", result.summary_json.str());
            write_arrays(result);
            describe_waves(result);
            if (with_fields_ && result.fields != nullptr) {
                write_exit_fields(result, error);
            }
            if (!taken_m_.empty()) {
                finish_snapshots(result);
            }
            for (auto& [path, scale] : scales_) {
                scale.close();
            }
            scales_.clear();
            taken_m_.clear();
            group_.close();
            if (result.later_stages > 0) {
                return;
            }
            if (!result.stage.empty()) {
                hdf5::mirror_root(file_, "stages/" + result.stage.str());
            }
            file_.close();
            seal_result(to_path(folder) / file_name);
            abandon();
        });
    }

private:
    /// Runs `body` with the library locked and the result's group open. A failure closes the file.
    template <class Body>
    Status with_file(Text folder, const Result& result, Error& error, Body&& body) {
        const hdf5::Lock lock(file_name);
        const Status status = guard(error, [&] {
            try {
                if (!file_.is_open()) {
                    file_ = hdf5::create_file(to_utf8(to_path(folder) / file_name));
                }
                if (!group_.is_open()) {
                    group_ = hdf5::group(
                        file_, result.later_stages > 0 ? "stages/" + result.stage.str() : "/");
                }
                body();
                return Status::ok;
            } catch (const ReadStopped& stop) {
                return stop.status;
            }
        });
        if (status != Status::ok) {
            abandon();
        }
        return status;
    }

    void abandon() {
        scales_.clear();
        taken_m_.clear();
        group_ = {};
        file_ = {};
    }

    Handle write_array(const Array& array) {
        Handle dataset = hdf5::create_dataset(group_, array.path.str(), H5T_NATIVE_DOUBLE,
                                              Shape(array.shape.begin(), array.shape.end()));
        if (!array.values.empty()) {
            hdf5::write_all(dataset, array.values.data);
        }
        annotate(dataset, array.units.str(), array.label.str());
        return dataset;
    }

    void write_scale(const std::string& path, Text units, Text label, Span<const double> values) {
        Handle scale = write_array({path, units, label, {}, {&values.count, 1}, values});
        hdf5::make_scale(scale, path.substr(path.rfind('/') + 1));
        scales_[path] = std::move(scale);
    }

    /// Attaches the scales, and closes the dataset.
    void finish(Handle dataset, Span<const Text> axes) {
        for (unsigned d = 0; d < axes.count; ++d) {
            hdf5::attach_scale(dataset, scales_.at(axes[d].str()), d);
        }
        dataset.close();
    }

    void write_arrays(const Result& result) {
        for (const Array array : result.arrays) {
            if (is_coordinate(array)) {
                write_scale(array.path.str(), array.units, array.label, array.values);
            }
        }
        for (const Array array : result.arrays) {
            if (!is_coordinate(array)) {
                finish(write_array(array), array.axes);
            }
        }
    }

    void describe_waves(const Result& result) {
        for (const ResultWave wave : result.waves) {
            hdf5::set_attribute(hdf5::group(group_, group_of(wave)), "index", wave.index);
            // The two polarizations of a wave share its wavelength, but not its index.
            for (std::string path = group_of(wave); path != "waves"; path = parent_of(path)) {
                hdf5::set_attribute(hdf5::group(group_, path), "wavelength_m", wave.wavelength_m);
            }
        }
    }

    /// Fields need the scales t, y and x, even if the result has no such arrays.
    void complete_grid_scales(const Grid& grid) {
        for (const auto& [name, axis] : {std::pair{"x", grid.x}, {"y", grid.y}, {"t", grid.t}}) {
            if (!scales_.contains(name)) {
                std::vector<double> positions(axis.points);
                for (std::uint64_t i = 0; i < axis.points; ++i) {
                    positions[i] = axis.position(i);
                }
                write_scale(name, *name == 't' ? "s" : "m", name, positions);
            }
        }
    }

    Handle create_field(const std::string& path, const Result& result, const Shape& shape,
                        const Shape& chunk = {}) {
        Handle dataset = hdf5::create_dataset(
            group_, path, hdf5::complex_type(result.precision == Precision::float32), shape, chunk);
        annotate(dataset, "V/m", "Complex envelope of the electric field");
        return dataset;
    }

    void write_exit_fields(const Result& result, Error& error) {
        const Grid& grid = result.grid;
        complete_grid_scales(grid);
        const Text axes[] = {"t", "y", "x"};
        for (std::uint32_t wave = 0; wave < result.waves.count; ++wave) {
            Handle dataset = create_field(group_of(result.waves[wave]) + "/field", result,
                                          {grid.t.points, grid.y.points, grid.x.points});
            hdf5::set_attribute(dataset, "z_m", result.z_m);
            stream_field(dataset, {}, result, wave, error);
            finish(std::move(dataset), axes);
        }
    }

    void add_snapshot(const Result& result, Error& error) {
        // Two planes may fall on one step, and a scale must not repeat a value.
        if (result.fields == nullptr || (!taken_m_.empty() && taken_m_.back() == result.z_m)) {
            return;
        }
        const Grid& grid = result.grid;
        const Shape shape = {taken_m_.size() + 1, grid.t.points, grid.y.points, grid.x.points};
        Shape chunk = {1, slab_slices(grid), grid.y.points, grid.x.points};
        while (grid.t.points % chunk[1] != 0) {  // A partly used chunk takes its full size.
            --chunk[1];
        }
        for (std::uint32_t wave = 0; wave < result.waves.count; ++wave) {
            const std::string path = snapshot_path(result.waves[wave]);
            Handle dataset = taken_m_.empty() ? create_field(path, result, shape, chunk)
                                              : hdf5::open_dataset(group_, path);
            hdf5::resize(dataset, shape);
            stream_field(dataset, {taken_m_.size()}, result, wave, error);
            dataset.close();
        }
        taken_m_.push_back(result.z_m);
    }

    void finish_snapshots(const Result& result) {
        complete_grid_scales(result.grid);
        write_scale("snapshots/z", "m", "Distance from the entrance", taken_m_);
        const Text axes[] = {"snapshots/z", "t", "y", "x"};
        for (const ResultWave wave : result.waves) {
            finish(hdf5::open_dataset(group_, snapshot_path(wave)), axes);
        }
    }

    bool with_fields_;
    std::vector<double> wanted_m_;
    std::vector<double> taken_m_;
    OutputNeeds needs_;
    Handle file_;
    Handle group_;  ///< The root, or that of a stage which is not the last.
    std::map<std::string, Handle> scales_;
};

constexpr Option options[] = {
    {"fields", OptionType::flag, "Write the full fields at the exit. True if absent."},
    {"fields_at", OptionType::numbers,
     "Also write the full fields at these distances from the entrance.", "m"},
    {"cuts", OptionType::flag, "Write the fluence in the x-z and y-z planes. False if absent."},
};

}  // namespace
}  // namespace triwave::outputs

TRIWAVE_PLUGINS(triwave::plugin::describe<triwave::outputs::Hdf5Output>(
                    "hdf5", "result.h5: the fields and every array, with axes and units",
                    triwave::outputs::options),
                triwave::outputs::describe_brahms())
