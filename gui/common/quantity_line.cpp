#include "common/quantity_line.hpp"

#include <QPainter>
#include <QRegularExpression>

#include "common/widgets.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

/// The number at the start, and the rest.
std::array<QString, 2> number_and_unit(const QString& text) {
    static const QRegularExpression quantity(
        R"(^\s*([-+]?+(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d+)?+)\s*(.*?)\s*$)");
    const QRegularExpressionMatch found = quantity.match(text);
    return {found.captured(1), found.captured(2)};
}

bool is_bare(const QString& text) {
    const auto [number, unit] = number_and_unit(text);
    return !number.isEmpty() && unit.isEmpty();
}

}  // namespace

QuantityLine::QuantityLine(const QString& name, const Rule& rule) {
    setObjectName(name);
    set_rule(rule);
    connect(this, &QLineEdit::textChanged, this, [this] { make_room(); });
    connect(this, &QLineEdit::editingFinished, this, [this] {
        if (!is_bare(text()) && suits(text())) {
            const bool typed = isModified();
            show_quantity(text());
            setModified(typed);
        }
    });
}

void QuantityLine::set_rule(const Rule& rule) {
    si_units_ = {rule.unit, rule.other_unit};
    if (std::exchange(usual_unit_, rule.usual_unit) != rule.usual_unit) {
        unit_ = usual_unit_;
    }
    make_room();
}

bool QuantityLine::suits(const QString& quantity) const {
    return std::ranges::any_of(si_units_, [&](const std::string& si_unit) {
        return !si_unit.empty() &&
               unless_refused([&] { return parse_quantity(quantity.toStdString(), si_unit); });
    });
}

void QuantityLine::show_quantity(const QString& quantity) {
    const auto [number, unit] = number_and_unit(quantity);
    const bool parts = !unit.isEmpty() && suits(quantity);
    unit_ = parts ? unit.toStdString() : usual_unit_;
    setText(parts ? number : quantity);
    setCursorPosition(0);
    make_room();
}

QString QuantityLine::with_unit(const QString& text) const {
    return is_bare(text) && !unit_.empty() ? text.trimmed() + ' ' + qt(unit_) : text;
}

void QuantityLine::show_placeholder(const QString& quantity) {
    const auto [number, unit] = number_and_unit(quantity);
    setPlaceholderText(!number.isEmpty() && unit == qt(unit_) ? number : quantity);
    make_room();
}

QString QuantityLine::shown_unit() const {
    const bool beside = text().isEmpty() ? number_and_unit(placeholderText())[1].isEmpty()
                                         : is_bare(text().section(',', -1));
    return !beside          ? ""
           : unit_ == "deg" ? "deg"
                            : unit_text(unit_.starts_with('/') ? "1" + unit_ : unit_);
}

void QuantityLine::make_room() {
    setTextMargins(
        0, 0, shown_unit().isEmpty() ? 0 : fontMetrics().horizontalAdvance(shown_unit()) + 2, 0);
    update();
}

void QuantityLine::paintEvent(QPaintEvent* event) {
    QLineEdit::paintEvent(event);
    QPainter painter(this);
    painter.setPen(QColor(0x5b6575));
    painter.drawText(rect().adjusted(0, 0, -6, 0), Qt::AlignRight | Qt::AlignVCenter, shown_unit());
}

}  // namespace triwave::gui
