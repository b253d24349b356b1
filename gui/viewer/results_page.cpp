#include "viewer/results_page.hpp"

#include <QDesktopServices>
#include <QSlider>
#include <QTabWidget>
#include <QUrl>

#include "common/widgets.hpp"
#include "plotting/chart_view.hpp"
#include "plotting/sampling.hpp"
#include "plotting/scale.hpp"
#include "viewer/cavity_view.hpp"
#include "viewer/figure_table.hpp"
#include "viewer/headline_bar.hpp"
#include "viewer/pin_button.hpp"

namespace triwave::gui {
namespace {

enum Tab { pulses_tab, beam_tab, phase_tab, along_tab, cavity_tab, heat_tab };

constexpr int depth_steps = 200;

}  // namespace

ResultsPage::ResultsPage(Workbench& bench)
    : bench_(bench),
      nothing_(make_label("No result yet.\nRun a simulation, or open a result "
                          "from the File menu.",
                          "hint")),
      content_(new QWidget),
      set_up_(make_label("", "heading", "set-up")),
      place_(make_label("", "hint", "result-place")),
      fault_(make_label("", "error")),
      stale_(make_label("This result is out of date: the Simulation page has other settings now.",
                        "warning", "stale")),
      stage_(new Choice("result-stage")),
      pin_(new PinButton(bench, "result-pin", [this] { return whole_; })),
      cavity_(new CavityView(bench)),
      saved_buttons_(new QWidget),
      headlines_(new HeadlineBar(bench, 6)),
      tabs_(new QTabWidget),
      wave_(new Choice("result-wave")),
      figures_(new FigureTable(bench)) {
    auto* buttons = new QHBoxLayout(saved_buttons_);
    buttons->setContentsMargins({});
    buttons->addWidget(make_button("Use its settings", "use-config", [this, &bench] {
        bench.document.replace(result_->stored().config());
        Q_EMIT bench.page_wanted(Page::simulation);
    }));
    buttons->addWidget(make_button("Show the folder", "show-folder", [this] {
        QDesktopServices::openUrl(QUrl::fromLocalFile(
            qt_path(std::filesystem::absolute(result_->stored().file()).parent_path())));
    }));
    auto* top = new QGridLayout;
    top->setVerticalSpacing(0);
    top->addWidget(set_up_, 0, 0);
    top->addWidget(place_, 1, 0);
    top->addWidget(stage_, 0, 1, 2, 1);
    top->addWidget(pin_, 0, 2, 2, 1);
    top->addWidget(saved_buttons_, 0, 3, 2, 1);
    stage_->setMinimumContentsLength(12);
    stage_->setAccessibleName("Crystal");
    top->setColumnStretch(0, 1);

    tabs_->setObjectName("result-tabs");
    tabs_->addTab(make_tab({{"pulse", "spectrum"}, {"pulses", "space-time"}}),
                  "Pulse and spectrum");
    tabs_->addTab(make_tab({{"profile", "intensity", "phase"}, {"moment", "line-outs"}},
                           make_slider(time_, "Time", "time")),
                  "Beam");
    tabs_->addTab(
        make_tab({{"spectral-phase", "temporal-phase"}, {"far-field", "angular-spectrum"}}),
        "Phase and far field");
    tabs_->addTab(make_tab({{"energy", "radius"}, {"cut-xz", "cut-yz", "centroid"}}),
                  "Along the crystal");
    tabs_->addTab(cavity_, "Cavity");
    tabs_->addTab(make_tab({{"temperature-z", "temperature-x"}, {"temperature-y"}},
                           make_slider(depth_, "Cross-section at z", "depth")),
                  "Temperature");
    tabs_->addTab(figures_, "Figures");
    auto* corner = new QWidget;
    auto* chooser = new QHBoxLayout(corner);
    chooser->setContentsMargins(0, 0, 0, 3);
    chooser->addWidget(new QLabel("Wave"));
    chooser->addWidget(wave_);
    wave_->setMinimumContentsLength(14);
    tabs_->setCornerWidget(corner);

    auto* column = new QVBoxLayout(content_);
    lay_out_as_page(column);
    column->addLayout(top);
    column->addWidget(stale_);
    column->addWidget(headlines_);
    column->addWidget(fault_);
    column->addWidget(tabs_, 1);
    auto* page = new QVBoxLayout(this);
    page->setContentsMargins({});
    page->addWidget(nothing_);
    page->addWidget(content_);
    nothing_->setAlignment(Qt::AlignCenter);
    content_->hide();

    const auto redraw = [this] { show_result(whole_); };
    connect(stage_, &QComboBox::activated, this, redraw);
    connect(&bench, &Workbench::pin_changed, this, redraw);
    connect(&bench.document, &Document::changed, this, [this] { show_staleness(); });
    connect(wave_, &QComboBox::activated, this, [this] { draw_wave(); });
    connect(time_, &QSlider::valueChanged, this, [this] { draw_slice(); });
    connect(depth_, &QSlider::valueChanged, this, [this] { draw_temperature(); });
    for (Worker* worker : {&slicer_, &mapper_}) {
        connect(worker, &Worker::failed, this,
                [this](const Remark& why) { say(fault_, sentence_of(why)); });
    }
}

QWidget* ResultsPage::make_tab(const std::vector<std::vector<QString>>& rows, QWidget* controls) {
    auto* tab = new QWidget;
    auto* column = new QVBoxLayout(tab);
    column->setContentsMargins(0, 8, 0, 0);
    if (controls != nullptr) {
        column->addWidget(controls);
    }
    for (const std::vector<QString>& names : rows) {
        auto* row = new QHBoxLayout;
        for (const QString& name : names) {
            row->addWidget(views_[name] = new ChartView(name), 1);
        }
        // A beam needs a square, and the curves under it do not.
        column->addLayout(row, names[0] == "moment" ? 2 : 3);
    }
    return tab;
}

QWidget* ResultsPage::make_slider(QSlider*& slider, const QString& label, const QString& name) {
    auto* controls = new QWidget;
    auto* row = new QHBoxLayout(controls);
    row->setContentsMargins(4, 2, 4, 2);
    slider = new QSlider(Qt::Horizontal);
    slider->setObjectName(name);
    slider->setAccessibleName(label);
    row->addWidget(new QLabel(label));
    row->addWidget(slider, 1);
    return controls;
}

void ResultsPage::show_result(SharedResult result) {
    // A new result opens at the crystal that is being edited.
    if (result != whole_) {
        stage_->clear();
        for (const SharedResult& stage : result->stages()) {
            stage_->addItem(capitalised(qt(stage->stage_name())), qt(stage->stage_name()));
        }
        const int edited =
            result->config().is_null() ? -1 : stage_->findData(qt(bench_.document.stage_name()));
        stage_->setCurrentIndex(edited >= 0 ? edited : stage_->count() - 1);
    }
    whole_ = std::move(result);
    drawn_ = whole_ == nullptr;
    if (isVisible()) {
        showEvent(nullptr);
    }
}

void ResultsPage::showEvent(QShowEvent* /*event*/) {
    if (std::exchange(drawn_, true)) {
        return;
    }
    try {
        draw();
    } catch (const std::exception& fault) {
        nothing_->setText(QString("This result is damaged: ") + fault.what());
        nothing_->show();
        content_->hide();
    }
}

void ResultsPage::show_staleness() {
    const bool stale =
        whole_ && !whole_->config().is_null() && whole_->config() != bench_.document.runnable();
    stale_->setVisible(stale);
    show_as_stale(headlines_, stale);
    show_as_stale(tabs_, stale);
}

void ResultsPage::plot(const QString& view, const std::function<Chart(const ResultCharts&)>& make) {
    views_[view]->show_chart(
        with_pinned(make(result_->charts()), pinned_ ? make(pinned_->charts()) : Chart()));
}

void ResultsPage::draw() {
    result_ = stage_of(whole_, stage_->currentData().toString().toStdString());
    pinned_ = result_->to_compare_with(bench_.pinned);
    stage_->setVisible(stage_->count() > 1);
    pin_->refresh();
    show_staleness();
    const StoredResult& stored = result_->stored();
    const ResultCharts& charts = result_->charts();
    nothing_->hide();
    content_->show();
    fault_->hide();
    set_up_->setText(set_up_text(stored.summary()));
    place_->setText(result_->preview()
                        ? "A live preview. Press Run on the Simulation page to save it."
                        : "Saved in " + qt_path(stored.file().parent_path()));
    saved_buttons_->setHidden(result_->preview());
    headlines_->show_result(*result_, pinned_.get());
    figures_->show_summary(stored.summary(), result_->stage_name());

    const QString chosen = wave_->currentText();
    wave_->clear();
    for (const StoredWave& wave : stored.waves()) {
        for (const StoredField& field : wave.fields) {
            QPixmap swatch(12, 12);
            swatch.fill(charts.colour(wave.name));
            wave_->addItem(swatch, label_of(field.name), qt(field.name));
        }
    }
    const int kept = wave_->findText(chosen);
    wave_->setCurrentIndex(std::max(0, kept >= 0 ? kept : wave_->findData(qt(charts.product()))));

    const bool beam = charts.varies('x') || charts.varies('y');
    const int tab = tabs_->currentIndex();
    tabs_->setTabVisible(pulses_tab, charts.varies('t'));
    tabs_->setTabVisible(beam_tab, beam);
    tabs_->setTabVisible(phase_tab, beam || charts.varies('t'));
    tabs_->setTabVisible(cavity_tab, stored.summary().contains("cavity"));
    if (stored.summary().contains("cavity")) {
        cavity_->show_result(result_, pinned_);
    }
    views_["spectral-phase"]->setVisible(charts.varies('t'));
    views_["temporal-phase"]->setVisible(charts.varies('t'));
    static_cast<QBoxLayout*>(tabs_->widget(phase_tab)->layout())
        ->setStretch(0, charts.varies('t') ? 3 : 0);
    views_["far-field"]->setVisible(beam);
    views_["angular-spectrum"]->setVisible(charts.varies('x') && charts.varies('t'));
    tabs_->setTabVisible(heat_tab, stored.summary().contains("thermal"));
    tabs_->setCurrentIndex(tabs_->isTabVisible(tab) ? tab : (beam ? beam_tab : along_tab));
    time_->parentWidget()->setVisible(charts.varies('t'));
    views_["profile"]->setVisible(charts.varies('t'));  // Of cw light it is the intensity.
    views_["moment"]->setVisible(charts.varies('t'));
    views_["space-time"]->setVisible(charts.varies('x'));
    for (const char* name : {"radius", "centroid", "cut-xz", "cut-yz"}) {
        views_[name]->setVisible(beam);
    }
    plot("energy", &ResultCharts::energy_along_z);
    plot("radius", &ResultCharts::radius_along_z);
    plot("centroid", &ResultCharts::centroid_along_z);
    plot("pulses", [](const ResultCharts& run) { return run.pulse(); });
    views_["temperature-x"]->show_chart(charts.temperature('x'));
    views_["temperature-y"]->show_chart(charts.temperature('y'));
    const QSignalBlocker quiet(depth_);
    depth_->setRange(0, depth_steps);
    depth_->setValue(depth_steps * 3 / 4);
    draw_temperature();
    draw_wave();
}

const StoredField* ResultsPage::chosen_field() const {
    for (const StoredWave& wave : result_->stored().waves()) {
        for (const StoredField& field : wave.fields) {
            if (qt(field.name) == wave_->currentData().toString()) {
                return &field;
            }
        }
    }
    return nullptr;
}

void ResultsPage::draw_wave() {
    const StoredField* field = chosen_field();
    if (field == nullptr) {
        return;
    }
    const ResultCharts& charts = result_->charts();
    const Chart pulse = charts.pulse(field->name);
    for (const auto& [view, chart] : {std::pair{"pulse", &ResultCharts::pulse},
                                      {"spectrum", &ResultCharts::spectrum},
                                      {"profile", &ResultCharts::profile},
                                      {"spectral-phase", &ResultCharts::spectral_phase},
                                      {"temporal-phase", &ResultCharts::temporal_phase},
                                      {"far-field", &ResultCharts::far_field},
                                      {"angular-spectrum", &ResultCharts::angular_spectrum}}) {
        plot(view, [&, make = chart](const ResultCharts& run) { return (run.*make)(field->name); });
    }
    views_["cut-xz"]->show_chart(charts.cut(field->name, 'x'));
    views_["cut-yz"]->show_chart(charts.cut(field->name, 'y'));

    // The slider spans the pulse, and starts at its peak.
    const QSignalBlocker quiet(time_);
    time_->setRange(0, 0);
    if (!pulse.curves.empty()) {
        const Curve& out = pulse.curves.back();
        const Extent view = pulse.x.view.value_or(extent_of(out.x));
        time_->setRange(static_cast<int>(nearest(out.x, view[0])),
                        static_cast<int>(nearest(out.x, view[1])));
        time_->setValue(static_cast<int>(std::ranges::max_element(out.y) - out.y.begin()));
    }
    draw_slice();
    if (charts.varies('t') && charts.varies('x')) {
        mapper_.replace([this, result = result_, field] {
            return [this, chart = result->space_time(*field)] {
                views_["space-time"]->show_chart(chart);
            };
        });
    }
}

void ResultsPage::draw_slice() {
    if (const StoredField* field = chosen_field()) {
        Chart pulse = result_->charts().pulse(field->name);
        pulse.cursor = result_->stored().grid().t.position(time_->value());
        views_["moment"]->show_chart(std::move(pulse));
        slicer_.follow([this, result = result_, field, index = time_->value()] {
            return [this, slice = result->slice(*field, index)] {
                views_["intensity"]->show_chart(slice.intensity);
                views_["phase"]->show_chart(slice.phase);
                views_["line-outs"]->show_chart(slice.line_outs);
            };
        });
    }
}

void ResultsPage::draw_temperature() {
    const double z_m =
        result_->stored().summary().value(Json::json_pointer("/crystal/length_m"), 0.0) *
        depth_->value() / depth_steps;
    views_["temperature-z"]->show_chart(result_->charts().temperature('z', z_m));
}

}  // namespace triwave::gui
