// The library, crystal files and a stranger's plugin.
#include <thread>

#include "core/platform.hpp"
#include "optics/requests.hpp"

namespace triwave::test {
namespace {

Material defined(const std::string& json) { return define_material(registry(), json); }

std::string refusal(const std::string& json) {
    return message_of([&] { defined(json); });
}

std::string isotropic(const std::string& formula) {
    return R"({"wavelength_um": [0.4, 3], "index": {"n": ")" + formula + "\"}}";
}

TEST_CASE("names, aliases and ids are found in any letter case") {
    CHECK(crystal("mgo:ppln").id() == "MgOLN-Gayer2008");
    CHECK(crystal("Beta Barium Borate").id() == "BBO-Tamosauskas2018");
    CHECK(crystal("bbo-kato1986").id() == "BBO-Kato1986");
    CHECK(crystal("Custom").blank());
    CHECK(!crystal("BBO").blank());
    CHECK(contains(message_of([] { crystal("MgO:PLN"); }), "Did you mean \"MgO:PPLN\"?"));
}

TEST_CASE("a catalogue's name is understood, and another compound is never suggested") {
    for (const char* name : {"5%MgO:PPLN", "PPLN:MgO", "5 mol% MgO-doped LiNbO3"}) {
        CHECK(crystal(name).id() == "MgOLN-Gayer2008");
    }
    CHECK(crystal("\u03b2-BBO").id() == "BBO-Tamosauskas2018");
    for (const char* name : {"CTA", "CDA", "CBO", "LISe", "7% MgO:PPLN", "alpha-BBO"}) {
        const std::string message = message_of([&] { crystal(name); });
        CHECK(contains(message, "there is no material"));
        CHECK(!contains(message, "Did you mean"));
    }
}

TEST_CASE("the further crystals have the indices that their sources' formulas give") {
    struct Sample {
        const char* name;
        double um, celsius, index_along_z;
    };
    // Evaluated apart from this program. They check the copying, and not the crystal.
    const Sample samples[] = {{"RTP", 1.064, 20, 1.85266},   {"RTA", 1.064, 19.85, 1.88084},
                              {"LiIO3", 1.064, 20, 1.71651}, {"ADP", 1.064, 20, 1.46809},
                              {"KBBF", 1.064, 20, 1.39114},  {"BGSe", 2, 24.85, 2.51382},
                              {"BGS", 2, 20, 2.29617},       {"LGSe", 2, 20, 2.29383},
                              {"CdSe", 3, 19.85, 2.47505},   {"HGS", 2, 20, 2.40661},
                              {"KNbO3", 1.064, 20, 2.25752}, {"CGA", 5, 19.85, 3.62268},
                              {"LiTaO3", 1.064, 25, 2.13948}};
    for (const Sample& sample : samples) {
        INFO(std::string(sample.name));
        CHECK(std::abs(
                  crystal(sample.name).indices(sample.um * 1e-6, zero_celsius + sample.celsius)[2] -
                  sample.index_along_z) < 1e-5);
    }
}

TEST_CASE("a point group completes the independent elements of d") {
    // The library lists every element, as its sources do.
    const std::pair<const char*, const char*> sheets[] = {
        {"LN", R"("3m", "d_pm_per_V": {"d22": 2.1, "d31": -4.6, "d33": -25.2})"},
        {"KDP", R"("-42m", "d_pm_per_V": {"d36": 0.39})"},
        {"GaAs", R"("-43m", "d_pm_per_V": {"d14": 83})"},
        {"GaSe", R"("-6m2", "d_pm_per_V": {"d22": 54})"},
        {"crystal quartz", R"("32", "d_pm_per_V": {"d11": 0.3})"},
        {"LGS", R"("mm2", "d_pm_per_V": {"d31": 5.1, "d32": 5.8, "d33": -10.7})"}};
    const auto sheet = [](const std::string& keys) {
        return defined(R"({"index": {"n": "2"}, "point_group": )" + keys + "}");
    };
    for (const auto& [name, keys] : sheets) {
        const Material typed = sheet(keys);
        const Material whole = crystal(name);
        for (std::size_t row = 0; row < 3; ++row) {
            CHECK(std::ranges::equal(typed.info().d_m_per_V[row], whole.info().d_m_per_V[row]));
        }
    }
    CHECK(sheet(R"("3m", "d_pm_per_V": {"d31": 1, "d15": 0})").info().d_m_per_V[1][3] == 0);
    CHECK(sheet(R"(null, "d_pm_per_V": {"d22": 1})").info().d_m_per_V[1][0] == 0);
}

TEST_CASE("a rounded table has the GVD of the formula that it was made from") {
    for (const char* name : {"LN", "fused silica", "YAG"}) {
        const Material exact = crystal(name);
        const auto index = [](const Material& material, double um) {
            return material.indices(um * 1e-6, zero_celsius + 25)[2];
        };
        const auto bend = [&](const Material& material, double um) {
            return index(material, um - 0.01) - 2 * index(material, um) +
                   index(material, um + 0.01);
        };
        std::string rows;
        for (int i = 0; i <= 40; ++i) {
            const double um = 0.45 + 0.05 * i;
            rows += std::string(i > 0 ? ", [" : "[") + std::to_string(um) + ", " +
                    std::to_string(std::round(index(exact, um) * 1e4) / 1e4) + "]";
        }
        const Material table = defined(R"({"index": {"n": {"table": [)" + rows + "]}}}");
        for (const double um : {0.6, 0.8, 1.03}) {
            CHECK(std::abs(index(table, um) - index(exact, um)) < 5e-5);
            CHECK(relative_error(bend(table, um), bend(exact, um)) < 0.03);
        }
    }
}

TEST_CASE("PPKTP has the periods by which it is ordered") {
    const auto period_m = [](double um, std::string_view letters) {
        return solve_cut(crystal("PPKTP"), at_best_period(mixing(um, um, letters))).poling_period_m;
    };
    // Vendors' gratings for photon pairs.
    CHECK(relative_error(period_m(1.552, "YZY"), 46.2e-6) < 0.004);
    CHECK(relative_error(period_m(0.81, "ZZZ"), 3.425e-6) < 0.004);
}

TEST_CASE("every built-in set passes the checks on a user's, and owns its names") {
    int sets = 0;
    int preferred = 0;
    for (const MaterialEntry& entry : list_materials(registry())) {
        INFO(entry.id);
        REQUIRE(entry.fault.empty());
        const Material material = crystal(entry.id);
        if (material.blank()) {
            continue;
        }
        ++sets;
        const Material copy = defined(material.info().definition_json.str());
        CHECK(copy.id() == entry.id);
        CHECK(copy.indices(1.3e-6, 320)[2] == material.indices(1.3e-6, 320)[2]);
        if (entry.preferred) {
            ++preferred;
            CHECK(crystal(entry.name).id() == entry.id);
            for (const std::string& alias : entry.aliases) {
                CHECK(crystal(alias).id() == entry.id);
            }
        }
        // No physical dn/dT of congruent LiTaO3 is known.
        if (material.has(plugin::trait::tuning_fit) && entry.name != "LiTaO3") {
            CHECK(!crystal(material.info().true_dn_dT.view()).has(plugin::trait::tuning_fit));
        }
    }
    CHECK(sets == 61);
    CHECK(preferred == 43);
}

TEST_CASE("formulas take coefficients and Python's spelling") {
    const Material material = defined(R"x({
        // A comment.
        "coefficients": {"f": "c*(T - 20)", "g": "2*f"},
        "index": {"o": {"n_squared": "a + g - L**2/100 + L**-2", "coefficients": {"a": 4, "c": 1e-3}},
                  "e": {"n": "np.sqrt(pow(L, 2) + 1)", "coefficients": {"c": 0}}}})x");
    const Vector n = material.indices(2e-6, zero_celsius + 70);
    CHECK(relative_error(n[1], std::sqrt(4 + 0.1 - 0.04 + 0.25)) < 1e-14);
    CHECK(relative_error(n[2], std::sqrt(5)) < 1e-14);
    CHECK(material.has(plugin::trait::temperature_term));
    CHECK(!defined(isotropic("1.5 + 0.01/L^2")).has(plugin::trait::temperature_term));
}

TEST_CASE("a table reproduces a cubic in ln(L), whatever the order of its rows") {
    const auto exact = [](double um) {
        const double x = std::log(um);
        return 2 - 0.1 * x + 0.03 * x * x - 0.02 * x * x * x;
    };
    for (const std::vector<double>& wavelengths :
         {std::vector{2.0, 0.5, 0.7, 1.6}, {0.5, 0.6, 0.9, 1.0, 1.5, 1.7, 2.0}}) {
        std::string rows;
        for (const double um : wavelengths) {
            rows += (rows.empty() ? "[" : ",[") + std::to_string(um) + "," +
                    std::to_string(std::llround(exact(um) * 1e15)) + "e-15]";
        }
        const Material table =
            defined(R"({"index": {"n": {"dn_dT_per_K": 1e-5, "table": [)" + rows + "]}}}");
        for (const double um : {0.52, 1.2, 1.95}) {
            CHECK(relative_error(table.indices(um * 1e-6, 308.15)[0], exact(um) + 1e-4) < 1e-13);
        }
        CHECK(relative_error(table.fitted_wavelengths_m(all_axes).high, 2e-6) < 1e-15);
    }
}

TEST_CASE("a bad definition is refused with the place") {
    CHECK(contains(refusal(isotropic("1.5 + B/L")), "index.n: the formula does not parse"));
    CHECK(contains(refusal(isotropic("1,5")), "comma"));
    CHECK(contains(refusal(isotropic("L = 2")), "right-hand side"));
    CHECK(contains(refusal(isotropic("sqrt(4 + 1e-6/(L^2 - 1.44))")), "near 1.2 um"));
    CHECK(contains(refusal(isotropic("2 - L/2")), "below 1 near 2"));
    CHECK(contains(refusal(R"({"index": {"o": 2, "Z": 2}})"), "o and e"));
    CHECK(contains(refusal(R"({"index": {"n": 2}, "d": 1})"), "d: unknown key"));
    CHECK(contains(refusal(R"({"index": {"n": 2, "n": 3}})"), "twice"));
    CHECK(contains(refusal(R"({"index": {"n": 2}, "version": 2})"), "reads version 1"));
    CHECK(contains(refusal(R"({"index": {"n": 2}, "d_pm_per_V": {"d47": 1}})"), "d11 to d36"));
    CHECK(contains(refusal(R"({"index": {"n": 2}, "coefficients": {"T": 1}})"), "called \"T\""));
    CHECK(contains(refusal(R"({"index": {"n": {"table": [[1, 2]]}}})"), "four rows"));
    CHECK(contains(refusal(R"({"sets": [3]})"), "sets[0]"));
    CHECK(contains(refusal("{}"), "index: "));
    CHECK(contains(refusal("{\n,"), "line 2"));
}

TEST_CASE("a user's file works at once, and harms no other crystal") {
    const std::filesystem::path folder = platform::user_data_folder() / "crystals";
    std::filesystem::create_directories(folder);
    write_file(folder / "mine.json",
               "\xEF\xBB\xBF{\"aliases\": [\"glass\"], \"index\": {\"n\": 1.5}}");
    write_file(folder / "BBO.json", R"({"index": {"n": 3}})");
    write_file(folder / "torn.json", R"({"name": "torn", "index)");
    CHECK(crystal("GLASS").id() == "mine");
    CHECK(crystal("mine").has(plugin::trait::users_own));
    CHECK(crystal("BBO").id() == "BBO-Tamosauskas2018");
    CHECK(contains(message_of([] { crystal("torn"); }), "torn.json"));
    std::string faults;
    for (const MaterialEntry& entry : list_materials(registry())) {
        faults += entry.fault.empty() ? "" : entry.id + ";";
    }
    CHECK(faults == "BBO;torn;");
    std::filesystem::remove_all(folder);
}

TEST_CASE("threads share a material") {
    const Material ppln = crystal("MgO:PPLN");
    const std::vector<double> wavelengths(500, 1.2e-6);
    const auto mismatches = [&](double kelvin) {
        const std::vector<Vector> expected(500, crystal("MgO:PPLN").indices(1.2e-6, kelvin));
        int count = 0;
        for (int i = 0; i < 100; ++i) {
            count += ppln.indices(wavelengths, kelvin) == expected ? 0 : 1;
        }
        return count;
    };
    int warm = -1;
    std::thread other([&] { warm = mismatches(400); });
    const int cool = mismatches(300);
    other.join();
    CHECK(cool == 0);
    CHECK(warm == 0);
}

TEST_CASE("a stranger's plugin gives the cut that the same crystal's file gives") {
    Registry plugins({SAMPLE_PLUGIN_FOLDER});
    const CutRequest request = at_best_angle(mixing(1.064, 1.064));
    const Cut theirs = solve_cut(find_material(plugins, "sample-kdp"), request);
    const Cut ours = solve_cut(crystal("KDP-Zernike1964"), request);
    CHECK(relative_error(theirs.theta_rad, ours.theta_rad) < 1e-11);
    CHECK(relative_error(d_eff(theirs), d_eff(ours)) < 1e-11);
}

}  // namespace
}  // namespace triwave::test
