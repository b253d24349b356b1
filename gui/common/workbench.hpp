// What the pages share, and how one tells another of something.
#pragma once

#include "api/run.hpp"
#include "common/document.hpp"

namespace triwave::gui {

class ShownResult;

enum class Page { crystals, matching, simulation, results, studies };

class Workbench : public QObject {
    Q_OBJECT

public:
    explicit Workbench(Registry& plugins) : registry(plugins) {}

    /// A new numbered folder under results/: beside the config, or else in the user's documents.
    [[nodiscard]] Destination destination() const;

    Registry& registry;
    Document document;
    /// The run that later ones are compared with. Null if there is none.
    std::shared_ptr<const ShownResult> pinned;

Q_SIGNALS:
    void page_wanted(triwave::gui::Page page);
    /// The form is to show this dotted key of the whole config.
    void field_wanted(const QString& key);
    void pin_changed();
    /// One of the user's crystals was added, changed or removed.
    void crystals_changed();
    /// A line for the status bar.
    void told(const QString& message);
};

}  // namespace triwave::gui
