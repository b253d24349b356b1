#include "matching/tuning_panel.hpp"

#include <cmath>

#include "api/config.hpp"
#include "common/widgets.hpp"
#include "matching/question_form.hpp"
#include "matching/solution_tables.hpp"
#include "plotting/chart_view.hpp"
#include "plotting/colours.hpp"

namespace triwave::gui {
namespace {

constexpr std::size_t scan_points = 121;

/// A setting of a solution, as an axis.
struct Setting {
    QString label;
    std::string key;  ///< Whose rule gives its units.
    double value;

    [[nodiscard]] const Rule& rule() const { return *general_rules().find(key); }
    [[nodiscard]] Dimension dimension() const { return {label, rule().unit, rule().usual_unit}; }
};

Setting setting_of(Swept swept, Mixing mixing, const Cut& cut) {
    switch (swept) {
        case Swept::temperature: return {"Temperature", "crystal.temperature", cut.temperature_K};
        case Swept::period: return {"Poling period", "crystal.poling_period", cut.poling_period_m};
        case Swept::theta: return {"Angle θ", "crystal.theta", cut.theta_rad};
        case Swept::phi: return {"Angle φ", "crystal.phi", cut.phi_rad};
        default:
            const std::size_t place = swept == Swept::pump ? 2 : 0;
            return {qt(wave_heading(mixing, place)), "waves.wave.wavelength",
                    cut.waves[place].wavelength_m};
    }
}

/// The setting of the crystal that keeps this kind of solution matched as the wavelength moves.
Swept knob_of(const MatchSolution& solution) {
    if (solution.solved == Unknown::temperature) {
        return Swept::temperature;
    }
    if (solution.cut.poling_period_m > 0) {
        return Swept::period;
    }
    if (solution.polarizations().find_first_not_of("XYZ") == std::string::npos) {
        return Swept::temperature;  // Along an axis
    }
    return solution.plane == "XY" ? Swept::phi : Swept::theta;
}

bool moves_light(Swept swept) { return swept == Swept::fundamental || swept == Swept::signal; }

/// The most usual first.
std::vector<Swept> scans_for(Mixing mixing, const Material& material,
                             const MatchSolution& solution) {
    const bool heatable = material.has(plugin::trait::temperature_term);
    const Swept knob = knob_of(solution);
    std::vector<Swept> scans;
    if (knob == Swept::theta || knob == Swept::phi) {
        scans.push_back(knob);
    }
    if (heatable) {
        scans.push_back(Swept::temperature);
    }
    if (solution.cut.poling_period_m > 0) {
        scans.push_back(Swept::period);
    }
    if (heatable || knob != Swept::temperature) {
        scans.insert(mixing == Mixing::down_conversion ? scans.end() : scans.begin(),
                     mixing == Mixing::shg ? Swept::fundamental : Swept::signal);
    }
    if (mixing != Mixing::shg) {
        scans.push_back(Swept::pump);
    }
    return scans;
}

std::array<double, 2> range_for(Swept swept, double value, const Material& material,
                                const MatchSolution& solution) {
    if (swept == Swept::temperature) {
        return {std::min(zero_celsius + 20, value), std::max(zero_celsius + 200, value + 20)};
    }
    if (swept == Swept::theta || swept == Swept::phi) {
        return {std::max(0.0, value - 5 * degree), std::min(pi, value + 5 * degree)};
    }
    if (!moves_light(swept)) {
        return {0.96 * value, 1.04 * value};
    }
    // Keep all three waves where the crystal is clear. An unknown edge is NaN, which fmax skips.
    const plugin::Range clear = usable_wavelengths_m(material);
    const double reach = knob_of(solution) == Swept::temperature ? 1.03 : 1.35;
    const double pump = solution.cut.waves[2].wavelength_m;
    const double least = swept == Swept::fundamental
                             ? 2 * clear.low
                             : std::fmax(1.05 * pump, pump / (1 - pump / clear.high));
    return {std::min(value, std::fmax(value / reach, 1.01 * least)),
            std::max(value, std::fmin(value * reach, 0.99 * clear.high))};
}

/// The question that holds all of the solution but what is scanned and what answers to it.
MatchQuery query_through(const Question& question, const MatchSolution& solution, Swept swept) {
    const Cut& cut = solution.cut;
    const bool shg = question.mixing == Mixing::shg;
    MatchQuery query = question.query;
    query.first_m = cut.waves[0].wavelength_m;
    query.second_m.reset();
    query.pump_m = shg ? std::nullopt : std::optional(cut.waves[2].wavelength_m);
    query.polarizations = solution.polarizations();
    query.plane = solution.plane;
    query.theta_rad = cut.theta_rad;
    query.phi_rad = cut.phi_rad;
    query.temperature_K = cut.temperature_K;
    query.period_m = cut.poling_period_m > 0 ? std::optional(cut.poling_period_m) : std::nullopt;
    query.solve = shg ? Unknown::fundamental : Unknown::wavelength;
    if (moves_light(swept)) {
        const Swept knob = knob_of(solution);
        query.solve = knob == Swept::temperature
                          ? Unknown::temperature
                          : (knob == Swept::period ? Unknown::period : Unknown::angle);
    }
    return query;
}

/// A value of the scan may have several solutions. Each continues the branch that is nearest.
void add_branches(Chart& chart, const TuningCurve& tuning, const QString& name,
                  const QColor& colour, const std::function<double(const Cut&)>& height) {
    std::vector<Curve> branches;
    std::vector<std::size_t> open;
    for (auto point = tuning.points.begin(); point != tuning.points.end();) {
        const double x = point->value;
        std::vector<double> heights;
        for (; point != tuning.points.end() && point->value == x; ++point) {
            heights.push_back(height(point->solution.cut));
        }
        // Where values in between had no solution, the line has a gap.
        const double step = (tuning.points.back().value - tuning.points.front().value) / 20;
        std::erase_if(open, [&](std::size_t branch) {
            return tuning.points.size() > 40 &&
                   std::abs(x - branches[branch].x.back()) > std::abs(step);
        });
        std::vector<std::size_t> continued;
        while (!heights.empty()) {
            std::size_t branch = branches.size();
            std::size_t taken = 0;
            double least = HUGE_VAL;
            for (const std::size_t candidate : open) {
                for (std::size_t i = 0; i < heights.size(); ++i) {
                    const double distance = std::abs(heights[i] - branches[candidate].y.back());
                    if (distance < least) {
                        least = distance;
                        branch = candidate;
                        taken = i;
                    }
                }
            }
            if (branch == branches.size()) {
                branches.push_back({branches.empty() ? name : QString(), colour});
            }
            branches[branch].x.push_back(x);
            branches[branch].y.push_back(heights[taken]);
            heights.erase(heights.begin() + static_cast<std::ptrdiff_t>(taken));
            std::erase(open, branch);
            continued.push_back(branch);
        }
        open = std::move(continued);
    }
    for (Curve& branch : branches) {
        branch.stroke = branch.x.size() > 1 ? Stroke::solid : Stroke::dots;
        chart.curves.push_back(std::move(branch));
    }
}

Chart chart_of(const TuningCurve& tuning, Mixing mixing, const MatchSolution& solution) {
    const Swept answer = moves_light(tuning.swept) ? knob_of(solution) : Swept::signal;
    const Setting x = setting_of(tuning.swept, mixing, solution.cut);
    const Setting y = setting_of(answer, mixing, solution.cut);
    const bool pair = answer == Swept::signal && mixing != Mixing::shg;
    const bool held = mixing != Mixing::shg && tuning.swept != Swept::pump;
    Chart chart{.title = "Tuning of " + qt(solution.polarizations()) +
                         (held ? ", " + qt(wave_name(mixing, 2)) + " held" : QString()),
                .x = x.dimension(),
                .y = y.dimension(),
                .absence = "Nothing matches in this range."};
    add_branches(chart, tuning, pair ? y.label : QString(), colour_of(mixing, 0),
                 [&](const Cut& cut) { return setting_of(answer, mixing, cut).value; });
    if (pair) {
        chart.y.label = "Wavelength";
        add_branches(chart, tuning, qt(wave_heading(mixing, 1)), colour_of(mixing, 1),
                     [](const Cut& cut) { return cut.waves[1].wavelength_m; });
    }
    if (solution.solved != Unknown::delta_k && solution.acceptance) {
        chart.mark = QPointF(x.value, y.value);
    }
    return chart;
}

Dimension mismatch_axis() { return {"Δk", "1/m", "1/mm"}; }

/// Along the scan, with all else held as in the solution.
Chart mismatch_chart(const Material& material, const Question& question,
                     const MatchSolution& solution, const Scan& scan) {
    MatchQuery query = query_through(question, solution, scan.swept);
    query.solve = Unknown::delta_k;
    const Setting scanned = setting_of(scan.swept, question.mixing, solution.cut);
    Chart chart{.title = "Mismatch, with all else held",
                .x = scanned.dimension(),
                .y = mismatch_axis(),
                .mark = QPointF(scanned.value, solution.cut.delta_k_per_m)};
    add_branches(chart, unless_refused([&] {
                            return tuning_curve(material, query, scan);
                        }).value_or(TuningCurve()),
                 {}, series_colour(0), [](const Cut& cut) { return cut.delta_k_per_m; });
    return chart;
}

}  // namespace

TuningPanel::TuningPanel(Registry& registry)
    : registry_(registry),
      swept_(new Choice("match-scan")),
      from_(new QuantityLine),
      to_(new QuantityLine),
      error_(make_label({}, "error", "match-scan-error")),
      controls_(new QWidget),
      view_(new ChartView("match-tuning")),
      mismatch_(new ChartView("match-mismatch")),
      remarks_(make_label({}, "hint", "match-scan-remarks")) {
    from_->setObjectName("match-from");
    to_->setObjectName("match-to");
    auto* controls = new QHBoxLayout(controls_);
    controls->setContentsMargins({});
    controls->addWidget(new QLabel("Scan"));
    controls->addWidget(swept_, 4);
    swept_->setMaximumWidth(180);
    for (QuantityLine* field : {from_, to_}) {
        controls->addWidget(new QLabel(field == from_ ? "from" : "to"));
        controls->addWidget(field, 3);
        field->setMaximumWidth(120);
        connect(field, &QLineEdit::textEdited, this, [this] {
            own_range_ = true;
            trace();
        });
    }
    controls->addStretch();
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->addWidget(controls_);
    column->addWidget(error_);
    auto* plots = new QHBoxLayout;
    plots->addWidget(view_, 1);
    plots->addWidget(mismatch_, 1);
    column->addLayout(plots, 1);
    column->addWidget(remarks_);
    error_->hide();
    connect(swept_, &QComboBox::activated, this, [this] {
        chosen_ = static_cast<Swept>(swept_->currentData().toInt());
        propose_range();
        trace();
    });
    connect(&worker_, &Worker::failed, this,
            [this](const Remark& fault) { show_absence(sentence_of(fault.text)); });
}

void TuningPanel::show_solution(const Question& question, const MatchSolution& solution) {
    const Material material = material_for(question, solution, registry_);
    const bool alike =
        question.mixing == question_.mixing && solution.material == solution_.material;
    const QVariant before = swept_->currentData();
    controls_->show();
    question_ = question;
    solution_ = solution;
    material_ = material;
    swept_->clear();
    for (const Swept swept : scans_for(question.mixing, material, solution)) {
        swept_->addItem(setting_of(swept, question.mixing, solution.cut).label,
                        static_cast<int>(swept));
        if (swept == chosen_) {
            swept_->setCurrentIndex(swept_->count() - 1);
        }
    }
    if (!own_range_ || !alike || swept_->currentData() != before) {
        propose_range();
    }
    trace();
}

void TuningPanel::show_crossed(const NoncollinearSolution& solution) {
    worker_.replace([] { return Worker::Finish(); });
    controls_->hide();
    say(error_, {});
    say(remarks_, {});
    const Dimension signal{"Signal", "m", "nm"};
    Chart gain{"Gain of a weak signal", signal, {"Gain", "1"}, {{"", wave_colour("signal")}}};
    Chart mismatch{
        "Mismatch of the crossed waves", signal, mismatch_axis(), {{"", series_colour(0)}}};
    for (const GainPoint& point : solution.spectrum) {
        gain.curves[0].x.push_back(point.signal_m);
        gain.curves[0].y.push_back(point.gain);
        mismatch.curves[0].y.push_back(point.delta_k_per_m);
    }
    mismatch.curves[0].x = gain.curves[0].x;
    gain.cursor = mismatch.cursor = solution.centre.signal_m;
    view_->show_chart(std::move(gain));
    mismatch_->show_chart(std::move(mismatch));
}

void TuningPanel::propose_range() {
    own_range_ = false;
    if (!material_ || swept_->count() == 0) {
        return;
    }
    const auto swept = static_cast<Swept>(swept_->currentData().toInt());
    const Setting setting = setting_of(swept, question_.mixing, solution_.cut);
    const auto [from, to] = range_for(swept, setting.value, *material_, solution_);
    const int digits = setting.rule().usual_unit == "nm" ? 5 : 3;
    const auto text = [&](double value) {
        const bool whole = setting.rule().usual_unit == "nm";
        return qt(spelled_quantity(whole ? std::round(value * 1e9) / 1e9 : value,
                                   setting.rule().usual_unit, digits));
    };
    for (const auto& [field, end] : {std::pair{from_, from}, {to_, to}}) {
        field->set_rule(setting.rule());
        field->show_quantity(text(end));
    }
}

void TuningPanel::show_absence(const QString& reason) {
    view_->show_chart({.absence = reason});
    mismatch_->show_chart({});
    say(remarks_, {});
}

void TuningPanel::trace() {
    const auto give_up = [this](const QString& reason) {
        worker_.replace([] { return Worker::Finish(); });
        show_absence(reason);
    };
    say(error_, {});
    if (!material_ || swept_->count() == 0) {
        give_up("This crystal's formulas leave nothing to tune in this cut.");
        return;
    }
    Scan scan{.swept = static_cast<Swept>(swept_->currentData().toInt()), .count = scan_points};
    for (QuantityLine* field : {from_, to_}) {
        try {
            const std::optional<double> value =
                typed_value(*field, setting_of(scan.swept, question_.mixing, solution_.cut).key);
            if (!value) {
                throw InputError("give both ends of the scan");
            }
            (field == from_ ? scan.from : scan.to) = *value;
            set_role(field, "");
        } catch (const InputError& fault) {
            set_role(field, "invalid");
            say(error_, sentence_of(fault.reason()));
        }
    }
    if (!error_->text().isEmpty()) {
        give_up("The scan needs a range.");
        return;
    }
    worker_.replace(
        [this, scan, material = *material_, question = question_, solution = solution_] {
            const TuningCurve tuning =
                tuning_curve(material, query_through(question, solution, scan.swept), scan);
            QStringList warnings;
            for (const Remark& warning : tuning.warnings) {
                warnings << sentence_of(warning.text);
            }
            return [this, warnings, chart = chart_of(tuning, question.mixing, solution),
                    mismatch = mismatch_chart(material, question, solution, scan)] {
                view_->show_chart(chart);
                mismatch_->show_chart(mismatch);
                say(remarks_, warnings.isEmpty() ? QString() : "In this scan: " + warnings.front());
                remarks_->setToolTip(warnings.join('\n'));
            };
        });
}

}  // namespace triwave::gui
