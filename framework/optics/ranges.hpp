// Where a material's data hold, and what to say where they do not.
#pragma once

#include <string>

#include "core/remark.hpp"
#include "optics/material.hpp"

namespace triwave {

std::string length_text(double metres);
std::string celsius_text(double kelvin);
std::string range_text(const plugin::Range& range, std::string (*text)(double));

/// The wavelengths that are not refused as opaque. An edge of transparency is soft, so they reach
/// a little past it.
plugin::Range usable_wavelengths_m(const Material& material);
/// Throws InputError with `key` if the wavelength is not among those.
void check_clear(const Material& material, double wavelength_m, const std::string& key);

/// For a set with no temperature term: a sentence that names one with it, after a full stop. It may
/// be empty.
std::string heatable_advice(const Material& material);

/// Each adds its warnings, with `key`, about a wave that feels these axes.
void warn_of_wavelength(const Material& material, Axes axes, double wavelength_m,
                        const std::string& key, Remarks& warnings);
void warn_of_temperature(const Material& material, Axes axes, double temperature_K,
                         const std::string& key, Remarks& warnings);

}  // namespace triwave
