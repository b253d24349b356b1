#include <QComboBox>
#include <QDir>
#include <QImage>
#include <QProcess>

#include "config/document.hpp"
#include "gui/driver.hpp"
#include "sweeps/studies_page.hpp"

using namespace triwave;
using namespace triwave::test;

namespace {

void wait_for_form(Driver& user) {
    Driver::wait_until("the form is ready", [&] { return user.find("study-start").isEnabled(); });
}

/// The window's first example, with too little power to deplete. Returns the config's file.
QString begin(Driver& user) {
    user.document().set("waves.fundamental.power", "10 mW");
    QString file = user.save_config();
    user.go_to(gui::Page::studies);
    wait_for_form(user);
    return file;
}

void run_study(Driver& user) {
    user.click("study-start");
    wait_for_form(user);
}

void apply_best(Driver& user) {
    user.click("study-apply");
    user.find("study-outcome");
    wait_for_form(user);
}

QPointF best_of(Driver& user) { return user.chart("study-chart").mark.value_or(QPointF(NAN, NAN)); }

bool close(double value, double expected, double share) {
    return std::abs(value - expected) <= share * std::abs(expected);
}

double efficiency_of_a_run(Driver& user) {
    return user.launcher({"run", user.save_config("applied.json")})["efficiency"];
}

QString first_result(const Driver& user) {
    const QDir results(user.folder() + "/results");
    return results.filePath(results.entryList(QDir::Dirs | QDir::NoDotAndDotDot).value(0));
}

QByteArray content_of(const QString& path) {
    QFile file(path);
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

}  // namespace

class SweepsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    // Boyd and Kleinman, J. Appl. Phys. 39, 3597 (1968): xi = 2.84, at |dk| L = 3.25. That
    // is for equal indices. In this crystal the harmonic's is 3 % higher, which moves dk a little.
    void finds_the_best_focusing() {
        Driver user;
        const QString config = begin(user);
        user.photograph("sweep-empty");
        QCOMPARE(user.text("first-key"), "Mismatch Δk");
        user.type("first-count", "81");
        run_study(user);
        user.photograph("sweep-dk");
        const Json points =
            user.launcher({"sweep", config, "--vary", "crystal.delta_k=-400/m:400/m:81"})["points"];
        const gui::Curve curve = user.chart("study-chart").curves.at(0);
        QCOMPARE(curve.y.size(), points.size());
        for (std::size_t i = 0; i < points.size(); ++i) {
            QVERIFY(curve.y[i] == points[i]["summary"]["efficiency"].get<double>());
        }
        QVERIFY(close(std::abs(best_of(user).x()) * 0.03, 3.25, 0.04));
        const Json before = user.document().json();
        apply_best(user);
        QVERIFY(close(efficiency_of_a_run(user), best_of(user).y(), 1e-6));
        user.document().undo();
        QVERIFY(user.document().json() == before);
        user.document().redo();
        wait_for_form(user);

        user.choose("first-key", "Fundamental waist");
        run_study(user);
        user.click("study-xi");
        user.photograph("sweep-xi");
        const QPointF best = best_of(user);
        QVERIFY2(close(best.x(), 2.84, 0.04), qPrintable(QString::number(best.x())));
        // The xi that is shown is the config's own.
        apply_best(user);
        user.document().set("waves.fundamental.xi", best.x());
        QVERIFY(close(efficiency_of_a_run(user), best.y(), 1e-4));
    }

    void applies_the_crystal_that_was_held() {
        Driver user;
        begin(user);
        user.choose("first-key", "Crystal temperature");
        user.type("first-count", "13");
        run_study(user);
        apply_best(user);
        QVERIFY(user.document().value("crystal.poling_period") != "auto");
        QVERIFY(close(efficiency_of_a_run(user), best_of(user).y(), 1e-5));
    }

    void maps_two_keys_and_reopens_them() {
        Driver user;
        const QString config = begin(user);
        user.type("first-count", "7");
        user.choose("second-key", "Fundamental waist");
        user.type("second-count", "5");
        run_study(user);
        user.choose("study-figure", "Harmonic out: power");
        user.photograph("sweep-map");
        const gui::Map map = user.chart("study-chart").map.value_or(gui::Map());
        const QString stored = first_result(user);
        const Json points =
            user.launcher({"sweep", config, "--vary", "crystal.delta_k=-400/m:400/m:7", "--vary",
                           "waves.fundamental.waist=15um:60um:5:log"})["points"];
        QCOMPARE(map.values.size(), 35U);
        for (std::size_t i = 0; i < 35; ++i) {
            QVERIFY(points[i]["summary"]["waves"]["harmonic"]["out"]["power_W"] ==
                    map.values[i % 5 * 7 + i / 5]);
        }
        user.answer_next("Save", user.folder() + "/table.csv");
        user.click("study-export");
        QCOMPARE(content_of(user.folder() + "/table.csv").count('\n'), 36);
        QCOMPARE(content_of(user.folder() + "/table.csv"), content_of(stored + "/sweep.csv"));

        Driver later;
        later.window().open(gui::path_of(stored));
        later.choose("study-figure", "Harmonic out: power");
        QVERIFY(later.chart("study-chart").map.value_or(gui::Map()).values == map.values);
    }

    void optimises_and_reopens() {
        Driver user;
        begin(user);
        user.choose("study-mode", "Maximise the figure");
        user.choose("second-key", "Fundamental waist");
        run_study(user);
        user.click("study-xi");
        user.photograph("optimise");
        const QPointF best = best_of(user);
        const std::vector<double> trials = user.chart("study-chart").curves.at(0).y;
        QVERIFY(close(user.chart("study-chart-2").mark.value_or(QPointF()).x(), 2.84, 0.02));
        QVERIFY(close(std::abs(best.x()) * 0.03, 3.25, 0.04));

        Driver later;
        later.window().open(gui::path_of(first_result(user)));
        // The scan's trials finish in any order, and are stored in their own.
        QVERIFY(std::ranges::is_permutation(later.chart("study-chart").curves.at(0).y, trials));
        later.answer_next("Replace");
        apply_best(later);
        QVERIFY(close(efficiency_of_a_run(later), best.y(), 1e-6));
    }

    void sweeps_names_and_averages_shots() {
        Driver user;
        begin(user);
        user.choose("first-key", "Crystal material");
        user.type("first-values", "MgO:sPPLT, MgO:PPLN");
        user.type("study-shots", "2");
        run_study(user);
        user.photograph("sweep-names");
        QCOMPARE(user.chart("study-chart").x.names, QStringList({"MgO:sPPLT", "MgO:PPLN"}));
        QVERIFY(user.text("study-warnings").contains("No wave has noise"));
        apply_best(user);
        QVERIFY(user.document().value("crystal.material") == "MgO:PPLN");
        QVERIFY(close(efficiency_of_a_run(user), best_of(user).y(), 1e-6));
    }

    void keeps_the_points_when_stopped() {
        Driver user;
        begin(user);
        user.type("first-count", "20000");
        user.click("study-start");
        Driver::wait_until("a point is drawn", [&] { return !user.chart("study-chart").empty(); });
        user.click("study-stop");
        wait_for_form(user);
        QVERIFY(user.text("study-status").startsWith("Stopped"));
        const std::vector<double>& values = user.chart("study-chart").curves.at(0).y;
        QVERIFY(std::any_of(values.begin(), values.end(), [](double value) { return value > 0; }));
        QVERIFY(std::isnan(values.back()));
    }

    void shows_bad_entries_and_failed_points() {
        Driver user;
        begin(user);
        user.choose("first-key", "Crystal length");
        user.type("first-to", "3 kg");
        QVERIFY(user.text("first-error").contains("kg"));
        QCOMPARE(user.find("first-to").property("role").toString(), "invalid");
        QVERIFY(!user.find("study-start").isEnabled());
        user.type("first-to", "20 mm");
        user.type("first-from", "0 mm");
        user.type("first-count", "5");
        QVERIFY(!user.shows("first-error"));
        run_study(user);
        QVERIFY(user.text("study-failures").startsWith("1 of the points failed"));
        user.choose("second-key", "Crystal length");
        QVERIFY(user.text("second-error").contains("varied already"));
        user.photograph("sweep-faults");
    }

    void a_refused_study_leaves_the_older_plot() {
        Driver user;
        begin(user);
        QCOMPARE(user.find<QComboBox>("first-key").findData("thermal.convection"), -1);
        user.type("first-count", "5");
        run_study(user);
        const std::vector<double> before = user.chart("study-chart").curves.at(0).y;
        user.choose("first-key", "Crystal length");
        user.type("first-from", "-2 mm");
        user.type("first-to", "-1 mm");
        for (const char* mode : {"Sweep", "Maximise the figure"}) {
            user.choose("study-mode", mode);
            run_study(user);
            QVERIFY(user.text("study-error").contains("Crystal length"));
            QVERIFY(user.chart("study-chart").curves.at(0).y == before);
        }
    }

    void survives_a_damaged_study() {
        Driver user;
        const QString config = begin(user);
        Json summary = user.launcher({"sweep", config, "--vary", "crystal.length=10mm,20mm"});
        summary["points"][1]["summary"]["warnings"] = {7};
        QVERIFY_THROWS_EXCEPTION(std::exception,
                                 user.find<gui::StudiesPage>("studies").open(summary, {}));
        user.choose("study-sense", "Lowest is best");
        QVERIFY(user.chart("study-chart").empty());
    }

    void the_output_plot_draws_runs_and_sweeps() {
        Driver user;
        user.document().set("outputs", Json::array({"hdf5", "plot"}));
        const QString config = begin(user);
        const auto has_curves = [](const QString& file) {
            const QImage page(file);
            int coloured = 0;
            for (int y = page.height() / 2; y < page.height(); ++y) {
                for (int x = 0; x < page.width(); x += 4) {
                    coloured += page.pixelColor(x, y).hsvSaturation() > 120 ? 1 : 0;
                }
            }
            return coloured > 200;
        };
        user.type("first-count", "5");
        run_study(user);
        QVERIFY(has_curves(first_result(user) + "/plot.png"));

        QVERIFY(user.launcher({"run", config, "-o", "run"})["files"].size() >= 2);
        QVERIFY(has_curves(user.folder() + "/run/plot.png"));
        const Json swept =
            user.launcher({"sweep", config, "-o", "pdf", "--fields", "--set",
                           "outputs.1.format=pdf", "--vary", "crystal.length=10mm,20mm"});
        QVERIFY(!swept.contains("failed_outputs"));
        QVERIFY(content_of(user.folder() + "/pdf/plot.pdf").startsWith("%PDF"));
        QVERIFY(content_of(user.folder() + "/pdf/runs/00001/plot.pdf").startsWith("%PDF"));
    }

    void a_failed_plot_loses_no_other_file() {
        Driver user;
        const QString config = user.save_config();
        // A copy of the tree that lacks the program that draws.
        namespace fs = std::filesystem;
        const fs::path tree = gui::path_of(QCoreApplication::applicationDirPath()).parent_path();
        const fs::path copy = gui::path_of(user.folder()) / "tree";
        fs::create_directories(copy / "bin");
        fs::create_directories(copy / "lib/triwave");
        fs::copy_file(tree / "bin/triwave", copy / "bin/triwave");
        fs::create_directory_symlink(tree / "share", copy / "share");
        fs::create_directory_symlink(tree / "lib/triwave/plugins", copy / "lib/triwave/plugins");
        const QString folder = user.folder() + "/out";
        QCOMPARE(QProcess::execute(gui::qt_path(copy / "bin/triwave"),
                                   {"sweep", config, "-o", folder, "--set", "outputs.1=plot",
                                    "--vary", "crystal.length=10mm,20mm"}),
                 1);
        const Json summary = read_json_file(gui::path_of(folder) / "summary.json");
        QCOMPARE(summary.at("failed_outputs").size(), 1U);
        QVERIFY(QFile::exists(folder + "/result.h5") && QFile::exists(folder + "/sweep.csv"));
    }
};

int main(int argc, char** argv) { return run_tests<SweepsTest>(argc, argv); }

#include "sweeps_test.moc"
