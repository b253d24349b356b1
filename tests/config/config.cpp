#include "config/config.hpp"

#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "config/rules.hpp"
#include "config/units.hpp"
#include "core/text.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

namespace role = plugin::role;

constexpr const char* doubling = R"({
  "process": "shg",
  "crystal": {"material": "MgO:PPLN", "length": "20 mm", "poling_period": "auto"},
  "waves": {"fundamental": {"wavelength": "1064 nm", "power": "5 W", "waist": "30 um"}}
})";

Registry& with_fixtures() {
    static Registry plugins({TRIWAVE_FIXTURE_FOLDER});
    return plugins;
}

/// `doubling`, after assignments that are set apart by semicolons.
Json changed(const std::string& assignments) {
    Json document = parse_json(doubling, "test");
    for (const std::string& assignment : split(assignments, ';')) {
        if (!assignment.empty()) {
            apply_assignment(document, assignment);
        }
    }
    return document;
}

Config parsed(const std::string& assignments) {
    return parse_config(changed(assignments), with_fixtures());
}

/// The names and roles of the waves, the triads, and the frame.
std::string layout_of(const Config& config) {
    std::string text;
    for (const WaveConfig& wave : config.waves) {
        text += wave.name + ((wave.role & role::driving) != 0 ? "+driving" : "") +
                ((wave.role & role::undepleted) != 0 ? "+undepleted" : "") +
                (wave.noise ? "+noise " : " ");
    }
    for (const plugin::Triad& triad : config.triads) {
        text += "(" + std::to_string(triad.a) + std::to_string(triad.b) + std::to_string(triad.c) +
                (triad.may_merge != 0 ? " merge) " : ") ");
    }
    return text + config.waves.at(config.grid.frame).name;
}

/// Each entry has the assignments, the key that the message starts with, and a part of the rest.
void check_refusals(std::initializer_list<std::array<const char*, 3>> refusals) {
    for (const auto& refusal : refusals) {
        const std::string assignments = refusal[0];
        const std::string message = message_of([&] { parsed(assignments); });
        CAPTURE(assignments);
        CAPTURE(message);
        CHECK(message.starts_with(std::string(refusal[1]) + ": "));
        CHECK(contains(message, refusal[2]));
    }
}

template <class Visit>
void for_each_rule(const Rule& section, const std::string& key, const Visit& visit) {
    for (const Rule& rule : section.children) {
        visit(rule, key_under(key, rule.key));
        for_each_rule(rule, key_under(key, rule.key), visit);
    }
}

TEST_CASE("what a config leaves out is empty, or has the default of its struct") {
    const Config config = parsed("");
    CHECK(config.process == "shg");
    CHECK(config.document == changed("").dump());
    CHECK(config.crystal.material == "MgO:PPLN");
    CHECK(config.crystal.definition.empty());
    CHECK(config.crystal.poling_period_m.automatic);
    CHECK(!config.crystal.poling_period_m.value);
    CHECK(!config.crystal.temperature_K.value);
    CHECK(config.crystal.poling_order == CrystalConfig().poling_order);
    CHECK(config.crystal.duty_cycle == CrystalConfig().duty_cycle);
    CHECK(config.crystal.miller_scaling == CrystalConfig().miller_scaling);
    CHECK(config.waves.at(0).polarization_split == WaveConfig().polarization_split);
    CHECK(config.waves.at(0).optics == OpticsConfig());
    CHECK(!config.waves.at(1).wavelength_m);
    CHECK(!config.grid.x.points);
    CHECK(config.solver.backend == SolverConfig().backend);
    CHECK(config.solver.tolerance == SolverConfig().tolerance);
    CHECK(config.solver.seed == SolverConfig().seed);
    CHECK(!config.solver.taylor);
    CHECK(!config.solver.precision);
    CHECK(!config.solver.order);
    REQUIRE(config.outputs.size() == 1);
    CHECK(config.outputs[0].type == "hdf5");
    CHECK(parsed("outputs=[]").outputs.empty());
}

TEST_CASE("every key of a wave reaches its member, in SI") {
    const Config config = parsed(R"(waves.fundamental={"wavelength": "1.03 um", "energy": "10 nJ",
        "polarization": "oe", "polarization_split": 0.25, "xi": 2.84, "focus": "1.5 mm",
        "duration": "35 fs", "gdd": "-800 fs^2", "delay": "2 ps", "offset_x": "3 um",
        "offset_y": "4 um", "phase": "0.5 rad", "noise": true, "power": null};
        waves.harmonic.intensity=2 W/cm^2;
        crystal.optics.harmonic={"index": 2.1, "group_index": 2.2, "gvd": "230 fs^2/mm",
        "tod": "3000 fs^3/mm", "walk_off": "12 mrad", "absorption": "0.2 1/cm", "tpa": "5 cm/GW",
        "dn_dT": "4e-5 /K", "n2": "3e-16 cm^2/W"})");
    const WaveConfig& wave = config.waves.at(0);
    CHECK(wave.wavelength_m == 1.03e-6);
    CHECK(wave.polarization == "oe");
    CHECK(wave.polarization_split == 0.25);
    CHECK(wave.energy_J == 10e-9);
    CHECK(!wave.power_W);
    CHECK(wave.beam.xi == 2.84);
    CHECK(wave.beam.focus_m[0] == 1.5e-3);
    CHECK(wave.pulse.duration_s == 35e-15);
    CHECK(wave.pulse.gdd_s2 == -800e-30);
    CHECK(wave.pulse.delay_s == 2e-12);
    CHECK(wave.beam.offset_m[0] == 3e-6);
    CHECK(wave.beam.offset_m[1] == 4e-6);
    CHECK(wave.phase_rad == 0.5);
    CHECK(wave.noise);
    CHECK(config.waves.at(1).intensity_W_per_m2 == 2e4);
    CHECK(config.waves.at(1).optics ==
          OpticsConfig{2.1, 2.2, 230e-27, 3000e-42, 0.012, 20, 5e-11, 4e-5, 3e-20});
    CHECK(parsed("").waves.at(0).power_W == 5);
    CHECK(parsed("").waves.at(0).beam.waist_m[0] == 30e-6);
}

TEST_CASE("a wavelength may be a wavenumber, and a super-Gaussian may be called flat-top") {
    const Config config =
        parsed("waves.fundamental.wavelength=8000 cm^-1; waves.fundamental.profile=flat-top");
    CHECK(relative_error(config.waves.at(0).wavelength_m.value_or(0), 1.25e-6) < 1e-14);
    CHECK(config.waves.at(0).beam.profile ==
          parsed("waves.fundamental.profile=super-gaussian").waves.at(0).beam.profile);
}

TEST_CASE("an assignment names the keys that it displaces") {
    const Json before = changed("waves.fundamental.duration=8 ns");
    const auto displaced = [&](const std::string& key, const std::string& value) {
        Json after = before;
        apply_assignment(after, key + "=" + value);
        return displaced_keys(before, after, key);
    };
    CHECK(displaced("waves.fundamental.bandwidth", "30 GHz") ==
          std::vector<std::string>{"waves.fundamental.duration (8 ns)"});
    CHECK(displaced("waves.fundamental.duration", "1 ns").empty());
}

TEST_CASE("every key of the crystal, grid and solver reaches its member, in SI") {
    const Config config = parsed(R"(version=1; $schema=x; description=["any", "thing"];
        crystal={"material": {"name": "mine"}, "length": "2 cm", "temperature": "300 K",
        "theta": "0.4 rad", "phi": "AUTO", "poling_period": "7 um", "poling_order": 3,
        "duty_cycle": 0.4, "miller_scaling": true, "d_eff": "2 pm/V", "delta_k": 0};
        grid={"nx": 100000, "ny": 33, "nt": 1e3, "width": "1 mm", "height": "2 mm",
        "window": "3 ps", "frame": "Fundamental"};
        solver={"precision": "Double", "steps": 50, "order": 4, "planes": 10,
        "dispersion": "TAYLOR", "diffraction": "paraxial", "seed": 9007199254740991})");
    const CrystalConfig& crystal = config.crystal;
    CHECK(crystal.material.empty());
    CHECK(crystal.definition == R"({"name":"mine"})");
    CHECK(crystal.length_m == 0.02);
    CHECK(crystal.temperature_K.value == 300);
    CHECK(crystal.theta_rad.value == 0.4);
    CHECK(crystal.phi_rad.automatic);
    CHECK(crystal.poling_period_m.value == 7e-6);
    CHECK(crystal.poling_order == 3);
    CHECK(crystal.duty_cycle == 0.4);
    CHECK(crystal.miller_scaling);
    CHECK(crystal.d_eff_m_per_V == 2e-12);
    CHECK(crystal.delta_k_per_m == 0);
    CHECK(config.grid.x.points == 100000);
    CHECK(config.grid.y.points == 33);
    CHECK(config.grid.t.points == 1000);
    CHECK(config.grid.x.size == 1e-3);
    CHECK(config.grid.y.size == 2e-3);
    CHECK(config.grid.t.size == 3e-12);
    CHECK(config.grid.frame == 0);
    CHECK(config.solver.precision == plugin::Precision::float64);
    CHECK(config.solver.steps == 50);
    CHECK(config.solver.order == 4);
    CHECK(config.solver.planes == 10);
    CHECK(config.solver.taylor);
    CHECK(config.solver.seed == 9007199254740991);
    CHECK(parsed("solver.tolerance=1e-6").solver.tolerance == 1e-6);
    CHECK(parsed("solver.precision=single").solver.precision == plugin::Precision::float32);
}

TEST_CASE("each process has its waves, roles, triad and frame") {
    const std::string pumped = R"(waves={"pump": {"intensity": 0}}; process=)";
    const std::string two_inputs =
        R"(waves={"input1": {"intensity": 0}, "input2": {"intensity": 0}}; process=sfg)";
    const std::string undepleted = "; process.undepleted=true";
    const std::string layouts[][2] = {
        {"process=SHG", "fundamental+driving harmonic (001) harmonic"},
        {"process.undepleted=false", "fundamental+driving harmonic (001) harmonic"},
        {undepleted, "fundamental+driving+undepleted harmonic (001) harmonic"},
        {two_inputs, "input1+driving input2+driving sum (012) sum"},
        {two_inputs + undepleted,
         "input1+driving+undepleted input2+driving+undepleted sum (012) sum"},
        {pumped + "opa", "pump+driving signal idler (120 merge) signal"},
        {pumped + "dfg" + undepleted, "pump+driving+undepleted signal idler (120 merge) signal"},
        {pumped + "opg", "pump+driving signal+noise idler+noise (120 merge) signal"},
        {pumped + "opg; waves.idler.noise=false",
         "pump+driving signal+noise idler (120 merge) signal"},
        {R"(waves={"first": {"intensity": 0}}; process=tripling)",
         "first+driving second third (001) (012) third"},
    };
    for (const auto& layout : layouts) {
        CHECK(layout_of(parsed(layout[0])) == layout[1]);
    }
}

TEST_CASE("a plugin's options are checked and passed on") {
    const Config config = parsed(R"(solver.backend=Abacus; solver.options.depths=2 mm;
        outputs=["STAMP", {"type": "ledger", "verbose": true, "level": -3, "gain": 0.5,
        "depths": [0, "1 mm"], "style": "fancy", "title": " A "}])");
    CHECK(config.solver.backend == "abacus");
    REQUIRE(config.solver.options.size() == 1);
    CHECK(config.solver.options[0].key == "depths");
    CHECK(config.solver.options[0].numbers == std::vector{2e-3});
    REQUIRE(config.outputs.size() == 2);
    CHECK(config.outputs[0].type == "stamp");
    CHECK(config.outputs[0].options.empty());
    const Settings& options = config.outputs[1].options;
    REQUIRE(options.size() == 6);
    CHECK(options[0].numbers == std::vector{1.0});
    CHECK(options[1].numbers == std::vector{-3.0});
    CHECK(options[2].numbers == std::vector{0.5});
    CHECK(options[3].numbers == std::vector{0.0, 1e-3});
    CHECK(options[4].text == "Fancy");
    CHECK(options[5].text == " A ");

    check_refusals({
        {"process=shgg", "process", "Did you mean \"shg\"?"},
        {"process.type=x", "process.type", "no process \"x\""},
        {"process.undepleeted=true", "process.undepleeted", "Did you mean \"undepleted\"?"},
        {"process=tripling; process.fault=triad", "process", "triads that join"},
        {"process=tripling; process.fault=frame", "process", "a frame"},
        {"process=tripling; process.fault=name", "process", "a different name"},
        {"process=tripling; process.fault=refusal", "process", "it declines"},
        {"solver.backend=abacos", "solver.backend", "Did you mean \"abacus\"?"},
        {"solver.backend=absent", "solver.backend", "it finds no device"},
        {"solver.backend=abacus; solver.options.levl=1", "solver.options.levl", "\"level\"?"},
        {"solver.backend=abacus; solver.level=1", "solver.level", "solver.options.level?"},
        {"outputs.0=leger", "outputs.0", "Did you mean \"ledger\"?"},
        {"outputs.0=ledger; outputs.0.depths=[0, 2]", "outputs.0.depths.1", "\"2 mm\""},
        {"outputs.0=ledger; outputs.0.style=fency", "outputs.0.style", "\"Fancy\"?"},
        {R"(outputs=["stamp", {"type": "Stamp"}])", "outputs.1", "listed twice"},
        {"outputs=[{}]", "outputs.0.type", "is missing"},
        {R"(outputs=[{"verbose": true}])", "outputs.0.type", "is missing"},
        {"outputs=[null]", "outputs.0.type", "is missing"},
        {"outputs=stamp", "outputs", "must be a list"},
    });
}

TEST_CASE("a backend or output that the config does not use is not loaded") {
    const ScratchFolder folder;
    write_file(folder / "backend-broken.so", "no library");
    write_file(folder / "output-broken.so", "no library");
    Registry plugins({folder.path(), TRIWAVE_FIXTURE_FOLDER});
    parse_config(changed("solver.backend=abacus; outputs.0=stamp"), plugins);
    CHECK(plugins.faults().empty());
    plugins.survey();
    CHECK(plugins.faults().size() == 2);
}

TEST_CASE("an unknown key is refused with the nearest known one") {
    check_refusals({
        {"proces=shg; process=null", "proces", "Did you mean \"process\"?"},
        {"crystal.lenght=1mm; crystal.length=null", "crystal.lenght", "Did you mean \"length\"?"},
        {"waves.pump.power=1W", "waves.pump", "Known: fundamental, harmonic."},
        {"length=1mm", "length", "Did you mean crystal.length?"},
        {"crystal.grid={}", "crystal.grid", "Did you mean grid?"},
        {"undepleted=true", "undepleted", "Did you mean process.undepleted?"},
        {"waves.power=1W", "waves.power", "waves.fundamental.power or waves.harmonic.power?"},
        {"waves.harmonic.index=2", "waves.harmonic.index", "mean crystal.optics.harmonic.index?"},
    });
}

TEST_CASE("a bad value is refused with what would be right") {
    check_refusals({
        {"version=2; novelty=1; process=new", "version", "must be 1, not 2"},
        {"process=null", "process", "is missing"},
        {"process=3", "process", "must be a name"},
        {"crystal=null", "crystal", "is missing"},
        {"crystal.length=null", "crystal.length", "is missing"},
        {"crystal.material=", "crystal.material", "must be a name"},
        {"crystal.length=20", "crystal.length", "Write it like \"20 mm\""},
        {"crystal.length=0", "crystal.length", "above 0"},
        {"crystal.length=auto", "crystal.length", "finite number"},
        {"crystal.length=true", "crystal.length", "like \"1 mm\""},
        {"crystal.temperature=-300C", "crystal.temperature", "above -273.15 C"},
        {"crystal.theta=automatic", "crystal.theta", "may also be \"auto\""},
        {"crystal.theta=200deg", "crystal.theta", "at most 180 deg"},
        {"crystal.duty_cycle=1", "crystal.duty_cycle", "above 0 and below 1"},
        {"crystal.optics.harmonic.index=\"2\"", "crystal.optics.harmonic.index", "no quotes"},
        {"waves=[]", "waves", "must be an object"},
        {"waves.fundamental.wavelength=1064 m", "waves.fundamental.wavelength", "at most 1 m"},
        {"waves.fundamental.power=-1W", "waves.fundamental.power", "at least 0"},
        {"waves.fundamental.noise=1", "waves.fundamental.noise", "true or false"},
        {"grid.nx=0", "grid.nx", "at least 1"},
        {"grid.nx=6.5", "grid.nx", "whole number"},
        {"grid.nt=1e30", "grid.nt", "at most 10000000"},
        {"grid.frame=signal", "grid.frame", "Known: fundamental, harmonic."},
        {"solver.order=3", "solver.order", "2 or 4"},
        {"solver.seed=9007199254740993", "solver.seed", "at most 9007199254740991"},
        {"solver.precision=32", "solver.precision", "single or double"},
        {"solver.diffraction=none", "solver.diffraction", "paraxial"},
    });
    CHECK(message_of([] {
              parse_config(Json::array(), registry());
          }).starts_with("the config: must be an object"));
    Json document = changed("");
    set_key(document, "waves.fundamental.xi", std::nan(""));
    CHECK(message_of([&] {
              parse_config(document, registry());
          }).starts_with("waves.fundamental.xi: "));
}

TEST_CASE("keys that do not go together are refused") {
    check_refusals({
        {"crystal.theta=auto", "crystal.poling_period", "as well as crystal.theta"},
        {R"(solver={"steps": 5, "tolerance": 0.1})", "solver.steps", "with solver.tolerance"},
        {R"(waves.harmonic={"power": 0, "energy": 0})", "waves.harmonic.power", "harmonic.energy"},
        {R"(waves.harmonic={"waist": "1 mm", "xi": 1})", "waves.harmonic.waist", "harmonic.xi"},
        {"waves=null", "waves.fundamental", "needs a strength"},
        {"waves.fundamental.waist=null", "waves.fundamental.waist", "is missing"},
        {"waves.fundamental.energy=1nJ", "waves.fundamental.duration", "is missing"},
        {"waves.fundamental.intensity=0", "waves.fundamental.waist", "plane wave"},
        {"waves.harmonic.intensity=0; waves.harmonic.focus=0", "waves.harmonic.focus", "plane"},
        {"waves.fundamental.gdd=1fs^2", "waves.fundamental.gdd", "cw"},
        {"waves.fundamental.delay=1fs", "waves.fundamental.delay", "cw"},
        {"waves.harmonic.duration=1ps", "waves.harmonic.duration", "starts at zero"},
        {"waves.harmonic.polarization_split=1", "waves.harmonic.polarization_split", "itself"},
    });
    CHECK(parsed("waves.fundamental.power=0; waves.fundamental.gdd=0").waves.at(0).power_W == 0);
}

TEST_CASE("the rules of a config tell of its waves and plugins") {
    const Rule root = rules_for(changed("outputs.0=ledger"), with_fixtures()).root;
    REQUIRE(root.find("waves.harmonic.waist") != nullptr);
    CHECK(root.find("waves.harmonic.waist")->usual_unit == "um");
    REQUIRE(root.find("outputs.0.depths") != nullptr);
    CHECK(root.find("outputs.0.depths")->unit == "m");
    CHECK(root.find("waves.pump.waist") == nullptr);
    for_each_rule(root, "", [](const Rule& rule, const std::string& key) {
        CAPTURE(key);
        CHECK(!rule.help.empty());
        CHECK(parse_quantity("1 " + rule.usual_unit, rule.unit) > 0);
    });
}

TEST_CASE("the reference has every key and process, and its examples are valid") {
    const std::string page = read_file(source_folder() / "docs" / "config.md");
    for_each_rule(general_rules(), "", [&](const Rule& rule, const std::string& key) {
        CAPTURE(key);
        if (rule.children.empty()) {
            // Every path takes the same elements, so they have one table.
            const bool in_path = contains(key, ".path.N.") || contains(key, ".after.N.") ||
                                 contains(key, ".return.N.");
            CHECK(contains(page, "| `" + (in_path ? "PATH.N." + rule.key : key) + "` |"));
        }
    });
    for (const PluginRecord* process : registry().all(plugin::Kind::process)) {
        CHECK(contains(page, "`" + process->name + "`"));
        for (const Rule& option : option_rules(*process)) {
            CHECK(contains(page, "| `process." + option.key + "` |"));
        }
    }
    const std::string fence = "```json\n";
    REQUIRE(contains(page, fence));
    for (std::size_t at = page.find(fence); at != std::string::npos; at = page.find(fence, at)) {
        at += fence.size();
        const std::string example = page.substr(at, page.find("```", at) - at);
        CHECK_NOTHROW(parse_config(parse_json(example, "config.md"), registry()));
    }
}

}  // namespace
}  // namespace triwave::test
