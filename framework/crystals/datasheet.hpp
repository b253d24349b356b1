// What is known of the crystals, for people and scripts. docs/commands.md lists the keys.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/json.hpp"
#include "optics/material.hpp"

namespace triwave {

struct PrincipalAxis {
    std::string name;    ///< n; o or e; X, Y or Z.
    std::size_t number;  ///< Of a dielectric axis that it stands for.
};

/// Those whose index the material knows.
std::vector<PrincipalAxis> principal_axes(const Material& material);

struct AxisOptics {
    double index;
    double group_index;
    double gvd_s2_per_m;
    double tod_s3_per_m;
    double dn_dT_per_K;
};

/// For a field along the axis. It checks no range, and gives NaN where the formula is not real.
AxisOptics axis_optics(const Material& material, const PrincipalAxis& axis, double wavelength_m,
                       double temperature_K);

/// Every crystal with its formula sets, and the files that cannot be used.
Json crystal_catalogue(Registry& registry);

/// All the data of one formula set, and its optics if a wavelength is given. The temperature
/// defaults to 25 C. Throws InputError where the crystal is opaque.
Json crystal_datasheet(const Material& material, std::optional<double> wavelength_m = {},
                       std::optional<double> temperature_K = {});

}  // namespace triwave
