// One line of the form: a key of the config, or a choice among keys that exclude each other.
#pragma once

#include <QWidget>
#include <functional>

#include "api/config.hpp"

class QCheckBox;
class QComboBox;
class QLabel;
class QSlider;

namespace triwave::gui {

class Document;
class QuantityLine;

struct Field {
    std::string key;  ///< Dotted.
    Rule rule;
    /// What to remove when a rival is chosen: the key, or the section whose file it names.
    std::string whole = key;
    QString label{};  ///< In the place of that of its key.
};

struct Offer {
    QString name;
    QString label;
    QString help{};
    bool usable = true;
};

class FieldRow : public QWidget {
public:
    /// With `offers`, or for a flag or a key with choices, it is a list to pick from. `put` gets
    /// each change, with null for a key that is cleared.
    FieldRow(Document& document, std::vector<Field> fields, const std::vector<Offer>& offers,
             bool with_slider, std::function<void(const std::string&, const Json&)> put);

    /// Shows what the document says, and any fault of that value by itself.
    void refresh();
    /// Shows, in grey, what the host has chosen in place of a value. See Simulation::describe().
    void show_chosen(const Json& description);
    /// What the host, seeing the whole config, says of this key. Empty clears it. In a field that
    /// is still empty, it is shown as a prompt and not as an error.
    void show_error(const QString& reason);

    void take_focus();

    [[nodiscard]] const std::string& key() const { return field().key; }
    [[nodiscard]] bool holds(const std::string& key) const;
    [[nodiscard]] bool given() const;

private:
    [[nodiscard]] const Field& field() const { return fields_[current_]; }
    void make_list(const std::vector<Offer>& offers);
    void make_line(bool with_slider);
    void refresh_line(const Json& value);
    void refresh_list(const Json& value);
    [[nodiscard]] Json typed() const;
    void slide(int position);

    Document& document_;
    std::vector<Field> fields_;
    std::function<void(const std::string&, const Json&)> put_;
    std::size_t current_ = 0;
    QComboBox* rivals_ = nullptr;
    QComboBox* list_ = nullptr;
    QuantityLine* line_ = nullptr;
    std::vector<QCheckBox*> words_;  ///< "auto" and "best".
    QSlider* slider_ = nullptr;
    QLabel* error_;
    QWidget* browse_ = nullptr;
    QString own_error_;
    QString chosen_;
    double anchor_ = 0;  ///< The value, in SI, at the slider's middle.
    double slid_to_ = 0;
    bool editing_ = false;
    bool sliding_ = false;
};

}  // namespace triwave::gui
