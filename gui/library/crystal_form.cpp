#include "library/crystal_form.hpp"

#include <QGridLayout>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QRegularExpression>
#include <cmath>

#include "library/dispersion_view.hpp"

namespace triwave::gui {
namespace {

QString text_of(const Json& value) {
    if (value.is_null()) {
        return {};
    }
    return qt(value.is_string() ? value.get<std::string>() : value.dump());
}

Json text_or_null(const QString& text) {
    return text.simplified().isEmpty() ? Json() : Json(text.simplified().toStdString());
}

/// Null if it is no number.
Json number_in(const QString& text) {
    bool read = false;
    const double number = text.toDouble(&read);
    return read && std::isfinite(number) ? Json(number) : Json();
}

Json micrometres_in(const QString& text) {
    if (text.trimmed().isEmpty() || number_in(text).is_number()) {
        return number_in(text);
    }
    return number_in(QString::number(in_unit(typed_quantity(text, "m", "um"), "um"), 'g', 12));
}

QLabel* caption(const QString& text) {
    QLabel* label = make_label(text);
    label->setWordWrap(false);
    label->setMinimumWidth(0);
    return label;
}

QLineEdit* make_line(const QString& name, const Json& value, const QString& example) {
    auto* line = new QLineEdit(text_of(value));
    line->setObjectName("crystal-" + name);
    line->setPlaceholderText(example);
    line->setMinimumWidth(40);
    line->setCursorPosition(0);
    return line;
}

QPlainTextEdit* make_box(const QString& name, const QString& text, const QString& example) {
    auto* box = new QPlainTextEdit(text);
    box->setObjectName("crystal-" + name);
    box->setPlaceholderText(example);
    box->setTabChangesFocus(true);
    const int lines = std::clamp(static_cast<int>(text.size()) / 45 + 1, 2, 6);
    box->setFixedHeight(lines * box->fontMetrics().lineSpacing() + 18);
    return box;
}

/// The third entry of an axis's menu: the Sellmeier equation that most data sheets print.
constexpr int from_sheet = 2;

const QRegularExpression& sheet_pattern() {
    static const QRegularExpression pattern(
        R"(^\(([^()]*)\) \+ \(([^()]*)\)/\(L\^2 - \(([^()]*)\)\) - \(([^()]*)\)\*L\^2$)");
    return pattern;
}

/// An empty field stands for zero. Throws InputError.
QString sheet_formula(const std::array<QLineEdit*, 4>& numbers) {
    QString formula = "(%1) + (%2)/(L^2 - (%3)) - (%4)*L^2";
    for (const QLineEdit* field : numbers) {
        const QString text = field->text().trimmed();
        if (!text.isEmpty() && number_in(text).is_null()) {
            throw InputError("write " + field->placeholderText().toStdString() +
                             " as a number, such as 0.0188");
        }
        formula = formula.arg(text.isEmpty() ? "0" : text);
    }
    return formula;
}

}  // namespace

CrystalForm::CrystalForm(Draft& draft) : draft_(draft) {
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(0, 8, 4, 0);
    column->setSpacing(8);

    add_card({});
    add_text("Name", "name", "name", "What simulations will call it");
    add_text("Description", "description", "description", "Optional");
    auto* classes = new Choice("crystal-class");
    classes->addItems({"Isotropic", "Uniaxial", "Biaxial"});
    classes->setCurrentIndex(draft.optical_class());
    connect(classes, &QComboBox::activated, this, &CrystalForm::class_chosen);
    add_field(caption("Optical class"), "class", {classes}, {});

    add_card("Refractive index");
    add_hint(
        "L is the wavelength in µm, and T the temperature in °C. Use + - * / ^, brackets, and "
        "functions such as sqrt, exp and log. For a data sheet's n² = A + B / (L² − C) − D L², "
        "choose “A, B, C, D”.");
    bool common_range = !draft.value("wavelength_um").is_null();
    for (const std::string& axis : axis_names(draft.optical_class())) {
        add_formula(axis);
        const std::string key = draft.axis_key(axis);
        if (!draft.value(key + ".coefficients").is_null()) {
            add_constants("    where", key + ".coefficients");
        }
        if (draft.value(key + ".wavelength_um").is_null()) {
            common_range = true;
        } else {
            add_range("    fitted (µm)", key + ".wavelength_um");
        }
    }
    add_constants("Constants", "coefficients");
    if (common_range) {
        add_range("Fitted (µm)", "wavelength_um");
    }
    add_range("Transparent (µm)", "transparency_um");
    add_text("Citation",
             draft.value("sources.index").is_object() ? "sources.index.citation" : "sources.index",
             "citation", "Where the formulas were published");

    add_card("Nonlinear coefficients");
    add_tensor();
    column->addStretch(1);
}

void CrystalForm::add_card(const QString& heading) {
    auto* card = new Card(heading);
    grid_ = new QGridLayout;
    grid_->setColumnMinimumWidth(0, 108);
    grid_->setColumnStretch(1, 1);
    card->body->addLayout(grid_);
    layout()->addWidget(card);
}

void CrystalForm::add_hint(const QString& text) {
    grid_->addWidget(make_label(text, "hint"), grid_->rowCount(), 0, 1, 2);
}

void CrystalForm::add_field(QWidget* label, const std::string& key,
                            const std::vector<QWidget*>& inputs, const std::function<void()>& write,
                            QLayout* arrangement) {
    Field* field = &fields_.emplace_back(
        Field{qt(key), inputs, make_label({}, "error", "crystal-fault-" + qt(key))});
    const auto changed = [this, field, write] {
        field->unreadable.clear();
        try {
            write();
        } catch (const InputError& fault) {
            field->unreadable = capitalised(fault.what());
        }
        Q_EMIT edited();
    };
    QLayout* row = arrangement != nullptr ? arrangement : new QHBoxLayout;
    for (QWidget* input : inputs) {
        if (arrangement == nullptr) {
            row->addWidget(input);
        }
        if (auto* line = qobject_cast<QLineEdit*>(input)) {
            connect(line, &QLineEdit::textEdited, this, changed);
        } else if (auto* box = qobject_cast<QPlainTextEdit*>(input)) {
            connect(box, &QPlainTextEdit::textChanged, this, changed);
        }
    }
    if (auto* choice = qobject_cast<QComboBox*>(label)) {
        connect(choice, &QComboBox::activated, this, changed);
    }
    const int line = grid_->rowCount();
    grid_->addWidget(label, line, 0);
    grid_->addLayout(row, line, 1);
    grid_->addWidget(field->fault, line + 1, 1);
    field->fault->hide();
}

void CrystalForm::add_text(const QString& label, const std::string& key, const QString& name,
                           const QString& example) {
    QLineEdit* line = make_line(name, draft_.value(key), example);
    add_field(caption(label), key, {line},
              [this, key, line] { draft_.set(key, text_or_null(line->text())); });
}

void CrystalForm::add_formula(const std::string& axis) {
    const std::string key = draft_.axis_key(axis);
    const Json given = draft_.value(key);
    const QString which = axis == "n" ? "" : " (" + qt(axis) + ")";
    if (given.contains("table")) {
        add_field(caption("n" + which), key,
                  {make_label("A table of values. Change it under File text.", "hint")}, {});
        return;
    }
    const bool squared = given.contains("n_squared");
    const QString written =
        text_of(given.is_object() ? given.value(squared ? "n_squared" : "n", Json()) : given);
    const QRegularExpressionMatch sheet = sheet_pattern().match(written);
    auto* side = new Choice("crystal-side-" + qt(axis));
    side->addItems({"n" + which + " =", "n²" + which + " =", "A, B, C, D" + which});
    side->setCurrentIndex(!squared ? 0 : sheet.hasMatch() ? from_sheet : 1);
    side->setToolTip(
        "A formula for the index or for its square, or the four numbers of a data sheet's\nn² = A "
        "+ B / (L² − C) − D L²");
    QPlainTextEdit* box =
        make_box("formula-" + qt(axis), written, "Such as sqrt(2.7 + 0.018/(L^2 - 0.018))");
    std::vector<QWidget*> inputs = {box};
    std::array<QLineEdit*, 4> numbers{};
    for (int i = 0; i < 4; ++i) {
        const QString letter = QChar('A' + i);
        inputs.push_back(numbers[i] = make_line(letter + "-" + qt(axis),
                                                text_or_null(sheet.captured(i + 1)), letter));
    }
    const auto show_inputs = [side, inputs] {
        for (QWidget* input : inputs) {
            input->setHidden((input == inputs[0]) == (side->currentIndex() == from_sheet));
        }
    };
    connect(side, &QComboBox::activated, this, show_inputs);
    add_field(side, key, inputs, [this, key, side, box, numbers] {
        if (side->currentIndex() == from_sheet && !numbers[0]->text().isEmpty()) {
            const QSignalBlocker quiet(box);
            box->setPlainText(sheet_formula(numbers));
        }
        const Json formula = text_or_null(box->toPlainText());
        const char* form = side->currentIndex() > 0 ? "n_squared" : "n";
        Json entry = draft_.value(key).is_object() ? draft_.value(key) : Json::object();
        entry.erase(side->currentIndex() > 0 ? "n" : "n_squared");
        entry[form] = formula;
        const bool simple = entry.size() == 1 && (formula.is_null() || entry.contains("n"));
        draft_.set(key, simple ? formula : entry);
    });
    show_inputs();
}

void CrystalForm::add_constants(const QString& label, const std::string& key) {
    const Json given = draft_.value(key);
    QStringList parts;
    for (const auto& constant : given.items()) {
        parts << qt(constant.key()) + " = " + text_of(constant.value());
    }
    QPlainTextEdit* box =
        make_box(qt(key), parts.join(";  "), "Optional, such as A = 2.7; dT = T - 20");
    add_field(caption(label), key, {box}, [this, key, box] {
        Json constants;
        for (const QString& part : box->toPlainText().replace('\n', ';').split(';')) {
            if (part.trimmed().isEmpty()) {
                continue;
            }
            const std::string name = part.section('=', 0, 0).trimmed().toStdString();
            const QString value = part.section('=', 1).trimmed();
            if (part.count('=') != 1 || name.empty() || value.isEmpty()) {
                throw InputError("write each as A = 2.7, with a semicolon between them");
            }
            if (constants.contains(name)) {
                throw InputError("the constant " + name + " is given twice");
            }
            constants[name] = number_in(value).is_number() ? number_in(value) : text_or_null(value);
        }
        draft_.set(key, constants);
    });
}

void CrystalForm::add_range(const QString& label, const std::string& key) {
    const Json given = draft_.value(key);
    const bool pair = given.is_array() && given.size() == 2;
    QLineEdit* low = make_line(qt(key) + "-low", pair ? given[0] : Json(), "Shortest");
    QLineEdit* high = make_line(qt(key) + "-high", pair ? given[1] : Json(), "Longest");
    add_field(caption(label), key, {low, caption("to"), high}, [this, key, low, high] {
        const Json ends = Json::array({micrometres_in(low->text()), micrometres_in(high->text())});
        draft_.set(key, ends[0].is_null() && ends[1].is_null() ? Json() : ends);
    });
}

void CrystalForm::add_point_group() {
    auto* groups = new Choice("crystal-point-group");
    groups->addItem("Not known: I list every element");
    groups->addItems({"1",   "2",   "m",    "222", "mm2", "3",   "32",  "3m",   "4",  "-4",
                      "422", "4mm", "-42m", "6",   "-6",  "622", "6mm", "-6m2", "23", "-43m"});
    const QString given = text_of(draft_.value("point_group"));
    if (!given.isEmpty() && groups->findText(given) < 0) {
        groups->addItem(given);
    }
    groups->setCurrentIndex(std::max(0, groups->findText(given)));
    connect(groups, &QComboBox::activated, this, [this, groups](int index) {
        draft_.set("point_group", index == 0 ? Json() : text_or_null(groups->currentText()));
        Q_EMIT edited();
    });
    add_field(caption("Point group"), "point_group", {groups}, {});
}

void CrystalForm::show_completed(const Material& material) {
    for (std::size_t place = 0; place < elements_.size(); ++place) {
        const double d_m_per_V = material.info().d_m_per_V[place / 6][place % 6];
        elements_[place]->setPlaceholderText(
            d_m_per_V == 0 ? elements_[place]->toolTip()
                           : "= " + QString::number(in_unit(d_m_per_V, "pm/V")));
    }
}

void CrystalForm::add_tensor() {
    add_point_group();
    add_hint(
        "Type the elements that the data sheet lists, with their signs. Those that follow from the "
        "point group appear in grey.");
    auto* matrix = new QGridLayout;
    matrix->setSpacing(3);
    std::vector<QWidget*> cells;
    std::vector<std::pair<std::string, QLineEdit*>> elements;
    for (int place = 0; place < 18; ++place) {
        const QString name = QString("d%1%2").arg(place / 6 + 1).arg(place % 6 + 1);
        QLineEdit* cell = make_line(name, draft_.value("d_pm_per_V." + name.toStdString()), name);
        cell->setToolTip(name);
        matrix->addWidget(cell, place / 6, place % 6);
        cells.push_back(cell);
        elements_.push_back(cell);
        elements.emplace_back(name.toStdString(), cell);
    }
    const auto write = [this, elements] {
        for (const auto& [name, cell] : elements) {
            const Json d = number_in(cell->text());
            if (d.is_null() && !cell->text().trimmed().isEmpty()) {
                throw InputError("write " + name + " as a number of pm/V, such as -2.2");
            }
            draft_.set("d_pm_per_V." + name, d);
        }
    };
    add_field(caption("d (pm/V)"), "d_pm_per_V", cells, write, matrix);
    QLineEdit* line = make_line("d-wavelength", draft_.value("d_wavelength_um"),
                                "The fundamental of the SHG that gave d");
    add_field(caption("At (µm)"), "d_wavelength_um", {line},
              [this, line] { draft_.set("d_wavelength_um", micrometres_in(line->text())); });
}

bool CrystalForm::readable() const {
    return std::all_of(fields_.begin(), fields_.end(),
                       [](const Field& field) { return field.unreadable.isEmpty(); });
}

void CrystalForm::clear_faults() {
    for (const Field& field : fields_) {
        say(field.fault, field.unreadable);
        for (QWidget* input : field.inputs) {
            if (!input->inherits("QLabel")) {
                set_role(input, field.unreadable.isEmpty() ? "" : "invalid");
            }
        }
    }
}

bool CrystalForm::show_fault(const Remark& fault) {
    const QString place = qt(fault.key).replace('[', '.') + '.';
    const Field* nearest = nullptr;
    for (const Field& field : fields_) {
        if (place.startsWith(field.key + '.') &&
            (nearest == nullptr || field.key.size() > nearest->key.size())) {
            nearest = &field;
        }
    }
    if (nearest == nullptr) {
        return false;
    }
    say(nearest->fault, sentence_of(fault.text));
    for (QWidget* input : nearest->inputs) {
        if (!input->inherits("QLabel")) {
            set_role(input, "invalid");
        }
    }
    return true;
}

}  // namespace triwave::gui
