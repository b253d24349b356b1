#include "simulation/resolve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "optics/matching.hpp"
#include "simulation/thermo_optics.hpp"
#include "simulation/wavelengths.hpp"

namespace triwave {
namespace {

Material material_of(const CrystalConfig& crystal, Registry& registry) {
    try {
        return crystal.definition.empty() ? find_material(registry, crystal.material)
                                          : define_material(registry, crystal.definition);
    } catch (const InputError& fault) {
        const std::string_view key = "crystal.material";
        if (std::string_view(fault.what()).starts_with(key)) {
            throw;
        }
        throw InputError(fmt::format("{}: {}", key, fault.what()));
    }
}

bool has_strength(const WaveConfig& wave) {
    return wave.power_W || wave.energy_J || wave.intensity_W_per_m2;
}

Input input_of(const WaveConfig& wave, double wavenumber_per_m, double length_m) {
    Input input{.waist_m = wave.xi ? std::sqrt(length_m / (*wave.xi * wavenumber_per_m))
                                   : wave.waist_m.value_or(0),
                .focus_m = wave.focus_m.value_or(length_m / 2),
                .duration_s = wave.duration_s.value_or(0),
                .gdd_s2 = wave.gdd_s2,
                .centre = {wave.offset_x_m, wave.offset_y_m, wave.delay_s},
                .phase_rad = wave.phase_rad,
                .noise = wave.noise};
    const double equivalent_s = input.duration_s * std::sqrt(pi / (4 * std::numbers::ln2));
    const double power_W = wave.energy_J ? *wave.energy_J / equivalent_s : wave.power_W.value_or(0);
    input.intensity_W_per_m2 = power_W > 0 ? 2 * power_W / (pi * input.waist_m * input.waist_m)
                                           : wave.intensity_W_per_m2.value_or(0);
    return input;
}

WaveOptics overridden(WaveOptics optics, const OpticsConfig& given) {
    optics.index = given.index.value_or(optics.index);
    optics.group_index = given.group_index.value_or(optics.group_index);
    optics.gvd_s2_per_m = given.gvd_s2_per_m.value_or(optics.gvd_s2_per_m);
    optics.tod_s3_per_m = given.tod_s3_per_m.value_or(optics.tod_s3_per_m);
    optics.dn_dT_per_K = given.dn_dT_per_K.value_or(optics.dn_dT_per_K);
    if (given.walk_off_rad) {
        optics.walk_off_x_rad = *given.walk_off_rad;
        optics.walk_off_y_rad = 0;
    }
    if (given.absorption_per_m) {
        optics.absorption_per_m = given.absorption_per_m;
    }
    if (given.tpa_m_per_W) {
        optics.tpa_m_per_W = given.tpa_m_per_W;
    }
    return optics;
}

double bare_mismatch(const std::array<WaveOptics, 3>& waves) {
    return triwave::bare_mismatch(
        {waves[0].index, waves[1].index, waves[2].index},
        {waves[0].wavelength_m, waves[1].wavelength_m, waves[2].wavelength_m});
}

class Resolver {
public:
    Resolver(const Config& config, Registry& registry)
        : config_(config),
          registry_(registry),
          material_(material_of(config.crystal, registry)),
          wavelengths_(conserved_wavelengths(config)) {}

    Experiment resolve() {
        experiment_.material = material_.id();
        experiment_.blank_material = material_.blank();
        experiment_.length_m = config_.crystal.length_m;
        for (const WaveConfig& wave : config_.waves) {
            experiment_.waves.push_back({wave.name});
        }
        for (const plugin::Triad& triad : config_.triads) {
            add(triad);
        }
        const std::vector<std::size_t>& frame = experiment_.waves[config_.grid.frame].fields;
        experiment_.frame = frame.empty() ? experiment_.interactions[0].fields[0] : frame[0];
        note_unknown_absorption();
        if (config_.thermal) {
            add_heat(experiment_, config_, material_, registry_);
        }
        return std::move(experiment_);
    }

private:
    [[nodiscard]] bool first() const { return experiment_.interactions.empty(); }

    /// Whether nothing in the config tells wave b from wave a.
    [[nodiscard]] bool may_merge(const plugin::Triad& triad) const {
        const WaveConfig& a = config_.waves[triad.a];
        const WaveConfig& b = config_.waves[triad.b];
        return triad.may_merge != 0 && wavelengths_[triad.a] == wavelengths_[triad.b] &&
               !has_strength(b) && (a.noise || !b.noise) &&
               (b.optics == OpticsConfig{} || b.optics == a.optics);
    }

    /// The letter for place j of the triad. Empty if it is still free.
    [[nodiscard]] std::string polarization(const plugin::Triad& triad, std::size_t j) const {
        const std::uint32_t wave = std::array{triad.a, triad.b, triad.c}[j];
        if (const auto& known = experiment_.waves[wave].fields; !known.empty()) {
            return experiment_.fields[known[std::min(j, known.size() - 1)]].optics.polarization;
        }
        const std::string& letters = config_.waves[wave].polarization;
        if (letters.size() == 2 && triad.a == triad.b && j < 2) {
            return letters.substr(j, 1);
        }
        if (letters.size() > 1) {
            throw InputError(fmt::format(
                "waves.{}.polarization: \"{}\" is not one letter. Use o, e, s, f, X, Y or Z; only "
                "a wave that mixes with itself takes two, such as \"oe\"",
                config_.waves[wave].name, letters));
        }
        return letters;
    }

    [[nodiscard]] CutRequest request_for(const plugin::Triad& triad) const {
        const CrystalConfig& crystal = config_.crystal;
        CutRequest request{.theta_rad = crystal.theta_rad,
                           .phi_rad = crystal.phi_rad,
                           .temperature_K = crystal.temperature_K,
                           .poling_period_m = crystal.poling_period_m,
                           .poling_order = crystal.poling_order,
                           .duty_cycle = crystal.duty_cycle,
                           .miller_scaling = crystal.miller_scaling};
        const std::array waves = {triad.a, triad.b, triad.c};
        for (std::size_t j = 0; j < 3; ++j) {
            request.wavelength_m[j] = wavelengths_[waves[j]];
            request.name[j] = config_.waves[waves[j]].name;
            request.polarization[j] = polarization(triad, j);
        }
        if (!first()) {
            const Cut& cut = experiment_.cut;
            request.theta_rad = {cut.theta_rad};
            request.phi_rad = {cut.phi_rad};
            request.temperature_K = {cut.temperature_K};
            request.poling_period_m = {};
            if (cut.poling_period_m > 0) {
                request.poling_period_m = {cut.poling_period_m};
            }
        }
        return request;
    }

    /// The cut of a material that knows nothing, from the config alone.
    [[nodiscard]] Cut blank_cut(const plugin::Triad& triad, const CutRequest& request) const {
        for (const auto& [key, value] : {std::pair{"theta", request.theta_rad},
                                         {"phi", request.phi_rad},
                                         {"temperature", request.temperature_K}}) {
            if (value.automatic) {
                throw InputError(fmt::format(
                    "crystal.{}: the material \"{}\" has no index formula to solve \"auto\" with. "
                    "Name a crystal, or give crystal.delta_k",
                    key, material_.id()));
            }
        }
        Cut cut{.theta_rad = request.theta_rad.value.value_or(0),
                .phi_rad = request.phi_rad.value.value_or(0),
                .temperature_K = request.temperature_K.value.value_or(zero_celsius + 25)};
        const std::array waves = {triad.a, may_merge(triad) ? triad.a : triad.b, triad.c};
        for (std::size_t j = 0; j < 3; ++j) {
            const WaveConfig& wave = config_.waves[waves[j]];
            if (!wave.optics.index) {
                throw InputError(fmt::format(
                    "crystal.optics.{}.index: the material \"{}\" needs it. Give a number, such "
                    "as 2.15",
                    wave.name, material_.id()));
            }
            cut.waves[j] = overridden({.wavelength_m = request.wavelength_m[j],
                                       .polarization = request.polarization[j],
                                       .group_index = *wave.optics.index,
                                       .absorption_per_m = 0.0},
                                      wave.optics);
        }
        const double mismatch = bare_mismatch(cut.waves);
        const double turns = two_pi * request.poling_order;
        if (request.poling_period_m.automatic) {
            cut.grating_per_m = mismatch;
        } else if (request.poling_period_m.value) {
            cut.grating_per_m = std::copysign(turns / *request.poling_period_m.value, mismatch);
        }
        if (cut.grating_per_m != 0) {
            cut.poling_period_m = turns / std::abs(cut.grating_per_m);
            cut.period_at_temperature_m = cut.poling_period_m;
        }
        cut.delta_k_per_m = mismatch - cut.grating_per_m;
        return cut;
    }

    std::size_t add_field(std::uint32_t wave, const Cut& cut, std::size_t place) {
        const WaveConfig& given = config_.waves[wave];
        const OpticsConfig& optics = given.optics;
        Field field{given.name, wave, given.role, overridden(cut.waves[place], optics)};
        field.input = input_of(given, field.wavenumber_per_m(), experiment_.length_m);
        if (!material_.blank() && !config_.solver.taylor && !optics.group_index &&
            !optics.gvd_s2_per_m && !optics.tod_s3_per_m) {
            const auto exact = std::make_shared<Dispersion>(material_, cut, cut.waves[place]);
            field.exact_dispersion = [exact](const std::vector<double>& offsets) {
                return exact->excess_wavenumber(offsets);
            };
            field.known_offsets = exact->known_offsets();
        }
        if (field.input.lit() && field.input.waist_m > 0 &&
            field.wavenumber_per_m() * field.input.waist_m < 10) {
            experiment_.warnings.push_back(fmt::format(
                "waves.{}.waist: a beam of {} diverges by more than 0.2 rad, where paraxial "
                "diffraction is no longer accurate",
                given.name, with_prefix(field.input.waist_m, "m")));
        }
        experiment_.waves[wave].fields.push_back(experiment_.fields.size());
        experiment_.fields.push_back(std::move(field));
        return experiment_.fields.size() - 1;
    }

    std::size_t field_for(std::uint32_t wave, const Cut& cut, std::size_t place) {
        const std::vector<std::size_t>& known = experiment_.waves[wave].fields;
        for (const std::size_t field : known) {
            if (experiment_.fields[field].optics.polarization == cut.waves[place].polarization) {
                return field;
            }
        }
        const std::size_t added = add_field(wave, cut, place);
        if (known.size() == 2) {
            split_power(wave);
        }
        return added;
    }

    /// Type II: one beam, polarized between the two eigenwaves.
    void split_power(std::uint32_t wave) {
        Field& one = experiment_.fields[experiment_.waves[wave].fields[0]];
        Field& two = experiment_.fields[experiment_.waves[wave].fields[1]];
        two.input = one.input;
        one.input.intensity_W_per_m2 *= config_.waves[wave].polarization_split;
        two.input.intensity_W_per_m2 *= 1 - config_.waves[wave].polarization_split;
        for (Field* part : {&one, &two}) {
            part->name += "/" + part->optics.polarization;
        }
    }

    void add(const plugin::Triad& triad) {
        const CrystalConfig& crystal = config_.crystal;
        const CutRequest request = request_for(triad);
        const Cut cut =
            material_.blank() ? blank_cut(triad, request) : solve_cut(material_, request);
        Interaction interaction;
        interaction.fields[0] = field_for(triad.a, cut, 0);
        if (may_merge(triad) && cut.waves[0].polarization == cut.waves[1].polarization) {
            interaction.fields[1] = interaction.fields[0];
            experiment_.notes.push_back(
                fmt::format("{0} and {1} are degenerate: they are one field, reported as the {0}",
                            config_.waves[triad.a].name, config_.waves[triad.b].name));
        } else {
            interaction.fields[1] = field_for(triad.b, cut, 1);
        }
        interaction.fields[2] = field_for(triad.c, cut, 2);

        const bool given = crystal.d_eff_m_per_V && (first() || !cut.d_eff_m_per_V);
        if (!given && !cut.d_eff_m_per_V) {
            throw InputError(fmt::format(
                "crystal.d_eff: the material \"{}\" has no nonlinear tensor, so give it, such as "
                "\"2 pm/V\"",
                material_.id()));
        }
        interaction.d_eff_m_per_V = given ? *crystal.d_eff_m_per_V : *cut.d_eff_m_per_V;
        interaction.delta_k_per_m = mismatch_of(interaction, cut);
        if (first()) {
            experiment_.cut = cut;
        }
        append_new(experiment_.notes, cut.notes);
        append_new(experiment_.warnings, cut.warnings);
        experiment_.interactions.push_back(interaction);
    }

    [[nodiscard]] double mismatch_of(const Interaction& interaction, const Cut& cut) const {
        const CrystalConfig& crystal = config_.crystal;
        if (first() && crystal.delta_k_per_m) {
            return *crystal.delta_k_per_m;
        }
        if (first() && crystal.has_auto()) {
            return 0;
        }
        // An overridden index moves the mismatch with it.
        std::array<WaveOptics, 3> used;
        for (std::size_t j = 0; j < 3; ++j) {
            used[j] = experiment_.fields[interaction.fields[j]].optics;
        }
        return cut.delta_k_per_m + (bare_mismatch(used) - bare_mismatch(cut.waves));
    }

    static void append_new(std::vector<std::string>& lines, const std::vector<std::string>& more) {
        for (const std::string& line : more) {
            add_once(lines, line);
        }
    }

    void note_unknown_absorption() {
        std::vector<std::string> names;
        for (const NamedWave& wave : experiment_.waves) {
            if (!wave.fields.empty() &&
                !experiment_.fields[wave.fields[0]].optics.absorption_per_m) {
                names.push_back(wave.name);
            }
        }
        if (!names.empty()) {
            experiment_.notes.push_back(
                fmt::format("absorption is unknown, and taken as zero, for: {}. Give it as "
                            "crystal.optics.{}.absorption",
                            joined(names), names.size() == 1 ? names[0] : "WAVE"));
        }
    }

    const Config& config_;
    Registry& registry_;
    Material material_;
    std::vector<double> wavelengths_;
    Experiment experiment_;
};

}  // namespace

Experiment resolve(const Config& config, Registry& registry) {
    return Resolver(config, registry).resolve();
}

}  // namespace triwave
