// Uses the real window as a person would. A step that cannot be taken throws, which fails the test.
#pragma once

#include <QTemporaryDir>
#include <QTest>

#include "common/widgets.hpp"
#include "plotting/chart_view.hpp"
#include "shell/main_window.hpp"

namespace triwave::test {

class Driver {
public:
    explicit Driver(const std::vector<std::filesystem::path>& plugin_folders = {});

    /// The visible widget with this objectName. It waits for one to appear.
    template <class Widget = QWidget>
    Widget& find(const QString& name) {
        return dynamic_cast<Widget&>(visible(name));
    }
    [[nodiscard]] bool shows(const QString& name) const;
    /// Of a label or a field.
    QString text(const QString& name);
    const gui::Chart& chart(const QString& name) { return find<gui::ChartView>(name).chart(); }

    void go_to(gui::Page page);
    /// A menu's entry, such as "example-opg" or "save".
    void trigger(const QString& action);
    void click(const QString& name);
    /// Replaces the text of a field, key by key, and presses Enter.
    void type(const QString& name, const QString& text);
    /// An entry of a combo box, or a tab, by its text.
    void choose(const QString& name, const QString& entry);
    /// Presses this button of the next dialog that opens, after entering `file` if it asks for one.
    void answer_next(const QString& button, const QString& file = {});
    static void wait_until(const QString& what, const std::function<bool()>& condition);

    /// What the launcher prints for these arguments with --json, in folder().
    [[nodiscard]] Json launcher(QStringList arguments) const;
    /// Saves the window's config in folder(), and returns the file.
    QString save_config(const QString& name = "config.json");
    [[nodiscard]] QString folder() const { return folder_.path(); }

    /// Checks that the window fits 1366 x 768. If TRIWAVE_SCREENSHOTS names a folder, it also
    /// saves NAME-1366.png and NAME-1920.png there.
    void photograph(const QString& name);

    gui::MainWindow& window() { return window_; }
    gui::Document& document() { return window_.bench().document; }

private:
    QWidget& visible(const QString& name);

    QTemporaryDir folder_;
    Registry registry_;
    gui::MainWindow window_;
};

void await_preview(Driver& user);

/// Whether the relative error is within the tolerance.
inline bool near(double got, double expected, double tolerance = 1e-9) {
    return std::abs(got - expected) <= tolerance * std::abs(expected);
}

/// Runs with no display, and in a home folder of its own.
int run_tests(int argc, char** argv, const std::function<std::unique_ptr<QObject>()>& make_tests);

template <class Tests>
int run_tests(int argc, char** argv) {
    return run_tests(argc, argv, [] { return std::make_unique<Tests>(); });
}

}  // namespace triwave::test
