// The Simulation and Results pages. Expected values are the launcher's, or closed forms.
#include <QCheckBox>
#include <QFile>
#include <QMenu>
#include <QMessageBox>
#include <QProgressBar>
#include <QSlider>
#include <QStatusBar>
#include <numeric>

#include "config/document.hpp"
#include "config/examples.hpp"
#include "gui/driver.hpp"
#include "plotting/sampling.hpp"
#include "plotting/scale.hpp"

using namespace triwave;
using namespace triwave::test;
using gui::Page;

namespace {

/// Presses Run, and returns the launcher's summary of the same config, which must be the window's.
Json run_both(Driver& user) {
    const QString config = user.save_config();
    user.click("run");
    const QString folder = user.text("result-place").remove("Saved in ");
    const Json own = read_json_file(gui::path_of(folder + "/summary.json"));
    Json theirs = user.launcher({"run", config});
    if (own["waves"] != theirs["waves"] || own["grid"] != theirs["grid"] ||
        user.text("figure-0") != gui::quantity_text(theirs["efficiency"], "1", "%")) {
        throw std::runtime_error("the window's numbers differ from the launcher's");
    }
    return theirs;
}

const gui::Curve& curve(const gui::Chart& chart, const QString& name) {
    return chart.curves.at(std::ranges::find(chart.curves, name, &gui::Curve::name) -
                           chart.curves.begin());
}

double integral(const gui::Curve& curve) {
    double sum = 0;
    for (std::size_t i = 1; i < curve.x.size(); ++i) {
        sum += (curve.x[i] - curve.x[i - 1]) * (curve.y[i] + curve.y[i - 1]) / 2;
    }
    return sum;
}

double integral(const gui::Chart& chart) {
    if (!chart.map) {
        return NAN;
    }
    const gui::Map& map = *chart.map;
    return std::accumulate(map.values.begin(), map.values.end(), 0.0) * (map.x[1] - map.x[0]) *
           (map.y[1] - map.y[0]);
}

QString write(const Driver& user, const QString& name, const QByteArray& content) {
    gui::save_file(user.folder() + "/" + name, content);
    return user.folder() + "/" + name;
}

}  // namespace

class SimulationTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void bbo_angle_is_found_and_the_harmonic_walks_off() {
        Driver user;
        user.go_to(Page::matching);
        user.choose("match-crystal", "BBO");
        user.click("match-use");
        user.type("crystal.length", "2 mm");
        user.type("waves.fundamental.power", "1 kW");
        user.type("waves.fundamental.waist", "40 um");
        await_preview(user);
        user.photograph("simulation-bbo");
        const Json summary = run_both(user);
        QVERIFY(std::abs(summary["crystal"]["theta_rad"].get<double>() * 180 / M_PI - 22.8) <
                0.15);  // Eimerl 1987.
        user.choose("result-tabs", "Along the crystal");
        // Light is made evenly along the crystal, so on average it walks for half of it.
        const double walk_m =
            std::tan(summary["waves"]["harmonic"]["walk_off_rad"].get<double>()) * 2e-3 / 2;
        QVERIFY(near(curve(user.chart("centroid"), "Harmonic x").y.back(), walk_m, 0.01));
        QVERIFY(user.chart("cut-xz").map.has_value());
        user.photograph("results-along");
        user.choose("result-tabs", "Beam");
        Driver::wait_until("a slice", [&] { return !user.chart("intensity").empty(); });
        QVERIFY(near(integral(user.chart("intensity")),
                     summary["waves"]["harmonic"]["out"]["power_W"], 1e-5));
        user.photograph("results-beam-cw");
    }

    void opg_example_is_read_with_the_time_slider() {
        Driver user;
        user.trigger("example-opg");
        Driver::wait_until("a forecast", [&] { return user.text("forecast").contains("roughly"); });
        const Json signal = run_both(user)["waves"]["signal"]["out"];
        user.choose("result-tabs", "Pulse and spectrum");
        const gui::Curve power = curve(user.chart("pulse"), "out");
        QVERIFY(near(integral(power), signal["energy_J"], 1e-4));
        QVERIFY(near(integral(curve(user.chart("spectrum"), "out")), signal["energy_J"], 1e-3));
        Driver::wait_until("the x-t map", [&] { return !user.chart("space-time").empty(); });
        user.photograph("results-pulse");
        user.choose("result-tabs", "Beam");
        auto& time = user.find<QSlider>("time");
        for (const Qt::Key key : {Qt::Key_PageUp, Qt::Key_Home, Qt::Key_PageUp, Qt::Key_PageUp}) {
            QTest::keyClick(&time, key);
            const double expected_W = power.y[time.value()];
            Driver::wait_until("the slice holds P(t)", [&] {
                return near(integral(user.chart("intensity")), expected_W, 1e-4);
            });
        }
        time.setValue(static_cast<int>(std::ranges::max_element(power.y) - power.y.begin()));
        user.photograph("results-beam");
        user.choose("result-tabs", "Figures");
        user.photograph("results-figures");
        user.go_to(Page::simulation);
        user.photograph("simulation-opg");
    }

    void live_results_follow_a_slider() {
        Driver user;
        user.type("waves.fundamental.power", "10 mW");
        await_preview(user);
        const auto harmonic_W = [&] { return curve(user.chart("preview-0"), "Harmonic").y.back(); };
        const double before = harmonic_W();
        QTest::keyClick(&user.find("waves.fundamental.power:slider"), Qt::Key_End);
        QCOMPARE(user.text("waves.fundamental.power"), "40 mW");
        await_preview(user);
        QVERIFY(near(harmonic_W(), 16 * before, 5e-3));  // Weak SHG goes as the square.
        QVERIFY(user.chart("preview-0").y.logarithmic);
        QVERIFY(user.chart("preview-1").title.startsWith("Harmonic"));
        user.photograph("simulation-weak");
        user.trigger("undo");
        QCOMPARE(user.text("waves.fundamental.power"), "5 W");
        await_preview(user);
        user.photograph("simulation");
    }

    void heat_gives_a_temperature_map() {
        Driver user;
        user.trigger("example-shg-thermal");
        user.click("thermal");
        QVERIFY(user.document().value("thermal").is_null());
        user.click("thermal");
        QCOMPARE(user.text("thermal.width"), "2 mm");
        const Json summary = run_both(user);
        user.choose("result-tabs", "Temperature");
        const double hottest_K =
            gui::extent_of(user.chart("temperature-y").map.value_or(gui::Map()).values)[1];
        QVERIFY(near(hottest_K - summary["crystal"]["temperature_K"].get<double>(),
                     summary["thermal"]["max_rise_K"], 0.02));
        user.photograph("results-heat");
    }

    void a_bad_entry_is_shown_beside_its_field_and_kept() {
        Driver user;
        user.type("crystal.length", "30 W");
        user.type("waves.fundamental.waist", "30 s");
        QVERIFY(user.text("crystal.length:error").contains("mm"));
        QVERIFY(user.text("waves.fundamental.waist:error").contains("um"));
        user.click("run");
        QVERIFY(user.text("error").contains("Crystal length"));
        QCOMPARE(user.text("crystal.length"), "30 W");
        user.photograph("simulation-error");
        user.type("crystal.length", "30 mm");
        user.type("waves.fundamental.waist", "30");
        QVERIFY(user.document().value("waves.fundamental.waist") == "30 um");
        // A fault of several keys together, at a field that was hidden or empty.
        user.choose("waves.fundamental.power:kind", "Energy");
        user.type("waves.fundamental.energy", "1 nJ");
        QVERIFY(user.text("waves.fundamental.duration:error").contains("needs a duration"));
        QCOMPARE(user.find("waves.fundamental.duration:error").property("role"), "note");
        user.type("waves.fundamental.duration", "10 ps");
        Driver::wait_until("no error", [&] { return !user.shows("error"); });
        QVERIFY(user.document().value("waves.fundamental.power").is_null());
    }

    void a_long_run_can_be_stopped() {
        Driver user;
        user.save_config();
        user.click("solver:more");
        user.type("solver.steps", "1000000");
        user.click("run");
        Driver::wait_until("progress", [&] { return user.text("state") != "Running…"; });
        QVERIFY(user.shows("progress"));
        user.type("crystal.length", "20 mm");  // The form still answers.
        user.photograph("simulation-running");
        user.click("stop");
        Driver::wait_until("the end", [&] { return user.find("run").isEnabled(); });
        QCOMPARE(user.text("solver.steps"), "1000000");
        QVERIFY(!QFile::exists(user.folder() + "/results"));
    }

    void opening_and_saving_loses_no_key() {
        Driver user;
        for (const auto& [name, file] : installed_examples()) {
            user.window().open(file);
            user.save_config();
            Json saved = read_json_file(gui::path_of(user.folder() + "/config.json"));
            Json original = read_json_file(file);
            anchor_paths(original, file.parent_path());
            QVERIFY(saved == original);
        }
        const QString file = write(user, "odd.json", R"({"process": "shg", // Mine.
            "crystal": {"material": {"name": "inline"}, "length": "1 mm", "colour": [1, {"a": 2}]},
            "waves": {"fundamental": {"from": "earlier"}}, "grid": 5, "outputs": "csv"})");
        Json expected = read_json_file(gui::path_of(file));
        user.window().open(gui::path_of(file));
        user.type("crystal.length", "2 mm");
        user.trigger("save");
        expected["crystal"]["length"] = "2 mm";
        QVERIFY(read_json_file(gui::path_of(file)) == expected);
        QVERIFY(read_text_file(gui::path_of(file + ".bak")).find("// Mine.") != std::string::npos);
        Driver::wait_until("the key is named",
                           [&] { return user.text("error").contains("colour"); });
        user.click("remove-key");
        QVERIFY(user.document().value("crystal.colour").is_null());

        user.answer_next("Cancel");
        user.trigger("example-opg");
        QCOMPARE(user.document().name(), "odd.json");
        auto* recent = user.window().findChild<QMenu*>("recent");
        Q_EMIT recent->aboutToShow();
        QCOMPARE(recent->actions().at(0)->text(), file);
    }

    void a_result_of_the_launcher_opens() {
        Driver user;
        const Json summary = user.launcher(
            {"run", TRIWAVE_SOURCE_FOLDER "/examples/shg-ktp-type2.json", "-o", "ktp"});
        user.window().open(gui::path_of(user.folder() + "/ktp/result.h5"));
        QVERIFY(user.text("set-up").contains("KTP"));
        QTest::qWait(200);  // The first config's preview must not take its place.
        QCOMPARE(user.text("figure-0"), gui::quantity_text(summary["efficiency"], "1", "%"));
        user.choose("result-wave", "Fundamental/e");
        user.click("use-config");
        QVERIFY(user.document().value("grid.nx") == summary["grid"]["nx"]);

        user.window().open(gui::path_of(write(user, "damaged.h5", "no result")));
        Driver::wait_until("a message",
                           [&] { return user.window().findChild<QMessageBox*>() != nullptr; });
        QVERIFY(user.window().findChild<QMessageBox*>()->text().contains("damaged.h5"));
    }

    void another_process_keeps_the_driving_light() {
        Driver user;
        user.choose("process.type", "Parametric amplifier");
        QCOMPARE(user.text("waves.pump.power"), "5 W");
        QVERIFY(user.document().value("waves.fundamental").is_null());
        QVERIFY(user.window().statusBar()->currentMessage().contains("Fundamental"));
        user.type("waves.signal.wavelength", "1550 nm");
        user.type("waves.signal.power", "1 mW");
        user.type("waves.signal.waist", "40 um");
        await_preview(user);
        // 1 / (1 / 1064 - 1 / 1550)
        QVERIFY(user.find("waves.idler.wavelength")
                    .property("placeholderText")
                    .toString()
                    .startsWith("3393.4"));
    }

    void a_plugin_of_a_third_party_appears_with_its_options() {
        Driver user({PROBE_FOLDER});
        user.click("outputs");
        user.click("outputs:add");
        user.choose("outputs.1.type", "probe");
        user.click("outputs.1:more");
        QVERIFY(user.shows("outputs.1.fail_in"));
        user.click("crystal:more");
        user.photograph("simulation-more");
    }
};

int main(int argc, char** argv) { return run_tests<SimulationTest>(argc, argv); }

#include "simulation_test.moc"
