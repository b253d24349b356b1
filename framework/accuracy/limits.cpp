// Each limit is one function of the evidence, and `checks` lists them.
#include "accuracy/limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "accuracy/damage.hpp"
#include "core/text.hpp"
#include "engine/inputs.hpp"
#include "optics/grating.hpp"
#include "optics/matching.hpp"
#include "optics/nonlinearity.hpp"
#include "optics/polarization.hpp"
#include "optics/ranges.hpp"

namespace triwave {
namespace {

/// A Kerr phase of 1 rad changes a spectrum's width by a third.
constexpr double kerr_limit_rad = 1;
/// The share of a wave that a process which is left out may take.
constexpr double loss_limit = 0.05;
/// Of the order of what borates and oxides have just past the two-photon edge.
constexpr double usual_tpa_m_per_W = 5e-12;
/// A Gaussian with this rms bandwidth, over its frequency, lasts 2.2 cycles.
constexpr double few_cycle_bandwidth = 0.085;
/// Five lobes from its peak, sinc^2 is under 0.4 % of it.
constexpr double far_mismatch_rad = 10 * pi;
/// A Gaussian beam and pulse lose this share of what their peak does: 2^(-3/2).
constexpr double mean_over_peak = 0.35;

struct Evidence {
    const Plan& plan;
    const Experiment& experiment;
    const Pass& pass;

    [[nodiscard]] const std::string& wave(std::size_t field) const {
        return experiment.waves[experiment.fields[field].wave].name;
    }
};

/// With none on file, that of fused silica, scaled by the root of Miller's rule for the third
/// order. That gives 4e-20 m^2/W for BBO and 1e-19 for KTP, within a factor of two of what is
/// measured.
double likely_n2_m2_per_W(const Material& material, const Field& field) {
    if (const std::optional<plugin::Datum> known =
            nearest_datum(material.info().n2_m2_per_W, field.optics.wavelength_m)) {
        return known->value;
    }
    const auto miller = [](double n) { return std::pow(n * n - 1, 4) / (n * n); };
    return 2.6e-20 * std::sqrt(miller(field.optics.index) / miller(1.45));
}

void check_kerr_phase(const Evidence& seen, Remarks& warnings) {
    if (seen.plan.solver.kerr || !seen.experiment.data) {
        return;
    }
    std::pair<double, std::size_t> largest;
    for (std::size_t index = 0; index < seen.experiment.fields.size(); ++index) {
        const Field& field = seen.experiment.fields[index];
        largest =
            std::max(largest, {two_pi / field.optics.wavelength_m *
                                   std::abs(likely_n2_m2_per_W(*seen.experiment.data, field)) *
                                   peak_along(seen.pass, index),
                               index});
    }
    if (largest.first > kerr_limit_rad) {
        warnings.push_back(
            {"solver.kerr",
             fmt::format("the Kerr effect is off, and would give the {} a phase (B-integral) of "
                         "about {:.2g} rad, "
                         "with the broadening and self-focusing that follow. Set it to true",
                         seen.wave(largest.second), largest.first)});
    }
}

/// By J. H. Marburger, Prog. Quantum Electron. 4, 35 (1975).
void check_collapse(const Evidence& seen, Remarks& warnings) {
    for (std::size_t index = 0; index < seen.experiment.fields.size() && has_space(seen.pass.grid);
         ++index) {
        const Field& field = seen.experiment.fields[index];
        const Measurement& light = brighter_face(seen.pass, index);
        if (!(field.n2_m2_per_W > 0 && light.total > 0) || seen.experiment.unbounded(index, 0)) {
            continue;
        }
        const double wavelength_m = field.optics.wavelength_m;
        const double power_W =
            std::ranges::max(light.profile[time_axis]) * cell_area(seen.pass.grid);
        const double ratio =
            power_W * field.optics.index * field.n2_m2_per_W / (0.15 * wavelength_m * wavelength_m);
        const double rayleigh_m =
            field.wavenumber_per_m() * power_W /
            (pi *
             seen.pass.along[index][&light == &seen.pass.in[index] ? 0 : seen.pass.z_m.size() - 1]
                 .peak);
        const double distance_m =
            0.367 * rayleigh_m / std::sqrt(std::pow(std::sqrt(ratio) - 0.852, 2) - 0.0219);
        if (ratio > 1 && distance_m < 2 * seen.experiment.length_m) {
            warnings.push_back(
                {"waves." + seen.wave(index),
                 fmt::format("it has {:.2g} times the critical power, and self-focuses to a "
                             "collapse within about {}. Nothing in the "
                             "equations stops that, and the crystal may be damaged. Lower its "
                             "power, widen the beam or shorten crystal.length",
                             ratio, with_prefix(distance_m, "m"))});
        }
    }
}

void check_two_photon(const Evidence& seen, Remarks& warnings) {
    for (std::size_t index = 0; index < seen.experiment.fields.size() && seen.experiment.data;
         ++index) {
        const Field& field = seen.experiment.fields[index];
        const double loss =
            -std::expm1(-mean_over_peak * usual_tpa_m_per_W * peak_along(seen.pass, index));
        if (!field.optics.tpa_m_per_W &&
            field.optics.wavelength_m / 2 < seen.experiment.data->info().transparency_m.low &&
            loss > loss_limit) {
            add_once(
                warnings,
                Remark{"crystal.optics." + seen.wave(index) + ".tpa",
                       fmt::format("two photons of {} bridge the gap of {}, and no two-photon "
                                   "absorption is on file. A usual {:.1f} cm/GW "
                                   "would take about {:.0f} % of this wave. Give it, or 0",
                                   length_text(field.optics.wavelength_m), seen.experiment.material,
                                   usual_tpa_m_per_W * 1e11, 100 * loss)});
        }
    }
}

void check_temperature(const Evidence& seen, Remarks& warnings) {
    if (!seen.pass.heat || !seen.experiment.data) {
        return;
    }
    const plugin::Range fitted = seen.experiment.data->fitted_temperatures_K(all_axes);
    const double oven_K = seen.experiment.cut.temperature_K;
    const double hottest_K = oven_K + seen.pass.heat->max_rise_K;
    // A formula of no stated range is trusted as far as ovens go.
    if (hottest_K >
        std::max(std::isnan(fitted.high) ? zero_celsius + 300 : fitted.high, oven_K) + 5) {
        warnings.push_back(
            {"thermal",
             fmt::format(
                 "the hottest point is at {}, past the range of the index formula of {}{}. Lower "
                 "the "
                 "power, or cool more of thermal.faces",
                 celsius_text(hottest_K), seen.experiment.material,
                 std::isnan(fitted.high) ? "" : ", which ends at " + celsius_text(fitted.high))});
    }
}

void check_cycles(const Evidence& seen, Remarks& warnings) {
    for (std::size_t index = 0; index < seen.experiment.fields.size(); ++index) {
        const Field& field = seen.experiment.fields[index];
        const Moments band =
            spectral_moments(brighter_face(seen.pass, index), seen.pass.grid, time_axis);
        const double width =
            std::sqrt(band.variance) / (angular_frequency(field.optics.wavelength_m) + band.mean);
        if (!field.input.noisy() && brighter_face(seen.pass, index).total > seen.pass.faintest &&
            width > few_cycle_bandwidth) {
            warnings.push_back(
                {"waves." + seen.wave(index),
                 fmt::format(
                     "its band is that of a pulse of {:.2g} cycles. Its own harmonics and "
                     "difference frequencies then overlap the "
                     "other waves, and envelopes leave those out. Give the input a longer duration",
                     std::sqrt(2 * std::numbers::ln2) / (two_pi * width))});
        }
    }
}

/// The share of the weaker of two fields that their sum would take, in one polarization.
double sum_conversion(const Evidence& seen, const std::array<std::size_t, 2>& pair,
                      double wavelength_m, const std::string& letter) {
    const Experiment& experiment = seen.experiment;
    const Material& material = experiment.data.value();
    const Wave sum = wave_in(material, experiment.cut, letter);
    if ((sum.axes() & ~material.info().axes) != 0) {
        return 0;
    }
    const Eigenwave made = sum.at(wavelength_m);
    const double slowness_s_per_m = sum.wavenumber(angular_frequency(wavelength_m))[1];
    std::array<Vector, 3> directions = {Vector{}, Vector{}, made.field};
    Transverse across{};
    double mismatch_per_m = 0;
    double spread_per_m = 0;
    for (std::size_t j = 0; j < 2; ++j) {
        const Field& field = experiment.fields[pair[j]];
        const Moments band =
            spectral_moments(brighter_face(seen.pass, pair[j]), seen.pass.grid, time_axis);
        const double slip_s_per_m = slowness_s_per_m - field.optics.group_index / speed_of_light;
        directions[j] = wave_in(material, experiment.cut, field.optics.polarization)
                            .at(field.optics.wavelength_m)
                            .field;
        across = {across[0] + field.course.across_per_m[0],
                  across[1] + field.course.across_per_m[1]};
        mismatch_per_m += slip_s_per_m * band.mean - field.wavenumber_per_m() * field.course.cosine;
        spread_per_m = std::hypot(spread_per_m, slip_s_per_m * std::sqrt(band.variance));
    }
    const WaveSurface surface(material.indices(wavelength_m, experiment.cut.temperature_K),
                              sum.direction, sum.mode, experiment.axes, two_pi / wavelength_m);
    mismatch_per_m += surface.wavenumber_per_m() + surface.lag_per_m(across);
    double d_m_per_V = Nonlinearity(material).effective(directions);
    if (const double grating_per_m = experiment.cut.poling_period_m > 0
                                         ? two_pi / experiment.cut.period_at_temperature_m
                                         : 0;
        grating_per_m > 0) {
        const double order = 2 * std::floor(std::abs(mismatch_per_m) / grating_per_m / 2) +
                             1;  // The nearest odd one.
        mismatch_per_m = std::abs(mismatch_per_m) - order * grating_per_m;
        d_m_per_V *= 2 / (pi * order);
    }
    // The mean of sinc^2 over the light's band.
    const double length_m = experiment.length_m;
    const double width_per_m = std::hypot(spread_per_m, 2.5 / length_m);
    const double matched = std::max(
        2.5 / (width_per_m * length_m) * std::exp(-std::pow(mismatch_per_m / width_per_m, 2) / 2),
        2 / (std::pow(width_per_m * length_m, 2) + std::pow(mismatch_per_m * length_m, 2)));
    const std::size_t stronger =
        peak_along(seen.pass, pair[0], 0.5) > peak_along(seen.pass, pair[1], 0.5) ? 0 : 1;
    const WaveOptics& weak = experiment.fields[pair[1 - stronger]].optics;
    const double kappas = std::pow(two_pi * d_m_per_V, 2) /
                          (weak.index * weak.wavelength_m * made.index * wavelength_m);
    return mean_over_peak * matched * kappas * (pair[0] == pair[1] ? 0.5 : 1) *
           std::pow(peak_along(seen.pass, pair[stronger], 0.5), 2) /
           experiment.fields[pair[stronger]].intensity_per_field2();
}

void check_other_processes(const Evidence& seen, Remarks& warnings) {
    const Experiment& experiment = seen.experiment;
    for (std::size_t one = 0; one < experiment.fields.size() && experiment.data; ++one) {
        for (std::size_t two = one; two < experiment.fields.size(); ++two) {
            const Material& material = *experiment.data;
            const double wavelength_m = 1 / (1 / experiment.fields[one].optics.wavelength_m +
                                             1 / experiment.fields[two].optics.wavelength_m);
            if (outside(wavelength_m, usable_wavelengths_m(material)) ||
                brighter_face(seen.pass, one).total == 0 ||
                brighter_face(seen.pass, two).total == 0) {
                continue;
            }
            for (const char letter :
                 usual_letters(material, {experiment.cut.theta_rad, experiment.cut.phi_rad})) {
                const bool simulated =
                    std::ranges::any_of(experiment.interactions, [&](const Interaction& own) {
                        return std::minmax(own.fields[0], own.fields[1]) == std::minmax(one, two) &&
                               experiment.fields[own.fields[2]].optics.polarization[0] == letter;
                    });
                const double share = simulated ? 0
                                               : sum_conversion(seen, {one, two}, wavelength_m,
                                                                std::string(1, letter));
                if (share > loss_limit) {
                    warnings.push_back(
                        {"process",
                         fmt::format("{} to {} ({}) is nearly phase matched too, and is left out. "
                                     "It could take {}. Move the wavelength, the cut or the "
                                     "beams' angle away from it, or use the process \"cascade\" "
                                     "where that has it",
                                     one == two ? "SHG of the " + experiment.fields[one].name
                                                : "SFG of the " + experiment.fields[one].name +
                                                      " and the " + experiment.fields[two].name,
                                     length_text(wavelength_m), letter,
                                     share < 0.5 ? fmt::format("about {:.0f} % of the weaker wave",
                                                               100 * share)
                                                 : "much of the weaker wave")});
                }
            }
        }
    }
}

void check_matching(const Evidence& seen, Remarks& warnings) {
    const Experiment& experiment = seen.experiment;
    const Interaction& first = experiment.interactions[0];
    if (!experiment.data || experiment.mismatch_given || first.d_eff_m_per_V == 0) {
        return;
    }
    // Some part of the grating, or of a band, may match.
    const auto [lowest, highest] = experiment.poling.mismatch_span(first.poling_order);
    const double centre_per_m = first.delta_k_per_m + experiment.carrier_mismatch(first);
    double reach_per_m = 2 * gain_exponent(experiment) / experiment.length_m;
    for (std::size_t j = 0; j < 3; ++j) {
        for (const std::size_t axis : grid_axes) {
            const Envelope one = envelope_of(experiment, experiment.fields[first.fields[j]], axis);
            const Envelope made =
                envelope_of(experiment, experiment.fields[first.fields[(j + 1) % 3]], axis);
            const double k = 2 * one.bandwidth;
            reach_per_m +=
                k * std::abs(one.drift - made.drift) + std::abs(one.spreading) * k * k / 2;
        }
    }
    const double miss_per_m = std::max(centre_per_m + lowest, -centre_per_m - highest);
    if ((miss_per_m - reach_per_m) * experiment.length_m > far_mismatch_rad) {
        warnings.push_back(
            {experiment.cut.poling_period_m > 0 ? "crystal.poling_period" : "crystal.theta",
             fmt::format("the crystal is far from phase matched: dk L is {:.4g} rad. What is left "
                         "depends on its exact length. "
                         "Make the period, an angle or the temperature \"auto\"",
                         centre_per_m * experiment.length_m)});
    }
}

void check_overlap(const Evidence& seen, Remarks& warnings) {
    for (std::size_t index = 0; index < seen.experiment.fields.size(); ++index) {
        if (brighter_face(seen.pass, index).total < seen.pass.faintest &&
            !seen.experiment.fields[index].input.lit()) {
            add_once(
                warnings,
                Remark{"waves", fmt::format("the inputs all but miss each other: the {} is under a "
                                            "millionth of what they could make, and the "
                                            "estimated error is relative to that millionth. Check "
                                            "each delay, offset and tilt",
                                            seen.wave(index))});
        }
    }
}

void check_damage(const Evidence& seen, Remarks& warnings) {
    if (const std::optional<Remark> warning = damage_warning(seen.experiment, seen.pass)) {
        warnings.push_back(*warning);
    }
}

constexpr std::array checks = {check_overlap,         check_kerr_phase,  check_collapse,
                               check_two_photon,      check_temperature, check_cycles,
                               check_other_processes, check_matching,    check_damage};

}  // namespace

bool collapses(const Plan& plan, const Pass& pass) {
    Remarks warnings;
    check_collapse({plan, plan.experiment, pass}, warnings);
    return !warnings.empty();
}

bool has_few_cycles(const Plan& plan, const Pass& pass) {
    Remarks warnings;
    check_cycles({plan, plan.experiment, pass}, warnings);
    return !warnings.empty();
}

Remarks limit_warnings(const Plan& plan, const Pass& pass) {
    Remarks warnings;
    for (const auto check : checks) {
        check({plan, plan.experiment, pass}, warnings);
    }
    return warnings;
}

}  // namespace triwave
