#include "config/spectrum_columns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "config/encoding.hpp"
#include "core/constants.hpp"
#include "core/errors.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

constexpr double elementary_charge = 1.602176634e-19;

struct Spellings {
    SpectralUnit unit;
    std::string_view words;
};

constexpr Spellings known_units[] = {
    {{"1/cm", false, 100 * two_pi* speed_of_light}, "cm"},
    {{"nm", true, 1e-9}, "nm nanometer nanometers nanometre nanometres"},
    {{"um", true, 1e-6}, "um micron microns micrometer micrometers micrometre micrometres"},
    {{"angstrom", true, 1e-10}, "angstrom angstroms"},
    {{"PHz", false, two_pi * 1e15}, "phz"},
    {{"THz", false, two_pi * 1e12}, "thz"},
    {{"GHz", false, two_pi * 1e9}, "ghz"},
    {{"Hz", false, two_pi}, "hz"},
    {{"eV", false, elementary_charge / reduced_planck}, "ev"},
    {{"m", true, 1}, "m meter meters metre metres"},
};

/// In lower case, with one blank before and after each word. "/" is a word.
std::string words_of(std::string_view label) {
    std::string text = lower_case(label);
    constexpr std::pair<std::string_view, std::string_view> signs[] = {
        {"\u00b5", "u"},     {"\u03bc", "u"},        {"\u00b0", " deg "}, {"\u03bb", " lambda "},
        {"\u03c6", " phi "}, {"\u00c5", "angstrom"}, {"\u00e4", "ae"}};
    std::string words = " ";
    for (std::string_view rest = text; !rest.empty();) {
        const auto* sign = std::ranges::find_if(
            signs, [&](const auto& pair) { return rest.starts_with(pair.first); });
        const char letter = rest.front();
        if (sign != std::end(signs)) {
            words += sign->second;
        } else if (letter >= 'a' && letter <= 'z') {
            words += letter;
        } else {
            words += words.back() == ' ' ? "" : " ";
            words += letter == '/' ? "/ " : "";
        }
        rest.remove_prefix(sign != std::end(signs) ? sign->first.size() : 1);
    }
    return words + ' ';
}

bool has_any(const std::string& words, std::string_view choices, const std::string& before = "") {
    return std::ranges::any_of(split(choices, ' '), [&](const std::string& choice) {
        return words.find(before + ' ' + choice + ' ') != std::string::npos;
    });
}

std::optional<SpectralUnit> unit_in(const std::string& words) {
    for (const auto& [unit, spellings] : known_units) {
        if (has_any(words, spellings)) {
            return unit;
        }
    }
    return {};
}

constexpr std::string_view frequency_words =
    "frequency freq frequenz wavenumber wavenumbers omega photon detuning";

bool names_light(const std::string& words) {
    return has_any(words, "intensity counts power level signal density psd db dbm w mw uw j");
}

bool names_axis(const std::string& words) {
    return !names_light(words) &&
           (has_any(words, "wavelength wavelengths wave wl lambda wellenlaenge") ||
            has_any(words, frequency_words) ||
            (unit_in(words) && !has_any(words, "/") && !has_any(words, "m")));
}

bool names_counter(const std::string& words) {
    return has_any(words, "pixel pixels px index no nr");
}

/// What the header says of the axis 'x' or 'y' in a line of its own, such as "#XAxisUnit;nm_air".
/// Other lines tell of settings ("Resolution 0.1 nm", "Attenuator 10 dB"), and are no guide.
std::string stated_for(char axis, const NumberTable& table) {
    for (const std::string& line : table.header) {
        std::string words = words_of(line);
        for (const char* key : {"axisunit", "unit", " unit", " axis", "axis"}) {
            if (words.starts_with(std::string(" ") + axis + key)) {
                return words;
            }
        }
    }
    return "";
}

/// The last line of the header, if it may name the columns in free words.
std::string caption_of(const NumberTable& table) {
    if (table.header.empty() || !table.labels[0].empty()) {
        return "";
    }
    std::string line = table.header.back();
    for (const std::string_view inverse : {"1/", "-1"}) {
        if (const auto at = line.find(inverse); at != std::string::npos) {
            line.replace(at, inverse.size(), " ");
        }
    }
    return line.find_first_of("0123456789") == std::string::npos ? words_of(line) : "";
}

/// Counted from 1. A spectrometer may save its raw counts beside what it has calibrated.
std::size_t column_of_light(const std::vector<std::string>& labels, const NumberTable& table) {
    const auto first = [&](std::size_t from, const auto& named) {
        for (std::size_t c = from; c < labels.size(); ++c) {
            if (named(labels[c]) && !has_any(labels[c], "dark background reference phase") &&
                std::ranges::min(table.columns[c]) < std::ranges::max(table.columns[c])) {
                return c + 1;
            }
        }
        return std::size_t{0};
    };
    if (const std::size_t calibrated = first(1, [](const std::string& label) {
            return has_any(label, "irradiance radiance processed corrected calibrated");
        })) {
        return calibrated;
    }
    const std::size_t other = has_any(labels[1], "dark background reference phase")
                                  ? first(2,
                                          [](const std::string& label) {
                                              return names_light(label) || has_any(label, "sample");
                                          })
                                  : 0;
    return other > 0 ? other : 2;
}

/// A FROG retrieval has no header. Its columns are the wavelength, the intensity, the phase, and
/// the real and imaginary parts, which tell it from any other five.
bool is_retrieval(const NumberTable& table) {
    if (table.columns.size() != 5) {
        return false;
    }
    const std::vector<double>& intensity = table.columns[1];
    const auto field2 = [&](std::size_t i) {
        return std::pow(std::hypot(table.columns[3][i], table.columns[4][i]), 2);
    };
    const auto peak =
        static_cast<std::size_t>(std::ranges::max_element(intensity) - intensity.begin());
    for (std::size_t i = 0; i < intensity.size(); ++i) {
        if (!(std::abs(field2(i) / field2(peak) - intensity[i] / intensity[peak]) < 0.01)) {
            return false;
        }
    }
    return true;
}

void choose_columns(const std::vector<std::string>& labels, const NumberTable& table,
                    const SpectrumConfig& config, SpectrumColumns& found) {
    const std::size_t count = labels.size();
    const auto index_of = [&](const char* key, std::size_t column) {
        if (column < 1 || column > count) {
            throw InputError(fmt::format("{} is {}, but it has {} columns.", key, column, count));
        }
        return column - 1;
    };
    const auto named = std::ranges::find_if(labels, names_axis);
    if (named != labels.end() && !unit_in(names_light(labels[0]) ? "" : labels[0])) {
        found.axis = static_cast<std::size_t>(named - labels.begin());
    } else if (has_any(labels[0], "pixel pixels px")) {
        throw InputError("its first column counts pixels. Save it with wavelengths.");
    }
    found.intensity = index_of("intensity_column",
                               config.intensity_column.value_or(column_of_light(labels, table)));
    if (found.axis == 1 && found.intensity == 1) {
        found.intensity = count > 2 && !names_light(labels[0]) ? 2 : 0;
    }
    const std::string& light = labels[found.intensity];
    if (found.intensity == found.axis || has_any(light, "wavelength frequency wavenumber phase") ||
        (found.intensity == 0 && names_counter(light))) {
        if (found.intensity == found.axis || !names_light(light)) {
            throw InputError(fmt::format("column {} holds no intensity. Set intensity_column.",
                                         found.intensity + 1));
        }
    }

    if (config.phase_column) {
        if (*config.phase_column != 0) {
            found.phase = index_of("phase_column", *config.phase_column);
        }
        if (found.phase == found.axis || found.phase == found.intensity) {
            throw InputError("phase_column names a column that holds something else.");
        }
    } else if (count == 3 && found.axis != 2 && found.intensity != 2) {
        if (has_any(labels[2], "phase phi rad deg") ||
            !(names_light(labels[2]) || names_axis(labels[2]) ||
              has_any(labels[2], "dark background reference error err std sigma uncertainty"))) {
            found.phase = 2;
        }
    } else if (found.axis == 0 && found.intensity == 1 && is_retrieval(table)) {
        found.phase = 2;
    } else {
        for (std::size_t c = 0; c < count && !found.phase; ++c) {
            if (has_any(labels[c], "phase") &&
                !has_any(labels[c], "error err std sigma uncertainty") && c != found.axis &&
                c != found.intensity) {
                found.phase = c;
            }
        }
    }
    if (found.phase && has_any(labels[*found.phase], "deg degree degrees")) {
        found.rad_per_phase_unit = degree;
    }
}

void choose_unit(const std::string& label, const NumberTable& table, const SpectrumConfig& config,
                 SpectrumColumns& found) {
    std::vector<std::string> names;
    for (const Spellings& known : known_units) {
        names.emplace_back(known.unit.name);
    }
    const auto stated = unit_in(label);
    const auto [least, most] = std::ranges::minmax(table.columns[found.axis]);
    const bool timed = has_any(label, "time delay fs ps ns femtoseconds picoseconds") && !stated;
    if (config.unit.empty() && (timed || (!stated && least < 0 && most > 0))) {
        throw InputError(
            fmt::format("it {} a trace in time, such as an autocorrelation, and not a spectrum. "
                        "Give the spectrum, or in its place the pulse's duration.",
                        timed ? "is" : "runs through zero, and so seems to be"));
    }
    if (!config.unit.empty()) {
        const auto given = unit_in(words_of(config.unit));
        if (!given || config.unit == "cm") {
            throw InputError(fmt::format("the unit {} is unknown. {}", quoted_excerpt(config.unit),
                                         suggestion(config.unit, names)));
        }
        found.unit = *given;
        if (stated && stated->factor != given->factor) {
            found.warnings.push_back(fmt::format("it is read in {}, though its header says {}.",
                                                 given->name, stated->name));
        }
    } else if (stated) {
        found.unit = *stated;
    } else if (has_any(label, frequency_words) || has_any(label, "energy rad") || most < 100 ||
               least > 1e5) {
        throw InputError(
            fmt::format("column {} runs from {:g} to {:g}, and does not seem to be in nm. Set unit "
                        "to one of: {}.",
                        found.axis + 1, least, most, joined(names)));
    } else {
        found.unit = known_units[1].unit;
    }
    if (has_any(label, "shift")) {
        throw InputError("it holds shifts. Save it with absolute wavelengths or frequencies.");
    }
}

bool is_in_decibels(const std::string& label, const NumberTable& table,
                    const std::vector<double>& values, const SpectrumConfig& config) {
    if (!config.scale.empty()) {
        const std::string scale = lower_case(config.scale);
        if (scale != "linear" && scale != "db" && scale != "dbm") {
            throw InputError(fmt::format("the scale {} is unknown. Known: linear, dB.",
                                         quoted_excerpt(config.scale)));
        }
        return scale != "linear";
    }
    if (has_any(label, "db dbm dbw dbc")) {
        return true;
    }
    const auto [least, most] = std::ranges::minmax(values);
    const auto negative = std::ranges::count_if(values, [](double value) { return value < 0; });
    if (-least <= most / 2 || 4 * static_cast<std::size_t>(negative) < values.size()) {
        return false;
    }
    // Yokogawa's analysers name no unit, but their linear levels are not negative.
    if (std::ranges::any_of(table.header, [](const std::string& line) {
            return has_any(words_of(line), "lscl refl");
        })) {
        return true;
    }
    throw InputError(fmt::format(
        R"(its levels run from {:g} to {:g}, which looks like dB. Set scale to "dB" or "linear".)",
        least, most));
}

}  // namespace

double SpectralUnit::to_rad_per_s(double value) const {
    return wavelength ? angular_frequency(value * factor) : value * factor;
}

SpectrumColumns identify_columns(const NumberTable& table, const SpectrumConfig& config) {
    std::vector<std::string> labels;
    labels.reserve(table.labels.size());
    for (const std::string& label : table.labels) {
        labels.push_back(words_of(label));
    }
    SpectrumColumns found;
    choose_columns(labels, table, config, found);

    const std::string caption = caption_of(table);
    choose_unit(labels[found.axis] + stated_for('x', table) + caption, table, config, found);
    const std::string light = labels[found.intensity] + stated_for('y', table);
    found.decibels = is_in_decibels(light + caption, table, table.columns[found.intensity], config);
    if (has_any(caption, "deg degree degrees")) {
        found.rad_per_phase_unit = degree;
    }
    // A label such as "mW/nm" outranks the axis. Those with "/m" or "/cm" tell of an area.
    found.per_wavelength = found.unit.wavelength;
    if (has_any(light, "nm um", "/")) {
        found.per_wavelength = true;
    } else if (has_any(light, "hz ghz thz ev", "/")) {
        found.per_wavelength = false;
    }
    return found;
}

}  // namespace triwave
