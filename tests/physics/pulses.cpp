// The ways to describe a pulse, against the closed forms of each shape.
#include <fmt/format.h>

#include "physics/runs.hpp"

using namespace triwave;
using namespace triwave::test;
using std::numbers::ln2;

namespace {

const char* const plane_pulse = R"({
  "process": "shg",
  "crystal": {"material": "custom", "length": "1 mm", "d_eff": 0, "delta_k": 0,
    "optics": {"fundamental": {"index": 2}, "harmonic": {"index": 2}}},
  "waves": {"fundamental": {"wavelength": "800 nm", "intensity": "1 GW/cm^2",
                            "duration": "100 fs"}}})";

std::string pulse(const std::string& assignment) { return "waves.fundamental." + assignment; }

/// A Gaussian in frequency, 10 fs at 800 nm, as a spectrometer reports it: per unit wavelength.
std::string measured_gaussian(double gdd_s2) {
    const double spread = std::sqrt(2 * ln2) / 10e-15;
    std::string text = "Wavelength (nm);Counts;Phase (rad)\r\n";
    for (int nm = 1200; nm > 600; --nm) {
        const double offset = angular_frequency(nm * 1e-9) - angular_frequency(800e-9);
        text += fmt::format("{};{};{}\r\n", nm,
                            std::exp(-std::pow(offset / spread, 2) / 2) * 1e10 / (nm * nm),
                            gdd_s2 * offset * offset / 2);
    }
    std::ranges::replace(text, '.', ',');
    return text;
}

}  // namespace

TEST_CASE("each pulse shape has the area and the rms width of its formula") {
    const double sech = 2 * std::asinh(1.0);
    struct Shape {
        const char* name;
        double area;  ///< In units of the FWHM.
        double rms;
    };
    const double scale = std::pow(ln2, -1.0 / 8);
    const std::vector<Shape> shapes = {
        {"gaussian", std::sqrt(pi / (4 * ln2)), 1 / std::sqrt(8 * ln2)},
        {"sech2", 2 / sech, pi / (std::sqrt(12) * sech)},
        {"super-gaussian", std::tgamma(9.0 / 8) * scale,
         scale / 2 * std::sqrt(std::tgamma(3.0 / 8) / std::tgamma(1.0 / 8))}};
    for (const BackendChoice& choice : every_backend()) {
        for (const Shape& shape : shapes) {
            CAPTURE(choice);
            CAPTURE(std::string(shape.name));
            const Run run(plane_pulse, on(choice) + Changes{pulse("shape=") + shape.name});
            CHECK(relative_error(run[pulse("out.fluence_J_per_m2")], shape.area) < 1e-4);
            CHECK(relative_error(run[pulse("out.duration_rms_s")], shape.rms * 1e-13) < 1e-3);
            CHECK(relative_error(run[pulse("out.duration_fwhm_s")], 1e-13) < 2e-3);
            CHECK(run.warnings() == "");
        }
    }
}

TEST_CASE("a bandwidth, in nm or in THz, is that of the spectrum whatever the shape") {
    const double bandwidth_Hz = speed_of_light * 10e-9 / (800e-9 * 800e-9);
    for (const char* shape : {"gaussian", "sech2", "super-gaussian"}) {
        CAPTURE(std::string(shape));
        const Run nm(plane_pulse, {pulse("shape=") + shape, pulse("bandwidth=10 nm")});
        CHECK(relative_error(nm[pulse("in.bandwidth_fwhm_Hz")], bandwidth_Hz) < 2e-3);
        const Run hertz(plane_pulse, {pulse("shape=") + shape, pulse("bandwidth=3 THz")});
        CHECK(relative_error(hertz[pulse("in.bandwidth_fwhm_Hz")], 3e12) < 2e-3);
    }
}

TEST_CASE("a crystal of the opposite gvd and tod compresses a pulse to its limit") {
    const double spread = std::sqrt(2 * ln2) / 100e-15;
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run run(plane_pulse,
                      on(choice) + Changes{pulse("shape=gaussian"), pulse("gdd=5000 fs^2"),
                                           pulse("tod=1e6 fs^3"),
                                           "crystal.optics.fundamental.gvd=-5000 fs^2/mm",
                                           "crystal.optics.fundamental.tod=-1e6 fs^3/mm"});
        // The mean of the group delay, tod W^2 / 2.
        CHECK(relative_error(run[pulse("in.delay_s")], 1e-39 * spread * spread / 2) < 1e-3);
        CHECK(relative_error(run[pulse("out.duration_fwhm_s")], 1e-13) < 1e-3);
        CHECK(relative_error(run[pulse("out.peak_intensity_W_per_m2")], 1e13) < 1e-3);
    }
}

TEST_CASE("an average power is the energy times the repetition rate") {
    const Changes train = {pulse("average_power=2 W"), pulse("waist=100 um"), pulse("shape=sech2")};
    const Run run(plane_pulse, train + Changes{pulse("repetition_rate=80 MHz")});
    CHECK(relative_error(run[pulse("in.energy_J")], 25e-9) < 1e-4);
    CHECK(contains(message_of([&] { Run(plane_pulse, train); }), "repetition_rate"));
}

TEST_CASE("a broad measured spectrum gives the Gaussian pulse that it was computed from") {
    const ScratchFolder folder;
    write_file(folder / "spectrum.csv", measured_gaussian(60e-30));
    const double stretched = 10e-15 * std::hypot(1, 4 * ln2 * 60 / (10 * 10));
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const Run run(plane_pulse,
                      on(choice) + Changes{pulse("spectrum=") + (folder / "spectrum.csv").string(),
                                           pulse("wavelength=null"),
                                           "crystal.optics.fundamental.gvd=-60 fs^2/mm"});
        // Without the Jacobian the centre would be 4 nm off.
        CHECK(relative_error(run[pulse("wavelength_m")], 800e-9) < 1e-5);
        CHECK(relative_error(run[pulse("in.duration_fwhm_s")], stretched) < 2e-3);
        CHECK(relative_error(run[pulse("out.duration_fwhm_s")], 10e-15) < 2e-3);
        CHECK(relative_error(run[pulse("out.peak_intensity_W_per_m2")], 1e13) < 2e-3);
    }
}

TEST_CASE("keys of a pulse that contradict each other are refused by name") {
    const auto refusal = [](const Changes& changes) {
        return message_of([&] { Run(plane_pulse, changes); });
    };
    CHECK(contains(refusal({pulse("shape_order=4")}), "waves.fundamental.shape_order"));
    CHECK(contains(refusal({pulse("bandwidth=3 W")}), "waves.fundamental.bandwidth"));
    CHECK(contains(refusal({pulse("duration=null"), pulse("tod=1 fs^3")}), "fundamental.tod"));
    CHECK(contains(refusal({pulse("spectrum=absent.txt")}), "absent.txt"));
}
