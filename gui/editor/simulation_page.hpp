// The config as a form, beside what it would cost and what it gives.
#pragma once

#include <QWidget>

#include "common/workbench.hpp"
#include "common/worker.hpp"
#include "viewer/shown_result.hpp"

class QCheckBox;
class QLabel;
class QProgressBar;
class QPushButton;

namespace triwave::gui {

class ChartView;
class ConfigForm;
class HeadlineBar;
class PinButton;
class RemarkLabel;
class SetupDrawing;

class SimulationPage : public QWidget {
public:
    /// `publish` gets each result, saved or a preview.
    SimulationPage(Workbench& bench, std::function<void(SharedResult)> publish);

    [[nodiscard]] bool running() const { return runner_.busy(); }
    void run();
    /// So that a preview which is under way does not take the place of another result.
    void drop_preview();

protected:
    void showEvent(QShowEvent* event) override;

private:
    QWidget* make_panel();
    void check();
    void accept(const Json& document, const Json& description);
    void refuse(const Remark& fault);
    void preview(const Json& document);
    void show_result(const SharedResult& result, const Json& document);
    void draw_result();
    void draw_setup(const Json& description);
    void show_field(const std::string& key);
    void show_state();

    Workbench& bench_;
    std::function<void(SharedResult)> publish_;
    ConfigForm* form_;
    QPushButton* run_ = nullptr;
    QPushButton* stop_ = nullptr;
    QPushButton* remove_ = nullptr;
    QCheckBox* live_ = nullptr;
    QLabel* forecast_ = nullptr;
    QLabel* state_ = nullptr;
    RemarkLabel* error_ = nullptr;
    RemarkLabel* remarks_ = nullptr;
    QLabel* mode_ = nullptr;
    QLabel* other_cut_ = nullptr;
    SetupDrawing* drawing_ = nullptr;
    QWidget* outcome_ = nullptr;
    PinButton* pin_ = nullptr;
    SharedResult result_;
    SharedResult drawn_;  ///< The stage of it that the plots show.
    Json description_;    ///< Of the latest config that had no fault.
    Json cut_before_;     ///< That of its stage, from before `edited_key_` was first changed.
    std::string edited_key_;
    QProgressBar* progress_ = nullptr;
    HeadlineBar* headlines_ = nullptr;
    std::array<ChartView*, 4> views_{};
    Json shown_;              ///< The config whose result is shown.
    Json previewed_;          ///< That of the latest preview that was asked for.
    std::string faulty_key_;  ///< That of the error that is shown.
    bool too_slow_ = false;
    bool seek_error_ = false;
    Worker checker_;
    Worker previewer_;
    Worker runner_;
};

}  // namespace triwave::gui
