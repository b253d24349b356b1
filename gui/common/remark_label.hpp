// Warnings or an error in the form's words. The name of a key is a link that leads to its field.
#pragma once

#include <QLabel>

#include "common/workbench.hpp"

namespace triwave::gui {

class RemarkLabel : public QLabel {
public:
    RemarkLabel(Workbench& bench, const char* role, const QString& name);

    /// It hides if there is none. Beyond `most`, the rest are in its tool tip. The keys are taken
    /// to be under `stage`.
    void show_remarks(const Remarks& remarks, std::size_t most = 3, const std::string& stage = "");
};

/// Those of a summary's list of texts.
Remarks remarks_in(const Json& lines);

}  // namespace triwave::gui
