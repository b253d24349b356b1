// The tuning curve and the mismatch through one solution, with the choice of what is scanned.
#pragma once

#include <QWidget>

#include "api/match.hpp"
#include "common/worker.hpp"

class QComboBox;
class QLabel;

namespace triwave::gui {

class ChartView;
class QuantityLine;

class TuningPanel : public QWidget {
public:
    explicit TuningPanel(Registry& registry);

    /// Throws InputError if the crystal is gone.
    void show_solution(const Question& question, const MatchSolution& solution);
    /// The gain and the mismatch across the band, in the place of the scan.
    void show_crossed(const NoncollinearSolution& solution);

private:
    void propose_range();
    void trace();
    void show_absence(const QString& reason);

    Registry& registry_;
    Question question_;
    MatchSolution solution_;
    std::optional<Material> material_;
    QComboBox* swept_;
    QuantityLine* from_;
    QuantityLine* to_;
    QLabel* error_;
    QWidget* controls_;
    ChartView* view_;
    ChartView* mismatch_;
    QLabel* remarks_;
    std::optional<Swept> chosen_;  ///< By the user. It is kept while solutions offer it.
    bool own_range_ = false;
    Worker worker_;
};

}  // namespace triwave::gui
