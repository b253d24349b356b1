// Whole instruments, designed with no config. Expected values are the launcher's, or closed forms.
#include <QLabel>
#include <QScrollBar>
#include <QSlider>
#include <QStatusBar>
#include <QTableWidget>
#include <QTextBrowser>

#include "editor/setup_drawing.hpp"
#include "gui/driver.hpp"
#include "plotting/sampling.hpp"
#include "plotting/scale.hpp"

using namespace triwave;
using namespace triwave::test;
using gui::Page;

namespace {

/// Presses Run, and returns the launcher's summary of the same set-up.
Json run_both(Driver& user) {
    const QString config = user.save_config();
    user.go_to(Page::simulation);
    user.click("run");
    Driver::wait_until("the result", [&] { return user.shows("use-config"); });
    return user.launcher({"run", config});
}

QString percent(const Json& share) { return gui::quantity_text(share, "1", "%"); }

void run_study(Driver& user) {
    user.click("study-start");
    Driver::wait_until("the study ends", [&] {
        return user.text("study-status").startsWith("Finished") &&
               user.find("study-start").isEnabled();
    });
}

void open_studies(Driver& user) {
    user.save_config();
    user.go_to(Page::studies);
    Driver::wait_until("the form is ready", [&] { return user.find("study-start").isEnabled(); });
}

const Part& click_part(Driver& user, std::size_t stage, const std::string& key) {
    auto& drawing = user.find<gui::SetupDrawing>("drawing");
    const auto find = [&] {
        return std::ranges::find_if(drawing.parts(), [&](const Part& part) {
            return part.stage == stage && part.key == key;
        });
    };
    Driver::wait_until("the part is drawn", [&] { return find() != drawing.parts().end(); });
    QTest::mouseClick(&drawing, Qt::LeftButton, {},
                      drawing.places().at(find() - drawing.parts().begin()).center().toPoint());
    return *find();
}

/// All that the visible labels, menus and tables say, without the targets of links.
QString words_shown(Driver& user) {
    QStringList words = {user.window().statusBar()->currentMessage()};
    for (const QWidget* widget : user.window().findChildren<QWidget*>()) {
        const auto* table = qobject_cast<const QTableWidget*>(widget);
        if (widget->isVisible() && widget->objectName() != "result-place") {
            words << widget->property("text").toString().remove(QRegularExpression("<[^>]*>"))
                  << widget->property("currentText").toString();
        }
        for (int cell = 0; table != nullptr && table->isVisible() &&
                           cell < table->rowCount() * table->columnCount();
             ++cell) {
            const QTableWidgetItem* item =
                table->item(cell / table->columnCount(), cell % table->columnCount());
            words << (item != nullptr ? item->text() : "");
        }
    }
    return words.join('\n');
}

QString jargon_shown(Driver& user) {
    const QRegularExpression jargon(
        R"(\b(shg|sfg|opa|opo|[Ii]nput[12])\b|[a-z]\d{4}\b|\b(crystal|waves|stages|solver|cavity|grid)\.\w| --?[a-z]|e-\d+ as|(?m)^0 m$)");
    return jargon.match(words_shown(user)).captured();
}

}  // namespace

class InstrumentsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    // Cerullo and De Silvestri, Rev. Sci. Instrum. 74, 1 (2003): 3.7 degrees, for 400 nm in BBO.
    // The published formulas of its indices differ by a few per cent in that angle.
    void a_nopa_from_the_phase_matching_page() {
        Driver user;
        user.trigger("new");
        user.go_to(Page::matching);
        user.choose("match-process", "Down-conversion");
        user.type("match-wavelength1", "400");
        user.type("match-wavelength2", "600");
        user.choose("match-beams", "Crossed");
        user.type("match-intensity", "50 GW/cm^2");
        user.type("match-length", "1");
        user.type("match-duration", "150");
        user.type("match-waist", "300");
        const Json design =
            user.launcher({"match", "--material=BBO", "--pump=400nm", "--wavelengths=600nm",
                           "--noncollinear=best", "--length=1mm", "--intensity=50GW/cm^2",
                           "--miller"})["solutions"][0]["noncollinear"];
        Driver::wait_until("the gain", [&] {
            return user.find("match-use").isEnabled() && !user.chart("match-tuning").empty();
        });
        QVERIFY(near(user.chart("match-tuning").curves.at(0).y.at(20),
                     design["spectrum"][20]["gain"], 1e-9));
        QVERIFY(near(user.chart("match-mismatch").curves.at(0).y.at(3),
                     design["spectrum"][3]["vector_delta_k_per_m"], 1e-9));
        user.photograph("matching-nopa");
        user.click("match-use");
        QVERIFY(near(
            parse_quantity(user.document().value("waves.signal.tilt_x").get<std::string>(), "rad"),
            design["angle_rad"], 1e-7));
        QVERIFY(near(design["angle_rad"], 3.7 * degree, 0.05));
        user.type("waves.signal.duration", "20");
        const Json summary = run_both(user);
        QCOMPARE(user.text("figure-0"), percent(summary["efficiency"]));
        QVERIFY(std::abs(summary["crystal"]["vector_delta_k_per_m"].get<double>()) < 1);
        // The plane pump of the design never fades and never leaves the seed.
        const double gain = summary["waves"]["signal"]["gain"];
        QVERIFY(gain > 3 && gain < design["gain"]);
        user.choose("result-tabs", "Phase and far field");
        user.choose("result-wave", "Idler");
        for (const char* name :
             {"spectral-phase", "temporal-phase", "far-field", "angular-spectrum"}) {
            QVERIFY2(!user.chart(name).empty(), name);
        }
        user.photograph("results-phase");
        user.choose("result-tabs", "Figures");
        QCOMPARE(jargon_shown(user), "");
    }

    void a_doubler_then_a_tripler_then_the_best_of_both() {
        Driver user;
        user.trigger("new");
        user.choose("crystal.material", "LBO");
        user.type("crystal.length", "12");
        user.type("waves.fundamental.power", "5 MW");
        user.type("waves.fundamental.waist", "1 mm");
        user.choose("add-crystal", "Sum of the fundamental and the harmonic");
        QCOMPARE(user.text("stage"), "Tripler");
        user.type("crystal.length", "15");
        await_preview(user);
        QCOMPARE(jargon_shown(user), "");
        user.photograph("simulation-tripler-own");
        const Json summary = run_both(user);
        QCOMPARE(user.text("figure-0"), percent(summary["efficiency"]));
        user.choose("result-stage", "Doubler");
        QCOMPARE(user.text("figure-0"), percent(summary["stages"]["doubler"]["efficiency"]));
        user.choose("result-tabs", "Along the crystal");
        QVERIFY(near(user.chart("energy").curves.at(1).y.back(),
                     summary["stages"]["doubler"]["waves"]["harmonic"]["out"]["power_W"], 1e-6));

        open_studies(user);
        user.choose("study-mode", "Maximise the figure");
        user.choose("study-figure", "Sum out: power");
        user.choose("first-key", "Doubler: crystal length");
        user.choose("second-key", "Tripler: crystal length");
        run_study(user);
        user.photograph("optimise-tripler");
        const Json best = user.launcher({"optimize", user.save_config(),
                                         "--vary=stages.doubler.crystal.length=6mm:24mm",
                                         "--vary=stages.tripler.crystal.length=7.5mm:30mm",
                                         "--maximize=waves.sum.out.power_W"})["best"];
        QVERIFY(near(user.chart("study-chart").mark.value_or(QPointF()).y(), best["value"], 1e-6));
        user.click("study-apply");
        user.find("study-outcome");
        QVERIFY(near(run_both(user)["waves"]["sum"]["out"]["power_W"], best["value"], 1e-4));
        QVERIFY(best["value"] > summary["waves"]["sum"]["out"]["power_W"]);

        user.go_to(Page::simulation);
        click_part(user, 0, "crystal.material");
        QCOMPARE(user.text("stage"), "Doubler");
        user.click("remove-crystal");
        QVERIFY(user.window().statusBar()->currentMessage().contains("takes its light"));
        user.choose("stage", "Tripler");
        user.click("remove-crystal");
        QVERIFY(user.document().json().contains("crystal"));
    }

    void a_cw_oscillator_and_its_best_output_coupler() {
        Driver user;
        user.go_to(Page::matching);
        user.choose("match-crystal", "MgO:PPLN");
        user.choose("match-process", "Down-conversion");
        user.type("match-wavelength2", "1550");
        user.type("match-length", "50");
        user.type("match-waist", "50");
        user.click("match-use");
        user.type("waves.pump.power", "10");
        user.click("add-cavity");
        QCOMPARE(user.text("process.type"), "Parametric oscillator");
        const QString mode = user.text("cavity-mode");
        click_part(user, 0, "cavity.input.distance");
        QVERIFY(user.find("cavity.input.distance").hasFocus());
        QTest::keyClick(&user.find("cavity.input.distance:slider"), Qt::Key_PageUp);
        Driver::wait_until("the mode follows", [&] {
            return user.shows("cavity-mode") && user.text("cavity-mode") != mode;
        });
        const Json summary = run_both(user);
        QCOMPARE(user.text("figure-0"), percent(summary["efficiency"]));
        user.choose("result-tabs", "Cavity");
        QVERIFY(near(user.chart("build-up").curves.at(0).y.back(),
                     summary["waves"]["signal"]["circulating"]["power_W"], 0.01));
        Driver::wait_until("the output curve", [&] {
            return !user.chart("threshold").empty() && user.text("trace-threshold") != "Stop";
        });
        user.photograph("results-cavity");
        const gui::Curve signal = user.chart("threshold").curves.at(1);
        QVERIFY(signal.x[0] < summary["cavity"]["threshold"]["power_W"] && signal.y[0] == 0 &&
                signal.y[1] > 0);
        const Json strongest = user.launcher(
            {"run", user.save_config(),
             "--set=waves.pump.power=" + QString::number(signal.x.back(), 'g', 17) + "W"});
        QVERIFY(near(signal.y.back(), strongest["waves"]["signal"]["out"]["power_W"], 3e-3));

        user.go_to(Page::simulation);
        QVERIFY(user.text("cavity-mode")
                    .contains(gui::quantity_text(summary["cavity"]["modes"]["signal"]["waist_x_m"],
                                                 "m", "", 3)));
        // The drawing traces the mode by itself, so it must reach the mirror with the host's
        // radius.
        QVERIFY(near(click_part(user, 0, "cavity.output.distance").beams.back().radii_m.back(),
                     summary["cavity"]["modes"]["signal"]["output_radius_x_m"], 1e-3));
        user.photograph("simulation-cavity");

        open_studies(user);
        user.choose("first-key", "Output mirror reflectivity for the signal");
        user.choose("study-figure", "Signal out: power");
        user.type("first-from", "0.96");
        user.type("first-to", "0.995");
        user.type("first-count", "8");
        run_study(user);
        user.photograph("sweep-coupler");
        const Json points =
            user.launcher({"sweep", user.save_config(),
                           "--vary=cavity.output.reflectivity.signal=0.96:0.995:8"})["points"];
        const std::vector<double> powers = user.chart("study-chart").curves.at(0).y;
        for (std::size_t i = 0; i < points.size(); ++i) {
            QVERIFY(powers.at(i) == points[i]["summary"]["waves"]["signal"]["out"]["power_W"]);
        }
        QVERIFY(!user.shows("study-edge"));
        QCOMPARE(jargon_shown(user), "");
    }

    void the_tripler_example_runs_and_its_path_is_edited() {
        Driver user;
        user.trigger("example-tripler");
        click_part(user, 1, "waves.input1.from.path.0.space");
        QCOMPARE(user.text("waves.input1.from.path.0.space"), "30 mm");
        user.choose("waves.input1.from.path:add", "Lens");
        user.type("waves.input1.from.path.1.lens", "2 m");
        QVERIFY(near(click_part(user, 1, "waves.input1.from.path.1.lens").power_per_m, 0.5, 1e-12));
        // The two waves now go their own ways, side by side.
        QCOMPARE(click_part(user, 1, "waves.input2.from.path.0.space").lane, 1U);
        QVERIFY(user.find("waves.input2.from.path.0.space").hasFocus());
        const Json summary = run_both(user);
        QCOMPARE(user.text("figure-0"), percent(summary["efficiency"]));
        user.photograph("results-tripler");
        user.go_to(Page::simulation);
        user.photograph("simulation-tripler");
    }

    void a_weak_input_has_its_photon_efficiency_and_no_example_is_a_dead_end() {
        Driver user;
        QVERIFY(user.window().findChild<QAction*>("example-thg-2-sfg") == nullptr);
        user.trigger("example-sfg-adiabatic");
        const Json summary = run_both(user);
        QCOMPARE(user.text("figure-4"), percent(summary["photon_efficiency"]));
    }

    void short_pulses_rank_thin_birefringent_crystals_first() {
        Driver user;
        user.go_to(Page::matching);
        user.choose("match-crystal", "All crystals");
        user.type("match-wavelength1", "1030");
        user.type("match-waist", "1 mm");
        user.type("match-duration", "250");
        Driver::wait_until("the ranking", [&] { return user.find("match-use").isEnabled(); });
        user.photograph("matching-ranking");
        const auto& table = user.find<QTableWidget>("match-solutions");
        const auto row_of = [&](const char* name) {
            return table.findItems(name, Qt::MatchExactly).at(0)->row();
        };
        QVERIFY(row_of("BBO") < 4 && row_of("BBO") < row_of("MgO:PPLN"));
    }

    void a_pinned_run_stays_and_an_old_result_looks_stale() {
        Driver user;
        user.trigger("example-shg-femtosecond");
        await_preview(user);
        const QString first = user.text("figure-0");
        const std::size_t curves = user.chart("preview-0").curves.size();
        user.click("pin");
        user.click("live");
        user.type("crystal.length", "0.1");
        QVERIFY(user.find("outcome").property("stale").toBool());
        user.photograph("simulation-stale");
        user.go_to(Page::results);
        QVERIFY(user.shows("stale"));
        user.go_to(Page::simulation);
        user.click("live");
        await_preview(user);
        QVERIFY(!user.find("outcome").property("stale").toBool());
        QCOMPARE(user.chart("preview-0").curves.size(), 2 * curves);
        QVERIFY(words_shown(user).contains("pinned: " + first));
        user.click("preview-3:log");
        QVERIFY(user.chart("preview-3").y.logarithmic);
        user.photograph("simulation-pinned");
    }

    void a_warning_leads_to_its_field_and_a_new_cut_is_announced() {
        Driver user;
        user.trigger("new");
        user.choose("crystal.material", "LBO");
        await_preview(user);
        user.type("waves.fundamental.wavelength", "1500");
        QVERIFY(user.text("other-cut").contains("was"));
        user.choose("crystal.material", "KDP");
        user.type("waves.fundamental.wavelength", "1064");
        user.type("crystal.temperature", "90");
        await_preview(user);
        user.photograph("simulation-warning");
        user.go_to(Page::results);
        const QString link =
            QRegularExpression("href=\"([^\"]*)").match(user.text("warnings")).captured(1);
        QCOMPARE(jargon_shown(user), "");
        Q_EMIT user.find<QLabel>("warnings").linkActivated(link);
        QVERIFY(user.find("crystal.temperature").hasFocus());
        user.choose("crystal.material", "BBO");
        QCOMPARE(user.text("crystal.temperature"), "");
    }

    void an_old_sweep_asks_and_tells_of_its_edge() {
        Driver user;
        user.trigger("new");
        open_studies(user);
        user.choose("first-key", "Fundamental power");
        user.choose("study-figure", "Harmonic out: M² x");
        user.choose("study-figure", "Efficiency");
        user.type("first-count", "3");
        run_study(user);
        QVERIFY(user.text("study-edge").contains("Fundamental power"));
        user.trigger("example-opa");
        user.go_to(Page::studies);
        const Json other = user.document().json();
        for (const char* answer : {"Cancel", "Replace"}) {
            QVERIFY(user.document().json() == other);
            user.click("study-apply");
            user.answer_next(answer);
            QTest::qWait(300);
        }
        user.find("study-outcome");
        QVERIFY(user.document().value("waves.fundamental.power") == "2 W");
    }

    void the_last_document_returns_and_the_manual_opens() {
        const QTemporaryDir kept;
        {
            Driver user;
            user.type("crystal.length", "7");
            user.document().save(gui::path_of(kept.filePath("mine.json")));
            QVERIFY(user.window().close());
        }
        Driver user;
        user.window().restore_last_document();
        QCOMPARE(user.text("crystal.length"), "7 mm");
        user.trigger("manual");
        auto& manual = user.find<QTextBrowser>("manual-text");
        manual.setSource(QUrl("window.md"));
        QVERIFY(manual.toPlainText().contains("Phase matching"));
        manual.setSource(QUrl("config.md#cavity"));
        QVERIFY(manual.verticalScrollBar()->value() > manual.height());
    }

    // Eimerl et al., J. Appl. Phys. 62, 1968 (1987), as data sheets print it.
    void a_crystal_from_a_data_sheet() {
        Driver user;
        user.go_to(Page::crystals);
        user.click("crystal-add");
        user.type("crystal-name", "sheet");
        for (const auto& [axis, numbers] :
             {std::pair{"o", QStringList{"2.7405", "0.0184", "0.0179", "0.0155"}},
              {"e", {"2.3730", "0.0128", "0.0156", "0.0044"}}}) {
            user.choose(QString("crystal-side-") + axis, QString("A, B, C, D (%1)").arg(axis));
            for (int i = 0; i < 4; ++i) {
                user.type(QString("crystal-%1-%2").arg(QChar('A' + i)).arg(axis), numbers[i]);
            }
        }
        user.choose("crystal-point-group", "3m");
        user.type("crystal-d22", "2.2");
        Driver::wait_until("d21 follows", [&] {
            return user.find("crystal-d21").property("placeholderText") == "= -2.2";
        });
        user.photograph("library-sheet");
        user.click("crystal-save");
        user.click("crystal-use");
        user.type("waves.fundamental.power", "1");
        const Json summary = run_both(user);
        const double theta = summary["crystal"]["theta_rad"];
        QVERIFY(near(theta, 22.8 * degree, 0.01));
        QVERIFY(near(
            summary["crystal"]["d_eff_m_per_V"],
            2.2e-12 * std::cos(theta + summary["waves"]["harmonic"]["walk_off_rad"].get<double>()),
            0.01));
        QVERIFY(user.text("warnings").contains("has no range"));
    }
};

int main(int argc, char** argv) { return run_tests<InstrumentsTest>(argc, argv); }

#include "instruments_test.moc"
