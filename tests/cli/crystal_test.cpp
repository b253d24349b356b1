// `triwave crystal`, and the user's own crystals.
#include "cli/launcher.hpp"
#include "core/constants.hpp"
#include "core/platform.hpp"

namespace triwave::test {
namespace {

namespace fs = std::filesystem;

/// A user with no crystals yet.
class User : public Workspace {
public:
    User() { fs::remove_all(folder); }

    [[nodiscard]] Finished add(const std::string& text, bool force = false,
                               const std::string& file = "new.json") const {
        write_file(path() / file, text);
        return force ? triwave({"crystal", "add", file, "--force", "--json"})
                     : triwave({"crystal", "add", file, "--json"});
    }
    [[nodiscard]] Finished show(const std::string& name, const std::string& wavelength = "1um",
                                const std::string& temperature = "25C") const {
        return triwave({"crystal", "show", name, "--wavelength", wavelength, "--temperature",
                        temperature, "--json"});
    }
    [[nodiscard]] double index(const std::string& name) const {
        return show(name).json().at("axes").at("n").at("index");
    }
    [[nodiscard]] std::string stored() const { return fs::exists(folder) ? listing(folder) : ""; }

    const fs::path folder = platform::user_data_folder() / "crystals";
};

std::string glass(const std::string& name, const std::string& formula = "1.5") {
    return Json({{"name", name}, {"wavelength_um", {0.4, 2}}, {"index", {{"n", formula}}}}).dump();
}

}  // namespace

TEST_CASE("show gives the derivatives of a Cauchy formula on each axis") {
    const User user;
    check_ended(user.add(R"x({"name": "cauchy", "wavelength_um": [0.4, 2], "index": {
        "X": "1.5 + 0.01/L**2 + 1e-5*(T - 30)", "Y": "1.5 + 0.02/L**2 + 2e-5*(T - 30)",
        "Z": "1.5 + 0.03/L^2 + 3e-5*(T - 30)"}})x"),
                0, {"d_pm_per_V"});
    const Json axes = user.show("CAUCHY", "1000 nm", "30 C").json()["axes"];
    // With n = A + B (w/w0)^2: n_g = A + 3 B, k'' = 6 B / (c w0) and k''' = k'' / w0.
    const double w0 = angular_frequency(1e-6);
    for (const auto& [name, b] : {std::pair("X", 0.01), {"Y", 0.02}, {"Z", 0.03}}) {
        const Json& axis = axes.at(name);
        CHECK(relative_error(axis["index"], 1.5 + b) < 1e-12);
        CHECK(relative_error(axis["group_index"], 1.5 + 3 * b) < 1e-9);
        CHECK(relative_error(axis["gvd_s2_per_m"], 6 * b / speed_of_light / w0) < 1e-6);
        CHECK(relative_error(axis["tod_s3_per_m"], 6 * b / speed_of_light / w0 / w0) < 1e-3);
        CHECK(relative_error(axis["dn_dT_per_K"], b * 1e-3) < 1e-6);
    }
}

TEST_CASE("a crystal's name is no formula in the CSV of match") {
    const User user;
    Json crystal = Json::parse(user.triwave({"crystal", "show", "BBO", "--template"}).out);
    crystal["name"] = "=1+1";
    check_ended(user.add(crystal.dump()), 0);
    CHECK(contains(
        user.triwave({"match", "--material", "=1+1", "--wavelengths", "1064nm", "--csv"}).out,
        "\"'=1+1\","));
}

TEST_CASE("a formula may be pasted from a paper or from Python") {
    const User user;
    check_ended(user.add(glass("paper", "1.6 \u2013 2e\u22122\u00A0\u00D7 L\u00B2")), 0);
    CHECK(relative_error(user.show("paper", "2um").json()["axes"]["n"]["index"], 1.52) < 1e-12);
    check_ended(user.add(glass("python", "-L**2/100 + np.log(np.exp(1.5)) + 0.04*L**-2")), 0);
    CHECK(relative_error(user.show("python", "2um").json()["axes"]["n"]["index"], 1.47) < 1e-12);
}

TEST_CASE("show warns outside the ranges, and refuses where the crystal is opaque") {
    const User user;
    CHECK(user.show("BBO").err.empty());
    check_ended(user.show("BBO-Eimerl1987", "2um"), 0, {"extrapolated"});
    check_ended(user.show("KDP", "1um", "80C"), 0, {"no temperature term"});
    check_ended(user.show("PPLN", "1um", "400C"), 0, {"extrapolated"});
    check_ended(user.show("BBO", "3.6um"), 0, {"3.5 um"});
    check_ended(user.show("BBO", "10um"), 2, {"opaque"});
    check_ended(user.show("BBO", "1064"), 2, {"--wavelength"});
    check_ended(user.show("BBBO"), 2, {"\"BBO\""});
    check_ended(user.triwave({"crystal", "show"}), 2, {"NAME is missing"});
    check_ended(user.triwave({"crystal", "list", "--force"}), 2, {"--force"});
    const Finished plain = user.triwave({"crystal", "show", "ktp"});
    check_ended(plain, 0);
    for (const char* part : {"KTP-Kato2002", "biaxial", "d in pm/V", "Sources:"}) {
        CHECK(contains(plain.out, part));
    }
}

TEST_CASE("a copy of a built-in crystal runs at once, with the same result") {
    const User user;
    check_ended(user.add(user.triwave({"crystal", "show", "MgO:PPLN", "--template"}).out), 0);
    check_ended(user.triwave({"init", "shg-cw"}), 0);
    const auto run = [&user](const std::string& name) {
        return user.triwave({"run", "shg-cw.json", "--json", "--set", "outputs=[]", "--set",
                             "crystal.material=" + name});
    };
    CHECK(relative_error(run("my-MgO:PPLN").json().at("efficiency"),
                         run("MgO:PPLN").json().at("efficiency")) < 1e-6);
    CHECK(contains(user.triwave({"crystal", "list"}).out, "my-MgO:PPLN (yours)"));
    check_ended(user.triwave({"crystal", "remove", "MY-mgo:ppln"}), 0);
    CHECK(user.stored().empty());
    check_ended(run("my-MgO:PPLN"), 2, {"no material"});
}

TEST_CASE("a bad definition is refused with the place, and nothing is stored") {
    const User user;
    check_ended(user.add(glass("a", "1.5 + (L")), 2, {"new.json", "index.n", "does not parse"});
    check_ended(user.add(glass("a", "1.6 - 0.5*L")), 2, {"index.n", "below 1", "1.2"});
    for (const std::string strength : {"1e-2", "1e-6", "1e-10"}) {
        check_ended(user.add(glass("a", "1.5 + 0.01/L^2 + " + strength + "/(L - 0.77713)")), 2,
                    {"index.n", "pole", "0.7"});
    }
    check_ended(user.add(R"({"index": {"n": "0.5"}})"), 2, {"index.n", "below 1"});
    check_ended(user.add("{\n\"index\": }"), 2, {"line 2"});
    check_ended(user.add(R"({"sets": [{"id": "a", "index": {"n": 2}},
                                      {"id": "b", "index": {"n": "2 +"}}]})"),
                2, {"\"b\"", "index.n"});
    check_ended(user.add(R"({"index": {"n": 2}, "sets": [{"id": "a"}, {"id": "A"}]})"), 2,
                {"own id"});
    check_ended(user.add(glass("two\nlines")), 2, {"cannot be called"});
    CHECK(user.stored().empty());
    check_ended(user.add(R"({"index": {"o": 1.6, "e": 1.5}, "d_pm_per_V": {"d31": 1}})"), 0,
                {"no range", "d15 = d31"});
}

TEST_CASE("no crystal is hidden or replaced by accident") {
    const User user;
    for (const char* name : {"bbo", "PPLN", "BBO-Kato1986", "custom"}) {
        check_ended(user.add(glass(name), true), 2, {"built-in"});
    }
    check_ended(user.add(R"({"aliases": ["KTP"], "index": {"n": 2}})"), 2, {"built-in"});
    check_ended(user.triwave({"crystal", "remove", "BBO"}), 2, {"built in"});
    check_ended(user.add(glass("mine")), 0);
    check_ended(user.add(glass("Mine", "1.6")), 2, {"--force"});
    check_ended(user.add(glass("mine", "0.5"), true), 2);
    check_ended(user.add(R"({"aliases": ["mine"], "index": {"n": 2}})", true), 2, {"your crystal"});
    CHECK(relative_error(user.index("mine"), 1.5) < 1e-12);
    CHECK(user.add(glass("Mine", "1.6"), true).json()["replaced"] == true);
    CHECK(relative_error(user.index("mine"), 1.6) < 1e-12);
    CHECK(user.stored() == "mine.json");
}

TEST_CASE("a name stays in the folder, and survives the file's renaming") {
    const User user;
    check_ended(user.add(glass("../a", "1.6")), 0);
    check_ended(user.add(glass("..:a", "1.7")), 0);
    check_ended(user.add(R"({"index": {"n": 1.8}})", false, "my glass.json"), 0);
    CHECK(user.stored() == "___a-2.json ___a.json my_glass.json");
    CHECK(relative_error(user.index("../a"), 1.6) < 1e-12);
    CHECK(relative_error(user.index("..:a"), 1.7) < 1e-12);
    CHECK(relative_error(user.index("my glass"), 1.8) < 1e-12);
}

TEST_CASE("a broken file is reported, stops no other, and can be mended or removed") {
    const User user;
    check_ended(user.add(glass("good")), 0);
    std::string utf16 = "\xFF\xFE";
    for (const char letter : glass("wide", "1.7")) {
        utf16 += {letter, '\0'};
    }
    write_file(user.folder / "wide.json", utf16);
    write_file(user.folder / "cut.json", "{");
    write_file(user.folder / "BBO.json", glass("BBO"));
    const Finished list = user.triwave({"crystal", "list", "--json"});
    check_ended(list, 0, {"cut.json", "is taken"});
    CHECK(list.json()["broken"].size() == 2);
    CHECK(list.json()["crystals"].back()["name"] == "wide");
    CHECK(user.show("BBO").json()["users_own"] == false);
    check_ended(user.add(utf16, true), 0);
    CHECK(relative_error(user.index("wide"), 1.7) < 1e-12);
    check_ended(user.triwave({"crystal", "remove", "cut"}), 0);
    check_ended(user.triwave({"crystal", "remove", "BBO"}), 0);
    CHECK(user.stored() == "good.json wide.json");
    check_ended(user.show("BBO"), 0);
}

TEST_CASE_FIXTURE(Workspace,
                  "a crystal that joined the library does not hide the user's of that name") {
    const auto shown = [&] { return triwave({"crystal", "show", "RTP", "--json"}).json()["id"]; };
    CHECK(shown() == "RTP-Mikami2009");
    write_file(path() / "mine.json", R"({"name": "RTP", "index": {"n": "1.8"}})");
    check_ended(triwave({"crystal", "add", "mine.json"}), 0);
    CHECK(shown() == "RTP");
    check_ended(triwave({"crystal", "remove", "RTP"}), 0);
    CHECK(shown() == "RTP-Mikami2009");
}

TEST_CASE_FIXTURE(User, "an entry of refractiveindex.info is read, in each of its forms") {
    const auto add_entry = [&](const std::string& data) {
        write_file(
            path() / "entry.yml",
            "REFERENCES: |\n  A paper\nDATA:\n  - type: tabulated k\n    data: 2 0\n  - type: " +
                data + "\n");
        return triwave({"crystal", "add", "entry.yml", "--force"});
    };
    // The database's definitions, worked out at 2 um.
    const std::pair<std::string, double> formulas[] = {
        {"1\n    coefficients: 0.5 1 0.5", std::sqrt(1.5 + 4 / 3.75)},
        {"2\n    coefficients: 0.5 1 0.5", std::sqrt(1.5 + 4 / 3.5)},
        {"3\n    coefficients: 2 -0.1 2 0.4 -2", std::sqrt(1.7)},
        {"4\n    coefficients: 2 1 1 0.5 2 0 0 0 0 -0.1 2", std::sqrt(1.6 + 2 / 3.75)},
        {"5\n    coefficients: 1.5 0.04 -2", 1.51},
        {"6\n    coefficients: 0.1 2 10.25", 1.3},
        {"7\n    coefficients: 2 0.3972 0 0.01", 2.14},
        {"8\n    coefficients: 0.2 0.035 0.5 0.0025", std::sqrt(2)},
        {"9\n    coefficients: 2 0.7 0.5 1 1 3", std::sqrt(2.45)}};
    const auto index = [&] {
        return triwave({"crystal", "show", "entry", "--wavelength", "2um", "--json"})
            .json()["axes"]["n"]["index"];
    };
    for (const auto& formula : formulas) {
        check_ended(add_entry("formula " + formula.first + "\n    wavelength_range: 1.5 2.5"), 0);
        CHECK_MESSAGE(relative_error(index(), formula.second) < 1e-12, formula.first);
    }
    check_ended(add_entry("tabulated nk\n    data: |\n      1 1.6 0\n      2 1.5 0\n      3 1.45 "
                          "0\n      4 1.4 0"),
                0);
    CHECK(relative_error(index(), 1.5) < 1e-12);
    check_ended(add_entry("formula 12"), 2, {"entry.yml", "1 to 9"});
    check_ended(add_entry("formula 2\n    coefficients: 0 1,5"), 2, {"coefficients"});
    check_ended(add_entry("tabulated k"), 2, {"no refractive index"});
    check_ended(add_entry("[unclosed"), 2, {"not an entry"});
}

}  // namespace triwave::test
