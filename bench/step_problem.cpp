#include "step_problem.hpp"

#include <array>
#include <complex>
#include <cstdio>
#include <fstream>
#include <nlohmann/json.hpp>
#include <numeric>

#include "config/units.hpp"
#include "core/constants.hpp"
#include "core/json.hpp"

namespace triwave::bench {
namespace {

using namespace plugin;

const Json& file() {
    static const Json parsed = Json::parse(std::ifstream(bench_file("step.json")));
    return parsed;
}

/// Zero if the file lacks it.
double quantity(const std::string& path, const char* unit) {
    const Json::json_pointer pointer(path);
    return file().contains(pointer) ? parse_quantity(file().at(pointer).get<std::string>(), unit)
                                    : 0;
}

/// One wave, with its input as a product of one factor for each axis.
struct Wave {
    Field field;
    double kappa_per_V = 0;
    std::vector<double> dispersion_per_m;
    std::array<std::vector<double>, 3> shape;
};

/// exp(-((position - centre) / width)^2)
std::vector<double> gaussian(const Axis& axis, double centre, double width) {
    std::vector<double> values(axis.points, 1.0);
    for (std::uint64_t i = 0; i < axis.points && axis.points > 1 && width > 0; ++i) {
        values[i] = std::exp(-std::pow((axis.position(i) - centre) / width, 2));
    }
    return values;
}

/// Beams start at their waists, which changes nothing in the cost of a step.
Wave make_wave(const std::string& name, double wavelength_m, const Grid& grid) {
    const Json& all_optics = file()["crystal"]["optics"];
    const std::string optics = "/crystal/optics/" + name;
    const std::string input = "/waves/" + name;
    const double index = all_optics[name]["index"];
    const double group_index = all_optics[name]["group_index"];
    const double frame_index =
        all_optics[file()["grid"]["frame"].get<std::string>()]["group_index"];
    const double gvd = quantity(optics + "/gvd", "s^2/m");
    const double tod = quantity(optics + "/tod", "s^3/m");

    Wave wave;
    wave.field.wavenumber_per_m = two_pi * index / wavelength_m;
    wave.field.tan_walk_off_x = std::tan(quantity(optics + "/walk_off", "rad"));
    wave.field.absorption_per_m = quantity(optics + "/absorption", "1/m");
    wave.kappa_per_V = two_pi * quantity("/crystal/d_eff", "m/V") / (index * wavelength_m);
    for (std::uint64_t bin = 0; bin < grid.t.points; ++bin) {
        const double w = -grid.t.frequency(bin);
        wave.dispersion_per_m.push_back(
            w * ((group_index - frame_index) / speed_of_light + w * (gvd / 2 + w * tod / 6)));
    }
    const double waist_m = quantity(input + "/waist", "m");
    const double tau_s = quantity(input + "/duration", "s") / std::sqrt(2 * std::numbers::ln2);
    wave.shape = {gaussian(grid.x, quantity(input + "/offset_x", "m"), waist_m),
                  gaussian(grid.y, quantity(input + "/offset_y", "m"), waist_m),
                  gaussian(grid.t, quantity(input + "/delay", "s"), tau_s)};
    const double energy_J = quantity(input + "/energy", "J");
    const double intensity =
        energy_J == 0 ? 0 : energy_J / (std::pow(pi / 2, 1.5) * waist_m * waist_m * tau_s);
    const double peak = std::sqrt(2 * intensity / (vacuum_permittivity * speed_of_light * index));
    for (double& value : wave.shape[2]) {
        value *= peak;
    }
    wave.field.scale_V_per_m = peak;
    return wave;
}

/// Signal, idler unless degenerate, pump.
std::vector<Wave> make_waves(const Variant& variant, const Grid& grid) {
    const double pump_m = quantity("/waves/pump/wavelength", "m");
    const double signal_m = quantity("/waves/signal/wavelength", "m");
    std::vector<Wave> waves{make_wave("signal", variant.degenerate ? 2 * pump_m : signal_m, grid)};
    if (!variant.degenerate) {
        waves.push_back(make_wave("idler", 1 / (1 / pump_m - 1 / signal_m), grid));
    }
    waves.push_back(make_wave("pump", pump_m, grid));
    const double scale = waves.back().field.scale_V_per_m;
    for (Wave& wave : waves) {
        wave.field.scale_V_per_m = scale;
        wave.field.dispersion_per_m = wave.dispersion_per_m;
        wave.field.two_photon_m_per_V2 = variant.two_photon ? 10 / (scale * scale) : 0;
    }
    return waves;
}

void write_inputs(const std::vector<Wave>& waves, Propagator& propagator) {
    for (std::uint32_t f = 0; f < waves.size(); ++f) {
        const std::array<std::vector<double>, 3>& shape = waves[f].shape;
        std::vector<Complex> slice(shape[0].size() * shape[1].size());
        for (std::size_t t = 0; t < shape[2].size(); ++t) {
            Complex* value = slice.data();
            for (const double along_y : shape[1]) {
                for (const double along_x : shape[0]) {
                    *value++ = {along_x * along_y * shape[2][t], 0};
                }
            }
            call("write", [&](Error& error) { return propagator.write(f, t, slice, error); });
        }
    }
}

/// Strang splitting, with neighbouring half steps merged unless a probe lies between them.
struct Schedule {
    std::vector<Stage> stages;
    std::deque<std::array<Complex, 3>> g;

    Schedule(int steps, int planes) {
        const double dz = quantity("/crystal/length", "m") / file()["solver"]["steps"].get<int>();
        add(0, 0, dz / 2, 0);
        for (int i = 1; i <= steps; ++i) {
            const bool probed = i * planes / steps != (i - 1) * planes / steps;
            add(dz, (i - 0.5) * dz, probed || i == steps ? dz / 2 : dz,
                probed ? probe::intensity | probe::spectra : 0);
            if (probed && i < steps) {
                add(0, i * dz, dz / 2, 0);
            }
        }
    }

    void add(double linear_m, double from_m, double mixing_m, std::uint32_t probes) {
        const double delta_k = quantity("/crystal/delta_k", "1/m");
        std::array<Complex, 3>& nodes = g.emplace_back();
        for (int i = 0; i < 3; ++i) {
            const double phase = delta_k * (from_m + i * mixing_m / 2);
            nodes[i] = {std::cos(phase), std::sin(phase)};
        }
        stages.push_back({linear_m, mixing_m, from_m + mixing_m / 2, nodes, probes});
    }
};

struct SignalEnergy final : Observer {
    double sum = 0;

    std::int32_t progress(std::uint64_t /*stages_done*/) override { return 1; }
    void diverged(std::uint64_t /*stage*/) override {}
    void probed(std::uint64_t /*stage*/, Records<Profile> profiles) override {
        sum = std::accumulate(profiles[0].temporal.begin(), profiles[0].temporal.end(), 0.0);
    }
};

}  // namespace

Size step_size() { return {file()["grid"]["nx"], file()["grid"]["ny"], file()["grid"]["nt"]}; }

Timing time_steps(const Variant& variant) {
    const Grid grid{{variant.size.nx, quantity("/grid/width", "m")},
                    {variant.size.ny, quantity("/grid/height", "m")},
                    {variant.size.nt, quantity("/grid/window", "s")}};
    const std::vector<Wave> waves = make_waves(variant, grid);
    std::vector<Field> fields(waves.size());
    std::transform(waves.begin(), waves.end(), fields.begin(),
                   [](const Wave& w) { return w.field; });
    const std::uint32_t pump = waves.size() - 1;
    const Coupling coupling{0,
                            pump - 1,
                            pump,
                            waves[0].kappa_per_V,
                            waves[pump - 1].kappa_per_V,
                            waves[pump].kappa_per_V / (variant.degenerate ? 2 : 1)};
    const Problem problem{.grid = grid,
                          .fields = fields,
                          .couplings = {&coupling, 1},
                          .precision = variant.precision,
                          .threads = variant.threads};
    const int steps = variant.steps > 0 ? variant.steps : file()["solver"]["steps"].get<int>();
    const Schedule schedule(steps, variant.planes);
    const Owned<Backend> backend = registry().create<Backend>(variant.backend, variant.options);

    Timing timing;
    Owned<Propagator> propagator;
    timing.set_up_s = best_seconds(1, [&] {
        Propagator* created = nullptr;
        call("create", [&](Error& error) { return backend->create(problem, &created, error); });
        propagator.reset(created);
        write_inputs(waves, *propagator);
    });
    SignalEnergy signal;
    const auto measure = [&] {
        constexpr std::uint32_t all =
            probe::intensity | probe::squared | probe::spectra | probe::quality;
        call("measure", [&](Error& error) { return propagator->measure(all, signal, error); });
    };
    measure();
    const double before = signal.sum;
    timing.step_s = std::numeric_limits<double>::infinity();
    for (int run = 0; run < variant.runs; ++run) {
        if (run > 0) {
            write_inputs(waves, *propagator);
        }
        const double seconds = best_seconds(1, [&] {
            call("advance",
                 [&](Error& error) { return propagator->advance(schedule.stages, signal, error); });
        });
        timing.step_s = std::min(timing.step_s, seconds / steps);
    }
    timing.measure_s = best_seconds(1, measure);
    timing.signal_gain = signal.sum / before;
    return timing;
}

void print_heading() {
    std::printf("%-36s %12s %12s %10s\n", "", "ms a step", "ns a point", "of floor");
}

void print_row(const std::string& label, Size size, double seconds) {
    std::printf("%-36s %12.3f %12.2f %10.3f\n", label.c_str(), 1e3 * seconds,
                1e9 * seconds / size.points(), seconds / floor_seconds(size));
}

}  // namespace triwave::bench
