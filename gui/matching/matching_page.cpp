#include "matching/matching_page.hpp"

#include <QHeaderView>
#include <QScopedValueRollback>
#include <QScrollArea>
#include <QTableWidget>

#include "api/config.hpp"
#include "common/widgets.hpp"
#include "matching/question_form.hpp"
#include "matching/solution_tables.hpp"
#include "matching/tuning_panel.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

/// The first few as text, and all of them as the tool tip.
void list_remarks(QLabel* label, const std::vector<std::string>& messages) {
    constexpr qsizetype most = 2;
    QStringList lines;
    for (const std::string& message : messages) {
        lines << sentence_of(message);
    }
    lines.removeDuplicates();
    const QString more = lines.size() > most
                             ? QString(" Point here for %1 more.").arg(lines.size() - most)
                             : QString();
    say(label, lines.mid(0, most).join('\n') + more);
    label->setToolTip(more.isEmpty() ? QString() : lines.join('\n'));
}

int height_for(const QTableWidget& table, int rows) {
    return table.horizontalHeader()->sizeHint().height() +
           rows * table.verticalHeader()->defaultSectionSize() + 2 * table.frameWidth();
}

}  // namespace

MatchingPage::MatchingPage(Workbench& bench)
    : bench_(bench),
      form_(new QuestionForm(bench.registry, [this] { ask(); })),
      title_(make_label({}, "title", "match-title")),
      caption_(make_label({}, "hint", "match-caption")),
      use_(make_button(
          "Use in simulation", "match-use", [this] { use_selection(); }, "primary")),
      solutions_(make_table({}, "match-solutions")),
      notes_(make_label({}, "note", "match-notes")),
      warnings_(make_label({}, "warning", "match-warnings")),
      details_(new QWidget),
      waves_(make_table({}, "match-waves")),
      tuning_(new TuningPanel(bench.registry)) {
    use_->setToolTip("Put the selected crystal, its cut and this light into the simulation");
    waves_->setSelectionMode(QAbstractItemView::NoSelection);
    waves_->setFocusPolicy(Qt::NoFocus);
    auto* beside = new QVBoxLayout;
    QLabel* waves_heading = make_label("The waves of this solution", "heading");
    waves_heading->setMinimumHeight(26);
    beside->addWidget(waves_heading);
    beside->addWidget(waves_);
    beside->addStretch();
    auto* lower = new QHBoxLayout(details_);
    lower->setContentsMargins({});
    lower->setSpacing(10);
    lower->addWidget(tuning_, 1);
    lower->addLayout(beside);

    auto* words = new QVBoxLayout;
    words->setSpacing(2);
    words->addWidget(title_);
    words->addWidget(caption_);
    auto* top = new QHBoxLayout;
    top->addLayout(words, 1);
    top->addWidget(use_, 0, Qt::AlignTop);
    auto* answer = new QVBoxLayout;
    answer->setSpacing(8);
    answer->addLayout(top);
    answer->addWidget(solutions_);
    answer->addWidget(notes_);
    answer->addWidget(warnings_);
    answer->addWidget(details_, 1);
    answer->addStretch();

    QScrollArea* scroller = make_scroller(form_);
    scroller->setFixedWidth(fontMetrics().horizontalAdvance("Poling period Nothing: show Δk") + 90);
    auto* page = new QHBoxLayout(this);
    lay_out_as_page(page);
    page->addWidget(scroller);
    page->addLayout(answer, 1);
    show_refusal({});

    connect(solutions_, &QTableWidget::itemSelectionChanged, this, [this] { show_selection(); });
    connect(&worker_, &Worker::failed, this, [this](const Remark& fault) {
        show_refusal(form_->blame(fault) ? "See the marked field." : sentence_of(fault.text));
    });
    connect(&bench.document, &Document::opened, this, [this] { followed_ = nullptr; });
    connect(&bench.document, &Document::changed, this, [this] { follow_document(); });
    connect(&bench, &Workbench::crystals_changed, this, [this] {
        if (!followed_.is_null()) {
            form_->list_crystals();
            ask();
        }
    });
}

void MatchingPage::showEvent(QShowEvent* event) {
    QWidget::showEvent(event);
    follow_document();
}

Json MatchingPage::posed() const {
    const Document& document = bench_.document;
    Json keys = Json::array({document.stage()});
    for (const char* key :
         {"process.type", "crystal.material", "crystal.temperature", "crystal.length"}) {
        keys.push_back(document.value(key));
    }
    const Json waves = document.value("waves");
    for (const Json& wave : waves) {
        for (const char* key : {"wavelength", "spectrum", "from", "duration", "waist", "tilt_x"}) {
            if (wave.contains(key)) {
                keys.push_back(wave[key]);
            }
        }
    }
    return keys;
}

void MatchingPage::follow_document() {
    if (isVisible() && !adopting_ && posed() != followed_) {
        followed_ = posed();
        form_->show_question(
            question_in(bench_.document.runnable(), bench_.registry, bench_.document.stage()));
        ask();
    }
}

void MatchingPage::ask() {
    use_->setEnabled(false);  // The table is out of date until the answer comes.
    const std::optional<Question> question = form_->read();
    if (!question) {
        worker_.replace([] { return Worker::Finish(); });
        show_refusal("See the marked field.");
        return;
    }
    answer_.solutions.clear();
    worker_.replace([this, asked = *question, &registry = bench_.registry] {
        const auto crossed = asked.noncollinear ? crossed_solutions(asked, registry)
                                                : std::vector<NoncollinearSolution>();
        MatchAnswer answer = asked.noncollinear ? MatchAnswer() : answer_to(asked, registry);
        for (const NoncollinearSolution& solution : crossed) {
            answer.solutions.push_back(solution.match);
            add_once(answer.warnings, solution.match.cut.warnings);
        }
        return [this, asked, answer, crossed] { show_answer(asked, answer, crossed); };
    });
}

void MatchingPage::show_refusal(const QString& reason) {
    answer_ = {};
    rows_.clear();
    solutions_->setRowCount(0);
    solutions_->hide();
    title_->setText(reason.isEmpty() ? "Phase matching" : "No answer yet");
    caption_->setText(reason);
    say(notes_, {});
    show_selection();
}

void MatchingPage::show_answer(const Question& question, MatchAnswer answer,
                               std::vector<NoncollinearSolution> crossed) {
    const std::size_t count = answer.solutions.size();
    int row = 0;
    // A type that the user has picked stays picked, wherever it now stands in the table.
    const bool alike = question.crystal == question_.crystal && question.mixing == question_.mixing;
    if (const int picked = solutions_->currentRow();
        alike && picked > 0 && picked < std::ssize(rows_) && count > 0) {
        const auto kind = [](const MatchSolution& one) {
            return std::tuple(one.material, one.polarizations(), one.plane, one.solved);
        };
        const auto same = std::ranges::find(answer.solutions, kind(rows_[picked]), kind);
        if (same == answer.solutions.end()) {
            answer.notes.insert(answer.notes.begin(),
                                "the type " + rows_[picked].polarizations() +
                                    " that you picked no longer matches, so the first is selected");
        } else {
            row = static_cast<int>(same - answer.solutions.begin());
        }
    }
    question_ = question;
    answer_ = std::move(answer);
    crossed_ = std::move(crossed);
    rows_ = answer_.solutions;
    if (count == 0 && answer_.nearest) {
        rows_.push_back(*answer_.nearest);
    }
    if (count == 0) {
        title_->setText("Nothing phase-matches");
        caption_->setText(QString(rows_.empty() ? "" : "The nearest miss is below. ") +
                          "Try another crystal, other polarizations, or solving for a period.");
    } else {
        const bool solved = rows_.front().solved != Unknown::delta_k;
        title_->setText(QString("%1 %2%3").arg(count).arg(solved ? "solution" : "setting",
                                                          count > 1 ? "s" : ""));
        const QString length = quantity_text(question.query.length_m, "m", "mm");
        const QString order = !question.ranking() ? ""
                              : rows_.front().merit
                                  ? " The best for your pulse and beam come first."
                                  : " The largest d_eff comes first.";
        caption_->setText(
            (solved ? "" : "Nothing was solved for: see Δk. ") +
            (question.noncollinear
                 ? "The gain and its band are those of " + length + " of crystal."
                 : "Δθ, ΔT and Δλ are acceptances (FWHM) in " + length + " of crystal.") +
            order);
    }
    list_remarks(notes_, answer_.notes);
    {
        const QSignalBlocker quiet(solutions_);
        list_solutions(*solutions_, question_, rows_, crossed_);
        solutions_->setHidden(rows_.empty());
        // The last few pixels are for a scroll bar.
        const int most = height() > 900 ? 14 : 8;
        solutions_->setFixedHeight(height_for(*solutions_, std::min(solutions_->rowCount(), most)) +
                                   10);
        solutions_->setCurrentCell(row, 1);
    }
    show_selection();
}

void MatchingPage::show_selection() {
    const auto row = static_cast<std::size_t>(solutions_->currentRow());
    const bool selected = row < rows_.size();
    use_->setEnabled(row < answer_.solutions.size());
    details_->setVisible(selected);
    std::vector<std::string> warnings;
    for (const Remark& warning : selected ? rows_[row].cut.warnings : answer_.warnings) {
        warnings.push_back(warning.text);
    }
    list_remarks(warnings_, warnings);
    if (!selected) {
        return;
    }
    list_waves(*waves_, question_.mixing, rows_[row]);
    int width = 2 * waves_->frameWidth();
    for (int column = 0; column < waves_->columnCount(); ++column) {
        if (!waves_->isColumnHidden(column)) {
            width += std::max(static_cast<QAbstractItemView*>(waves_)->sizeHintForColumn(column),
                              waves_->horizontalHeader()->sectionSizeHint(column));
        }
    }
    waves_->setFixedSize(width + 4, height_for(*waves_, waves_->rowCount()));
    try {
        question_.noncollinear ? tuning_->show_crossed(crossed_.at(row))
                               : tuning_->show_solution(question_, rows_[row]);
    } catch (const InputError& fault) {
        show_refusal(sentence_of(fault.reason()));
    }
}

void MatchingPage::use_selection() {
    const auto row = static_cast<std::size_t>(solutions_->currentRow());
    if (row >= answer_.solutions.size()) {
        return;
    }
    try {
        Document& document = bench_.document;
        Json config = document.stage_json();
        Question asked = question_;
        if (asked.noncollinear) {
            asked.crossing_rad = crossed_.at(row).angle_rad;
        }
        const Adoption adoption = adopt_solution(
            config, question_in(document.runnable(), bench_.registry, document.stage()), asked,
            rows_[row], bench_.registry);
        // An example's description would now tell of another experiment.
        if (document.file().empty() && !adoption.same_experiment) {
            config.erase("description");
        }
        const QString dropped = qt(in_plain_words(joined(adoption.dropped)));
        {
            // The question stays as it was typed, for coming back to try another solution.
            const QScopedValueRollback adopting(adopting_, true);
            document.replace_stage(std::move(config));
        }
        followed_ = posed();
        Q_EMIT bench_.page_wanted(Page::simulation);
        Q_EMIT bench_.told(QString("The simulation now uses %1 in %2.%3 Undo takes this back.")
                               .arg(qt(rows_[row].polarizations()),
                                    qt(crystal_label(rows_[row].material)),
                                    dropped.isEmpty() ? "" : " Removed: " + dropped + "."));
    } catch (const InputError& fault) {
        say(warnings_, "The set-up cannot take this solution. " + sentence_of(remark_of(fault)));
    }
}

}  // namespace triwave::gui
