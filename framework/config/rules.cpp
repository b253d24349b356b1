#include "config/rules.hpp"

#include <algorithm>

#include "config/units.hpp"
#include "core/constants.hpp"
#include "core/errors.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

using enum RuleType;

constexpr Range any_value{};
constexpr Range not_negative{.low = 0};
constexpr Range positive{.low = 0, .excludes_low = true};
constexpr Range positive_to(double high) { return {0, high, true}; }

Rule plain(const char* key, RuleType type, const char* help, Range range = {}) {
    return {.key = key, .type = type, .help = help, .range = range};
}
Rule quantity(const char* key, const char* unit, const char* usual_unit, Range range,
              const char* help) {
    Rule rule = plain(key, number, help, range);
    rule.unit = unit;
    rule.usual_unit = usual_unit;
    return rule;
}
Rule choice(const char* key, std::vector<std::string> choices, const char* help) {
    return {.key = key, .type = text, .help = help, .choices = std::move(choices)};
}
Rule plugin_name(const char* key, plugin::Kind kind, const char* help) {
    return {.key = key, .type = text, .help = help, .names_plugin = kind};
}
Rule group(const char* key, const char* help, std::vector<Rule> children) {
    return {.key = key, .help = help, .children = std::move(children)};
}

Rule required(Rule rule) {
    rule.required = true;
    return rule;
}
Rule solvable(Rule rule) {
    rule.may_be_auto = true;
    rule.word = "best";
    return rule;
}
Rule or_word(const char* word, Rule rule) {
    rule.word = word;
    return rule;
}
/// Marks these keys of a section.
std::vector<Rule> everyday(std::initializer_list<std::string_view> keys, std::vector<Rule> rules) {
    for (Rule& rule : rules) {
        rule.everyday = std::find(keys.begin(), keys.end(), rule.key) != keys.end();
    }
    return rules;
}
Rule each(Rule rule) {
    rule.placeholder = true;
    return rule;
}
Rule switched(Rule rule) {
    rule.switches_on = true;
    return rule;
}
Rule file_name(const char* help) {
    Rule rule = plain("file", text, help);
    rule.names_file = true;
    return rule;
}
Rule by_default(const char* json, Rule rule) {
    rule.fallback = json;
    return rule;
}
Rule one_of(const char* rivalry, Rule rule) {
    rule.rivalry = rivalry;
    return rule;
}

std::vector<Rule> optics_rules() {
    return {
        plain("index", number, "The refractive index", positive_to(100)),
        plain("group_index", number, "c over the group velocity", positive_to(100)),
        quantity("gvd", "s^2/m", "fs^2/mm", any_value, "Group-velocity dispersion"),
        quantity("tod", "s^3/m", "fs^3/mm", any_value, "Third-order dispersion"),
        quantity("walk_off", "rad", "mrad", {-1, 1}, "The walk-off angle, positive towards +x"),
        quantity("absorption", "1/m", "1/cm", not_negative, "Linear absorption, of intensity"),
        quantity("tpa", "m/W", "cm/GW", not_negative, "Two-photon absorption"),
        quantity("dn_dT", "1/K", "1/K", any_value, "The index's change with temperature"),
        quantity("n2", "m^2/W", "cm^2/W", any_value, "The Kerr index. Giving it turns Kerr on"),
    };
}

Rule grating_rules() {
    const Rule section =
        group("N", "One stretch of the grating",
              {required(quantity("length", "m", "mm", positive, "The section's length")),
               quantity("period", "m", "um", positive, "By default crystal.poling_period"),
               quantity("period_end", "m", "um", positive, "If the section is chirped"),
               plain("duty_cycle", number, "By default the crystal's. 0 is not poled", {0, 1})});
    return group(
        "grating", "How the poling varies along the beam",
        {one_of("layout", quantity("chirp", "1/m^2", "1/mm^2", any_value,
                                   "The slope of 2 pi / period, about the crystal's centre")),
         one_of("layout", quantity("period_start", "m", "um", positive,
                                   "The period at the entrance of a chirped grating")),
         quantity("period_end", "m", "um", positive, "The period at its exit"),
         by_default("0", plain("apodization", number,
                               "The share of the length, at each end, in which the poling fades",
                               {0, 0.5})),
         one_of("layout", {.key = "sections",
                           .type = list,
                           .help = "A table of sections, from the entrance on",
                           .range = {0, 10000},
                           .fallback = "[]",
                           .children = {each(section)}})});
}

Rule waveguide_rules() {
    return switched(group(
        "waveguide", "A single-mode waveguide. Absent means a bulk crystal",
        {one_of("strength", quantity("effective_area", "m^2", "um^2", positive,
                                     "The area that the overlap of the three modes gives")),
         one_of("strength", quantity("normalized_efficiency", "1/(W m^2)", "%/(W cm^2)", positive,
                                     "The data sheet's efficiency at low power"))}));
}

std::vector<Rule> coupling_rules() {
    return {
        quantity("d_eff", "m/V", "pm/V", any_value, "Replaces the computed nonlinearity"),
        quantity("delta_k", "1/m", "1/m", any_value, "Replaces the computed phase mismatch"),
        plain("poling_order", integer, "By default the order that converts best", {1, 99}),
    };
}

std::vector<Rule> crystal_rules() {
    return {
        required(plain("material", text_or_object,
                       "A crystal's name such as \"BBO\", an inline definition, or \"custom\"")),
        required(quantity("length", "m", "mm", positive_to(100), "The length along the beam")),
        solvable(quantity("temperature", "K", "C", positive_to(zero_celsius + 3000),
                          "The crystal's temperature")),
        solvable(quantity("theta", "rad", "deg", {0, pi}, "The beam's angle from the Z axis")),
        solvable(
            quantity("phi", "rad", "deg", {-two_pi, two_pi}, "The beam's azimuth from the X axis")),
        by_default("0", quantity("roll", "rad", "deg", {-two_pi, two_pi},
                                 "A turn about the beam, by 0, 90, 180 or 270 deg")),
        solvable(quantity("poling_period", "m", "um", positive, "The period as made, at 25 C")),
        by_default("1", plain("poling_order", integer, "The order of the grating", {1, 99})),
        by_default("0.5", plain("duty_cycle", number, "The share of a period that is inverted",
                                {0, 1, true, true})),
        by_default("false", plain("miller_scaling", flag,
                                  "Scale d to the wavelengths in use by Miller's rule")),
        quantity("d_eff", "m/V", "pm/V", any_value,
                 "Replaces the computed nonlinearity. No poling factor is added"),
        quantity("delta_k", "1/m", "1/m", any_value, "Replaces the computed phase mismatch"),
        by_default("false",
                   plain("fresnel", flag, "The faces are uncoated. Powers are then those outside")),
        grating_rules(),
        waveguide_rules(),
        group("couplings", "Overrides for a cascade's later couplings, by their shortest wave",
              {each(group("WAVE", "", coupling_rules()))}),
        group("optics", "Overrides of the material's values, and all that \"custom\" knows",
              {each(group("WAVE", "", optics_rules()))}),
    };
}

Rule spectrum_rules() {
    return switched(group(
        "spectrum", "A measured spectrum, in place of the duration",
        {required(file_name("A text file with a column of wavelengths and one of intensities")),
         choice("unit", {"nm", "um", "m", "THz", "Hz", "1/cm", "eV"},
                "The unit of the first column. By default the header's, or else nm"),
         choice("scale", {"linear", "dB"}, "Of the intensity. By default the header's, or linear"),
         plain("intensity_column", integer, "Counted from 1. By default as the header says, or 2",
               {2, 1000}),
         plain("phase_column", integer,
               "0 for none. By default as the header says, or the last of three", {0, 1000}),
         plain("background", number,
               "Subtracted from the intensity. By default a level that both ends share"),
         quantity("min_wavelength", "m", "nm", positive, "Light below this is left out"),
         quantity("max_wavelength", "m", "nm", positive, "Light above this is left out")}));
}

Rule image_rules() {
    return switched(
        group("image", "A camera's picture of the beam, in place of the waist",
              {required(file_name(
                   "A TIFF, a PNG, or a text file with a row of numbers for each row of pixels")),
               required(quantity("pixel_size", "m", "um", positive,
                                 "The distance between two pixels, over any magnification")),
               plain("background", number,
                     "Subtracted from each pixel. By default the level of the corners")}));
}

Rule array_rules() {
    return switched(group(
        "field", "The envelope as an array, over any of t, y and x",
        {required(file_name("A NumPy .npy file, with its axes in the order t, y, x")),
         quantity("step_x", "m", "um", positive, "The spacing in x, if the array has that axis"),
         quantity("step_y", "m", "um", positive, "The same in y"),
         quantity("step_t", "s", "fs", positive, "The same in time"),
         quantity("start_x", "m", "um", any_value,
                  "The first sample's x. By default the middle one is at 0"),
         quantity("start_y", "m", "um", any_value, "The same in y"),
         quantity("start_t", "s", "fs", any_value, "The same in time"),
         plain("index", number,
               "That of the medium in which its V/m are meant. By default the crystal's",
               positive_to(100))}));
}

Rule spectral_width(const char* key, const char* help) {
    Rule rule = quantity(key, "m", "nm", positive, help);
    rule.other_unit = "Hz";
    rule.other_usual_unit = "THz";
    return rule;
}

Rule path_rules(const char* key, const char* help) {
    const Rule gdd = or_word(
        "best", quantity("gdd", "s^2", "fs^2", any_value,
                         "Group-delay dispersion. In `after`, \"best\" gives the highest peak"));

    Rule bandpass =
        quantity("bandpass", "m", "nm", positive, "The two ends of the band that passes");
    bandpass.type = numbers;
    const Rule element = group(
        "N", "One element",
        {quantity("space", "m", "mm", any_value, "A length of vacuum"),
         quantity("lens", "m", "mm", any_value, "The focal length of a thin lens"),
         quantity("lens_x", "m", "mm", any_value, "That of a cylindrical lens, which focuses in x"),
         quantity("lens_y", "m", "mm", any_value, "That of a cylindrical lens, which focuses in y"),
         quantity("mirror", "m", "mm", any_value, "A radius of curvature, positive if it focuses"),
         quantity("angle", "rad", "deg", {-1.5, 1.5},
                  "Of incidence on the mirror, in the plane of x"),
         plain("material", text, "Of a plate, such as \"fused silica\""),
         quantity("thickness", "m", "mm", not_negative, "Of the plate"),
         choice("axis", {"o", "e", "X", "Y", "Z"},
                "The plate's axis that the field lies along. By default o"),
         gdd, quantity("tod", "s^3", "fs^3", any_value, "Third-order dispersion"),
         quantity("fod", "s^4", "fs^4", any_value, "Fourth-order dispersion"),
         quantity("delay", "s", "fs", any_value, "Of the envelope. The carrier keeps its phase"),
         quantity("phase", "rad", "deg", any_value, "A constant phase"),
         plain("transmission", number, "The share of the energy that passes", {0, 1}),
         quantity("aperture", "m", "mm", positive, "The radius of a round hole on the axis"),
         bandpass,
         quantity("polarization", "rad", "deg", any_value, "How far a half-wave plate turns it")});
    return {.key = key,
            .type = list,
            .help = help,
            .range = {0, 200},
            .fallback = "[]",
            .children = {each(element)}};
}

Rule chain_rules() {
    return switched(group(
        "from", "Take this wave from an earlier result or stage",
        {one_of("origin", file_name("A result.h5, or its folder")),
         one_of("origin", plain("stage", text, "The name of an earlier stage")),
         plain("wave", text, "Its name there. By default its name here"),
         by_default("1",
                    plain("transmission", number, "The share of the energy that arrives", {0, 1})),
         by_default("0", quantity("distance", "m", "mm", any_value, "Free space before the lens")),
         quantity("focal_length", "m", "mm", any_value, "Of a thin lens. Absent means none"),
         by_default("0",
                    quantity("distance_after", "m", "mm", any_value, "Free space after the lens")),
         path_rules("path", "What the light then meets on its way here")}));
}

std::vector<Rule> wave_rules() {
    const Range small_angle{-0.5, 0.5};
    return {
        quantity("wavelength", "m", "nm", {1e-9, 1}, "The wavelength in vacuum"),
        plain("polarization", text, "o, e, s, f, X, Y or Z. Two letters for type II doubling"),
        by_default("0.5", plain("polarization_split", number,
                                "The share of the power in the first of two letters", {0, 1})),
        one_of("strength", quantity("power", "W", "W", not_negative, "The cw or peak power")),
        one_of("strength", quantity("energy", "J", "nJ", not_negative, "The pulse's energy")),
        one_of("strength", quantity("intensity", "W/m^2", "MW/cm^2", not_negative,
                                    "The cw or peak intensity of a plane wave")),
        one_of("strength", quantity("average_power", "W", "W", not_negative,
                                    "The energy of a pulse times the repetition rate")),
        quantity("repetition_rate", "Hz", "MHz", positive, "How often the pulses come"),
        one_of("strength", chain_rules()),
        array_rules(),
        one_of("size",
               or_word("matched", quantity("waist", "m", "um", positive,
                                           "The 1/e^2 radius of the intensity at the focus"))),
        one_of("size",
               plain("xi", number, "The crystal's length over the confocal parameter", positive)),
        one_of("size", image_rules()),
        quantity("focus", "m", "mm", any_value,
                 "Where the waist is, from the entrance. By default at the centre"),
        quantity("waist_x", "m", "um", positive, "The waist in x, for an elliptical beam"),
        quantity("waist_y", "m", "um", positive, "The waist in y, for an elliptical beam"),
        quantity("focus_x", "m", "mm", any_value, "The focus in x, for an astigmatic beam"),
        quantity("focus_y", "m", "mm", any_value, "The focus in y, for an astigmatic beam"),
        by_default(
            "1", plain("m2", number,
                       "The beam quality M^2. The waist stays, and the divergence grows", {1, 50})),
        by_default(R"("gaussian")", choice("profile",
                                           {"gaussian", "super-gaussian", "flat-top",
                                            "hermite-gaussian", "laguerre-gaussian"},
                                           "The beam's shape at its focus")),
        by_default("8", plain("profile_order", number,
                              "The power of r in a super-Gaussian beam. 2 is Gaussian", {2, 100})),
        plain("mode", numbers, "[m, n] of a Hermite, or [p, l] of a Laguerre mode", {-20, 20}),
        one_of("pulse", quantity("duration", "s", "fs", positive,
                                 "The FWHM of the transform-limited intensity. Absent means cw")),
        one_of("pulse", spectral_width("bandwidth",
                                       "The FWHM of the spectrum, in wavelength or in frequency")),
        one_of("pulse", spectrum_rules()),
        spectral_width("linewidth",
                       "The FWHM of the spectrum of a long pulse that has many longitudinal modes"),
        by_default(R"("gaussian")",
                   choice("shape", {"gaussian", "sech2", "super-gaussian", "flat-top"},
                          "The transform-limited pulse's shape in time")),
        by_default("8", plain("shape_order", number,
                              "The power of t in a super-Gaussian pulse. 2 is Gaussian", {2, 100})),
        by_default("0", quantity("gdd", "s^2", "fs^2", any_value, "Group-delay dispersion")),
        by_default("0", quantity("tod", "s^3", "fs^3", any_value, "Third-order dispersion")),
        by_default("0", quantity("delay", "s", "fs", any_value, "When the pulse's peak arrives")),
        by_default("0", quantity("offset_x", "m", "um", any_value, "The beam's centre in x")),
        by_default("0", quantity("offset_y", "m", "um", any_value, "The beam's centre in y")),
        by_default("0", quantity("tilt_x", "rad", "mrad", small_angle,
                                 "The beam's angle towards +x, inside the crystal")),
        by_default("0", quantity("tilt_y", "rad", "mrad", small_angle,
                                 "The beam's angle towards +y, inside the crystal")),
        by_default(
            "0",
            quantity("pulse_front_tilt_x", "s/m", "fs/mm", any_value,
                     "How much later the pulse arrives towards +x, beside what its tilt gives")),
        by_default(
            "0", quantity("pulse_front_tilt_y", "s/m", "fs/mm", any_value, "The same towards +y")),
        by_default("0", quantity("phase", "rad", "deg", any_value, "A constant phase")),
        plain("noise", flag, "Add vacuum noise: half a photon in each mode"),
        path_rules("after", "What the output meets before it is measured"),
    };
}

std::vector<Rule> grid_rules() {
    // The product of the three limits fits in 64 bits. Memory is the host's to judge.
    return {
        plain("nx", integer, "The points along x", {1, 1e6}),
        plain("ny", integer, "The points along y", {1, 1e6}),
        plain("nt", integer, "The points in time", {1, 1e7}),
        quantity("width", "m", "mm", positive, "The whole window in x"),
        quantity("height", "m", "mm", positive, "The whole window in y"),
        quantity("window", "s", "ps", positive, "The whole window in time"),
        choice("frame", {}, "The wave with whose group velocity the time window moves"),
    };
}

std::vector<Rule> solver_rules() {
    return {
        by_default(R"("openmp")",
                   plugin_name("backend", plugin::Kind::backend, "The plugin that computes")),
        group("options", "The backend's own options", {}),
        choice("precision", {"single", "double"},
               "By default single, or double where the tolerance needs it"),
        one_of("stepping", plain("steps", integer, "Exactly this many equal steps", {1, 1e7})),
        one_of("stepping", by_default("0.001", plain("tolerance", number,
                                                     "The relative error allowed in the energies",
                                                     {1e-12, 0.5}))),
        {.key = "order",
         .type = integer,
         .help = "The order of the splitting. By default 2 with steps, and else 4",
         .range = {2, 4},
         .choices = {"2", "4"}},
        plain("planes", integer, "How many intervals along z to measure at", {1, 1e5}),
        by_default(R"("exact")", choice("dispersion", {"exact", "taylor"},
                                        "The material's k(w) to all orders, or to the third")),
        by_default(R"("auto")", choice("coupling", {"auto", "carrier", "exact"},
                                       "Whether the coupling follows the frequency within a wave")),
        by_default(R"("auto")",
                   choice("diffraction", {"auto", "paraxial", "anisotropic", "exact", "wide-angle"},
                          "The model of diffraction")),
        by_default(
            R"("auto")",
            choice("time", {"auto", "full", "slices"},
                   "Whether a far stretched pulse is solved as slices of one frequency each")),
        plain("kerr", flag, "Self- and cross-phase modulation. By default only if an n2 is given"),
        by_default("1", plain("seed", integer,
                              "Picks the vacuum noise, and the phases of a linewidth's modes",
                              {0, largest_integer})),
    };
}

Rule thermal_rules() {
    const auto face = [](const char* key, const char* fallback, const char* help) {
        return by_default(fallback, choice(key, {"oven", "air", "insulated"}, help));
    };
    Rule conductivity = quantity("conductivity", "W/(m K)", "W/(m K)", positive,
                                 "One value, or three for x, y and z. By default the material's");
    conductivity.type = numbers;
    return switched(group(
        "thermal", "Heating by the absorbed light. Absent means none",
        {
            by_default(R"("steady")", plugin_name("model", plugin::Kind::thermal,
                                                  "The plugin that finds the temperature")),
            group("options", "The model's own options", {}),
            required(quantity("width", "m", "mm", positive, "The crystal's size in x")),
            required(quantity("height", "m", "mm", positive, "The crystal's size in y")),
            conductivity,
            group("faces", "What each face of the crystal touches",
                  {face("left", R"("air")", "The face at the lowest x"),
                   face("right", R"("air")", "The face at the highest x"),
                   face("bottom", R"("oven")", "The face at the lowest y"),
                   face("top", R"("air")", "The face at the highest y"),
                   face("entrance", R"("air")", "The face at z = 0"),
                   face("exit", R"("air")", "The face at the highest z")}),
            by_default(R"("25 C")", quantity("ambient", "K", "C", positive_to(zero_celsius + 3000),
                                             "The air's temperature")),
            by_default(R"x("10 W/(m^2 K)")x",
                       quantity("convection", "W/(m^2 K)", "W/(m^2 K)", not_negative,
                                "The heat transfer coefficient of a face in air")),
            quantity("repetition_rate", "Hz", "MHz", positive, "How often the pulses come"),
            by_default("100",
                       plain("max_iterations", integer,
                             "How often to alternate light and heat before giving up", {1, 1e4})),
        }));
}

Rule cavity_rules() {
    const auto mirror = [](const char* key, const char* help) {
        return group(
            key, help,
            {by_default("0",
                        quantity("distance", "m", "mm", not_negative, "From the crystal's face")),
             quantity("radius", "m", "mm", any_value,
                      "Of curvature, positive if it focuses. Absent means flat"),
             quantity("angle", "rad", "deg", {-1.5, 1.5}, "Of incidence, in the plane of x"),
             group("reflectivity", "The share of each wave that it reflects. Absent means 0",
                   {each(plain("WAVE", number, "", {0, 1}))})});
    };
    return switched(group(
        "cavity", "Mirrors round the crystal. Absent means one pass",
        {by_default(R"("ring")",
                    choice("geometry", {"ring", "linear"},
                           "Whether the light returns beside the crystal, or through it")),
         mirror("input", "The mirror before the crystal"),
         mirror("output", "The mirror behind the crystal"),
         path_rules("return",
                    "What the light meets between the output mirror and the input mirror"),
         group("loss", "The share of each wave that is lost in a round trip",
               {each(plain("WAVE", number, "", {0, 1}))}),
         group("phase", "Each wave's round-trip phase, from the resonance of the lowest mode",
               {each(or_word("locked", quantity("WAVE", "rad", "deg", any_value, "")))}),
         quantity("detuning", "s", "fs", any_value,
                  "For synchronous pumping: how much later than the pump the pulse returns"),
         by_default("false", plain("longitudinal_modes", flag,
                                   "Resolve the time within each round trip of a long pulse")),
         plain("passes", integer, "Let the light in once, and out after this many passes",
               {1, 1e5})}));
}

Rule output_rules() {
    const Rule type =
        required(plugin_name("type", plugin::Kind::output, "An output's name, such as \"csv\""));
    return {.key = "outputs",
            .type = list,
            .help = "The files to write beside summary.json",
            .range = {0, 64},
            .fallback = R"(["hdf5"])",
            .children = {each(group("N", "One output, with its options", {type}))}};
}

}  // namespace

const Rule& general_rules() {
    static const Rule root = group(
        "", "A simulation",
        {
            plain("$schema", ignored, "For editors"),
            plain("description", ignored, "For people"),
            {.key = "version",
             .type = integer,
             .help = "The version of the config's format",
             .range = {1, 1},
             .choices = {"1"},
             .fallback = "1"},
            required(group("process", "The kind of mixing, such as \"shg\"",
                           {required(plugin_name("type", plugin::Kind::process,
                                                 "A process's name, such as \"shg\""))})),
            required(
                group("crystal", "An object with the material and its length",
                      everyday({"temperature", "theta", "phi", "poling_period"}, crystal_rules()))),
            group("waves", "The light that enters",
                  {each(group("WAVE", "",
                              everyday({"wavelength", "polarization", "power", "waist", "duration"},
                                       wave_rules())))}),
            group("grid", "The sampling. What is absent is chosen", grid_rules()),
            group("solver", "How the equations are solved", everyday({"backend"}, solver_rules())),
            thermal_rules(),
            cavity_rules(),
            output_rules(),
        });
    return root;
}

}  // namespace triwave
