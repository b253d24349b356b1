// What the CUDA backend promises beyond backend.hpp, counted by the stand-ins.
#include "backend-cuda/backend.hpp"

#include <future>

#include "stand_in.hpp"
#include "support/support.hpp"
#include "triwave/plugin/backend.hpp"
#include "triwave/plugin/noise.hpp"

using namespace triwave;
using namespace triwave::plugin;
using stand_in::machine;
using test::contains;

namespace {

/// Three fields in single precision, coupled in one triad.
struct Triad final : Observer {
    explicit Triad(Grid grid, double device = 0) : dispersion(grid.t.points) {
        for (Field& field : fields) {
            field = {.wavenumber_per_m = 1e7, .dispersion_per_m = dispersion};
        }
        problem = {.grid = grid, .fields = fields, .couplings = couplings};
        const plugin::Setting settings[] = {{"device", {&device, 1}}};
        Component* made = nullptr;
        REQUIRE(cuda::descriptor("", "").create({.settings = settings}, &made, error) ==
                Status::ok);
        backend.reset(static_cast<Backend*>(made));
    }

    Status create() {
        Propagator* made = nullptr;
        const Status status = backend->create(problem, &made, error);
        propagator.reset(made);
        return status;
    }

    std::int32_t progress(std::uint64_t stages_done) override {
        done = stages_done;
        return 1;
    }
    void probed(std::uint64_t stage, Records<Profile> profiles) override {
        lags.push_back(done - std::min(done, stage));
        peak = profiles[0].peak;
    }
    void diverged(std::uint64_t /*stage*/) override {}

    std::vector<double> dispersion;
    Field fields[3];
    Coupling couplings[1] = {{0, 1, 2, 1, 1, 2}};
    Problem problem;
    Error error;
    Owned<Backend> backend;
    Owned<Propagator> propagator;
    std::uint64_t done = 0;
    std::vector<std::uint64_t> lags;
    double peak = 0;
};

const Grid large{{64, 1e-3}, {64, 1e-3}, {256, 1e-12}};
const Grid small{{8, 1e-3}, {8, 1e-3}, {8, 1e-12}};

}  // namespace

TEST_CASE("three fields take at most 40 bytes a point, as estimated, and all is given back") {
    Triad triad(large);
    Cost cost;
    REQUIRE(triad.backend->estimate(triad.problem, cost, triad.error) == Status::ok);
    CHECK(cost.device_free_bytes == machine().capacity);
    REQUIRE(triad.create() == Status::ok);
    REQUIRE(triad.propagator->measure(probe::spectra | probe::quality, triad, triad.error) ==
            Status::ok);
    const double taken = machine().allocated;
    CHECK(taken <= 40 * large.points());
    CHECK(test::relative_error(cost.device_bytes, taken) < 1e-6);
    triad.propagator.reset();
    CHECK(machine().allocated == 0);
}

TEST_CASE("what does not fit is refused with both sizes") {
    const std::size_t usual = machine().capacity;
    Triad triad(large);
    for (const int megabytes : {10, 35}) {  // Too little for the fields, then for the work area.
        machine().capacity = megabytes * 1'000'000;
        CHECK(triad.create() == Status::bad_input);
        CHECK(contains(triad.error.message,
                       "MB of device memory, and " + std::to_string(megabytes) + " MB are free"));
        CHECK(machine().allocated == 0);
    }
    machine().capacity = 41'000'000;
    CHECK(triad.create() == Status::ok);
    const std::vector<double> z_m(100);
    const std::vector<double> rise_K(100 * large.slice_points());
    CHECK(triad.propagator->set_temperature({.z_m = z_m, .rise_K = rise_K}, triad.error) ==
          Status::bad_input);
    CHECK(contains(triad.error.message, "the temperature map needs 3.2768 MB"));
    machine().capacity = usual;
}

TEST_CASE("stages copy nothing to the device, and only checkpoints from it") {
    Triad triad(small);
    REQUIRE(triad.create() == Status::ok);
    const Complex g[3] = {{1, 0}, {1, 0}, {1, 0}};
    std::vector<Stage> stages(160, {.linear_m = 1e-5, .mixing_m = 1e-5, .g = g});
    machine().waits = machine().bytes_to_device = machine().bytes_to_host = 0;
    REQUIRE(triad.propagator->advance(stages, triad, triad.error) == Status::ok);
    CHECK(machine().bytes_to_device == 0);
    CHECK(machine().bytes_to_host == 160 / 8 * sizeof(std::uint64_t));
    CHECK(machine().waits == 160 / 8 + 1);

    for (const int stage : {0, 50, 51, 159}) {
        stages[stage].probe = probe::intensity;
    }
    triad.done = 0;
    REQUIRE(triad.propagator->advance(stages, triad, triad.error) == Status::ok);
    REQUIRE(triad.lags.size() == 4);
    CHECK(std::ranges::max(triad.lags) <= 16);  // The bound of backend.hpp.
}

TEST_CASE("a propagator keeps to its device on any thread, and moves fields of several pieces") {
    Triad triad(large, 1);
    REQUIRE(triad.create() == Status::ok);
    std::vector<Complex> values(large.points());
    for (std::size_t p = 0; p < values.size(); ++p) {
        values[p].re = static_cast<double>(p % 1001);
    }
    values[777'777].re = 2048;
    const auto write = [&] { return triad.propagator->write(0, 0, values, triad.error); };
    REQUIRE(std::async(std::launch::async, write).get() == Status::ok);
    std::vector<Complex> back(values.size());
    REQUIRE(triad.propagator->read(0, 0, back, triad.error) == Status::ok);
    CHECK(std::ranges::equal(back, values, {}, &Complex::re, &Complex::re));
    REQUIRE(triad.propagator->measure(probe::quality, triad, triad.error) == Status::ok);
    CHECK(triad.peak == 2048 * 2048);
}

TEST_CASE("a second propagator of one shape plans nothing, and no test beam comes from the host") {
    Triad triad(large);
    machine().bytes_to_device = 0;
    REQUIRE(triad.create() == Status::ok);
    CHECK(machine().bytes_to_device < large.points() / 8);
    triad.propagator.reset();
    machine().plans_made = 0;
    REQUIRE(triad.create() == Status::ok);
    CHECK(machine().plans_made == 0);
}

TEST_CASE("noise is made on the device, with the host's numbers") {
    Triad triad(small);
    REQUIRE(triad.create() == Status::ok);
    auto* maker = static_cast<NoiseMaker*>(triad.propagator->extension(NoiseMaker::id));
    REQUIRE(maker != nullptr);
    const WhiteNoise noise{.seed = 7, .field = 1, .stage = 2, .variance = 9};
    machine().bytes_to_device = 0;
    REQUIRE(maker->add_noise(noise, {}, triad.error) == Status::ok);
    CHECK(machine().bytes_to_device == 0);
    // A flat filter is a factor, so the sum is three times the noise.
    const std::vector<double> twice(small.t.points, 2);
    REQUIRE(maker->add_noise(noise, twice, triad.error) == Status::ok);
    std::vector<Complex> values(small.points());
    REQUIRE(triad.propagator->read(1, 0, values, triad.error) == Status::ok);
    for (std::size_t p = 0; p < values.size(); ++p) {
        CHECK(std::hypot(values[p].re - 3 * noise.at(p).re, values[p].im - 3 * noise.at(p).im) <
              1e-4);
    }
}
