// The points of one study as they come: their plot, the best of them, and what went wrong.
#pragma once

#include <QTimer>

#include "common/widgets.hpp"
#include "common/workbench.hpp"
#include "common/worker.hpp"
#include "plotting/chart_view.hpp"
#include "plotting/study_charts.hpp"

class QCheckBox;

namespace triwave::gui {

/// The figure that an optimisation is after.
struct Goal {
    std::string figure;
    bool highest = true;
};

class StudyView : public QWidget {
public:
    explicit StudyView(Workbench& bench);

    /// Figures that can be chosen before any point has run.
    void expect(std::vector<std::string> figures);
    [[nodiscard]] std::string figure() const;

    /// Drops the points shown so far. With no goal it is a sweep.
    void begin(const Json& identity, std::optional<Goal> goal);
    void set_point(std::size_t index, Json point);
    void add_trial(Json trial);
    /// `result` is the study's summary.json.
    void finish(const Json& result);
    void clear();
    void refresh();

    [[nodiscard]] std::size_t done() const;
    [[nodiscard]] std::size_t planned() const { return points_.size(); }

private:
    void offer_figures();
    [[nodiscard]] StudyFigure chosen_figure() const;
    [[nodiscard]] std::vector<StudyAxis> shown_axes(QStringList& equivalents);
    void show_remarks(const std::vector<StudyAxis>& axes);
    void apply_best();
    [[nodiscard]] bool may_replace_setup();
    void export_table();

    Workbench& bench_;
    Json identity_;
    std::optional<Goal> goal_;
    std::vector<StudyAxis> axes_;
    Json points_ = Json::array();  ///< Null where a sweep's point is still to come.
    bool concluded_ = false;       ///< The last trial is the optimisation's answer.
    QStringList remarks_;
    std::vector<std::string> expected_;
    std::vector<std::string> offered_;
    std::optional<std::size_t> best_;

    Choice* figure_;
    Choice* sense_;
    QCheckBox* as_xi_;
    std::array<ChartView*, 2> charts_;
    QLabel* best_value_;
    QLabel* best_place_;
    QLabel* edge_;
    QLabel* failures_;
    QLabel* warnings_;
    QLabel* outcome_;
    QPushButton* apply_;
    QPushButton* export_;
    QTimer redraw_;
    Worker worker_;
};

}  // namespace triwave::gui
