// The phase-matching page. Expected values are the launcher's, which has its own tests.
#include <QTableWidget>

#include "gui/driver.hpp"
#include "plotting/colours.hpp"

using namespace triwave;
using namespace triwave::test;

namespace {

QTableWidget& answered(Driver& user) {
    Driver::wait_until("there is an answer", [&] { return user.find("match-use").isEnabled(); });
    return user.find<QTableWidget>("match-solutions");
}

/// In SI, from the column whose heading starts with this line. NaN if there is none.
double number(const QTableWidget& table, int row, const QString& heading) {
    for (int column = 0; column < table.columnCount(); ++column) {
        const QVariant value = table.item(row, column)->data(Qt::UserRole);
        if (table.horizontalHeaderItem(column)->text().startsWith(heading + '\n') &&
            !table.isColumnHidden(column) && value.isValid()) {
            return value.toDouble();
        }
    }
    return NAN;
}

void pose(Driver& user, const QString& crystal, const QString& process, const QString& first,
          const QString& second = {}) {
    user.go_to(gui::Page::matching);
    user.choose("match-crystal", crystal);
    user.choose("match-process", process);
    user.type("match-wavelength1", first);
    if (!second.isEmpty()) {
        user.type("match-wavelength2", second);
    }
}

const gui::Chart& curve_from(Driver& user, const QString& axis, double start) {
    Driver::wait_until("the curve is drawn", [&] {
        const gui::Chart& chart = user.chart("match-tuning");
        return chart.x.label == axis && !chart.empty() && near(chart.curves[0].x[0], start);
    });
    return user.chart("match-tuning");
}

}  // namespace

class MatchingTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void solutions_equal_the_launchers_data() {
        QTest::addColumn<QString>("crystal");
        for (const char* crystal : {"BBO", "LBO", "MgO:PPLN", "All crystals"}) {
            QTest::newRow(crystal) << QString(crystal);
        }
    }

    void solutions_equal_the_launchers() {
        QFETCH(QString, crystal);
        Driver user;
        pose(user, crystal, "Second harmonic", "1.2 um");
        user.type("match-temperature", "50");
        user.type("match-length", "4 mm");
        QStringList command = {
            "match",    "--wavelengths=1200nm", "--temperature=50C", "--length=4mm",
            "--miller", "--waist=30um"};  // As the first example has it.
        if (crystal != "All crystals") {
            command << "--material" << crystal;
        }
        const Json expected = user.launcher(command)["solutions"];
        const QTableWidget& table = answered(user);
        QVERIFY(expected.size() > 1);
        QCOMPARE(table.rowCount(), static_cast<int>(expected.size()));
        QCOMPARE(table.currentRow(), 0);
        int row = 0;
        for (const Json& one : expected) {
            QVERIFY(table.item(row, 1)->text().startsWith(gui::qt(one["polarizations"])));
            double walk_off = 0;
            double gvm = 0;
            for (const Json& wave : one["waves"]) {
                walk_off = std::max(walk_off, wave["walk_off_rad"].get<double>());
                gvm = std::max(gvm, std::abs(wave["gvm_s_per_m"].get<double>()));
            }
            QVERIFY(near(std::abs(number(table, row, "GVM")), gvm));
            const Json& widths = one["acceptance"];
            for (const auto& [heading, value] : {std::pair{"θ", one["theta_rad"]},
                                                 {"φ", one["phi_rad"]},
                                                 {"Period", one["poling_period_m"]},
                                                 {"d_eff", one["d_eff_m_per_V"]},
                                                 {"Walk-off", Json(walk_off)},
                                                 {"Δθ", widths["angle_rad"]},
                                                 {"ΔT", widths["temperature_K"]},
                                                 {"Δλ", widths["fundamental_m"]}}) {
                const double shown = number(table, row, heading);
                QVERIFY2(value.is_null() ? std::isnan(shown) : near(shown, value, 1e-6), heading);
            }
            ++row;
        }
        user.photograph("matching-" + crystal.left(3));
    }

    void tunes_a_poled_crystal() {
        Driver user;
        user.trigger("example-opg");
        user.go_to(gui::Page::matching);
        QCOMPARE(user.text("match-crystal"), "MgO:PPLN");
        QCOMPARE(user.text("match-wavelength2"), "1450 nm");
        const double period = number(answered(user), 0, "Period");
        const gui::Chart& chart = curve_from(user, "Temperature", 293.15);
        const Json expected =
            user.launcher({"match", "--material=MgO:PPLN", "--pump=1064nm", "--polarizations=eee",
                           "--period=" + QString::number(period, 'g', 17) + "m",
                           "--scan=temperature=20C:200C:2"})["solutions"];
        QVERIFY(near(chart.curves.front().y.front(), expected.front()["waves"][0]["wavelength_m"]));
        QVERIFY(near(chart.curves.back().y.back(), expected.back()["waves"][1]["wavelength_m"]));
        QCOMPARE(chart.curves.front().colour, gui::wave_colour("signal"));
        QCOMPARE(chart.curves.back().colour, gui::wave_colour("idler"));
        user.photograph("matching-opg");
    }

    void tunes_a_birefringent_crystal() {
        Driver user;
        pose(user, "BBO", "Down-conversion", "355 nm", "600 nm");
        answered(user);
        user.photograph("matching-angle");
        user.choose("match-scan", "Signal");
        user.type("match-from", "500 nm");
        const gui::Chart& chart = curve_from(user, "Signal", 500e-9);
        const Json expected =
            user.launcher({"match", "--material=BBO", "--pump=355nm", "--wavelengths=500nm",
                           "--polarizations=ooe"})["solutions"];
        QVERIFY(near(chart.curves[0].y[0], expected[0]["theta_rad"]));
    }

    void a_solution_runs_matched_data() {
        QTest::addColumn<QString>("example");
        QTest::addColumn<QStringList>("question");
        QTest::addColumn<int>("row");
        QTest::addColumn<QString>("process");
        const auto add = [](const char* name, const QString& example, const QStringList& question,
                            int row, const QString& process) {
            QTest::newRow(name) << example << question << row << process;
        };
        add("type I", "shg-cw", {"BBO", "Second harmonic", "800 nm", "", "Angle"}, 0, "shg");
        add("type II", "opa", {"BBO", "Second harmonic", "1030 nm", "", "Angle"}, 1, "shg");
        add("biaxial", "sfg-adiabatic", {"KTP", "Second harmonic", "1064 nm", "", "Angle"}, 0,
            "shg");
        add("noncritical", "shg-cw", {"LBO", "Second harmonic", "1064 nm", "", "Temperature"}, 0,
            "shg");
        add("SFG", "shg-ktp-type2", {"LBO", "Sum frequency", "1064 nm", "532 nm", "Angle"}, 1,
            "sfg");
        add("OPA", "shg-femtosecond", {"BBO", "Down-conversion", "800 nm", "1300 nm", "Angle"}, 1,
            "opa");
        add("poled", "shg-ktp-type2", {"MgO:PPLN", "Second harmonic", "1550 nm", "", "Period"}, 0,
            "shg");
        add("OPG", "opg", {"MgO:sPPLT", "Down-conversion", "1030 nm", "1500 nm", "Period"}, 0,
            "opg");
    }

    void a_solution_runs_matched() {
        QFETCH(QString, example);
        QFETCH(QStringList, question);
        QFETCH(int, row);
        QFETCH(QString, process);
        Driver user;
        user.trigger("example-" + example);
        user.document().set("crystal.delta_k", "500 1/m");
        user.document().set("crystal.d_eff", "1 pm/V");
        const Json before = user.document().json();
        pose(user, question[0], question[1], question[2], question[3]);
        user.choose("match-solve", question[4]);
        QTableWidget& table = answered(user);
        QTest::mouseClick(table.viewport(), Qt::LeftButton, {},
                          table.visualItemRect(table.item(row, 1)).center());
        QCOMPARE(table.currentRow(), row);
        const double d_eff = number(table, row, "d_eff");
        user.click("match-use");
        QVERIFY(!user.shows("match-use"));
        const Json plan = user.launcher({"check", user.save_config()});
        QCOMPARE(gui::qt(plan["process"]), process);
        QVERIFY(std::abs(plan["crystal"]["delta_k_per_m"].get<double>()) < 0.1);
        QVERIFY(d_eff > 0 && near(d_eff, plan["crystal"]["d_eff_m_per_V"], 1e-6));
        user.document().undo();
        QVERIFY(user.document().json()["crystal"] == before["crystal"]);
        QVERIFY(user.document().json()["process"] == before["process"]);
    }

    void keeps_the_light_and_follows_the_config() {
        Driver user;
        pose(user, "BBO", "Down-conversion", "532 nm", "800 nm");
        user.click("match-use");
        QVERIFY(user.document().value("waves.pump.power") == "5 W");
        QVERIFY(user.document().value("waves.pump.waist") == "30 um");
        QVERIFY(user.document().value("waves.signal.power") == "0.005 W");
        user.document().set("crystal.material", "LBO");
        user.document().set("waves.signal.wavelength", "0.9 um");
        user.go_to(gui::Page::matching);
        QCOMPARE(user.text("match-crystal"), "LBO");
        QCOMPARE(user.text("match-wavelength2"), "900 nm");
    }

    void explains_bad_entries_and_misses() {
        Driver user;
        pose(user, "BBO", "Second harmonic", "800 kg");
        QVERIFY(user.text("match-wavelength1-error").contains("nm"));
        QVERIFY(!user.find("match-use").isEnabled());
        user.photograph("matching-error");
        user.type("match-wavelength1", "20 um");
        QVERIFY(user.text("match-wavelength1-error").contains("BBO"));
        user.type("match-wavelength1", "400 nm");
        Driver::wait_until("it misses",
                           [&] { return user.text("match-title") == "Nothing phase-matches"; });
        QVERIFY(!user.shows("match-wavelength1-error"));
        QVERIFY(!user.find("match-use").isEnabled());
        const Json nearest =
            user.launcher({"match", "--material=BBO", "--wavelengths=400nm"})["nearest"];
        QVERIFY(near(number(user.find<QTableWidget>("match-solutions"), 0, "Δk"),
                     nearest["delta_k_per_m"]));
        user.photograph("matching-miss");
    }
};

int main(int argc, char** argv) { return run_tests<MatchingTest>(argc, argv); }

#include "matching_test.moc"
