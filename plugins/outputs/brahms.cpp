// The result files of BRAHMS, as docs/brahms.md describes them.
#include "outputs/brahms.hpp"

#include <array>
#include <fstream>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>

#include "outputs/arrays.hpp"
#include "outputs/hdf5_file.hpp"
#include "outputs/slabs.hpp"

namespace triwave::outputs {
namespace {

using namespace plugin;
using hdf5::Handle;
using hdf5::Shape;

/// The first field of the first of `names` that the result has. A type II wave has two fields.
std::optional<std::uint32_t> field_named(const Result& result,
                                         std::initializer_list<std::string_view> names) {
    for (const std::string_view name : names) {
        for (std::uint32_t wave = 0; wave < result.waves.count; ++wave) {
            const std::string_view own = result.waves[wave].name.view();
            if (own.substr(0, own.find('/')) == name) {
                return wave;
            }
        }
    }
    return {};
}

std::optional<std::uint32_t> pump_of(const Result& result) {
    return field_named(result, {"pump", "fundamental", "sum"});
}

using NamedFields = std::vector<std::pair<std::string, std::uint32_t>>;

/// BRAHMS's three waves, and then under its own name each field that has no place among them.
NamedFields named_fields(const Result& result) {
    NamedFields fields;
    for (const auto& [name, wave] :
         {std::pair{"pump", pump_of(result)},
          {"signal", field_named(result, {"signal", "harmonic", "input1"})},
          {"idler", field_named(result, {"idler", "input2", "signal", "harmonic"})}}) {
        if (wave) {
            fields.emplace_back(name, *wave);
        }
    }
    for (std::uint32_t wave = 0; wave < result.waves.count; ++wave) {
        if (std::ranges::none_of(fields, [&](const auto& field) { return field.second == wave; })) {
            std::string name = result.waves[wave].name.str();
            std::ranges::replace(name, '/', '_');
            fields.emplace_back(name, wave);
        }
    }
    return fields;
}

/// Makes a file, has `fill` write into it, and closes it.
template <class Fill>
void write_file(Text folder, const std::string& name, const Fill& fill) {
    const hdf5::Lock lock(name);
    Handle file = hdf5::create_file(to_utf8(to_path(folder) / to_path(name)));
    fill(file);
    file.close();
}

void write_field(Text folder, const std::string& name, const Result& result, std::uint32_t wave,
                 Error& error) {
    constexpr double metres_per_um = 1e-6;
    write_file(folder, name, [&](hid_t file) {
        const Grid& grid = result.grid;
        const Shape shape = {grid.t.points, grid.y.points, grid.x.points};
        Handle real = hdf5::create_dataset(file, "real", H5T_NATIVE_FLOAT, shape);
        Handle imag = hdf5::create_dataset(file, "imag", H5T_NATIVE_FLOAT, shape);
        std::vector<float> values;
        const auto write = [&](hsize_t first, hsize_t slices, const std::vector<Complex>& slab) {
            values.resize(slab.size());
            for (const auto& [dataset, part] :
                 {std::pair{&real, &Complex::re}, std::pair{&imag, &Complex::im}}) {
                for (std::size_t i = 0; i < slab.size(); ++i) {
                    values[i] = static_cast<float>(slab[i].*part * metres_per_um);
                }
                hdf5::write_block(*dataset, H5T_NATIVE_FLOAT, {first, 0, 0},
                                  {slices, shape[1], shape[2]}, values.data());
            }
        };
        for_each_slab(result, wave, error, write);
        real.close();
        imag.close();
    });
}

void write_vector(Text folder, const std::string& name, const std::vector<double>& values) {
    write_file(folder, name, [&](hid_t file) {
        Handle data = hdf5::create_dataset(file, "data", H5T_NATIVE_FLOAT, {values.size()});
        hdf5::write_all(data, values.data());
        data.close();
    });
}

void write_axes(Text folder, const Result& result) {
    const Axis& t = result.grid.t;
    const Span<const double> offsets_Hz = result.array("frequency_offset").values;
    std::vector<double> time_ps(t.points);
    std::vector<double> frequency_THz(t.points);
    for (std::uint64_t i = 0; i < t.points; ++i) {
        time_ps[i] = t.position(i) * 1e12;
        frequency_THz[i] = i < offsets_Hz.count ? offsets_Hz[i] * 1e-12 : 0;
    }
    write_vector(folder, "time.h5", time_ps);
    write_vector(folder, "frequency.h5", frequency_THz);
}

/// The two samples around a position, each with its weight.
using Neighbours = std::array<std::pair<std::uint64_t, double>, 2>;

/// Beyond the ends of `coordinates`, which ascend, it takes the nearest sample.
Neighbours neighbours(Span<const double> coordinates, double position) {
    const std::uint64_t above =
        std::upper_bound(coordinates.begin(), coordinates.end(), position) - coordinates.begin();
    if (above == 0 || above == coordinates.count) {
        return {{{above == 0 ? 0 : above - 1, 1.0}, {0, 0.0}}};
    }
    const double share =
        (position - coordinates[above - 1]) / (coordinates[above] - coordinates[above - 1]);
    return {{{above - 1, 1 - share}, {above, share}}};
}

double interpolated(const Array& block, const Neighbours& z, const Neighbours& y,
                    const Neighbours& x) {
    double sum = 0;
    for (const auto& [k, z_weight] : z) {
        for (const auto& [j, y_weight] : y) {
            for (const auto& [i, x_weight] : x) {
                sum += z_weight * y_weight * x_weight *
                       block.values[(k * block.shape[1] + j) * block.shape[2] + i];
            }
        }
    }
    return sum;
}

/// The file has no coordinates, so the temperature moves from its uneven points to the optical
/// grid.
void write_temperature(Text folder, const Result& result, const Array& block) {
    constexpr double zero_celsius = 273.15;
    const Grid& grid = result.grid;
    const Span<const double> z_m = result.array(block.axes[0].view()).values;
    const Span<const double> y_m = result.array(block.axes[1].view()).values;
    const Span<const double> x_m = result.array(block.axes[2].view()).values;
    write_file(folder, "thermal_output.h5", [&](hid_t file) {
        Handle dataset = hdf5::create_dataset(file, "T", H5T_NATIVE_FLOAT,
                                              {z_m.count, grid.y.points, grid.x.points});
        const double spacing_m = result.z_m / std::max(1.0, static_cast<double>(z_m.count) - 1);
        std::vector<float> plane;
        for (std::uint64_t k = 0; k < z_m.count; ++k) {
            const Neighbours z = neighbours(z_m, static_cast<double>(k) * spacing_m);
            plane.clear();
            for (std::uint64_t j = 0; j < grid.y.points; ++j) {
                const Neighbours y = neighbours(y_m, grid.y.position(j));
                for (std::uint64_t i = 0; i < grid.x.points; ++i) {
                    const Neighbours x = neighbours(x_m, grid.x.position(i));
                    plane.push_back(
                        static_cast<float>(interpolated(block, z, y, x) - zero_celsius));
                }
            }
            hdf5::write_block(dataset, H5T_NATIVE_FLOAT, {k, 0, 0},
                              {1, grid.y.points, grid.x.points}, plane.data());
        }
        dataset.close();
    });
}

/// BRAHMS's GUI takes the windows and the indices from this file, to scale its plots.
void write_config(Text folder, const Result& result) {
    nlohmann::ordered_json crystal = {{"geometry",
                                       {{"Lcr_mm", result.z_m * 1e3},
                                        {"LX_mm", result.grid.x.size * 1e3},
                                        {"LY_mm", result.grid.y.size * 1e3}}}};
    nlohmann::ordered_json fields = {{"t_window_ps", result.grid.t.size * 1e12}};
    std::map<std::string, std::uint32_t> places;
    for (const auto& [name, place] : named_fields(result)) {
        if (name == "pump" || name == "signal" || name == "idler") {
            places[name] = place;
            crystal["wavelengths"][name + "_um"] = result.waves[place].wavelength_m * 1e6;
            crystal["optics"][std::string{'n', name[0]}] = result.waves[place].index;
        }
    }
    crystal["degenerate"] = places["signal"] == places["idler"];
    if (const auto pump = pump_of(result)) {
        const std::string_view name = result.waves[*pump].name.view();
        const std::string input = "waves." + std::string(name.substr(0, name.find('/'))) + ".in.";
        for (const Figure figure : result.figures) {
            if (figure.path.view() == input + "power_W" ||
                figure.path.view() == input + "peak_power_W") {
                fields["pump"]["power_W"] = figure.value;
            }
        }
    }
    std::ofstream file(to_path(folder) / "config.json", std::ios::binary);
    file << nlohmann::ordered_json{{"crystal", crystal}, {"fields", fields}}.dump(2) << '\n';
    file.close();
    if (!file) {
        throw std::runtime_error("cannot write config.json");
    }
}

template <class Body>
Status guard_reads(Error& error, const Body& body) {
    return guard(error, [&] {
        try {
            body();
            return Status::ok;
        } catch (const ReadStopped& stop) {
            return stop.status;
        }
    });
}

class BrahmsOutput final : public Implements<Output> {
public:
    explicit BrahmsOutput(const Context& context) {
        hdf5::share_lock(context);
        if (context.flag("input", true)) {
            needs_.fields_at_m = {&entrance_m, 1};
        }
    }

    const OutputNeeds* needs() override { return &needs_; }

    Status snapshot(Text folder, const Result& given, Error& error) override {
        return guard_reads(error, [&] {
            const Result result = current(given);
            if (const auto pump = pump_of(result); pump && result.fields != nullptr) {
                write_field(folder, "pump_input_XY.h5", result, *pump, error);
            }
        });
    }

    Status write(Text folder, const Result& given, Error& error) override {
        return guard_reads(error, [&] {
            const Result result = current(given);
            check_arrays(result);
            if (result.fields != nullptr) {
                for (const auto& [name, wave] : named_fields(result)) {
                    write_field(folder, name + "_output.h5", result, wave, error);
                }
            }
            write_axes(folder, result);
            write_config(folder, result);
            if (const Array block = result.array("thermal/temperature"); block.axes.count == 3) {
                write_temperature(folder, result, block);
            }
        });
    }

private:
    static constexpr double entrance_m = 0;
    OutputNeeds needs_;
};

constexpr Option brahms_options[] = {
    {"input", OptionType::flag,
     "Write pump_input_XY.h5, which costs one more pass. True if absent."},
};

}  // namespace

Descriptor describe_brahms() {
    return describe<BrahmsOutput>(
        "brahms", "The result files of BRAHMS, for scripts that read them", brahms_options);
}

}  // namespace triwave::outputs
