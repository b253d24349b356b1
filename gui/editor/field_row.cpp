#include "editor/field_row.hpp"

#include <QCheckBox>
#include <QFileDialog>
#include <QScopedValueRollback>
#include <QSlider>
#include <QStandardItemModel>

#include "common/document.hpp"
#include "common/quantity_line.hpp"
#include "common/widgets.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

constexpr int slider_reach = 100;

QString text_of(const Json& value) {
    if (value.is_array()) {
        QStringList parts;
        for (const Json& entry : value) {
            parts << text_of(entry);
        }
        return parts.join(", ");
    }
    return value.is_null() ? "" : qt(value.is_string() ? value.get<std::string>() : value.dump());
}

/// What is no number stays text, so that the host says what is wrong with it.
Json value_of(const QString& text, const Rule& rule) {
    if (text.trimmed().isEmpty()) {
        return nullptr;
    }
    if (rule.unit.empty() && rule.type >= RuleType::integer && rule.type <= RuleType::numbers) {
        Json number = Json::parse(text.toStdString(), nullptr, false);
        bool readable = false;
        const double loosely = text.toDouble(&readable);  // Such as ".5".
        if (number.is_number() || (readable && std::isfinite(loosely))) {
            return number.is_number() ? number : Json(loosely);
        }
    }
    return text.toStdString();
}

/// In `unit`, unless that is no multiple of the rule's own, as a wavenumber is not of a wavelength.
QString quantity_entry(double value_in_si, const Rule& rule, int digits,
                       const std::string& unit = "") {
    const bool own =
        !unit.empty() && !rule.unit.empty() &&
        unless_refused([&] {
            return std::abs(parse_quantity(spelled_quantity(value_in_si, unit, 9), rule.unit) -
                            value_in_si) <= 1e-6 * std::abs(value_in_si);
        }).value_or(false);
    const std::string& shown_unit = own ? unit : rule.usual_unit;
    const double shown = rule.unit.empty() ? value_in_si : in_unit(value_in_si, shown_unit);
    return (QString::number(shown + 0.0, 'g', digits) + " " + qt(shown_unit)).trimmed();
}

QString value_label(const Rule& rule, const Json& value) {
    if (value.is_boolean()) {
        return value.get<bool>() ? "yes" : "no";
    }
    const std::string text = text_of(value).toStdString();
    if (rule.names_plugin == plugin::Kind::process) {
        return qt(process_label(text));
    }
    return rule.key == "frame" || rule.key == "wave" || rule.key == "stage"
               ? label_of(text)
               : qt(crystal_label(text));
}

/// The summary has a config's value under the same key, with its unit added.
Json described(const Json& description, std::string key, const Rule& rule) {
    for (const auto& [from, to] :
         {std::pair<std::string, std::string>("crystal.optics.", "waves."), {"solver.", ""}}) {
        if (key.starts_with(from)) {
            key.replace(0, from.size(), to);
        }
    }
    const std::size_t dot = key.rfind('.');
    const Json section =
        dot == std::string::npos ? description : key_in(description, key.substr(0, dot));
    for (const auto& [name, value] : section.items()) {
        if (name == rule.key + unit_suffix_of(name) && value.is_primitive()) {
            return value;
        }
    }
    return nullptr;
}

}  // namespace

FieldRow::FieldRow(Document& document, std::vector<Field> fields, const std::vector<Offer>& offers,
                   bool with_slider, std::function<void(const std::string&, const Json&)> put)
    : document_(document),
      fields_(std::move(fields)),
      put_(std::move(put)),
      error_(make_label("", "error")) {
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setVerticalSpacing(2);
    QWidget* label = nullptr;
    if (fields_.size() > 1) {
        label = rivals_ = new Choice(qt(fields_[0].key) + ":kind");
        for (const Field& rival : fields_) {
            rivals_->addItem(rival.label.isEmpty() ? label_of(rival.whole) : rival.label);
        }
        connect(rivals_, &QComboBox::activated, this, [this](int index) {
            const std::size_t before = std::exchange(current_, index);
            if (before != current_) {
                put_(fields_[before].whole, nullptr);
                refresh();
                line_->setFocus();
            }
        });
    } else {
        const Rule& rule = field().rule;
        label =
            make_label(!field().label.isEmpty() ? field().label
                                                : label_of(rule.names_plugin && rule.key == "type"
                                                               ? kind_name(*rule.names_plugin)
                                                               : rule.key));
        label->setToolTip(qt(rule.help));
    }
    label->setFixedWidth(fontMetrics().horizontalAdvance("Average power") + 36);
    grid->addWidget(label, 0, 0);
    if (!offers.empty() || !field().rule.choices.empty() || field().rule.type == RuleType::flag) {
        make_list(offers);
        grid->addWidget(list_, 0, 1, 1, 2);
    } else {
        make_line(with_slider);
    }
    grid->addWidget(error_, 1, 0, 1, 3);
    grid->setColumnStretch(1, 1);
    refresh();
}

void FieldRow::make_list(const std::vector<Offer>& offers) {
    const Rule& rule = field().rule;
    list_ = new Choice(qt(field().key));
    list_->setToolTip(qt(rule.help));
    list_->setAccessibleName(label_of(field().key));
    const auto add = [this](const QString& text, const Json& value) {
        list_->addItem(text, qt(value.dump()));
    };
    if (!rule.required) {
        add(rule.fallback.empty() ? "(default)"
                                  : value_label(rule, Json::parse(rule.fallback)) + " (default)",
            nullptr);
    }
    if (rule.type == RuleType::flag) {
        add("yes", true);
        add("no", false);
    }
    for (const std::string& choice : rule.choices) {
        add(value_label(rule, choice), value_of(qt(choice), rule));
    }
    for (const Offer& offer : offers) {
        add(offer.label, offer.name.toStdString());
        QStandardItem* item =
            static_cast<QStandardItemModel*>(list_->model())->item(list_->count() - 1);
        item->setToolTip(offer.help);
        item->setEnabled(offer.usable);
    }
    connect(list_, &QComboBox::activated, this, [this] {
        put_(field().key, Json::parse(list_->currentData().toString().toStdString()));
    });
}

void FieldRow::make_line(bool with_slider) {
    auto* grid = static_cast<QGridLayout*>(layout());
    auto* entry = new QHBoxLayout;
    entry->setSpacing(6);
    // Beside the two boxes of a solvable key, a slider takes room only while it is shown.
    const bool slider_beside = with_slider && !field().rule.may_be_auto;
    grid->addLayout(entry, 0, 1, 1, slider_beside ? 1 : 2);
    entry->addWidget(line_ = new QuantityLine, 1);
    line_->setMinimumWidth(70);
    connect(line_, &QLineEdit::textEdited, this, [this] {
        const QScopedValueRollback typing(editing_, true);
        put_(field().key, typed());
    });
    if (std::ranges::any_of(fields_, [](const Field& one) { return one.rule.names_file; })) {
        entry->addWidget(browse_ = make_button("Browse…", "", [this] {
                             const QString file = QFileDialog::getOpenFileName(
                                 this, qt(field().rule.help), qt_path(document_.folder()));
                             if (!file.isEmpty()) {
                                 put_(field().key, file.toStdString());
                             }
                         }));
    }
    if (field().rule.may_be_auto) {
        const auto add_word = [&](const QString& word, const QString& help) {
            auto* box = new QCheckBox(word);
            box->setObjectName(qt(field().key) + ":" + word);
            box->setToolTip(help);
            connect(box, &QCheckBox::clicked, this, [this, word](bool on) {
                put_(field().key, value_of(on ? word : chosen_, field().rule));
            });
            entry->addWidget(box);
            words_.push_back(box);
        };
        add_word("auto", "Find the value that phase matches");
        add_word("best", "Find the value that gives the most output. That takes several runs");
    }
    if (with_slider) {
        slider_ = new QSlider(Qt::Horizontal);
        slider_->setFixedWidth(slider_beside ? 84 : 52);
        if (slider_beside) {
            grid->setColumnMinimumWidth(2, 84);
            grid->addWidget(slider_, 0, 2);
        } else {
            entry->addWidget(slider_);
        }
        slider_->setRange(-slider_reach, slider_reach);
        slider_->setFocusPolicy(Qt::ClickFocus);
        slider_->setToolTip("Drag to vary it about the value that was typed");
        connect(slider_, &QSlider::valueChanged, this, &FieldRow::slide);
    }
}

Json FieldRow::typed() const {
    if (field().rule.type != RuleType::numbers || line_->text().trimmed().isEmpty()) {
        return value_of(line_->quantity(), field().rule);
    }
    Json list = Json::array();
    for (const QString& part : line_->text().split(',', Qt::SkipEmptyParts)) {
        list.push_back(value_of(line_->with_unit(part.trimmed()), field().rule));
    }
    return list;
}

void FieldRow::take_focus() {
    show();
    if (line_ != nullptr) {
        line_->setFocus();
        line_->selectAll();
    } else {
        list_->setFocus();
    }
}

bool FieldRow::holds(const std::string& key) const {
    return std::ranges::any_of(fields_, [&](const Field& one) {
        return key == one.key || key == one.whole ||
               (one.rule.type == RuleType::numbers && key.starts_with(one.key + "."));
    });
}

bool FieldRow::given() const { return !document_.value(field().whole).is_null(); }

void FieldRow::refresh() {
    for (std::size_t i = 0; i < fields_.size() && !given(); ++i) {
        current_ = document_.value(fields_[i].whole).is_null() ? current_ : i;
    }
    if (rivals_ != nullptr) {
        rivals_->setCurrentIndex(static_cast<int>(current_));
        rivals_->setToolTip(qt(field().rule.help));
    }
    const Json value = document_.value(field().key);
    own_error_.clear();
    std::optional<double> number;
    try {
        if (!value.is_null()) {
            number = number_of(field().rule, value, field().key);
        }
    } catch (const InputError& fault) {
        own_error_ = sentence_of(fault.reason());
    }
    if (list_ != nullptr) {
        refresh_list(value);
    } else {
        refresh_line(value);
    }
    if (slider_ != nullptr && !sliding_) {
        slider_->setObjectName(qt(field().key) + ":slider");
        slider_->setVisible(number.has_value());
        if (number && !(slider_->value() != 0 && *number == slid_to_)) {
            const QSignalBlocker quiet(slider_);
            slider_->setValue(0);
            anchor_ = *number;
        }
    }
    slid_to_ = sliding_ ? number.value_or(0) : slid_to_;
    error_->setObjectName(qt(field().key) + ":error");
    show_error({});
}

void FieldRow::refresh_line(const Json& value) {
    const Rule& rule = field().rule;
    line_->setObjectName(qt(field().key));
    line_->setAccessibleName(label_of(field().key));
    line_->setToolTip(qt(rule.help));
    line_->set_rule(rule);
    if (!editing_ && typed() != value) {
        line_->show_quantity(text_of(value));
    }
    if (browse_ != nullptr) {
        browse_->setVisible(rule.names_file);
        static_cast<QGridLayout*>(layout())->setColumnMinimumWidth(
            2, slider_ == nullptr || rule.names_file ? 0 : 84);
    }
    for (QCheckBox* box : words_) {
        box->setChecked(text_of(value).trimmed().toLower() == box->text());
        if (box->isChecked() && !editing_) {
            line_->clear();  // The grey text then shows what was found.
        }
    }
    const QString usual = rule.fallback.empty() ? "" : text_of(Json::parse(rule.fallback));
    line_->show_placeholder(chosen_.isEmpty() ? usual : chosen_);
}

void FieldRow::refresh_list(const Json& value) {
    const QString spelling = qt(dumped(value));
    if (list_->findData(spelling) < 0) {
        list_->addItem(
            value.is_object() ? "(defined in this config)" : value_label(field().rule, value),
            spelling);
    }
    list_->setCurrentIndex(list_->findData(spelling));
}

void FieldRow::show_chosen(const Json& description) {
    const Rule& rule = field().rule;
    const Json value = described(description, field().key, rule);
    if (value.is_number()) {
        // In the summary, a zero that the key cannot have means that it does not apply.
        const auto number = value.get<double>();
        const bool rounding = rule.key == "delta_k" && std::abs(number) < 1e-3;
        chosen_ = rule.range.holds(number) ? quantity_entry(rounding ? 0 : number, rule, 6) : "";
    } else {
        chosen_ = text_of(value);
    }
    if (line_ != nullptr) {
        const QScopedValueRollback untouched(editing_, true);
        refresh_line(document_.value(field().key));
    }
}

void FieldRow::show_error(const QString& reason) {
    const QString text = own_error_.isEmpty() ? reason : own_error_;
    say(error_, text);
    set_role(error_, given() ? "error" : "note");
    if (line_ != nullptr) {
        set_role(line_, text.isEmpty() || !given() ? "" : "invalid");
    }
}

void FieldRow::slide(int position) {
    const Rule& rule = field().rule;
    const double share = static_cast<double>(position) / slider_reach;
    // What tunes the phase matching is far more sensitive than a power or a size.
    const bool tunes = rule.may_be_auto || rule.key == "wavelength";
    double value = anchor_ * std::pow(tunes ? 1.002 : 4, share);
    if (rule.unit == "K" || rule.unit == "rad") {
        value = anchor_ + share * (rule.unit == "K" ? 5 : 0.01);
    }
    // So is the mode of a cavity to its distances. Of a mirror, it is the transmission that counts.
    const bool reflects = field().key.find(".reflectivity.") != std::string::npos && anchor_ > 0.5;
    if (reflects) {
        value = 1 - std::max(1 - anchor_, 1e-4) * std::pow(4, -share);
    } else if (field().key.starts_with("cavity.") && rule.unit == "m") {
        value = anchor_ * std::pow(1.3, share);
    }
    if (rule.range.holds(value)) {
        const QScopedValueRollback moving(sliding_, true);
        put_(field().key, value_of(quantity_entry(value, rule,
                                                  tunes      ? 6
                                                  : reflects ? 5
                                                             : 3,
                                                  line_->unit()),
                                   rule));
    }
}

}  // namespace triwave::gui
