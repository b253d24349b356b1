// What a form adds to a config must be accepted, and what it foresees must be what a run gives.
#include "api/instrument.hpp"

#include <nlohmann/json.hpp>

#include "api/cavity_curves.hpp"
#include "api/match.hpp"
#include "api/study.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

Json example_config(const std::string& name) {
    Json config = read_json_file(installed_examples().at(name));
    anchor_paths(config, installed_examples().at(name).parent_path());
    return config;
}

/// Empty if it is accepted.
std::string fault_of(const Json& config) {
    try {
        const Json description =
            json_of(Simulation(parse_setup(config, registry()), registry(), {}).describe());
        return parts_of(config, description).empty() ? "it has no parts" : "";
    } catch (const InputError& fault) {
        return fault.what();
    }
}

Json summary_of_run(const Json& config) {
    return json_of(Simulation(parse_setup(config, registry()), registry(), {}).run()->summary());
}

}  // namespace

TEST_CASE("every crystal that is offered can be added, and taken away again") {
    for (const std::string name :
         {"shg-cw", "shg-femtosecond", "shg-ktp-type2", "sfg", "opa", "opg", "opo-cw", "tripler"}) {
        Json config = example_config(name);
        config.erase("description");
        const std::size_t last = stage_names(config).size() - 1;
        for (const NextCrystal& next : next_crystals(config, last, registry())) {
            CAPTURE(name);
            CAPTURE(next.label);
            Json longer = config;
            const std::size_t added = add_crystal(longer, last, next, registry());
            CHECK(fault_of(longer) == "");
            CHECK_THROWS_AS(remove_stage(longer, last), InputError);
            remove_stage(longer, added);
            CHECK(nlohmann::json(longer) == nlohmann::json(config));
        }
    }
}

TEST_CASE("the first cavity round a crystal is accepted") {
    for (const std::string name : {"shg-cw", "shg-lbo-noncritical", "shg-ktp-type2", "sfg",
                                   "dfg-mid-infrared", "opa", "opg"}) {
        CAPTURE(name);
        CHECK(fault_of(with_cavity(example_config(name), registry())) == "");
    }
}

TEST_CASE("a config with faults has parts too") {
    for (
        const char* text :
        {"{}", R"({"stages": 3})",
         R"({"stages": [{}, {"name": 4, "waves": {"a.b": {"from": 1}, "c": {"from": {"stage": 2, "path": [1, {}, {"lensy": 2}]}}}}]})",
         R"({"crystal": 1, "cavity": [], "waves": [1]})",
         R"({"crystal": {"length": "-1 kg"}, "cavity": {"input": 2, "return": {"a": 1}}})"}) {
        CAPTURE(text);
        const Json config = Json::parse(text);
        CHECK_FALSE(parts_of(config, nullptr).empty());
        CHECK(next_crystals(config, 0, registry()).empty());
    }
}

TEST_CASE("a study is offered every figure of the light that a run gives") {
    for (const std::string name : {"shg-cw", "opa", "tripler", "shg-bow-tie"}) {
        const Json config = example_config(name);
        const std::vector<std::string> offered = prospect_of(config, registry()).figures;
        for (const auto& figure : figures_in(summary_of_run(config))) {
            const std::string& path = figure.first;
            const bool repeated = path.starts_with("stages.tripler.");
            const bool wanted = path.find(".out.") != std::string::npos ||
                                path.ends_with("efficiency") || path.ends_with("gain");
            if (wanted && !repeated && path.find("vacuum") == std::string::npos) {
                CHECK_MESSAGE(std::ranges::count(offered, path) == 1, name, ": ", path);
            }
        }
    }
}

// A passive cavity fills as (1 - r^n)^2, where r is what a round trip leaves of the amplitude.
TEST_CASE("a weakly driven cavity builds up as a passive one") {
    Json config = example_config("shg-bow-tie");
    set_key(config, "waves.fundamental.power", "1 uW");
    const Json summary = summary_of_run(config);
    const BuildUp curve = estimated_build_up(summary);
    const double trips = curve.time_s.at(20) / summary["cavity"]["round_trip_s"].get<double>();
    const double filled = std::pow(
        1 - std::pow(1 - summary["cavity"]["modes"]["fundamental"]["round_trip_loss"].get<double>(),
                     trips / 2),
        2);
    CHECK(relative_error(
              curve.circulating[20],
              filled * summary["waves"]["fundamental"]["circulating"]["power_W"].get<double>()) <
          1e-3);
}

TEST_CASE("the useful length is the shortest of those of the pulse and the beam") {
    const auto first = [](const char* flag, const char* value) {
        return json_of(reply_to({{{"material", "BBO"}, {"wavelengths", "800nm"}, {flag, value}}},
                                registry()))["solutions"][0];
    };
    const Json pulsed = first("duration", "100fs");
    CHECK(relative_error(pulsed["useful_length_m"],
                         100e-15 / std::abs(pulsed["waves"][0]["gvm_s_per_m"].get<double>())) <
          1e-9);
    const Json narrow = first("waist", "30um");
    CHECK(relative_error(narrow["useful_length_m"],
                         std::sqrt(pi) * 30e-6 / narrow["waves"][2]["walk_off_rad"].get<double>()) <
          1e-9);
}

TEST_CASE("keys, ids and flags become a form's words") {
    learn_crystal_labels(registry());
    CHECK(key_label("stages.opa-2.waves.input1.from.path.0.lens") ==
          "Opa-2: input 1 optics on the way 1, lens");
    CHECK(key_label("cavity.loss.signal") == "Cavity loss for the signal");
    CHECK(figure_label("stages.doubler.waves.harmonic.out.m2_x") == "Doubler, harmonic out: M² x");
    CHECK(in_plain_words("MgOLN-Gayer2008 needs crystal.poling_period for input1, not \"shg\". See "
                         "/a/crystal.length") ==
          "MgO:PPLN needs “Crystal poling period” for input 1, not \"Second harmonic\". See "
          "/a/crystal.length");
    CHECK(remark_in("stages.a.cavity: it is: so") == Remark{"stages.a.cavity", "it is: so"});
    CHECK(remark_in("note: so").key.empty());
}

}  // namespace triwave::test
