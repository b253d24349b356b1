#include "gui/driver.hpp"

#include <QApplication>
#include <QDialog>
#include <QFileDialog>
#include <QLineEdit>
#include <QListWidget>
#include <QProcess>
#include <QTabBar>
#include <QTabWidget>
#include <QTimer>

#include "common/quantity_line.hpp"
#include "shell/style.hpp"

namespace triwave::test {
namespace {

constexpr QSize laptop(1366, 768);

/// It says why itself: Qt Test does not show an exception's message.
void require(bool holds, const QString& what) {
    if (!holds) {
        qWarning().noquote() << "Not so:" << what;
        throw std::runtime_error(what.toStdString());
    }
}

QWidget* first_visible(const QWidget& window, const QString& name) {
    for (QWidget* widget : window.findChildren<QWidget*>(name)) {
        if (widget->isVisible()) {
            return widget;
        }
    }
    return nullptr;
}

}  // namespace

Driver::Driver(const std::vector<std::filesystem::path>& plugin_folders)
    : registry_(plugin_folders), window_(registry_) {
    window_.resize(laptop);
    window_.show();
    require(QTest::qWaitForWindowActive(&window_), "the window is active");
}

bool Driver::shows(const QString& name) const { return first_visible(window_, name) != nullptr; }

QWidget& Driver::visible(const QString& name) {
    wait_until(name + " is shown", [&] { return shows(name); });
    return *first_visible(window_, name);
}

QString Driver::text(const QString& name) {
    const QWidget& widget = visible(name);
    if (const auto* line = dynamic_cast<const gui::QuantityLine*>(&widget)) {
        return line->quantity();
    }
    return widget.property(widget.inherits("QComboBox") ? "currentText" : "text").toString();
}

void Driver::go_to(gui::Page page) {
    auto& list = find<QListWidget>("pages");
    QTest::mouseClick(list.viewport(), Qt::LeftButton, {},
                      list.visualItemRect(list.item(static_cast<int>(page))).center());
}

void Driver::trigger(const QString& action) {
    auto* entry = window_.findChild<QAction*>(action);
    require(entry != nullptr && entry->isEnabled(), "a menu offers " + action);
    entry->trigger();
}

void Driver::click(const QString& name) {
    wait_until(name + " is enabled", [&] { return visible(name).isEnabled(); });
    QWidget& widget = visible(name);
    QTest::mouseClick(&widget, Qt::LeftButton, {}, {8, widget.height() / 2});
}

void Driver::type(const QString& name, const QString& text) {
    QWidget* field = &visible(name);
    field->setFocus();
    QTest::keyClick(field, Qt::Key_A, Qt::ControlModifier);
    if (text.isEmpty()) {
        QTest::keyClick(field, Qt::Key_Delete);
    }
    QTest::keyClicks(field, text);
    if (!field->inherits("QPlainTextEdit")) {
        QTest::keyClick(field, Qt::Key_Return);
    }
}

void Driver::choose(const QString& name, const QString& entry) {
    if (auto* tabs = qobject_cast<QTabWidget*>(&visible(name))) {
        int index = 0;
        while (index < tabs->count() && tabs->tabText(index) != entry) {
            ++index;
        }
        require(index < tabs->count() && tabs->isTabVisible(index), name + " offers " + entry);
        QTest::mouseClick(tabs->tabBar(), Qt::LeftButton, {},
                          tabs->tabBar()->tabRect(index).center());
        return;
    }
    auto& box = find<QComboBox>(name);
    const int index = box.findText(entry);
    require(index >= 0, name + " offers " + entry);
    box.setCurrentIndex(index);
    Q_EMIT box.activated(index);
}

void Driver::answer_next(const QString& button, const QString& file) {
    auto* watch = new QTimer(&window_);
    QObject::connect(watch, &QTimer::timeout, watch, [=] {
        QWidget* dialog = QApplication::activeModalWidget();
        if (dialog == nullptr) {
            return;
        }
        if (auto* name = dialog->findChild<QLineEdit*>("fileNameEdit")) {
            name->setText(file);
        }
        for (QPushButton* candidate : dialog->findChildren<QPushButton*>()) {
            if (candidate->text().remove('&') == button) {
                watch->stop();
                candidate->click();
                return;
            }
        }
    });
    watch->start(10);
}

void Driver::wait_until(const QString& what, const std::function<bool()>& condition) {
    require(QTest::qWaitFor(condition,
                            qEnvironmentVariableIsSet("TRIWAVE_SCREENSHOTS") ? 30'000 : 280'000),
            what);
}

Json Driver::launcher(QStringList arguments) const {
    QProcess process;
    process.setWorkingDirectory(folder());
    process.start(QApplication::applicationDirPath() + "/triwave", arguments << "--json");
    require(process.waitForFinished(-1) && process.exitCode() == 0,
            "the launcher succeeds: " + process.readAllStandardError());
    return Json::parse(process.readAllStandardOutput().toStdString());
}

QString Driver::save_config(const QString& name) {
    const QString file = folder() + "/" + name;
    document().save(gui::path_of(file));
    return file;
}

void Driver::photograph(const QString& name) {
    const QString album = qEnvironmentVariable("TRIWAVE_SCREENSHOTS");
    for (const QSize size : {QSize(1920, 1080), laptop}) {
        if (!album.isEmpty()) {
            window_.resize(size);
            QTest::qWait(150);
            window_.grab().save(QString("%1/%2-%3.png").arg(album, name).arg(size.width()));
        }
    }
    // A desktop keeps some of the screen for itself.
    const QSize least = window_.minimumSizeHint();
    require(least.width() <= 1300 && least.height() <= 690,
            QString("%1 x %2 fits a laptop").arg(least.width()).arg(least.height()));
}

void await_preview(Driver& user) {
    Driver::wait_until("a preview", [&] { return user.text("state").startsWith("Up to date"); });
}

int run_tests(int argc, char** argv, const std::function<std::unique_ptr<QObject>()>& make_tests) {
    const QTemporaryDir home;
    for (const char* name : {"HOME", "XDG_CONFIG_HOME", "XDG_RUNTIME_DIR", "TRIWAVE_DATA_HOME"}) {
        qputenv(name, home.path().toUtf8());
    }
    qunsetenv("TRIWAVE_PLUGIN_PATH");
    qputenv("QT_QPA_PLATFORM", "offscreen");
    qputenv("QTEST_DISABLE_STACK_DUMP", "1");
    QApplication application(argc, argv);
    gui::prepare_application(application);
    return QTest::qExec(make_tests().get(), argc, argv);
}

}  // namespace triwave::test
