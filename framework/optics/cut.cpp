#include "optics/cut.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "core/text.hpp"
#include "optics/grating.hpp"
#include "optics/matching.hpp"
#include "optics/nonlinearity.hpp"
#include "optics/polarization.hpp"

namespace triwave {
namespace {

using plugin::OpticalClass;

[[noreturn]] void refuse_index(const Material& material, double wavelength_m, double kelvin) {
    throw InputError("crystal.material",
                     fmt::format("the formulas of {} give no real index of 1 or more at {} and {}",
                                 material.id(), length_text(wavelength_m), celsius_text(kelvin)));
}

[[noreturn]] void refuse_unmatched(const Material& material, const CutRequest& request,
                                   const Matches& matches) {
    if (!matches.nearest) {
        const double kelvin = request.temperature_K.value.value_or(room_temperature_K);
        for (const double wavelength_m : request.wavelength_m) {
            const Vector n = material.indices(wavelength_m, kelvin);
            for (std::size_t axis = 0; axis < 3; ++axis) {
                if (has_axis(material.info().axes, axis) && std::isnan(n[axis])) {
                    refuse_index(material, wavelength_m, kelvin);
                }
            }
        }
        throw InputError("crystal.poling_period",
                         "these waves match with no grating. Leave it out");
    }
    const Match& near = *matches.nearest;
    const bool thermal = request.temperature_K.automatic;
    const char* angle = request.phi_rad.automatic ? "phi" : "theta";
    throw InputError(
        fmt::format("crystal.{}", thermal ? "temperature" : angle),
        fmt::format(
            "no {} phase-matches {} + {} -> {} in {}. The nearest is {} at theta = {:.4g} "
            "deg, phi = {:.4g} deg and {}, with dk = {:.4g} /mm. Try {}",
            thermal ? "temperature " +
                          range_text({matches.searched_K[0], matches.searched_K[1]}, celsius_text)
                    : "angle",
            length_text(request.wavelength_m[0]), length_text(request.wavelength_m[1]),
            length_text(request.wavelength_m[2]), material.id(), near.letters,
            near.theta_rad / degree, near.phi_rad / degree, celsius_text(near.temperature_K),
            near.delta_k_per_m / 1e3,
            near.poling_period_m > 0 ? "\"poling_period\": \"auto\" to see which period would match"
                                     : "other polarizations, another crystal or a poled one"));
}

void note_choices(const Material& material, const CutRequest& request, const Match& match,
                  Cut& cut) {
    const auto absent = [](const Adjustable& one) { return !one.value && !one.automatic; };
    const bool solved = request.theta_rad.automatic || request.phi_rad.automatic ||
                        request.temperature_K.automatic || request.poling_period_m.automatic;
    const std::string given =
        request.polarization[0] + request.polarization[1] + request.polarization[2];
    if (given.size() < 3) {
        const char* reason = solved ? "the phase-matched choice with the largest d_eff"
                                    : "the choice nearest to matching that has a useful d_eff";
        const std::string names = joined({request.name.begin(), request.name.end()});
        cut.notes.push_back(fmt::format(
            "polarizations {}{}: {}", match.letters,
            request.name[0].empty() ? "" : " (" + names + ")",
            cut.d_eff_m_per_V ? reason : "a guess from the indices, as there is no d tensor"));
    } else if (lower_case(given) != lower_case(match.letters)) {
        cut.notes.push_back(
            fmt::format("polarizations {} are {} in this cut", given, match.letters));
    }
    if (absent(request.theta_rad) || absent(request.phi_rad)) {
        const bool usual = cut.poling_period_m > 0 || material.is(OpticalClass::isotropic);
        const bool best = absent(request.phi_rad) && cut.d_eff_m_per_V &&
                          (solved || material.is(OpticalClass::uniaxial));
        cut.notes.push_back(fmt::format(
            "propagation along theta = {:.4g} deg, phi = {:.4g} deg{}", cut.theta_rad / degree,
            cut.phi_rad / degree,
            usual ? ", as is usual for a grating" : (best ? ", for the largest d_eff" : "")));
    }
}

void warn_of_data(const Material& material, const CutRequest& request, Cut& cut) {
    const plugin::MaterialInfo& info = material.info();
    Axes axes = 0;
    for (std::size_t i = 0; i < 3; ++i) {
        const WaveOptics& optics = cut.waves[i];
        const Wave wave = wave_in(material, cut, optics.polarization);
        axes |= wave.axes();
        warn_of_wavelength(material, wave.axes(), optics.wavelength_m,
                           wave_key(request, i) + ".wavelength", cut.warnings);
        const std::optional<double> doubtful = measured_near(
            info.two_photon_m_per_W, optics.wavelength_m, wave.at(optics.wavelength_m).field, true);
        if (doubtful && !optics.tpa_m_per_W) {
            add_once(cut.notes,
                     fmt::format("a doubtful two-photon absorption of {:.3g} cm/GW at {} is on "
                                 "file, and is not applied: set crystal.optics.{}.tpa to use it",
                                 *doubtful * 1e11, length_text(optics.wavelength_m),
                                 request.name[i].empty() ? "WAVE" : request.name[i]));
        }
    }
    warn_of_temperature(material, axes, cut.temperature_K, "crystal.temperature", cut.warnings);
    if (const auto [theta, phi] = grating_direction(material);
        material.has(plugin::trait::along_grating_only) &&
        std::abs(dot(Direction(cut.theta_rad, cut.phi_rad).k, Direction(theta, phi).k)) <
            std::cos(degree)) {
        cut.warnings.push_back(
            {"crystal.material",
             fmt::format("the formulas of {} hold only along its grating, and give wrong angles "
                         "elsewhere. For this cut, name the unpoled crystal",
                         material.id())});
    }
    const bool warmed = std::abs(cut.temperature_K - room_temperature_K) > 1e-6;
    if (warmed && cut.poling_period_m > 0 &&
        !expansion(material, {cut.theta_rad, cut.phi_rad}, cut.temperature_K)) {
        cut.warnings.push_back(
            {"crystal.poling_period",
             fmt::format("the thermal expansion of {} is not known, and is left out",
                         material.id())});
    }
}

/// A cut that barely converts is more often a slip than a wish.
void warn_of_weak_coupling(const Material& material, CutRequest request, const Match& match,
                           Cut& cut) {
    if (!cut.d_eff_m_per_V) {
        return;
    }
    if (material.is(OpticalClass::uniaxial) && request.phi_rad.value && cut.poling_period_m == 0) {
        request.theta_rad = {cut.theta_rad};
        request.phi_rad = {};
        request.temperature_K = {cut.temperature_K};
        request.polarization = {cut.waves[0].polarization, cut.waves[1].polarization,
                                cut.waves[2].polarization};
        const Match best = find_matches(material, request).found.at(0);
        if (match.d_m_per_V < best.d_m_per_V / 4) {
            cut.warnings.push_back(
                {"crystal.phi",
                 fmt::format("d_eff is {:.3g} pm/V here, and {:.3g} pm/V at {:.4g} deg. Leave phi "
                             "out to get that",
                             match.d_m_per_V * 1e12, best.d_m_per_V * 1e12,
                             best.phi_rad / degree)});
            return;
        }
    }
    if (match.d_m_per_V == 0) {
        cut.warnings.push_back(
            {"", fmt::format("the d tensor of {} gives d_eff = 0 for {} in this cut", material.id(),
                             match.letters)});
    } else if (*cut.d_eff_m_per_V == 0) {
        cut.warnings.push_back(
            {"crystal.duty_cycle",
             fmt::format("at {:.4g}, order {} has d_eff = 0. Try {:.4g}", request.duty_cycle,
                         request.poling_order, 0.5 / request.poling_order)});
    }
}

}  // namespace

void check_request(const Material& material, const CutRequest& request) {
    if (material.blank()) {
        throw InputError("crystal.material",
                         fmt::format("\"{}\" has no indices to phase-match with. Name a crystal",
                                     material.id()));
    }
    if (request.poling_order < 1) {
        throw InputError("crystal.poling_order", "it must be 1 or more");
    }
    if (!(request.duty_cycle > 0 && request.duty_cycle < 1)) {
        throw InputError("crystal.duty_cycle", "it must lie between 0 and 1");
    }
}

Cut solve_cut(const Material& material, const CutRequest& request) {
    check_request(material, request);
    for (std::size_t wave = 0; wave < 3; ++wave) {
        check_clear(material, request.wavelength_m[wave], wave_key(request, wave) + ".wavelength");
    }
    const Matches matches = find_matches(material, request);
    if (matches.found.empty()) {
        refuse_unmatched(material, request, matches);
    }
    Cut cut = cut_of(material, request, matches.found.front());
    const std::vector<std::string> data_notes = std::exchange(cut.notes, {});
    note_choices(material, request, matches.found.front(), cut);
    cut.notes.insert(cut.notes.end(), data_notes.begin(), data_notes.end());
    warn_of_weak_coupling(material, request, matches.found.front(), cut);
    return cut;
}

std::optional<std::string> miller_note(const Material& material, CutRequest request,
                                       const Cut& cut) {
    constexpr double notable_change = 0.15;
    const double plain = cut.d_eff_m_per_V.value_or(0);
    if (std::exchange(request.miller_scaling, true) || plain == 0) {
        return {};
    }
    request.theta_rad = {cut.theta_rad};
    request.phi_rad = {cut.phi_rad};
    request.temperature_K = {cut.temperature_K};
    request.poling_period_m =
        cut.poling_period_m > 0 ? Adjustable{cut.poling_period_m} : Adjustable{};
    for (std::size_t wave = 0; wave < 3; ++wave) {
        request.wavelength_m[wave] = cut.waves[wave].wavelength_m;
        request.polarization[wave] = cut.waves[wave].polarization;
    }
    const double scaled = unless_refused([&] {
                              return solve_cut(material, request).d_eff_m_per_V.value_or(plain);
                          }).value_or(plain);
    if (std::abs(scaled / plain - 1) <= notable_change) {
        return {};
    }
    return fmt::format(
        "d was measured at {}. Miller's rule, which is mostly nearer to measurements, would give "
        "d_eff = {:.3g} pm/V here in place of {:.3g}. To use it, ",
        length_text(material.info().d_wavelength_m), 1e12 * scaled, 1e12 * plain);
}

Cut cut_of(const Material& material, const CutRequest& request, const Match& match) {
    Cut cut{match.theta_rad, match.phi_rad, match.temperature_K, match.poling_period_m};
    for (std::size_t i = 0; i < 3; ++i) {  // All three first: the beam's frame depends on them.
        cut.waves[i] = {request.wavelength_m[i], match.letters.substr(i, 1)};
    }
    for (WaveOptics& wave : cut.waves) {
        wave = wave_optics(material, cut, wave.wavelength_m, wave.polarization);
    }
    cut.delta_k_per_m = bare_mismatch({cut.waves[0].index, cut.waves[1].index, cut.waves[2].index},
                                      request.wavelength_m);
    double factor = 1;
    if (cut.poling_period_m > 0) {
        cut.period_at_temperature_m =
            cut.poling_period_m *
            expansion(material, {cut.theta_rad, cut.phi_rad}, cut.temperature_K).value_or(1);
        cut.grating_per_m = std::copysign(
            two_pi * request.poling_order / cut.period_at_temperature_m, cut.delta_k_per_m);
        cut.delta_k_per_m -= cut.grating_per_m;
        factor = poling_factor(request.poling_order, request.duty_cycle);
    }
    if (Nonlinearity(material).known()) {
        cut.d_eff_m_per_V = match.d_m_per_V * factor;
    }
    warn_of_data(material, request, cut);
    return cut;
}

Wave wave_in(const Material& material, const Cut& cut, const std::string& polarization) {
    const Direction direction(cut.theta_rad, cut.phi_rad);
    const std::optional<Mode> mode =
        polarization.size() == 1 ? mode_named(material, direction, polarization[0]) : std::nullopt;
    if (!mode) {
        throw InputError("polarization", polarization_advice(material, direction, polarization));
    }
    return {material, direction, *mode, cut.temperature_K};
}

Frame beam_axes(const Material& material, const Cut& cut) {
    const Direction direction(cut.theta_rad, cut.phi_rad);
    std::vector<Vector> drifts;
    const auto consider = [&](double wavelength_m, const std::string& polarization) {
        drifts.push_back(wave_in(material, cut, polarization).at(wavelength_m).drift);
    };
    if (!material.is(OpticalClass::isotropic)) {
        for (const WaveOptics& wave : cut.waves) {
            consider(wave.wavelength_m, wave.polarization);
        }
        if (std::ranges::count(drifts, Vector{}) == 3 &&
            usual_letters(material, direction) == "oe") {
            consider(cut.waves[2].wavelength_m, "e");
        }
    }
    return frame_of(direction, drifts, material.is(OpticalClass::uniaxial));
}

WaveOptics wave_optics(const Material& material, const Cut& cut, double wavelength_m,
                       const std::string& polarization) {
    check_clear(material, wavelength_m, "crystal.material");
    const Wave wave = wave_in(material, cut, polarization);
    const Eigenwave eigen = wave.at(wavelength_m);
    const Wavenumber k = wave.wavenumber(angular_frequency(wavelength_m));
    if (!(eigen.index >= 1 - 1e-12 && std::isfinite(k[3]))) {
        refuse_index(material, wavelength_m, cut.temperature_K);
    }
    const std::array<Vector, 3> frame = beam_axes(material, cut);
    const auto walk_off = [&](const Vector& axis) {
        const double slope = dot(eigen.drift, axis);
        return std::abs(slope) < 1e-12 ? 0 : std::atan(slope);
    };
    return {wavelength_m,
            polarization,
            eigen.index,
            k[1] * speed_of_light,
            k[2],
            k[3],
            walk_off(frame[0]),
            walk_off(frame[1]),
            wave.dn_dT_per_K(wavelength_m),
            measured_near(material.info().absorption_per_m, wavelength_m, eigen.field),
            measured_near(material.info().two_photon_m_per_W, wavelength_m, eigen.field)};
}

}  // namespace triwave
