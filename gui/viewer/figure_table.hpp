// Every number of a run's summary, as a table for people.
#pragma once

#include <QWidget>

#include "common/remark_label.hpp"

class QTableWidget;

namespace triwave::gui {

class FigureTable : public QWidget {
public:
    explicit FigureTable(Workbench& bench);

    void show_summary(const Json& summary, const std::string& stage);

private:
    QTableWidget* waves_;
    QTableWidget* rest_;
    RemarkLabel* remarks_;
};

}  // namespace triwave::gui
