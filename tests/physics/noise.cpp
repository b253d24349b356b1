// Vacuum noise.
#include "triwave/plugin/noise.hpp"

#include "physics/runs.hpp"

using namespace triwave;
using namespace triwave::test;

namespace {

const char* const generator = R"({
  "process": {"type": "opg", "undepleted": true}, "solver": {"steps": 10},
  "crystal": {"material": "custom", "length": "10 mm", "d_eff": "16 pm/V", "delta_k": 0,
    "optics": {"signal": {"index": 2.1}, "idler": {"index": 2.1}, "pump": {"index": 2.1}}},
  "waves": {"pump": {"wavelength": "1064 nm", "intensity": "1e11 W/m^2"},
            "signal": {"wavelength": "1450 nm"}},
  "grid": {"nx": 16, "ny": 16, "nt": 256, "width": "10 cm", "height": "10 cm",
           "window": "100 ps"}})";

constexpr double modes = 16 * 16 * 256;

// The known answers that its authors publish with Random123, in kat_vectors.
TEST_CASE("the generator is Philox4x32-10") {
    CHECK(std::ranges::equal(
        plugin::philox({}, 0).word,
        std::vector<std::uint32_t>{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
    CHECK(std::ranges::equal(
        plugin::philox({{0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}}, 0x299f31d0a4093822).word,
        std::vector<std::uint32_t>{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}));
}

}  // namespace

TEST_CASE("half a photon a mode is amplified by cosh(2 G L), on every backend alike") {
    const double idler_m = 1 / (1 / 1064e-9 - 1 / 1450e-9);
    const double gain =
        std::sqrt(kappa(16e-12, 2.1, 1450e-9) * kappa(16e-12, 2.1, idler_m)) * amplitude(1e11, 2.1);
    const double vacuum = modes * reduced_planck * angular_frequency(1450e-9) / 2;
    const double four_sigma = 4 / std::sqrt(modes);
    const Run reference(generator, {"solver.backend=reference"});
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run run(generator, on(choice));
        CHECK(relative_error(run["waves.signal.in.vacuum_energy_J"], vacuum) < 1e-12);
        CHECK(relative_error(run["waves.signal.in.energy_J"], vacuum) < four_sigma);
        CHECK(relative_error(run["waves.idler.in.energy_J"], vacuum * 1450e-9 / idler_m) <
              four_sigma);
        CHECK(relative_error(run["waves.signal.out.energy_J"],
                             vacuum * std::cosh(2 * gain * 10e-3)) < four_sigma);
        CHECK(relative_error(run["waves.signal.out.energy_J"],
                             reference["waves.signal.out.energy_J"]) < 1e-5);
        CHECK(run.warnings() == "");
    }
}

TEST_CASE("one seed gives the same noise on one thread and on two, and another seed does not") {
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const auto field = [&](unsigned threads, const char* seed) {
            return Run(generator, on(choice) + Changes{seed, "grid.nt=64"}, {.threads = threads})
                .field(0);
        };
        const auto one = field(1, "solver.seed=7");
        const auto difference = [&](const std::vector<plugin::Complex>& other) {
            double sum = 0;
            double norm = 0;
            for (std::size_t i = 0; i < one.size(); ++i) {
                sum += std::hypot(one[i].re - other.at(i).re, one[i].im - other.at(i).im);
                norm += std::hypot(one[i].re, one[i].im);
            }
            return sum / norm;
        };
        CHECK(difference(field(2, "solver.seed=7")) < 1e-6);
        CHECK(difference(field(1, "solver.seed=8")) > 1);
    }
}

TEST_CASE("noise with no time axis or no area is refused, and a seed is suggested") {
    const std::string timeless = message_of([] { Run(generator, {"grid.nt=1"}); });
    CHECK(contains(timeless, "no time axis"));
    CHECK(contains(timeless, "seed"));
    CHECK(contains(message_of([] { Run(generator, {R"(grid={"nt": 64, "window": "1 ps"})"}); }),
                   "no area"));
}
