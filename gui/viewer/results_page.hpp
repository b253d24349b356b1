// The result of one run: its figures first, and then its plots.
#pragma once

#include <QWidget>
#include <map>

#include "common/workbench.hpp"
#include "common/worker.hpp"
#include "viewer/shown_result.hpp"

class QComboBox;
class QLabel;
class QSlider;
class QTabWidget;

namespace triwave::gui {

class CavityView;
class ChartView;
class FigureTable;
class HeadlineBar;
class PinButton;

class ResultsPage : public QWidget {
public:
    explicit ResultsPage(Workbench& bench);

    /// It is drawn when the page is next seen.
    void show_result(SharedResult result);

protected:
    void showEvent(QShowEvent* event) override;

private:
    QWidget* make_tab(const std::vector<std::vector<QString>>& rows, QWidget* controls = nullptr);
    QWidget* make_slider(QSlider*& slider, const QString& label, const QString& name);
    void draw();
    /// Draws the chart that `make` gives, with the same of the pinned run.
    void plot(const QString& view, const std::function<Chart(const ResultCharts&)>& make);
    void draw_wave();
    void show_staleness();
    void draw_slice();
    void draw_temperature();
    [[nodiscard]] const StoredField* chosen_field() const;

    Workbench& bench_;
    SharedResult whole_;
    SharedResult result_;  ///< The stage of it that is shown.
    SharedResult pinned_;  ///< The same stage of the pinned run, or null.
    bool drawn_ = true;
    QLabel* nothing_;
    QWidget* content_;
    QLabel* set_up_;
    QLabel* place_;
    QLabel* fault_;
    QLabel* stale_;
    QComboBox* stage_;
    PinButton* pin_;
    CavityView* cavity_;
    QWidget* saved_buttons_;
    HeadlineBar* headlines_;
    QTabWidget* tabs_;
    QComboBox* wave_;
    QSlider* time_ = nullptr;
    QSlider* depth_ = nullptr;
    FigureTable* figures_;
    std::map<QString, ChartView*> views_;
    Worker slicer_;
    Worker mapper_;
};

}  // namespace triwave::gui
