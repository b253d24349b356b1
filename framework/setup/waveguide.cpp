#include "setup/waveguide.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"

namespace triwave {
namespace {

/// The efficiency at low power times the area, in 1/W. Its wavelength is the fundamental's in SHG,
/// and otherwise that of the wave that is made: the sum, or the idler.
double efficiency_times_area(const Experiment& experiment) {
    const Interaction& interaction = experiment.interactions[0];
    const Field& a = experiment.fields[interaction.fields[0]];
    const Field& b = experiment.fields[interaction.fields[1]];
    const Field& c = experiment.fields[interaction.fields[2]];
    const double wavelength_m =
        (c.has(plugin::role::driving) || a.wave == b.wave ? b : c).optics.wavelength_m;
    return 8 * std::pow(pi * interaction.d_eff_m_per_V / wavelength_m, 2) /
           (vacuum_permittivity * speed_of_light * a.optics.index * b.optics.index *
            c.optics.index);
}

}  // namespace

void add_waveguide(Experiment& experiment, const Config& config) {
    const WaveguideConfig& guide = config.crystal.waveguide.value();
    const double product = efficiency_times_area(experiment);
    experiment.guide_area_m2 =
        guide.effective_area_m2.value_or(product / guide.efficiency_per_W_m2.value_or(1));
    if (!experiment.guided()) {
        throw InputError("crystal.waveguide.normalized_efficiency",
                         "d_eff is zero in this cut, so no area gives it. Choose other "
                         "polarizations, or give crystal.d_eff");
    }
    constexpr double percent_per_cm2 = 100;  // In 1/m^2.
    experiment.notes.push_back(fmt::format(
        "the waveguide has one mode of each wave, an effective area of {:.4g} um^2 and {:.4g} %/(W "
        "cm^2). Powers are those inside it",
        1e12 * experiment.guide_area_m2, product / experiment.guide_area_m2 / percent_per_cm2));
    std::vector<std::string> bulk;
    for (const Field& field : experiment.fields) {
        if (const WaveConfig& wave = config.waves[field.wave];
            field.material && !wave.optics.index) {
            add_once(bulk, wave.name);
        }
    }
    if (!bulk.empty()) {
        experiment.notes.push_back(fmt::format(
            "the bulk crystal's index stands in for the mode's, for: {}. A real guide needs a "
            "shorter period. Give its index, group_index and gvd under crystal.optics.WAVE",
            joined(bulk)));
    }
}

void couple_into_guide(Light& light, const Experiment& experiment, const std::string& key) {
    if (experiment.guided() != (light.guide_area_m2 > 0)) {
        throw InputError(key,
                         "light cannot pass between a waveguide and a bulk crystal, since the "
                         "shape of the mode is not known. Give this wave the power that arrives");
    }
    for (LightField& field : light.fields) {
        field.factor *=
            experiment.guided() ? std::sqrt(light.guide_area_m2 / experiment.guide_area_m2) : 1;
    }
}

}  // namespace triwave
