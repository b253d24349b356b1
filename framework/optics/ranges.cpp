#include "optics/ranges.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"
#include "optics/grating.hpp"

namespace triwave {

std::string range_text(const plugin::Range& range, std::string (*text)(double)) {
    if (std::isnan(range.low) || std::isnan(range.high)) {
        return std::isnan(range.low) ? "up to " + text(range.high) : "from " + text(range.low);
    }
    return fmt::format("from {} to {}", text(range.low), text(range.high));
}

std::string length_text(double metres) { return with_prefix(metres, "m"); }
std::string celsius_text(double kelvin) { return fmt::format("{:.4g} C", kelvin - zero_celsius); }

plugin::Range usable_wavelengths_m(const Material& material) {
    constexpr double soft_edge = 0.05;
    const plugin::Range clear = material.info().transparency_m;
    return {clear.low * (1 - soft_edge), clear.high * (1 + soft_edge)};
}

void check_clear(const Material& material, double wavelength_m, const std::string& key) {
    if (outside(wavelength_m, usable_wavelengths_m(material))) {
        throw InputError(key, fmt::format("{} is opaque at {}. It is transparent {}", material.id(),
                                          length_text(wavelength_m),
                                          range_text(material.info().transparency_m, length_text)));
    }
}

void warn_of_wavelength(const Material& material, Axes axes, double wavelength_m,
                        const std::string& key, Remarks& warnings) {
    if (const plugin::Range clear = material.info().transparency_m; outside(wavelength_m, clear)) {
        add_once(warnings,
                 Remark{key,
                        fmt::format("expect strong absorption at {}: {} is transparent {}",
                                    length_text(wavelength_m), material.id(),
                                    range_text(clear, length_text)),
                        "absorption"});
    }
    if (const plugin::Range fitted = material.fitted_wavelengths_m(axes);
        outside(wavelength_m, fitted)) {
        add_once(warnings, Remark{key, fmt::format("the index at {} is extrapolated: {} holds {}",
                                                   length_text(wavelength_m), material.id(),
                                                   range_text(fitted, length_text))});
    }
}

std::string heatable_advice(const Material& material) {
    const plugin::Text other = material.info().true_dn_dT;
    return other.empty() ? "" : fmt::format(". The set {} has one", other.view());
}

void warn_of_temperature(const Material& material, Axes axes, double temperature_K,
                         const std::string& key, Remarks& warnings) {
    const auto is = [temperature_K](double other) {
        return std::abs(temperature_K - other) < 1e-6;
    };
    if (!material.has(plugin::trait::temperature_term)) {
        // The default, written out, is no request for another temperature.
        if (!is(room_temperature_K) && !is(material.info().reference_temperature_K)) {
            warnings.push_back(
                {key, fmt::format("the formulas of {} have no temperature term, so {} does not "
                                  "change the indices{}",
                                  material.id(), celsius_text(temperature_K),
                                  heatable_advice(material))});
        }
    } else if (const plugin::Range fitted = material.fitted_temperatures_K(axes);
               outside(temperature_K, fitted)) {
        warnings.push_back({key, fmt::format("the indices at {} are extrapolated: {} holds {}",
                                             celsius_text(temperature_K), material.id(),
                                             range_text(fitted, celsius_text))});
    }
}

}  // namespace triwave
