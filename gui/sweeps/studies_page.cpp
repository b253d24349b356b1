#include "sweeps/studies_page.hpp"

#include <QCheckBox>
#include <QProgressBar>
#include <QScrollArea>
#include <QSpinBox>

#include "api/config.hpp"
#include "api/study.hpp"
#include "sweeps/range_card.hpp"
#include "sweeps/study_view.hpp"

namespace triwave::gui {
namespace {

enum Mode { sweeping, maximising, minimising };
constexpr int progress_steps = 1000;

}  // namespace

StudiesPage::StudiesPage(Workbench& bench) : bench_(bench), view_(new StudyView(bench)) {
    setObjectName("studies");
    auto* side = new QWidget;
    side->setFixedWidth(330);
    auto* column = new QVBoxLayout(side);
    column->setContentsMargins({});
    column->addWidget(make_scroller(make_form()), 1);
    column->addWidget(make_controls());
    auto* row = new QHBoxLayout(this);
    lay_out_as_page(row);
    row->addWidget(side);
    row->addWidget(view_, 1);
    connect_workers();
    connect(&bench_.document, &Document::opened, this, [this] { afresh_ = true; });
    connect(&bench_.document, &Document::changed, this, &StudiesPage::survey);
    connect(&bench_, &Workbench::crystals_changed, this, &StudiesPage::survey);
    check();
}

QWidget* StudiesPage::make_form() {
    mode_ = new Choice("study-mode");
    mode_->addItems({"Sweep", "Maximise the figure", "Minimise the figure"});
    mode_->setAccessibleName("Study");
    auto* study = new Card("Study");
    study->body->addWidget(mode_);
    ranges_ = {new RangeCard("Vary", "first", false, [this] { check(); }),
               new RangeCard("And also", "second", true, [this] { check(); })};

    shots_ = new QSpinBox;
    shots_->setObjectName("study-shots");
    shots_->setRange(1, static_cast<int>(most_runs));
    shots_->setToolTip("With vacuum noise: how many seeds to average at each point");
    shots_row_ = new QWidget;
    auto* shots = new QHBoxLayout(shots_row_);
    shots->setContentsMargins({});
    shots->addWidget(new QLabel("Noise shots at each point"), 1);
    shots->addWidget(shots_);
    retune_ = new QCheckBox("Phase-match anew at each point");
    retune_->setObjectName("study-retune");
    retune_->setToolTip(
        "Otherwise what the crystal leaves automatic is solved once and then held,\n"
        "as in a crystal that has been bought.");
    auto* options = new Card;
    options->body->addWidget(retune_);
    options->body->addWidget(shots_row_);

    connect(mode_, &QComboBox::activated, this, [this] {
        for (RangeCard* range : ranges_) {
            range->set_bounds_only(optimising());
        }
        shots_row_->setHidden(optimising());
        check();
    });
    auto* form = new QWidget;
    auto* column = new QVBoxLayout(form);
    column->setContentsMargins({});
    for (QWidget* card : std::initializer_list<QWidget*>{study, ranges_[0], ranges_[1], options}) {
        column->addWidget(card);
    }
    column->addStretch();
    return form;
}

QWidget* StudiesPage::make_controls() {
    start_ = make_button(
        "Sweep", "study-start", [this] { start(); }, "primary");
    stop_ = make_button("Stop", "study-stop", [this] { runner_.stop(); });
    progress_ = new QProgressBar;
    progress_->setRange(0, progress_steps);
    progress_->setTextVisible(false);
    status_ = make_label({}, "hint", "study-status");
    config_fault_ = make_label({}, "warning", "study-config-fault");
    error_ = make_label({}, "error", "study-error");
    auto* buttons = new QHBoxLayout;
    buttons->addWidget(start_, 1);
    buttons->addWidget(stop_);
    auto* card = new Card;
    for (QWidget* part :
         std::initializer_list<QWidget*>{config_fault_, error_, status_, progress_}) {
        card->body->addWidget(part);
        part->hide();
    }
    card->body->addLayout(buttons);
    return card;
}

void StudiesPage::connect_workers() {
    connect(&surveyor_, &Worker::failed, this,
            [this](const Remark& fault) { say(config_fault_, sentence_of(fault)); });
    connect(&runner_, &Worker::busy_changed, this, [this](bool busy) {
        progress_->setValue(0);
        progress_->setVisible(busy);
        view_->refresh();
        check();
    });
    connect(&runner_, &Worker::progressed, this, [this](const QString& activity, double fraction) {
        if (fraction > 0) {  // Until then it may be refused, and the older plot stays.
            show_started();
        }
        progress_->setValue(static_cast<int>(fraction * progress_steps));
        say(status_, QString("%1: %2 points done").arg(capitalised(activity)).arg(view_->done()));
    });
    connect(&runner_, &Worker::stopped, this, [this] {
        show_started();
        say(status_,
            QString("Stopped after %1 points.").arg(view_->done()) +
                (view_->done() < view_->planned() ? " The same sweep will go on from there." : ""));
    });
    connect(&runner_, &Worker::failed, this, [this](const Remark& fault) {
        status_->hide();
        say(error_, sentence_of(fault));
    });
}

void StudiesPage::showEvent(QShowEvent* /*event*/) {
    if (!surveyed_) {
        survey();
    }
}

void StudiesPage::survey() {
    surveyed_ = false;
    start_->setEnabled(false);
    if (!isVisible()) {
        surveyor_.replace([] { return Worker::Finish(); });  // Drops a survey of the older config.
        return;
    }
    surveyor_.replace([this, document = bench_.document.runnable()]() -> Worker::Finish {
        const auto prospect = std::make_shared<Prospect>(prospect_of(document, bench_.registry));
        return [this, prospect] {
            for (RangeCard* range : ranges_) {
                range->offer(prospect, afresh_);
            }
            view_->expect(prospect->figures);
            say(config_fault_, sentence_of(remark_in(prospect->fault)));
            afresh_ = false;
            surveyed_ = true;
            check();
        };
    });
}

bool StudiesPage::optimising() const { return mode_->currentIndex() != sweeping; }

std::optional<std::vector<std::string>> StudiesPage::check() {
    std::vector<std::string> words;
    bool sound = surveyed_;
    for (RangeCard* range : ranges_) {
        sound = range->add_word(words) && sound;
    }
    start_->setText(optimising() ? "Optimise" : "Sweep");
    start_->setEnabled(sound && !running());
    stop_->setEnabled(running());
    return sound ? std::optional(words) : std::nullopt;
}

void StudiesPage::start() {
    const auto words = check();
    if (!words) {
        return;
    }
    error_->hide();
    try {
        const auto study =
            std::make_shared<const Study>(bench_.document.runnable(), ranges_[0]->parsed(*words),
                                          retune_->isChecked(), bench_.registry);
        optimising() ? start_optimisation(study) : start_sweep(study);
        say(status_, "Starting");
    } catch (const InputError& fault) {
        say(error_, sentence_of(remark_of(fault)));
    }
}

void StudiesPage::start_sweep(const std::shared_ptr<const Study>& study) {
    const SweepOptions options{.shots = static_cast<std::size_t>(shots_->value()),
                               .threads = platform::default_threads(),
                               .progress = runner_.watcher(),
                               .point_done = [this](std::size_t index, const Json& point) {
                                   runner_.post([this, index, point] {
                                       show_started();
                                       view_->set_point(index, point);
                                   });
                               }};
    Json identity = study->identity();
    identity["shots"] = options.shots;
    begin_view_ = [this, identity] { view_->begin(identity, {}); };
    runner_.replace([this, study, options, destination = bench_.destination()] {
        return conclusion(sweep(*study, options, destination));
    });
}

void StudiesPage::start_optimisation(const std::shared_ptr<const Study>& study) {
    const OptimizeOptions options{.figure = view_->figure(),
                                  .maximize = mode_->currentIndex() == maximising,
                                  .threads = platform::default_threads(),
                                  .progress = runner_.watcher(),
                                  .trial_done = [this](const Json& trial) {
                                      runner_.post([this, trial] {
                                          show_started();
                                          view_->add_trial(trial);
                                      });
                                  }};
    begin_view_ = [this, study, goal = Goal{options.figure, options.maximize}] {
        view_->begin(study->identity(), goal);
    };
    runner_.replace([this, study, options, destination = bench_.destination()] {
        return conclusion(*optimize(*study, options, destination).json);
    });
}

void StudiesPage::show_started() {
    if (begin_view_) {
        std::exchange(begin_view_, nullptr)();
    }
}

Worker::Finish StudiesPage::conclusion(Json result) {
    result.erase("points");  // The view has them already.
    return [this, result = std::move(result)] {
        view_->finish(result);
        const QString folder = qt(result["folder"]);
        say(status_, QString("Finished: %1 points, saved as results/%2.")
                         .arg(view_->done())
                         .arg(qt_path(path_of(folder).filename())));
        status_->setToolTip(folder);
        Q_EMIT bench_.told("Saved in " + folder);
    };
}

void StudiesPage::load(const Json& summary, const std::filesystem::path& folder) {
    const Json& identity = summary.at("study");
    if (summary.contains("best")) {
        const bool highest = summary.contains("maximized");
        const std::filesystem::path table = folder / "evaluations.csv";
        Json trials = std::filesystem::exists(table)
                          ? points_of_csv(identity.at("axes"), read_text_file(table))
                          : Json::array();
        view_->begin(identity, Goal{summary.at(highest ? "maximized" : "minimized"), highest});
        for (Json& trial : trials) {
            view_->add_trial(std::move(trial));
        }
    } else {
        const Json& points = summary.at("points");
        view_->begin(identity, {});
        for (std::size_t i = 0; i < points.size(); ++i) {
            view_->set_point(i, points.at(i));
        }
    }
    view_->finish(summary);
}

void StudiesPage::open(const Json& summary, const std::filesystem::path& folder) {
    if (running()) {
        throw InputError("a study is under way. Stop it, or let it finish, before opening another");
    }
    try {
        load(summary, folder);
    } catch (const std::exception&) {
        view_->clear();
        status_->hide();
        throw;
    }
    error_->hide();
    say(status_,
        QString("Opened %1: %2 points.").arg(qt_path(folder.filename())).arg(view_->done()));
    status_->setToolTip(qt_path(folder));
}

bool StudiesPage::running() const { return runner_.busy(); }

}  // namespace triwave::gui
