// Phase matching: the solutions and their tuning curves.
#pragma once

#include <QWidget>

#include "api/match.hpp"
#include "common/workbench.hpp"
#include "common/worker.hpp"

class QLabel;
class QPushButton;
class QTableWidget;

namespace triwave::gui {

class QuestionForm;
class TuningPanel;

class MatchingPage : public QWidget {
public:
    explicit MatchingPage(Workbench& bench);

protected:
    void showEvent(QShowEvent* event) override;

private:
    [[nodiscard]] Json posed() const;
    void follow_document();
    void ask();
    void show_answer(const Question& question, MatchAnswer answer,
                     std::vector<NoncollinearSolution> crossed);
    void show_refusal(const QString& reason);
    void show_selection();
    void use_selection();

    Workbench& bench_;
    Json followed_;  ///< What posed() was when the form last agreed with the config.
    bool adopting_ = false;
    Question question_;
    MatchAnswer answer_;
    std::vector<MatchSolution> rows_;            ///< The solutions, or else the nearest miss.
    std::vector<NoncollinearSolution> crossed_;  ///< The same, if the beams cross.
    QuestionForm* form_;
    QLabel* title_;
    QLabel* caption_;
    QPushButton* use_;
    QTableWidget* solutions_;
    QLabel* notes_;
    QLabel* warnings_;
    QWidget* details_;
    QTableWidget* waves_;
    TuningPanel* tuning_;
    Worker worker_;
};

}  // namespace triwave::gui
