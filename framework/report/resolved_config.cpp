#include "report/resolved_config.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "config/units.hpp"

namespace triwave {

void write_crystal(Json& document, const StageConfig& stage, const Experiment& experiment) {
    const Config& config = stage.config;
    const Cut& cut = experiment.cut;
    const auto set = [&](const std::string& key, double value, const char* unit) {
        set_key(document, stage_key(stage.name, key), exact_quantity(value, unit));
    };
    if (config.crystal.definition.empty()) {
        set_key(document, stage_key(stage.name, "crystal.material"), experiment.material);
    }
    set("crystal.temperature", cut.temperature_K, "K");
    if (cut.poling_period_m > 0 && !config.crystal.grating.sets_period) {
        set("crystal.poling_period", cut.poling_period_m, "m");
    }
    if (experiment.data) {
        set("crystal.theta", cut.theta_rad, "rad");
        set("crystal.phi", cut.phi_rad, "rad");
        // Otherwise dk follows from the values above, and should go on doing so when one changes.
        if (config.crystal.has_auto() &&
            std::any_of(config.waves.begin(), config.waves.end(),
                        [](const WaveConfig& wave) { return wave.optics.index.has_value(); })) {
            set("crystal.delta_k", experiment.interactions[0].collinear_delta_k_per_m, "1/m");
        }
    }
    for (const NamedWave& wave : experiment.waves) {
        if (const std::string letters = experiment.letters_of(wave); !letters.empty()) {
            set_key(document, stage_key(stage.name, "waves." + wave.name + ".polarization"),
                    letters);
        }
    }
}

Json resolved_config(const Config& config, const Experiment& experiment, const Pass& pass) {
    Json document = Json::parse(config.document);
    const auto set = [&](const std::string& key, double value, const char* unit) {
        set_key(document, key, exact_quantity(value, unit));
    };
    document["version"] = 1;
    write_crystal(document, {"", config}, experiment);
    for (const Field& field : experiment.fields) {
        // A seed keeps its own wavelength, also in a field that it shares with its idler.
        if (field.input.detuning_rad_per_s == 0) {
            set("waves." + config.waves[field.wave].name + ".wavelength", field.optics.wavelength_m,
                "m");
        }
    }
    for (const NamedWave& wave : experiment.waves) {
        if (wave.fields.empty() &&
            experiment.fields[experiment.interactions[0].fields[0]].input.detuning_rad_per_s == 0) {
            set_key(document, "waves." + wave.name + ".wavelength", nullptr);
        }
    }
    // The two together would mean the textbook's equations.
    if (const Model& model = experiment.model;
        model.exact_coupling || model.diffraction != Diffraction::paraxial || model.textbook) {
        set_key(document, "solver.coupling", model.exact_coupling ? "exact" : "carrier");
        set_key(document, "solver.diffraction",
                diffraction_names[static_cast<std::size_t>(model.diffraction)]);
    }
    if (experiment.model.slices) {
        set_key(document, "solver.time", "slices");
    }
    for (const std::size_t axis : grid_axes) {
        const Axis& along = axis_of(pass.grid, axis);
        const AxisNames& names = axis_names[axis];
        set_key(document, std::string("grid.") + names.points_key, along.points);
        if (along.size > 0) {
            set(std::string("grid.") + names.size_key, along.size, names.unit);
        }
    }
    set_key(document, "grid.frame", config.waves[config.grid.frame].name);
    set_key(document, "solver.backend", config.solver.backend);
    set_key(document, "solver.precision", precision_name(pass.precision));
    set_key(document, "solver.steps", pass.stepping.steps);
    set_key(document, "solver.order", pass.stepping.order);
    set_key(document, "solver.planes", pass.planes);
    set_key(document, "solver.seed", config.solver.seed);
    return document;
}

}  // namespace triwave
