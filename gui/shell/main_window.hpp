// The window: five pages on one document, and the menus that open and save it.
#pragma once

#include <QMainWindow>

#include "common/workbench.hpp"
#include "common/worker.hpp"

class QListWidget;
class QMenu;
class QStackedWidget;

namespace triwave::gui {

class CrystalsPage;
class ResultsPage;
class SimulationPage;
class StudiesPage;

class MainWindow : public QMainWindow {
public:
    explicit MainWindow(Registry& registry);
    ~MainWindow() override;

    /// A config, a result's folder, or a file in that. It tells the user of a fault.
    void open(const std::filesystem::path& place);
    /// The file or the example that was open when the window last closed.
    void restore_last_document();
    [[nodiscard]] Workbench& bench() { return bench_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void add_pages();
    void add_menus();
    void fill_recent(QMenu* menu);
    void remember(const std::filesystem::path& place);
    void open_config(const std::filesystem::path& file);
    void open_result(const std::filesystem::path& place);
    void begin(const Json& config, const QString& name);
    /// These return false if the user cancelled, or it failed.
    bool save(bool ask_where);
    bool may_discard();

    Workbench bench_;
    QListWidget* page_list_ = nullptr;
    CrystalsPage* crystals_ = nullptr;
    SimulationPage* simulation_ = nullptr;
    ResultsPage* results_ = nullptr;
    StudiesPage* studies_ = nullptr;
    Worker opener_;
};

}  // namespace triwave::gui
