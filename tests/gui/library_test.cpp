// The Crystals page, through the real window.
#include <QPlainTextEdit>
#include <QSignalSpy>
#include <QTableWidget>
#include <QTextBrowser>
#include <QTreeWidget>
#include <cmath>
#include <fstream>

#include "api/config.hpp"
#include "crystals/store.hpp"
#include "gui/driver.hpp"

using namespace triwave;
using namespace triwave::test;
using gui::qt;

namespace {

namespace fs = std::filesystem;

void select(Driver& user, const QString& name) {
    user.go_to(gui::Page::crystals);
    user.type("crystal-search", name);
}

double shown_value(Driver& user, int row, int axis) {
    return user.find<QTableWidget>("crystal-values").item(row, axis + 1)->text().toDouble();
}

/// Whether the draft's curve of this name equals a closed form of the wavelength in um.
bool draws(Driver& user, const QString& chart, const QString& axis,
           const std::function<double(double)>& form) {
    for (const gui::Curve& curve : user.chart(chart).curves) {
        if (curve.name == axis && curve.x.size() > 100) {
            return std::equal(curve.x.begin(), curve.x.end(), curve.y.begin(),
                              [&](double x, double y) { return near(y, form(x * 1e6), 1e-5); });
        }
    }
    return false;
}

fs::path put_file(const std::string& name, const std::string& text) {
    fs::create_directories(user_crystal_folder());
    std::ofstream(user_crystal_folder() / name) << text;
    return user_crystal_folder() / name;
}

QStringList own_files() { return QDir(gui::qt_path(user_crystal_folder())).entryList({"*.json"}); }

}  // namespace

class LibraryTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void cleanup() { fs::remove_all(user_crystal_folder()); }

    void shows_the_launchers_numbers() {
        Driver user;
        user.go_to(gui::Page::crystals);
        user.photograph("library-first");
        for (const QString name : {"BBO-Kato1986", "sapphire", "KTP"}) {
            select(user, name);
            user.type("crystal-wavelength", "0.8 um");
            user.type("crystal-temperature", "60");
            const Json sheet = user.launcher(
                {"crystal", "show", name, "--wavelength", "800nm", "--temperature", "60C"});
            QVERIFY(user.text("crystal-title") ==
                    qt(crystal_label(sheet["id"].get<std::string>())));
            QVERIFY(sheet["axes"].size() >= 2);
            int column = 0;
            for (const Json& axis : sheet["axes"]) {
                QVERIFY(near(shown_value(user, 0, column), axis["index"], 1e-6));
                QVERIFY(near(shown_value(user, 1, column), axis["group_index"], 1e-6));
                QVERIFY(near(shown_value(user, 2, column++) * 1e-27, axis["gvd_s2_per_m"], 1e-4));
            }
        }
        user.photograph("library-dispersion");
        user.type("crystal-wavelength", "20 um");
        QVERIFY(!user.text("crystal-remark").isEmpty());
        QVERIFY(!user.shows("crystal-values"));
        user.choose("crystal-tabs", "Data sheet and sources");
        const Json sheet = user.launcher({"crystal", "show", "KTP"});
        QVERIFY(!sheet["citations"].empty());
        for (const Json& citation : sheet["citations"]) {
            QVERIFY(user.find<QTextBrowser>("crystal-sheet")
                        .toPlainText()
                        .contains(qt(citation["reference"].get<std::string>())));
        }
        user.photograph("library-sheet");
        select(user, "no such crystal");
        QVERIFY(!user.find("crystal-use").isEnabled());
    }

    void draws_air_which_has_no_range_of_transparency() {
        Driver user;
        select(user, "air-Ciddor1996");
        QVERIFY(near(shown_value(user, 0, 0), 1.000274, 1e-7));  // Ciddor 1996, at 1064 nm.
        QVERIFY(draws(user, "crystal-index", "n", [](double um) {
            const double s2 = 1 / (um * um);
            return 1 + 0.05792105 / (238.0185 - s2) + 0.00167917 / (57.362 - s2);
        }));
        user.photograph("library-air");
    }

    void lists_a_plugins_crystal() {
        Driver user({SAMPLE_PLUGIN_FOLDER});
        select(user, "sample-KDP");
        QVERIFY(near(shown_value(user, 0, 0), 1.4938, 1e-4));  // Zernike 1964, at 1064 nm.
        QVERIFY(!user.find("crystal-duplicate").isEnabled());
    }

    void takes_a_crystal_into_the_simulation() {
        Driver user;
        user.document().set("waves.fundamental.polarization", "e");
        const Json before = user.document().json();
        select(user, "BBO");
        user.click("crystal-use");
        QVERIFY(user.document().value("crystal.material") == "BBO");
        QVERIFY(user.document().value("crystal.theta") == "auto");
        QVERIFY(user.document().value("crystal.poling_period").is_null());
        QVERIFY(user.document().value("waves.fundamental.polarization").is_null());
        QVERIFY(user.document().value("crystal.length") == before["crystal"]["length"]);
        QVERIFY(!user.launcher({"check", user.save_config()}).empty());
        user.document().undo();
        QVERIFY(user.document().json() == before);

        select(user, "SLT-Bruner2003");  // Another set of the same crystal keeps the cut.
        user.click("crystal-use");
        QVERIFY(user.document().value("waves.fundamental.polarization") == "e");
        select(user, "PPLN");
        user.click("crystal-use");
        QVERIFY(user.document().value("crystal.poling_period") == "auto");
    }

    void adds_a_crystal_from_formulas() {
        Driver user;
        const QSignalSpy changes(&user.window().bench(), &gui::Workbench::crystals_changed);
        user.go_to(gui::Page::crystals);
        user.click("crystal-add");
        user.photograph("library-new");
        user.type("crystal-formula-o", "1.6");
        Driver::wait_until("a flat curve", [&] {
            return draws(user, "draft-index", "o", [](double) { return 1.6; });
        });
        QTest::keyClicks(&user.find("crystal-formula-o"), " + B/L^2");
        user.type("crystal-coefficients", "B = 0.01");
        // Cauchy's n = A + B/L^2 has the group index A + 3 B/L^2, and a GVD of 3 B/(pi c^2 L).
        Driver::wait_until("Cauchy's curve", [&] {
            return draws(user, "draft-index", "o", [](double l) { return 1.6 + 0.01 / l / l; });
        });
        QVERIFY(draws(user, "draft-group-index", "o", [](double l) { return 1.6 + 0.03 / l / l; }));
        QVERIFY(draws(user, "draft-gvd", "o",
                      [](double l) { return 0.03e-6 / (M_PI * std::pow(299792458.0, 2) * l); }));
        user.choose("crystal-side-e", "n² (e) =");
        user.type("crystal-formula-e", "2.25 + 0.02/L^2");
        user.type("crystal-wavelength_um-low", "400 nm");
        user.type("crystal-wavelength_um-high", "2");
        user.type("crystal-d33", "4.5");
        user.type("crystal-citation", "Our own prism");
        user.click("crystal-save");
        QVERIFY(user.text("crystal-fault-name").contains("name"));
        user.type("crystal-name", "Cauchy");
        Driver::wait_until("no fault", [&] { return !user.shows("crystal-fault-name"); });
        user.photograph("library-form");
        user.click("crystal-save");

        QCOMPARE(user.text("crystal-title"), "Cauchy");
        QCOMPARE(user.find<QTreeWidget>("crystal-list").currentItem()->text(1), "yours");
        QCOMPARE(changes.size(), 1);
        const Json sheet = user.launcher({"crystal", "show", "Cauchy", "--wavelength", "1um"});
        QVERIFY(near(sheet["axes"]["o"]["index"], 1.61, 1e-12));
        QVERIFY(near(sheet["axes"]["e"]["index"], std::sqrt(2.27), 1e-12));
        QVERIFY(near(sheet["axes"]["e"]["fitted_wavelengths_m"][0], 400e-9, 1e-12));
        QVERIFY(near(sheet["d_m_per_V"][2][2], 4.5e-12, 1e-12));
        QVERIFY(sheet["citations"][0]["reference"] == "Our own prism");
    }

    void refuses_bad_entries_and_asks_before_losing_work() {
        Driver user;
        user.go_to(gui::Page::crystals);
        user.click("crystal-add");
        user.type("crystal-name", "BBO");
        user.type("crystal-formula-o", "1.6");
        QVERIFY(user.text("crystal-fault-name").contains("built-in"));
        user.type("crystal-name", "mine");
        user.type("crystal-formula-e", "1.5 + Q/L");
        user.type("crystal-d22", "much");
        user.click("crystal-save");
        QVERIFY(user.text("crystal-fault-index.e").contains("Q"));
        QVERIFY(user.text("crystal-fault-d_pm_per_V").contains("d22"));
        QVERIFY(user.chart("draft-index").empty());
        user.photograph("library-fault");
        user.type("crystal-formula-e", "1.5");
        user.click("crystal-save");
        QVERIFY(own_files().isEmpty());

        user.choose("crystal-class", "Biaxial");
        QVERIFY(user.find("crystal-formula-Z").isEnabled());
        user.choose("crystal-class", "Uniaxial");
        QCOMPARE(user.find<QPlainTextEdit>("crystal-formula-e").toPlainText(), "1.5");
        user.answer_next("Keep editing");
        QVERIFY(!user.window().close());
        QCOMPARE(user.text("crystal-name"), "mine");
        user.answer_next("Discard");
        user.click("crystal-cancel");
        QVERIFY(user.find("crystal-list").isEnabled() && own_files().isEmpty());
    }

    void duplicates_renames_and_deletes() {
        Driver user;
        select(user, "MgO:PPLN");
        user.click("crystal-duplicate");
        user.photograph("library-duplicate");
        user.type("crystal-name", "first");
        user.click("crystal-save");
        Json expected = user.launcher({"crystal", "show", "MgO:PPLN", "--template"});
        expected["name"] = "first";
        QVERIFY(read_json_file(user_crystal_folder() / "first.json") == expected);
        user.click("crystal-use");

        user.go_to(gui::Page::crystals);
        user.click("crystal-edit");
        user.type("crystal-name", "second");
        user.type("crystal-d33", "20");
        user.click("crystal-save");
        expected["name"] = "second";
        expected["d_pm_per_V"]["d33"] = 20;
        QCOMPARE(own_files(), QStringList{"second.json"});
        QVERIFY(read_json_file(user_crystal_folder() / "second.json") == expected);
        QVERIFY(user.document().value("crystal.material") == "second");

        user.answer_next("Cancel");
        user.click("crystal-delete");
        QCOMPARE(own_files().size(), 1);
        user.answer_next("Delete");
        user.click("crystal-delete");
        QVERIFY(own_files().isEmpty());
        QVERIFY(!user.shows("crystal-delete"));  // A built-in crystal is now selected.
    }

    void edits_one_formula_set_of_several() {
        const std::string text = R"({"name": "glass", "sets": [
            {"id": "glass-a", "index": {"n": "1.5"}}, {"id": "glass-b", "index": {"n": "1.6"}}]})";
        const fs::path file = put_file("glass.json", text);
        Driver user;
        select(user, "glass-b");
        user.click("crystal-edit");
        user.type("crystal-formula-n", "1.7");
        Driver::wait_until("the second set's curve", [&] {
            return draws(user, "draft-index", "n", [](double) { return 1.7; });
        });
        user.click("crystal-save");
        Json expected = Json::parse(text);
        expected["sets"][1]["index"]["n"] = "1.7";
        QVERIFY(read_json_file(file) == expected);
    }

    void mends_a_broken_file_as_text() {
        const fs::path file = put_file("torn.json", R"({"index": )");
        Driver user;
        select(user, "torn");
        QVERIFY(user.text("crystal-reason").contains("not JSON"));
        user.photograph("library-broken");
        user.click("crystal-edit");
        const QString mended = R"({"index": {"n": "1.45"}} // silica)";
        user.type("crystal-text", mended);
        user.photograph("library-text");
        user.click("crystal-save");
        QCOMPARE(qt(read_text_file(file)), mended);
        QVERIFY(near(shown_value(user, 0, 0), 1.45, 1e-9));
    }
};

int main(int argc, char** argv) { return run_tests<LibraryTest>(argc, argv); }

#include "library_test.moc"
