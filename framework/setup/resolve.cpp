#include "setup/resolve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/text.hpp"
#include "crystals/store.hpp"
#include "optics/grating.hpp"
#include "optics/matching.hpp"
#include "optics/ranges.hpp"
#include "setup/bands.hpp"
#include "setup/illumination.hpp"
#include "setup/kerr.hpp"
#include "setup/model_choice.hpp"
#include "setup/thermo_optics.hpp"
#include "setup/waveguide.hpp"
#include "setup/wavelengths.hpp"

namespace triwave {
namespace {

Material material_of(const CrystalConfig& crystal, Registry& registry) {
    return blaming("crystal.material", [&] {
        return crystal.definition.empty() ? find_material(registry, crystal.material)
                                          : define_material(registry, crystal.definition);
    });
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
    Resolver(const Config& config, Registry& registry, const EarlierLight& earlier)
        : config_(config),
          registry_(registry),
          material_(material_of(config.crystal, registry)),
          illumination_(config, registry, earlier),
          nominal_m_(conserved_wavelengths(config, illumination_.wavelengths())),
          wavelengths_(nominal_m_),
          entries_(illumination_.entries(nominal_m_)),
          model_(starting_model(config.solver, material_.blank(), registry)) {}

    Experiment resolve() {
        build();
        if (std::optional<std::string> reason = move_bands()) {
            const std::vector<std::string> notes = nominal_.emplace(std::move(experiment_)).notes;
            build();
            experiment_.notes = notes;
            experiment_.notes.push_back(*reason);
        }
        note_miller_scaling();
        note_unknown_absorption();
        if (config_.solver.kerr) {
            add_kerr(experiment_, config_, material_);
        }
        if (config_.thermal) {
            add_heat(experiment_, config_, material_, registry_);
        }
        return std::move(experiment_);
    }

private:
    /// Where signal and idler lie elsewhere than their names say, or are one field, changes their
    /// wavelengths and says why.
    std::optional<std::string> move_bands() {
        /// Below this the error estimate takes the overlap, and the idler keeps its own figures.
        constexpr double merging_overlap = 0.01;
        const plugin::Triad& triad = config_.triads[0];
        experiment_.band_overlap = band_overlap(experiment_);
        if (model_.textbook || triad.may_merge == 0 || config_.triads.size() > 1 ||
            material_.blank()) {
            return {};
        }
        const std::string& signal = config_.waves[triad.a].name;
        const std::string& idler = config_.waves[triad.b].name;
        const double offset = experiment_.mismatch_given ? 0 : offset_of_gain(experiment_);
        if (could_be_one(triad) && (experiment_.band_overlap > merging_overlap ||
                                    noise_reaches_degeneracy(experiment_, offset))) {
            wavelengths_[triad.a] = wavelengths_[triad.b] = 2 * wavelengths_[triad.c];
            return fmt::format(
                "the bands of {0} and {1} overlap: they are one field about {2}, reported as the "
                "{0}",
                signal, idler, length_text(wavelengths_[triad.a]));
        }
        if (offset == 0) {
            return {};
        }
        wavelengths_[triad.a] =
            1 / (1 / wavelengths_[triad.a] + offset / (two_pi * speed_of_light));
        wavelengths_[triad.b] = 1 / (1 / wavelengths_[triad.c] - 1 / wavelengths_[triad.a]);
        return fmt::format(
            "the gain is highest at {} and {}, so the {} and the {} are centred there",
            length_text(wavelengths_[triad.a]), length_text(wavelengths_[triad.b]), signal, idler);
    }

    void build() {
        experiment_ = {.material = material_.id(),
                       .data = material_.blank() ? std::nullopt : std::optional(material_),
                       .length_m = config_.crystal.length_m,
                       .roll_quarters = config_.crystal.roll_quarters,
                       .model = model_,
                       .mismatch_given = config_.crystal.delta_k_per_m.has_value(),
                       .seed = config_.solver.seed};
        if (material_.has(plugin::trait::users_own)) {
            for (const Remark& doubt :
                 blaming("crystal.material", [&] { return crystal_doubts(material_); })) {
                experiment_.warnings.push_back({"crystal.material", doubt.text});
            }
        }
        for (const WaveConfig& wave : config_.waves) {
            experiment_.waves.push_back({wave.name});
        }
        for (const plugin::Triad& triad : config_.triads) {
            add(triad);
        }
        const std::vector<std::size_t>& frame = experiment_.waves[config_.grid.frame].fields;
        experiment_.frame = frame.empty() ? experiment_.interactions[0].fields[0] : frame[0];
        experiment_.repetition_rate_Hz = config_.repetition_rate_Hz.value_or(0);

        experiment_.poling = Poling(config_.crystal, experiment_.cut);
        if (!material_.blank()) {
            experiment_.axes = rolled(
                beam_axes(material_, experiment_.cut),
                experiment_.roll_quarters +
                    (config_.thermal && block_is_turned(material_, experiment_.cut) ? 3 : 0));
        }
        if (config_.crystal.waveguide) {
            add_waveguide(experiment_, config_);
        }
        illumination_.shine(experiment_, nominal_m_, entries_);
        // The tilts were part of what "auto" solved.
        if (Interaction& own = experiment_.interactions[0]; solves_mismatch() && !model_.textbook) {
            own.collinear_delta_k_per_m -= std::exchange(own.delta_k_per_m, 0);
        }
    }

    [[nodiscard]] bool solves_mismatch() const {
        return config_.crystal.has_auto() && !config_.crystal.delta_k_per_m && !nominal_;
    }

    [[nodiscard]] bool first() const { return experiment_.interactions.empty(); }

    /// Whether nothing in the config but a wavelength tells wave b from wave a.
    [[nodiscard]] bool could_be_one(const plugin::Triad& triad) const {
        const WaveConfig& a = config_.waves[triad.a];
        const WaveConfig& b = config_.waves[triad.b];
        return triad.may_merge != 0 && !b.has_strength() && (a.noise || !b.noise) &&
               (b.optics == OpticsConfig{} || b.optics == a.optics);
    }

    /// A seed that crosses the pump sends the idler to its other side.
    [[nodiscard]] bool may_merge(const plugin::Triad& triad) const {
        const std::optional<Aim>& seed = entries_[triad.a].aim;
        const bool crossed = seed &&
                             seed->tilt_rad != entries_[triad.c].aim.value_or(Aim{}).tilt_rad &&
                             !model_.textbook && !nominal_;
        return could_be_one(triad) && wavelengths_[triad.a] == wavelengths_[triad.b] && !crossed;
    }

    /// The letter for place j of the triad. Empty if it is still free.
    [[nodiscard]] std::string polarization(const plugin::Triad& triad, std::size_t j) const {
        const std::uint32_t wave = std::array{triad.a, triad.b, triad.c}[j];
        if (const auto& known = experiment_.waves[wave].fields; !known.empty()) {
            return experiment_.fields[known[std::min(j, known.size() - 1)]].optics.polarization;
        }
        if (nominal_) {
            return nominal_->cut.waves[j].polarization;
        }
        const std::string& letters = config_.waves[wave].polarization;
        if (letters.size() == 2 && triad.a == triad.b && j < 2) {
            return letters.substr(j, 1);
        }
        if (letters.size() > 1) {
            throw InputError(
                fmt::format("waves.{}.polarization", config_.waves[wave].name),
                fmt::format("\"{}\" is not one letter. Use o, e, s, f, X, Y or Z; only "
                            "a wave that mixes with itself takes two, such as \"oe\"",
                            letters));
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
        if (!model_.textbook && !nominal_) {
            request.aims = triad_aims(config_, entries_, triad);
            request.roll_quarters = crystal.roll_quarters;
        }
        if (!first() || nominal_) {
            const Cut& cut = nominal_ ? nominal_->cut : experiment_.cut;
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
                throw InputError(
                    fmt::format("crystal.{}", key),
                    fmt::format("the material \"{}\" has no index formula to solve \"auto\" with. "
                                "Name a crystal, or give crystal.delta_k",
                                material_.id()));
            }
        }
        Cut cut{.theta_rad = request.theta_rad.value.value_or(0),
                .phi_rad = request.phi_rad.value.value_or(0),
                .temperature_K = request.temperature_K.value.value_or(zero_celsius + 25)};
        const std::array waves = {triad.a, may_merge(triad) ? triad.a : triad.b, triad.c};
        for (std::size_t j = 0; j < 3; ++j) {
            const WaveConfig& wave = config_.waves[waves[j]];
            if (!wave.optics.index) {
                throw InputError(fmt::format("crystal.optics.{}.index", wave.name),
                                 fmt::format("the material \"{}\" needs it. Give a number, such "
                                             "as 2.15",
                                             material_.id()));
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
        for (int quarter = 0; quarter < config_.crystal.roll_quarters; ++quarter) {
            // 0 - y, so that no walk-off stays +0.
            field.optics.walk_off_y_rad =
                std::exchange(field.optics.walk_off_x_rad, 0 - field.optics.walk_off_y_rad);
        }
        if (config_.crystal.fresnel) {
            const double n = field.optics.index;
            field.transmission = 4 * n / ((n + 1) * (n + 1));
        }
        if (!material_.blank()) {
            field.material.emplace(material_, cut, cut.waves[place]);
            field.exact_dispersion = !config_.solver.taylor && !optics.group_index &&
                                     !optics.gvd_s2_per_m && !optics.tod_s3_per_m;
            field.exact_surface = !optics.index && !optics.walk_off_rad;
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
        if (known.size() == 2) {  // Type II
            for (const std::size_t part : known) {
                experiment_.fields[part].name += "/" + experiment_.fields[part].optics.polarization;
            }
        }
        return added;
    }

    [[nodiscard]] Cut cut_for(const plugin::Triad& triad, const CutRequest& request) const {
        return material_.blank() ? blank_cut(triad, request) : solve_cut(material_, request);
    }

    /// The order of the grating with which a later triad converts best.
    [[nodiscard]] int best_order(const plugin::Triad& triad, CutRequest request) const {
        request.poling_order = 1;
        const Cut cut = cut_for(triad, request);
        const auto amplitude = [&](int order) {
            const double mismatch = cut.delta_k_per_m - (order - 1) * cut.grating_per_m;
            return poling_factor(order, request.duty_cycle) /
                   std::max(2.0, std::abs(mismatch) * experiment_.length_m);
        };
        int best = 1;
        for (int order = 2; order < 100; ++order) {
            best = amplitude(order) > amplitude(best) ? order : best;
        }
        return best;
    }

    void add(const plugin::Triad& triad) {
        const CrystalConfig& crystal = config_.crystal;
        CouplingConfig given = config_.waves[triad.c].coupling;
        if (first()) {
            given.d_eff_m_per_V = crystal.d_eff_m_per_V;
            given.delta_k_per_m = crystal.delta_k_per_m;
        }
        CutRequest request = request_for(triad);
        if (!first() && experiment_.cut.poling_period_m > 0) {
            request.poling_order =
                given.poling_order ? *given.poling_order : best_order(triad, request);
        }
        const Cut cut = cut_for(triad, request);
        Interaction interaction;
        if (cut.grating_per_m != 0) {
            interaction.poling_order = (cut.grating_per_m > 0 ? 1 : -1) * request.poling_order;
        }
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

        if (!given.d_eff_m_per_V && !cut.d_eff_m_per_V && !crystal.d_eff_m_per_V) {
            throw InputError(
                "crystal.d_eff",
                fmt::format("the material \"{}\" has no nonlinear tensor, so give it, such as "
                            "\"2 pm/V\"",
                            material_.id()));
        }
        interaction.d_eff_m_per_V = given.d_eff_m_per_V.value_or(
            cut.d_eff_m_per_V.value_or(crystal.d_eff_m_per_V.value_or(0)));
        interaction.collinear_delta_k_per_m =
            given.delta_k_per_m.value_or(mismatch_of(interaction, cut));
        if (nominal_) {  // What was given or solved holds at the nominal wavelengths.
            interaction.collinear_delta_k_per_m =
                nominal_->interactions[0].collinear_delta_k_per_m + cut.delta_k_per_m -
                nominal_->cut.delta_k_per_m;
        }
        if (first()) {
            experiment_.cut = cut;
        }
        add_once(experiment_.notes, cut.notes);
        add_once(experiment_.warnings, cut.warnings);
        experiment_.interactions.push_back(interaction);
    }

    [[nodiscard]] double mismatch_of(const Interaction& interaction, const Cut& cut) const {
        if (first() && config_.crystal.has_auto()) {
            return 0;
        }
        // An overridden index moves the mismatch with it.
        std::array<WaveOptics, 3> used;
        for (std::size_t j = 0; j < 3; ++j) {
            used[j] = experiment_.fields[interaction.fields[j]].optics;
        }
        return cut.delta_k_per_m + (bare_mismatch(used) - bare_mismatch(cut.waves));
    }

    /// A d that was measured at other wavelengths is used as it is, unless the user asks.
    void note_miller_scaling() {
        if (const auto note =
                miller_note(material_, request_for(config_.triads[0]), experiment_.cut);
            note && !config_.crystal.d_eff_m_per_V) {
            experiment_.notes.push_back(*note + "set crystal.miller_scaling to true");
        }
    }

    void note_unknown_absorption() {
        std::vector<std::string> names;
        for (const Field& field : experiment_.fields) {
            // Well inside the clear range, only heat would notice it.
            constexpr double margin = 1.25;
            const plugin::Range& clear = material_.info().transparency_m;
            const double wavelength_m = field.optics.wavelength_m;
            if (!field.optics.absorption_per_m &&
                (config_.thermal || wavelength_m < margin * clear.low ||
                 margin * wavelength_m > clear.high)) {
                add_once(names, experiment_.waves[field.wave].name);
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
    Illumination illumination_;
    std::vector<double> nominal_m_;    ///< The wavelength of each wave.
    std::vector<double> wavelengths_;  ///< That of its field.
    std::vector<Entry> entries_;
    Model model_;
    std::optional<Experiment> nominal_;  ///< At the nominal wavelengths, if the fields have others.
    Experiment experiment_;
};

}  // namespace

Experiment resolve(const Config& config, Registry& registry, const EarlierLight& earlier) {
    return Resolver(config, registry, earlier).resolve();
}

}  // namespace triwave
