#include "editor/config_form.hpp"

#include <QApplication>
#include <QCheckBox>
#include <QScrollBar>
#include <QTimer>
#include <QToolButton>

#include "api/config.hpp"
#include "api/crystals.hpp"
#include "api/instrument.hpp"
#include "common/widgets.hpp"
#include "plotting/colours.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

using plugin::Kind;

/// Two forms with the same shape have the same rows.
void add_shape(std::string& shape, const Rule& rule, const std::string& key, const Json& document) {
    shape.append(rule.key).append(rule.fallback).append(",");
    if (rule.type == RuleType::list) {
        shape += std::to_string(list_in(document, key).size());
    }
    for (const Rule& child : rule.children) {
        add_shape(shape, child, key_under(key, child.key), document);
    }
}

bool is_under(const std::string& key, const std::string& section) {
    return key == section || key.starts_with(section + ".");
}

QBoxLayout* add_card(QBoxLayout* column, const QString& heading) {
    auto* card = new Card(heading);
    column->addWidget(card);
    return card->body;
}

QBoxLayout* inner_column(QWidget* widget, int indent) {
    auto* column = new QVBoxLayout(widget);
    column->setContentsMargins(indent, 0, 0, 0);
    column->setSpacing(5);
    return column;
}

}  // namespace

ConfigForm::ConfigForm(Workbench& bench) : bench_(bench) {
    setFrameShape(QFrame::NoFrame);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setWidgetResizable(true);
    find_offers();
    connect(&bench_, &Workbench::crystals_changed, this, [this] {
        find_offers();
        shape_.clear();
        refresh();
    });
    const auto start_afresh = [this] {
        shown_in_lists_.clear();
        opened_.clear();
        shape_.clear();
        description_ = nullptr;
        switched_off_.clear();
        verticalScrollBar()->setValue(0);
    };
    connect(&bench_.document, &Document::opened, this, start_afresh);
    connect(&bench_.document, &Document::stage_selected, this, start_afresh);
}

void ConfigForm::find_offers() {
    offers_.clear();
    for (const Kind kind : {Kind::process, Kind::backend, Kind::thermal, Kind::output}) {
        for (const PluginRecord* record : bench_.registry.all(kind)) {
            const std::string obstacle = record->obstacle();
            offers_[kind].push_back(
                {qt(record->name),
                 qt(kind == Kind::process ? process_label(record->name) : record->name),
                 qt(obstacle.empty() ? record->descriptor.summary.str() : obstacle),
                 obstacle.empty()});
        }
    }
    std::map<QString, Offer> materials;
    for (const MaterialEntry& entry : list_materials(bench_.registry)) {
        const std::string& name = entry.preferred ? entry.name : entry.id;
        if (entry.fault.empty()) {
            materials.emplace(qt(crystal_label(name)).toLower(),
                              Offer{qt(name), qt(crystal_label(name)), qt(entry.description)});
        }
    }
    for (const auto& material : materials) {
        offers_[Kind::material].push_back(material.second);
    }
}

void ConfigForm::refresh() {
    const Json& document = bench_.document.stage_json();
    ConfigRules rules = usable_rules(document, bench_.registry);
    std::string shape;
    add_shape(shape, rules.root, "", document);
    shape += joined(stage_names(bench_.document.json()));
    if (shape != shape_) {
        shape_ = shape;
        rules_ = std::move(rules);
        build();
    }
    for (FieldRow* row : rows_) {
        row->refresh();
    }
    refresh_parts();
}

void ConfigForm::refresh_parts() {
    for (const Group& group : groups_) {
        const auto count = std::ranges::count_if(group.keys, [&](const std::string& key) {
            return !bench_.document.value(key).empty();
        });
        group.fold->set_heading(group.heading + (count > 0 ? QString(" (%1 set)").arg(count) : ""));
    }
    for (const auto& refresher : refreshers_) {
        refresher();
    }
}

void ConfigForm::build() {
    const QWidget* focused = QApplication::focusWidget();
    const QString focus = isAncestorOf(focused) ? focused->objectName() : "";
    const int scroll = verticalScrollBar()->value();
    rows_.clear();
    groups_.clear();
    refreshers_.clear();
    if (QWidget* old = takeWidget()) {  // One of its own fields may have asked for this.
        old->hide();
        old->deleteLater();
    }
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins(0, 0, 2, 0);
    column->setSpacing(8);
    const Rule& root = rules_.root;

    QBoxLayout* first = add_card(column, {});
    add_section(first, *root.child("process"), "process");
    QBoxLayout* crystal = add_card(column, "Crystal");
    add_override_note(crystal);
    add_section(crystal, *root.child("crystal"), "crystal");
    for (std::size_t i = 0; i < rules_.wave_names.size(); ++i) {
        const std::string& name = rules_.wave_names[i];
        const Rule& wave = *root.child("waves")->child(name);
        QBoxLayout* card = add_card(column, "● " + label_of(name));
        card->itemAt(0)->widget()->setStyleSheet("color: " +
                                                 wave_colour(name, i).darker(112).name());
        card->itemAt(0)->widget()->setToolTip(qt(wave.help));
        add_section(card, wave, "waves." + name);
    }
    add_switched(add_card(column, {}), "cavity", "Cavity: mirrors round the crystal");
    add_switched(add_card(column, {}), "thermal", "Heating by the absorbed light");
    QBoxLayout* computing = add_card(column, "Computing");
    add_section(computing, *root.child("solver"), "solver", "Solver, chosen for you");
    add_section(computing, *root.child("grid"), "grid", "Grid, chosen for you");
    add_members(computing, {root.child("outputs"), root.child("description")}, "");
    column->addStretch();
    setWidget(content);
    content->show();
    content->adjustSize();
    verticalScrollBar()->setValue(scroll);
    if (auto* again = focus.isEmpty() ? nullptr : content->findChild<QWidget*>(focus)) {
        again->setFocus();
    }
}

void ConfigForm::add_override_note(QBoxLayout* column) {
    QLabel* note = make_label("", "warning", "override-note");
    column->addWidget(note);
    refreshers_.emplace_back([this, note] {
        say(note, bench_.document.value("crystal.delta_k").is_null()
                      ? ""
                      : "Mismatch Δk is set under More, so the temperature, the angles and the "
                        "period do not change it.");
    });
}

void ConfigForm::add_switched(QBoxLayout* column, const std::string& key, const QString& label) {
    auto* on = new QCheckBox(label);
    on->setObjectName(qt(key));
    auto* keys = new QWidget;
    column->addWidget(on);
    column->addWidget(keys);
    if (key == "cavity") {
        add_cavity(inner_column(keys, 0));
    } else {
        add_section(inner_column(keys, 0), *rules_.root.child(key), key);
    }
    connect(on, &QCheckBox::clicked, this, [this, key](bool wanted) {
        if (wanted) {
            switch_on(key);
        } else {
            switched_off_[key] = bench_.document.value(key);
            put(key, nullptr);
        }
    });
    refreshers_.emplace_back([this, on, keys, key] {
        on->setChecked(!bench_.document.value(key).is_null());
        keys->setVisible(on->isChecked());
    });
}

void ConfigForm::switch_on(const std::string& section) {
    Document& document = bench_.document;
    if (const Json before = switched_off_[section]; before.is_object()) {
        put(section, before);
    } else if (section == "cavity") {
        document.replace_stage(with_cavity(document.stage_json(), bench_.registry));
        Q_EMIT bench_.told(
            "The mirrors are a first guess: put in your own. Edit > Undo takes them away.");
    } else {
        put(section, Json::object());
    }
}

void ConfigForm::add_cavity(QBoxLayout* column) {
    const Rule& cavity = *rules_.root.child("cavity");
    const auto add_key = [&](const std::string& own, const QString& label = {}) {
        add_row(column, {{.key = "cavity." + own, .rule = *cavity.find(own), .label = label}},
                cavity.find(own)->type == RuleType::number);
    };
    const auto add_by_wave = [&](const std::string& section, const QString& words) {
        for (const std::string& wave : rules_.wave_names) {
            add_key(key_under(section, wave), words + label_of(wave).toLower());
        }
    };
    add_key("geometry");
    for (const std::string mirror : {"input", "output"}) {
        column->addWidget(make_label(label_of(mirror), "heading"));
        for (const char* key : {"distance", "radius", "angle"}) {
            add_key(key_under(mirror, key));
        }
        add_by_wave(mirror + ".reflectivity", "Reflects ");
    }
    column->addWidget(make_label("In each round trip", "heading"));
    add_by_wave("loss", "Loss of ");
    add_members(column, {cavity.child("return")}, "cavity");
    const Members rest = {cavity.child("detuning"), cavity.child("longitudinal_modes"),
                          cavity.child("passes"), cavity.child("phase")};
    add_fold(column, "More", "cavity:more",
             {"cavity.detuning", "cavity.longitudinal_modes", "cavity.passes", "cavity.phase"},
             [this, rest](QBoxLayout* inner) { add_members(inner, rest, "cavity"); });
}

void ConfigForm::add_section(QBoxLayout* column, const Rule& section, const std::string& key,
                             const QString& more) {
    Members first;
    Members rest;
    std::vector<std::string> rest_keys;
    for (const Rule& rule : section.children) {
        const bool joins =
            !rule.rivalry.empty() && std::ranges::any_of(first, [&](const Rule* one) {
                return one->rivalry == rule.rivalry;
            });
        if (rule.everyday || rule.required || joins) {
            first.push_back(&rule);
        }
        if (!(rule.everyday || rule.required || joins) || rule.type == RuleType::section) {
            rest.push_back(&rule);
            rest_keys.push_back(key_under(key, rule.key));
        }
    }
    const std::size_t start = rows_.size();
    add_members(column, first, key);
    // A wave that starts dark has no size and no duration.
    const std::vector<FieldRow*> rows(rows_.begin() + static_cast<std::ptrdiff_t>(start),
                                      rows_.end());
    const auto strength =
        std::ranges::find_if(rows, [&](FieldRow* row) { return row->holds(key + ".power"); });
    if (strength != rows.end()) {
        // One that comes from elsewhere has its own.
        refreshers_.emplace_back([this, key, later = std::vector(strength, rows.end())] {
            const bool lit = std::ranges::any_of(later, &FieldRow::given);
            const bool taken = !bench_.document.value(key + ".from").is_null();
            std::for_each(later.begin() + 1, later.end(),
                          [&](FieldRow* row) { row->setVisible(taken ? row->given() : lit); });
        });
        if (const Rule* from = section.child("from");
            from != nullptr && bench_.document.stage() > 0) {
            auto* source = new QWidget;
            column->addWidget(source);
            add_members(inner_column(source, 0), {from->child("wave"), from->child("path")},
                        key + ".from");
            refreshers_.emplace_back([this, key, source] {
                source->setHidden(bench_.document.value(key + ".from").is_null());
            });
        }
    }
    if (!rest.empty()) {
        add_fold(column, more, qt(key) + ":more", rest_keys,
                 [this, rest, key](QBoxLayout* inner) { add_members(inner, rest, key); });
    }
}

void ConfigForm::add_members(QBoxLayout* column, const Members& members, const std::string& key) {
    std::set<const Rule*> placed;
    for (const Rule* rule : members) {
        const std::string own = key_under(key, rule->key);
        if (placed.contains(rule) || rule->placeholder) {
            continue;
        }
        if (rule->type == RuleType::list) {
            add_fold(column, label_of(own), qt(own), {own},
                     [this, rule, own](QBoxLayout* inner) { add_list(inner, *rule, own); });
        } else if (rule->type == RuleType::section && !rule->children.empty()) {
            add_fold(column, label_of(own), qt(own), {own}, [this, rule, own](QBoxLayout* inner) {
                Members all;
                for (const Rule& child : rule->children) {
                    // In a later stage, these two are beside the source.
                    if (rule->key != "from" || bench_.document.stage() == 0 ||
                        (child.key != "wave" && child.key != "path")) {
                        all.push_back(&child);
                    }
                }
                add_members(inner, all, own);
            });
        } else if (rule->type != RuleType::section) {
            std::vector<Field> fields;
            for (const Rule* other : members) {
                const std::string its = key_under(key, other->key);
                if (other != rule && (rule->rivalry.empty() || other->rivalry != rule->rivalry ||
                                      other->type == RuleType::list)) {
                    continue;
                }
                placed.insert(other);
                if (other->key == "from") {
                    const bool staged = bench_.document.stage() > 0 &&
                                        bench_.document.value(its + ".file").is_null();
                    const Rule& origin = *other->child(staged ? "stage" : "file");
                    fields.push_back({key_under(its, origin.key), origin, its,
                                      staged ? "From crystal" : "From a result"});
                } else {
                    fields.push_back(
                        other->takes_plain_name()
                            ? Field{key_under(its, other->children[0].key), other->children[0], its}
                            : Field{its, *other});
                }
            }
            add_row(column, std::move(fields));
        }
    }
}

void ConfigForm::add_row(QBoxLayout* column, std::vector<Field> fields, bool slides) {
    Rule& rule = fields[0].rule;
    if (rule.key == "wave" && bench_.document.stage() > 0) {
        for (std::size_t stage = 0; stage < bench_.document.stage(); ++stage) {
            add_once(rule.choices,
                     waves_leaving(bench_.document.runnable(), stage, bench_.registry));
        }
        if (const Json given = bench_.document.value(fields[0].key); given.is_string()) {
            add_once(rule.choices, given.get<std::string>());
        }
    }
    const std::optional<Kind> kind =
        rule.type == RuleType::text_or_object ? Kind::material : rule.names_plugin;
    slides = slides || (rule.type == RuleType::number && (rule.everyday || rule.required));
    auto* row = new FieldRow(
        bench_.document, std::move(fields), kind ? offers_[*kind] : std::vector<Offer>(), slides,
        [this](const std::string& key, const Json& value) { put(key, value); });
    row->show_chosen(description_);
    column->addWidget(row);
    rows_.push_back(row);
}

void ConfigForm::add_list(QBoxLayout* column, const Rule& list, const std::string& key) {
    const std::size_t count = list_in(bench_.document.stage_json(), key).size();
    for (std::size_t i = 0; i < count; ++i) {
        const std::string own = key_under(key, std::to_string(i));
        const Rule* entry = list.child(std::to_string(i));
        const auto fill = [this, entry, own](QBoxLayout* inner) {
            add_entry(inner, *entry, own);
            inner->addWidget(make_button("Remove", qt(own) + ":remove",
                                         [this, own] {
                                             shown_in_lists_.clear();
                                             put(own, nullptr);
                                         }),
                             0, Qt::AlignRight);
        };
        if (count > 6) {  // A long table would take seconds to lay out.
            add_fold(column, "Number " + QString::number(i + 1), qt(own), {own}, fill);
        } else {
            fill(column);
        }
    }
    const auto append = [this, key](const Json& entry) {
        Json longer = list_in(bench_.document.stage_json(), key);
        longer.push_back(entry);
        put(key, longer);
    };
    if (list.children.empty() || list.children[0].child("lens") == nullptr) {
        column->addWidget(
            make_button("Add", qt(key) + ":add", [append] { append(Json::object()); }), 0,
            Qt::AlignLeft);
        return;
    }
    auto* elements = new Choice(qt(key) + ":add");
    elements->setPlaceholderText("Add an element…");
    for (const auto& [label, example] : path_elements()) {
        elements->addItem(qt(label), qt(example));
    }
    elements->setCurrentIndex(-1);
    connect(elements, &QComboBox::activated, this, [elements, append] {
        append(Json::parse(elements->currentData().toString().toStdString()));
    });
    column->addWidget(elements);
}

/// An element of a path shows the keys that it has. Any other entry is a section like the rest.
void ConfigForm::add_entry(QBoxLayout* column, const Rule& entry, const std::string& key) {
    bool shown = false;
    for (const Rule& rule : entry.children) {
        const std::string own = key_under(key, rule.key);
        if (entry.child("lens") != nullptr &&
            (!bench_.document.value(own).is_null() || shown_in_lists_.contains(own))) {
            shown_in_lists_.insert(own);
            add_row(column, {{own, rule}}, rule.type == RuleType::number);
            shown = true;
        }
    }
    if (!shown) {
        add_section(column, entry, key, "Options");
    }
}

void ConfigForm::add_fold(QBoxLayout* column, const QString& heading, const QString& name,
                          std::vector<std::string> keys, std::function<void(QBoxLayout*)> fill) {
    auto* fold = new Fold(heading, name, [this, fill = std::move(fill)] {
        auto* content = new QWidget;
        fill(inner_column(content, 10));
        refresh_parts();
        return content;
    });
    column->addWidget(fold);
    groups_.push_back({std::move(keys), heading, fold});
    connect(fold->findChild<QToolButton*>(), &QToolButton::toggled, this, [this, name](bool open) {
        if (open) {
            opened_.insert(name);
        } else {
            opened_.erase(name);
        }
    });
    fold->set_open(opened_.contains(name));
}

void ConfigForm::put(const std::string& key, const Json& value) {
    Json config = bench_.document.stage_json();
    const std::vector<std::string> removed = edit_key(config, key, value, bench_.registry);
    bench_.document.replace_stage(std::move(config), removed.empty() ? key : "");
    if (!removed.empty()) {
        std::vector<std::string> labels(removed.size());
        std::ranges::transform(removed, labels.begin(), key_label);
        Q_EMIT bench_.told("Cleared: " + qt(joined(labels)) + ". Edit > Undo takes this back.");
    }
}

void ConfigForm::show_chosen(const Json& description) {
    description_ = description;
    for (FieldRow* row : rows_) {
        row->show_chosen(description);
    }
}

FieldRow* ConfigForm::row_of(const std::string& key) {
    const auto find = [&](auto matches) {
        const auto found = std::ranges::find_if(rows_, matches);
        return found == rows_.end() ? nullptr : *found;
    };
    // What a wave as a whole can lack is its strength.
    const auto own = [&](const FieldRow* row) {
        return row->holds(key) || row->holds(key + ".power") || row->holds(key + ".type");
    };
    // Opening a fold adds its own folds to the list.
    for (std::size_t i = 0; i < groups_.size(); ++i) {  // NOLINT(modernize-loop-convert)
        const bool inside = std::ranges::any_of(
            groups_[i].keys, [&](const std::string& section) { return is_under(key, section); });
        if (const FieldRow* row = find(own);
            inside && (row == nullptr || groups_[i].fold->isAncestorOf(row))) {
            groups_[i].fold->set_open(true);
        }
    }
    FieldRow* row = find(own);
    return row != nullptr
               ? row
               : find([&](const FieldRow* other) { return is_under(other->key(), key); });
}

bool ConfigForm::show_error(const Remark& fault) {
    FieldRow* row = row_of(fault.key);
    if (row != nullptr && (row->holds(fault.key) || row->holds(fault.key + ".power") ||
                           row->holds(fault.key + ".type"))) {
        row->show();
        row->show_error(sentence_of(fault.text));
        return true;
    }
    return rules_.root.find(fault.key) != nullptr;
}

void ConfigForm::reveal(const std::string& key) {
    if (FieldRow* row = row_of(key)) {
        row->take_focus();
        // A fold that has just opened has no place yet.
        QTimer::singleShot(0, row, [this, row] {
            QApplication::sendPostedEvents(nullptr, QEvent::LayoutRequest);
            ensureWidgetVisible(row, 0, height() / 3);
        });
    }
}

}  // namespace triwave::gui
