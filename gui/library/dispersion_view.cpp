#include "library/dispersion_view.hpp"

#include <QGridLayout>
#include <QHeaderView>
#include <QLineEdit>
#include <QScrollArea>
#include <QTableWidget>
#include <cmath>
#include <nlohmann/json.hpp>

#include "plotting/chart_view.hpp"
#include "plotting/colours.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

struct Row {
    const char* label;
    const char* key;
    double unit;  ///< In SI.
    int digits;
};
constexpr std::array<Row, 5> table_rows = {{{"Index n", "index", 1, 7},
                                            {"Group index", "group_index", 1, 7},
                                            {"GVD (fs²/mm)", "gvd_s2_per_m", 1e-27, 5},
                                            {"TOD (fs³/mm)", "tod_s3_per_m", 1e-42, 5},
                                            {"dn/dT (10⁻⁶/K)", "dn_dT_per_K", 1e-6, 4}}};

/// Where the crystal is clear, or else where it was fitted, or else about the near infrared.
plugin::Range plotted_wavelengths_m(const Material& material) {
    const plugin::Range clear = material.info().transparency_m;
    const plugin::Range fitted = material.fitted_wavelengths_m(material.info().axes);
    double low = std::isnan(clear.low) ? fitted.low : clear.low;
    const double high = std::isnan(clear.high) ? fitted.high : clear.high;
    if (std::isnan(low)) {
        low = std::fmin(0.4e-6, high / 5);
    }
    return {low, high > low ? high : 5 * low};
}

/// GVD soars at the edges of transparency. If that would flatten the rest, the view leaves it out.
std::optional<std::array<double, 2>> view_without_edges(const std::vector<Curve>& curves) {
    std::vector<double> values;
    for (const Curve& curve : curves) {
        std::copy_if(curve.y.begin(), curve.y.end(), std::back_inserter(values),
                     [](double y) { return std::isfinite(y); });
    }
    if (values.empty()) {
        return std::nullopt;
    }
    std::sort(values.begin(), values.end());
    const double low = values[values.size() / 6];
    const double high = values[values.size() * 5 / 6];
    const double width = high - low;
    if (width <= 0 || values.back() - values.front() < 5 * width) {
        return std::nullopt;
    }
    return std::array{std::max(low - width, values.front()), std::min(high + width, values.back())};
}

/// Marks the field if it throws.
double read_field(QuantityLine* field, const char* si_unit, const char* usual_unit) {
    try {
        const double value = typed_quantity(field->quantity(), si_unit, usual_unit);
        if (!(value > 0)) {
            throw InputError(std::string("it must be above 0 ") + si_unit);
        }
        set_role(field, "");
        return value;
    } catch (const InputError& fault) {
        set_role(field, "invalid");
        throw InputError(field->accessibleName().toStdString(), fault.what());
    }
}

}  // namespace

double typed_quantity(const QString& text, const char* si_unit, const char* usual_unit) {
    bool bare = false;
    static_cast<void>(text.toDouble(&bare));
    return parse_quantity((bare ? text + ' ' + usual_unit : text).toStdString(), si_unit,
                          usual_unit);
}

DispersionView::DispersionView(const QString& prefix)
    : wavelength_(new QuantityLine({}, *general_rules().find("waves.wave.wavelength"))),
      temperature_(new QuantityLine({}, *general_rules().find("crystal.temperature"))),
      values_(make_table({}, prefix + "-values")),
      remark_(make_label({}, "warning", prefix + "-remark")) {
    wavelength_->show_quantity("1064 nm");
    temperature_->show_quantity("25 C");
    auto* card = new Card;
    auto* fields = new QGridLayout;
    int column = 0;
    for (const auto& [field, name] :
         {std::pair(wavelength_, "wavelength"), std::pair(temperature_, "temperature")}) {
        field->setObjectName(prefix + '-' + name);
        field->setAccessibleName(capitalised(name));
        fields->addWidget(make_label(capitalised(name), "hint"), 0, column);
        fields->addWidget(field, 1, column++);
        connect(field, &QLineEdit::textChanged, this, [this] { redraw(); });
    }
    values_->setRowCount(static_cast<int>(table_rows.size()));
    values_->setSelectionMode(QAbstractItemView::NoSelection);
    values_->setFixedHeight(6 * values_->verticalHeader()->defaultSectionSize() + 8);
    card->body->addLayout(fields);
    card->body->addWidget(values_);
    card->body->addWidget(remark_);
    card->body->addWidget(make_label("A dashed curve is outside the fitted range.", "hint"));
    card->body->addStretch();

    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(0, 8, 0, 0);
    grid->setSpacing(8);
    QWidget* corner = make_scroller(card);
    corner->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    grid->addWidget(corner, 0, 0);
    int place = 0;
    for (const char* name : {"-index", "-group-index", "-gvd"}) {
        auto* chart = charts_.at(place++) = new ChartView(prefix + name);
        grid->addWidget(chart, place / 2, place % 2);
    }
    for (const int line : {0, 1}) {
        grid->setRowStretch(line, 1);
        grid->setColumnStretch(line, 1);
    }
}

void DispersionView::show_material(const Material& material) {
    material_ = material;
    redraw();
}

void DispersionView::show_nothing(const QString& reason) {
    material_.reset();
    values_->hide();
    say(remark_, {});
    for (ChartView* chart : charts_) {
        chart->show_chart({.absence = reason});
    }
}

void DispersionView::redraw() {
    if (!material_) {
        return;
    }
    const Material material = *material_;
    values_->hide();
    std::optional<double> temperature_K;
    std::optional<double> wavelength_m;
    try {
        temperature_K = read_field(temperature_, "K", "C");
        wavelength_m = read_field(wavelength_, "m", "nm");
        tabulate(material, *temperature_K, *wavelength_m);
    } catch (const std::runtime_error& fault) {
        set_role(remark_, "error");
        say(remark_, capitalised(fault.what()));
    }
    QString absence = "Give a temperature, such as 25 C.";
    try {
        if (temperature_K) {
            draw_curves(material, *temperature_K, wavelength_m);
            return;
        }
    } catch (const std::runtime_error& fault) {  // A plugin may refuse.
        absence = capitalised(fault.what());
    }
    for (ChartView* chart : charts_) {
        chart->show_chart({.absence = absence});
    }
}

void DispersionView::tabulate(const Material& material, double temperature_K, double wavelength_m) {
    const Json sheet = crystal_datasheet(material, wavelength_m, temperature_K);
    QStringList headings = {""};
    for (const auto& axis : sheet["axes"].items()) {
        headings << qt(axis.key());
    }
    values_->setColumnCount(static_cast<int>(headings.size()));
    values_->setHorizontalHeaderLabels(headings);
    values_->show();
    for (int line = 0; line < values_->rowCount(); ++line) {
        const Row& row = table_rows.at(line);
        const bool lacking =
            row.key == std::string_view("dn_dT_per_K") && sheet["temperature_term"] == false;
        int column = 0;
        values_->setItem(line, column++, new QTableWidgetItem(row.label));
        for (const Json& axis : sheet["axes"]) {
            const Json& value = axis[row.key];
            values_->setItem(
                line, column++,
                new QTableWidgetItem(value.is_number() && !lacking
                                         ? Scale{1 / row.unit}.text(value.get<double>(), row.digits)
                                         : "–"));
        }
    }
    QStringList warnings;
    for (const Json& warning : sheet["warnings"]) {
        warnings << qt(warning.get<std::string>());
    }
    set_role(remark_, "warning");
    say(remark_, warnings.join('\n'));
}

void DispersionView::draw_curves(const Material& material, double temperature_K,
                                 std::optional<double> wavelength_m) {
    constexpr int intervals = 240;
    const plugin::Range span = plotted_wavelengths_m(material);
    const Dimension x{"Wavelength", "m", "um"};
    const QString at = " at " + quantity_text(temperature_K, "K", "C");
    std::array<Chart, 3> charts = {
        {{"Refractive index" + at, x, {"n"}},
         {"Group index" + at, x, {"Group index"}},
         {"Group-velocity dispersion" + at, x, {"GVD", "s^2/m", "fs^2/mm"}}}};
    std::size_t place = 0;
    for (const PrincipalAxis& axis : principal_axes(material)) {
        const plugin::Range fitted = material.fitted_wavelengths_m(1U << axis.number);
        const QColor colour = series_colour(place++);
        std::vector<double> wavelengths;
        std::array<std::vector<double>, 3> values;
        for (int i = 0; i <= intervals; ++i) {
            wavelengths.push_back(span.low * std::pow(span.high / span.low, 1.0 * i / intervals));
            const AxisOptics optics =
                axis_optics(material, axis, wavelengths.back(), temperature_K);
            values[0].push_back(optics.index);
            values[1].push_back(optics.group_index);
            values[2].push_back(optics.gvd_s2_per_m);
        }
        const auto beyond = [&](int i) {
            return outside(wavelengths[std::clamp(i, 0, intervals)], fitted);
        };
        for (std::size_t kind = 0; kind < charts.size(); ++kind) {
            Curve solid{qt(axis.name), colour, wavelengths, values[kind]};
            Curve dashed{{}, colour, wavelengths, values[kind], Stroke::dashed};
            for (int i = 0; i <= intervals; ++i) {
                if (beyond(i)) {
                    solid.y[i] = NAN;
                } else if (!beyond(i - 1) && !beyond(i + 1)) {  // The two share their last point.
                    dashed.y[i] = NAN;
                }
            }
            charts[kind].curves.push_back(std::move(solid));
            if (beyond(0) || beyond(intervals)) {
                charts[kind].curves.push_back(std::move(dashed));
            }
        }
    }
    charts.back().y.view = view_without_edges(charts.back().curves);
    for (std::size_t kind = 0; kind < charts.size(); ++kind) {
        charts[kind].cursor = wavelength_m;
        charts_[kind]->show_chart(std::move(charts[kind]));
    }
}

}  // namespace triwave::gui
