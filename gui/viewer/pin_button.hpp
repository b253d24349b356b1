// Pins a run, so that the plots and the figures of later ones show it beside their own.
#pragma once

#include <QPushButton>

#include "common/workbench.hpp"
#include "viewer/shown_result.hpp"

namespace triwave::gui {

class PinButton : public QPushButton {
public:
    /// `shown` gives the result that a press would pin, or null.
    PinButton(Workbench& bench, const QString& name, std::function<SharedResult()> shown);

    void refresh();

private:
    Workbench& bench_;
    std::function<SharedResult()> shown_;
};

}  // namespace triwave::gui
