// What a query means. solutions.cpp answers it.
#include "optics/query.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/constants.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

using plugin::OpticalClass;

std::optional<std::size_t> normal_of(const std::string& plane) {
    if (plane.empty()) {
        return std::nullopt;
    }
    std::string letters = lower_case(plane);
    std::sort(letters.begin(), letters.end());
    constexpr std::array planes = {"yz", "xz", "xy"};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (letters == planes[axis]) {
            return axis;
        }
    }
    throw InputError("plane",
                     fmt::format("\"{}\" is not a principal plane. Write XY, XZ or YZ", plane));
}

/// Sets the angle that the plane fixes.
void keep_to_plane(const Material& material, std::size_t normal, Unknown unknown,
                   CutRequest& request) {
    Adjustable& fixed = normal == 2 ? request.theta_rad : request.phi_rad;
    const Adjustable& other = normal == 2 ? request.phi_rad : request.theta_rad;
    const bool biaxial = material.is(OpticalClass::biaxial);
    const bool either_axis = biaxial && !other.value && unknown != Unknown::angle &&
                             unknown != Unknown::period && !request.poling_period_m.value;
    if (!fixed.value && !either_axis) {
        fixed.value = normal == 1 ? 0 : pi / 2;
    }
    if (biaxial) {
        request.plane_normal = normal;
    }
}

}  // namespace

std::string MatchSolution::polarizations() const {
    return cut.waves[0].polarization + cut.waves[1].polarization + cut.waves[2].polarization;
}

std::array<double, 3> wavelengths_of(const MatchQuery& query) {
    if (!query.pump_m) {
        if (!query.first_m) {
            throw InputError("wavelengths", "give the two long ones, such as 1064nm,1064nm");
        }
        return with_sum(*query.first_m, query.second_m.value_or(*query.first_m));
    }
    const double pump = *query.pump_m;
    const double first = query.first_m.value_or(2 * pump);
    if (query.second_m) {
        throw InputError("wavelengths", "with a pump, give only the signal. The idler follows");
    }
    if (!(first > pump)) {
        throw InputError("wavelengths",
                         fmt::format("the signal, {}, must be longer than the pump, {}",
                                     with_prefix(first, "m"), with_prefix(pump, "m")));
    }
    return {first, first * pump / (first - pump), pump};
}

bool fixes_cut(const Material& material, const MatchQuery& query) {
    if (query.period_m || !material.is(OpticalClass::biaxial)) {
        return query.period_m || query.theta_rad;
    }
    const std::optional<std::size_t> normal = normal_of(query.plane);
    return (query.theta_rad || normal == 2U) && (query.phi_rad || normal.value_or(2) != 2);
}

bool usually_poled(const Material& material) {
    const plugin::MaterialInfo& info = material.info();
    return !std::isnan(info.grating_theta_rad) || !std::isnan(info.grating_alpha_per_K);
}

bool needs_grating(const Material& material, const MatchQuery& query) {
    const std::string letters = lower_case(query.polarizations);
    return material.is(OpticalClass::isotropic) ||
           (!letters.empty() && letters == std::string(3, letters[0]));
}

std::vector<Unknown> unknowns_of(const Material& material, const MatchQuery& query) {
    const bool heatable = !query.temperature_K && material.has(plugin::trait::temperature_term);
    const std::string letters = lower_case(query.polarizations);
    const bool noncritical = !letters.empty() && letters.find_first_not_of("xyz") == letters.npos;
    if (query.solve) {
        return {*query.solve};
    }
    if (!query.first_m && (fixes_cut(material, query) || noncritical)) {
        return {query.pump_m ? Unknown::wavelength : Unknown::fundamental};
    }
    if (query.period_m) {
        return {heatable ? Unknown::temperature : Unknown::delta_k};
    }
    if (needs_grating(material, query) ||
        (noncritical && material.has(plugin::trait::along_grating_only))) {
        return {Unknown::period};
    }
    if (noncritical) {
        return {heatable ? Unknown::temperature : Unknown::delta_k};
    }
    if (fixes_cut(material, query)) {
        return {Unknown::delta_k};
    }
    if (usually_poled(material) && query.plane.empty() && !query.theta_rad && !query.phi_rad) {
        // Tuning the angle takes the index of every axis.
        return material.info().axes == all_axes && !material.has(plugin::trait::along_grating_only)
                   ? std::vector{Unknown::angle, Unknown::period}
                   : std::vector{Unknown::period};
    }
    return {Unknown::angle};
}

CutRequest request_of(const Material& material, const MatchQuery& query, Unknown unknown) {
    CutRequest request{.theta_rad = {query.theta_rad},
                       .phi_rad = {query.phi_rad},
                       .temperature_K = {query.temperature_K},
                       .poling_period_m = {query.period_m},
                       .poling_order = query.poling_order,
                       .duty_cycle = query.duty_cycle,
                       .miller_scaling = query.miller_scaling,
                       .noncritical = true};
    check_request(material, request);
    if (query.first_m || query.pump_m || unknown != Unknown::fundamental) {
        request.wavelength_m = wavelengths_of(query);
    }
    if (!query.polarizations.empty() && query.polarizations.size() != 3) {
        throw InputError(
            "polarizations",
            fmt::format("\"{}\" is not three letters, such as ooe: the two long waves, and then "
                        "their sum",
                        query.polarizations));
    }
    for (std::size_t wave = 0; wave < query.polarizations.size(); ++wave) {
        request.polarization[wave] = query.polarizations.substr(wave, 1);
    }
    const std::optional<std::size_t> normal = normal_of(query.plane);
    if (normal) {
        keep_to_plane(material, *normal, unknown, request);
    }
    constexpr Adjustable automatic{.automatic = true};
    if (unknown == Unknown::angle) {
        if (material.is(OpticalClass::isotropic)) {
            throw InputError(
                "solve",
                fmt::format("{} is isotropic, so no angle phase-matches. Solve for the period",
                            material.id()));
        }
        const bool azimuth = material.is(OpticalClass::biaxial) &&
                             (normal ? normal == 2U : query.theta_rad && !query.phi_rad);
        (azimuth ? request.phi_rad : request.theta_rad) = automatic;
    } else if (unknown == Unknown::period) {
        request.poling_period_m = automatic;
    } else if (unknown == Unknown::temperature) {
        if (!material.has(plugin::trait::temperature_term)) {
            throw InputError("solve", fmt::format("the formulas of {} have no temperature term{}",
                                                  material.id(), heatable_advice(material)));
        }
        request.temperature_K = automatic;
    }
    return request;
}

}  // namespace triwave
