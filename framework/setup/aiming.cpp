#include "setup/aiming.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace triwave {
namespace {

using Carriers = std::vector<std::optional<Transverse>>;

/// Fills in what the interactions fix. With `guess`, waves that only their sum fixes go along with
/// it.
void complete_triads(const Experiment& experiment, Carriers& carriers, bool guess) {
    const auto combined = [](const Transverse& one, double factor, const Transverse& two) {
        return Transverse{one[0] + factor * two[0], one[1] + factor * two[1]};
    };
    for (std::size_t round = 0; round < experiment.interactions.size(); ++round) {
        for (const Interaction& interaction : experiment.interactions) {
            auto& a = carriers[interaction.fields[0]];
            auto& b = carriers[interaction.fields[1]];
            auto& c = carriers[interaction.fields[2]];
            if (c && !a && !b && (guess || &a == &b)) {
                a = combined({},
                             experiment.fields[interaction.fields[2]].optics.wavelength_m /
                                 experiment.fields[interaction.fields[0]].optics.wavelength_m,
                             *c);
            }
            if (a && b && !c) {
                c = combined(*a, 1, *b);
            } else if (c && a && !b) {
                b = combined(*c, -1, *a);
            } else if (c && b && !a) {
                a = combined(*c, -1, *b);
            }
        }
    }
}

/// The derivatives of kz about the carrier.
void derive_course(const Experiment& experiment, Field& field) {
    Course& course = field.course;
    const double k = field.wavenumber_per_m();
    course.drift = {std::tan(field.optics.walk_off_x_rad), std::tan(field.optics.walk_off_y_rad)};
    course.wavenumber_per_m = {k, k};
    const bool tilted = course.across_per_m != Transverse{} || course.shear_s_per_m != Transverse{};
    if (experiment.paraxial() && !tilted) {
        return;
    }
    // Small against the curves of kz, and large against its rounding.
    const double step_per_m = 1e-3 * k;
    const double step_rad_per_s = 1e-3 * angular_frequency(field.optics.wavelength_m);
    const std::vector<WaveSurface> surfaces =
        experiment.surfaces(field, {0, -step_rad_per_s, step_rad_per_s}, experiment.paraxial());
    const double lag = surfaces[0].lag_per_m(course.across_per_m);
    if (lag < -0.5 * k) {
        throw InputError("waves", fmt::format("the tilts would send the {} more than 60 deg from "
                                              "the axis. Lessen the angle between the beams.",
                                              field.name));
    }
    for (const std::size_t axis : {0, 1}) {
        const auto beside = [&](double distance) {
            Transverse across = course.across_per_m;
            across[axis] += distance;
            return surfaces[0].lag_per_m(across);
        };
        if (tilted) {
            course.drift[axis] = (beside(-step_per_m) - beside(step_per_m)) / (2 * step_per_m);
        }
        // Next to an optic axis of a biaxial crystal, the surface has no useful curvature.
        const double effective =
            step_per_m * step_per_m / (2 * lag - beside(-step_per_m) - beside(step_per_m));
        course.wavenumber_per_m[axis] =
            effective > k / 3 && effective < 3 * k && !experiment.paraxial() ? effective : k;
    }
    const double red = surfaces[1].lag_per_m(course.across_at(-step_rad_per_s));
    const double blue = surfaces[2].lag_per_m(course.across_at(step_rad_per_s));
    course.slowness_s_per_m = (blue - red) / (2 * step_rad_per_s);
    course.gvd_s2_per_m = (blue - 2 * lag + red) / (step_rad_per_s * step_rad_per_s);
    course.cosine = experiment.paraxial() ? 1 : 1 + lag / k;
}

/// The rms duration times the bandwidth of a pulse that is stretched 400 times.
constexpr double far_stretched = 200;

/// Each input's front is tilted as its beam is. One point along an axis can hold only one such
/// tilt, so there time is counted from the front of the widest band. So it is where that is
/// stretched far, since it would take many points to hold the tilt of its unstretched pulse.
void tilt_fronts(Experiment& experiment, const std::vector<Entry>& entries,
                 const std::vector<Transverse>& own) {
    for (const std::size_t axis : {0, 1}) {
        const Field* widest = nullptr;
        for (std::size_t index = 0; index < experiment.fields.size(); ++index) {
            Field& field = experiment.fields[index];
            const Entry& entry = entries[field.wave];
            if (entry.aim && entry.pulse.width > 0) {
                const double added_per_m = own[index][axis] - entry.aim->arriving_per_m[axis] *
                                                                  (entry.bounded[axis] ? 1 : 0);
                field.input.front_tilt_s_per_m[axis] =
                    entry.front_tilt_s_per_m[axis] +
                    (experiment.model.textbook
                         ? 0
                         : added_per_m / angular_frequency(field.optics.wavelength_m));
                widest = widest == nullptr ||
                                 entry.pulse.bandwidth > entries[widest->wave].pulse.bandwidth
                             ? &field
                             : widest;
            }
        }
        if (widest == nullptr) {
            continue;
        }
        const Extent& pulse = entries[widest->wave].pulse;
        const bool beams = std::ranges::any_of(
            entries, [axis](const Entry& entry) { return entry.bounded[axis]; });
        if (beams && (experiment.model.textbook ||
                      std::abs(pulse.chirp) * pulse.bandwidth * pulse.bandwidth < far_stretched)) {
            continue;
        }
        const double shear = widest->input.front_tilt_s_per_m[axis];
        for (Field& field : experiment.fields) {
            field.course.shear_s_per_m[axis] = shear;
            if (beams) {
                field.input.front_tilt_s_per_m[axis] -=
                    entries[field.wave].pulse.width > 0 ? shear : 0;
                continue;
            }
            const double apart = std::exchange(field.input.front_tilt_s_per_m[axis], 0) - shear;
            if (entries[field.wave].pulse.width > 0 && std::abs(apart) > 1e-3 * std::abs(shear)) {
                add_once(experiment.warnings,
                         Remark{"waves." + experiment.waves[field.wave].name,
                                fmt::format("its pulse front crosses the {}'s by {:.3g} fs/mm, and "
                                            "plane waves take the two as parallel. "
                                            "Give the waves a waist to see how they overlap",
                                            widest->name, apart * 1e12)});
            }
        }
    }
}

}  // namespace

std::array<std::optional<Aim>, 3> triad_aims(const Config& config,
                                             const std::vector<Entry>& entries,
                                             const plugin::Triad& triad) {
    std::array aims = {entries[triad.a].aim, entries[triad.b].aim, entries[triad.c].aim};
    if (aims[0] && aims[1] && aims[2]) {
        aims[(config.waves[triad.c].role & plugin::role::driving) != 0 ? 1 : 2].reset();
    }
    return aims;
}

std::vector<Transverse> set_courses(Experiment& experiment, const std::vector<Entry>& entries) {
    const std::size_t count = experiment.fields.size();
    const auto surface_of = [&](std::size_t field) {
        return experiment.surfaces(experiment.fields[field], {0}, experiment.paraxial())[0];
    };
    std::vector<Transverse> own(count);
    bool needs_carriers = !experiment.model.textbook;
    for (std::size_t index = 0; index < count; ++index) {
        if (const Entry& entry = entries[experiment.fields[index].wave];
            entry.aim && entry.aim->tilted()) {
            own[index] = surface_of(index).across_per_m(*entry.aim);
            needs_carriers = needs_carriers || (own[index][0] != 0 && !entry.bounded[0]) ||
                             (own[index][1] != 0 && !entry.bounded[1]);
        }
    }
    Carriers carriers(count);
    for (const bool driving : {true, false}) {
        for (std::size_t index = 0; index < count && needs_carriers; ++index) {
            const Field& field = experiment.fields[index];
            if (entries[field.wave].aim && field.has(plugin::role::driving) == driving &&
                !carriers[index]) {
                carriers[index] = own[index];
                complete_triads(experiment, carriers, false);
            }
        }
    }
    complete_triads(experiment, carriers, true);
    tilt_fronts(experiment, entries, own);
    std::vector<Transverse> left(count);
    for (std::size_t index = 0; index < count; ++index) {
        Field& field = experiment.fields[index];
        const Entry& entry = entries[field.wave];
        field.course.across_per_m = carriers[index].value_or(Transverse{});
        derive_course(experiment, field);
        for (std::size_t axis = 0; axis < 2 && entry.aim; ++axis) {
            left[index][axis] = own[index][axis] - field.course.across_per_m[axis];
            if (!entry.bounded[axis] &&
                std::abs(left[index][axis]) > 1e-5 * field.wavenumber_per_m()) {
                throw InputError(
                    fmt::format("waves.{}.tilt_{}", experiment.waves[field.wave].name, "xy"[axis]),
                    fmt::format("as a plane wave it can mix only in the direction that the other "
                                "two give it, {:.6g} mrad. Set that, or give the waves a waist.",
                                1e3 * std::asin(field.course.across_per_m[axis] /
                                                field.wavenumber_per_m())));
            }
        }
    }
    for (Interaction& interaction : experiment.interactions) {
        const auto [a, b, c] = interaction.fields;
        const auto across = [&](std::size_t field) {
            return experiment.fields[field].course.across_per_m;
        };
        interaction.delta_k_per_m =
            interaction.collinear_delta_k_per_m +
            angular_mismatch_per_m({surface_of(a), surface_of(b), surface_of(c)},
                                   {across(a), across(b), across(c)});
    }
    return left;
}

}  // namespace triwave
