#include "viewer/cavity_view.hpp"

#include "api/cavity_curves.hpp"
#include "api/config.hpp"
#include "api/system.hpp"
#include "plotting/chart_view.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

/// After a slower run, the curve waits to be asked for.
constexpr double quick_run_s = 2;

}  // namespace

CavityView::CavityView(Workbench& bench)
    : bench_(bench),
      state_(make_label("", "hint", "threshold-state")),
      build_up_(new ChartView("build-up")),
      threshold_(new ChartView("threshold")),
      trace_(make_button("Compute the output curve", "trace-threshold",
                         [this] { tracer_.busy() ? tracer_.stop() : trace(); })) {
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(0, 8, 0, 0);
    grid->addWidget(build_up_, 0, 0);
    grid->addWidget(threshold_, 0, 1);
    grid->addWidget(state_, 1, 0);
    grid->addWidget(trace_, 1, 1, Qt::AlignRight);
    grid->setRowStretch(0, 1);
    grid->setColumnStretch(0, 1);
    grid->setColumnStretch(1, 1);
    connect(&tracer_, &Worker::busy_changed, this,
            [this](bool busy) { trace_->setText(busy ? "Stop" : "Compute the output curve"); });
    connect(&tracer_, &Worker::failed, this,
            [this](const Remark& fault) { state_->setText(sentence_of(fault)); });
}

void CavityView::show_result(const SharedResult& result, const SharedResult& pinned) {
    build_up_->show_chart(
        with_pinned(result->charts().history(), pinned ? pinned->charts().history() : Chart()));
    if (std::exchange(result_, result) == result) {
        return;
    }
    traced_ = false;
    tracer_.replace([] { return nullptr; });
    threshold_->show_chart({.absence = "The output against the pump takes a dozen runs"});
    const Json threshold = key_in(result_->stored().summary(), "cavity.threshold");
    state_->setText(
        threshold.is_object()
            ? "The threshold is at " +
                  quantity_text(total_of(threshold).first, total_of(threshold).second, "", 3) + "."
            : "");
    if (isVisible()) {
        showEvent(nullptr);
    }
}

void CavityView::showEvent(QShowEvent* /*event*/) {
    if (result_ && !traced_ &&
        result_->stored().summary().value(Json::json_pointer("/timing/total_s"), 0.0) <
            quick_run_s) {
        trace();
    }
}

void CavityView::trace() {
    traced_ = true;
    const Json config =
        result_->config().is_null() ? result_->stored().config() : result_->config();
    const std::vector<std::string> names = stage_names(config);
    const std::size_t stage = std::ranges::find(names, result_->stage_name()) - names.begin();
    const std::string key = pump_key(config, stage, bench_.registry);
    if (key.empty()) {
        threshold_->show_chart({.absence = "Its pump comes from elsewhere: sweep that"});
        return;
    }
    const Rule rules = rules_for(config, bench_.registry).root;
    curve_ = {.title = "Output against the pump",
              .x = {qt(key_label(key)), rules.find(key)->unit},
              .cursor = number_of(*rules.find(key), key_in(config, key), key)};
    const double times_threshold =
        result_->stored().summary().value(Json::json_pointer("/cavity/times_threshold"), 0.0);
    tracer_.replace([this, config, stage, times_threshold, &registry = bench_.registry,
                     go_on = tracer_.watcher()] {
        trace_threshold_curve(
            config, stage, times_threshold, registry,
            {.threads = platform::default_threads(), .progress = go_on},
            [this](double strength, const Json& summary) {
                tracer_.post([this, strength, summary] { add_point(strength, summary); });
            });
        return nullptr;
    });
}

void CavityView::add_point(double strength, const Json& summary) {
    for (const std::string& wave : result_->charts().waves()) {
        auto curve = std::ranges::find(curve_.curves, label_of(wave), &Curve::name);
        if (curve == curve_.curves.end()) {
            curve = curve_.curves.insert(curve, {.name = label_of(wave),
                                                 .colour = result_->charts().colour(wave),
                                                 .stroke = Stroke::dots_and_line});
        }
        const auto [amount, unit] = total_of(key_in(summary, "waves." + wave + ".out"));
        curve->x.push_back(strength);
        curve->y.push_back(amount);
        curve_.y = {"Output", unit};
    }
    curve_.x.view = {0, std::max(strength, curve_.cursor.value_or(0))};
    threshold_->show_chart(curve_);
}

}  // namespace triwave::gui
