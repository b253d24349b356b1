#include "library/crystal_editor.hpp"

#include <QFontDatabase>
#include <QMessageBox>
#include <QPlainTextEdit>
#include <QScrollArea>
#include <QTabWidget>

#include "api/config.hpp"
#include "library/crystal_form.hpp"
#include "library/dispersion_view.hpp"

namespace triwave::gui {

CrystalEditor::CrystalEditor(Registry& registry, const QString& title, const std::string& text,
                             std::filesystem::path file, std::string set_id)
    : registry_(registry),
      file_(std::move(file)),
      set_id_(std::move(set_id)),
      tabs_(new QTabWidget),
      scroller_(make_scroller(new QWidget)),
      text_(new QPlainTextEdit(qt(text))),
      fault_(make_label({}, "error", "crystal-fault")),
      doubts_(make_label({}, "warning", "crystal-doubts")),
      curves_(new DispersionView("draft")) {
    first_text_ = this->text();
    text_->setObjectName("crystal-text");
    text_->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
    tabs_->setObjectName("crystal-editor-tabs");
    tabs_->addTab(scroller_, "Form");
    tabs_->addTab(text_, "File text");
    tabs_->setTabToolTip(1, "The whole file, with absorption, thermal data, tables and notes");
    tabs_->setMinimumWidth(480);

    auto* header = new QHBoxLayout;
    header->addWidget(make_label(title, "title"), 1);
    header->addWidget(make_button("Cancel", "crystal-cancel", [this] {
        if (may_leave()) {
            Q_EMIT cancelled();
        }
    }));
    header->addWidget(make_button(
        "Save crystal", "crystal-save", [this] { save(); }, "primary"));
    auto* right = new QVBoxLayout;
    right->addWidget(curves_, 1);
    right->addWidget(fault_);
    right->addWidget(doubts_);
    auto* body = new QHBoxLayout;
    body->addWidget(tabs_, 2);
    body->addLayout(right, 3);
    auto* page = new QVBoxLayout(this);
    lay_out_as_page(page);
    page->addLayout(header);
    page->addLayout(body, 1);

    pause_.setSingleShot(true);
    pause_.setInterval(80);
    connect(&pause_, &QTimer::timeout, this, [this] { review(false); });
    connect(text_, &QPlainTextEdit::textChanged, this, [this] {
        read_text();
        pause_.start();
    });
    connect(tabs_, &QTabWidget::currentChanged, this, [this] {
        if (form_ == nullptr) {
            make_form();
        }
        review(false);
    });
    read_text();
    make_form();
    // The form would drop comments.
    if (!draft_ || !Json::accept(text)) {
        tabs_->setCurrentWidget(text_);
    }
    review(false);
}

CrystalEditor::~CrystalEditor() = default;

std::string CrystalEditor::text() const { return text_->toPlainText().toStdString(); }

void CrystalEditor::read_text() {
    form_ = nullptr;
    delete scroller_->takeWidget();
    try {
        draft_ = std::make_unique<Draft>(text(), set_id_);
    } catch (const InputError&) {  // review() says why.
        draft_.reset();
    }
}

void CrystalEditor::make_form() {
    if (QWidget* old = scroller_->takeWidget()) {
        old->deleteLater();  // One of its fields may have called this.
    }
    if (!draft_) {
        scroller_->setWidget(make_label("Mend the file's text first.", "hint"));
        return;
    }
    form_ = new CrystalForm(*draft_);
    if (!Json::accept(text())) {
        static_cast<QVBoxLayout*>(form_->layout())
            ->insertWidget(0, make_label("A change here drops the comments in the file. To keep "
                                         "them, make it under File text.",
                                         "warning"));
    }
    scroller_->setWidget(form_);
    connect(form_, &CrystalForm::edited, this, &CrystalEditor::take_form);
    connect(form_, &CrystalForm::class_chosen, this, [this](int optical_class) {
        if (optical_class != draft_->optical_class()) {
            draft_->set_optical_class(optical_class);
            take_form();
            make_form();
        }
    });
}

void CrystalEditor::take_form() {
    const QSignalBlocker quiet(text_);
    text_->setPlainText(qt(draft_->text()));
    if (!pause_.isActive()) {
        pause_.start();
    }
}

void CrystalEditor::show_fault(const Remark& fault) {
    if (form_ == nullptr || tabs_->currentWidget() == text_ || !form_->show_fault(fault)) {
        say(fault_, qt(fault.line()));
    }
}

bool CrystalEditor::review(bool saving) {
    pause_.stop();
    say(fault_, {});
    say(doubts_, {});
    if (form_ != nullptr) {
        form_->clear_faults();
    }
    if (draft_ && draft_->value("index").empty() && tabs_->currentWidget() != text_) {
        curves_->show_nothing("The curve appears as you type a formula.");
        if (saving) {
            show_fault(
                {draft_->axis_key(axis_names(draft_->optical_class()).front()), "type a formula"});
        }
        return false;
    }
    Json definition;
    try {
        definition = parse_json(text(), "The text");
        Material material = define_draft(registry_, text(), set_id_);
        if (draft_ && definition.contains("sets")) {
            material = define_draft(registry_, draft_->text_of_set(), set_id_);
        }
        QStringList doubts;
        for (const Remark& warning : crystal_doubts(material)) {
            doubts << sentence_of(warning.text);
        }
        if (draft_ && std::ssize(principal_axes(material)) <= draft_->optical_class()) {
            doubts.prepend("An axis has no formula yet.");
        }
        say(doubts_, doubts.join('\n'));
        curves_->show_material(material);
        if (form_ != nullptr) {
            form_->show_completed(material);
        }
    } catch (const std::runtime_error& fault) {
        show_fault(remark_of(fault));
        curves_->show_nothing("The curve returns once the error is mended.");
        return false;
    }
    try {
        if (saving || definition.contains("name")) {
            check_crystal_names(registry_, definition, file_);
        }
    } catch (const std::runtime_error& fault) {
        show_fault({"name", fault.what()});
        return false;
    }
    return form_ == nullptr || form_->readable();
}

bool CrystalEditor::save() {
    if (!review(true)) {
        if (fault_->isHidden()) {
            say(fault_, "Not saved: mend the field that is marked in the form.");
        }
        return false;
    }
    try {
        Q_EMIT saved(save_crystal(registry_, text(), file_));
        return true;
    } catch (const std::runtime_error& fault) {
        say(fault_, QString("Not saved: ") + fault.what());
        return false;
    }
}

bool CrystalEditor::may_leave() {
    if (text() == first_text_ && (form_ == nullptr || form_->readable())) {
        return true;
    }
    QMessageBox question(QMessageBox::Question, "The crystal is not saved",
                         "Save your changes to this crystal?", QMessageBox::NoButton, this);
    const QPushButton* keep = question.addButton("Save", QMessageBox::AcceptRole);
    const QPushButton* discard = question.addButton("Discard", QMessageBox::DestructiveRole);
    question.setEscapeButton(question.addButton("Keep editing", QMessageBox::RejectRole));
    question.exec();
    return question.clickedButton() == discard || (question.clickedButton() == keep && save());
}

}  // namespace triwave::gui
