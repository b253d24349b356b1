// The host's handle on a material from a plugin.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "loading/registry.hpp"
#include "triwave/plugin/material.hpp"

namespace triwave {

/// Components along the dielectric axes X, Y and Z.
using Vector = std::array<double, 3>;

/// A set of dielectric axes: bit i stands for axis i.
using Axes = std::uint32_t;
inline constexpr Axes all_axes = 7;
constexpr bool has_axis(Axes axes, std::size_t axis) { return (axes >> axis & 1U) != 0; }

/// Cheap to copy, and safe to share between threads.
class Material {
public:
    Material(Owned<plugin::MaterialLibrary> library, Owned<plugin::Material> material);

    [[nodiscard]] const std::string& id() const;
    /// True for `custom`, which knows nothing.
    [[nodiscard]] bool blank() const { return is(plugin::OpticalClass::blank); }
    [[nodiscard]] bool is(plugin::OpticalClass kind) const { return info().optical_class == kind; }
    [[nodiscard]] bool has(std::uint32_t trait) const { return (info().traits & trait) != 0; }
    /// Its views live as long as any copy of this object.
    [[nodiscard]] const plugin::MaterialInfo& info() const;

    /// The principal indices at each wavelength. NaN for an axis that is not among `wanted`, that
    /// the material lacks, or whose formula is not real there.
    [[nodiscard]] std::vector<Vector> indices(std::span<const double> wavelength_m,
                                              double temperature_K, Axes wanted = all_axes) const;
    [[nodiscard]] Vector indices(double wavelength_m, double temperature_K,
                                 Axes wanted = all_axes) const;

    /// Where the formulas of all these axes were fitted.
    [[nodiscard]] plugin::Range fitted_wavelengths_m(Axes axes) const;
    [[nodiscard]] plugin::Range fitted_temperatures_K(Axes axes) const;

private:
    struct State;
    std::shared_ptr<const State> state_;
};

/// Whether a value is past a known end of the range by more than rounding.
bool outside(double value, const plugin::Range& range);

/// By name, alias or id, in any letter case. Throws InputError.
Material find_material(Registry& registry, std::string_view name);
/// From the text of a crystal file. Throws InputError, with no key.
Material define_material(Registry& registry, std::string_view json_text);
/// The same for an editor of the formula set `set_id`: a fault in that set has the key of the
/// file, such as "index.o".
Material define_draft(Registry& registry, std::string_view json_text, const std::string& set_id);

/// One line of the library's catalogue.
struct MaterialEntry {
    std::string id;
    std::string name;
    std::vector<std::string> aliases;
    std::string description;
    std::string file;
    std::string fault;  ///< Why it cannot be used. Empty if it can.
    bool preferred = false;
    bool users_own = false;
    bool fallback = false;  ///< See plugin::trait::fallback.
};

/// Every formula set of every material plugin.
std::vector<MaterialEntry> list_materials(Registry& registry);

}  // namespace triwave
