// The promise of an honest error, on set-ups as laboratories build them.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cstdlib>
#include <nlohmann/json.hpp>
#include <random>

#include "config/document.hpp"
#include "physics/runs.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

/// The model's error factors were fitted on the seeds below this one.
constexpr unsigned first_unseen_seed = 240;

struct Recipe {
    const char* process;
    const char* material;
    bool poled;
    double d_pm_per_V;  ///< Roughly, to set an intensity that converts.
    double driving_nm;
    double other_nm;
};

constexpr Recipe recipes[] = {
    {"shg", "BBO", false, 2, 800, 0},          {"shg", "LBO", false, 0.8, 1030, 0},
    {"shg", "KTP", false, 3, 1064, 0},         {"shg", "MgO:PPLN", true, 15, 1550, 0},
    {"sfg", "BBO", false, 2, 800, 1300},       {"sfg", "MgO:PPLN", true, 15, 1064, 1550},
    {"opa", "BBO", false, 2, 400, 600},        {"opa", "BBO", false, 2, 800, 1250},
    {"opa", "MgO:PPLN", true, 15, 1030, 1500}, {"opa", "KTA", false, 2, 1030, 1500},
    {"opa", "AGS", false, 12, 1400, 1800},     {"opa", "LBO", false, 0.8, 515, 800}};

/// From 8 fs to 10 ns. The shortest pulses come as plane waves, which the reference can afford.
class RandomLaboratory {
public:
    explicit RandomLaboratory(unsigned seed)
        : random_(seed), recipe_(recipes[seed % std::size(recipes)]) {
        const std::string process = recipe_.process;
        const unsigned kind = seed / std::size(recipes) % 4;
        beam_ = kind % 2 == 1;
        duration_s_ = kind == 1
                          ? 0
                          : (kind == 0 ? spread(8e-15, 1e-13)
                                       : (kind == 2 ? spread(1e-13, 1e-8) : spread(6e-14, 1e-8)));
        length_m_ = std::min(spread(1e-3, 2e-2),
                             duration_s_ > 0 ? duration_s_ * (recipe_.poled ? 5e9 : 2e10) : 1);
        waist_m_ = kind == 1 ? spread(3e-5, 4e-4) : spread(1.5e-4, 2e-3);
        config = {
            {"process", process},
            {"crystal", {{"material", recipe_.material}, {"length", quantity(length_m_, "m")}}}};
        const bool in_plane =
            std::string(recipe_.material) == "LBO" || std::string(recipe_.material) == "KTP";
        config["crystal"][recipe_.poled ? "poling_period" : (in_plane ? "phi" : "theta")] = "auto";
        if (recipe_.poled && chance(0.3)) {
            config["crystal"]["grating"] = {
                {"chirp", quantity(spread(1, 10) / (length_m_ * length_m_), "1/m^2")}};
        }
        // The intensity that gives this exponent, for indices of about 2.
        const double exponent = process == "opa" ? spread(0.5, 5) : spread(0.1, 2);
        const double intensity = std::min(
            1e15, 1.3e-3 * 8 *
                      std::pow(exponent * recipe_.driving_nm * (process == "opa" ? 2 : 1) * 1e-9 /
                                   (two_pi * recipe_.d_pm_per_V * 1e-12 * length_m_),
                               2));
        add(process == "shg" ? "fundamental" : (process == "sfg" ? "input1" : "pump"),
            recipe_.driving_nm, intensity, process == "opa" ? spread(1, 6) : 1);
        if (process != "shg") {
            const std::string name = process == "sfg" ? "input2" : "signal";
            add(name, recipe_.other_nm * spread(0.95, 1.05),
                intensity * spread(process == "sfg" ? 1e-2 : 1e-6, 0.1), 1);
            if (chance(0.5) && (kind != 3 || duration_s_ > 1e-12)) {
                config["waves"][name]["tilt_x"] = quantity(
                    std::min(spread(2e-3, 5e-2), beam_ ? 2 * waist_m_ / length_m_ : 1), "rad");
            }
        }
    }

    [[nodiscard]] std::string amount() const {
        return beam_ ? (duration_s_ > 0 ? "energy_J" : "power_W") : "fluence_J_per_m2";
    }

    Json config;

private:
    static std::string quantity(double value, const char* unit) {
        return fmt::format("{:.5g} {}", value, unit);
    }
    double uniform() { return static_cast<double>(random_()) / 0x1p32; }
    bool chance(double share) { return uniform() < share; }
    double spread(double low, double high) { return low * std::pow(high / low, uniform()); }

    void add(const std::string& name, double wavelength_nm, double intensity_W_per_m2,
             double longer) {
        Json& wave = config["waves"][name];
        wave["wavelength"] = quantity(wavelength_nm, "nm");
        if (beam_) {
            const double waist_m = waist_m_ * spread(0.8, 1.25);
            wave["waist"] = quantity(waist_m, "m");
            wave["power"] = quantity(intensity_W_per_m2 * pi * waist_m * waist_m / 2, "W");
            if (duration_s_ == 0 && chance(0.25)) {
                wave.update({{"profile", "super-gaussian"}, {"profile_order", 4}});
            }
        } else {
            wave["intensity"] = quantity(intensity_W_per_m2, "W/m^2");
        }
        if (duration_s_ > 0) {
            wave["duration"] = quantity(longer * duration_s_, "s");
            if (chance(0.4)) {
                wave["gdd"] = quantity(
                    (uniform() - 0.5) * (beam_ ? 1 : 4) * duration_s_ * duration_s_, "s^2");
            }
            if (!beam_ && chance(0.4)) {
                wave["shape"] = duration_s_ > 1e-13 && chance(0.5) ? "super-gaussian" : "sech2";
            }
            if (chance(0.3)) {
                wave["delay"] = quantity((uniform() - 0.5) * duration_s_, "s");
            }
        }
    }

    std::mt19937 random_;
    const Recipe& recipe_;
    bool beam_ = false;
    double duration_s_ = 0;
    double length_m_ = 0;
    double waist_m_ = 0;
};

/// Every exact term, on a finer and wider grid, with more steps.
Changes truth_for(const Run& run, const std::string& backend) {
    Changes finer = {"solver.backend=" + backend,
                     "solver.coupling=exact",
                     "solver.diffraction=wide-angle",
                     "solver.precision=double",
                     fmt::format("solver.steps={}", std::ceil(1.5 * run["steps"])),
                     "solver.order=4"};
    for (const auto& [points, size, unit] :
         {std::array{"nx", "width", "m"}, {"ny", "height", "m"}, {"nt", "window", "s"}}) {
        if (const double used = run[fmt::format("grid.{}", points)]; used > 1) {
            finer.push_back(fmt::format("grid.{}={}", points, 1.5 * used));
            finer.push_back(fmt::format("grid.{}={} {}", size,
                                        1.22 * run[fmt::format("grid.{}_{}", size, unit)], unit));
        }
    }
    return finer;
}

/// Those that say that the numbers are off. The rest are of physics that the truth lacks too.
bool warned_of_its_error(const Run& run) {
    return contains(run.warnings(), "grid.") || contains(run.warnings(), "solver.tolerance") ||
           contains(run.warnings(), "may move the energies");
}

TEST_CASE("in laboratory set-ups each energy is within the error estimate, or the run warned") {
    // TRIWAVE_TEST_LABORATORIES=FIRST:END searches further, and prints what it finds.
    const char* wanted = std::getenv("TRIWAVE_TEST_LABORATORIES");
    const std::string range = wanted == nullptr
                                  ? fmt::format("{}:{}", first_unseen_seed, first_unseen_seed + 42)
                                  : wanted;
    const auto first = static_cast<unsigned>(std::stoul(range));
    const auto end = static_cast<unsigned>(std::stoul(range.substr(range.find(':') + 1)));
    unsigned warned = 0;
    for (unsigned seed = first; seed < end; ++seed) {
        const RandomLaboratory laboratory(seed);
        const std::string config = laboratory.config.dump();
        CAPTURE(config);
        const Run run(config, {}, {.threads = 2});
        // In (3+1)D the reference would take minutes. The backend suite holds openmp to it.
        const bool large = run["grid.nx"] * run["grid.ny"] * run["grid.nt"] > 4096;
        const Run truth(config, truth_for(run, large ? "openmp" : "reference"),
                        {.threads = 2, .rehearse = false});
        const Json summary = run.summary();
        double error = 0;
        for (const auto& wave : summary["waves"].items()) {
            const std::string key = fmt::format("waves.{}.out.{}", wave.key(), laboratory.amount());
            const double own = relative_error(run[key], truth[key]);
            CHECK_MESSAGE((own < run["error_estimate"] || warned_of_its_error(run)), key, " ", own,
                          " ", run["error_estimate"]);
            error = std::max(error, own);
        }
        warned += warned_of_its_error(run) ? 1 : 0;
        if (wanted != nullptr) {
            fmt::print(
                "{:3} {} {:3} x {:3} x {:4}, {:.3f} s and {:.1f} s, error {:.1e}, estimate {:.1e} "
                "{}\n",
                seed, summary["model"].dump(), run["grid.nx"], run["grid.ny"], run["grid.nt"],
                run["timing.total_s"], truth["timing.total_s"], error, run["error_estimate"],
                warned_of_its_error(run) ? "warned" : "");
            std::fflush(stdout);
        }
    }
    CHECK(10 * warned <= end - first);
}

}  // namespace
}  // namespace triwave::test
