#include "library/crystals_page.hpp"

#include <QHeaderView>
#include <QLineEdit>
#include <QMessageBox>
#include <QShowEvent>
#include <QTabWidget>
#include <QTextBrowser>
#include <QTreeWidget>

#include "api/config.hpp"
#include "api/crystals.hpp"
#include "library/crystal_editor.hpp"
#include "library/dispersion_view.hpp"
#include "library/sheet_text.hpp"

namespace triwave::gui {
namespace {

constexpr int entry_role = Qt::UserRole;
constexpr int search_role = Qt::UserRole + 1;

std::string text_at(const Json& object, const char* key) { return object[key].get<std::string>(); }

}  // namespace

CrystalsPage::CrystalsPage(Workbench& bench) : bench_(bench) {
    auto* browser = new QWidget;
    auto* row = new QHBoxLayout(browser);
    lay_out_as_page(row);
    row->addWidget(make_list());
    row->addWidget(make_details(), 1);
    addWidget(browser);
}

bool CrystalsPage::may_close() {
    if (editor_ == nullptr || editor_->may_leave()) {
        return true;
    }
    Q_EMIT bench_.page_wanted(Page::crystals);
    return false;
}

void CrystalsPage::showEvent(QShowEvent* event) {
    // The launcher, or the user's own hand, may have changed the files meanwhile.
    if (!event->spontaneous()) {
        const Json in_use = bench_.document.value("crystal.material");
        reload(entries_.empty() && in_use.is_string() ? in_use.get<std::string>()
                                                      : selected().material);
    }
}

QPushButton* CrystalsPage::make_action(const QString& text, const QString& name,
                                       void (CrystalsPage::*action)(), const char* role) {
    const auto pressed = [this, action] {
        try {
            (this->*action)();
        } catch (const std::runtime_error& fault) {
            say(fault_, capitalised(fault.what()));
        }
    };
    return make_button(text, name, pressed, role);
}

QWidget* CrystalsPage::make_list() {
    search_ = new QLineEdit;
    search_->setObjectName("crystal-search");
    search_->setPlaceholderText("Search: name, class, author");
    search_->setClearButtonEnabled(true);
    connect(search_, &QLineEdit::textChanged, this, [this] { filter(); });
    list_ = new QTreeWidget;
    list_->setObjectName("crystal-list");
    list_->setColumnCount(2);
    list_->setHeaderHidden(true);
    list_->setIndentation(16);
    list_->header()->setStretchLastSection(false);
    list_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    list_->header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
    connect(list_, &QTreeWidget::currentItemChanged, this, [this] { show_selected(); });

    auto* side = new QWidget;
    side->setFixedWidth(240);
    auto* column = new QVBoxLayout(side);
    column->setContentsMargins({});
    column->addWidget(search_);
    column->addWidget(list_, 1);
    column->addWidget(make_action("Add a crystal…", "crystal-add", &CrystalsPage::add));
    return side;
}

QWidget* CrystalsPage::make_details() {
    title_ = make_label({}, "title", "crystal-title");
    summary_ = make_label({}, "hint", "crystal-summary");
    fault_ = make_label({}, "error", "crystal-reason");
    edit_ = make_action("Edit…", "crystal-edit", &CrystalsPage::edit);
    duplicate_ = make_action("Duplicate…", "crystal-duplicate", &CrystalsPage::duplicate);
    duplicate_->setToolTip("Start a crystal of your own from this formula set");
    delete_ = make_action("Delete…", "crystal-delete", &CrystalsPage::remove);
    use_ = make_action("Use in simulation", "crystal-use", &CrystalsPage::use, "primary");
    auto* header = new QHBoxLayout;
    header->addWidget(title_, 1);
    for (QPushButton* button : {edit_, delete_, duplicate_, use_}) {
        header->addWidget(button);
    }
    curves_ = new DispersionView("crystal");
    sheet_ = new QTextBrowser;
    sheet_->setObjectName("crystal-sheet");
    sheet_->setStyleSheet("QTextBrowser { background: white; margin-top: 8px; }");
    sheet_->document()->setDocumentMargin(14);
    auto* tabs = new QTabWidget;
    tabs->setObjectName("crystal-tabs");
    tabs->addTab(curves_, "Dispersion");
    tabs->addTab(sheet_, "Data sheet and sources");

    auto* details = new QWidget;
    auto* column = new QVBoxLayout(details);
    column->setContentsMargins({});
    column->setSpacing(4);
    column->addLayout(header);
    column->addWidget(summary_);
    column->addWidget(fault_);
    column->addWidget(tabs, 1);
    return details;
}

void CrystalsPage::reload(const std::string& material) {
    Json catalogue;
    try {
        catalogue = crystal_catalogue(bench_.registry);
    } catch (const std::runtime_error& fault) {
        show_selected();
        say(fault_, capitalised(fault.what()));
        return;
    }
    learn_crystal_labels(bench_.registry);
    QSignalBlocker quiet(list_);
    list_->clear();
    entries_.clear();
    QTreeWidgetItem* wanted = nullptr;
    const auto make_item = [&](const Entry& entry, const QString& tag, const QString& words) {
        auto* item = new QTreeWidgetItem({qt(crystal_label(entry.material)), tag});
        item->setData(0, entry_role, static_cast<int>(entries_.size()));
        item->setData(0, search_role, qt(entry.material) + ' ' + tag + ' ' + words);
        item->setToolTip(0, qt(entry.material).toHtmlEscaped());
        item->setSizeHint(1,
                          {fontMetrics().horizontalAdvance(tag) + 12, fontMetrics().height() + 9});
        item->setForeground(1, QColor(!entry.fault.isEmpty() ? "#a31515"
                                      : entry.users_own      ? "#1769aa"
                                                             : "#5b6575"));
        entries_.push_back(entry);
        if (wanted == nullptr && lower_case(entry.material) == lower_case(material)) {
            wanted = item;
        }
        return item;
    };
    int own_count = 0;
    for (const Json& crystal : catalogue["crystals"]) {
        const Json& sets = crystal["sets"];
        Entry entry{text_at(crystal, "name"), text_at(crystal, "name"), text_at(sets[0], "id"),
                    path_of(qt(text_at(crystal, "file"))), crystal["users_own"] == true};
        const QString words = sheet_summary(crystal) + qt(crystal["aliases"].dump());
        QTreeWidgetItem* item =
            make_item(entry, entry.users_own ? "yours" : qt(text_at(crystal, "class")),
                      sets.size() == 1 ? words + qt(entry.set_id) : words);
        list_->insertTopLevelItem(entry.users_own ? own_count++ : list_->topLevelItemCount(), item);
        for (std::size_t i = 0; sets.size() > 1 && i < sets.size(); ++i) {
            entry.material = entry.set_id = text_at(sets[i], "id");
            item->addChild(make_item(entry, {}, {}));
            item->child(static_cast<int>(i))->setFirstColumnSpanned(true);
        }
    }
    for (const Json& broken : catalogue["broken"]) {
        const std::string id = text_at(broken, "id");
        const std::filesystem::path file = path_of(qt(text_at(broken, "file")));
        const Entry entry{id,
                          id,
                          id,
                          file,
                          file.parent_path() == user_crystal_folder(),
                          qt(text_at(broken, "reason"))};
        list_->insertTopLevelItem(own_count++, make_item(entry, "broken", {}));
    }
    list_->setCurrentItem(wanted != nullptr ? wanted : list_->topLevelItem(0));
    quiet.unblock();
    filter();
    show_selected();
}

void CrystalsPage::filter() {
    const auto matches = [text = search_->text().trimmed()](const QTreeWidgetItem* item) {
        return item->data(0, search_role).toString().contains(text, Qt::CaseInsensitive);
    };
    QTreeWidgetItem* first = nullptr;
    for (int i = 0; i < list_->topLevelItemCount(); ++i) {
        QTreeWidgetItem* crystal = list_->topLevelItem(i);
        QTreeWidgetItem* found = matches(crystal) ? crystal : nullptr;
        for (int j = 0; j < crystal->childCount(); ++j) {
            QTreeWidgetItem* set = crystal->child(j);
            set->setHidden(!matches(crystal) && !matches(set));
            if (found == nullptr && matches(set)) {
                found = set;
                crystal->setExpanded(true);
            }
        }
        crystal->setHidden(found == nullptr);
        const bool named =
            crystal->text(0).compare(search_->text().trimmed(), Qt::CaseInsensitive) == 0;
        first = first == nullptr || named ? found : first;
    }
    if ((search_->hasFocus() && !search_->text().isEmpty()) || list_->currentItem() == nullptr) {
        list_->setCurrentItem(first);
    }
}

CrystalsPage::Entry CrystalsPage::selected() const {
    const QTreeWidgetItem* item = list_->currentItem();
    return item == nullptr ? Entry() : entries_.at(item->data(0, entry_role).toInt());
}

void CrystalsPage::show_selected() {
    const Entry entry = selected();
    title_->setText(entry.name.empty() ? "No crystal matches the search" : qt(entry.name));
    summary_->setText(qt_path(entry.file));
    sheet_->clear();
    edit_->setVisible(entry.users_own);
    delete_->setVisible(entry.users_own);
    use_->setEnabled(false);
    duplicate_->setEnabled(false);
    QString fault = entry.fault;
    try {
        if (!entry.name.empty() && fault.isEmpty()) {
            const Material material = find_material(bench_.registry, entry.set_id);
            const Json sheet = crystal_datasheet(material);
            if (entry.set_id != entry.name) {
                title_->setText(qt(crystal_label(entry.set_id)));
            }
            summary_->setText(sheet_summary(sheet));
            sheet_->setHtml(sheet_html(sheet));
            curves_->show_material(material);
            use_->setEnabled(true);
            duplicate_->setEnabled(!material.info().definition_json.empty());
            say(fault_, {});
            return;
        }
    } catch (const std::runtime_error& error) {
        fault = error.what();
    }
    say(fault_, fault.isEmpty() ? fault : "This crystal cannot be used: " + fault);
    curves_->show_nothing("No curve to show.");
}

void CrystalsPage::use() {
    const std::string material = selected().material;
    Json config = with_material(bench_.document.stage_json(), material, bench_.registry);
    Json renamed = bench_.document.stage_json();
    set_key(renamed, "crystal.material", material);
    const bool recut = config != renamed;
    bench_.document.replace_stage(std::move(config));
    Q_EMIT bench_.page_wanted(Page::simulation);
    Q_EMIT bench_.told("The simulation now uses " + qt(crystal_label(material)) +
                       (recut ? ". The old crystal's cut was cleared; Undo restores it." : "."));
}

void CrystalsPage::add() { open_editor("New crystal", "{\n  \"version\": 1\n}\n", {}); }

void CrystalsPage::edit() {
    const Entry entry = selected();
    open_editor("Edit " + qt(entry.material), read_text_file(entry.file), entry);
}

void CrystalsPage::duplicate() {
    const Entry entry = selected();
    const std::string stem = entry.users_own ? entry.name : "my-" + entry.name;
    std::string name = stem;
    const auto taken = [&name](const Entry& other) {
        return lower_case(other.material) == lower_case(name);
    };
    for (int number = 2; std::any_of(entries_.begin(), entries_.end(), taken); ++number) {
        name = (qt(stem) + '-' + QString::number(number)).toStdString();
    }
    open_editor("New crystal from " + qt(entry.set_id),
                crystal_copy(find_material(bench_.registry, entry.set_id), name), {});
}

void CrystalsPage::remove() {
    const Entry entry = selected();
    QMessageBox question(QMessageBox::Warning, "Delete the crystal",
                         "Delete " + qt(entry.name) + "? This cannot be undone.",
                         QMessageBox::Cancel, this);
    question.setTextFormat(Qt::PlainText);
    question.setInformativeText(
        "Its file goes, with every formula set in it. Configs that name it will no longer run.");
    const QPushButton* confirm = question.addButton("Delete", QMessageBox::DestructiveRole);
    question.setDefaultButton(QMessageBox::Cancel);
    question.exec();
    if (question.clickedButton() == confirm) {
        remove_crystal_file(entry.file);
        search_->clear();
        reload({});
        Q_EMIT bench_.crystals_changed();
        Q_EMIT bench_.told("Deleted " + qt(entry.name));
    }
}

void CrystalsPage::open_editor(const QString& title, const std::string& text,
                               const Entry& original) {
    editor_ = new CrystalEditor(bench_.registry, title, text, original.file, original.set_id);
    connect(editor_, &CrystalEditor::cancelled, this, [this] { close_editor(); });
    connect(editor_, &CrystalEditor::saved, this,
            [this, original](const StoredCrystal& stored) { after_saving(stored, original); });
    setCurrentIndex(addWidget(editor_));
}

void CrystalsPage::close_editor() {
    if (editor_ != nullptr) {
        removeWidget(editor_);
        std::exchange(editor_, nullptr)->deleteLater();
    }
}

void CrystalsPage::after_saving(const StoredCrystal& stored, const Entry& original) {
    close_editor();
    search_->clear();
    reload(original.material == original.name ? stored.name : original.material);
    const Json in_use = bench_.document.value("crystal.material");
    if (stored.replaced && original.fault.isEmpty() && stored.name != original.name &&
        in_use.is_string() && lower_case(in_use.get<std::string>()) == lower_case(original.name)) {
        bench_.document.set("crystal.material", stored.name);
    }
    Q_EMIT bench_.crystals_changed();
    Q_EMIT bench_.told("Saved " + qt(stored.name) + " in " + qt_path(stored.file));
}

}  // namespace triwave::gui
