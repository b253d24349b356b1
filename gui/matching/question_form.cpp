#include "matching/question_form.hpp"

#include <QCheckBox>
#include <QFormLayout>
#include <nlohmann/json.hpp>

#include "api/config.hpp"
#include "api/crystals.hpp"
#include "common/widgets.hpp"

namespace triwave::gui {
namespace {

constexpr const char* wavelength_key = "waves.wave.wavelength";
constexpr const char* own_crystal = "The config's own";

/// In the order of the menu.
constexpr std::array<std::optional<Unknown>, 6> unknowns = {
    std::nullopt,         Unknown::angle,      Unknown::period,
    Unknown::temperature, Unknown::wavelength, Unknown::delta_k};

QFormLayout* add_card(QVBoxLayout* column, const QString& heading) {
    auto* card = new Card(heading);
    auto* form = new QFormLayout;
    form->setVerticalSpacing(5);
    form->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
    card->body->addLayout(form);
    column->addWidget(card);
    return form;
}

}  // namespace

std::optional<double> typed_value(const QuantityLine& line, const std::string& key) {
    const QString text = line.quantity().trimmed();
    if (text.isEmpty()) {
        return std::nullopt;
    }
    bool bare = false;
    const double number = text.toDouble(&bare);
    return number_of(*general_rules().find(key), bare ? Json(number) : Json(text.toStdString()),
                     key);
}

QuestionForm::QuestionForm(Registry& registry, std::function<void()> edited)
    : registry_(registry), edited_(std::move(edited)) {
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(10);

    QFormLayout* form = add_card(column, "What to match");
    crystal_ = add_choice(form, "crystal", "Crystal", {});
    process_ = add_choice(form, "process", "Process",
                          {"Second harmonic", "Sum frequency", "Down-conversion"});
    add_field(form, "wavelength1", "", wavelength_key, "such as 1064 nm");
    add_field(form, "wavelength2", "", wavelength_key, "");
    beams_ = add_choice(form, "beams", "Beams", {"Collinear", "Crossed"});
    add_field(form, "crossing", "Seed angle", "waves.wave.tilt_x", "for the widest band");
    line("crossing")
        .set_rule(*general_rules().find("crystal.theta"));  // People give it in degrees.
    line("crossing").setToolTip("Between the signal and the pump, inside the crystal");
    add_field(form, "intensity", "Intensity", "waves.wave.intensity",
              qt(spelled_quantity(usual_pump_W_per_m2, "MW/cm^2", 6)));
    line("intensity").setToolTip("The pump's peak intensity, for the gain");
    add_field(form, "temperature", "Temperature", "crystal.temperature", "room, or solved");
    add_field(form, "length", "Length", "crystal.length", "such as 10 mm");
    solve_ = add_choice(
        form, "solve", "Solve for",
        {"What is left open", "Angle", "Period", "Temperature", "Wavelength", "Nothing: show Δk"});

    form = add_card(column, "Your light, to rank the crystals");
    add_field(form, "duration", "Duration", "waves.wave.duration", "cw");
    add_field(form, "waist", "Waist", "waves.wave.waist", "wide");

    form = add_card(column, "Optional");
    add_field(form, "polarizations", "Polarizations", "", "any, or such as ooe");
    line("polarizations")
        .setToolTip("Three of o, e, s, f, X, Y, Z: the two long waves, then the short one");
    plane_ = add_choice(form, "plane", "Plane", {"Any", "XY", "XZ", "YZ"});
    plane_->setToolTip("The principal plane of a biaxial crystal");
    add_field(form, "theta", "Angle θ", "crystal.theta", "any");
    add_field(form, "phi", "Angle φ", "crystal.phi", "any");
    add_field(form, "poling_period", "Poling period", "crystal.poling_period", "any");
    add_field(form, "poling_order", "Poling order", "crystal.poling_order", "1");
    add_field(form, "duty_cycle", "Duty cycle", "crystal.duty_cycle", "0.5");
    miller_ = new QCheckBox("Scale d by Miller's rule");
    miller_->setObjectName("match-miller");
    miller_->setToolTip(qt(general_rules().find("crystal.miller_scaling")->help));
    form->addRow(miller_);
    connect(miller_, &QCheckBox::clicked, this, [this] { edited_(); });
    column->addStretch();
    name_waves();
}

void QuestionForm::add_row(QFormLayout* form, const std::string& name, const QString& label,
                           QWidget* field, const std::string& key) {
    const Row row{new QLabel(label), field, make_label({}, "error", "match-" + qt(name) + "-error"),
                  key};
    row.label->setMinimumWidth(fontMetrics().horizontalAdvance("Poling period") + 6);
    form->addRow(row.label, field);
    form->addRow(row.error);
    row.error->hide();
    rows_[name] = row;
}

void QuestionForm::add_field(QFormLayout* form, const std::string& name, const QString& label,
                             const std::string& key, const QString& placeholder) {
    auto* field =
        new QuantityLine("match-" + qt(name), key.empty() ? Rule() : *general_rules().find(key));
    field->show_placeholder(placeholder);
    if (!key.empty()) {
        field->setToolTip(qt(general_rules().find(key)->help));
    }
    connect(field, &QLineEdit::textEdited, this, [this] { edited_(); });
    add_row(form, name, label, field, key);
}

QComboBox* QuestionForm::add_choice(QFormLayout* form, const std::string& name,
                                    const QString& label, const QStringList& entries) {
    auto* choice = new Choice("match-" + qt(name));
    choice->addItems(entries);
    connect(choice, &QComboBox::activated, this, [this, choice] {
        change_choice(choice);
        edited_();
    });
    add_row(form, name, label, choice);
    return choice;
}

QuantityLine& QuestionForm::line(const std::string& name) const {
    return dynamic_cast<QuantityLine&>(*rows_.at(name).field);
}

void QuestionForm::put(const std::string& name, const std::optional<double>& value) {
    line(name).show_quantity({});  // That brings back its usual unit.
    if (value) {
        line(name).show_quantity(qt(spelled_quantity(*value, line(name).unit(), 10)));
    }
}

void QuestionForm::list_crystals() {
    const QString text = crystal_->currentText();
    crystal_->clear();
    crystal_->addItem("All crystals", QString());
    if (!definition_.empty()) {
        crystal_->addItem(own_crystal);
    }
    const std::vector<MaterialEntry> entries = list_materials(registry_);
    for (const bool preferred : {true, false}) {
        crystal_->insertSeparator(crystal_->count());
        for (const MaterialEntry& entry : entries) {
            if (entry.preferred == preferred && entry.fault.empty() && entry.id != "custom") {
                crystal_->addItem(qt(crystal_label(entry.id)), qt(entry.id));
                crystal_->setItemData(crystal_->count() - 1, qt(entry.description),
                                      Qt::ToolTipRole);
            }
        }
    }
    crystal_->setCurrentIndex(text.isEmpty() ? 0 : std::max(0, crystal_->findText(text)));
}

void QuestionForm::show_question(const Question& question) {
    const MatchQuery& query = question.query;
    definition_ = question.definition;
    list_crystals();
    crystal_->setCurrentIndex(
        definition_.empty() ? std::max(0, crystal_->findData(qt(question.crystal))) : 1);
    mixing_ = question.mixing;
    process_->setCurrentIndex(static_cast<int>(mixing_));
    const bool down = mixing_ == Mixing::down_conversion;
    put("wavelength1", down ? query.pump_m : query.first_m);
    put("wavelength2", down ? query.first_m : query.second_m);
    put("temperature", query.temperature_K);
    put("length", query.length_m);
    // Pulses last from femtoseconds to nanoseconds, so no one unit suits them all.
    line("duration").show_quantity(query.duration_s ? qt(with_prefix(*query.duration_s, "s")) : "");
    put("waist", query.waist_m);
    put("crossing", question.crossing_rad);
    put("intensity", question.intensity_W_per_m2);
    beams_->setCurrentIndex(question.noncollinear ? 1 : 0);
    crystal_before_ = crystal_->currentText();
    put("theta", query.theta_rad);
    put("phi", query.phi_rad);
    put("poling_period", query.period_m);
    put("poling_order", query.poling_order);
    put("duty_cycle", query.duty_cycle);
    line("polarizations").setText(qt(query.polarizations));
    plane_->setCurrentIndex(std::max(0, plane_->findText(qt(query.plane))));
    solve_->setCurrentIndex(
        static_cast<int>(std::ranges::find(unknowns, query.solve) - unknowns.begin()));
    miller_->setChecked(query.miller_scaling);
    name_waves();
}

void QuestionForm::change_choice(const QComboBox* choice) {
    if (choice == crystal_ &&
        std::exchange(crystal_before_, crystal_->currentText()) != crystal_->currentText()) {
        // These were of the other crystal. A temperature that was typed here is the user's own
        // wish.
        for (const char* name :
             {"theta", "phi", "poling_period", "poling_order", "duty_cycle", "polarizations"}) {
            line(name).show_quantity({});
        }
        if (!line("temperature").isModified()) {
            line("temperature").show_quantity({});
        }
        plane_->setCurrentIndex(0);
    }
    mixing_ = static_cast<Mixing>(process_->currentIndex());
    name_waves();
}

void QuestionForm::name_waves() {
    const bool down = mixing_ == Mixing::down_conversion;
    const Row& second = rows_.at("wavelength2");
    rows_.at("wavelength1")
        .label->setText(down ? "Pump" : (mixing_ == Mixing::shg ? "Fundamental" : "Input 1"));
    second.label->setText(down ? "Signal" : "Input 2");
    line("wavelength2").setPlaceholderText(down ? "degenerate, or solved" : "such as 1550 nm");
    const bool crossed = down && beams_->currentIndex() == 1;
    for (const auto& [name, shown] : {std::pair{"wavelength2", mixing_ != Mixing::shg},
                                      {"beams", down},
                                      {"crossing", crossed},
                                      {"intensity", crossed}}) {
        rows_.at(name).label->setHidden(!shown);
        rows_.at(name).field->setHidden(!shown);
    }
}

void QuestionForm::complain(const std::string& name, const QString& message) {
    const Row& row = rows_.at(name);
    say(row.error, message);
    // A field that is still empty is asked for, and is no error.
    const bool untyped = row.field->inherits("QLineEdit") && line(name).text().isEmpty();
    set_role(row.error, untyped ? "note" : "error");
    set_role(row.field, message.isEmpty() || untyped ? "" : "invalid");
}

std::optional<Question> QuestionForm::read() {
    for (const auto& [name, row] : rows_) {
        complain(name, {});
    }
    bool sound = true;
    const auto value = [&](const std::string& name, bool needed = false) -> std::optional<double> {
        try {
            const std::optional<double> typed = typed_value(line(name), rows_.at(name).key);
            if (typed || !needed) {
                return typed;
            }
            complain(name, "Fill this in.");
        } catch (const InputError& fault) {
            complain(name, sentence_of(fault.reason()));
        }
        sound = false;
        return std::nullopt;
    };
    Question question{.crystal = crystal_->currentData().toString().toStdString(),
                      .definition = crystal_->currentText() == own_crystal ? definition_ : "",
                      .mixing = mixing_};
    MatchQuery& query = question.query;
    query.solve = unknowns.at(static_cast<std::size_t>(solve_->currentIndex()));
    if (mixing_ == Mixing::shg) {
        query.solve = query.solve == Unknown::wavelength ? Unknown::fundamental : query.solve;
        query.first_m = value("wavelength1", query.solve != Unknown::fundamental);
    } else if (mixing_ == Mixing::sfg) {
        query.first_m = value("wavelength1", true);
        query.second_m = value("wavelength2", true);
    } else {
        query.pump_m = value("wavelength1", true);
        question.noncollinear = beams_->currentIndex() == 1;
        query.first_m = value("wavelength2", question.noncollinear);
        if (question.noncollinear) {
            question.crossing_rad = value("crossing");
            question.intensity_W_per_m2 = value("intensity");
        }
    }
    query.polarizations = line("polarizations").text().remove(' ').remove(',').toStdString();
    query.plane = plane_->currentIndex() > 0 ? plane_->currentText().toStdString() : "";
    query.theta_rad = value("theta");
    query.phi_rad = value("phi");
    query.temperature_K = value("temperature");
    query.period_m = value("poling_period");
    query.poling_order = static_cast<int>(value("poling_order").value_or(query.poling_order));
    query.duty_cycle = value("duty_cycle").value_or(query.duty_cycle);
    query.length_m = value("length", true).value_or(0);
    query.duration_s = value("duration");
    query.waist_m = value("waist");
    query.miller_scaling = miller_->isChecked();
    return sound ? std::optional(question) : std::nullopt;
}

bool QuestionForm::blame(const Remark& fault) {
    std::string name = fault.key.substr(fault.key.rfind('.') + 1);
    if (name.starts_with("wavelength")) {
        name = mixing_ == Mixing::shg ? "wavelength1" : "wavelength2";
    } else if (name == "material" || name == "polarization") {
        name = name == "material" ? "crystal" : "polarizations";
    }
    if (rows_.contains(name)) {
        complain(name, sentence_of(fault.text));
    }
    return rows_.contains(name);
}

}  // namespace triwave::gui
