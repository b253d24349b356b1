#include "simulation/oblique.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"
#include "engine/exit_light.hpp"
#include "engine/inputs.hpp"

namespace triwave {

void measure_oblique(const Engine& engine, std::size_t wave, Measurements& measurements,
                     std::vector<std::string>& notes) {
    const Experiment& experiment = engine.experiment();
    const NamedWave& named = experiment.waves[wave];
    if (named.fields.empty()) {
        return;
    }
    const Pass& pass = measurements.pass;
    const Field& field = experiment.fields[named.fields[0]];
    auto& [at_entrance, at_exit] = measurements.spreads[wave];
    at_exit = oblique_spreads(held_sampler(engine, named.fields[0]), field, pass.grid,
                              pass.out[named.fields[0]]);

    const Measurement arriving = light_in(experiment, named, pass);
    double smear_s2 = 0;
    for (const std::size_t axis : {0, 1}) {
        if (field.input.lit() && field.input.extents[axis].width > 0 &&
            is_oblique(field, pass.grid, arriving, axis)) {
            smear_s2 += position_moments(arriving, pass.grid, axis).variance *
                        std::pow(field.course.across_per_m[axis] /
                                     angular_frequency(field.optics.wavelength_m),
                                 2);
        }
    }
    if (smear_s2 == 0) {
        return;
    }
    at_entrance = oblique_spreads(light_sampler(field, pass.grid, engine.backend().threads()),
                                  field, pass.grid, arriving);
    // That lengthens it by over 5 %.
    if (smear_s2 > 0.1 * position_moments(arriving, pass.grid, time_axis).variance) {
        add_once(notes,
                 fmt::format("the {} is tilted, so its front takes about {} to cross a face. Its "
                             "duration and peak power there include that time, but its compressed "
                             "duration does not",
                             named.name, with_prefix(fwhm_per_rms * std::sqrt(smear_s2), "s")));
    }
}

}  // namespace triwave
