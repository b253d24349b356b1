// How a cavity's light builds up, and how its output follows the pump. The second takes more runs.
#pragma once

#include "common/widgets.hpp"
#include "common/workbench.hpp"
#include "common/worker.hpp"
#include "viewer/shown_result.hpp"

namespace triwave::gui {

class ChartView;

class CavityView : public QWidget {
public:
    explicit CavityView(Workbench& bench);

    /// `result` is of one stage.
    void show_result(const SharedResult& result, const SharedResult& pinned);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void trace();
    void add_point(double strength, const Json& summary);

    Workbench& bench_;
    SharedResult result_;
    bool traced_ = false;
    Chart curve_;
    QLabel* state_;
    ChartView* build_up_;
    ChartView* threshold_;
    QPushButton* trace_;
    Worker tracer_;
};

}  // namespace triwave::gui
