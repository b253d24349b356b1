// Above the form: which crystal it shows, and the buttons that add to the set-up.
#pragma once

#include "api/instrument.hpp"
#include "common/widgets.hpp"
#include "common/workbench.hpp"

namespace triwave::gui {

class StageBar : public QWidget {
public:
    StageBar(Workbench& bench, std::function<void()> add_cavity);

private:
    void refresh();
    void add_chosen_crystal();
    void remove_crystal();

    Workbench& bench_;
    Choice* stage_;
    Choice* next_;
    QPushButton* cavity_;
    QPushButton* remove_;
    std::vector<NextCrystal> offers_;
};

}  // namespace triwave::gui
