#include "elements/plate.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/constants.hpp"
#include "core/text.hpp"
#include "optics/grating.hpp"
#include "optics/ranges.hpp"

namespace triwave {
namespace {

std::string plate_letter(const Material& material, const Slab& slab) {
    if (material.is(plugin::OpticalClass::isotropic)) {
        return "n";
    }
    if (slab.axis.empty() && material.is(plugin::OpticalClass::biaxial)) {
        throw InputError(fmt::format(
            "{} is biaxial, so say which index counts: give the element an `axis` of X, Y or Z.",
            material.id()));
    }
    return slab.axis.empty() ? "o" : slab.axis;
}

}  // namespace

std::vector<double> Plate::higher_orders(const std::vector<double>& offsets) const {
    std::vector<double> phases = dispersion.excess_wavenumber(offsets);
    for (std::size_t i = 0; i < phases.size(); ++i) {
        phases[i] = (phases[i] - offsets[i] * slowness_s_per_m) * thickness_m -
                    offsets[i] * offsets[i] * gdd_s2 / 2;
    }
    return phases;
}

Plate plate_of(const Slab& slab, double wavelength_m, const std::string& key, Registry& registry,
               Remarks& warnings) {
    const Material material = find_material(registry, slab.material);
    if (material.blank()) {
        throw InputError(
            fmt::format("\"{}\" has no index formula. Name a material, such as \"fused silica\".",
                        material.id()));
    }
    check_clear(material, wavelength_m, key);
    const Cut cut{.theta_rad = pi / 2,
                  .phi_rad = slab.axis == "X" ? pi / 2 : 0,
                  .temperature_K = room_temperature_K};
    const std::string letter = plate_letter(material, slab);
    const Wave wave = wave_in(material, cut, letter);
    warn_of_wavelength(material, wave.axes(), wavelength_m, key, warnings);
    const double carrier = angular_frequency(wavelength_m);
    const Wavenumber k = wave.wavenumber(carrier);
    if (!std::isfinite(k[3])) {
        throw InputError(fmt::format("{} has no index at {} for the axis \"{}\".", material.id(),
                                     length_text(wavelength_m), letter));
    }
    const double length_m = slab.thickness_m;
    const double absorption_per_m =
        measured_near(material.info().absorption_per_m, wavelength_m, wave.at(wavelength_m).field)
            .value_or(0);
    return {.material = material.id(),
            .thickness_m = length_m,
            .reduced_length_m = length_m * carrier / (speed_of_light * k[0]),
            .amplitude = std::exp(-absorption_per_m * length_m / 2),
            .phase_rad = (k[0] - carrier / speed_of_light) * length_m,
            .delay_s = (k[1] - 1 / speed_of_light) * length_m,
            .gdd_s2 = k[2] * length_m,
            .slowness_s_per_m = k[1],
            .dispersion = {material, cut, {.wavelength_m = wavelength_m, .polarization = letter}}};
}

}  // namespace triwave
