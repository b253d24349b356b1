#include "accuracy/grid_estimate.hpp"

#include <algorithm>
#include <cmath>

#include "accuracy/cavity_checks.hpp"
#include "engine/inputs.hpp"

namespace triwave {
namespace {

/// Places along the crystal, in shares of its length, at which the envelopes are looked at.
constexpr std::array<double, 9> stations = {0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1};

// Fitted on the random experiments of tests/physics/accuracy.cpp.
/// A wave is reshaped while it slips through this many rms widths of the one that drives it.
constexpr double overlap_widths = 8;
/// No gain exponent is larger: even vacuum noise has depleted the pump by then.
constexpr double saturating_exponent = 16;
/// The variance that a spectrum gains for each unit of reshaping, over that of the reshaping wave.
constexpr double broadening_by_reshaping = 0.8;
/// The width of light that is made, over that of its narrower parent.
constexpr double product_width = 0.8;
/// The share of its free spreading that it has, since phase matching trims the fastest light.
constexpr double product_spreading = 0.55;
/// From this gain exponent on, most of it is born near the exit, and so spreads still less.
constexpr double late_birth_exponent = 5;
/// The steps must resolve the mismatch this many rms widths out in the spectrum.
constexpr double resolved_bandwidths = 1.5;
/// Runge-Kutta steps damp a phase that turns quickly, so Kerr's counts this many times.
constexpr double kerr_weight = 3;

double square(double value) { return value * value; }

/// The peak |A| of an input at z, with no coupling.
double amplitude_at(const Experiment& experiment, const Field& field, double z_m) {
    double intensity = field.input.intensity_W_per_m2;
    for (const std::size_t axis : grid_axes) {
        if (const Envelope envelope = envelope_of(experiment, field, axis); envelope.bounded()) {
            intensity *= envelope.width / envelope.width_at(z_m);
        }
    }
    return std::sqrt(intensity / field.intensity_per_field2());
}

/// Where along the crystal an input's beam is narrowest.
double focus_of(const Experiment& experiment, const Field& field) {
    const Envelope envelope = envelope_of(experiment, field, 0);
    return std::clamp(-envelope.chirp / envelope.spreading, 0.0, experiment.length_m);
}

/// The lowest and the highest mismatch that the centres of the spectra meet along the crystal.
std::array<double, 2> mismatch_span(const Experiment& experiment, const Interaction& interaction) {
    const double centre = interaction.delta_k_per_m + experiment.carrier_mismatch(interaction);
    const auto [lowest, highest] = experiment.poling.mismatch_span(interaction.poling_order);
    return {centre + lowest, centre + highest};
}

/// The peak Kerr phase per metre, of the field that gains most.
double kerr_rate(const Experiment& experiment, double z_m) {
    double highest = 0;
    for (const Field& field : experiment.fields) {
        double rate = 0;
        for (const Field& cause : experiment.fields) {
            rate += std::abs(Experiment::kerr_rate(field, cause)) * cause.intensity_per_field2() *
                    square(amplitude_at(experiment, cause, z_m));
        }
        highest = std::max(highest, rate);
    }
    return highest;
}

/// How many times Kerr broadens a Gaussian's spectrum: Potasek et al., JOSA B 3, 205 (1986).
double kerr_broadening(const Experiment& experiment) {
    if (!experiment.kerr()) {
        return 1;
    }
    double phase = 0;
    for (const double station : stations) {
        phase += kerr_rate(experiment, station * experiment.length_m) * experiment.length_m /
                 stations.size();
    }
    // 0.77 is their 4 / sqrt(27). The phase counts only linearly past 2 rad, since the tails are
    // shorter than a Gaussian's, and dispersion often stops the broadening early.
    return std::sqrt(1 + 0.77 * std::min(phase * phase, 2 * phase));
}

/// The rate, in 1/m, at which the input in place j of an interaction makes the other two exchange
/// light: the parametric gain for j = 2, and the rate of conversion otherwise.
struct Rate {
    double peak = 0;
    double mean = 0;
};

Rate coupling_rate(const Experiment& experiment, const Interaction& interaction, std::size_t j) {
    const std::array<double, 3> kappa = experiment.kappas(interaction);
    const double coupling = std::sqrt(kappa[(j + 1) % 3] * kappa[(j + 2) % 3]);
    const Field& field = experiment.fields[interaction.fields[j]];
    const double length = experiment.length_m;
    Rate rate{.peak = coupling * amplitude_at(experiment, field, focus_of(experiment, field))};
    for (const double station : stations) {
        const double here = coupling * amplitude_at(experiment, field, station * length);
        rate.peak = std::max(rate.peak, here);
        rate.mean += here / stations.size();
    }
    return rate;
}

/// The exponent by which the input in place j reshapes the others, before they walk off it.
double reshaping(const Experiment& experiment, const Interaction& interaction, std::size_t j) {
    const Rate rate = coupling_rate(experiment, interaction, j);
    double length = experiment.length_m;
    for (const std::size_t axis : grid_axes) {
        const auto along = [&](std::size_t place) {
            return envelope_of(experiment, experiment.fields[interaction.fields[place % 3]], axis);
        };
        const double slip = std::max(std::abs(along(j).drift - along(j + 1).drift),
                                     std::abs(along(j).drift - along(j + 2).drift));
        if (along(j).bounded() && slip > 0) {
            length = std::min(length,
                              overlap_widths * along(j).width_at(experiment.length_m / 2) / slip);
        }
    }
    // Far from phase matching only the cascaded phase is left.
    const auto [lowest, highest] = mismatch_span(experiment, interaction);
    const double mismatch = std::max({lowest, -highest, (highest - lowest) / 4});
    const double matched = std::min(1.0, 2 * rate.peak / std::abs(mismatch));
    return rate.peak > 0 ? std::min(rate.mean * length * matched, saturating_exponent) : 0;
}

bool amplifies_noise(const Experiment& experiment, const Interaction& interaction) {
    return (experiment.fields[interaction.fields[0]].input.noisy() ||
            experiment.fields[interaction.fields[1]].input.noisy()) &&
           coupling_rate(experiment, interaction, 2).peak > 0;
}

/// What the modes +k of field a and -k of field b add to the mismatch, for each k along one axis.
std::vector<double> pair_mismatch(const Experiment& experiment, const Interaction& interaction,
                                  std::size_t axis, std::vector<double> k) {
    std::vector<double> mismatch(k.size());
    for (std::size_t j = 0; j < 2; ++j) {
        const Field& field = experiment.fields[interaction.fields[j]];
        const Envelope envelope = envelope_of(experiment, field, axis);
        const std::vector<double> temporal =
            axis == time_axis ? experiment.dispersion(field, k) : std::vector<double>();
        for (std::size_t i = 0; i < k.size(); ++i) {
            mismatch[i] -= axis == time_axis
                               ? temporal[i]
                               : k[i] * (envelope.spreading * k[i] / 2 - envelope.drift);
            k[i] = -k[i];
        }
    }
    return mismatch;
}

double tolerated_mismatch(const Experiment& experiment, const Interaction& interaction) {
    const auto [lowest, highest] = experiment.poling.mismatch_span(interaction.poling_order);
    return 2 * coupling_rate(experiment, interaction, 2).peak + 2 * two_pi / experiment.length_m +
           std::max(-lowest, highest);
}

/// How far from the carrier, along one axis, the nearest band of gain ends.
double gain_band_edge(const Experiment& experiment, const Interaction& interaction,
                      std::size_t axis) {
    const Field& a = experiment.fields[interaction.fields[0]];
    const Field& b = experiment.fields[interaction.fields[1]];
    // Beyond these, neither an envelope nor a paraxial beam describes the light.
    const double limit = axis == time_axis
                             ? 0.6 * std::min(a.photon_J(), b.photon_J()) / reduced_planck
                             : 0.25 * std::min(a.wavenumber_per_m(), b.wavenumber_per_m());
    const double tolerated = tolerated_mismatch(experiment, interaction);
    double edge = 0;
    for (const double sign : {-1.0, 1.0}) {
        std::vector<double> k(300);
        for (std::size_t i = 0; i < k.size(); ++i) {
            k[i] = sign * limit * std::pow(0.97, static_cast<double>(k.size() - 1 - i));
        }
        const std::vector<double> mismatch = pair_mismatch(experiment, interaction, axis, k);
        bool entered = false;
        for (std::size_t i = 1; i < k.size(); ++i) {
            const double here = interaction.delta_k_per_m + mismatch[i];
            const double before = interaction.delta_k_per_m + mismatch[i - 1];
            if (std::abs(here) < tolerated || here * before < 0) {
                entered = true;
                edge = std::max(edge, std::abs(k[i]));
            } else if (entered) {
                break;
            }
        }
    }
    return edge;
}

/// The rms width of the spectrum that an interaction makes along one axis.
double mixed_bandwidth(const Experiment& experiment, const Interaction& interaction,
                       std::size_t axis) {
    if (interaction.d_eff_m_per_V == 0) {
        return 0;
    }
    std::array<double, 3> variance{};
    double narrowing = 0;
    for (std::size_t j = 0; j < 3; ++j) {
        const Field& field = experiment.fields[interaction.fields[j]];
        variance[j] = square(envelope_of(experiment, field, axis).bandwidth);
        narrowing = std::max(narrowing, reshaping(experiment, interaction, j) * variance[j]);
    }
    std::sort(variance.begin(), variance.end());
    return std::sqrt(variance[1] + variance[2] + broadening_by_reshaping * narrowing);
}

/// How far from the grid's centre the light made in place j gets, `sigmas` widths out.
double reach_of_product(const Experiment& experiment, const Interaction& interaction, std::size_t j,
                        std::size_t axis, double bandwidth, double sigmas) {
    const auto along = [&](std::size_t place) {
        return envelope_of(experiment, experiment.fields[interaction.fields[place % 3]], axis);
    };
    const Envelope product = along(j);
    // The sum wave diffracts less than the beams that make it.
    const double spreading = j == 2 && axis != time_axis ? 0 : product.spreading;

    const double spread_per_m =
        product_spreading * bandwidth * spreading /
        std::sqrt(1 + reshaping(experiment, interaction, 2) / late_birth_exponent);
    double reach = 0;
    for (const double station : stations) {
        const double z = station * experiment.length_m;
        const double rest = experiment.length_m - z;
        // It is born where the narrower of its parents is.
        Envelope parent = along(j + 1);
        if (const Envelope other = along(j + 2);
            !parent.bounded() || (other.bounded() && other.width_at(z) < parent.width_at(z))) {
            parent = other;
        }
        if (parent.bounded()) {
            const double width =
                std::hypot(product_width * parent.width_at(z), spread_per_m * rest);
            reach = std::max(reach,
                             std::abs(parent.centre_at(z) + product.drift * rest) + sigmas * width);
        }
    }
    return reach;
}

Need need_along(const Experiment& experiment, std::size_t axis, double sigmas) {
    double reach = 0;
    double bandwidth = 0;
    double carrier = 0;
    for (const Field& field : experiment.fields) {
        const Envelope envelope = envelope_of(experiment, field, axis);
        carrier = std::max(carrier, std::abs(envelope.carrier));
        if (!envelope.bounded()) {
            continue;
        }
        bandwidth = std::max(bandwidth, envelope.bandwidth);
        const double tod = axis == time_axis ? std::abs(field.optics.tod_s3_per_m) : 0;
        for (const double z : {0.0, experiment.length_m}) {
            const double tail = tod * z * square(sigmas * envelope.bandwidth) / 2;
            reach = std::max(
                reach, std::abs(envelope.centre_at(z)) + sigmas * envelope.width_at(z) + tail);
        }
    }
    double highest = sigmas * bandwidth;
    for (const Interaction& interaction : experiment.interactions) {
        double made = mixed_bandwidth(experiment, interaction, axis);
        if (amplifies_noise(experiment, interaction)) {
            made = std::max(made, gain_band_edge(experiment, interaction, axis) / sigmas);
        }
        highest = std::max(highest, sigmas * made);
        for (std::size_t j = 0; j < 3; ++j) {
            if (experiment.kappas(interaction)[j] != 0) {
                reach = std::max(reach,
                                 reach_of_product(experiment, interaction, j, axis, made, sigmas));
            }
        }
    }
    highest = carrier + highest * kerr_broadening(experiment);
    return {2 * reach / (1 - edge_band), highest > 0 ? pi * (1 - edge_band) / highest : 0};
}

/// Slices have to follow only the envelopes, and the gain as the mismatch changes from one to the
/// next.
double slice_spacing(const Experiment& experiment, double sigmas) {
    double variance = 0;
    for (const Field& field : experiment.fields) {
        const Extent& pulse = field.input.extents[time_axis];
        const double own = field.stretch
                               ? 1 / (2 * std::abs(field.stretch.gdd_s2) * pulse.bandwidth)
                               : pulse.bandwidth;
        variance += pulse.width > 0
                        ? square(own) * (1 + broadening_by_reshaping * gain_exponent(experiment))
                        : 0;
    }
    return pi * (1 - edge_band) / (sigmas * std::sqrt(variance) * kerr_broadening(experiment));
}

}  // namespace

Needs estimate_needs(const Experiment& experiment, double leak) {
    if (experiment.cavity) {
        return cavity_needs(experiment, leak);
    }
    // A Gaussian has a little less than `leak` beyond this many standard deviations.
    const double sigmas = std::sqrt(2 * std::log(0.4 / leak));
    Needs needs = {need_along(experiment, 0, sigmas), need_along(experiment, 1, sigmas),
                   need_along(experiment, time_axis, sigmas)};
    if (experiment.model.slices) {
        needs[time_axis].spacing = slice_spacing(experiment, sigmas);
    }
    return needs;
}

double gain_exponent(const Experiment& experiment) {
    double exponent = 0;
    for (const Interaction& interaction : experiment.interactions) {
        for (std::size_t j = 0; j < 3; ++j) {
            exponent = std::max(exponent, reshaping(experiment, interaction, j));
        }
    }
    return exponent;
}

double gain_acceptance(const Experiment& experiment) {
    return tolerated_mismatch(experiment, experiment.interactions[0]);
}

double interaction_phase(const Experiment& experiment) {
    double loss = 0;
    double diffraction = 0;
    double kerr = 0;
    for (const Field& field : experiment.fields) {
        const double two_photon = field.tpa_m_per_W() * field.input.intensity_W_per_m2;
        loss = std::max(loss, two_photon + field.absorption_per_m() / 2);
        for (const std::size_t axis : grid_axes) {
            if (two_photon > 0 || experiment.kerr()) {
                const Envelope envelope = envelope_of(experiment, field, axis);
                diffraction = std::max(
                    diffraction, 4 * std::abs(envelope.spreading) * square(envelope.bandwidth));
            }
        }
        if (experiment.kerr()) {
            kerr = std::max(kerr, kerr_weight * kerr_rate(experiment, focus_of(experiment, field)));
        }
    }
    double rate = diffraction;
    for (const Interaction& interaction : experiment.interactions) {
        if (interaction.d_eff_m_per_V == 0) {
            continue;
        }
        double coupling = 0;
        for (std::size_t j = 0; j < 3; ++j) {
            coupling = std::max(coupling, coupling_rate(experiment, interaction, j).peak);
        }
        double linear = 0;
        for (const std::size_t axis : grid_axes) {
            const double k = resolved_bandwidths * mixed_bandwidth(experiment, interaction, axis);
            for (std::size_t j = 0; j < 3; ++j) {
                const Envelope one =
                    envelope_of(experiment, experiment.fields[interaction.fields[j]], axis);
                const Envelope two = envelope_of(
                    experiment, experiment.fields[interaction.fields[(j + 1) % 3]], axis);
                linear = std::max(linear, std::abs(one.drift - two.drift) * k +
                                              std::abs(one.spreading) * k * k / 2);
            }
        }
        const auto [lowest, highest] = mismatch_span(experiment, interaction);
        // The mixing sees the grating's own mismatch, even where a tilt makes up for it.
        const double mismatch = std::max({-lowest, highest, std::abs(interaction.delta_k_per_m)});
        rate = std::max(rate, mismatch + 2 * coupling + linear);
    }
    return (rate + loss + kerr) * experiment.length_m;
}

double fringe_phase(const Experiment& experiment) {
    double rate = 0;
    for (const Interaction& interaction : experiment.interactions) {
        const auto [lowest, highest] = mismatch_span(experiment, interaction);
        rate = std::max({rate, interaction.d_eff_m_per_V == 0 ? 0 : std::max(-lowest, highest)});
    }
    return rate * experiment.length_m;
}

double widest_noise_mismatch(const Experiment& experiment, const Grid& grid) {
    double widest = 0;
    for (const Interaction& interaction : experiment.interactions) {
        if (!amplifies_noise(experiment, interaction) ||
            coupling_rate(experiment, interaction, 2).mean * experiment.length_m < 0.1) {
            continue;
        }
        auto [least, most] = mismatch_span(experiment, interaction);
        for (const std::size_t axis : grid_axes) {
            if (axis_of(grid, axis).points == 1) {
                continue;
            }
            std::vector<double> k;
            for (int i = -32; i <= 32; ++i) {
                k.push_back(i / 32.0 * pi / axis_of(grid, axis).spacing());
            }
            const std::vector<double> mismatch = pair_mismatch(experiment, interaction, axis, k);
            least += *std::min_element(mismatch.begin(), mismatch.end());
            most += *std::max_element(mismatch.begin(), mismatch.end());
        }
        widest = std::max({widest, -least, most});
    }
    return widest;
}

}  // namespace triwave
