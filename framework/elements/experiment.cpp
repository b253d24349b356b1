#include "elements/experiment.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "numerics/axes.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave {
namespace {

/// k(w + W) - k(w) along z, in a frame that moves with this group index.
std::vector<double> excess_wavenumbers(const Field& field, const std::vector<double>& offsets,
                                       double frame_index) {
    const WaveOptics& optics = field.optics;
    std::vector<double> excess =
        field.exact_dispersion ? field.material.value().excess_wavenumber(offsets) : offsets;
    for (std::size_t i = 0; i < excess.size(); ++i) {
        const double w = offsets[i];
        excess[i] = field.exact_dispersion
                        ? excess[i] - w * frame_index / speed_of_light
                        : w * ((optics.group_index - frame_index) / speed_of_light +
                               w * (optics.gvd_s2_per_m / 2 + w * optics.tod_s3_per_m / 6));
    }
    return excess;
}

}  // namespace

bool Experiment::noisy() const {
    return std::any_of(fields.begin(), fields.end(),
                       [](const Field& field) { return field.input.noisy(); });
}

bool Experiment::kerr() const {
    return std::any_of(fields.begin(), fields.end(),
                       [](const Field& field) { return field.n2_m2_per_W != 0; });
}

double Experiment::front_tilt_left_out(std::size_t axis) const {
    const bool beams = std::ranges::any_of(
        fields, [axis](const Field& field) { return field.input.extents[axis].width > 0; });
    return beams ? fields[0].course.shear_s_per_m[axis] : 0;
}

bool Experiment::walks_on(std::size_t axis) const {
    if (!cavity || cavity->linear || cavity->plane_waves) {
        return false;
    }
    const CavityField& route = cavity->fields[cavity->reference];
    return route.returns && !route.trip[axis].has_lens() &&
           std::abs(fields[cavity->reference].course.drift[axis]) > 1e-9;
}

bool Experiment::even(std::size_t axis) const {
    constexpr double rounding = 1e-9;  // What a numerical derivative leaves of no walk-off.
    return !heat && !noisy() && std::ranges::all_of(fields, [axis](const Field& field) {
        return std::abs(field.course.drift[axis]) < rounding &&
               field.course.across_per_m[axis] == 0 && field.course.shear_s_per_m[axis] == 0 &&
               field.input.front_tilt_s_per_m[axis] == 0 &&
               (!field.input.lit() || field.input.source->even(axis));
    });
}

double Experiment::kerr_rate(const Field& field, const Field& cause) {
    const std::string one = lower_case(field.optics.polarization);
    const std::string other = lower_case(cause.optics.polarization);
    const bool parallel = one == other || one.empty() || other.empty();
    const double weight = &field == &cause ? 1 : (parallel ? 2 : 2.0 / 3);
    return weight * two_pi * field.n2_m2_per_W / field.optics.wavelength_m;
}

std::vector<double> Experiment::carrier_phases() const {
    std::vector<double> phases(fields.size());
    std::vector<bool> settled(fields.size());
    for (const Interaction& interaction : interactions) {
        const auto [a, b, c] = interaction.fields;
        const double missing = interaction.delta_k_per_m * length_m +
                               poling.phase_at(length_m, interaction.poling_order) -
                               (phases[c] - phases[a] - phases[b]);
        if (!settled[c]) {
            phases[c] += missing;
        } else if (!settled[a] || !settled[b]) {
            phases[settled[a] ? b : a] -= a == b ? missing / 2 : missing;
        }
        settled[a] = settled[b] = settled[c] = true;
    }
    for (double& phase : phases) {
        phase = std::remainder(phase, two_pi);
    }
    return phases;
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
    // The fields are roots of the flux through the plane z.
    const auto cosine = [&](std::size_t j) { return fields[interaction.fields[j]].course.cosine; };
    for (double& one : kappa) {
        one /= std::sqrt(cosine(0) * cosine(1) * cosine(2));
    }
    if (interaction.fields[0] == interaction.fields[1]) {
        kappa[2] /= 2;
    }
    return kappa;
}

double Experiment::slowness(const Field& field) const {
    return (field.optics.group_index - fields[frame].optics.group_index) / speed_of_light +
           (field.course.slowness_s_per_m - fields[frame].course.slowness_s_per_m);
}

Stretch Experiment::stretch_over(const Field& field, double distance_m) const {
    return field.stretch
               ? Stretch{slowness(field) * distance_m,
                         (field.optics.gvd_s2_per_m + field.course.gvd_s2_per_m) * distance_m,
                         field.optics.tod_s3_per_m * distance_m}
               : Stretch{};
}

Stretch Experiment::stretch_at(const Field& field, double z_m) const {
    const Stretch added = stretch_over(field, z_m);
    return {field.stretch.delay_s + added.delay_s, field.stretch.gdd_s2 + added.gdd_s2,
            field.stretch.tod_s3 + added.tod_s3};
}

double Experiment::slice_offset(const Field& field, double time_s) const {
    constexpr double sigmas = 6;
    double earliest_s = HUGE_VAL;
    double latest_s = -HUGE_VAL;
    for (const Field& other : fields) {
        if (const Extent& pulse = other.input.extents[time_axis];
            other.stretch && other.input.lit()) {
            earliest_s = std::min(earliest_s, pulse.centre - sigmas * pulse.spread());
            latest_s = std::max(latest_s, pulse.centre + sigmas * pulse.spread());
        }
    }
    return field.stretch ? field.stretch.offset_at(std::clamp(time_s, earliest_s, latest_s)) : 0;
}

std::vector<double> Experiment::dispersion(const Field& field,
                                           const std::vector<double>& offsets) const {
    std::vector<double> phase =
        excess_wavenumbers(field, offsets, fields[frame].optics.group_index);
    for (std::size_t i = 0; i < phase.size(); ++i) {
        phase[i] -= offsets[i] * fields[frame].course.slowness_s_per_m;
    }
    const Course& course = field.course;
    if (course.across_at(0) != Transverse{} || course.shear_s_per_m != Transverse{}) {
        const double own = surfaces(field, {0}, paraxial())[0].lag_per_m(course.across_per_m);
        const std::vector<WaveSurface> all = surfaces(field, offsets, paraxial());
        for (std::size_t i = 0; i < phase.size(); ++i) {
            phase[i] += all[i].lag_per_m(course.across_at(offsets[i])) - own;
        }
    }
    return phase;
}

std::vector<double> Experiment::wavenumbers(const Field& field,
                                            const std::vector<double>& offsets) {
    std::vector<double> k = excess_wavenumbers(field, offsets, 0);
    for (double& excess : k) {
        excess = std::max(0.0, field.wavenumber_per_m() + excess);
    }
    return k;
}

std::vector<WaveSurface> Experiment::surfaces(const Field& field,
                                              const std::vector<double>& offsets,
                                              bool paraxial) const {
    if (!paraxial && field.exact_surface) {
        return field.material.value().surfaces(offsets, axes);
    }
    std::vector<WaveSurface> spheres;
    spheres.reserve(offsets.size());
    for (const double k : paraxial ? std::vector(offsets.size(), field.wavenumber_per_m())
                                   : wavenumbers(field, offsets)) {
        spheres.emplace_back(k,
                             Transverse{std::tan(field.optics.walk_off_x_rad),
                                        std::tan(field.optics.walk_off_y_rad)},
                             paraxial);
    }
    return spheres;
}

std::string Experiment::letters_of(const NamedWave& wave) const {
    std::string letters;
    for (const std::size_t field : wave.fields) {
        letters += fields[field].optics.polarization;
    }
    return letters;
}

std::uint64_t Experiment::features(const plugin::Grid& grid) const {
    using namespace plugin::feature;
    const bool tables = !paraxial() && has_space(grid);
    const bool band = has_time(grid) && !model.slices &&
                      (model.exact_coupling || (tables && model.diffraction >= Diffraction::exact));
    return (heat ? temperature : 0) | (kerr() ? plugin::feature::kerr : 0) |
           (model.diffraction == Diffraction::wide_angle ? wide_angle : 0) |
           (tables ? phase_tables : 0) | (band ? wide_band : 0);
}

double Experiment::tilt_mismatch(const Interaction& interaction) const {
    double mismatch = 0;
    for (std::size_t j = 0; j < 3; ++j) {
        const Field& field = fields[interaction.fields[j]];
        for (const std::size_t axis : {0, 1}) {
            const double k = field.input.extents[axis].carrier;
            mismatch += (j == 2 ? -k : k) *
                        (k / (2 * field.course.wavenumber_per_m[axis]) + field.course.drift[axis]);
        }
    }
    return mismatch;
}

double Experiment::carrier_mismatch(const Interaction& interaction) const {
    double mismatch = tilt_mismatch(interaction);
    for (std::size_t j = 0; j < 3; ++j) {
        const Field& field = fields[interaction.fields[j]];
        if (const double offset = field.input.extents[time_axis].carrier; offset != 0) {
            mismatch += (j == 2 ? 1 : -1) * dispersion(field, {offset})[0];
        }
    }
    return mismatch;
}

bool Experiment::unbounded(std::size_t field, std::size_t axis) const {
    std::vector<bool> endless;
    endless.reserve(fields.size());
    for (const Field& each : fields) {
        endless.push_back(each.input.lit() && !(each.input.extents[axis].width > 0));
    }
    for (std::size_t round = 0; round <= interactions.size(); ++round) {
        for (const Interaction& interaction : interactions) {
            for (std::size_t j = 0; j < 3; ++j) {
                const std::size_t one = interaction.fields[(j + 1) % 3];
                const std::size_t two = interaction.fields[(j + 2) % 3];
                if ((endless[one] && (endless[two] || fields[two].input.noisy())) ||
                    (endless[two] && fields[one].input.noisy())) {
                    endless[interaction.fields[j]] = true;
                }
            }
        }
    }
    return endless[field];
}

}  // namespace triwave
