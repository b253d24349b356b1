// A field for a number with a unit. The unit stands beside the number, and a bare number takes it.
#pragma once

#include <QLineEdit>

#include "api/config.hpp"

namespace triwave::gui {

class QuantityLine : public QLineEdit {
public:
    explicit QuantityLine(const QString& name = {}, const Rule& rule = {});

    /// Takes the rule's units, and starts from its usual one.
    void set_rule(const Rule& rule);
    [[nodiscard]] const std::string& unit() const { return unit_; }

    /// Such as "30 mm". A unit that suits the rule moves beside the number. Any other text stays.
    void show_quantity(const QString& quantity);
    [[nodiscard]] QString quantity() const { return with_unit(text()); }
    /// Adds the unit if the text is a bare number.
    [[nodiscard]] QString with_unit(const QString& text) const;
    /// In grey, while the field is empty.
    void show_placeholder(const QString& quantity);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    [[nodiscard]] bool suits(const QString& quantity) const;
    /// Empty while the field has a unit or a word of its own.
    [[nodiscard]] QString shown_unit() const;
    void make_room();

    std::vector<std::string> si_units_;
    std::string usual_unit_;
    std::string unit_;
};

}  // namespace triwave::gui
