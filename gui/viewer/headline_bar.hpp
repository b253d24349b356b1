// What is read first of a result: the efficiency, the energies and the warnings.
#pragma once

#include <QWidget>

#include "common/remark_label.hpp"
#include "viewer/shown_result.hpp"

class QGridLayout;
class QLabel;

namespace triwave::gui {

class HeadlineBar : public QWidget {
public:
    /// More figures than `columns` go on in further rows.
    HeadlineBar(Workbench& bench, int columns);

    /// `pinned` may be null.
    void show_result(const ShownResult& result, const ShownResult* pinned);

private:
    struct Tile {
        QWidget* card;
        QLabel* label;
        QLabel* value;
        QLabel* detail;
    };

    int columns_;
    QGridLayout* grid_;
    std::vector<Tile> tiles_;
    RemarkLabel* warnings_;
};

}  // namespace triwave::gui
