#include "shell/main_window.hpp"

#include <QCloseEvent>
#include <QFileDialog>
#include <QListWidget>
#include <QMenuBar>
#include <QMessageBox>
#include <QMimeData>
#include <QSettings>
#include <QStackedWidget>
#include <QStatusBar>

#include "api/config.hpp"
#include "api/run.hpp"
#include "common/widgets.hpp"
#include "editor/simulation_page.hpp"
#include "library/crystals_page.hpp"
#include "matching/matching_page.hpp"
#include "shell/manual_window.hpp"
#include "sweeps/studies_page.hpp"
#include "viewer/results_page.hpp"

namespace triwave::gui {
namespace {

namespace fs = std::filesystem;

/// The plainest set-up that runs.
constexpr const char* new_config = R"({"process": "shg",
    "crystal": {"material": "BBO", "length": "5 mm", "theta": "auto", "miller_scaling": true},
    "waves": {"fundamental": {"wavelength": "1064 nm", "power": "1 W", "waist": "100 um"}}})";

void tell(QWidget* parent, QMessageBox::Icon icon, const QString& title, const QString& text) {
    auto* box = new QMessageBox(icon, title, text, QMessageBox::Ok, parent);
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->open();
}

QAction* add_action(QMenu* menu, const QString& text, const QString& name, const QKeySequence& keys,
                    std::function<void()> act) {
    QAction* action = menu->addAction(text);
    action->setObjectName(name);
    action->setShortcut(keys);
    QObject::connect(action, &QAction::triggered, menu, std::move(act));
    return action;
}

}  // namespace

MainWindow::MainWindow(Registry& registry) : bench_(registry) {
    learn_crystal_labels(registry);
    add_pages();
    add_menus();
    setAcceptDrops(true);
    connect(&bench_, &Workbench::told, this,
            [this](const QString& message) { statusBar()->showMessage(message, 15000); });
    connect(&bench_.document, &Document::changed, this, [this] {
        setWindowTitle(bench_.document.name() + "[*] – triwave");
        setWindowModified(bench_.document.modified());
    });
    connect(&opener_, &Worker::failed, this, [this](const Remark& fault) {
        tell(this, QMessageBox::Warning, "The result was not opened", sentence_of(fault));
    });
    statusBar()->setSizeGripEnabled(false);
    if (!restoreGeometry(QSettings().value("geometry").toByteArray())) {
        resize(1340, 720);
    }
    begin(read_json_file(installed_examples().at(first_example)), first_example);
    for (const std::string& fault : registry.faults()) {
        Q_EMIT bench_.told(capitalised(qt(fault)));
    }
}

// The pages go first, since their threads use the workbench.
MainWindow::~MainWindow() { delete takeCentralWidget(); }

void MainWindow::add_pages() {
    crystals_ = new CrystalsPage(bench_);
    results_ = new ResultsPage(bench_);
    simulation_ = new SimulationPage(
        bench_, [this](SharedResult result) { results_->show_result(std::move(result)); });
    studies_ = new StudiesPage(bench_);
    page_list_ = new QListWidget;
    page_list_->setObjectName("pages");
    page_list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    auto* stack = new QStackedWidget;
    const std::array<std::pair<const char*, QWidget*>, 5> pages = {
        {{"Crystals", crystals_},
         {"Phase matching", new MatchingPage(bench_)},
         {"Simulation", simulation_},
         {"Results", results_},
         {"Sweep, optimise", studies_}}};
    for (const auto& [name, page] : pages) {
        page_list_->addItem(name);
        page_list_->item(stack->addWidget(page))->setSizeHint({0, fontMetrics().height() + 24});
    }
    connect(page_list_, &QListWidget::currentRowChanged, stack, &QStackedWidget::setCurrentIndex);
    connect(&bench_, &Workbench::page_wanted, this,
            [this](Page page) { page_list_->setCurrentRow(static_cast<int>(page)); });

    auto* icon = new QLabel;
    icon->setPixmap(windowIcon().pixmap(30));
    auto* brand = new QHBoxLayout;
    brand->setContentsMargins(8, 12, 0, 6);
    brand->addWidget(icon);
    brand->addWidget(new QLabel("triwave"), 1);
    auto* rail = new QWidget;
    rail->setObjectName("rail");
    rail->setFixedWidth(std::max(130, fontMetrics().horizontalAdvance(pages.back().first) + 32));
    auto* column = new QVBoxLayout(rail);
    column->setContentsMargins({});
    column->addLayout(brand);
    column->addWidget(page_list_);

    setCentralWidget(new QWidget);
    auto* row = new QHBoxLayout(centralWidget());
    row->setContentsMargins({});
    row->setSpacing(0);
    row->addWidget(rail);
    row->addWidget(stack, 1);
}

void MainWindow::add_menus() {
    QMenu* file = menuBar()->addMenu("&File");
    add_action(file, "&New", "new", QKeySequence::New,
               [this] { begin(Json::parse(new_config), "Untitled"); });
    add_action(file, "&Open a set-up or result…", "open", QKeySequence::Open, [this] {
        const QString chosen =
            QFileDialog::getOpenFileName(this, "Open", qt_path(bench_.document.folder()),
                                         "Configs and results (*.json *.h5);;All files (*)");
        if (!chosen.isEmpty()) {
            open(path_of(chosen));
        }
    });
    QMenu* recent = file->addMenu("Open &recent");
    recent->setObjectName("recent");
    connect(recent, &QMenu::aboutToShow, this, [this, recent] { fill_recent(recent); });
    file->addSeparator();
    add_action(file, "&Save", "save", QKeySequence::Save, [this] { save(false); });
    add_action(file, "Save &as…", "save-as", QKeySequence::SaveAs, [this] { save(true); });
    file->addSeparator();
    add_action(file, "&Quit", "quit", QKeySequence::Quit, [this] { close(); });

    QMenu* edit = menuBar()->addMenu("&Edit");
    Document& document = bench_.document;
    QAction* undo = add_action(edit, "&Undo", "undo", QKeySequence::Undo, [&] { document.undo(); });
    QAction* redo = add_action(edit, "&Redo", "redo", QKeySequence::Redo, [&] { document.redo(); });
    connect(&document, &Document::changed, this, [&document, undo, redo] {
        undo->setEnabled(document.can_undo());
        redo->setEnabled(document.can_redo());
    });

    QMenu* examples = menuBar()->addMenu("E&xamples");
    for (const auto& [name, path] : installed_examples()) {
        const Json config = read_json_file(path);
        // One that needs another's saved result is for scripts. Here a stage does that job.
        if (std::ranges::any_of(config.value("waves", Json::object()), [](const Json& wave) {
                return wave.contains(Json::json_pointer("/from/file"));
            })) {
            continue;
        }
        add_action(examples, qt(config.value("description", name)), "example-" + qt(name), {},
                   [this, config, title = qt(name)] { begin(config, title); });
    }

    QMenu* view = menuBar()->addMenu("&View");
    for (int row = 0; row < page_list_->count(); ++row) {
        add_action(view, page_list_->item(row)->text(), "", QString("Ctrl+%1").arg(row + 1),
                   [this, row] { page_list_->setCurrentRow(row); });
    }

    QMenu* help = menuBar()->addMenu("&Help");
    add_action(help, "&Manual", "manual", QKeySequence::HelpContents,
               [this] { show_manual(this); });
    add_action(help, "&Plugins", "plugins", {}, [this] {
        QStringList lines;
        for (const PluginRecord& record : bench_.registry.survey()) {
            const std::string obstacle = record.obstacle();
            lines << qt(record.kind + " " + record.name) +
                         (obstacle.empty() ? ""
                                           : " (" + qt_path(record.path) + "): " + qt(obstacle));
        }
        tell(this, QMessageBox::Information, "Plugins", lines.join('\n'));
    });
    add_action(help, "&About triwave", "about", {}, [this] {
        QMessageBox::about(
            this, "About triwave",
            "<b>triwave " TRIWAVE_VERSION
            "</b><p>Three-wave mixing of focused, pulsed beams in (3+1)D. The method "
            "follows BRAHMS, by Sanchez Rossi and La Valle Huignard.<p>The source is "
            "under the MIT licence. This program uses Qt, QCustomPlot and FFTW, and "
            "may be passed on under the GPL, version 3. It comes with no warranty.");
    });
}

void MainWindow::fill_recent(QMenu* menu) {
    menu->clear();
    for (const QString& place : QSettings().value("recent").toStringList()) {
        add_action(menu, QString(place).replace("&", "&&"), "", {},
                   [this, place] { open(path_of(place)); });
    }
    if (menu->isEmpty()) {
        menu->addAction("None yet")->setEnabled(false);
    }
}

void MainWindow::remember(const fs::path& place) {
    QSettings settings;
    QStringList places = settings.value("recent").toStringList();
    const QString latest = qt_path(fs::absolute(place));
    places.removeAll(latest);
    places.prepend(latest);
    settings.setValue("recent", places.mid(0, 10));
}

void MainWindow::open(const fs::path& place) {
    std::error_code unreadable;
    if (fs::is_directory(place, unreadable) || place.extension() == ".h5" ||
        place.filename() == summary_name) {
        open_result(place);
    } else if (may_discard()) {
        open_config(place);
    }
}

void MainWindow::restore_last_document() {
    const QString last = QSettings().value("last-document").toString();
    const auto examples = installed_examples();
    try {
        if (const auto example = examples.find(last.toStdString()); example != examples.end()) {
            bench_.document.begin(read_json_file(example->second), last);
        } else if (path_of(last).is_absolute()) {
            bench_.document.open(path_of(last));
        }
    } catch (const InputError& fault) {
        Q_EMIT bench_.told("The last set-up was not opened. " + sentence_of(fault.what()));
    }
}

void MainWindow::open_config(const fs::path& file) {
    try {
        const QStringList remarks = bench_.document.open(file);
        remember(file);
        Q_EMIT bench_.page_wanted(Page::simulation);
        if (!remarks.isEmpty()) {
            tell(this, QMessageBox::Information, "About this config",
                 qt(in_plain_words(remarks.join("\n\n").toStdString())));
        }
    } catch (const std::exception& fault) {
        tell(this, QMessageBox::Warning, "The set-up was not opened",
             sentence_of(remark_of(fault)));
    }
}

void MainWindow::open_result(const fs::path& place) {
    opener_.replace([this, place]() -> Worker::Finish {
        const fs::path folder = fs::is_directory(place) ? place : place.parent_path();
        const bool in_folder = place.extension() != ".h5" || place.filename() == "result.h5";
        if (in_folder && fs::exists(folder / summary_name)) {
            // A large study's summary is past the limits of a config.
            Json summary = Json::parse(read_text_file(folder / summary_name), nullptr, false);
            if (summary.contains("study")) {
                return [this, folder, summary = std::move(summary)] {
                    studies_->open(summary, folder);
                    remember(folder);
                    Q_EMIT bench_.page_wanted(Page::studies);
                };
            }
        }
        const auto result = std::make_shared<const ShownResult>(in_folder ? folder : place);
        return [this, place, result] {
            simulation_->drop_preview();
            results_->show_result(result);
            remember(place);
            Q_EMIT bench_.page_wanted(Page::results);
        };
    });
}

void MainWindow::begin(const Json& config, const QString& name) {
    if (may_discard()) {
        bench_.document.begin(config, name);
        Q_EMIT bench_.page_wanted(Page::simulation);
    }
}

bool MainWindow::save(bool ask_where) {
    Document& document = bench_.document;
    fs::path file = document.file();
    if (ask_where || file.empty()) {
        QFileDialog dialog(this, "Save the set-up", {}, "Configs (*.json)");
        dialog.setAcceptMode(QFileDialog::AcceptSave);
        dialog.setDefaultSuffix("json");
        dialog.selectFile(file.empty() ? document.name() + ".json" : qt_path(file));
        if (dialog.exec() != QDialog::Accepted) {
            return false;
        }
        file = path_of(dialog.selectedFiles().at(0));
    }
    try {
        Q_EMIT bench_.told(
            (QStringList("Saved " + qt_path(file)) + document.save(file)).join(". "));
        remember(file);
        return true;
    } catch (const std::exception& fault) {
        tell(this, QMessageBox::Warning, "The set-up was not saved", fault.what());
        return false;
    }
}

bool MainWindow::may_discard() {
    if (!bench_.document.modified()) {
        return true;
    }
    const auto answer = QMessageBox::question(
        this, "Unsaved changes", "Save the changes to " + bench_.document.name() + "?",
        QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, QMessageBox::Save);
    return answer == QMessageBox::Discard || (answer == QMessageBox::Save && save(false));
}

void MainWindow::closeEvent(QCloseEvent* event) {
    const bool running = simulation_->running() || studies_->running();
    event->setAccepted(
        (!running || QMessageBox::question(this, "A run is under way", "Stop it and quit?") ==
                         QMessageBox::Yes) &&
        crystals_->may_close() && may_discard());
    QSettings settings;
    settings.setValue("geometry", saveGeometry());
    const Document& document = bench_.document;
    settings.setValue("last-document",
                      document.file().empty() ? document.name() : qt_path(document.file()));
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    event->setAccepted(event->mimeData()->urls().value(0).isLocalFile());
}

void MainWindow::dropEvent(QDropEvent* event) {
    open(path_of(event->mimeData()->urls().value(0).toLocalFile()));
}

}  // namespace triwave::gui
