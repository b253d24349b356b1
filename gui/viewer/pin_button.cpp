#include "viewer/pin_button.hpp"

namespace triwave::gui {

PinButton::PinButton(Workbench& bench, const QString& name, std::function<SharedResult()> shown)
    : bench_(bench), shown_(std::move(shown)) {
    setObjectName(name);
    setCheckable(true);
    setToolTip("Keep this run in the plots, to compare the next ones with");
    connect(this, &QPushButton::clicked, this, [this](bool wanted) {
        bench_.pinned = wanted ? shown_() : nullptr;
        Q_EMIT bench_.pin_changed();
    });
    connect(&bench_, &Workbench::pin_changed, this, [this] { refresh(); });
}

void PinButton::refresh() {
    setChecked(bench_.pinned != nullptr);
    setText(isChecked() ? "Unpin" : "Pin");
    setEnabled(isChecked() || shown_());
}

}  // namespace triwave::gui
