#include "setup/kerr.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"

namespace triwave {

void add_kerr(Experiment& experiment, const Config& config, const Material& material) {
    for (Field& field : experiment.fields) {
        const WaveConfig& wave = config.waves[field.wave];
        if (wave.optics.n2_m2_per_W || material.blank()) {
            field.n2_m2_per_W = wave.optics.n2_m2_per_W.value_or(0);
            continue;
        }
        const double wavelength_m = field.optics.wavelength_m;
        const plugin::Records<plugin::Datum> data = material.info().n2_m2_per_W;
        const Wave eigenwave = wave_in(material, experiment.cut, field.optics.polarization);
        if (const auto n2 = measured_near(data, wavelength_m, eigenwave.at(wavelength_m).field)) {
            field.n2_m2_per_W = *n2;
        } else if (const std::optional<plugin::Datum> other = nearest_datum(data, wavelength_m)) {
            field.n2_m2_per_W = other->value;
            add_once(
                experiment.warnings,
                Remark{"crystal.optics." + wave.name + ".n2",
                       fmt::format("none is on file for this wavelength and "
                                   "polarization, so the {:.3g} cm^2/W measured at {} stands in",
                                   other->value * 1e4, with_prefix(other->wavelength_m, "m"))});
        } else {
            throw InputError(fmt::format("crystal.optics.{}.n2", wave.name),
                             fmt::format("Kerr is on, and {} has no n2 on file. Give it, like "
                                         "\"3e-16 cm^2/W\", or 0",
                                         material.id()));
        }
    }
    if (!experiment.kerr()) {
        experiment.warnings.push_back(
            {"solver.kerr", "every n2 is zero, so it has no effect. Give crystal.optics.WAVE.n2"});
    }
}

}  // namespace triwave
