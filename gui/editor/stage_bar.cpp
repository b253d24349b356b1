#include "editor/stage_bar.hpp"

#include <QAbstractItemView>

namespace triwave::gui {

StageBar::StageBar(Workbench& bench, std::function<void()> add_cavity)
    : bench_(bench),
      stage_(new Choice("stage")),
      next_(new Choice("add-crystal")),
      cavity_(make_button("Add a cavity", "add-cavity", std::move(add_cavity))),
      remove_(make_button("Remove", "remove-crystal", [this] { remove_crystal(); })) {
    stage_->setAccessibleName("Crystal");
    stage_->setToolTip("The crystal that the form and the results show");
    next_->setPlaceholderText("Add a crystal…");
    next_->setToolTip("Add a crystal after this one, which takes its light");
    next_->view()->setMinimumWidth(
        fontMetrics().horizontalAdvance("Sum of the fundamental and the harmonic") + 30);
    cavity_->setToolTip("Put mirrors round this crystal");
    remove_->setToolTip("Take this crystal out of the set-up");
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 2, 0);
    row->addWidget(stage_, 3);
    row->addWidget(next_, 4);
    row->addWidget(cavity_);
    row->addWidget(remove_);
    connect(stage_, &QComboBox::activated, this,
            [this](int index) { bench_.document.select_stage(index); });
    connect(next_, &QComboBox::activated, this, [this] { add_chosen_crystal(); });
    connect(&bench_.document, &Document::changed, this, [this] { refresh(); });
}

void StageBar::refresh() {
    const Document& document = bench_.document;
    stage_->clear();
    for (const std::string& name : stage_names(document.json())) {
        stage_->addItem(capitalised(qt(name)));
    }
    stage_->setCurrentIndex(static_cast<int>(document.stage()));
    stage_->setVisible(stage_->count() > 1);
    remove_->setVisible(stage_->count() > 1);
    cavity_->setEnabled(document.value("cavity").is_null());
    offers_ = next_crystals(document.json(), document.stage(), bench_.registry);
    next_->clear();
    for (const NextCrystal& offer : offers_) {
        next_->addItem(qt(offer.label));
    }
    next_->setCurrentIndex(-1);
    next_->setEnabled(!offers_.empty());
}

void StageBar::add_chosen_crystal() {
    Document& document = bench_.document;
    Json config = document.json();
    const std::size_t added =
        add_crystal(config, document.stage(), offers_.at(next_->currentIndex()), bench_.registry);
    document.replace(std::move(config));
    document.select_stage(added);
    Q_EMIT bench_.told("The new crystal is a first guess. The Phase matching page offers others.");
}

void StageBar::remove_crystal() {
    Json config = bench_.document.json();
    try {
        remove_stage(config, bench_.document.stage());
        bench_.document.select_stage(std::max<std::size_t>(bench_.document.stage(), 1) - 1);
        bench_.document.replace(std::move(config));
        Q_EMIT bench_.told("The crystal is removed. Edit > Undo brings it back.");
    } catch (const InputError& fault) {
        Q_EMIT bench_.told(sentence_of(fault.what()));
    }
}

}  // namespace triwave::gui
