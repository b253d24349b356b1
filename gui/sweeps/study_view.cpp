#include "sweeps/study_view.hpp"

#include <QAbstractItemView>
#include <QCheckBox>
#include <QFileDialog>
#include <QMessageBox>
#include <cmath>
#include <set>

#include "api/config.hpp"
#include "api/study.hpp"
#include "plotting/sampling.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

std::vector<double> column_of(const Json& points, const std::string& path) {
    const Json::json_pointer place = pointer_to(path);
    std::vector<double> values;
    for (const Json& point : points) {
        const bool known = point.contains(place) && point[place].is_number();
        values.push_back(known ? point[place].get<double>() : NAN);
    }
    return values;
}

QString place_text(const std::vector<StudyAxis>& axes, std::size_t point) {
    QStringList parts;
    for (const StudyAxis& axis : axes) {
        parts << axis.text(point);
    }
    return parts.isEmpty() ? "the one point" : parts.join(", ");
}

/// Names the keys whose range ends at the point. Empty if none does.
QString edge_text(const std::vector<StudyAxis>& axes, std::size_t point) {
    QStringList labels;
    for (const StudyAxis& axis : axes) {
        const auto [low, high] = axis.dimension.view.value_or(extent_of(axis.places));
        const double place = axis.places.at(point);
        // A search stops a little short of its bound. A sweep's points lie on it.
        const double near = axis.dimension.view ? 2e-3 * (high - low) : 0;
        if (axis.dimension.names.isEmpty() && high > low &&
            std::min(place - low, high - place) <= near) {
            labels << "“" + axis.dimension.label + "”";
        }
    }
    return labels.isEmpty() ? ""
                            : "This is at the edge of the range of " + labels.join(" and ") +
                                  ", so a better point may lie beyond it.";
}

}  // namespace

StudyView::StudyView(Workbench& bench)
    : bench_(bench),
      figure_(new Choice("study-figure")),
      sense_(new Choice("study-sense")),
      as_xi_(new QCheckBox("Show the waist as ξ")),
      charts_{new ChartView("study-chart"), new ChartView("study-chart-2")},
      best_value_(make_label({}, "figure", "study-best")),
      best_place_(make_label({}, "hint", "study-best-place")),
      edge_(make_label({}, "warning", "study-edge")),
      failures_(make_label({}, "error", "study-failures")),
      warnings_(make_label({}, "warning", "study-warnings")),
      outcome_(make_label({}, "note", "study-outcome")),
      apply_(make_button("Apply the best point", "study-apply", [this] { apply_best(); })),
      export_(make_button("Export CSV…", "study-export", [this] { export_table(); })) {
    figure_->setMinimumContentsLength(26);
    figure_->setAccessibleName("Figure");
    figure_->view()->setMinimumWidth(
        fontMetrics().horizontalAdvance(
            "Oscillator, fundamental circulating: compressed duration") +
        30);
    sense_->addItems({"Highest is best", "Lowest is best"});
    sense_->setMinimumContentsLength(12);
    as_xi_->setObjectName("study-xi");
    as_xi_->setToolTip("The crystal's length over the confocal parameter");
    apply_->setToolTip("Sets these values in the config. Edit > Undo takes them back.");
    export_->setToolTip("A row for each point, with every figure");

    auto* top = new QHBoxLayout;
    top->addWidget(new QLabel("Figure"));
    top->addWidget(figure_);
    top->addWidget(sense_);
    top->addWidget(as_xi_);
    top->addStretch();
    top->addWidget(export_);
    auto* plots = new QHBoxLayout;
    plots->addWidget(charts_[0], 1);
    plots->addWidget(charts_[1], 1);
    auto* words = new QVBoxLayout;
    words->setSpacing(1);
    words->addWidget(best_value_);
    words->addWidget(best_place_);
    auto* verdict = new QHBoxLayout;
    verdict->addLayout(words, 1);
    verdict->addWidget(apply_);
    auto* card = new Card;
    card->body->addLayout(verdict);
    card->body->addWidget(edge_);
    card->body->addWidget(outcome_);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->addLayout(top);
    column->addLayout(plots, 1);
    column->addWidget(failures_);
    column->addWidget(warnings_);
    column->addWidget(card);
    outcome_->hide();

    redraw_.setSingleShot(true);
    redraw_.setInterval(120);
    connect(&redraw_, &QTimer::timeout, this, &StudyView::refresh);
    connect(figure_, &QComboBox::activated, this, &StudyView::refresh);
    connect(sense_, &QComboBox::activated, this, &StudyView::refresh);
    connect(as_xi_, &QCheckBox::clicked, this, &StudyView::refresh);
    connect(&worker_, &Worker::failed, this, [this](const Remark& fault) {
        set_role(outcome_, "error");
        say(outcome_, "The point was not applied. " + sentence_of(fault));
    });
    refresh();
}

void StudyView::expect(std::vector<std::string> figures) {
    expected_ = std::move(figures);
    refresh();
}

std::string StudyView::figure() const { return figure_->currentData().toString().toStdString(); }

void StudyView::begin(const Json& identity, std::optional<Goal> goal) {
    axes_ = grid_axes_of(identity.at("axes"));
    identity_ = identity;
    goal_ = std::move(goal);
    points_ = Json(goal_ ? 0 : (axes_.empty() ? 1 : axes_[0].places.size()), nullptr);
    concluded_ = false;
    remarks_.clear();
    outcome_->hide();
    if (goal_) {
        for (StudyAxis& axis : axes_) {
            axis.dimension.view = {axis.places.front(), axis.places.back()};
            axis.places.clear();
        }
        sense_->setCurrentIndex(goal_->highest ? 0 : 1);
        offer_figures();
        figure_->setCurrentIndex(figure_->findData(qt(goal_.value().figure)));
    }
    refresh();
}

void StudyView::set_point(std::size_t index, Json point) {
    points_.at(index) = std::move(point);
    if (!redraw_.isActive()) {
        redraw_.start();
    }
}

void StudyView::add_trial(Json trial) {
    for (StudyAxis& axis : axes_) {
        axis.places.push_back(trial.at("values").at(axis.key));
    }
    points_.push_back(nullptr);
    set_point(points_.size() - 1, std::move(trial));
}

void StudyView::finish(const Json& result) {
    if (goal_) {
        add_trial(result.at("best"));
        concluded_ = true;
    }
    for (const char* kind : {"failed_outputs", "warnings"}) {
        for (const Json& line : result.value(kind, Json::array())) {
            remarks_ << sentence_of(remark_in(line));
        }
    }
    refresh();
}

void StudyView::clear() {
    identity_ = nullptr;
    goal_.reset();
    axes_.clear();
    points_.clear();
    remarks_.clear();
    refresh();
}

std::size_t StudyView::done() const {
    return std::count_if(points_.begin(), points_.end(),
                         [](const Json& point) { return !point.is_null(); });
}

void StudyView::offer_figures() {
    std::vector<std::string> paths = {"efficiency"};
    add_once(paths, expected_);
    if (goal_) {
        add_once(paths, goal_->figure);
    }
    const auto ran = std::find_if(points_.begin(), points_.end(),
                                  [](const Json& point) { return point.contains("summary"); });
    if (ran != points_.end()) {
        const auto numbers = figures_in(ran->at("summary"));
        for (const char* part : {".out.", "thermal.", ""}) {
            for (const auto& [path, value] : numbers) {
                if (path.find(part) != std::string::npos && path != "version" &&
                    !path.starts_with("timing.")) {
                    add_once(paths, path);
                }
            }
        }
    } else if (!points_.empty() && !figure().empty()) {
        add_once(paths, figure());  // The choice outlasts the wait for the first point.
    }
    if (paths != offered_) {
        const QVariant chosen = figure_->currentData();
        offered_ = std::move(paths);
        figure_->clear();
        for (const std::string& path : offered_) {
            figure_->addItem(qt(figure_label(path)), qt(path));
        }
        figure_->setCurrentIndex(std::max(0, figure_->findData(chosen)));
    }
}

StudyFigure StudyView::chosen_figure() const {
    const std::string path = figure();
    StudyFigure chosen{path, unit_of(path), column_of(points_, "summary." + path)};
    if (identity_.is_object() && identity_.value("shots", 1) > 1) {
        chosen.standard_errors = column_of(points_, "standard_error." + path);
    }
    return chosen;
}

/// `equivalents` gets the best point's waist in the form that is not shown.
std::vector<StudyAxis> StudyView::shown_axes(QStringList& equivalents) {
    std::vector<StudyAxis> axes = axes_;
    bool has_xi = false;
    for (StudyAxis& axis : axes) {
        const std::string key = axis.key.substr(0, axis.key.rfind('.')) + ".xi";
        StudyAxis other{key,
                        {.label = qt(key_label(key)), .logarithmic = true},
                        focusing_of(axis.key, axis.places, points_)};
        if (other.places.empty()) {
            continue;
        }
        has_xi = true;
        if (as_xi_->isChecked()) {
            std::swap(axis, other);
        }
        if (best_) {
            equivalents << other.text(*best_);
        }
    }
    as_xi_->setVisible(has_xi);
    return axes;
}

void StudyView::refresh() {
    redraw_.stop();
    offer_figures();
    const StudyFigure shown = chosen_figure();
    const bool highest = sense_->currentIndex() == 0;
    best_ = shown.best(highest);
    // The last trials were made on a finer grid. Only the answer is run as its config would be.
    if (concluded_ && goal_ && goal_->figure == shown.path && goal_->highest == highest) {
        best_ = points_.size() - 1;
    }
    QStringList equivalents;
    const std::vector<StudyAxis> axes = shown_axes(equivalents);
    for (std::size_t i = 0; i < charts_.size(); ++i) {
        Chart chart;
        if (goal_ && i < axes.size()) {
            chart = trials_chart(axes[i], shown, best_);
        } else if (i == 0 && best_) {
            chart = sweep_chart(axes, shown, best_);
        }
        chart.absence = identity_.is_null() ? "Choose what to vary, and start. The plot fills in "
                                              "as the points finish."
                                            : "No point has this figure yet.";
        charts_[i]->show_chart(std::move(chart));
    }
    charts_[1]->setVisible(goal_ && axes.size() > 1);
    const Dimension quantity = shown.dimension();
    best_value_->setText(
        best_ ? quantity.label + " = " +
                    quantity_text(shown.values[*best_], quantity.unit, quantity.shown_unit)
              : "No best point yet");
    say(best_place_, best_ ? QString(highest ? "Highest at " : "Lowest at ") +
                                 (QStringList(place_text(axes, *best_)) + equivalents).join(", ")
                           : "");
    say(edge_, best_ && (goal_ ? concluded_ : done() == planned()) ? edge_text(axes_, *best_) : "");
    apply_->setEnabled(best_.has_value());
    export_->setEnabled(done() > 0);
    show_remarks(axes);
}

void StudyView::show_remarks(const std::vector<StudyAxis>& axes) {
    QString first_failure;
    int failed = 0;
    QStringList warnings = remarks_;
    std::set<std::string> kinds;
    const Json::json_pointer place("/summary/warnings");
    for (std::size_t i = 0; i < points_.size(); ++i) {
        const Json& point = points_[i];
        if (point.contains("error") && failed++ == 0) {
            first_failure = place_text(axes, i) + ": " + sentence_of(remark_in(point["error"]));
        }
        for (std::size_t j = 0; point.contains(place) && j < point[place].size(); ++j) {
            const std::string line = point[place][j];
            if (kinds.insert(line.substr(0, line.find(':'))).second) {
                warnings << "At " + place_text(axes, i) + ": " + sentence_of(remark_in(line));
            }
        }
    }
    say(failures_, failed == 0 ? ""
                               : QString("%1 of the points failed. The first, at %2")
                                     .arg(failed)
                                     .arg(first_failure.left(400)));
    warnings_->setToolTip(warnings.join('\n').toHtmlEscaped());
    if (warnings.size() > 3) {
        warnings = warnings.first(2) << "The exported table has the other warnings.";
    }
    say(warnings_, warnings.join('\n'));
}

void StudyView::apply_best() {
    if (!best_) {
        return;
    }
    worker_.replace([this, identity = identity_, values = points_[*best_].value("values", Json()),
                     place = place_text(axes_, *best_)]() -> Worker::Finish {
        return [this, place, config = identity.at("config"),
                settings = settings_for(identity, values, bench_.registry),
                varied = values.size()] {
            // The figure belongs to the config that was studied, whatever was edited since.
            const bool same = bench_.document.runnable() == config;
            if (!same && !may_replace_setup()) {
                return;
            }
            Json changed = same ? bench_.document.json() : config;
            for (const auto& setting : settings.items()) {
                set_key(changed, setting.key(), setting.value());
            }
            bench_.document.replace(std::move(changed));
            set_role(outcome_, "note");
            say(outcome_,
                "Applied: " + place + "." +
                    (settings.size() > varied
                         ? " The crystal's automatic values are now those of the study."
                         : "") +
                    (dumped(settings).find("crystal.delta_k") != std::string::npos
                         ? " While Δk is set, the temperature, angle and period do not change it."
                         : "") +
                    (same ? "" : " The rest of the set-up is again as it was studied."));
        };
    });
}

bool StudyView::may_replace_setup() {
    QMessageBox question(QMessageBox::Question, "The set-up has changed",
                         "This point belongs to another set-up than the one that is open. Replace "
                         "the open one with it?",
                         QMessageBox::Cancel, this);
    const QPushButton* replace = question.addButton("Replace", QMessageBox::AcceptRole);
    question.setDefaultButton(QMessageBox::Cancel);
    question.exec();
    return question.clickedButton() == replace;
}

void StudyView::export_table() {
    QFileDialog dialog(this, "Export the points", {}, "CSV (*.csv)");
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix("csv");
    if (dialog.exec() != QDialog::Accepted) {
        return;
    }
    const QString file = dialog.selectedFiles().at(0);
    Json finished = Json::array();
    std::copy_if(points_.begin(), points_.end(), std::back_inserter(finished),
                 [](const Json& point) { return !point.is_null(); });
    try {
        save_file(file, QByteArray::fromStdString(csv_of_points(identity_["axes"], finished)));
        Q_EMIT bench_.told("Exported " + file);
    } catch (const std::exception& fault) {
        set_role(outcome_, "error");
        say(outcome_, capitalised(fault.what()));
    }
}

}  // namespace triwave::gui
