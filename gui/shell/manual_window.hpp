// The installed manual, in a window of its own.
#pragma once

class QWidget;

namespace triwave::gui {

/// Opens it at its table of contents, or raises it if it is open.
void show_manual(QWidget* parent);

}  // namespace triwave::gui
