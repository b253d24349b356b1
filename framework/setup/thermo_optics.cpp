#include "setup/thermo_optics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "optics/grating.hpp"

namespace triwave {
namespace {

/// (first + second T) T, for a rise T.
using Quadratic = std::array<double, 2>;

/// The parabola through a function of temperature, 2 K to either side of the crystal's.
template <class Function>
Quadratic expanded(double temperature_K, Function function) {
    constexpr double step_K = 2;
    const double below = function(temperature_K - step_K);
    const double above = function(temperature_K + step_K);
    return {(above - below) / (2 * step_K),
            (above + below - 2 * function(temperature_K)) / (2 * step_K * step_K)};
}

Quadratic wavenumber_change(const Material& material, const Cut& cut, const WaveOptics& optics) {
    return expanded(cut.temperature_K, [&](double temperature_K) {
        Wave wave = wave_in(material, cut, optics.polarization);
        wave.temperature_K = temperature_K;
        return two_pi * wave.at(optics.wavelength_m).index / optics.wavelength_m;
    });
}

/// Each field's dk/dT by the material. A tuning fit knows only how the mismatch changes, so the
/// lens comes from a set with a true dn/dT, and the shortest wave is corrected to keep the fit's
/// tuning.
std::vector<Quadratic> material_changes(Experiment& experiment, const Material& material,
                                        Registry& registry) {
    const auto changes_in = [&](const Material& set) {
        std::vector<Quadratic> changes;
        changes.reserve(experiment.fields.size());
        for (const Field& field : experiment.fields) {
            changes.push_back(wavenumber_change(set, experiment.cut, field.optics));
        }
        return changes;
    };
    std::vector<Quadratic> own = changes_in(material);
    if (!material.has(plugin::trait::tuning_fit)) {
        return own;
    }
    const Material physical = find_material(registry, material.info().true_dn_dT.view());
    std::vector<Quadratic> changes = changes_in(physical);
    for (const Interaction& interaction : experiment.interactions) {
        const auto [a, b, c] = interaction.fields;
        for (std::size_t term = 0; term < 2; ++term) {
            changes[c][term] =
                changes[a][term] + changes[b][term] + own[c][term] - own[a][term] - own[b][term];
        }
    }
    experiment.notes.push_back(fmt::format(
        "{} is right only for temperature tuning, so the thermal lens follows the dn/dT of {}",
        material.id(), physical.id()));
    return changes;
}

bool knows_dn_dT(const Material& material) {
    return material.has(plugin::trait::temperature_term) &&
           !(material.has(plugin::trait::tuning_fit) && material.info().true_dn_dT.empty());
}

/// A warmer grating is longer. The sum wave carries what that adds to the mismatch.
void add_grating_expansion(Experiment& experiment, const Material& material) {
    const Cut& cut = experiment.cut;
    const Direction direction(cut.theta_rad, cut.phi_rad);
    const double length = expansion(material, direction, cut.temperature_K).value_or(1);
    const Quadratic change = expanded(cut.temperature_K, [&](double temperature_K) {
        return -cut.grating_per_m * length /
               expansion(material, direction, temperature_K).value_or(1);
    });
    Field& sum = experiment.fields[experiment.interactions[0].fields[2]];
    sum.thermal_phase = {sum.thermal_phase[0] + change[0], sum.thermal_phase[1] + change[1]};
}

/// Along the beam's x, y and z. Empty if the material knows none.
std::vector<double> material_conductivity(Experiment& experiment, const Material& material) {
    const auto& listed = material.info().conductivity_W_per_m_K;
    Vector principal = {listed[0], listed[1], listed[2]};
    double sum = 0;
    int known = 0;
    for (const double value : principal) {
        if (!std::isnan(value)) {
            sum += value;
            ++known;
        }
    }
    if (material.blank() || known == 0) {
        return {};
    }
    if (known < 3) {
        std::replace_if(
            principal.begin(), principal.end(), [](double value) { return std::isnan(value); },
            sum / known);
        experiment.notes.push_back(fmt::format(
            "the conductivity of {} is not known along every axis, so {:.3g} W/(m K) is assumed "
            "for the rest. Give thermal.conductivity to change that",
            material.id(), sum / known));
    }
    std::vector<double> conductivity;
    for (const Vector& axis : beam_axes(material, experiment.cut)) {
        conductivity.push_back(
            dot(principal, {axis[0] * axis[0], axis[1] * axis[1], axis[2] * axis[2]}));
    }
    if ((experiment.roll_quarters % 2 != 0) != block_is_turned(material, experiment.cut)) {
        std::swap(conductivity[0], conductivity[1]);
    }
    return conductivity;
}

void check_repetition_rate(const Experiment& experiment) {
    const bool pulsed = std::any_of(
        experiment.fields.begin(), experiment.fields.end(),
        [](const Field& field) { return field.input.lit() && field.input.extents[2].width > 0; });
    if (pulsed && experiment.repetition_rate_Hz == 0) {
        throw InputError("thermal.repetition_rate",
                         "is missing. Pulses heat by their average power, so give how "
                         "often they come, like \"80 MHz\".");
    }
}

void warn_of_no_effect(Experiment& experiment) {
    const std::vector<Field>& fields = experiment.fields;
    if (std::none_of(fields.begin(), fields.end(), [](const Field& field) {
            return field.absorption_per_m() > 0 || field.tpa_m_per_W() > 0;
        })) {
        experiment.warnings.push_back({"thermal",
                                       "no wave is absorbed, so the light makes no heat. Give "
                                       "crystal.optics.WAVE.absorption"});
    }
}

}  // namespace

bool block_is_turned(const Material& material, const Cut& cut) {
    return material.is(plugin::OpticalClass::uniaxial) &&
           Direction(cut.theta_rad, cut.phi_rad).k[2] == 0;
}

void add_heat(Experiment& experiment, const Config& config, const Material& material,
              Registry& registry) {
    const ThermalConfig& thermal = config.thermal.value();
    check_repetition_rate(experiment);
    std::vector<std::string> missing;
    std::vector<double> conductivity = thermal.conductivity_W_per_m_K;
    if (conductivity.empty()) {
        conductivity = material_conductivity(experiment, material);
    }
    if (conductivity.empty()) {
        missing.emplace_back("thermal.conductivity");
    }

    const bool known = !material.blank() && knows_dn_dT(material);
    const std::vector<Quadratic> changes = known ? material_changes(experiment, material, registry)
                                                 : std::vector<Quadratic>(experiment.fields.size());
    std::vector<std::string> without_dn_dT;
    for (std::size_t index = 0; index < changes.size(); ++index) {
        Field& field = experiment.fields[index];
        const WaveConfig& wave = config.waves[field.wave];
        const double per_index = two_pi / field.optics.wavelength_m;
        const std::optional<double> given = wave.optics.dn_dT_per_K;
        field.thermal_phase = given ? Quadratic{per_index * *given, 0} : changes[index];
        field.optics.dn_dT_per_K = field.thermal_phase[0] / per_index;
        const bool usable = known && std::isfinite(field.thermal_phase[1]);
        if (!given && !usable && experiment.waves[field.wave].fields[0] == index) {
            without_dn_dT.push_back(fmt::format("crystal.optics.{}.dn_dT", wave.name));
        }
    }
    // What a config leaves out of a blank material is zero, so that is no error.
    if (!material.blank() || !missing.empty()) {
        missing.insert(missing.end(), without_dn_dT.begin(), without_dn_dT.end());
    } else if (!without_dn_dT.empty()) {
        experiment.warnings.push_back(
            {joined(without_dn_dT), "not given, and so zero: heat will not change that index"});
    }
    if (!missing.empty()) {
        throw InputError(
            "thermal",
            fmt::format("the material \"{}\" lacks thermal data. Give {}. A conductivity is like "
                        "\"4.6 W/(m K)\", and a dn_dT like \"4e-5 1/K\".",
                        material.id(), joined(missing)));
    }
    if (!material.blank()) {
        add_grating_expansion(experiment, material);
    }
    warn_of_no_effect(experiment);

    Heat heat{.model = thermal.model,
              .options = thermal.options,
              .max_iterations = thermal.max_iterations};
    const std::array extent = {thermal.width_m, thermal.height_m, experiment.length_m};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        heat.block.extent_m[axis] = extent[axis];
        heat.block.conductivity_W_per_m_K[axis] = conductivity[axis % conductivity.size()];
    }
    std::copy(thermal.faces.begin(), thermal.faces.end(), heat.block.faces);
    heat.block.ambient_rise_K = thermal.ambient_K - experiment.cut.temperature_K;
    heat.block.convection_W_per_m2_K = thermal.convection_W_per_m2_K;
    experiment.heat = heat;
}

}  // namespace triwave
