#include "editor/config_form.hpp"

#include <QApplication>
#include <QCheckBox>
#include <QScrollBar>
#include <QToolButton>

#include "api/config.hpp"
#include "api/crystals.hpp"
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
    connect(&bench_.document, &Document::opened, this, [this] {
        opened_.clear();
        shape_.clear();
        description_ = nullptr;
        switched_off_.clear();
        verticalScrollBar()->setValue(0);
    });
}

void ConfigForm::find_offers() {
    offers_.clear();
    for (const Kind kind : {Kind::process, Kind::backend, Kind::thermal, Kind::output}) {
        for (const PluginRecord* record : bench_.registry.all(kind)) {
            const std::string obstacle = record->obstacle();
            offers_[kind].push_back(
                {qt(record->name),
                 qt(obstacle.empty() ? record->descriptor.summary.str() : obstacle),
                 obstacle.empty()});
        }
    }
    std::map<QString, Offer> materials;
    for (const MaterialEntry& entry : list_materials(bench_.registry)) {
        std::vector<std::string> names = entry.aliases;
        names.push_back(entry.preferred ? entry.name : entry.id);
        for (const std::string& name : names) {
            if (entry.fault.empty()) {
                materials.emplace(qt(name).toLower(), Offer{qt(name), qt(entry.description)});
            }
        }
    }
    for (const auto& material : materials) {
        offers_[Kind::material].push_back(material.second);
    }
}

void ConfigForm::refresh() {
    const Json& document = bench_.document.json();
    ConfigRules rules = usable_rules(document, bench_.registry);
    std::string shape;
    add_shape(shape, rules.root, "", document);
    if (shape != shape_) {
        shape_ = shape;
        rules_ = std::move(rules);
        build();
    }
    faulty_ = nullptr;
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
    add_switched(add_card(column, {}), "cavity", "Mirrors round the crystal");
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
    add_section(inner_column(keys, 0), *rules_.root.child(key), key);
    connect(on, &QCheckBox::clicked, this, [this, key](bool wanted) {
        const Json before = std::exchange(switched_off_[key], bench_.document.value(key));
        put(key, !wanted ? Json() : (before.is_object() ? before : Json::object()));
    });
    refreshers_.emplace_back([this, on, keys, key] {
        on->setChecked(!bench_.document.value(key).is_null());
        keys->setVisible(on->isChecked());
    });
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
        refreshers_.emplace_back([later = std::vector(strength, rows.end())] {
            const bool lit = std::ranges::any_of(later, &FieldRow::given);
            std::for_each(later.begin() + 1, later.end(),
                          [&](FieldRow* row) { row->setVisible(lit); });
        });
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
                    all.push_back(&child);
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
                fields.push_back(
                    other->takes_plain_name()
                        ? Field{key_under(its, other->children[0].key), other->children[0], its}
                        : Field{its, *other});
            }
            add_row(column, std::move(fields));
        }
    }
}

void ConfigForm::add_row(QBoxLayout* column, std::vector<Field> fields) {
    const Rule& rule = fields[0].rule;
    const std::optional<Kind> kind =
        rule.type == RuleType::text_or_object ? Kind::material : rule.names_plugin;
    const bool slides = rule.type == RuleType::number && (rule.everyday || rule.required);
    auto* row = new FieldRow(
        bench_.document, std::move(fields), kind ? offers_[*kind] : std::vector<Offer>(), slides,
        [this](const std::string& key, const Json& value) { put(key, value); });
    row->show_chosen(description_);
    column->addWidget(row);
    rows_.push_back(row);
}

void ConfigForm::add_list(QBoxLayout* column, const Rule& list, const std::string& key) {
    const std::size_t count = list_in(bench_.document.json(), key).size();
    for (std::size_t i = 0; i < count; ++i) {
        const std::string own = key_under(key, std::to_string(i));
        const Rule* entry = list.child(std::to_string(i));
        const auto fill = [this, entry, own](QBoxLayout* inner) {
            add_section(inner, *entry, own, "Options");
            inner->addWidget(
                make_button("Remove", qt(own) + ":remove", [this, own] { put(own, nullptr); }), 0,
                Qt::AlignRight);
        };
        if (count > 6) {  // A long table would take seconds to lay out.
            add_fold(column, "Number " + QString::number(i + 1), qt(own), {own}, fill);
        } else {
            fill(column);
        }
    }
    column->addWidget(make_button("Add", qt(key) + ":add",
                                  [this, key] {
                                      Json longer = list_in(bench_.document.json(), key);
                                      longer.push_back(Json::object());
                                      put(key, longer);
                                  }),
                      0, Qt::AlignLeft);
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
    Json config = bench_.document.json();
    const std::vector<std::string> removed = edit_key(config, key, value, bench_.registry);
    bench_.document.replace(std::move(config), removed.empty() ? key : "");
    if (!removed.empty()) {
        Q_EMIT bench_.told("No longer in the config: " + qt(joined(removed)) +
                           ". Edit > Undo takes this back.");
    }
}

void ConfigForm::show_chosen(const Json& description) {
    description_ = description;
    for (FieldRow* row : rows_) {
        row->show_chosen(description);
    }
}

bool ConfigForm::show_error(const Remark& fault) {
    const std::string& key = fault.key;
    // Opening a fold adds its own folds to the list.
    for (std::size_t i = 0; i < groups_.size(); ++i) {  // NOLINT(modernize-loop-convert)
        const auto row_exists = [&](const FieldRow* row) { return row->holds(key); };
        const bool inside = std::ranges::any_of(
            groups_[i].keys, [&](const std::string& section) { return is_under(key, section); });
        if (inside && (std::ranges::none_of(rows_, row_exists) ||
                       groups_[i].fold->isAncestorOf(*std::ranges::find_if(rows_, row_exists)))) {
            groups_[i].fold->set_open(true);
        }
    }
    for (FieldRow* row : rows_) {
        // What a wave as a whole can lack is its strength.
        if (row->holds(key) || row->holds(key + ".power") || row->holds(key + ".type")) {
            row->show();
            row->show_error(qt(fault.text));
            faulty_ = row;
            return true;
        }
    }
    return rules_.root.find(key) != nullptr;
}

void ConfigForm::scroll_to_error() {
    if (faulty_ != nullptr) {
        ensureWidgetVisible(faulty_);
    }
}

}  // namespace triwave::gui
