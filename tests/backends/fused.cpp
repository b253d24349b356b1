// The two engines of backend-openmp against each other, and the FFTW one against the reference.
// Fields are random, so that every DFT bin and every SIMD lane matters.
#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <random>

#include "support/support.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave::test {
namespace {

using namespace plugin;

struct Setup {
    std::array<std::uint64_t, 3> points;
    std::uint32_t fields = 3;
    std::vector<std::array<std::uint32_t, 3>> triads{{2, 0, 1}};
    bool two_photon = false;
    bool heated = false;
    bool absorbing = true;
    bool kerr = false;
    bool wide_angle = false;
    bool wide_band = false;
    std::uint64_t mirrors = 0;
    Precision precision = Precision::float64;
    std::uint32_t threads = 2;
};

constexpr double amplitude_V_per_m = 1e7;
constexpr double step_m = 1e-4;

/// Every number that a run gave, by name.
struct Record final : Observer {
    std::map<std::string, std::vector<double>> values;
    std::string phase;
    std::vector<Stage> stages;
    /// The highest bin has no derivative that is odd, so the flows of even speckle are not
    /// compared.
    bool even = false;

    void keep(const std::string& name, Span<const double> span, double unit = 1) {
        std::vector<double>& kept = values[name];
        for (const double value : span) {
            kept.push_back(value / unit);
        }
    }
    std::int32_t progress(std::uint64_t /*stages_done*/) override { return 1; }
    void diverged(std::uint64_t /*stage*/) override {}
    void probed(std::uint64_t stage, Records<Profile> profiles) override {
        const std::string at = phase + " " + std::to_string(stage) + " ";
        const std::uint32_t asked = stages.at(stage).probe;
        for (const Profile p : profiles) {
            if ((asked & probe::intensity) != 0) {
                keep(at + "transverse", p.transverse);
                keep(at + "temporal", p.temporal);
                // Beside the energy, which is what their errors scale with.
                const double energy = std::accumulate(p.temporal.begin(), p.temporal.end(), 0.0);
                const std::array sums{energy, p.absorbed, even ? 0 : p.flow_x, even ? 0 : p.flow_y};
                keep(at + "sums", {sums.data(), (asked & probe::quality) != 0 ? 4U : 2U});
            }
            if ((asked & probe::squared) != 0) {
                keep(at + "squared", p.transverse_squared);
            }
            if ((asked & probe::spectra) != 0) {
                for (const auto s : {p.spectrum_x, p.spectrum_y, p.spectrum_t}) {
                    keep(at + "spectra", s, std::accumulate(s.begin(), s.end(), 0.0));
                }
            }
            if ((asked & probe::quality) != 0) {
                keep(at + "peak", {&p.peak, 1});
            }
        }
    }
};

Owned<Propagator> create(Backend& backend, const Setup& setup) {
    const auto [nx, ny, nt] = setup.points;
    std::vector<std::vector<double>> dispersion(setup.fields);
    std::vector<std::vector<double>> kerr(setup.fields);
    std::vector<std::vector<double>> wavenumbers(setup.fields);
    std::vector<std::array<std::vector<double>, 3>> band(setup.fields);
    std::vector<Field> fields;
    for (std::uint32_t f = 0; f < setup.fields; ++f) {
        for (std::uint64_t m = 0; m < nt; ++m) {
            dispersion[f].push_back(9e3 * std::sin(1.0 + f + 0.37 * m));
            wavenumbers[f].push_back(1e7 + 2e6 * f + 3e6 * std::sin(0.7 * m));
            band[f][0].push_back(1 + 0.1 * std::sin(f + 0.9 * m * m));
            band[f][1].push_back(1 + 0.3 * std::cos(f + 0.6 * m * m));
            for (std::uint64_t bin = 0; bin < nx && nx > 1; ++bin) {
                band[f][2].push_back(2e3 * std::sin(f + m + 0.8 * std::min(bin, nx - bin)));
            }
        }
        for (std::uint32_t k = 0; k < setup.fields; ++k) {
            kerr[f].push_back(2e-12 * std::cos(f + 2.0 * k));
        }
        fields.push_back({amplitude_V_per_m * (1 + f),
                          1e7 + 2e6 * f,
                          (setup.mirrors & mirror::x) != 0 ? 0 : 0.01 * f,
                          (setup.mirrors & mirror::y) != 0 ? 0 : 0.02 - 0.005 * f,
                          dispersion[f],
                          setup.absorbing ? 300.0 * f : 0,
                          setup.two_photon ? 4e-12 * (f + 1) : 0,
                          500.0 * (f + 1),
                          40.0 * f,
                          kerr[f],
                          wavenumbers[f],
                          band[f][2],
                          {},
                          band[f][0],
                          band[f][1]});
    }
    std::vector<Coupling> couplings;
    couplings.reserve(setup.triads.size());
    for (const auto [a, b, c] : setup.triads) {
        couplings.push_back({a, b, c, 1e-4, 0.7e-4, a == b ? 1e-4 : 1.7e-4});
    }
    const Problem problem{
        .grid = {{nx, 1e-5 * nx}, {ny, 1.3e-5 * ny}, {nt, 1e-14 * nt}},
        .fields = fields,
        .couplings = couplings,
        .precision = setup.precision,
        .threads = setup.threads,
        .features = feature::temperature | (setup.kerr ? feature::kerr : 0) |
                    (setup.wide_angle ? feature::wide_angle : 0) |
                    (setup.wide_band ? feature::wide_band | feature::phase_tables : 0),
        .mirrors = setup.mirrors};
    Propagator* created = nullptr;
    call("create", [&](Error& error) { return backend.create(problem, &created, error); });
    return Owned<Propagator>(created);
}

/// Has every kind of stage after both an odd and an even count of linear parts.
std::vector<Stage> varied_stages(Span<const Complex> g) {
    constexpr std::uint32_t both = probe::intensity | probe::spectra;
    const std::vector<std::tuple<double, double, std::uint32_t>> plan{
        {0, 0.5, 0},
        {1, 0.5, both},
        {0, 0.5, probe::squared | probe::intensity},
        {0, 0.1, 0},
        {-0.4, 1, both | probe::squared},
        {0, 0.2, 0},
        {0, -0.2, 0},
        {0, 0, 0},
        {0, 0.3, 0},
        {1, -0.3, both | probe::squared},
        {0, 0.4, 0},
        {0.7, 0, probe::spectra},
        {1, 1, both},
        {1, 0.5, 0}};
    std::vector<Stage> stages;
    stages.reserve(plan.size());
    for (const auto& [linear, mixing, probes] : plan) {
        stages.push_back({linear * step_m, mixing * step_m, stages.size() * step_m, g, probes});
    }
    return stages;
}

/// Copies one half of each slice to the other, along the axes that have a mirror.
template <class Value>
void make_even(std::vector<Value>& values, const Setup& setup) {
    const auto [nx, ny, nt] = setup.points;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const std::size_t x = i % nx;
        const std::size_t y = i / nx % ny;
        values[i] = values[i - y * nx - x +
                           ((setup.mirrors & mirror::y) != 0 ? std::min(y, ny - y) : y) * nx +
                           ((setup.mirrors & mirror::x) != 0 ? std::min(x, nx - x) : x)];
    }
}

Record run(Backend& backend, const Setup& setup) {
    const Owned<Propagator> propagator = create(backend, setup);
    const std::size_t slice = setup.points[0] * setup.points[1];
    std::minstd_rand engine(7);
    const auto random = [&] { return 2.0 * engine() / std::minstd_rand::max() - 1; };
    std::vector<Complex> values(slice * setup.points[2]);
    for (std::uint32_t f = 0; f < setup.fields; ++f) {
        for (Complex& value : values) {
            value = {amplitude_V_per_m * random(), amplitude_V_per_m * random()};
        }
        make_even(values, setup);
        call("write", [&](Error& error) { return propagator->write(f, 0, values, error); });
    }
    if (setup.heated) {
        const std::vector<double> z_m{step_m, 4.5 * step_m, 10 * step_m};
        std::vector<double> rise_K(z_m.size() * slice);
        std::generate(rise_K.begin(), rise_K.end(), [&] { return 20 * random(); });
        make_even(rise_K, setup);
        call("heat", [&](Error& error) {
            return propagator->set_temperature({.z_m = z_m, .rise_K = rise_K}, error);
        });
    }
    std::vector<Complex> g(3 * setup.triads.size());
    std::generate(g.begin(), g.end(), [&] { return Complex{random(), random()}; });
    const std::vector<Stage> stages = varied_stages(g);
    constexpr std::uint32_t all =
        probe::intensity | probe::squared | probe::spectra | probe::quality;
    Record record;
    record.even = setup.mirrors != 0;
    record.phase = "stage";
    record.stages = stages;
    call("advance", [&](Error& error) { return propagator->advance(stages, record, error); });
    record.phase = "exit";
    record.stages = {{.probe = all}};
    call("measure", [&](Error& error) { return propagator->measure(all, record, error); });
    for (std::uint32_t f = 0; f < setup.fields; ++f) {
        call("read", [&](Error& error) { return propagator->read(f, 0, values, error); });
        record.keep("fields", {&values[0].re, 2 * values.size()});
    }
    return record;
}

void check_agreement(const Record& got, const Record& expected, Precision precision) {
    REQUIRE(got.values.size() == expected.values.size());
    for (const auto& entry : expected.values) {
        const std::vector<double>& wanted = entry.second;
        const std::vector<double>& found = got.values.at(entry.first);
        INFO(entry.first);
        REQUIRE(found.size() == wanted.size());
        double error = 0;
        double size = 0;
        for (std::size_t i = 0; i < wanted.size(); ++i) {
            error += (found[i] - wanted[i]) * (found[i] - wanted[i]);
            size += wanted[i] * wanted[i];
        }
        CHECK(std::sqrt(error) <=
              (precision == Precision::float32 ? 5e-6 : 1e-12) * std::sqrt(size));
    }
}

Owned<Backend> openmp(const std::string& engine, const std::string& simd = "auto") {
    return registry().create<Backend>(
        "openmp", {{.key = "engine", .text = engine}, {.key = "simd", .text = simd}});
}

/// Each pointwise kernel, with and without heat.
std::vector<Setup> every_kernel(std::array<std::uint64_t, 3> points) {
    const std::vector<std::array<std::uint32_t, 3>> cascade{
        {0, 0, 1}, {0, 1, 2}, {1, 1, 3}, {3, 4, 7}, {5, 6, 7}, {2, 2, 5}, {0, 2, 3}, {1, 4, 6}};
    return {
        {.points = points},
        {.points = points, .two_photon = true, .heated = true},
        {.points = points, .fields = 2, .triads = {{1, 1, 0}}, .heated = true},
        {.points = points, .fields = 2, .triads = {{0, 0, 1}}, .two_photon = true},
        {.points = points, .fields = 1, .triads = {}, .two_photon = true},
        {.points = points, .fields = max_fields, .triads = cascade, .heated = true},
        {.points = points, .heated = true, .kerr = true},
        {.points = points, .fields = 2, .triads = {{1, 1, 0}}, .two_photon = true, .kerr = true},
        {.points = points, .fields = max_fields, .triads = cascade, .kerr = true}};
}

std::string name_of(const Setup& setup) {
    return std::to_string(setup.points[0]) + " x " + std::to_string(setup.points[1]) + " x " +
           std::to_string(setup.points[2]) + ", fields " + std::to_string(setup.fields);
}

TEST_CASE("the FFTW engine agrees with the reference backend") {
    std::vector<Setup> setups = every_kernel({5, 6, 7});
    for (const auto& points : std::vector<std::array<std::uint64_t, 3>>{
             {1, 1, 1}, {1, 1, 45}, {1, 9, 1}, {7, 1, 4}, {21, 18, 1}, {17, 19, 14}}) {
        setups.push_back({.points = points, .two_photon = true, .heated = true});
    }
    for (Setup setup : setups) {
        INFO(name_of(setup));
        const Record expected = run(*registry().create<Backend>("reference"), setup);
        for (const Precision precision : {Precision::float32, Precision::float64}) {
            setup.precision = precision;
            check_agreement(run(*openmp("fftw"), setup), expected, precision);
        }
    }
}

/// Those that this machine has.
std::vector<std::string> instruction_sets() {
    std::vector<std::string> found{"baseline"};
    for (const char* simd : {"avx2", "avx512"}) {
        const std::string refusal = message_of([&] { openmp("fused", simd); });
        if (refusal.empty()) {
            found.emplace_back(simd);
        } else {
            CHECK(contains(refusal, "this machine does not have"));
        }
    }
    return found;
}

TEST_CASE("wide-angle diffraction agrees with the reference on every instruction set") {
    for (const auto& points :
         std::vector<std::array<std::uint64_t, 3>>{{5, 6, 19}, {16, 32, 1}, {21, 1, 1}}) {
        Setup setup{.points = points, .wide_angle = true};
        INFO(name_of(setup));
        const Record expected = run(*registry().create<Backend>("reference"), setup);
        for (const std::string& simd : instruction_sets()) {
            for (const Precision precision : {Precision::float32, Precision::float64}) {
                INFO(simd, ", precision ", static_cast<int>(precision));
                setup.precision = precision;
                check_agreement(run(*openmp("auto", simd), setup), expected, precision);
            }
        }
    }
}

void check_fused(const std::vector<Setup>& setups, const char* engine = "fused") {
    for (Setup setup : setups) {
        INFO(name_of(setup));
        const Record expected = run(*openmp("fftw"), setup);
        for (const std::string& simd : instruction_sets()) {
            for (const Precision precision : {Precision::float32, Precision::float64}) {
                INFO(simd, ", precision ", static_cast<int>(precision));
                setup.precision = precision;
                check_agreement(run(*openmp(engine, simd), setup), expected, precision);
            }
        }
    }
}

TEST_CASE("every pointwise kernel of the fused engine agrees with FFTW") {
    check_fused(every_kernel({16, 32, 3}));
    check_fused(every_kernel({32, 16, 1}));
}

TEST_CASE("the fused engine agrees with FFTW for every radix on every axis") {
    std::vector<Setup> setups;
    for (const auto& points : std::vector<std::array<std::uint64_t, 3>>{{48, 80, 1},
                                                                        {160, 128, 1},
                                                                        {256, 16, 1},
                                                                        {16, 720, 1},
                                                                        {96, 64, 5},
                                                                        {16, 16, 2},
                                                                        {16, 16, 4},
                                                                        {16, 16, 8},
                                                                        {16, 16, 9},
                                                                        {16, 16, 25},
                                                                        {16, 16, 30},
                                                                        {16, 16, 512}}) {
        setups.push_back({.points = points, .fields = 2, .triads = {{0, 0, 1}}, .heated = true});
    }
    check_fused(setups);
}

TEST_CASE("the line engine agrees with FFTW for every kernel, with filters and without") {
    for (const bool wide_band : {false, true}) {
        std::vector<Setup> setups = every_kernel({6, 5, 48});
        for (Setup& setup : setups) {
            setup.wide_band = wide_band;
        }
        check_fused(setups, "lines");
    }
}

TEST_CASE("the line engine agrees with FFTW for every radix, on one line and on half of a beam") {
    constexpr std::uint64_t both = mirror::x | mirror::y;
    std::vector<Setup> setups;
    for (const auto& [points, mirrors] :
         std::vector<std::pair<std::array<std::uint64_t, 3>, std::uint64_t>>{
             {{1, 1, 4}, 0},
             {{1, 1, 16}, 0},
             {{1, 1, 15360}, 0},
             {{1, 1, 4096}, 0},
             {{120, 1, 32}, 0},
             {{1, 64, 80}, 0},
             {{20, 1, 144}, mirror::x},
             {{24, 14, 16}, mirror::y},
             {{18, 16, 64}, both},
             {{52, 4, 24}, both}}) {
        setups.push_back({.points = points,
                          .two_photon = true,
                          .heated = true,
                          .wide_band = true,
                          .mirrors = mirrors});
    }
    check_fused(setups, "lines");
}

TEST_CASE("fields are the same on any number of threads") {
    for (const std::string engine : {"fused", "lines", "fftw"}) {
        for (Setup setup : engine == "lines"
                               ? std::vector{Setup{{20, 12, 48}}}
                               : std::vector{Setup{{32, 32, 27}}, Setup{{192, 144, 1}}}) {
            setup.precision = Precision::float32;
            setup.heated = true;
            const std::vector<double> on_two = run(*openmp(engine), setup).values.at("fields");
            for (const std::uint32_t threads : {1, 3}) {
                setup.threads = threads;
                CHECK((run(*openmp(engine), setup).values.at("fields") == on_two));
            }
        }
    }
}

/// The largest relative change of a Gaussian's energy over many linear parts, which are unitary.
double energy_drift(Backend& backend, std::array<std::uint64_t, 3> points, std::size_t steps) {
    const Setup setup{.points = points,
                      .fields = 1,
                      .triads = {},
                      .absorbing = false,
                      .precision = Precision::float32,
                      .threads = 1};
    const Owned<Propagator> propagator = create(backend, setup);
    std::vector<Complex> values(points[0] * points[1] * points[2]);
    for (std::size_t i = 0; i < values.size(); ++i) {
        double exponent = 0;
        std::size_t rest = i;
        for (const std::uint64_t n : points) {
            exponent -= 40 * std::pow(Axis{n, 1}.position(rest % n), 2);
            rest /= n;
        }
        values[i].re = amplitude_V_per_m * std::exp(exponent);
    }
    call("write", [&](Error& error) { return propagator->write(0, 0, values, error); });
    Record record;
    record.stages.assign(steps + 1, {.linear_m = step_m / 20});
    record.stages.front() = {.probe = probe::intensity};
    record.stages.back().probe = probe::intensity;
    call("advance",
         [&](Error& error) { return propagator->advance(record.stages, record, error); });
    return relative_error(record.values.at(" " + std::to_string(steps) + " sums")[0],
                          record.values.at(" 0 sums")[0]);
}

TEST_CASE("rounding in single precision does not drain or feed the energy") {
    constexpr double bound = 400 * 0x1p-23;  // One rounding of an amplitude, squared, at each step.
    for (const auto& points : std::vector<std::array<std::uint64_t, 3>>{
             {64, 64, 1}, {128, 96, 1}, {80, 48, 1}, {16, 16, 60}, {32, 32, 64}}) {
        INFO(name_of({points}));
        for (const std::string& simd : instruction_sets()) {
            INFO(simd);
            CHECK(energy_drift(*openmp("fused", simd), points, 400) < bound);
            if (points[2] > 1) {
                CHECK(energy_drift(*openmp("lines", simd), points, 400) < bound);
            }
        }
        CHECK(energy_drift(*openmp("fftw"), points, 400) < bound);
    }
}

TEST_CASE("the fused engine asks for little more memory than the fields fill") {
    const std::array<Field, 3> fields{};
    const Problem problem{.grid = {{128, 1}, {128, 1}, {1024, 1}}, .fields = fields, .threads = 2};
    Cost cost;
    call("estimate", [&](Error& error) { return openmp("auto")->estimate(problem, cost, error); });
    CHECK(cost.host_bytes > 24.0 * problem.grid.points());
    CHECK(cost.host_bytes < 25.5 * problem.grid.points());
}

TEST_CASE("the caller keeps its denormals") {
    run(*openmp("fused"), {.points = {16, 16, 2}, .threads = 1});
    run(*openmp("fused"), {.points = {32, 32, 16}, .threads = 2});
    const volatile float tiny = 1e-30F;
    CHECK(tiny * 1e-10F * 1e10F > 0.5F * tiny);
}

TEST_CASE("an engine that cannot do as asked says so") {
    CHECK(contains(message_of([] { create(*openmp("fused"), {{24, 16, 1}}); }), "multiples of 16"));
    CHECK(contains(message_of([] { create(*openmp("fused"), {{16, 16, 7}}); }), "prime factor"));
    const Setup wide{.points = {16, 16, 2}, .wide_angle = true};
    CHECK(contains(message_of([&] { create(*openmp("fused"), wide); }), "wide-angle"));
    CHECK(contains(message_of([] { openmp("fast"); }), "auto, fused, lines, fftw"));
    CHECK(contains(message_of([] { openmp("auto", "mmx"); }), "avx2"));
}

}  // namespace
}  // namespace triwave::test
