#include "cli/crystal_report.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cli/table.hpp"

namespace triwave::cli {
namespace {

using Lines = std::vector<std::string>;

struct Unit {
    const char* name;
    double size = 1;
    int digits = 4;
    double zero = 0;
};
constexpr Unit micrometres{"um", 1e-6};
constexpr Unit celsius{"C", 1, 5, zero_celsius};

std::string text(const Json& value) { return value.get<std::string>(); }

/// Empty if it is unknown.
std::string amount(const Json& value, const Unit& unit) {
    if (!value.is_number()) {
        return "";
    }
    const double number = (value.get<double>() - unit.zero) / unit.size + 0.0;  // No -0.
    return std::string(trimmed(fmt::format("{:.{}g} {}", number, unit.digits, unit.name)));
}

std::string range(const Json& ends, const Unit& unit) {
    if (ends[0].is_null()) {
        return ends[1].is_null() ? "unknown" : "up to " + amount(ends[1], unit);
    }
    return ends[1].is_null() ? "from " + amount(ends[0], unit)
                             : amount(ends[0], {"", unit.size, unit.digits, unit.zero}) + " to " +
                                   amount(ends[1], unit);
}

/// A paragraph whose later lines hang below its first.
std::string paragraph(const std::string& words) {
    constexpr std::size_t width = 100;
    std::string lines;
    std::string line = " ";
    for (const std::string& word : split(words, ' ')) {
        if (word.empty()) {
            continue;
        }
        if (line.size() + word.size() >= width && !trimmed(line).empty()) {
            lines += line + '\n';
            line = "   ";
        }
        line += ' ' + word;
    }
    return lines + line + '\n';
}

std::string heading_text(const Json& sheet) {
    Table table;
    table.add({"Crystal", text(sheet["name"]) + (sheet["users_own"] == true ? " (yours)" : "")});
    table.add_if_any("Description", {text(sheet["description"])});
    table.add_if_any("Aliases", {joined(sheet["aliases"].get<Lines>(), "; ")});
    table.add({"Formula set", text(sheet["id"])});
    table.add({"Class", text(sheet["class"])});
    table.add_if_any("Point group", {text(sheet["point_group"])});
    table.add({"Transparent", range(sheet["transparency_m"], micrometres)});
    table.add_if_any("Measured at", {amount(sheet["reference_temperature_K"], celsius)});
    table.add_if_any("File", {text(sheet["file"])});
    return table.text();
}

std::string axes_text(const Json& sheet) {
    const bool optics = sheet.contains("wavelength_m");
    Lines heading = {optics
                         ? fmt::format("At {}, {}", amount(sheet["wavelength_m"], {"nm", 1e-9, 7}),
                                       amount(sheet["temperature_K"], celsius))
                         : "Axis"};
    for (const auto& axis : sheet["axes"].items()) {
        heading.push_back(axis.key());
    }
    Table table;
    table.add(heading);
    const auto row = [&](const char* label, const char* key, const Unit& unit) {
        Lines cells;
        for (const Json& axis : sheet["axes"]) {
            const Json value = axis.value(key, Json());
            cells.push_back(value.is_array() ? range(value, unit) : amount(value, unit));
        }
        table.add_if_any(label, cells);
    };
    row("Index", "index", {"", 1, 7});
    row("Group index", "group_index", {"", 1, 7});
    row("GVD", "gvd_s2_per_m", {"fs^2/mm", 1e-27, 5});
    row("TOD", "tod_s3_per_m", {"fs^3/mm", 1e-42, 5});
    if (sheet["temperature_term"] == true) {
        row("dn/dT", "dn_dT_per_K", {"/K"});
        row("Fitted temperatures", "fitted_temperatures_K", celsius);
    } else {
        table.add({"dn/dT", "no temperature term"});
    }
    row("Fitted wavelengths", "fitted_wavelengths_m", micrometres);
    return table.text() + (optics ? "" : "For its indices and dispersion, give --wavelength.\n");
}

std::string tensor_text(const Json& sheet) {
    if (sheet["d_m_per_V"].is_null()) {
        return "The d tensor is unknown.\n";
    }
    Table table;
    table.add({"", "XX", "YY", "ZZ", "YZ", "XZ", "XY"});
    for (std::size_t i = 0; i < 3; ++i) {
        Lines cells = {std::string(1, "XYZ"[i])};
        for (const Json& element : sheet["d_m_per_V"][i]) {
            cells.push_back(amount(element, {"", 1e-12}));
        }
        table.add(cells);
    }
    const std::string measured = amount(sheet["d_wavelength_m"], micrometres);
    return fmt::format("d in pm/V{}:\n{}", measured.empty() ? "" : ", from SHG of " + measured,
                       table.text(2));
}

std::string thermal_text(const Json& thermal) {
    const auto per_axis = [](const Json& values, const Unit& unit) {
        Lines cells;
        for (const auto& [axis, value] : values.items()) {
            if (value.is_number()) {
                cells.push_back(axis + ": " + amount(value, unit));
            }
        }
        return cells;
    };
    Table table;
    table.add_if_any("Conductivity", per_axis(thermal["conductivity_W_per_m_K"], {"W/(m K)"}));
    table.add_if_any("Expansion", per_axis(thermal["expansion_per_K"], {"/K"}));
    table.add_if_any("Grating's expansion", {amount(thermal["grating_alpha_per_K"], {"/K"})});
    table.add_if_any("Density", {amount(thermal["density_kg_per_m3"], {"kg/m^3"})});
    table.add_if_any("Specific heat", {amount(thermal["specific_heat_J_per_kg_K"], {"J/(kg K)"})});
    return table.text();
}

std::string measurements_text(const Json& sheet) {
    Table table;
    const auto rows = [&](std::string label, const char* key, const Unit& unit) {
        for (const Json& datum : sheet[key]) {
            const std::string axes = joined(datum["axes"].get<Lines>());
            table.add({std::exchange(label, ""), amount(datum["wavelength_m"], micrometres), axes,
                       amount(datum["value"], unit) +
                           (datum["doubtful"] == true ? " (doubtful: not applied)" : "")});
        }
    };
    rows("Absorption", "absorption_per_m", {"/cm", 1e2});
    rows("Two-photon absorption", "two_photon_m_per_W", {"cm/GW", 1e-11});
    rows("n2", "n2_m2_per_W", {"m^2/W"});
    return table.text();
}

std::string sources_text(const Json& sheet) {
    std::string lines = sheet["citations"].empty() ? "" : "Sources:\n";
    for (const Json& citation : sheet["citations"]) {
        const std::string read_in = text(citation["read_in"]);
        lines += paragraph(
            fmt::format("{}: {}{}{}", text(citation["subject"]), text(citation["reference"]),
                        read_in.empty() ? "" : " [read in " + read_in + "]",
                        citation["cross_checked"] == true ? " [cross-checked]" : ""));
    }
    lines += sheet["notes"].empty() ? "" : "Notes:\n";
    for (const Json& note : sheet["notes"]) {
        lines += paragraph(text(note));
    }
    return lines;
}

}  // namespace

std::string catalogue_report(const Json& catalogue) {
    Table table;
    table.add(
        {"Crystal", "Class", "Transparent", "Formula set", "Fitted", "Temperature", "Aliases"});
    for (const Json& crystal : catalogue["crystals"]) {
        bool first = true;
        for (const Json& set : crystal["sets"]) {
            const auto once = [first](const std::string& cell) { return first ? cell : ""; };
            table.add(
                {once(text(crystal["name"]) + (crystal["users_own"] == true ? " (yours)" : "")),
                 once(text(crystal["class"])), once(range(crystal["transparency_m"], micrometres)),
                 text(set["id"]), range(set["fitted_wavelengths_m"], micrometres),
                 set["temperature_term"] == true ? range(set["fitted_temperatures_K"], celsius)
                                                 : "no term",
                 once(joined(crystal["aliases"].get<Lines>(), "; "))});
            first = false;
        }
    }
    return fmt::format("{}\nA name or alias picks the first set. Your own crystals go in {}\n",
                       table.text(), text(catalogue["folder"]));
}

std::string datasheet_report(const Json& sheet) {
    Lines blocks = {heading_text(sheet),      axes_text(sheet),
                    tensor_text(sheet),       thermal_text(sheet["thermal"]),
                    measurements_text(sheet), sources_text(sheet)};
    std::erase(blocks, "");
    return joined(blocks, "\n");
}

}  // namespace triwave::cli
