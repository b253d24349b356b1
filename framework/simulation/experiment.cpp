#include "simulation/experiment.hpp"

#include <algorithm>

namespace triwave {

bool Experiment::noisy() const {
    return std::any_of(fields.begin(), fields.end(),
                       [](const Field& field) { return field.input.noise; });
}

std::array<double, 3> Experiment::kappas(const Interaction& interaction) const {
    std::array<double, 3> kappa{};
    for (std::size_t j = 0; j < 3; ++j) {
        const Field& field = fields[interaction.fields[j]];
        if (!field.has(plugin::role::undepleted)) {
            kappa[j] = two_pi * interaction.d_eff_m_per_V /
                       (field.optics.index * field.optics.wavelength_m);
        }
    }
    if (interaction.fields[0] == interaction.fields[1]) {
        kappa[2] /= 2;
    }
    return kappa;
}

double Experiment::slowness(const Field& field) const {
    return (field.optics.group_index - fields[frame].optics.group_index) / speed_of_light;
}

std::vector<double> Experiment::dispersion(const Field& field,
                                           const std::vector<double>& offsets) const {
    if (field.exact_dispersion) {
        std::vector<double> phase = field.exact_dispersion(offsets);
        for (std::size_t i = 0; i < phase.size(); ++i) {
            phase[i] -= offsets[i] * fields[frame].optics.group_index / speed_of_light;
        }
        return phase;
    }
    std::vector<double> phase;
    phase.reserve(offsets.size());
    for (const double w : offsets) {
        phase.push_back(w * (slowness(field) + w * (field.optics.gvd_s2_per_m / 2 +
                                                    w * field.optics.tod_s3_per_m / 6)));
    }
    return phase;
}

}  // namespace triwave
