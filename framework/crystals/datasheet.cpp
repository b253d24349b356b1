#include "crystals/datasheet.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "core/constants.hpp"
#include "core/text.hpp"
#include "crystals/store.hpp"
#include "optics/grating.hpp"
#include "optics/ranges.hpp"
#include "optics/wave.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

using plugin::OpticalClass;
using Lines = std::vector<std::string>;

Json known(double value) { return std::isfinite(value) ? Json(value) : Json(); }
Json ends(const plugin::Range& range) { return Json::array({known(range.low), known(range.high)}); }

Json texts(plugin::Span<const plugin::Text> list) {
    Json array = Json::array();
    for (const plugin::Text text : list) {
        array.push_back(text.str());
    }
    return array;
}

/// Also those whose index is not known.
std::vector<PrincipalAxis> axes_of_class(const Material& material) {
    if (material.is(OpticalClass::biaxial)) {
        return {{"X", 0}, {"Y", 1}, {"Z", 2}};
    }
    if (material.is(OpticalClass::uniaxial)) {
        return {{"o", 0}, {"e", 2}};
    }
    return {{"n", 0}};
}

Json crystal_heading(const Material& material) {
    constexpr std::array classes = {"isotropic", "uniaxial", "biaxial"};
    const plugin::MaterialInfo& info = material.info();
    return {{"name", info.name.empty() ? material.id() : info.name.str()},
            {"aliases", texts(info.aliases)},
            {"description", info.description.str()},
            {"class", classes.at(axes_of_class(material).size() - 1)},
            {"point_group", info.point_group.str()},
            {"transparency_m", ends(info.transparency_m)},
            {"users_own", material.has(plugin::trait::users_own)},
            {"file", info.file.str()}};
}

Json fitted_ranges(const Material& material, Axes axes) {
    return {{"fitted_wavelengths_m", ends(material.fitted_wavelengths_m(axes))},
            {"fitted_temperatures_K", ends(material.fitted_temperatures_K(axes))}};
}

Json set_heading(const Material& material) {
    return {{"id", material.id()},
            {"temperature_term", material.has(plugin::trait::temperature_term)},
            {"tuning_fit", material.has(plugin::trait::tuning_fit)}};
}

Json tensor(const plugin::MaterialInfo& info) {
    Json rows = Json::array();
    bool any = false;
    for (const auto& row : info.d_m_per_V) {
        rows.push_back(row);
        any = any || std::any_of(row, row + 6, [](double d) { return d != 0; });
    }
    return any ? rows : Json();
}

Json thermal_data(const Material& material) {
    const plugin::MaterialInfo& info = material.info();
    const auto per_axis = [&material](const double* values) {
        Json object;
        for (const PrincipalAxis& axis : axes_of_class(material)) {
            object[axis.name] = known(values[axis.number]);
        }
        return object;
    };
    return {{"conductivity_W_per_m_K", per_axis(info.conductivity_W_per_m_K)},
            {"expansion_per_K", per_axis(info.expansion_per_K)},
            {"grating_alpha_per_K", known(info.grating_alpha_per_K)},
            {"grating_beta_per_K2", known(info.grating_beta_per_K2)},
            {"density_kg_per_m3", known(info.density_kg_per_m3)},
            {"specific_heat_J_per_kg_K", known(info.specific_heat_J_per_kg_K)}};
}

Json measurements(const Material& material, plugin::Records<plugin::Datum> data) {
    Json list = Json::array();
    for (const plugin::Datum datum : data) {
        Lines axes;
        for (const PrincipalAxis& axis : axes_of_class(material)) {
            if (has_axis(datum.axes, axis.number)) {
                axes.push_back(axis.name);
            }
        }
        list.push_back({{"wavelength_m", datum.wavelength_m},
                        {"value", datum.value},
                        {"axes", axes},
                        {"doubtful", datum.doubtful != 0},
                        {"source", datum.source.str()}});
    }
    return list;
}

Json citations(const plugin::MaterialInfo& info) {
    Json list = Json::array();
    for (const plugin::Citation citation : info.citations) {
        list.push_back({{"subject", citation.subject.str()},
                        {"reference", citation.reference.str()},
                        {"read_in", citation.read_in.str()},
                        {"cross_checked", citation.cross_checked != 0}});
    }
    return list;
}

Lines range_warnings(const Material& material, std::optional<double> wavelength_m, double kelvin) {
    Remarks warnings;
    if (wavelength_m) {
        check_clear(material, *wavelength_m, "wavelength");
        for (const PrincipalAxis& axis : principal_axes(material)) {
            warn_of_wavelength(material, 1U << axis.number, *wavelength_m, "wavelength", warnings);
        }
    }
    warn_of_temperature(material, material.info().axes, kelvin, "temperature", warnings);
    if (wavelength_m && material.has(plugin::trait::tuning_fit)) {
        const std::string other = material.info().true_dn_dT.str();
        warnings.push_back(
            {"",
             fmt::format("{} is a tuning fit: only differences of its dn/dT are right{}",
                         material.id(), other.empty() ? "" : ". For dn/dT itself, see " + other)});
    }
    return lines_of(warnings);
}

Json axes_data(const Material& material, std::optional<double> wavelength_m, double kelvin) {
    Json axes = Json::object();
    for (const PrincipalAxis& axis : principal_axes(material)) {
        if (wavelength_m) {
            const AxisOptics optics = axis_optics(material, axis, *wavelength_m, kelvin);
            if (!(optics.index >= 1)) {
                throw InputError(fmt::format(
                    "the formula of {} for {} gives no real index of 1 or more at {} and {:.4g} C",
                    material.id(), axis.name, with_prefix(*wavelength_m, "m"),
                    kelvin - zero_celsius));
            }
            axes[axis.name] = {{"index", optics.index},
                               {"group_index", known(optics.group_index)},
                               {"gvd_s2_per_m", known(optics.gvd_s2_per_m)},
                               {"tod_s3_per_m", known(optics.tod_s3_per_m)},
                               {"dn_dT_per_K", known(optics.dn_dT_per_K)}};
        }
        axes[axis.name].update(fitted_ranges(material, 1U << axis.number));
    }
    return axes;
}

}  // namespace

std::vector<PrincipalAxis> principal_axes(const Material& material) {
    std::vector<PrincipalAxis> axes = axes_of_class(material);
    std::erase_if(axes, [&material](const PrincipalAxis& axis) {
        return !has_axis(material.info().axes, axis.number);
    });
    return axes;
}

AxisOptics axis_optics(const Material& material, const PrincipalAxis& axis, double wavelength_m,
                       double temperature_K) {
    // In the XY plane, a field along theta lies along Z, and one along phi lies along X or Y.
    const bool along_z = axis.number == 2;
    const Wave wave{material,
                    {pi / 2, axis.number == 0 ? pi / 2 : 0},
                    {.along_theta = along_z ? 1.0 : 0.0, .along_phi = along_z ? 0.0 : 1.0},
                    temperature_K};
    const Wavenumber k = wave.wavenumber(angular_frequency(wavelength_m));
    return {k[0] * wavelength_m / two_pi, k[1] * speed_of_light, k[2], k[3],
            wave.dn_dT_per_K(wavelength_m)};
}

Json crystal_catalogue(Registry& registry) {
    Json crystals = Json::array();
    Json broken = Json::array();
    Lines warnings;
    for (const MaterialEntry& entry : list_materials(registry)) {
        try {
            if (!entry.fault.empty()) {
                throw InputError(entry.fault);
            }
            const Material material = find_material(registry, entry.id);
            if (material.blank()) {
                continue;
            }
            const Json heading = crystal_heading(material);
            if (crystals.empty() || crystals.back()["name"] != heading["name"] ||
                crystals.back()["file"] != heading["file"]) {
                crystals.push_back(heading);
            }
            Json set = set_heading(material);
            set["preferred"] = entry.preferred;
            set.update(fitted_ranges(material, material.info().axes));
            crystals.back()["sets"].push_back(set);
        } catch (const std::runtime_error& fault) {
            const std::string reason = fault.what();
            broken.push_back({{"id", entry.id}, {"file", entry.file}, {"reason", reason}});
            warnings.push_back(reason.find(entry.file) != std::string::npos
                                   ? "skipped " + reason
                                   : fmt::format("skipped {}: {}", entry.file, reason));
        }
    }
    return {{"crystals", crystals},
            {"broken", broken},
            {"folder", plugin::to_utf8(user_crystal_folder())},
            {"warnings", warnings}};
}

Json crystal_datasheet(const Material& material, std::optional<double> wavelength_m,
                       std::optional<double> temperature_K) {
    if (material.blank()) {
        throw InputError(
            fmt::format("\"{}\" has no data to show: a config gives its numbers in crystal.optics",
                        material.id()));
    }
    const plugin::MaterialInfo& info = material.info();
    const double kelvin = temperature_K.value_or(room_temperature_K);
    const Lines warnings = range_warnings(material, wavelength_m, kelvin);
    Json sheet = crystal_heading(material);
    sheet.update(set_heading(material));
    sheet["reference_temperature_K"] = known(info.reference_temperature_K);
    if (wavelength_m) {
        sheet["wavelength_m"] = *wavelength_m;
        sheet["temperature_K"] = kelvin;
    }
    sheet["axes"] = axes_data(material, wavelength_m, kelvin);
    sheet["d_m_per_V"] = tensor(info);
    sheet["d_wavelength_m"] = known(info.d_wavelength_m);
    sheet["thermal"] = thermal_data(material);
    sheet["absorption_per_m"] = measurements(material, info.absorption_per_m);
    sheet["two_photon_m_per_W"] = measurements(material, info.two_photon_m_per_W);
    sheet["n2_m2_per_W"] = measurements(material, info.n2_m2_per_W);
    sheet["citations"] = citations(info);
    sheet["notes"] = texts(info.notes);
    sheet["warnings"] = warnings;
    return sheet;
}

}  // namespace triwave
