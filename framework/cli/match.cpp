// triwave match
#include "api/basics.hpp"
#include "cli/command.hpp"
#include "cli/config_flags.hpp"
#include "cli/match_report.hpp"

namespace triwave::cli {
namespace {

Reply match(const Arguments& arguments) {
    const bool csv = arguments.has("csv");
    if (csv && arguments.has("json")) {
        throw InputError("--csv and --json both ask for stdout. Keep one.");
    }
    Plugins plugins(arguments);
    MatchRequest request;
    for (const Flag& flag : match_command().syntax.flags) {
        if (arguments.has(flag.name)) {
            request.flags[flag.name] = arguments.value(flag.name);
        }
    }
    return report_match(reply_to(request, plugins), csv);
}

}  // namespace

Command match_command() {
    return {
        "match",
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
          {"duration", "TIME", "The pulse's. The library is then ranked by what converts it best."},
          {"waist", "LENGTH", "The beam's, likewise."},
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
