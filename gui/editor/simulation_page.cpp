#include "editor/simulation_page.hpp"

#include <QApplication>
#include <QCheckBox>
#include <QProgressBar>
#include <QSplitter>

#include "api/run.hpp"
#include "api/system.hpp"
#include "common/remark_label.hpp"
#include "common/widgets.hpp"
#include "editor/config_form.hpp"
#include "editor/description_text.hpp"
#include "editor/setup_drawing.hpp"
#include "editor/stage_bar.hpp"
#include "plotting/chart_view.hpp"
#include "plotting/scale.hpp"
#include "viewer/headline_bar.hpp"
#include "viewer/pin_button.hpp"

namespace triwave::gui {
namespace {

constexpr double live_limit_s = 1;
/// A forecast is rough, so a preview may overrun it. Past this it is given up.
constexpr double patience_s = 4;

RunOptions options_with(std::function<bool(const Progress&)> progress) {
    return {.threads = platform::default_threads(),
            .progress = std::move(progress),
            .coarse_cuts = true};
}

/// The window reads results from the file that the default output writes.
Setup viewable(const Json& document, Registry& registry, bool with_other_outputs) {
    Setup setup = parse_setup(document, registry);
    const auto is_hdf5 = [](const OutputConfig& output) { return output.type == "hdf5"; };
    if (!with_other_outputs) {
        std::erase_if(setup.outputs, std::not_fn(is_hdf5));
    }
    if (std::ranges::none_of(setup.outputs, is_hdf5)) {
        setup.outputs.push_back({"hdf5"});
    }
    return setup;
}

/// The part of a description that is of the stage with this name.
Json stage_part(const Json& description, const std::string& stage) {
    return stage.empty() || description.is_null()
               ? description
               : description.value(Json::json_pointer("/stages") / stage, Json());
}

std::string key_within_stage(const std::string& key) {
    const std::string stage = stage_of_key(key);
    return key.substr(stage.empty() ? 0 : std::min(key.size(), stage_key(stage, "").size() + 1));
}

}  // namespace

SimulationPage::SimulationPage(Workbench& bench, std::function<void(SharedResult)> publish)
    : bench_(bench), publish_(std::move(publish)), form_(new ConfigForm(bench)) {
    form_->setMinimumWidth(32 * fontMetrics().height());
    auto* halves = new QSplitter;
    halves->setChildrenCollapsible(false);
    halves->setHandleWidth(6);
    auto* left = new QWidget;
    auto* above_form = new QVBoxLayout(left);
    above_form->setContentsMargins({});
    above_form->addWidget(new StageBar(bench, [this] {
        form_->switch_on("cavity");
        form_->reveal("cavity.output.radius");
    }));
    above_form->addWidget(form_, 1);
    halves->addWidget(left);
    halves->addWidget(make_panel());
    halves->setStretchFactor(1, 1);
    halves->setSizes({1, 1000});
    auto* page = new QHBoxLayout(this);
    lay_out_as_page(page);
    page->addWidget(halves);

    connect(&bench_.document, &Document::changed, this, [this] {
        if (bench_.document.last_key().empty() || bench_.document.last_key() != edited_key_) {
            cut_before_ = stage_part(description_, bench_.document.stage_name());
        }
        edited_key_ = bench_.document.last_key();
        form_->refresh();
        check();
        draw_result();
    });
    connect(&bench_, &Workbench::pin_changed, this, [this] {
        drawn_ = nullptr;
        draw_result();
    });
    connect(&bench_, &Workbench::field_wanted, this,
            [this](const QString& key) { show_field(key.toStdString()); });
    connect(&bench_.document, &Document::opened, this, [this] {
        description_ = nullptr;
        checker_.replace([] { return nullptr; });
        drop_preview();
        show_result(nullptr, nullptr);
    });
    connect(&bench_, &Workbench::crystals_changed, this, [this] {
        shown_ = previewed_ = nullptr;
        check();
        show_state();
    });
    connect(qApp, &QApplication::focusChanged, this, [this](QWidget* /*left*/, QWidget* now) {
        if (now != nullptr && form_->isAncestorOf(now) && !now->toolTip().isEmpty()) {
            Q_EMIT bench_.told(now->toolTip());
        }
    });
    for (Worker* worker : {&checker_, &previewer_, &runner_}) {
        connect(worker, &Worker::busy_changed, this, [this] { show_state(); });
    }
    connect(&runner_, &Worker::failed, this, [this](const Remark& fault) {
        seek_error_ = true;
        refuse(fault);
    });
    connect(&previewer_, &Worker::failed, this, &SimulationPage::refuse);
    connect(&previewer_, &Worker::stopped, this, [this] {
        too_slow_ = true;
        forecast_->setText(forecast_->text().section(", roughly", 0, 0) + ", over " +
                           qt(time_text(patience_s)));
    });
    connect(&runner_, &Worker::stopped, this,
            [this] { Q_EMIT bench_.told("The run was stopped."); });
    connect(&runner_, &Worker::progressed, this, [this](const QString& activity, double fraction) {
        state_->setText(capitalised(activity) + "…");
        progress_->setValue(static_cast<int>(100 * fraction));
    });
}

QWidget* SimulationPage::make_panel() {
    run_ = make_button(
        "Run and save", "run", [this] { run(); }, "primary");
    run_->setShortcut(Qt::Key_F5);
    run_->setToolTip("Run this config, and save the result in a new folder (F5)");
    stop_ = make_button("Stop", "stop", [this] { runner_.stop(); });
    live_ = new QCheckBox("Live");
    live_->setObjectName("live");
    live_->setToolTip("Where a run takes under a second, the results follow the controls");
    live_->setChecked(true);
    connect(live_, &QCheckBox::toggled, this, [this] { check(); });
    forecast_ = make_label("", "hint", "forecast");
    forecast_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    auto* controls = new QHBoxLayout;
    controls->addWidget(run_);
    controls->addWidget(stop_);
    controls->addWidget(pin_ = new PinButton(bench_, "pin", [this] { return result_; }));
    controls->addWidget(live_);

    state_ = make_label("", "hint", "state");
    state_->setWordWrap(false);
    progress_ = new QProgressBar;
    progress_->setObjectName("progress");
    progress_->setTextVisible(false);
    controls->addSpacing(8);
    controls->addWidget(state_, 1);
    controls->addWidget(progress_, 1);

    error_ = new RemarkLabel(bench_, "error", "error");
    remove_ = make_button("Remove this setting", "remove-key", [this] {
        Json config = bench_.document.json();
        force_key(config, faulty_key_, nullptr);
        bench_.document.replace(std::move(config));
    });
    auto* fault = new QHBoxLayout;
    fault->addWidget(error_, 1);
    fault->addWidget(remove_);

    auto* charts = new QGridLayout;
    for (std::size_t i = 0; i < views_.size(); ++i) {
        views_[i] = new ChartView("preview-" + QString::number(i));
        charts->addWidget(views_[i], static_cast<int>(i / 2), static_cast<int>(i % 2));
    }
    auto* panel = new QWidget;
    auto* column = new QVBoxLayout(panel);
    column->setContentsMargins({});
    drawing_ = new SetupDrawing([this](const Part& part) {
        bench_.document.select_stage(part.stage);
        form_->reveal(part.key);
    });
    outcome_ = new QWidget;
    outcome_->setObjectName("outcome");
    auto* numbers = new QVBoxLayout(outcome_);
    numbers->setContentsMargins({});
    numbers->addWidget(headlines_ = new HeadlineBar(bench_, 5));
    numbers->addLayout(charts, 1);
    column->addLayout(controls);
    column->addWidget(drawing_);
    column->addWidget(mode_ = make_label("", "hint", "cavity-mode"));
    column->addWidget(other_cut_ = make_label("", "note", "other-cut"));
    column->addLayout(fault);
    column->addWidget(remarks_ = new RemarkLabel(bench_, "warning", "forecast-warnings"));
    column->addWidget(outcome_, 1);
    column->addWidget(forecast_);
    return panel;
}

void SimulationPage::showEvent(QShowEvent* /*event*/) { check(); }

void SimulationPage::check() {
    checker_.follow([this, document = bench_.document.runnable(),
                     &registry = bench_.registry]() -> Worker::Finish {
        try {
            const Setup setup = parse_setup(document, registry);
            RunOptions options = options_with({});
            OutputSet outputs(setup, registry);
            outputs.add_needs(options);
            return [this, document,
                    description = json_of(Simulation(setup, registry, options).describe())] {
                accept(document, description);
            };
        } catch (const std::exception& fault) {
            return [this, document, remark = remark_of(fault)] {
                if (document == bench_.document.runnable()) {
                    forecast_->clear();
                    remarks_->hide();
                    form_->show_chosen(nullptr);
                    draw_setup(nullptr);
                    refuse(remark);
                }
            };
        }
    });
}

void SimulationPage::accept(const Json& document, const Json& description) {
    error_->hide();
    remove_->hide();
    if (document == bench_.document.runnable()) {
        description_ = description;
        const Json own = stage_part(description, bench_.document.stage_name());
        say(other_cut_, unasked_change_text(cut_before_, own, bench_.document.stage_json()));
    }
    // Only a run knows where "best" lies.
    form_->show_chosen(
        stage_part(result_ && document == shown_ ? result_->stored().summary() : description,
                   bench_.document.stage_name()));
    if (stage_names(document) == stage_names(bench_.document.json())) {
        draw_setup(description);
    }
    forecast_->setText(forecast_text(description));
    too_slow_ = description["forecast"].value("time_s", 0.0) > live_limit_s;
    const bool live = live_->isChecked() && !too_slow_ && isVisible() && !runner_.busy();
    remarks_->show_remarks(live || document == shown_ ? Remarks()
                                                      : remarks_in(description["warnings"]));
    if (live && document != (previewer_.busy() ? previewed_ : shown_)) {
        previewed_ = document;
        preview(document);
    }
}

void SimulationPage::refuse(const Remark& fault) {
    const Document& document = bench_.document;
    const Json given =
        unless_refused([&] { return key_in(document.json(), fault.key); }).value_or(Json());
    // What has not been typed yet is asked for, and is no error.
    set_role(error_, given.is_null() && !fault.key.empty() && !seek_error_ ? "note" : "error");
    error_->show_remarks({fault});
    faulty_key_ = fault.key;
    const std::string stage = stage_of_key(fault.key);
    const bool elsewhere = !stage.empty() && stage != document.stage_name();
    const bool has_field =
        elsewhere || form_->show_error({key_within_stage(fault.key), fault.text});
    remove_->setVisible(!has_field && !given.is_null() && !fault.key.empty());
    if (std::exchange(seek_error_, false) && !fault.key.empty()) {
        show_field(fault.key);
    }
    show_state();
}

void SimulationPage::show_field(const std::string& key) {
    const std::vector<std::string> names = stage_names(bench_.document.json());
    bench_.document.select_stage(std::ranges::find(names, stage_of_key(key)) - names.begin());
    Q_EMIT bench_.page_wanted(Page::simulation);
    form_->reveal(key_within_stage(key));
}

void SimulationPage::draw_setup(const Json& description) {
    const Document& document = bench_.document;
    drawing_->show_parts(parts_of(document.json(), description), stage_names(document.json()),
                         document.stage());
    say(mode_, mode_text(stage_part(description, document.stage_name())));
    if (description.is_null()) {
        other_cut_->hide();
    }
}

void SimulationPage::preview(const Json& document) {
    previewer_.follow([this, document, &registry = bench_.registry, go_on = previewer_.watcher()] {
        auto scratch = std::make_shared<QTemporaryDir>();
        if (!scratch->isValid()) {
            throw RunError("there is no place for a preview: " +
                           scratch->errorString().toStdString());
        }
        const std::filesystem::path folder = path_of(scratch->path());
        const Stopwatch stopwatch;
        run_and_save(viewable(document, registry, false), registry,
                     options_with([&](const Progress& progress) {
                         return go_on(progress) && stopwatch.seconds() < patience_s;
                     }),
                     {.folder = folder, .numbered = false});
        return [this, document,
                result = std::make_shared<const ShownResult>(
                    folder, document, std::move(scratch))] { show_result(result, document); };
    });
}

void SimulationPage::drop_preview() {
    previewed_ = nullptr;
    previewer_.replace([] { return nullptr; });
}

void SimulationPage::run() {
    if (runner_.busy()) {
        return;
    }
    drop_preview();
    error_->hide();
    progress_->setValue(0);
    runner_.follow([this, document = bench_.document.runnable(), &registry = bench_.registry,
                    destination = bench_.destination(), go_on = runner_.watcher()] {
        const Json summary = *run_and_save(viewable(document, registry, true), registry,
                                           options_with(go_on), destination)
                                  .json;
        const Remarks failures = remarks_in(summary.value("failed_outputs", Json::array()));
        const std::string folder = summary["folder"];
        SharedResult result;
        try {
            result = std::make_shared<const ShownResult>(plugin::to_path(folder), document);
        } catch (const InputError& fault) {
            throw RunError(failures.empty() ? fault.what() : failures[0].line());
        }
        return [this, document, failures, folder, result] {
            show_result(result, document);
            set_role(error_, "error");
            error_->show_remarks(failures);
            Q_EMIT bench_.told("The result is in " + qt(folder));
            if (isVisible() && failures.empty() && document == bench_.document.runnable()) {
                Q_EMIT bench_.page_wanted(Page::results);
            }
        };
    });
}

void SimulationPage::show_result(const SharedResult& result, const Json& document) {
    shown_ = document;
    result_ = result;
    if (result) {
        remarks_->hide();
        publish_(result);
        if (document == bench_.document.runnable()) {
            form_->show_chosen(
                stage_part(result->stored().summary(), bench_.document.stage_name()));
        }
    }
    draw_result();
}

void SimulationPage::draw_result() {
    const std::string stage = bench_.document.stage_name();
    const SharedResult own = stage_of(result_, stage);
    if (own && own == drawn_) {
        show_state();
        return;
    }
    drawn_ = own;
    std::vector<Chart> charts = {{.absence = "The result will appear here"}};
    headlines_->setVisible(own != nullptr);
    if (own) {
        const SharedResult pinned = own->to_compare_with(bench_.pinned);
        charts = own->charts().overview(views_.size());
        for (const Chart& earlier :
             pinned ? pinned->charts().overview(2 * views_.size()) : std::vector<Chart>()) {
            if (const auto same = std::ranges::find(charts, earlier.title, &Chart::title);
                same != charts.end()) {
                *same = with_pinned(*same, earlier);
            }
        }
        headlines_->show_result(*own, pinned.get());
    }
    for (std::size_t i = 0; i < views_.size(); ++i) {
        views_[i]->setVisible(i < charts.size());
        views_[i]->show_chart(i < charts.size() ? charts[i] : Chart());
    }
    show_state();
}

void SimulationPage::show_state() {
    const bool running = runner_.busy();
    run_->setEnabled(!running);
    stop_->setEnabled(running);
    progress_->setVisible(running);
    pin_->refresh();
    show_as_stale(outcome_, drawn_ && shown_ != bench_.document.runnable());
    if (running) {
        state_->setText("Running…");
    } else if (shown_ == bench_.document.runnable()) {
        state_->setText("Up to date.");
    } else if (previewer_.busy() || checker_.busy()) {
        state_->setText("Updating…");
    } else {
        const QString stale = shown_.is_null() ? "" : "Out of date. ";
        state_->setText(
            stale + (!error_->isHidden()
                         ? (error_->property("role") == "note" ? "Fill in what is asked below."
                                                               : "Mend the fault below.")
                     : too_slow_ && live_->isChecked() ? "Too slow to be live: press Run and save."
                                                       : "Press Run and save."));
    }
}

}  // namespace triwave::gui
