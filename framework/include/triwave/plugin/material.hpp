// A material gives principal indices and tabulated facts. The host derives angles, walk-off,
// dispersion and d_eff from them.
//
// Axes 0, 1 and 2 are the dielectric X, Y and Z. In a uniaxial crystal X and Y are ordinary and Z
// is extraordinary. Wavelengths are in vacuum. A number that nobody knows is `unknown`.
#pragma once

#include "triwave/plugin/entry.hpp"

namespace triwave::plugin {

enum class OpticalClass : std::uint32_t {
    blank = 1,  ///< It knows nothing: the config gives every number.
    isotropic = 2,
    uniaxial = 3,
    biaxial = 4,
};

/// An unknown end sets no limit.
struct Range {
    double low = unknown;
    double high = unknown;
};

/// One measurement at one wavelength.
struct Datum {
    double wavelength_m = 0;
    double value = 0;
    std::uint32_t axes = 7;      ///< Bit i is set if it holds for a field along axis i.
    std::uint32_t doubtful = 0;  ///< Not zero: it is shown to the user, and never applied.
    Text source{};
};

struct Citation {
    Text subject{};  ///< What it supports, such as "index" or "conductivity".
    Text reference{};
    Text read_in{};                   ///< Where the numbers were read, if not in the reference.
    std::uint32_t cross_checked = 0;  ///< Not zero: independent places agree on them.
};

namespace trait {
/// Of the formula sets that share a name or an alias, this is the one that it picks.
inline constexpr std::uint32_t preferred = 1;
/// The indices depend on temperature.
inline constexpr std::uint32_t temperature_term = 2;
/// Only differences of dn/dT are right: good for tuning, wrong for a thermal lens.
inline constexpr std::uint32_t tuning_fit = 4;
/// It comes from a file that the user may change or remove.
inline constexpr std::uint32_t users_own = 8;
/// It is meant for beam paths, so the ranking of crystals for phase matching leaves it out.
inline constexpr std::uint32_t passive = 16;
/// Any other material of its name comes first. So a crystal that joins the library hides none that
/// a user already has.
inline constexpr std::uint32_t fallback = 32;
/// Its indices are right only for beams along its grating's usual direction.
inline constexpr std::uint32_t along_grating_only = 64;

}  // namespace trait

/// One formula set of one crystal.
struct MaterialInfo {
    std::uint64_t size = sizeof(MaterialInfo);
    Text id{};    ///< Of this set alone, such as "BBO-Kato1986".
    Text name{};  ///< Of the crystal.
    Span<const Text> aliases{};
    Text description{};
    Text file{};               ///< Where it is defined, if in a file.
    Text fault{};              ///< Only in a list: why it cannot be used.
    std::uint32_t traits = 0;  ///< Flags of `trait`.

    OpticalClass optical_class = OpticalClass::isotropic;
    std::uint32_t axes = 7;  ///< Bit i is set if the index of axis i is known.
    Text point_group{};
    Range wavelength_m[3] = {};  ///< Where each axis's formula was fitted.
    Range temperature_K[3] = {};
    double reference_temperature_K = unknown;  ///< Where the indices were measured.
    Range transparency_m{};
    /// For a tuning fit, or a set with no temperature term: the id of a set with the physical
    /// dn/dT.
    Text true_dn_dT{};

    /// d_il, with l = XX, YY, ZZ, YZ, XZ, XY. All zero if it is unknown.
    double d_m_per_V[3][6] = {};
    double d_wavelength_m = unknown;  ///< The fundamental of the SHG in which it was measured.

    Records<Datum> absorption_per_m{};  ///< Of intensity.
    Records<Datum> two_photon_m_per_W{};
    Records<Datum> n2_m2_per_W{};

    double conductivity_W_per_m_K[3] = {unknown, unknown, unknown};
    double expansion_per_K[3] = {unknown, unknown, unknown};
    double density_kg_per_m3 = unknown;
    double specific_heat_J_per_kg_K = unknown;

    /// The usual direction of a grating. Unknown means X.
    double grating_theta_rad = unknown;
    double grating_phi_rad = unknown;
    /// Its length goes as 1 + alpha dT + beta dT^2, with dT measured from the reference.
    double grating_alpha_per_K = unknown;
    double grating_beta_per_K2 = 0;
    double grating_reference_K = 298.15;

    Records<Citation> citations{};
    Span<const Text> notes{};
    Text definition_json{};  ///< If not empty, MaterialLibrary::define makes a copy from it.

    /// Whether `wanted` is its id, its name or an alias, in any letter case.
    [[nodiscard]] bool answers_to(Text wanted) const {
        const auto same = [wanted](Text known) { return same_name(known, wanted); };
        return same(id) || same(name) || std::any_of(aliases.begin(), aliases.end(), same);
    }

    static bool same_name(Text a, Text b) {
        const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
        return std::equal(a.data, a.data + a.count, b.data, b.data + b.count,
                          [lower](char x, char y) { return lower(x) == lower(y); });
    }
};

/// Any thread may call it, and several at once.
class Material : public Component {
public:
    /// It and its views live as long as this object.
    virtual const MaterialInfo* info() = 0;
    /// Fills `index` with one principal index at each wavelength. The host asks only for known
    /// axes: axis 0 if isotropic, 0 and 2 if uniaxial. It also asks outside the ranges: give what
    /// the formula gives, or `unknown`. It differentiates the result, so that must be smooth.
    virtual Status indices(std::uint32_t axis, Span<const double> wavelength_m,
                           double temperature_K, Span<double> index, Error& error) = 0;

protected:
    ~Material() = default;
};

/// One thread at a time uses it. The host destroys the materials that it makes.
class MaterialLibrary : public Component {
public:
    static constexpr Kind kind = Kind::material;

    /// All that it holds, valid until the next call. Only members up to `traits` need be filled.
    virtual Status list(Records<MaterialInfo>* materials, Error& error) = 0;
    /// The material that answers to `name`. If there is none, leave `found` null and return ok.
    virtual Status find(Text name, Material** found, Error& error) = 0;
    /// A material from a JSON definition. A library that reads none leaves `made` null.
    virtual Status define(Text /*json*/, Material** /*made*/, Error& /*error*/) {
        return Status::ok;
    }

protected:
    ~MaterialLibrary() = default;
};

}  // namespace triwave::plugin
