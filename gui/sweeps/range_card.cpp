#include "sweeps/range_card.hpp"

#include <QAbstractItemView>
#include <QCheckBox>

namespace triwave::gui {
namespace {

QWidget* row_of(std::initializer_list<std::pair<QString, QWidget*>> fields) {
    auto* row = new QWidget;
    auto* layout = new QHBoxLayout(row);
    layout->setContentsMargins({});
    for (const auto& [text, field] : fields) {
        if (!text.isEmpty()) {
            auto* label = new QLabel(text);
            label->setBuddy(field);
            label->setMinimumWidth(layout->isEmpty() ? 42 : 0);
            layout->addWidget(label);
        }
        layout->addWidget(field, 1);
    }
    return row;
}

}  // namespace

RangeCard::RangeCard(const QString& heading, const QString& name, bool optional,
                     std::function<void()> changed)
    : Card(heading),
      optional_(optional),
      key_(new Choice(name + "-key")),
      help_(make_label({}, "hint", name + "-help")),
      logarithmic_(new QCheckBox("Log spacing")),
      error_(make_label({}, "error", name + "-error")) {
    const auto edited = [this, changed] {
        typed_ = true;
        changed();
    };
    const auto field = [&](const char* part) {
        auto* edit = new QuantityLine;
        edit->setObjectName(name + "-" + part);
        connect(edit, &QLineEdit::textEdited, this, edited);
        return edit;
    };
    from_ = field("from");
    to_ = field("to");
    count_ = field("count");
    list_ = field("values");
    count_->setText(optional ? "9" : "41");
    list_->setPlaceholderText("Values, with commas between them");
    key_->setAccessibleName(heading);
    key_->view()->setMinimumWidth(
        fontMetrics().horizontalAdvance("Oscillator: output mirror reflectivity for the signal") +
        30);
    logarithmic_->setObjectName(name + "-log");
    ends_ = row_of({{"From", from_}, {"to", to_}});
    steps_ = row_of({{"Points", count_}, {"", logarithmic_}});
    for (QWidget* part :
         std::initializer_list<QWidget*>{key_, help_, ends_, steps_, list_, error_}) {
        body->addWidget(part);
    }
    error_->hide();
    connect(logarithmic_, &QCheckBox::clicked, this, edited);
    connect(key_, &QComboBox::activated, this, [this, changed = std::move(changed)] {
        typed_ = false;
        show_parameter();
        changed();
    });
    show_parameter();
}

void RangeCard::offer(std::shared_ptr<const Prospect> prospect, bool afresh) {
    prospect_ = std::move(prospect);
    const QVariant chosen = afresh ? QVariant() : key_->currentData();
    key_->clear();
    if (optional_) {
        key_->addItem("Nothing else");
    }
    bool everyday = true;
    for (const Parameter& offered : prospect_->parameters) {
        if (std::exchange(everyday, offered.everyday) != offered.everyday) {
            key_->insertSeparator(key_->count());
        }
        key_->addItem(qt(key_label(offered.key)), qt(offered.key));
        key_->setItemData(key_->count() - 1, qt(in_plain_words(offered.rule.help)),
                          Qt::ToolTipRole);
    }
    const int index = chosen.isValid() ? key_->findData(chosen) : -1;
    key_->setCurrentIndex(std::max(index, 0));
    typed_ = typed_ && index >= 0;
    show_parameter();
}

void RangeCard::set_bounds_only(bool bounds_only) {
    bounds_only_ = bounds_only;
    show_parameter();
}

const Parameter* RangeCard::parameter() const {
    const std::string key = key_->currentData().toString().toStdString();
    for (std::size_t i = 0; prospect_ && i < prospect_->parameters.size(); ++i) {
        if (prospect_->parameters[i].key == key) {
            return &prospect_->parameters[i];
        }
    }
    return nullptr;
}

void RangeCard::show_parameter() {
    const Parameter* chosen = parameter();
    const bool numeric = chosen != nullptr && chosen->numeric();
    ends_->setVisible(numeric);
    steps_->setVisible(numeric && !bounds_only_);
    list_->setVisible(chosen != nullptr && !numeric);
    if (chosen == nullptr) {
        help_->hide();
        return;
    }
    say(help_, (sentence_of(chosen->rule.help) +
                (chosen->present.empty() ? "" : " Now " + qt(crystal_label(chosen->present)) + "."))
                   .trimmed());
    from_->set_rule(chosen->rule);
    to_->set_rule(chosen->rule);
    if (!typed_) {
        (numeric ? from_ : list_)->show_quantity(qt(chosen->from));
        to_->show_quantity(qt(chosen->to));
        logarithmic_->setChecked(chosen->logarithmic);
    }
}

std::vector<Variation> RangeCard::parsed(const std::vector<std::string>& words) const {
    return (bounds_only_ ? parse_bounds : parse_variations)(words, prospect_->rules);
}

bool RangeCard::add_word(std::vector<std::string>& words) {
    const Parameter* chosen = parameter();
    QString fault;
    QLineEdit* culprit = nullptr;
    // The host judges each field alone and then the whole, so that the one at fault is marked.
    const auto attempt = [&](QLineEdit* field, const std::function<void()>& check) {
        try {
            if (fault.isEmpty()) {
                check();
            }
        } catch (const InputError& refusal) {
            fault = sentence_of(refusal.reason());
            culprit = field;
        }
    };
    if (chosen != nullptr) {
        const auto word = [&](const QString& values) {
            return chosen->key + "=" + values.toStdString();
        };
        QString values = list_->text();
        if (chosen->numeric()) {
            for (QuantityLine* end : {from_, to_}) {
                attempt(end, [&] { parse_variations({word(end->quantity())}, prospect_->rules); });
            }
            values = from_->quantity() + ":" + to_->quantity();
            if (!bounds_only_) {
                values += ":" + count_->text();
                attempt(count_, [&] { parse_variations({word(values)}, prospect_->rules); });
                values += logarithmic_->isChecked() ? ":log" : "";
            }
        }
        words.push_back(word(values));
        attempt(list_, [&] { std::ignore = parsed(words); });
        if (!fault.isEmpty()) {
            words.pop_back();
        }
    }
    const bool untyped =
        culprit != nullptr && culprit->isVisibleTo(this) && culprit->text().isEmpty();
    for (QLineEdit* field : {from_, to_, count_, list_}) {
        set_role(field, field == culprit && !untyped ? "invalid" : "");
    }
    set_role(error_, untyped ? "note" : "error");
    say(error_, untyped ? "Fill in the values to try." : fault);
    return fault.isEmpty();
}

}  // namespace triwave::gui
