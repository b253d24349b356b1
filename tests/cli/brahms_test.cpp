// `triwave import-brahms` and the output `brahms`, through the real launcher.
#include <hdf5.h>
#include <hdf5_hl.h>

#include <complex>

#include "cli/launcher.hpp"
#include "core/constants.hpp"

namespace triwave::test {
namespace {

using Words = std::vector<std::string>;
using Field = std::vector<std::complex<double>>;
using Shape = std::vector<hsize_t>;
using Changes = std::vector<std::pair<const char*, Json>>;

/// A seeded amplifier. `changes` are by JSON pointer, and null stands for an absent key.
Json brahms_config(const Changes& changes = {}) {
    Json config = Json::parse(R"({
      "crystal": {
        "name": "Sample", "process": "DFG", "degenerate": false,
        "geometry": {"Lcr_mm": 2, "LX_mm": 0.48, "LY_mm": 0.4},
        "wavelengths": {"pump_um": 1, "signal_um": 1.5, "idler_um": 3, "dk_um-1": 2e-4},
        "optics": {"np": 2.2, "ns": 2.1, "ni": 2.0,
                   "vp_um_ps": 134, "vs_um_ps": 135, "vi_um_ps": 136,
                   "b2p_ps2_um": 2e-7, "b2s_ps2_um": 1e-7, "b2i_ps2_um": -6e-7,
                   "b3p_ps3_um": 3e-10},
        "nonlinear": {"deff_pm_V": 20, "alpha_crp_cm-1": 0.1, "beta_crs_um_W": 1e-5,
                      "rho_i_rad": 0.002},
        "thermal_props": {"kappa_W_mK": 4, "cp_J_kgK": 600},
        "qpm": {"lambda0_um": 30, "T0_C": 40, "alpha_th_K-1": 1e-5}},
      "fields": {
        "pump": {"power_W": 900, "waist_um": 50, "fwhm_ps": 0.8, "focal_point_um": 1500,
                 "mode": "focused-pulsed"},
        "signal": {"noise": false, "power_W": 3, "waist_um": 40, "fwhm_ps": 0.6,
                   "focal_point_um": 700, "mode": "waveplane-pulsed"},
        "idler": {"noise": true},
        "t_window_ps": 4}})");
    for (const auto& [pointer, value] : changes) {
        config[Json::json_pointer(pointer)] = value;
    }
    return config;
}

Changes cw_shg() {
    return {{"/crystal/process", "SHG"},
            {"/crystal/degenerate", true},
            {"/crystal/wavelengths/signal_um", 0.5},
            {"/crystal/wavelengths/idler_um", 0.5},
            {"/fields/pump/mode", "focused-cw"},
            {"/fields/pump/power_W", 10},
            {"/fields/signal/noise", true}};
}

struct Dataset {
    Shape shape;
    std::size_t bytes_each = 0;
    std::vector<double> values{};  ///< Of a complex dataset, the real and imaginary parts in turn.
};

struct Lab : Workspace {
    [[nodiscard]] Finished convert(const Json& config) const {
        write_file(path() / "old.json", config.dump());
        return triwave({"import-brahms", "old.json"});
    }

    /// Runs new.json into the folder "out", and returns the summary.
    [[nodiscard]] Json run(const Words& assignments) const {
        Words words = {"run", "new.json", "--json", "--force", "-o", "out", "--threads", "1"};
        for (const std::string& assignment : assignments) {
            words.insert(words.end(), {"--set", assignment});
        }
        const Finished finished = triwave(words);
        REQUIRE_MESSAGE(finished.status == 0, finished.err);
        return finished.json();
    }

    Json import_and_run(const Json& config, Words assignments = {}) const {
        const Finished converted = convert(config);
        REQUIRE_MESSAGE(converted.status == 0, converted.err);
        write_file(path() / "new.json", converted.out);
        assignments.insert(assignments.begin(), {"grid.nx=32", "grid.ny=24", "solver.steps=4"});
        return run(assignments);
    }

    [[nodiscard]] Dataset read(const std::string& name, const std::string& dataset) const {
        INFO(name, " ", dataset);
        const hid_t file = H5Fopen((path() / "out" / name).c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
        int rank = 0;
        REQUIRE(H5LTget_dataset_ndims(file, dataset.c_str(), &rank) >= 0);
        Dataset read{Shape(rank)};
        H5T_class_t kind = H5T_NO_CLASS;
        H5LTget_dataset_info(file, dataset.c_str(), read.shape.data(), &kind, &read.bytes_each);
        const hid_t pair = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
        H5Tinsert(pair, "r", 0, H5T_NATIVE_DOUBLE);
        H5Tinsert(pair, "i", sizeof(double), H5T_NATIVE_DOUBLE);
        std::size_t count = kind == H5T_FLOAT ? 1 : 2;
        for (const hsize_t points : read.shape) {
            count *= points;
        }
        read.values.resize(count);
        CHECK(H5LTread_dataset(file, dataset.c_str(), kind == H5T_FLOAT ? H5T_NATIVE_DOUBLE : pair,
                               read.values.data()) >= 0);
        H5Tclose(pair);
        H5Fclose(file);
        return read;
    }

    /// From result.h5, in V/um.
    [[nodiscard]] Field own_field(const std::string& dataset) const {
        const std::vector<double> parts = read("result.h5", dataset).values;
        Field field;
        for (std::size_t i = 0; i < parts.size(); i += 2) {
            field.emplace_back(parts[i] * 1e-6, parts[i + 1] * 1e-6);
        }
        return field;
    }

    [[nodiscard]] std::vector<double> floats(const std::string& name, const std::string& dataset,
                                             const Shape& shape) const {
        const Dataset found = read(name, dataset);
        REQUIRE(found.shape == shape);
        CHECK(found.bytes_each == 4);
        return found.values;
    }

    [[nodiscard]] Field brahms_field(const std::string& name, const Shape& shape) const {
        const std::vector<double> real = floats(name, "real", shape);
        const std::vector<double> imag = floats(name, "imag", shape);
        Field field;
        for (std::size_t i = 0; i < real.size(); ++i) {
            field.emplace_back(real[i], imag[i]);
        }
        return field;
    }

    /// Each pair is a name of BRAHMS's, and the wave of result.h5 that its file must hold.
    void check_outputs(const std::vector<std::pair<std::string, std::string>>& names) const;
};

/// Relative, in the L2 norm. NaN if `expected` is all zero.
double distance(const Field& got, const Field& expected) {
    REQUIRE(got.size() == expected.size());
    double difference = 0;
    double norm = 0;
    for (std::size_t i = 0; i < got.size(); ++i) {
        difference += std::norm(got[i] - expected[i]);
        norm += std::norm(expected[i]);
    }
    return std::sqrt(difference / norm);
}

void Lab::check_outputs(const std::vector<std::pair<std::string, std::string>>& names) const {
    for (const auto& [theirs, ours] : names) {
        INFO(theirs);
        const std::string dataset = "waves/" + ours + "/field";
        CHECK(distance(brahms_field(theirs + "_output.h5", read("result.h5", dataset).shape),
                       own_field(dataset)) < 2e-7);
    }
}

/// BRAHMS's input in V/um, on the grid of the result: A0 / q exp(-r^2 / (w^2 q)) with
/// q = 1 - i focus / zR, times a Gaussian in time whose own FWHM is fwhm_ps.
Field brahms_input(const Lab& lab, const Json& config, const std::string& wave) {
    const Json& keys = config["fields"][wave];
    const std::string mode = keys["mode"];
    const double index = config["crystal"]["optics"]["n" + wave.substr(0, 1)];
    const double wavelength_um = config["crystal"]["wavelengths"][wave + "_um"];
    const double waist2_um2 = std::pow(keys["waist_um"].get<double>(), 2);
    const double peak = std::sqrt(4 * keys["power_W"].get<double>() /
                                  (vacuum_permittivity * speed_of_light * pi * index * waist2_um2));
    const double focus_um = mode.starts_with("focused") ? keys["focal_point_um"].get<double>() : 0;
    const std::complex<double> q(1, -focus_um * wavelength_um / (pi * index * waist2_um2));
    const double sigma_s = 1e-12 * keys["fwhm_ps"].get<double>() / std::sqrt(8 * std::log(2));
    const Dataset times = lab.read("result.h5", "t");
    const Dataset ys = lab.read("result.h5", "y");
    const Dataset xs = lab.read("result.h5", "x");
    Field field;
    for (const double t : times.values) {
        const double pulse = mode.ends_with("cw") ? 1 : std::exp(-t * t / (2 * sigma_s * sigma_s));
        for (const double y : ys.values) {
            for (const double x : xs.values) {
                field.push_back(pulse * peak / q *
                                std::exp(-1e12 * (x * x + y * y) / (waist2_um2 * q)));
            }
        }
    }
    return field;
}

constexpr const char* keep_inputs = R"(outputs.0={"type": "hdf5", "fields_at": ["0 mm"]})";

TEST_CASE("an imported config has BRAHMS's input fields, in every mode") {
    const Lab lab;
    for (const char* mode : {"focused-pulsed", "focused-cw", "waveplane-pulsed", "waveplane-cw"}) {
        INFO(std::string(mode));
        const Json config = brahms_config({{"/fields/pump/mode", mode}});
        const Json summary = lab.import_and_run(config, {"grid.nt=32", keep_inputs});
        CHECK(distance(lab.brahms_field("pump_input_XY.h5", {32, 24, 32}),
                       brahms_input(lab, config, "pump")) < 1e-6);
        CHECK(distance(lab.own_field("snapshots/waves/signal/field"),
                       brahms_input(lab, config, "signal")) < 1e-6);
        CHECK(summary["waves"]["idler"]["in"]["energy_J"] == 0);
    }
}

TEST_CASE("an imported config has BRAHMS's crystal and windows") {
    const Lab lab;
    const Json summary = lab.import_and_run(brahms_config(), {"grid.nt=16"});
    for (const auto& [pointer, expected] : std::vector<std::pair<std::string, double>>{
             {"/crystal/length_m", 2e-3},
             {"/crystal/d_eff_m_per_V", 20e-12 * 2 / pi},
             {"/crystal/delta_k_per_m", 200},
             {"/grid/width_m", 0.48e-3},
             {"/grid/height_m", 0.4e-3},
             {"/grid/window_s", 4e-12},
             {"/waves/pump/group_index", speed_of_light / 134e6},
             {"/waves/pump/tod_s3_per_m", 3e-40},
             {"/waves/pump/absorption_per_m", 10},
             {"/waves/signal/tpa_m_per_W", 1e-11},
             {"/waves/idler/wavelength_m", 3e-6},
             {"/waves/idler/index", 2},
             {"/waves/idler/gvd_s2_per_m", -6e-25},
             {"/waves/idler/walk_off_rad", 0.002}}) {
        INFO(pointer);
        CHECK(relative_error(summary.at(Json::json_pointer(pointer)), expected) < 1e-10);
    }
    CHECK(summary["grid"]["frame"] == "signal");

    const Json plain = lab.convert(brahms_config({{"/crystal/qpm", nullptr},
                                                  {"/dispersion", false},
                                                  {"/undepleted_pump", true}}))
                           .json();
    CHECK(plain["crystal"]["d_eff"] == "20 pm/V");
    CHECK(plain["process"]["undepleted"] == true);
    const Json& optics = plain["crystal"]["optics"];
    CHECK(optics["pump"].at("group_index") == optics["signal"].at("group_index"));
    CHECK_FALSE(optics["pump"].contains("gvd"));
}

TEST_CASE("the import says what it dropped, and that results will differ") {
    const Lab lab;
    const Finished converted = lab.convert(brahms_config({{"/multipass/enabled", true},
                                                          {"/fields/idler/power_W", 1},
                                                          {"/crystal/wavelengths/idler_um", 3.1},
                                                          {"/fields/pump/colour", "red"}}));
    check_ended(converted, 0,
                {"half the coupling constant", "dropped multipass", "fields.idler.power_W",
                 "fields.idler.noise", "idler_um: 3.1", "fields.pump.colour", "thermal_props"});
    CHECK(lab.triwave({"import-brahms", "old.json", "--json"}).json() == converted.json());
}

TEST_CASE("multipass becomes a cavity whose passes are counted") {
    const Lab lab;
    const Finished converted =
        lab.convert(brahms_config({{"/multipass/enabled", true}, {"/multipass/npasses", 3}}));
    check_ended(converted, 0, {"multipass is a ring cavity"});
    const Json config = converted.json();
    CHECK(config["cavity"]["passes"] == 3);
    CHECK(config["cavity"]["output"]["reflectivity"] == Json{{"signal", 1}, {"idler", 1}});
    write_file(lab.path() / "passes.json", config.dump());
    const Json summary =
        lab.triwave({"run", "passes.json", "--json", "--set", "grid.nx=16", "--set", "grid.ny=16",
                     "--set", "grid.nt=32", "--set", "solver.steps=20"})
            .json();
    CHECK(summary["cavity"]["round_trips"] == 3);
}

TEST_CASE("the output brahms has BRAHMS's layout, and the values of result.h5") {
    const Lab lab;
    // An odd count, and more than one slab.
    lab.import_and_run(brahms_config(), {"grid.nt=99", "solver.precision=double"});
    CHECK(lab.listing("out") ==
          "config.json frequency.h5 idler_output.h5 pump_input_XY.h5 pump_output.h5 result.h5 "
          "signal_output.h5 summary.json time.h5");
    lab.check_outputs({{"pump", "pump"}, {"signal", "signal"}, {"idler", "idler"}});
    const Json beside = Json::parse(read_file(lab.path() / "out/config.json"));
    for (const char* key :
         {"/crystal/geometry/LX_mm", "/crystal/geometry/LY_mm", "/crystal/geometry/Lcr_mm",
          "/crystal/optics/np", "/crystal/optics/ni", "/crystal/wavelengths/signal_um",
          "/fields/t_window_ps", "/fields/pump/power_W"}) {
        CAPTURE(key);
        const Json::json_pointer place(key);
        CHECK(relative_error(beside.at(place).get<double>(),
                             brahms_config().at(place).get<double>()) < 1e-3);
    }
    CHECK(beside["crystal"]["degenerate"] == false);
    const std::vector<double> time_ps = lab.floats("time.h5", "data", {99});
    const std::vector<double> frequency_THz = lab.floats("frequency.h5", "data", {99});
    for (int i = 0; i < 99; ++i) {
        CHECK(std::abs(time_ps[i] - (i - 49) * 4.0 / 99) < 1e-6);
        CHECK(std::abs(frequency_THz[i] - (i - 49) / 4.0) < 1e-6);
    }

    lab.import_and_run(brahms_config({{"/save_mode/save_in_pump", false}}), {"grid.nt=16"});
    CHECK_FALSE(contains(lab.listing("out"), "pump_input"));
}

TEST_CASE("in SHG, BRAHMS's pump is the fundamental, and its other waves the harmonic") {
    const Lab lab;
    const Json config = brahms_config(cw_shg());
    lab.import_and_run(config);
    CHECK(distance(lab.brahms_field("pump_input_XY.h5", {1, 24, 32}),
                   brahms_input(lab, config, "pump")) < 1e-6);
    lab.check_outputs({{"pump", "fundamental"}, {"signal", "harmonic"}, {"idler", "harmonic"}});
    CHECK(lab.floats("time.h5", "data", {1})[0] == 0);
    CHECK(lab.floats("frequency.h5", "data", {1})[0] == 0);
}

TEST_CASE("in SFG, BRAHMS's pump is the sum") {
    const Lab lab;
    const Json config = brahms_config({{"/crystal/process", "SFG"},
                                       {"/undepleted_pump", true},
                                       {"/fields/pump/power_W", 0},
                                       {"/fields/idler", brahms_config()["fields"]["pump"]},
                                       {"/fields/idler/noise", false}});
    check_ended(lab.convert(config), 0, {"dropped undepleted_pump"});
    lab.import_and_run(config, {"grid.nt=32", keep_inputs});
    CHECK(distance(lab.own_field("snapshots/waves/input2/field"),
                   brahms_input(lab, config, "idler")) < 1e-6);
    lab.check_outputs({{"pump", "sum"}, {"signal", "input1"}, {"idler", "input2"}});
}

TEST_CASE("the mode of a wave of noise is ignored, as in BRAHMS") {
    const Lab lab;
    const Json plain = lab.import_and_run(brahms_config(), {"grid.nt=16"});
    const Json from_gui =
        lab.import_and_run(brahms_config({{"/fields/idler/mode", "noise"}}), {"grid.nt=16"});
    CHECK(from_gui["waves"] == plain["waves"]);
}

TEST_CASE("a degenerate import copies the signal into the idler") {
    const Lab lab;
    const Json config = brahms_config({{"/crystal/degenerate", nullptr},  // True if absent.
                                       {"/crystal/wavelengths/signal_um", 2},
                                       {"/crystal/wavelengths/idler_um", 2},
                                       {"/crystal/optics/ni", 2.1}});
    lab.import_and_run(config, {"grid.nt=32", keep_inputs});
    CHECK(distance(lab.own_field("snapshots/waves/idler/field"),
                   brahms_input(lab, config, "signal")) < 1e-6);
}

TEST_CASE("an imported OPG grows from the vacuum, with a cw pump too") {
    const Lab lab;
    for (const char* mode : {"focused-pulsed", "focused-cw"}) {
        const Json summary = lab.import_and_run(brahms_config({{"/crystal/process", "OPG"},
                                                               {"/fields/pump/mode", mode},
                                                               {"/fields/signal", nullptr}}));
        CHECK(summary["waves"]["signal"]["in"].at("vacuum_energy_J") > 0);
        CHECK(summary["waves"]["idler"]["in"].at("vacuum_energy_J") > 0);
    }
}

TEST_CASE("the output brahms keeps the fields that BRAHMS has no place for") {
    const Lab lab;
    write_file(lab / "new.json", R"({"process": "shg", "outputs": ["brahms", "hdf5"],
      "crystal": {"material": "BBO", "length": "1 mm", "theta": "auto"},
      "waves": {"fundamental": {"wavelength": "1064 nm", "intensity": "100 MW/cm^2",
                                "polarization": "oe", "polarization_split": 0.3}}})");
    CHECK(lab.run({})["grid"]["nx"] == 1);
    lab.check_outputs(
        {{"pump", "fundamental/o"}, {"fundamental_e", "fundamental/e"}, {"idler", "harmonic"}});
}

TEST_CASE("heat is imported, and its temperature is written on the optical grid") {
    const Lab lab;
    Changes changes = cw_shg();
    changes.emplace_back("/thermal", Json{{"enabled", true}, {"T_oven_C", 50}});
    const Json summary = lab.import_and_run(brahms_config(changes));
    const double stretched = two_pi / 30e-6 - two_pi / (30e-6 * (1 + 1e-5 * (50 - 40)));
    CHECK(relative_error(summary["crystal"]["delta_k_per_m"], 200 + stretched) < 1e-9);

    const Dataset block = lab.read("result.h5", "thermal/temperature");
    const hsize_t planes = block.shape[0];
    const std::vector<double> celsius = lab.floats("thermal_output.h5", "T", {planes, 24, 32});
    for (const hsize_t plane : {hsize_t{0}, planes - 1}) {
        const std::size_t row = plane * block.shape[1] + block.shape[1] / 2;
        const double on_axis = block.values[row * block.shape[2] + block.shape[2] / 2];
        CHECK(on_axis - zero_celsius > 50.1);
        CHECK(std::abs(celsius[(plane * 24 + 12) * 32 + 16] - (on_axis - zero_celsius)) < 1e-4);
        CHECK(std::abs(celsius[plane * 24 * 32 + 16] - 50) < 1e-3);  // The oven's face.
    }

    const Json pulsed = lab.convert(brahms_config({{"/thermal/enabled", true}})).json();
    CHECK(pulsed["thermal"]["repetition_rate"] == "0.25 THz");
}

TEST_CASE("a bad config of BRAHMS is refused by its key") {
    const Lab lab;
    for (const auto& [pointer, value] : Changes{{"/crystal/process", "THG"},
                                                {"/crystal/geometry/Lcr_mm", nullptr},
                                                {"/crystal/geometry/LX_mm", -1},
                                                {"/crystal/optics", 2},
                                                {"/crystal/optics/vi_um_ps", 0},
                                                {"/crystal/wavelengths/signal_um", 0.8},
                                                {"/fields/pump/power_W", "5 W"},
                                                {"/fields/pump/mode", 3},
                                                {"/fields/signal/fwhm_ps", 0},
                                                {"/fields/signal/noise", "yes"}}) {
        std::string key = pointer + 1;
        std::ranges::replace(key, '/', '.');
        const Finished refused = lab.convert(brahms_config({{pointer, value}}));
        check_ended(refused, 2, {key});
        CHECK(refused.out.empty());
    }
    check_ended(lab.convert(brahms_config({{"/crystal/geometry/Lcr_mm", 1e9}})), 2,
                {"crystal.length"});
    check_ended(lab.convert(Json::array({1})), 2, {"not a config of BRAHMS"});
    check_ended(lab.convert(lab.convert(brahms_config()).json()), 2, {"already a triwave config"});
}

TEST_CASE("the commands that take a config point to import-brahms") {
    const Lab lab;
    write_file(lab / "old.json", brahms_config().dump());
    const std::string range = "crystal.length=1mm:2mm";
    for (const Words& words : std::vector<Words>{
             {"run", "old.json"},
             {"check", "old.json"},
             {"sweep", "old.json", "--vary", range + ":2"},
             {"optimize", "old.json", "--vary", range, "--maximize", "efficiency"}}) {
        check_ended(lab.triwave(words), 2, {"triwave import-brahms old.json"});
    }
    CHECK(lab.listing() == "old.json");
}

}  // namespace
}  // namespace triwave::test
