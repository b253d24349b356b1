#include "accuracy/damage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

constexpr double square_centimetre = 1e-4;

struct Exposure {
    double wavelength_m = 0;
    double duration_s = 0;
    double fluence_J_per_m2 = 0;
};

std::vector<Exposure> reported_thresholds(const Material& material) {
    const std::string_view definition = material.info().definition_json.view();
    std::vector<Exposure> thresholds;
    if (definition.find("\"damage\"") != std::string_view::npos) {
        for (const Json& report : Json::parse(definition).value("damage", Json::array())) {
            thresholds.push_back({report.at("wavelength_um").get<double>() * 1e-6,
                                  report.at("pulse_ns").get<double>() * 1e-9,
                                  report.at("J_per_cm2").get<double>() / square_centimetre});
        }
    }
    return thresholds;
}

/// The fluence that damages goes as the root of the duration down to about 10 ps, and falls more
/// slowly below: B. C. Stuart et al., Phys. Rev. Lett. 74, 2248 (1995). The power of 0.3 there is a
/// rule of thumb.
double duration_factor(double duration_s) {
    const double ratio = duration_s / 10e-12;
    return std::pow(ratio, ratio > 1 ? 0.5 : 0.3);
}

/// The report that has to be scaled least. The weight of the wavelength is a judgement: a factor of
/// two in it counts as much as one of 64 in the duration.
const Exposure& nearest(const std::vector<Exposure>& thresholds, const Exposure& light) {
    return *std::ranges::min_element(thresholds, {}, [&light](const Exposure& report) {
        return 6 * std::abs(std::log(report.wavelength_m / light.wavelength_m)) +
               std::abs(std::log(report.duration_s / light.duration_s));
    });
}

/// As a rule of thumb, a shorter wavelength lowers it by the root of the ratio. A longer one is not
/// trusted to raise it.
double scaled_J_per_m2(const Exposure& report, const Exposure& light) {
    return report.fluence_J_per_m2 * duration_factor(light.duration_s) /
           duration_factor(report.duration_s) *
           std::sqrt(std::min(1.0, light.wavelength_m / report.wavelength_m));
}

/// Where a wave is brightest. Its duration is its energy over its peak power.
Exposure exposure_of(const NamedWave& wave, const Experiment& experiment, const Pass& pass) {
    Exposure light;
    std::vector<double> fluences(pass.z_m.size());
    for (const std::size_t field : wave.fields) {
        const Measurement& face = brighter_face(pass, field);
        if (!(face.total > 0) || experiment.unbounded(field, time_axis)) {
            continue;
        }
        light.wavelength_m = experiment.fields[field].optics.wavelength_m;
        light.duration_s =
            cell_time(pass.grid) * face.total / std::ranges::max(face.profile[time_axis]);
        for (std::size_t plane = 0; plane < fluences.size(); ++plane) {
            fluences[plane] += pass.along[field][plane].peak * light.duration_s;
            light.fluence_J_per_m2 = std::max(light.fluence_J_per_m2, fluences[plane]);
        }
    }
    return light;
}

}  // namespace

std::optional<Remark> damage_warning(const Experiment& experiment, const Pass& pass) {
    const std::vector<Exposure> thresholds = experiment.data && has_time(pass.grid)
                                                 ? reported_thresholds(*experiment.data)
                                                 : std::vector<Exposure>{};
    double worst = 0.5;
    std::optional<Remark> warning;
    for (const NamedWave& wave : experiment.waves) {
        const Exposure light =
            thresholds.empty() ? Exposure{} : exposure_of(wave, experiment, pass);
        if (!(light.fluence_J_per_m2 > 0)) {
            continue;
        }
        const Exposure& report = nearest(thresholds, light);
        const double limit_J_per_m2 = scaled_J_per_m2(report, light);
        if (light.fluence_J_per_m2 > worst * limit_J_per_m2) {
            worst = light.fluence_J_per_m2 / limit_J_per_m2;
            warning = Remark{
                "waves." + wave.name,
                fmt::format(
                    "its peak fluence of {:.3g} J/cm^2 is {} the damage threshold of {}, which is "
                    "of the order of {:.2g} J/cm^2 for this pulse (scaled from {:.3g} J/cm^2 in {} "
                    "at {}). Coatings and many shots bear less. Widen the beam, or lower the "
                    "energy",
                    light.fluence_J_per_m2 * square_centimetre, worst > 1 ? "past" : "near",
                    experiment.material, limit_J_per_m2 * square_centimetre,
                    report.fluence_J_per_m2 * square_centimetre,
                    with_prefix(report.duration_s, "s"), length_text(report.wavelength_m))};
        }
    }
    return warning;
}

}  // namespace triwave
