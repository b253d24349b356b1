// Units, colour maps, the read-out and the export of a plot.
#include <QApplication>
#include <QFile>
#include <QWheelEvent>

#include "core/errors.hpp"
#include "gui/driver.hpp"
#include "plotting/colours.hpp"
#include "plotting/sampling.hpp"
#include "plotting/scale.hpp"

using namespace triwave;
using namespace triwave::gui;

namespace {

/// CIE L* of an sRGB colour.
double lightness(const QColor& colour) {
    const auto linear = [](double part) {
        return part <= 0.04045 ? part / 12.92 : std::pow((part + 0.055) / 1.055, 2.4);
    };
    const double y = 0.2126 * linear(colour.redF()) + 0.7152 * linear(colour.greenF()) +
                     0.0722 * linear(colour.blueF());
    return y > 0.008856 ? 116 * std::cbrt(y) - 16 : 903.3 * y;
}

QByteArray content_of(const QString& path) {
    QFile file(path);
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

Chart ramp() {
    return {"Ramp",
            {"Time", "s"},
            {"Energy", "J"},
            {{"=out", Qt::red, {0, 1e-13, 2e-13}, {0, 1e-9, 2e-9}}}};
}

}  // namespace

class PlottingTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void units_suit_the_values() {
        QCOMPARE(quantity_text(1.302e-8, "J"), "13.02 nJ");
        QCOMPARE(quantity_text(0.99999e-12, "s"), "1 ps");
        QCOMPARE(quantity_text(2.5e10, "W/m^2"), "2.5 MW/cm²");
        QCOMPARE(quantity_text(323.15, "K", "C"), "50 °C");
        QCOMPARE(quantity_text(1.064e-6, "m", "nm"), "1064 nm");
    }

    void colour_maps_brighten_evenly() {
        for (const Palette palette : {Palette::light, Palette::heat}) {
            const std::vector<QColor> stops = palette_stops(palette);
            const double step = (lightness(stops.back()) - lightness(stops.front())) /
                                static_cast<double>(stops.size() - 1);
            for (std::size_t i = 1; i < stops.size(); ++i) {
                QVERIFY(std::abs((lightness(stops[i]) - lightness(stops[i - 1])) / step - 1) <
                        0.15);
            }
        }
    }

    void an_uneven_map_keeps_a_plane() {
        Map map{{}, {0, 1, 2, 3, 4}, {-1, 0, 0.1}, {}};
        for (const double y : map.y) {
            for (const double x : map.x) {
                map.values.push_back(x + 3 * y);
            }
        }
        const Map even = evenly_sampled(map, false, false);
        for (std::size_t i = 0; i < even.values.size(); i += 97) {
            QVERIFY(std::abs(even.values[i] - even.x[i % even.x.size()] -
                             3 * even.y[i / even.x.size()]) < 1e-12);
        }
    }

    // A Gaussian with four samples across its half maximum, and its peak between two of them.
    void a_coarse_pulse_is_drawn_in_its_true_shape() {
        const auto power = [](double t) { return std::exp2(-std::pow((t - 0.5) / 2, 2)); };
        Curve coarse;
        for (int t = -12; t < 12; ++t) {
            coarse.x.push_back(t);
            coarse.y.push_back(power(t));
        }
        const Curve fine = finely_sampled(coarse);
        QVERIFY(fine.x.size() > 4 * coarse.x.size() && std::ranges::is_sorted(fine.x));
        for (std::size_t i = 0; i < fine.x.size(); ++i) {  // Straight lines are off by 0.04.
            QVERIFY(std::abs(fine.y[i] - power(fine.x[i])) < 0.005);
        }
    }

    void the_cursor_reads_a_point_and_the_wheel_zooms() {
        ChartView view;
        view.resize(600, 400);
        view.show_chart(ramp());
        view.show();
        QVERIFY(QTest::qWaitForWindowExposed(&view));
        QWidget* canvas = view.childAt(300, 200);
        const auto reading = [&](QPoint place) {
            QTest::qWait(20);  // It redraws when idle.
            QMouseEvent move(QEvent::MouseMove, place, place, Qt::NoButton, Qt::NoButton, {});
            QApplication::sendEvent(canvas, &move);
            return view.findChild<QLabel*>("reading")->text();
        };
        QCOMPARE(reading({312, 200}), "=out:  100 fs,  1 nJ");
        const QString corner = reading({120, 90});
        QWheelEvent wheel({312, 200}, {}, {}, {0, 600}, Qt::NoButton, {}, Qt::NoScrollPhase, false);
        QApplication::sendEvent(canvas, &wheel);
        QVERIFY(reading({120, 90}) != corner);
        QTest::mouseDClick(canvas, Qt::LeftButton, {}, {120, 90});
        QCOMPARE(reading({120, 90}), corner);
    }

    void a_plot_is_exported() {
        const QTemporaryDir folder;
        ChartView view;
        view.show_chart(ramp());
        for (const char* name : {"plot.png", "plot.pdf", "plot.csv"}) {
            view.export_to(folder.filePath(name));
        }
        const QImage image(folder.filePath("plot.png"));
        int red = 0;
        for (int y = 0; y < image.height(); ++y) {
            red += image.pixelColor(image.width() / 2, y) == Qt::red ? 1 : 0;
        }
        QVERIFY(red > 0);
        QVERIFY(content_of(folder.filePath("plot.pdf")).startsWith("%PDF"));
        QCOMPARE(content_of(folder.filePath("plot.csv")),
                 "Time (fs),\"Energy, =out (nJ)\"\n0,0\n100,1\n200,2\n");
        QVERIFY_THROWS_EXCEPTION(RunError, view.export_to(folder.filePath("absent/plot.png")));
    }
};

int main(int argc, char** argv) { return test::run_tests<PlottingTest>(argc, argv); }

#include "plotting_test.moc"
