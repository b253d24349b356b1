#include "accuracy/edges.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "accuracy/cavity_checks.hpp"
#include "accuracy/grid_choice.hpp"
#include "core/text.hpp"
#include "engine/inputs.hpp"

namespace triwave {
namespace {

// "Fitted" is on the random experiments of tests/physics/accuracy.cpp.

/// A leak is measured against a wave's output, or this share of the most that it held. A choice.
constexpr double leak_yardstick_floor = 1e-2;
/// The error in an energy, over the share of it in an edge band. Light that wraps round a window is
/// seldom in the way, but what is aliased mixes at once. Fitted.
constexpr double error_per_window_leak = 0.5;
constexpr double error_per_spectral_leak = 2;
/// A leak falls as exp(-size^(1 / this)): between a Gaussian's 0.5 and an exponential's 1. Fitted.
constexpr double tail_exponent = 0.8;
/// An enlargement aims this far below what is allowed, so that one is usually enough.
constexpr double enlargement_margin = 3;

/// A slab is where the beam is brightest, and leaks more across than the whole. 2 to 7 times, on
/// the benchmark's jobs.
constexpr double slab_over_whole = 2.5;

/// What vacuum noise can put, by chance, into `share` of the grid's modes.
double vacuum_allowance(const Experiment& experiment, const Field& field, const Grid& grid,
                        double share) {
    if (!experiment.noisy()) {
        return 0;
    }
    const double modes = share * static_cast<double>(grid.points());
    return vacuum_intensity(field, grid) * (modes + 5 * std::sqrt(modes));
}

double band_share(std::uint64_t points) {
    std::uint64_t count = 0;
    for (std::uint64_t bin = 0; bin < points; ++bin) {
        count += at_spectral_edge(bin, points) ? 1 : 0;
    }
    return static_cast<double>(count) / static_cast<double>(points);
}

void keep_larger(Leak& leak, double share, std::size_t field) {
    if (share > leak.share) {
        leak = {std::min(share, 1.0), field};
    }
}

/// How many times more a parent's light counts at the edge of a spectrum, because a band just
/// beyond it is phase matched and the centre is not. Derived, for weak conversion: the band gains
/// pi dk L times as much as the centre from the same share of light.
double sideband_weight(const Experiment& experiment, const Axis& along, std::size_t axis) {
    constexpr double farthest =
        4;  // In Nyquist frequencies. No tail that ends within the grid reaches it.
    constexpr double nearest = 0.3;     // What would be aliased to there comes from beyond 1.7.
    constexpr double aliasing = 100;    // Within the grid, that adds to the band as an amplitude.
    constexpr double least_gain = 100;  // Below it, the margins of the first grid suffice.
    double weight = 1;
    for (const Interaction& interaction : experiment.interactions) {
        const double mismatch =
            std::abs(interaction.delta_k_per_m + experiment.carrier_mismatch(interaction));
        for (std::size_t j = 0; j < 3 && interaction.d_eff_m_per_V != 0; ++j) {
            const auto drift = [&](std::size_t place) {
                return envelope_of(experiment, experiment.fields[interaction.fields[place % 3]],
                                   axis)
                    .drift;
            };
            const double place =
                mismatch / std::abs(drift(j) - drift(j + 1)) * along.spacing() / pi;
            const double gain = pi * mismatch * experiment.length_m;
            if (gain > least_gain && place > nearest && place < farthest) {
                weight = std::max(weight, gain * (place > 1 - edge_band ? 1 : aliasing));
            }
        }
    }
    return weight;
}

/// The factor that should take a leak down to `allowed`.
double growth(double share, double allowed) {
    const double ratio = std::log(allowed / enlargement_margin) / std::log(std::min(share, 0.3));
    return std::clamp(std::pow(ratio, tail_exponent), 1.2, 2.5);
}

/// Light that is cut off by the window has a false spectrum, and light that is sampled too coarsely
/// rings out to the edges. Where both show, the first guess tells which is the cause.
AxisLeaks causes(AxisLeaks leaks, const Axis& axis, const Need& guess, double limit) {
    if (leaks.window.share > limit && leaks.spectrum.share > limit) {
        const bool wide = axis.size >= guess.size;
        const bool fine = axis.spacing() <= guess.spacing;
        if (fine && !wide) {
            leaks.spectrum.share = 0;
        } else if (wide && !fine) {
            leaks.window.share = 0;
        }
    }
    return leaks;
}

std::string percent(double share) { return fmt::format("{:.2g} %", std::min(100 * share, 99.0)); }

}  // namespace

Leaks input_leaks(const Plan& plan, const Grid& grid) {
    const Experiment& experiment = plan.experiment;
    Leaks leaks;
    for (const std::size_t axis : grid_axes) {
        const Axis& along = axis_of(grid, axis);
        for (std::size_t field = 0; field < experiment.fields.size(); ++field) {
            const Envelope envelope = envelope_of(experiment, experiment.fields[field], axis);
            if (!envelope.bounded()) {
                // Light that is made past the highest frequency would be aliased unseen.
                if (along.points > 1 && std::abs(envelope.carrier) > pi / along.spacing() &&
                    !(axis == time_axis && experiment.fields[field].stretch)) {
                    keep_larger(leaks[axis].spectrum, 1, field);
                }
                continue;
            }
            if (along.points == 1) {
                keep_larger(leaks[axis].spectrum, 1, field);
                continue;
            }
            const auto beyond = [](double distance, double width) {
                return std::erfc(distance / (std::numbers::sqrt2 * width)) / 2;
            };
            const double half = along.size / 2;
            keep_larger(leaks[axis].window,
                        beyond(half - envelope.centre, envelope.width_at(0)) +
                            beyond(half + envelope.centre, envelope.width_at(0)),
                        field);
            // Between two planes, light could pass through the edge unseen.
            if (std::abs(envelope.centre_at(experiment.length_m)) > half) {
                keep_larger(leaks[axis].window, 0.5, field);
            }
            if (axis == time_axis && experiment.fields[field].stretch) {
                continue;
            }
            const double highest = pi / along.spacing();
            keep_larger(leaks[axis].spectrum,
                        beyond(highest - envelope.carrier, envelope.bandwidth) +
                            beyond(highest + envelope.carrier, envelope.bandwidth),
                        field);
        }
    }
    return leaks;
}

Leaks find_leaks(const Plan& plan, const Pass& pass) {
    const Experiment& experiment = plan.experiment;
    Leaks leaks = input_leaks(plan, pass.grid);
    for (const std::size_t axis : grid_axes) {
        const std::uint64_t points = axis_of(pass.grid, axis).points;
        // Where no input varies, each mode of the grid evolves exactly, whatever the grid.
        if (points == 1 || plan.needs[axis].size == 0) {
            continue;
        }
        const double weight = experiment.noisy() ||
                                      (axis == time_axis && experiment.long_pulse_in_cavity()) ||
                                      (axis == time_axis && experiment.model.slices)
                                  ? 1
                                  : sideband_weight(experiment, axis_of(pass.grid, axis), axis);
        for (std::size_t field = 0; field < experiment.fields.size(); ++field) {
            const double yardstick = pass.yardstick(field, leak_yardstick_floor);
            const double vacuum = vacuum_allowance(experiment, experiment.fields[field], pass.grid,
                                                   band_share(points));
            const bool endless = experiment.unbounded(field, axis);
            for (const PlaneSample& sample : pass.along[field]) {
                if (!endless) {
                    keep_larger(leaks[axis].window, (sample.at_edge[axis] - vacuum) / yardstick,
                                field);
                }
                keep_larger(leaks[axis].spectrum,
                            (experiment.fields[field].input.lit() ? weight : 1) *
                                (sample.at_spectral_edge[axis] - vacuum) / yardstick,
                            field);
            }
            // The arms may have lost it beyond either edge.
            if (axis != time_axis && !pass.cavity.dropped.empty()) {
                keep_larger(leaks[axis].window, dropped_share(experiment, pass, field) / 8, field);
                keep_larger(leaks[axis].spectrum, dropped_share(experiment, pass, field) / 8,
                            field);
            }
        }
    }
    // Next to a threshold, a little error in the gain is much in the output.
    for (AxisLeaks& axis : leaks) {
        for (Leak* leak : {&axis.window, &axis.spectrum}) {
            leak->share = std::min(1.0, leak->share * std::max(1.0, sensitivity_of(pass.cavity) /
                                                                        unwatched_sensitivity));
        }
    }
    return leaks;
}

// Fine structure comes from saturation, which is alike along both axes.
Leaks leaks_of_whole(Leaks slab, std::size_t flat) {
    AxisLeaks& kept = slab[1 - flat];
    kept.window.share /= slab_over_whole;
    kept.spectrum.share /= slab_over_whole;
    slab[flat] = kept;
    return slab;
}

double grid_error(const Leaks& leaks) {
    double error = 0;
    for (const AxisLeaks& axis : leaks) {
        error += error_per_window_leak * axis.window.share +
                 error_per_spectral_leak * axis.spectrum.share;
    }
    return error;
}

bool enlarge(const Plan& plan, const Grid& grid, const Leaks& leaks, bool cheap, Needs& needs) {
    const double allowed = plan.allowed_leak();
    // With this spacing the band reaches down to zero frequency, so it is tried before any finer
    // one.
    double half_cycle_s = HUGE_VAL;
    for (const Field& field : plan.experiment.fields) {
        if (field.has(plugin::role::driving)) {
            half_cycle_s = std::min(half_cycle_s, field.optics.wavelength_m / (2 * speed_of_light));
        }
    }
    const auto factor = [&](double share) {
        return cheap ? std::pow(growth(share, allowed), 0.5) : growth(share, allowed);
    };
    bool enlarged = false;
    for (const std::size_t axis : grid_axes) {
        const Axis& along = axis_of(grid, axis);
        const AxisConfig& fixed = axis_of(plan.fixed_grid, axis);
        const double window = leaks[axis].window.share;
        const double spectrum = leaks[axis].spectrum.share;
        // With one of the two fixed and failing, its artefacts would enlarge the other without end.
        const bool wider = window > allowed && !fixed.size && !(fixed.points && spectrum > allowed);
        const bool finer =
            spectrum > allowed && !fixed.points && !(fixed.size && window > spectrum);
        if (!wider && !finer) {
            continue;
        }
        enlarged = true;
        // What only just passed must not lose the margin that the old grid had to spare.
        if (window > allowed / 30) {
            needs[axis].size = along.size * (wider ? factor(window) : 1);
        }
        if (spectrum > allowed / 30) {
            needs[axis].spacing = along.spacing() / (finer ? factor(spectrum) : 1);
            if (axis == time_axis && along.spacing() > 1.2 * half_cycle_s) {
                needs[axis].spacing = std::max(needs[axis].spacing, half_cycle_s);
            }
        }
    }
    return enlarged;
}

Remarks leak_warnings(const Plan& plan, const Grid& grid, const Leaks& leaks) {
    const double limit = plan.spoiling_error();
    Remarks warnings;
    for (const std::size_t axis : grid_axes) {
        const Axis& along = axis_of(grid, axis);
        const AxisNames& names = axis_names[axis];
        const Need& guess = plan.needs[axis];
        const auto [window, spectrum] = causes(leaks[axis], along, guess, limit);
        const auto wave = [&](const Leak& leak) { return plan.experiment.fields[leak.field].name; };
        if (along.points == 1 && spectrum.share > limit) {
            warnings.push_back(
                {std::string("grid.") + names.points_key,
                 fmt::format("one point cannot hold the shape of the {} along {}, so only its peak "
                             "is simulated. Use {}, or leave it out",
                             wave(spectrum), names.letter,
                             quick_count(std::max(guess.size, along.size) / guess.spacing, axis))});
            continue;
        }
        double size = along.size;
        double spacing = std::min(along.spacing(), guess.spacing);
        if (window.share > limit) {
            size = round_size(std::max(guess.size, size * growth(window.share, limit)));
        }
        if (spectrum.share > limit) {
            spacing = std::min(guess.spacing, along.spacing() / growth(spectrum.share, limit));
        }
        if (window.share > limit) {
            warnings.push_back(
                {std::string("grid.") + names.size_key,
                 fmt::format("{} is too {}: {} of the {} reaches the edge along {}, where it "
                             "wraps round. Use \"{}\", with grid.{} = {}",
                             with_prefix(along.size, names.unit),
                             axis == time_axis ? "short" : "narrow", percent(window.share),
                             wave(window), names.letter, with_prefix(size, names.unit),
                             names.points_key, quick_count(size / spacing, axis))});
        }
        if (spectrum.share > limit) {
            warnings.push_back(
                {std::string("grid.") + names.points_key,
                 fmt::format("{} points are too {}: {} of the {} reaches the edge of the "
                             "spectrum along {}. Use {}",
                             along.points, axis == time_axis ? "few" : "coarse",
                             percent(spectrum.share), wave(spectrum), names.letter,
                             quick_count(size / spacing, axis))});
        }
    }
    return warnings;
}

Remarks range_warnings(const Plan& plan, const Pass& pass) {
    Remarks warnings;
    const Axis& time = pass.grid.t;
    for (std::size_t index = 0; index < plan.experiment.fields.size(); ++index) {
        const Field& field = plan.experiment.fields[index];
        const auto [lowest, highest] = field.exact_dispersion
                                           ? field.material.value().known_offsets()
                                           : std::array<double, 2>{};
        // A carrier that is itself out of range has had its warning.
        if (!field.exact_dispersion || lowest > 0 || highest < 0) {
            continue;
        }
        double outside = 0;
        double bins = 0;
        const std::vector<double> offsets = part_offsets(pass.out[index], time);
        for (std::uint64_t bin = 0; bin < time.points; ++bin) {
            if (offsets[bin] < lowest || offsets[bin] > highest) {
                outside += parts_by_offset(pass.out[index])[bin];
                ++bins;
            }
        }
        outside -= vacuum_allowance(plan.experiment, field, pass.grid,
                                    bins / static_cast<double>(time.points));
        if (const double share = outside / std::max(pass.out[index].total, pass.faintest);
            share > 0.01) {
            const auto nanometres = [&](double offset) {
                return 1e9 / (1 / field.optics.wavelength_m + offset / (two_pi * speed_of_light));
            };
            warnings.push_back(
                {"", fmt::format("{} of the {} lies outside {:.0f} to {:.0f} nm, where the index "
                                 "of {} is known; "
                                 "there its dispersion is only a smooth continuation",
                                 percent(share), field.name, nanometres(highest),
                                 nanometres(lowest), plan.experiment.material)});
        }
    }
    return warnings;
}

}  // namespace triwave
