#include "materials/crystal.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "materials/curve.hpp"
#include "materials/symmetry.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave::materials {
namespace {

using plugin::MaterialInfo;
using plugin::OpticalClass;
using plugin::Range;

constexpr double micrometre = 1e-6;
constexpr double zero_celsius = 273.15;
constexpr double room_celsius = 25;
constexpr double degree = std::numbers::pi / 180;

/// The name of an axis in a file, and the dielectric axes that it stands for, as bits.
struct AxisName {
    std::string_view key;
    std::uint32_t axes;
    OpticalClass optical_class;
};
constexpr std::array<AxisName, 6> axis_names = {{{"n", 7, OpticalClass::isotropic},
                                                 {"o", 3, OpticalClass::uniaxial},
                                                 {"e", 4, OpticalClass::uniaxial},
                                                 {"X", 1, OpticalClass::biaxial},
                                                 {"Y", 2, OpticalClass::biaxial},
                                                 {"Z", 4, OpticalClass::biaxial}}};

const AxisName& axis_named(std::string_view key, const Node& place) {
    for (const AxisName& axis : axis_names) {
        if (MaterialInfo::same_name(axis.key, key)) {
            return axis;
        }
    }
    place.fail("the axes are n (isotropic), o and e (uniaxial), or X, Y and Z");
}

template <class T>
void assign(T* per_axis, std::uint32_t axes, const T& value) {
    for (unsigned i = 0; i < 3; ++i) {
        if ((axes >> i & 1U) != 0) {
            per_axis[i] = value;
        }
    }
}

/// In SI, which is `scale` times the number, plus `offset`.
Range read_range(const Node& node, double scale, double offset) {
    if (!node) {
        return {};
    }
    const std::vector<Node> ends = node.items();
    if (ends.size() != 2) {
        node.fail("write [low, high], with null for an end that is not known");
    }
    const Range range{ends[0].number() * scale + offset, ends[1].number() * scale + offset};
    if (range.low <= 0 || range.high <= 0 || range.low >= range.high) {
        node.fail("write [low, high], with low below high and both above (absolute) zero");
    }
    return range;
}

void read_per_axis(const Node& node, double* values, bool positive) {
    const auto read = [positive](const Node& one) {
        return positive ? one.positive() : one.number();
    };
    if (!node.is_object()) {
        assign(values, 7, read(node));
        return;
    }
    for (const std::string_view key : node.keys()) {
        assign(values, axis_named(key, node[key]).axes, read(node[key]));
    }
}

std::vector<plugin::Datum> read_data(const Node& list, std::string_view key, double scale) {
    std::vector<plugin::Datum> data;
    for (const Node& item : list.items()) {
        item.allow(fmt::format("wavelength_um, {}, axis, doubtful, source", key));
        const double value = item[key].required().number();
        if (value < 0 && key != "m2_per_W") {
            item[key].fail("a loss cannot be negative");
        }
        data.push_back({item["wavelength_um"].required().positive() * micrometre, value * scale,
                        item["axis"] ? axis_named(item["axis"].text(), item["axis"]).axes : 7,
                        item["doubtful"].flag() ? 1U : 0U, item["source"].text()});
    }
    return data;
}

/// The host reads these from the definition's text.
void check_damage(const Node& list) {
    for (const Node& item : list.items()) {
        item.allow("wavelength_um, pulse_ns, J_per_cm2, source");
        for (const char* key : {"wavelength_um", "pulse_ns", "J_per_cm2"}) {
            static_cast<void>(item[key].required().positive());
        }
    }
}

void read_coefficients(const Node& node, std::vector<Coefficient>& coefficients) {
    for (const std::string_view key : node.keys()) {
        std::erase_if(coefficients, [key](const Coefficient& other) { return other.name == key; });
        const Node value = node[key];
        if (value.is_text()) {
            coefficients.push_back({std::string(key), std::string(value.text())});
        } else {
            coefficients.push_back({std::string(key), value.required().number()});
        }
    }
    // Numbers first, so that a shared formula may use the numbers of each axis.
    std::stable_partition(coefficients.begin(), coefficients.end(),
                          [](const Coefficient& one) { return one.value.index() == 0; });
}

/// Runs `body`, and puts the node's key before its complaint.
template <class Body>
auto at(const Node& node, const Body& body) {
    try {
        return body();
    } catch (const plugin::BadInput& fault) {
        node.fail(fault.what());
    }
}

class Crystal final : public plugin::Implements<plugin::Material> {
public:
    Crystal(Heading heading, const Node& set, bool trusted)
        : heading_(std::move(heading)), info_(heading_.info()), definition_(set.dump()) {
        set.allow(
            "version, id, name, aliases, preferred, fallback, description, passive, point_group, "
            "index, "
            "coefficients, wavelength_um, temperature_C, reference_temperature_C, tuning_fit, "
            "true_dn_dT, transparency_um, d_pm_per_V, d_wavelength_um, absorption, two_photon, n2, "
            "conductivity_W_per_m_K, expansion_per_K, density_kg_per_m3, "
            "specific_heat_J_per_kg_K, damage, grating, sources, notes");
        info_.definition_json = definition_;
        info_.traits |= set["passive"].flag() ? plugin::trait::passive : 0;
        info_.point_group = set["point_group"].text();
        info_.transparency_m = read_range(set["transparency_um"], micrometre, 0);
        info_.reference_temperature_K = set["reference_temperature_C"].number() + zero_celsius;
        read_axes(set, trusted);
        read_nonlinear(set);
        read_thermal(set);
        check_damage(set["damage"]);

        read_sources(set);
    }

    const MaterialInfo* info() override { return &info_; }

    plugin::Status indices(std::uint32_t axis, plugin::Span<const double> wavelength_m,
                           double temperature_K, plugin::Span<double> index,
                           plugin::Error& error) override {
        if (axis >= 3 || !curves_[axis] || index.count != wavelength_m.count) {
            return error.set(plugin::Status::failed, "it has no index for that axis");
        }
        return plugin::guard(error, [&] {
            std::transform(wavelength_m.begin(), wavelength_m.end(), index.begin(),
                           [](double metres) { return metres / micrometre; });
            curves_[axis]->evaluate({index.data, index.count}, temperature_K - zero_celsius);
        });
    }

private:
    void read_axes(const Node& set, bool trusted) {
        const Node index = set["index"];
        info_.axes = 0;
        for (const std::string_view key : index.keys()) {
            const AxisName& axis = axis_named(key, index[key]);
            if (!index[key]) {
                continue;
            }
            if ((info_.axes & axis.axes) != 0 ||
                (info_.axes != 0 && axis.optical_class != info_.optical_class)) {
                index.fail("give n alone, or o and e, or X, Y and Z");
            }
            info_.optical_class = axis.optical_class;
            info_.axes |= axis.axes;
            read_axis(set, index[key], axis.axes, trusted);
        }
        if (info_.axes == 0) {
            index.fail(R"x(give the indices, such as {"o": "sqrt(2.7 + 0.02/L^2)", "e": "1.55"})x");
        }
    }

    void read_axis(const Node& set, const Node& axis, std::uint32_t axes, bool trusted) {
        const auto own = [&](std::string_view key) {
            return axis.is_object() && axis[key] ? axis[key] : set[key];
        };
        Range wavelength = read_range(own("wavelength_um"), micrometre, 0);
        const Range temperature = read_range(own("temperature_C"), 1, zero_celsius);
        const std::shared_ptr<const Curve> curve = read_curve(set, axis, wavelength);
        assign(curves_.data(), axes, curve);
        assign(info_.wavelength_m, axes, wavelength);
        assign(info_.temperature_K, axes, temperature);

        const auto end_um = [](double fitted, double clear) {
            return (std::isnan(fitted) ? clear : fitted) / micrometre;
        };
        const double low = end_um(wavelength.low, info_.transparency_m.low);
        const double high = end_um(wavelength.high, info_.transparency_m.high);
        for (const double kelvin :
             {room_celsius + zero_celsius, temperature.low, temperature.high}) {
            if (!trusted && low < high && !std::isnan(kelvin)) {
                at(axis, [&] { check_curve(*curve, low, high, kelvin - zero_celsius); });
            }
        }
        std::array<double, 3> cool = {low < high ? std::sqrt(low * high) : 0.6, 1.1, 4.1};
        std::array<double, 3> warm = cool;
        curve->evaluate(cool, room_celsius);
        curve->evaluate(warm, room_celsius + 37);
        for (std::size_t i = 0; i < cool.size(); ++i) {
            info_.traits |= std::abs(warm[i] - cool[i]) > 0 ? plugin::trait::temperature_term : 0;
        }
    }

    /// A table narrows `wavelength` to its rows.
    static std::unique_ptr<Curve> read_curve(const Node& set, const Node& axis, Range& wavelength) {
        std::vector<Coefficient> coefficients;
        read_coefficients(set["coefficients"], coefficients);
        const auto formula = [&](const Node& node, bool squared) {
            const std::string text = node.is_number() ? node.dump() : std::string(node.text());
            return at(node, [&] { return formula_curve(text, squared, coefficients); });
        };
        if (!axis.is_object()) {
            return formula(axis, false);
        }
        if ((axis["n"] ? 1 : 0) + (axis["n_squared"] ? 1 : 0) + (axis["table"] ? 1 : 0) != 1) {
            axis.fail("give one of n, n_squared and table");
        }
        if (!axis["table"]) {
            axis.allow("n, n_squared, coefficients, wavelength_um, temperature_C");
            read_coefficients(axis["coefficients"], coefficients);
            return axis["n"] ? formula(axis["n"], false) : formula(axis["n_squared"], true);
        }
        axis.allow("table, dn_dT_per_K, wavelength_um, temperature_C");
        IndexRows rows;
        Range covered;
        for (const Node& row : axis["table"].items()) {
            const std::vector<Node> cells = row.items();
            if (cells.size() != 2) {
                row.fail("write [wavelength in um, index]");
            }
            rows.push_back({cells[0].required().positive(), cells[1].required().positive()});
            covered = {std::fmin(covered.low, rows.back()[0] * micrometre),
                       std::fmax(covered.high, rows.back()[0] * micrometre)};
        }
        wavelength = {std::fmax(wavelength.low, covered.low),
                      std::fmin(wavelength.high, covered.high)};
        const double dn_dT = axis["dn_dT_per_K"].number(0);
        const double reference = set["reference_temperature_C"].number(room_celsius);
        return at(axis["table"], [&] { return table_curve(rows, dn_dT, reference); });
    }

    void read_nonlinear(const Node& set) {
        const Node tensor = set["d_pm_per_V"];
        ListedTensor listed;

        for (const std::string_view key : tensor.keys()) {
            if (key.size() != 3 || key[0] != 'd' || key[1] < '1' || key[1] > '3' || key[2] < '1' ||
                key[2] > '6') {
                tensor[key].fail("the elements are d11 to d36");
            }
            listed[key[1] - '1'][key[2] - '1'] = tensor[key].number(0) * 1e-12;
        }
        const ListedTensor d = completed(listed, set["point_group"].text());
        for (std::size_t row = 0; row < d.size(); ++row) {
            std::ranges::transform(d[row], info_.d_m_per_V[row], [](std::optional<double> element) {
                return element.value_or(0);
            });
        }

        info_.d_wavelength_m = set["d_wavelength_um"].positive() * micrometre;
        absorption_ = read_data(set["absorption"], "per_cm", 100);
        two_photon_ = read_data(set["two_photon"], "cm_per_GW", 1e-11);
        n2_ = read_data(set["n2"], "m2_per_W", 1);
        info_.absorption_per_m = absorption_;
        info_.two_photon_m_per_W = two_photon_;
        info_.n2_m2_per_W = n2_;
    }

    void read_thermal(const Node& set) {
        info_.traits |= set["tuning_fit"].flag() ? plugin::trait::tuning_fit : 0;
        info_.true_dn_dT = set["true_dn_dT"].text();
        read_per_axis(set["conductivity_W_per_m_K"], info_.conductivity_W_per_m_K, true);
        read_per_axis(set["expansion_per_K"], info_.expansion_per_K, false);
        info_.density_kg_per_m3 = set["density_kg_per_m3"].positive();
        info_.specific_heat_J_per_kg_K = set["specific_heat_J_per_kg_K"].positive();
        const Node grating = set["grating"];
        grating.allow("theta_deg, phi_deg, alpha_per_K, beta_per_K2, reference_C, only_direction");
        info_.traits |= grating["only_direction"].flag() ? plugin::trait::along_grating_only : 0;
        info_.grating_theta_rad = grating["theta_deg"].number() * degree;
        info_.grating_phi_rad = grating["phi_deg"].number() * degree;
        info_.grating_alpha_per_K = grating["alpha_per_K"].number();
        info_.grating_beta_per_K2 = grating["beta_per_K2"].number(0);
        info_.grating_reference_K = grating["reference_C"].number(room_celsius) + zero_celsius;
    }

    void read_sources(const Node& set) {
        for (const std::string_view subject : set["sources"].keys()) {
            const Node source = set["sources"][subject];
            if (source.is_object()) {
                source.allow("citation, read_in, cross_checked");
                citations_.push_back({subject, source["citation"].text(), source["read_in"].text(),
                                      source["cross_checked"].flag() ? 1U : 0U});
            } else {
                citations_.push_back({subject, source.text()});
            }
        }
        for (const Node& note : set["notes"].items()) {
            notes_.emplace_back(note.text());
        }
        info_.citations = citations_;
        info_.notes = notes_;
    }

    Heading heading_;  // It keeps the document, into which the views point.
    MaterialInfo info_;
    std::string definition_;
    std::array<std::shared_ptr<const Curve>, 3> curves_;
    std::vector<plugin::Datum> absorption_, two_photon_, n2_;
    std::vector<plugin::Citation> citations_;
    std::vector<plugin::Text> notes_;
};

}  // namespace

Heading::Heading(Node set, Origin origin) : set_(std::move(set)), origin_(std::move(origin)) {
    for (const Node& alias : set_["aliases"].items()) {
        aliases_.emplace_back(alias.required().text());
    }
    static_cast<void>(info());  // A name of the wrong type fails here, and never later.
}

Heading::Heading(Origin origin, std::string reason)
    : set_(Node::parse("{}")), origin_(std::move(origin)), fault_(std::move(reason)) {}

MaterialInfo Heading::info() const {
    const std::string_view id = set_["id"].text();
    std::string_view name = set_["name"].text();
    if (name.empty()) {
        name = id.empty() ? origin_.name : id;
    }
    MaterialInfo info;
    info.id = id.empty() ? name : id;
    info.name = name;
    info.aliases = aliases_;
    info.description = set_["description"].text();
    info.file = origin_.file;
    info.fault = fault_;
    info.traits = (set_["preferred"].flag() ? plugin::trait::preferred : 0) |
                  (origin_.built_in && set_["fallback"].flag() ? plugin::trait::fallback : 0) |

                  (origin_.built_in || origin_.file.empty() ? 0 : plugin::trait::users_own);
    return info;
}

plugin::Material* Heading::open() const {
    try {
        if (!fault_.empty()) {
            throw plugin::BadInput(fault_);
        }
        return new Crystal(*this, set_, origin_.built_in);
    } catch (const plugin::BadInput& fault) {
        if (origin_.file.empty()) {
            throw plugin::BadInput(set_["id"]
                                       ? fmt::format("\"{}\": {}", info().id.view(), fault.what())
                                       : fault.what());
        }
        throw plugin::BadInput(
            fmt::format("\"{}\" in {}: {}", info().id.view(), origin_.file, fault.what()));
    }
}

}  // namespace triwave::materials
