// triwave match
#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "api/basics.hpp"
#include "cli/command.hpp"
#include "cli/config_flags.hpp"
#include "cli/match_report.hpp"

namespace triwave::cli {
namespace {

struct FlagUnit {
    const char* si;
    const char* usual;
};
constexpr FlagUnit wavelength_unit{"m", "nm"};
constexpr FlagUnit period_unit{"m", "um"};
constexpr FlagUnit angle_unit{"rad", "deg"};
constexpr FlagUnit temperature_unit{"K", "C"};

double quantity(const std::string& flag, const std::string& text, FlagUnit unit) {
    return blaming("--" + flag, [&] {
        const double value = parse_quantity(text, unit.si, unit.usual);
        if (!(value > 0) && unit.si != std::string_view("rad")) {
            throw InputError(fmt::format("\"{}\" must be above 0 {}", text, unit.si));
        }
        return value;
    });
}

template <class Number>
std::optional<Number> number(const std::string& text) {
    Number value{};
    const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), value);
    return fault == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                    : std::nullopt;
}

std::size_t place_among(const std::string& flag, const std::string& word,
                        const std::vector<std::string>& known) {
    const auto found = std::find(known.begin(), known.end(), lower_case(word));
    if (found == known.end()) {
        throw InputError(fmt::format("--{}", flag),
                         fmt::format("\"{}\" is not known. {}", word, suggestion(word, known)));
    }
    return found - known.begin();
}

MatchQuery query_of(const Arguments& arguments) {
    const auto given = [&](const std::string& flag, FlagUnit unit) {
        return arguments.has(flag) ? std::optional(quantity(flag, arguments.value(flag), unit))
                                   : std::nullopt;
    };
    MatchQuery query{.pump_m = given("pump", wavelength_unit),
                     .polarizations = joined(split(arguments.value("polarizations"), ','), ""),
                     .plane = arguments.value("plane"),
                     .theta_rad = given("theta", angle_unit),
                     .phi_rad = given("phi", angle_unit),
                     .temperature_K = given("temperature", temperature_unit),
                     .period_m = given("period", period_unit),
                     .poling_order = static_cast<int>(arguments.count("order", 999, 1)),
                     .duty_cycle = number<double>(arguments.value("duty-cycle", "0.5")).value_or(0),
                     .miller_scaling = arguments.has("miller")};
    query.length_m = given("length", {"m", "mm"}).value_or(query.length_m);
    if (arguments.has("wavelengths")) {
        const std::vector<std::string> words = split(arguments.value("wavelengths"), ',');
        if (words.size() > 2) {
            throw InputError("--wavelengths",
                             "give only the two long ones, such as 1064nm,1064nm. Their sum "
                             "follows");
        }
        query.first_m = quantity("wavelengths", words[0], wavelength_unit);
        if (words.size() == 2) {
            query.second_m = quantity("wavelengths", words[1], wavelength_unit);
        }
    }
    if (arguments.has("solve")) {
        query.solve =
            static_cast<Unknown>(place_among("solve", arguments.value("solve"), unknown_names()));
    }
    return query;
}

Scan scan_of(const std::string& text) {
    const std::vector<std::string> sides = split(text, '=');
    const std::vector<std::string> range = split(sides.back(), ':');
    if (sides.size() != 2 || range.size() != 3) {
        throw InputError(
            "--scan",
            fmt::format("\"{}\" is not KEY=FROM:TO:COUNT, such as temperature=20C:200C:50", text));
    }
    const auto swept = static_cast<Swept>(place_among("scan", sides[0], swept_names()));
    const std::array units = {temperature_unit, period_unit, angle_unit, angle_unit, angle_unit};
    const auto place = static_cast<std::size_t>(swept);
    const FlagUnit unit = place < units.size() ? units[place] : wavelength_unit;
    constexpr std::size_t most = 100000;
    const std::size_t count = number<std::size_t>(range[2]).value_or(0);
    if (count < 2 || count > most) {
        throw InputError(
            "--scan",
            fmt::format("the count \"{}\" is not a whole number from 2 to {}", range[2], most));
    }
    return {swept, quantity("scan", range[0], unit), quantity("scan", range[1], unit), count};
}

NoncollinearQuery noncollinear_query(const Arguments& arguments, const MatchQuery& match) {
    NoncollinearQuery query{
        match,
        {},
        quantity("intensity", arguments.value("intensity", "1 GW/cm^2"), {"W/m^2", "GW/cm^2"})};
    if (const std::string angle = arguments.value("noncollinear"); lower_case(angle) != "best") {
        query.angle_rad = quantity("noncollinear", angle, angle_unit);
        if (std::abs(*query.angle_rad) > 0.5) {
            throw InputError("--noncollinear",
                             "the angle inside the crystal may be at most 0.5 rad, or 28.6 deg");
        }
    }
    return query;
}

Reply match(const Arguments& arguments) {
    const MatchQuery query = query_of(arguments);
    const bool csv = arguments.has("csv");
    if (csv && arguments.has("json")) {
        throw InputError("--csv and --json both ask for stdout. Keep one.");
    }
    if (arguments.has("scan") && !arguments.has("material")) {
        throw InputError("--scan needs a crystal: --material NAME");
    }
    const bool crossed = arguments.has("noncollinear");
    if (crossed && (!arguments.has("material") || arguments.has("scan"))) {
        throw InputError("--noncollinear",
                         "it needs a crystal, as --material NAME, and takes no --scan");
    }
    if (arguments.has("intensity") && !crossed) {
        throw InputError("--intensity",
                         "it is for the gain that --noncollinear gives. Add that, with 0deg for "
                         "collinear waves");
    }
    Plugins plugins(arguments);
    try {
        if (!arguments.has("material")) {
            return report_answer(rank_materials(plugins, query), csv, true);
        }
        const Material material = find_material(plugins, arguments.value("material"));
        if (crossed) {
            const NoncollinearQuery whole = noncollinear_query(arguments, query);
            return report_noncollinear(design_noncollinear(material, whole), whole, csv);
        }
        if (arguments.has("scan")) {
            return report_curve(tuning_curve(material, query, scan_of(arguments.value("scan"))),
                                csv);
        }
        return report_answer(answer_query(material, query), csv, false);
    } catch (const InputError& fault) {
        throw InputError(flag_for(fault.key()), fault.reason());
    }
}

}  // namespace

Command match_command() {
    return {"match",
            "Find phase matching: angles, periods, temperatures and tuning curves",
            "It lists every solution, largest d_eff first, with walk-off, group-velocity\n"
            "mismatch and acceptances. An acceptance is the full width at half maximum of\n"
            "sinc^2(dk L / 2).\n\n"
            "  triwave match --wavelengths 1064nm,1064nm\n"
            "  triwave match --material BBO --wavelengths 800nm,800nm\n"
            "  triwave match --material LBO --wavelengths 1064nm,1064nm --solve temperature\n"
            "  triwave match --material MgO:PPLN --pump 1064nm --period 31.5um \\\n"
            "      --scan temperature=20C:200C:19 --csv\n"
            "  triwave match --material BBO --pump 400nm --wavelengths 600nm \\\n"
            "      --noncollinear best --length 1mm --intensity 40GW/cm^2\n",
            {{},
             {{"material", "NAME", "The crystal. Default: rank the library."},
              {"wavelengths", "A,B",
               "The two long waves. One alone means SHG, or with --pump the signal."},
              {"pump", "WAVELENGTH", "The short wave."},
              {"polarizations", "ABC",
               "Of the two long waves and their sum: o, e, s, f, X, Y or Z. Default: every type."},
              {"solve", "WHAT",
               "angle, period, temperature, wavelength (signal and idler), fundamental (of SHG) or "
               "dk. Default: what is left open."},
              {"plane", "PLANE", "XY, XZ or YZ, in a biaxial crystal."},
              {"theta", "ANGLE", "The beam's angle from Z."},
              {"phi", "ANGLE", "Its azimuth from X. Default: that of the largest d_eff."},
              {"temperature", "T", "Default: 25C."},
              {"period", "LENGTH", "The poling period as made, at 25 C."},
              {"order", "M", "The grating's order. Default: 1."},
              {"duty-cycle", "D", "The grating's duty cycle. Default: 0.5."},
              {"miller", "", "Scale d to these wavelengths by Miller's rule."},
              {"length", "LENGTH", "The crystal's length, for the acceptances. Default: 10mm."},
              {"scan", "KEY=FROM:TO:COUNT",
               "A tuning curve against temperature, period, angle, theta, phi, wavelength, signal, "
               "fundamental or pump."},
              {"noncollinear", "ANGLE",
               "Of the signal to the pump, inside; or best, for the widest band. Gives the gain "
               "spectrum."},
              {"intensity", "I", "The pump's, for that gain. Default: 1GW/cm^2."},
              {"csv", "", "Print CSV, in SI units."},
              plugin_folder_flag()}},
            match};
}

}  // namespace triwave::cli
