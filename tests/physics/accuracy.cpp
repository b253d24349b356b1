// The automatic grid and steps, the error estimate, and the warnings about fixed ones.
#include <fmt/format.h>

#include <cstdlib>
#include <random>
#include <regex>

#include "physics/boyd_kleinman.hpp"
#include "physics/runs.hpp"

using namespace triwave;
using namespace triwave::test;

namespace {

Changes good_grid() {
    return {"grid.nx=32",         "grid.ny=32",         "grid.nt=48",     "grid.width=0.4 mm",
            "grid.height=0.4 mm", "grid.window=1.8 ps", "solver.steps=60"};
}

/// Follows the advice of the warnings, as a user would.
Changes advice_in(const std::string& warnings) {
    const std::regex advice(R"re(([a-z]+\.[a-z]+): .*Use "?([^",\n]+)"?(, with (\S+) = (\d+))?)re");
    Changes changes;
    for (std::sregex_iterator line(warnings.begin(), warnings.end(), advice), end; line != end;
         ++line) {
        changes.push_back(line->str(1) + "=" + line->str(2));
        if ((*line)[3].matched) {
            changes.push_back(line->str(4) + "=" + line->str(5));
        }
    }
    return changes;
}

/// A random experiment of the kind that people build, as changes to `pulsed_amplifier`.
class RandomExperiment {
public:
    explicit RandomExperiment(unsigned seed) : random_(seed) {
        const int process = static_cast<int>(random_() % 3);
        space_ = seed % 4 != 1;
        time_ = seed % 4 == 1 || seed % 4 == 3;
        waves = std::array<std::vector<std::string>, 3>{{{"fundamental", "harmonic"},
                                                         {"input1", "input2", "sum"},
                                                         {"pump", "signal", "idler"}}}[process];
        length_m_ = spread(1e-3, 20e-3);
        waist_m_ = std::sqrt(length_m_ * 1e-6 / (4 * pi * spread(0.02, time_ ? 0.5 : 4)));
        duration_s_ = spread(50e-15, 50e-12);
        changes = {
            fmt::format("process={}", std::array{"shg", "sfg", "opa"}[process]), "waves={}",
            "crystal.optics={}", fmt::format("crystal.length={} m", length_m_),
            fmt::format("crystal.delta_k={} 1/m", between(-1, 1) * spread(1, 30) / length_m_)};
        // The coupling over the crystal: up to strong depletion, or a gain of 10^4.
        const double strength = process == 2 ? spread(1, 5) : spread(0.1, 2.5);
        const double field =
            strength / (length_m_ * kappa(15.9e-12, 2.1, process == 2 ? 2e-6 : 1e-6));
        const double intensity = std::pow(field / amplitude(1, 2.1), 2);
        shine(waves[0], 1064, intensity);
        if (process > 0) {
            shine(waves[1], between(1400, 2000),
                  intensity * (process == 1 ? spread(0.01, 1) : spread(1e-6, 1e-2)));
        }
        for (const std::string& wave : waves) {
            add_optics(wave);
        }
    }

    [[nodiscard]] const char* integral() const {
        return space_ ? (time_ ? "energy_J" : "power_W") : "fluence_J_per_m2";
    }

    std::vector<std::string> waves;
    Changes changes;

private:
    // The standard distributions differ between libraries; the generator does not.
    double between(double low, double high) {
        return low + (high - low) * static_cast<double>(random_()) * 0x1p-32;
    }
    double spread(double low, double high) { return low * std::pow(high / low, between(0, 1)); }
    bool sometimes() { return between(0, 1) < 0.35; }

    void set(const std::string& section, const char* key, double value, const char* unit) {
        changes.push_back(fmt::format("{}.{}={} {}", section, key, value, unit));
    }

    void shine(const std::string& wave, double wavelength_nm, double intensity) {
        const std::string key = "waves." + wave;
        set(key, "wavelength", wavelength_nm, "nm");
        if (space_) {
            const double waist = waist_m_ * spread(0.8, 1.3);
            set(key, "power", intensity * pi * waist * waist / 2, "W");
            set(key, "waist", waist, "m");
            set(key, "focus", between(0.2, 0.8) * length_m_, "m");
            set(key, "offset_y", sometimes() ? between(-0.5, 0.5) * waist : 0, "m");
        } else {
            set(key, "intensity", intensity, "W/m^2");
        }
        if (time_) {
            set(key, "duration", duration_s_ * spread(0.7, 1.4), "s");
            set(key, "delay", between(-0.5, 0.5) * duration_s_, "s");
            set(key, "gdd", sometimes() ? between(-0.6, 0.6) * duration_s_ * duration_s_ : 0,
                "s^2");
        }
    }

    void add_optics(const std::string& wave) {
        const std::string key = "crystal.optics." + wave;
        const double slip =
            std::min(0.03, (space_ ? 1 : 4) * duration_s_ * speed_of_light / length_m_);
        set(key, "index", between(2, 2.2), "");
        set(key, "group_index", 2.2 + between(-1, 1) * slip, "");
        set(key, "gvd", between(-200, 300), "fs^2/mm");
        set(key, "tod", between(0, 1000), "fs^3/mm");
        set(key, "walk_off", sometimes() ? std::min(0.06, between(0, 3) * waist_m_ / length_m_) : 0,
            "rad");
        set(key, "absorption", sometimes() ? between(0, 0.5) / length_m_ : 0, "1/m");
    }

    std::mt19937 random_;
    bool space_ = false;
    bool time_ = false;
    double length_m_ = 0;
    double waist_m_ = 0;
    double duration_s_ = 0;
};

}  // namespace

TEST_CASE("the tolerance bounds the error against Boyd and Kleinman, and the estimate is honest") {
    const double truth = FocusedDoubling{}.harmonic_power_W();
    for (const double tolerance : {1e-2, 1e-3, 1e-5, 1e-7}) {
        CAPTURE(tolerance);
        const Run run(focused_doubler, {fmt::format("solver.tolerance={}", tolerance)});
        CHECK(relative_error(run["waves.harmonic.out.power_W"], truth) < run["error_estimate"]);
        CHECK(run["error_estimate"] <= tolerance);
        CHECK(run["grid.nt"] == 1);
        CHECK(run.numerical_warnings() == "");
    }
}

TEST_CASE("the error estimate is honest on random experiments, against a much finer run") {
    // Set TRIWAVE_TEST_EXPERIMENTS for a longer search.
    const char* wanted = std::getenv("TRIWAVE_TEST_EXPERIMENTS");
    const unsigned count = wanted == nullptr ? 48 : std::stoul(wanted);
    for (unsigned seed = 0; seed < count; ++seed) {
        CAPTURE(seed);
        const RandomExperiment experiment(seed);
        const Run run(pulsed_amplifier, experiment.changes, {.threads = 2});
        Changes finer = {fmt::format("solver.steps={}", 3 * run["steps"]), "solver.order=4",
                         "solver.precision=double"};
        for (const auto& [points, size, unit] :
             {std::array{"nx", "width", "m"}, {"ny", "height", "m"}, {"nt", "window", "s"}}) {
            if (const double used = run[fmt::format("grid.{}", points)]; used > 1) {
                finer.push_back(fmt::format("grid.{}={}", points, 2 * used));
                finer.push_back(fmt::format(
                    "grid.{}={} {}", size, 1.4 * run[fmt::format("grid.{}_{}", size, unit)], unit));
            }
        }
        const Run truth(pulsed_amplifier, experiment.changes + finer, {.threads = 2});
        double error = 0;
        for (const std::string& wave : experiment.waves) {
            const std::string key = fmt::format("waves.{}.out.{}", wave, experiment.integral());
            CHECK(relative_error(run[key], truth[key]) < run["error_estimate"]);
            error = std::max(error, relative_error(run[key], truth[key]));
        }
        CHECK(run["error_estimate"] <= 1e-3);
        CHECK(run.numerical_warnings() == "");
        if (wanted != nullptr) {
            fmt::print(
                "{:3} {:11} {:4} x {:3} x {:4} points, {:3} steps, {} passes, {:.3f} s, "
                "error {:.1e}, estimate {:.1e}\n",
                seed, experiment.waves[0], run["grid.nx"], run["grid.ny"], run["grid.nt"],
                run["steps"], run["timing.passes"], run["timing.total_s"], error,
                run["error_estimate"]);
        }
    }
}

TEST_CASE("a large dk L is resolved, also where equal steps would phase-match it falsely") {
    const Changes plane = {
        R"(waves.fundamental={"wavelength": "1064 nm", "intensity": "1 W/m^2"})"};
    const double matched = Run(focused_doubler, plane + Changes{"crystal.delta_k=0"})["efficiency"];
    for (const double phase : {50 * two_pi + 2, 600 * two_pi + 1, 30000.0}) {
        CAPTURE(phase);
        const Changes mismatched =
            plane + Changes{fmt::format("crystal.delta_k={} 1/m", phase / 30e-3)};
        const double truth = matched * std::pow(std::sin(phase / 2) / (phase / 2), 2);
        CHECK(relative_error(Run(focused_doubler, mismatched)["efficiency"], truth) < 1e-3);
        CHECK(Run(focused_doubler, mismatched + Changes{"solver.steps=50"})
                  .numerical_warnings()
                  .starts_with("solver.steps"));
    }
}

TEST_CASE("nanosecond pulses get a time step to match") {
    const Run run(pulsed_amplifier, {"waves.pump.duration=5 ns", "waves.pump.energy=100 uJ",
                                     "waves.signal.duration=5 ns", "waves.signal.energy=10 nJ"});
    CHECK(run["grid.window_s"] / run["grid.nt"] > 100e-12);
    CHECK(run.numerical_warnings() == "");
}

TEST_CASE("a good fixed grid is obeyed, and gets no warning") {
    const Run run(pulsed_amplifier, good_grid());
    CHECK(run.numerical_warnings() == "");
    CHECK(run["grid.nt"] == 48);
    CHECK(run["grid.width_m"] == 0.4e-3);
    CHECK(run["steps"] == 60);
    CHECK(run["timing.passes"] == 1);
}

TEST_CASE("each way to spoil a run is named, and the value advised cures it") {
    const std::vector<std::array<std::string, 3>> faults = {
        {"grid.width=0.17 mm", "grid.width: 170 um is too narrow", "along x"},
        {"grid.height=0.1 mm", "grid.height: 100 um is too narrow", "along y"},
        {"grid.nx=8", "grid.nx: 8 points are too coarse", "along x"},
        {"grid.ny=1", "grid.ny: one point cannot hold", "along y"},
        {"grid.window=0.7 ps", "grid.window: 700 fs is too short", "along t"},
        {"grid.nt=12", "grid.nt: 12 points are too few", "along t"},
        {"solver.steps=4", "solver.steps: 4 are too few", "along z"}};
    for (const auto& fault : faults) {
        const Changes spoilt = good_grid() + Changes{fault[0]};
        const std::string warnings = Run(pulsed_amplifier, spoilt).numerical_warnings();
        CAPTURE(warnings);
        CHECK(warnings.starts_with(fault[1]));
        CHECK(contains(warnings, fault[2]));
        CHECK(!contains(warnings, "\n"));
        CHECK(std::regex_search(warnings, std::regex("the (pump|signal|idler)")));
        CHECK(Run(pulsed_amplifier, spoilt + advice_in(warnings)).numerical_warnings() == "");
    }
}

TEST_CASE("the error of fixed steps is estimated to within a factor of two") {
    const double truth =
        Run(pulsed_amplifier, {"solver.tolerance=1e-5"})["waves.idler.out.energy_J"];
    for (const char* steps : {"solver.steps=6", "solver.steps=30"}) {
        const Run run(pulsed_amplifier, good_grid() + Changes{steps});
        const double error = relative_error(run["waves.idler.out.energy_J"], truth);
        CHECK(std::abs(std::log2(run["error_estimate"] / error)) < 1);
    }
}

TEST_CASE("false phase matching of noise is avoided by chosen steps, and reported for fixed ones") {
    const Changes generator = {
        "process=opg", R"(waves.signal={"wavelength": "1450 nm"})", "crystal.optics.pump.tpa=0",
        R"(waves.pump={"wavelength": "1064 nm", "intensity": "1 GW/cm^2"})",
        R"(grid={"width": "1 mm", "height": "1 mm", "nt": 2048, "window": "20 ps"})"};
    const auto signal = [](const Run& run) { return run["waves.signal.out.energy_J"]; };
    const Run truth(pulsed_amplifier, generator + Changes{"solver.steps=400", "solver.order=4"});
    const Run chosen(pulsed_amplifier, generator);
    const Run fixed(pulsed_amplifier, generator + Changes{"solver.steps=20"});
    CHECK(relative_error(signal(chosen), signal(truth)) < 1e-3);
    CHECK(chosen.numerical_warnings() == "");
    CHECK(relative_error(signal(fixed), signal(truth)) > 0.1);
    CHECK(fixed.numerical_warnings().starts_with("solver.steps"));
}

TEST_CASE("verifying repeats the run on a larger grid, and tells when the answer moves") {
    const Run good(pulsed_amplifier, {}, {.verify = true});
    CHECK(good["verify.grid.nx"] >= 1.7 * good["grid.nx"]);
    CHECK(good["verify.grid.window_s"] > 1.2 * good["grid.window_s"]);
    CHECK(good["verify.steps"] == 2 * good["steps"]);
    CHECK(good.numerical_warnings() == "");
    const Run bad(pulsed_amplifier, good_grid() + Changes{"grid.nt=8"}, {.verify = true});
    CHECK(contains(bad.numerical_warnings(), "on a finer and wider grid an output energy moved"));
}

TEST_CASE("an automatic grid that cannot fit is refused with its size") {
    const std::string message = message_of([] {
        Run(pulsed_amplifier, {"process=opg", R"(waves.signal={"wavelength": "1450 nm"})",
                               "waves.pump.duration=10 us", "waves.pump.energy=1 J"});
    });
    CHECK(std::regex_search(message,
                            std::regex(R"(^grid: \d+ x \d+ x \d+ points .* would need \d)")));
}
