// A result with no simulation behind it, in which every number tells where it belongs.
#pragma once

#include <sys/resource.h>

#include <csignal>
#include <deque>
#include <numeric>
#include <vector>

#include "support/support.hpp"
#include "triwave/plugin/output.hpp"

namespace triwave::test {

class MadeUpResult final : public plugin::FieldSource {
public:
    explicit MadeUpResult(const plugin::Grid& grid = {{5, 5e-4}, {3, 6e-4}, {4, 8e-12}}) {
        result.program_version = "9.8.7";
        result.config_json = R"({"waist": "30 µm"})";
        result.summary_json = R"({"efficiency": 0.5})";
        result.waves = waves_;
        result.grid = grid;
        result.z_m = 0.01;
        result.fields = this;
        for (const auto& [name, axis] : {std::pair{"x", grid.x}, {"y", grid.y}, {"t", grid.t}}) {
            std::vector<double> positions(axis.points);
            for (std::uint64_t i = 0; i < axis.points; ++i) {
                positions[i] = axis.position(i);
            }
            add_axis(name, *name == 't' ? "s" : "m", positions);
        }
        add("waves/fundamental/power_out", "W", {"t"});
        add("waves/harmonic/power_out", "W", {"t"});
        add("waves/harmonic/fluence_out", "J/m^2", {"y", "x"});
        add_axis("z", "m", {0, 0.005, 0.01});
        add("waves/harmonic/energy", "J", {"z"});
        add("waves/harmonic/radius_x", "m", {"z"});
        add_axis("frequency_offset", "Hz", {-4e14, 0, 1e13});
        add("waves/fundamental/spectrum_in", "J/Hz", {"frequency_offset"});
        add("waves/fundamental/spectrum_out", "J/Hz", {"frequency_offset"});
        add("waves/harmonic/spectrum_out", "J/Hz", {"frequency_offset"});
        add_axis("thermal/z", "m", {0, 0.01});
        add_axis("thermal/y", "m", {-1e-3, 0, 1e-3, 2e-3});
        add_axis("thermal/x", "m", {-2e-3, 2e-3});
        add("thermal/temperature", "K", {"thermal/z", "thermal/y", "thermal/x"});
    }
    MadeUpResult(const MadeUpResult&) = delete;
    MadeUpResult& operator=(const MadeUpResult&) = delete;

    void add_axis(const char* path, const char* units, const std::vector<double>& values) {
        store(path, units, {{}, {values.size()}, values});
    }

    /// Its values are 0.5, 1.5, 2.5 and so on.
    void add(const char* path, const char* units, const std::vector<plugin::Text>& axes) {
        Stored array{axes, {}, {0}};
        for (const plugin::Text axis : axes) {
            array.shape.push_back(result.array(axis.view()).values.count);
            array.values.resize(array.values.size() * array.shape.back());
        }
        std::iota(array.values.begin(), array.values.end(), 0.5);
        store(path, units, array);
    }

    [[nodiscard]] plugin::Complex field(std::uint32_t wave, std::uint64_t point) const {
        return {static_cast<double>(point) + 0.1, wave + result.z_m};
    }

    plugin::Status read(std::uint32_t wave, std::uint64_t first_slice,
                        plugin::Span<plugin::Complex> values, plugin::Error& error) override {
        largest_read = std::max(largest_read, values.count);
        for (std::uint64_t i = 0; i < values.count; ++i) {
            values[i] = field(wave, first_slice * result.grid.slice_points() + i);
        }
        return error.set(read_status, "the device is gone");
    }

    void write(plugin::Output& output, const std::filesystem::path& folder) const {
        call("",
             [&](plugin::Error& error) { return output.write(folder.string(), result, error); });
    }

    void write(const char* type, const std::filesystem::path& folder,
               const Settings& settings = {}) const {
        write(*registry().create<plugin::Output>(type, settings), folder);
    }

    plugin::Result result;
    std::vector<plugin::Array> arrays;
    plugin::Status read_status = plugin::Status::ok;
    std::uint64_t largest_read = 0;

private:
    struct Stored {
        std::vector<plugin::Text> axes;
        std::vector<std::uint64_t> shape;
        std::vector<double> values;
    };

    void store(const char* path, const char* units, const Stored& array) {
        const Stored& kept = stored_.emplace_back(array);
        arrays.push_back({path, units, "In words", kept.axes, kept.shape, kept.values});
        result.arrays = arrays;
    }

    std::deque<Stored> stored_;
    std::vector<plugin::ResultWave> waves_ = {{"fundamental/o", 1064e-9, 1.65},
                                              {"fundamental/e", 1064e-9, 1.6},
                                              {"harmonic", 532e-9, 1.625}};
};

/// While it lives, no file of this process grows past `bytes`, as on a full disk.
class FileSizeLimit {
public:
    explicit FileSizeLimit(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
        getrlimit(RLIMIT_FSIZE, &before_);
        const rlimit lowered{bytes, before_.rlim_max};
        setrlimit(RLIMIT_FSIZE, &lowered);
    }
    FileSizeLimit(const FileSizeLimit&) = delete;
    FileSizeLimit& operator=(const FileSizeLimit&) = delete;
    ~FileSizeLimit() {
        setrlimit(RLIMIT_FSIZE, &before_);
        std::signal(SIGXFSZ, handler_);
    }

private:
    void (*handler_)(int);
    rlimit before_{};
};

}  // namespace triwave::test
