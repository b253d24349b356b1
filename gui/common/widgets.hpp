// The small parts that all pages are made of. Their look is set in shell/style.qss, by `role`.
#pragma once

#include <QComboBox>
#include <QFrame>
#include <QLabel>
#include <QPushButton>
#include <QVBoxLayout>
#include <filesystem>
#include <functional>
#include <string>

#include "api/basics.hpp"

class QScrollArea;
class QTableWidget;
class QToolButton;

namespace triwave::gui {

inline QString qt(const std::string& text) { return QString::fromStdString(text); }
inline QString qt_path(const std::filesystem::path& path) {
    return QString::fromStdU16String(path.u16string());
}
inline std::filesystem::path path_of(const QString& text) { return text.toStdU16String(); }
inline QString capitalised(const QString& text) { return text.left(1).toUpper() + text.mid(1); }

/// What the host says, as a sentence in the form's words.
QString sentence_of(const std::string& reason, bool with_capital = true);
/// The same, after the label of its key.
QString sentence_of(const Remark& remark);

/// Fades what no longer matches the form, and sets its property "stale".
void show_as_stale(QWidget* widget, bool stale);

/// Roles: "title", "heading", "hint", "figure", "error", "warning", "note", or "invalid" for a
/// field. The widget takes its new look at once.
void set_role(QWidget* widget, const char* role);

/// Plain text, so that nothing from a user's file is taken for markup. It wraps.
QLabel* make_label(const QString& text, const char* role = "", const QString& name = {});
/// Shows the text in a label, and hides the label if there is none.
void say(QLabel* label, const QString& text);

/// Role "primary" marks the one that the page is for. `name` is its objectName.
QPushButton* make_button(const QString& text, const QString& name, std::function<void()> pressed,
                         const char* role = "");

/// Read-only, and selected by rows.
QTableWidget* make_table(const QStringList& headings, const QString& name);

/// Scrolls `content` up and down only.
QScrollArea* make_scroller(QWidget* content);

/// The margins and spacing of a page.
void lay_out_as_page(QLayout* layout);

/// It may be narrower than its longest entry, and scrolling a form past it does not change it.
class Choice : public QComboBox {
public:
    explicit Choice(const QString& name);

protected:
    void wheelEvent(QWheelEvent* event) override;
};

/// A white panel under a heading.
class Card : public QFrame {
public:
    explicit Card(const QString& heading = {});

    QVBoxLayout* body;
};

/// A heading that opens to show more. The content is made when it is first opened.
class Fold : public QWidget {
public:
    Fold(const QString& heading, const QString& name, std::function<QWidget*()> make_content);

    void set_heading(const QString& heading);
    void set_open(bool open);

private:
    QToolButton* button_;
    QWidget* content_ = nullptr;
    std::function<QWidget*()> make_content_;
};

}  // namespace triwave::gui
