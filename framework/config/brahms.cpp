#include "config/brahms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <optional>

#include "config/brahms_keys.hpp"
#include "config/values.hpp"
#include "core/constants.hpp"
#include "core/errors.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

std::string with_unit(double value, std::string_view unit) {
    return fmt::format("{:.12g} {}", value, unit);
}

/// One entry of `fields`, in BRAHMS's units.
struct BrahmsField {
    std::string name;      ///< BRAHMS's. Its first letter marks the wave's keys in `crystal`.
    std::string our_name;  ///< Empty for the idler of SHG, which only repeats the harmonic.
    bool noise = false;
    double power_W = 0;
    double waist_um = 0;
    double fwhm_ps = 1;
    double focal_point_um = 0;
    bool focused = false;
    bool pulsed = false;

    [[nodiscard]] bool lit() const { return power_W > 0; }
};

class BrahmsImport {
public:
    BrahmsImport(const Json& document, std::vector<std::string>& notes)
        : keys_(document),
          notes_(notes),
          process_(keys_.choice("crystal.process", {"SHG", "SFG", "OPG", "DFG"})) {}

    Json convert() {
        read_fields();
        settle_noise();
        Json config = {{"description", description()}};
        config["process"] = process();
        config["crystal"] = crystal();
        config["waves"] = waves();
        config["grid"] = grid();
        if (keys_.flag("thermal.enabled", false)) {
            add_heat(config);
        }
        add_passes(config);
        config["outputs"] = Json::array({"hdf5", "brahms"});
        if (!keys_.flag("save_mode.save_in_pump", true)) {
            config["outputs"][1] = {{"type", "brahms"}, {"input", false}};
        }
        note_the_rest();
        return config;
    }

private:
    [[nodiscard]] bool pulsed() const {
        return std::ranges::any_of(fields_,
                                   [](auto& field) { return field.lit() && field.pulsed; });
    }
    [[nodiscard]] bool has_time() const { return pulsed() || fields_[1].noise || fields_[2].noise; }

    /// As in BRAHMS, what the signal and the idler leave out is the pump's.
    BrahmsField read_field(const std::string& name, const std::string& our_name) {
        const std::string at = "fields." + name + ".";
        const BrahmsField& pump = fields_[0];
        const bool is_pump = name == "pump";
        const auto unless_pump = [&](double value) {
            return is_pump ? std::nullopt : std::optional(value);
        };
        BrahmsField field{name, our_name, !is_pump && keys_.flag(at + "noise", true)};
        field.power_W = keys_.number(at + "power_W", Sign::not_negative, unless_pump(0));
        if (field.noise && field.lit()) {
            notes_.push_back(fmt::format(
                "dropped {0}power_W: BRAHMS ignores it too while {0}noise is true", at));
            field.power_W = 0;
        }
        // BRAHMS reads no mode for noise, and its GUI writes "noise" there.
        const std::string mode =
            field.noise && keys_.find(at + "mode") != nullptr
                ? "waveplane-cw"
                : keys_.choice(at + "mode",
                               {"focused-cw", "focused-pulsed", "waveplane-cw", "waveplane-pulsed"},
                               "waveplane-cw");
        field.focused = mode.starts_with("focused");
        field.pulsed = mode.ends_with("pulsed");
        const auto size = [&](const std::string& key, bool used, std::optional<double> otherwise) {
            const double value = keys_.number(key, used ? Sign::positive : Sign::any, otherwise);
            if (used && value <= 0) {
                refuse_key(key, "is missing. Give a number above 0.");
            }
            return value;
        };
        field.waist_um = size(at + "waist_um", is_pump || field.lit(), unless_pump(pump.waist_um));
        field.fwhm_ps = size(at + "fwhm_ps", field.lit() && field.pulsed, pump.fwhm_ps);
        field.focal_point_um = keys_.number(at + "focal_point_um", Sign::any, pump.focal_point_um);
        return field;
    }

    void read_fields() {
        std::array<std::string, 3> ours = {"pump", "signal", "idler"};
        if (process_ == "SHG") {
            ours = {"fundamental", "harmonic", ""};
        } else if (process_ == "SFG") {
            ours = {"sum", "input1", "input2"};
        }
        fields_[0] = read_field("pump", ours[0]);
        fields_[1] = read_field("signal", ours[1]);
        if (keys_.flag("crystal.degenerate", true) || process_ == "SHG") {
            fields_[2] = fields_[1];
            fields_[2].name = "idler";
            fields_[2].our_name = ours[2];
        } else {
            fields_[2] = read_field("idler", ours[2]);
        }
    }

    /// BRAHMS's noise is far below the vacuum's, and is also how its GUI says "no input".
    void settle_noise() {
        const bool seeded = fields_[1].lit() || fields_[2].lit();
        const bool wanted = (process_ == "OPG" && (!seeded || pulsed())) ||  //
                            (process_ == "DFG" && !seeded);
        for (BrahmsField& field : fields_) {
            if (field.noise && !wanted && !field.our_name.empty()) {
                notes_.push_back(fmt::format(
                    "dropped fields.{}.noise: this run does not grow from noise, so waves.{} "
                    "starts at zero",
                    field.name, field.our_name));
            }
            field.noise = field.noise && wanted;
        }
        if (fields_[1].noise || fields_[2].noise) {
            notes_.push_back(fmt::format(
                "the noise is now the vacuum's, half a photon a mode, where BRAHMS's has an "
                "arbitrary level{}",
                pulsed() ? "" : ". It needs a time axis, so this cw run has grid.window"));
        }
    }

    std::string description() {
        const Json* name = keys_.find("crystal.name");
        return fmt::format("{}{}, imported from BRAHMS", process_,
                           name && name->is_string() ? " in " + name->get<std::string>() : "");
    }

    Json process() {
        if (!keys_.flag("undepleted_pump", false)) {
            return lower_case(process_);
        }
        if (process_ == "SFG") {
            notes_.emplace_back(
                "dropped undepleted_pump: in SFG it holds the sum wave fixed, where "
                "process.undepleted would hold the two inputs");
            return "sfg";
        }
        return {{"type", lower_case(process_)}, {"undepleted", true}};
    }

    double group_index(char letter) {
        constexpr double light_um_per_ps = speed_of_light * 1e-6;
        return light_um_per_ps /
               keys_.number(fmt::format("crystal.optics.v{}_um_ps", letter), Sign::positive);
    }

    Json optics(char letter) {
        Json optics = {
            {"index", keys_.number(fmt::format("crystal.optics.n{}", letter), Sign::positive)}};
        const auto copy = [&](const char* ours, const std::string& key, Sign sign,
                              const char* unit) {
            if (const double value = keys_.number(key, sign, 0); value != 0) {
                optics[ours] = with_unit(value, unit);
            }
        };
        if (keys_.flag("dispersion", true)) {
            optics["group_index"] = group_index(letter);
            copy("gvd", fmt::format("crystal.optics.b2{}_ps2_um", letter), Sign::any, "ps^2/um");
            copy("tod", fmt::format("crystal.optics.b3{}_ps3_um", letter), Sign::any, "ps^3/um");
        } else {
            optics["group_index"] = group_index('s');  // No wave then moves in the frame.
        }
        const std::string at = "crystal.nonlinear.";
        copy("walk_off", at + "rho_" + letter + "_rad", Sign::any, "rad");
        copy("absorption", at + "alpha_cr" + letter + "_cm-1", Sign::not_negative, "1/cm");
        copy("tpa", at + "beta_cr" + letter + "_um_W", Sign::not_negative, "um/W");
        return optics;
    }

    double mismatch_per_um() { return keys_.number("crystal.wavelengths.dk_um-1", Sign::any); }

    Json crystal() {
        const double poling_factor = keys_.find("crystal.qpm") != nullptr ? 2 / pi : 1;
        const double d_pm_per_V = keys_.number("crystal.nonlinear.deff_pm_V", Sign::any);
        const double length_mm = keys_.number("crystal.geometry.Lcr_mm", Sign::positive);
        Json crystal = {{"material", "custom"},
                        {"length", with_unit(length_mm, "mm")},
                        {"d_eff", with_unit(d_pm_per_V * poling_factor, "pm/V")},
                        {"delta_k", with_unit(mismatch_per_um(), "1/um")}};
        for (const BrahmsField& field : fields_) {
            if (!field.our_name.empty()) {
                crystal["optics"][field.our_name] = optics(field.name[0]);
            }
        }
        return crystal;
    }

    /// Zero for those that follow from the conservation of energy, which BRAHMS does not check.
    std::array<double, 3> wavelengths_um() {
        const auto key = [&](std::size_t i) {
            return "crystal.wavelengths." + fields_[i].name + "_um";
        };
        const bool shg = process_ == "SHG";
        const double pump = keys_.number(key(0), Sign::positive);
        const double signal = shg ? 0 : keys_.number(key(1), Sign::positive);
        if (!shg && signal <= pump) {
            refuse_key(key(1), fmt::format("must be longer than pump_um, which in {} is the "
                                           "shortest wavelength.",
                                           process_));
        }
        const double exact = shg ? pump / 2 : pump * signal / (signal - pump);
        for (std::size_t i = shg ? 1 : 2; i < 3; ++i) {
            const double given = keys_.number(key(i), Sign::positive, exact);
            if (std::abs(given / exact - 1) > 1e-3) {
                notes_.push_back(
                    fmt::format("dropped {}: {} um does not conserve energy, so it is {:.6g} um",
                                key(i), given, exact));
            }
        }
        return {pump, signal, 0};
    }

    Json waves() {
        const std::array<double, 3> wavelengths = wavelengths_um();
        Json waves = Json::object();
        for (std::size_t i = 0; i < fields_.size(); ++i) {
            const BrahmsField& field = fields_[i];
            Json wave = Json::object();
            if (wavelengths[i] > 0) {
                wave["wavelength"] = with_unit(wavelengths[i], "um");
            }
            if (field.lit()) {
                wave["power"] = with_unit(field.power_W, "W");
                wave["waist"] = with_unit(field.waist_um, "um");
                wave["focus"] = with_unit(field.focused ? field.focal_point_um : 0, "um");
                if (field.pulsed) {
                    // BRAHMS gives the width of the amplitude, and we that of its square.
                    wave["duration"] = with_unit(field.fwhm_ps / std::numbers::sqrt2, "ps");
                }
            } else if ((i == 0) != (process_ == "SFG")) {  // A driving wave needs a strength.
                wave["power"] = "0 W";
                wave["waist"] = with_unit(fields_[0].waist_um, "um");
            }
            if (field.noise || (i > 0 && process_ == "OPG")) {
                wave["noise"] = field.noise;
            }
            if (!wave.empty() && !field.our_name.empty()) {
                waves[field.our_name] = wave;
            }
        }
        return waves;
    }

    double window_ps() { return keys_.number("fields.t_window_ps", Sign::positive, 10); }

    Json grid() {
        Json grid = {
            {"width", with_unit(keys_.number("crystal.geometry.LX_mm", Sign::positive), "mm")},
            {"height", with_unit(keys_.number("crystal.geometry.LY_mm", Sign::positive), "mm")}};
        if (has_time()) {
            grid["window"] = with_unit(window_ps(), "ps");
            grid["frame"] = fields_[1].our_name;
        }
        return grid;
    }

    double celsius(const std::string& key, double otherwise) {
        const double value = keys_.number(key, Sign::any, otherwise);
        if (value <= -zero_celsius) {
            refuse_key(key, "must be above absolute zero.");
        }
        return value;
    }

    void add_heat(Json& config) {
        const double design_C = celsius("crystal.qpm.T0_C", 27);
        const double oven_C = celsius("thermal.T_oven_C", design_C);
        config["crystal"]["temperature"] = with_unit(oven_C, "C");
        // BRAHMS's mismatch is that at T0, and an oven at another temperature stretches the
        // grating.
        const double period_um = keys_.number("crystal.qpm.lambda0_um", Sign::not_negative, 0);
        const double strain =
            keys_.number("crystal.qpm.alpha_th_K-1", Sign::any, 0) * (oven_C - design_C);
        if (period_um > 0) {
            config["crystal"]["delta_k"] =
                with_unit(mismatch_per_um() + two_pi / period_um * strain / (1 + strain), "1/um");
        }
        const double conductivity =
            keys_.number("crystal.thermal_props.kappa_W_mK", Sign::positive);
        const double convection = keys_.number("thermal.h_conv_W_m2K", Sign::not_negative, 10);
        Json thermal = {{"width", config["grid"]["width"]},
                        {"height", config["grid"]["height"]},
                        {"conductivity", with_unit(conductivity, "W/(m K)")},
                        {"ambient", with_unit(celsius("thermal.T_ambient_C", 25), "C")},
                        {"convection", with_unit(convection, "W/(m^2 K)")}};
        if (pulsed()) {
            thermal["repetition_rate"] = with_unit(1 / window_ps(), "THz");
            notes_.emplace_back(
                "BRAHMS heats by the mean over the time window, so thermal.repetition_rate is one "
                "pulse a window. Put in your laser's rate");
        }
        config["thermal"] = thermal;
        notes_.emplace_back(
            "dropped the grating's expansion by the light's own heat. The heat acts on the light "
            "once you give crystal.optics.WAVE.dn_dT, or name a crystal.material");
    }

    /// In each pass BRAHMS renews its pump, and keeps all else as it left the crystal.
    void add_passes(Json& config) {
        if (!keys_.flag("multipass.enabled", false)) {
            return;
        }
        const double passes = keys_.number("multipass.npasses", Sign::positive, 1);
        if (passes < 2 || config.contains("thermal")) {
            notes_.emplace_back(passes < 2
                                    ? "dropped multipass, which has one pass"
                                    : "dropped multipass, as BRAHMS does where there is heat");
            return;
        }
        Json kept = Json::object();
        for (const BrahmsField& field : {fields_[1], fields_[2]}) {
            if (!field.our_name.empty()) {
                kept[field.our_name] = 1;
            }
        }
        config["cavity"] = {{"geometry", "ring"},
                            {"passes", static_cast<std::uint64_t>(std::min(passes, 1e9))},
                            {"input", {{"reflectivity", kept}}},
                            {"output", {{"reflectivity", kept}}}};
        notes_.emplace_back(
            "multipass is a ring cavity with no length and no loss, from which the light is let "
            "out after its passes");
    }

    void note_the_rest() {
        if (const std::vector<std::string> unread = keys_.unread(); !unread.empty()) {
            notes_.push_back("dropped, as this run has no use for them: " + joined(unread));
        }
        if (pulsed()) {
            notes_.emplace_back(
                "each duration is fwhm_ps / sqrt(2): the same pulse, measured on the intensity "
                "and not on the amplitude");
        }
        notes_.emplace_back(
            "BRAHMS's point counts are not in its config, so triwave chooses them. For the same "
            "array shapes, set grid.nx, grid.ny and grid.nt");
        notes_.emplace_back(
            "results will differ: BRAHMS's code uses half the coupling constant, so weak "
            "conversion is 4 times stronger here. To compare with it, halve crystal.d_eff");
    }

    BrahmsKeys keys_;
    std::vector<std::string>& notes_;
    std::string process_;
    std::array<BrahmsField, 3> fields_;  ///< Pump, signal and idler.
};

}  // namespace

bool is_brahms_config(const Json& document) {
    if (!document.is_object() || document.contains("waves")) {
        return false;
    }
    const auto has = [&](const char* section, const char* key) {
        return document.contains(section) && document.at(section).contains(key);
    };
    return has("crystal", "geometry") || has("crystal", "wavelengths") ||
           (has("crystal", "process") && has("fields", "pump"));
}

Json import_brahms(const Json& document, std::vector<std::string>& notes) {
    if (!is_brahms_config(document)) {
        throw InputError(document.contains("waves")
                             ? "this is already a triwave config: give it to `triwave run`."
                             : "this is not a config of BRAHMS's engines, which has the keys "
                               "crystal.geometry, crystal.wavelengths and fields.");
    }
    return BrahmsImport(document, notes).convert();
}

}  // namespace triwave
