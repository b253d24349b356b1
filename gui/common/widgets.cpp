#include "common/widgets.hpp"

#include <QAbstractItemView>
#include <QHeaderView>
#include <QPainter>
#include <QScrollArea>
#include <QStyle>
#include <QTableWidget>
#include <QToolButton>
#include <QWheelEvent>

#include "api/config.hpp"

namespace triwave::gui {
namespace {

/// Covers its parent, and lets the mouse through. Qt's opacity effect garbles a plot's canvas.
class Veil : public QWidget {
public:
    explicit Veil(QWidget* parent) : QWidget(parent) {
        setObjectName("veil");
        setAttribute(Qt::WA_TransparentForMouseEvents);
        setGeometry(parent->rect());
        parent->installEventFilter(this);
    }

protected:
    bool eventFilter(QObject* /*parent*/, QEvent* event) override {
        if (event->type() == QEvent::Resize) {
            setGeometry(parentWidget()->rect());
        }
        return false;
    }
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter(this).fillRect(rect(), QColor(0xf2, 0xf4, 0xf7, 150));
    }
};

}  // namespace

QString sentence_of(const std::string& reason, bool with_capital) {
    const QString text = qt(in_plain_words(reason));
    const bool symbol_first = text.section(' ', 0, 0).contains('_') ||
                              (!text.isEmpty() && text[0].unicode() > 0x7f);  // Such as d_eff.
    return (symbol_first || !with_capital ? text : capitalised(text)) +
           (text.isEmpty() || text.endsWith('.') || text.endsWith('?') ? "" : ".");
}

QString sentence_of(const Remark& remark) {
    return remark.key.empty() || remark.key.starts_with('-')
               ? sentence_of(remark.text)
               : qt(key_label(remark.key)) + ": " + sentence_of(remark.text, false);
}

void show_as_stale(QWidget* widget, bool stale) {
    widget->setProperty("stale", stale);
    auto* veil = widget->findChild<QWidget*>("veil", Qt::FindDirectChildrenOnly);
    veil = veil != nullptr ? veil : new Veil(widget);
    veil->setVisible(stale);
    veil->raise();
}

void set_role(QWidget* widget, const char* role) {
    if (widget->property("role").toString() != role) {
        widget->setProperty("role", role);
        widget->style()->unpolish(widget);
        widget->style()->polish(widget);
    }
}

QLabel* make_label(const QString& text, const char* role, const QString& name) {
    auto* label = new QLabel(text);
    label->setObjectName(name);
    label->setProperty("role", role);
    label->setTextFormat(Qt::PlainText);
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    label->setWordWrap(true);
    label->setMinimumWidth(1);  // Else one long word, such as a path, would widen the window.
    return label;
}

void say(QLabel* label, const QString& text) {
    label->setText(text);
    label->setHidden(text.isEmpty());
}

QPushButton* make_button(const QString& text, const QString& name, std::function<void()> pressed,
                         const char* role) {
    auto* button = new QPushButton(text);
    button->setObjectName(name);
    button->setProperty("role", role);
    QObject::connect(button, &QPushButton::clicked, button, std::move(pressed));
    return button;
}

QTableWidget* make_table(const QStringList& headings, const QString& name) {
    auto* table = new QTableWidget(0, static_cast<int>(headings.size()));
    table->setObjectName(name);
    table->setHorizontalHeaderLabels(headings);
    table->setEditTriggers(QAbstractItemView::NoEditTriggers);
    table->setSelectionBehavior(QAbstractItemView::SelectRows);
    table->setSelectionMode(QAbstractItemView::SingleSelection);
    table->setShowGrid(false);
    table->setAlternatingRowColors(true);
    table->setWordWrap(false);
    table->verticalHeader()->hide();
    table->verticalHeader()->setDefaultSectionSize(table->fontMetrics().height() + 10);
    table->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
    table->horizontalHeader()->setStretchLastSection(true);
    table->horizontalHeader()->setHighlightSections(false);
    table->horizontalHeader()->setDefaultAlignment(Qt::AlignLeft | Qt::AlignVCenter);
    return table;
}

QScrollArea* make_scroller(QWidget* content) {
    auto* scroller = new QScrollArea;
    scroller->setFrameShape(QFrame::NoFrame);
    scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    scroller->setWidgetResizable(true);
    scroller->setWidget(content);
    return scroller;
}

void lay_out_as_page(QLayout* layout) {
    layout->setContentsMargins(12, 10, 12, 6);
    layout->setSpacing(10);
}

Choice::Choice(const QString& name) {
    setObjectName(name);
    setSizeAdjustPolicy(AdjustToMinimumContentsLengthWithIcon);
    setMinimumContentsLength(6);
    setMaxVisibleItems(24);
    setFocusPolicy(Qt::StrongFocus);
}

void Choice::wheelEvent(QWheelEvent* event) { event->ignore(); }

Card::Card(const QString& heading) : body(new QVBoxLayout(this)) {
    setProperty("role", "card");
    body->setContentsMargins(12, 8, 12, 8);
    body->setSpacing(5);
    if (!heading.isEmpty()) {
        body->addWidget(make_label(heading, "heading"));
    }
}

Fold::Fold(const QString& heading, const QString& name, std::function<QWidget*()> make_content)
    : button_(new QToolButton), make_content_(std::move(make_content)) {
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(3);
    column->addWidget(button_);
    button_->setObjectName(name);
    button_->setProperty("role", "fold");
    button_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button_->setArrowType(Qt::RightArrow);
    button_->setIconSize({10, 10});
    button_->setCheckable(true);
    set_heading(heading);
    connect(button_, &QToolButton::toggled, this, [this](bool open) {
        if (content_ == nullptr) {
            content_ = make_content_();
            layout()->addWidget(content_);
        }
        content_->setVisible(open);
        button_->setArrowType(open ? Qt::DownArrow : Qt::RightArrow);
    });
}

void Fold::set_heading(const QString& heading) { button_->setText(heading); }

void Fold::set_open(bool open) { button_->setChecked(open); }

}  // namespace triwave::gui
