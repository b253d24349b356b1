// Light as lasers give it: beams with an M^2, multimode pulses, and guided modes.
#include <fmt/format.h>

#include <numeric>

#include "physics/runs.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

const char* const weak_doubler = R"({"process": "shg",
    "crystal": {"material": "custom", "length": "10 mm", "d_eff": "1 pm/V", "delta_k": 0,
                "optics": {"fundamental": {"index": 2}, "harmonic": {"index": 2}}},
    "waves": {"fundamental": {"wavelength": "1 um"}}})";

std::string fundamental(const std::string& key) { return "waves.fundamental." + key; }

TEST_CASE("a beam with an M^2 follows the law of second moments") {
    for (const double m2 : {1.2, 3.0}) {
        const Run run(weak_doubler,
                      {fundamental("power=1 W"), fundamental("waist=40 um"),
                       fundamental("focus=2 mm"), fundamental(fmt::format("m2={}", m2))});
        const double divergence = m2 * 1e-6 / (pi * 40e-6);
        CHECK(relative_error(run[fundamental("in.power_W")], 1) < 1e-3);
        CHECK(relative_error(run[fundamental("in.m2_x")], m2) < 3e-3);
        CHECK(relative_error(run[fundamental("out.divergence_y_rad")], divergence) < 3e-3);
        CHECK(relative_error(run[fundamental("out.radius_x_m")],
                             std::hypot(40e-6, divergence / 2 * 8e-3)) < 3e-3);
    }
    CHECK(contains(message_of([] {
                       Run(weak_doubler, {fundamental("intensity=1 W/m^2"), fundamental("m2=2")});
                   }),
                   "m2: does not apply to a plane wave"));
}

TEST_CASE("many modes with random phases double the second harmonic") {
    // Ducuing and Bloembergen, Phys. Rev. 133, A1493 (1964): 2 - 1/N for N modes.
    const Changes pulse = {fundamental("intensity=1 kW/cm^2"), fundamental("duration=8 ns")};
    const Run single(weak_doubler, pulse);
    constexpr int shots = 8;
    double mean = 0;
    std::vector<double> all;
    for (int seed = 1; seed <= shots; ++seed) {
        const Run run(weak_doubler, pulse + Changes{fundamental("linewidth=1 cm^-1"),
                                                    fmt::format("solver.seed={}", seed)});
        CHECK(relative_error(run[fundamental("in.fluence_J_per_m2")],
                             single[fundamental("in.fluence_J_per_m2")]) < 1e-4);
        CHECK(relative_error(run[fundamental("in.duration_rms_s")],
                             single[fundamental("in.duration_rms_s")]) < 0.1);
        mean += all.emplace_back(run["efficiency"] / single["efficiency"]) / shots;
        const std::vector<double> spectrum = run.array("waves/fundamental/spectrum_in");
        std::vector<double> squares = run.array("frequency_offset");
        std::ranges::transform(squares, squares.begin(),
                               [](double offset) { return offset * offset; });
        const double variance =
            std::inner_product(spectrum.begin(), spectrum.end(), squares.begin(), 0.0) /
            std::reduce(spectrum.begin(), spectrum.end());
        CHECK(relative_error(2.3548 * std::sqrt(variance), 29.98e9) < 0.06);
        CHECK(relative_error(run[fundamental("out.bandwidth_fwhm_Hz")], 29.98e9) < 0.06);
        CHECK(relative_error(run[fundamental("out.duration_fwhm_s")], 8e-9) < 0.1);
    }
    CHECK(relative_error(mean, 2) < 0.05);
    CHECK(all[0] != all[1]);
    const Run finer(weak_doubler,
                    pulse + Changes{fundamental("linewidth=1 cm^-1"), "solver.tolerance=1e-5"});
    CHECK(relative_error(finer["efficiency"] / single["efficiency"], all[0]) < 1e-3);
    CHECK(contains(
        message_of([&] { Run(weak_doubler, pulse + Changes{fundamental("linewidth=1 MHz")}); }),
        "linewidth: it is below the 55.16 MHz"));
}

const char* const guided_doubler = R"x({"process": "shg",
    "crystal": {"material": "MgO:PPLN", "length": "4 cm", "poling_period": "auto",
                "waveguide": {"normalized_efficiency": "40 %/(W cm^2)"}},
    "waves": {"fundamental": {"wavelength": "1560 nm", "power": "300 mW"}}})x";

TEST_CASE("a waveguide converts as tanh^2") {
    const Run run(guided_doubler);
    const double efficiency = std::pow(std::tanh(std::sqrt(0.4 * 0.3) * 4), 2);
    CHECK(relative_error(run["waves.harmonic.out.power_W"], 0.3 * efficiency) < 1e-3);
    CHECK(relative_error(run.array("waves/harmonic/energy").back(), 0.3 * efficiency) < 1e-3);
    const Run by_area(guided_doubler, {fmt::format("crystal.waveguide.effective_area={} m^2",
                                                   run["crystal.effective_area_m2"])});
    CHECK(relative_error(by_area["efficiency"], efficiency) < 1e-3);
    CHECK(relative_error(Run(run.resolved_config())["efficiency"], efficiency) < 1e-3);
    CHECK(contains(message_of([] { Run(guided_doubler, {fundamental("waist=5 um")}); }),
                   "does not apply in a waveguide"));
}

TEST_CASE(
    "a waveguide's efficiency is that of the wave that is made, and its dispersion is its own") {
    const char* const guide =
        R"x("crystal": {"material": "MgO:PPLN", "length": "1 cm", "poling_period": "auto",
        "waveguide": {"normalized_efficiency": "100 %/W/cm^2"}})x";
    const Run sum(fmt::format(
        R"({{"process": "sfg", {}, "waves": {{"input1": {{"wavelength": "1550 nm", "power": "1 mW"}},
        "input2": {{"wavelength": "1064 nm", "power": "0.1 mW"}}}}}})",
        guide));
    CHECK(relative_error(sum["waves.sum.out.power_W"], 1e-7) < 2e-3);
    const Run difference(fmt::format(
        R"({{"process": "dfg", {}, "waves": {{"signal": {{"wavelength": "1550 nm", "power": "0.1 mW"}},
        "pump": {{"wavelength": "1064 nm", "power": "0.1 mW"}}}}}})",
        guide));
    CHECK(relative_error(difference["waves.idler.out.power_W"], 1e-8) < 2e-3);
    // The harmonic of a short pulse lasts as long as the two modes slip. The edges of its field are
    // error
    // functions, which reach 1 / sqrt(2) at 0.545 standard deviations of the input power.
    const Run pulsed(
        guided_doubler,
        {fundamental("energy=1 fJ"), fundamental("duration=1 ps"),
         "crystal.optics.fundamental.group_index=2.2", "crystal.optics.harmonic.group_index=2.35",
         "crystal.optics.fundamental.gvd=0", "crystal.optics.harmonic.gvd=0"});
    CHECK(relative_error(pulsed[fundamental("in.energy_J")], 1e-15) < 1e-4);
    CHECK(relative_error(pulsed["waves.harmonic.out.duration_fwhm_s"],
                         0.15 * 0.04 / speed_of_light - 2 * 0.545 * 1e-12 / 2.355) < 3e-3);
}

}  // namespace
}  // namespace triwave::test
