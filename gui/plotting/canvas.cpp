#include "plotting/canvas.hpp"

#include <algorithm>
#include <cmath>

#include "plotting/colours.hpp"
#include "plotting/sampling.hpp"

namespace triwave::gui {
namespace {

constexpr QRgb ink = 0x3a4556;

void style_axis(QCPAxis* axis, const QFont& font) {
    const QPen pen{QColor(0x9aa5b4)};
    axis->setBasePen(pen);
    axis->setTickPen(pen);
    axis->setSubTicks(false);
    axis->setTickLength(0, 3);
    axis->setLabelFont(font);
    axis->setTickLabelFont(font);
    axis->setLabelColor(ink);
    axis->setTickLabelColor(ink);
    axis->setLabelPadding(3);
    axis->setTickLabelPadding(3);
    axis->setNumberFormat("gb");
    axis->setNumberPrecision(7);
    axis->grid()->setPen(QPen(QColor(0xeceff3)));
    axis->grid()->setZeroLinePen(QPen(QColor(0xd5dae2)));
}

/// Labels the axis, and returns the range to show, in the scale's unit.
QCPRange prepare(QCPAxis* axis, const Dimension& dimension, Extent data, Scale& scale) {
    const Extent view = dimension.view.value_or(data);
    scale = scale_of(dimension, data);
    axis->setLabel(dimension.label + (scale.unit.isEmpty() ? "" : " (" + scale.unit + ")"));
    QCPRange range(scale.shown(view[0]), scale.shown(view[1]));
    if (range.size() <= 1e-6 * std::abs(range.center())) {
        const double half = range.center() == 0 ? 1 : 0.01 * std::abs(range.center());
        range = {range.lower - half, range.upper + half};
    }
    const bool logarithmic = dimension.logarithmic && range.lower > 0;
    axis->setScaleType(logarithmic ? QCPAxis::stLogarithmic : QCPAxis::stLinear);
    if (!dimension.names.isEmpty()) {
        const auto ticker = QSharedPointer<QCPAxisTickerText>::create();
        for (int i = 0; i < dimension.names.size(); ++i) {
            ticker->addTick(i, dimension.names[i]);
        }
        axis->setTicker(ticker);
        return {-0.5, static_cast<double>(dimension.names.size()) - 0.5};
    }
    if (logarithmic && range.upper > 300 * range.lower) {
        axis->setTicker(QSharedPointer<QCPAxisTickerLog>::create());
    } else if (logarithmic && range.upper > 12 * range.lower) {
        const auto ticker = QSharedPointer<QCPAxisTickerText>::create();
        for (int power = -3; power < 6; ++power) {
            for (const double digit : {1, 2, 5}) {
                const double tick =
                    digit * std::pow(10, power + std::floor(std::log10(range.lower)));
                ticker->addTick(tick, QString::number(tick));
            }
        }
        axis->setTicker(ticker);
    } else {
        axis->setTicker(QSharedPointer<QCPAxisTicker>::create());
        axis->ticker()->setTickCount(4);
    }
    return range;
}

QCPRange padded(QCPRange range, const QCPAxis* axis) {
    if (axis->scaleType() == QCPAxis::stLogarithmic) {
        const double margin = std::pow(range.upper / range.lower, 0.04);
        return {range.lower / margin, range.upper * margin};
    }
    return {range.lower - 0.04 * range.size(), range.upper + 0.04 * range.size()};
}

QVector<double> scaled(const std::vector<double>& values, const Scale& scale) {
    QVector<double> shown(values.begin(), values.end());
    for (double& value : shown) {
        value = scale.shown(value);
    }
    return shown;
}

template <class Plottable>
void style_curve(Plottable* plottable, const Curve& curve) {
    const bool dashed = curve.stroke == Stroke::dashed;
    plottable->setPen(
        QPen(curve.colour, dashed ? 1.3 : 1.8, dashed ? Qt::DashLine : Qt::SolidLine));
    if (curve.stroke == Stroke::dots || curve.stroke == Stroke::dots_and_line) {
        plottable->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssDisc, curve.colour, 4));
    }
    if (curve.stroke == Stroke::dots) {
        plottable->setLineStyle(Plottable::lsNone);
    }
    plottable->setName(curve.name);
    if (!curve.name.isEmpty()) {
        plottable->addToLegend();
    }
}

}  // namespace

Canvas::Canvas(QWidget* parent)
    : QCustomPlot(parent),
      title_(new QCPTextElement(this)),
      body_(new QCPLayoutGrid),
      margins_(new QCPMarginGroup(this)) {
    setLocale(QLocale::c());
    setAutoAddPlottableToLegend(false);
    setInteractions(QCP::iRangeDrag | QCP::iRangeZoom);
    QFont small = font();
    small.setPointSizeF(0.92 * small.pointSizeF());
    setFont(small);
    style_axis(xAxis, small);
    style_axis(yAxis, small);

    QFont bold = small;
    bold.setBold(true);
    title_->setFont(bold);
    title_->setTextColor(ink);
    title_->setTextFlags(Qt::AlignLeft | Qt::AlignVCenter);
    title_->setMargins({10, 7, 60, 2});

    // The legend stands above the axes, where it hides no data.
    QCPAxisRect* axes = axisRect();
    axes->setMinimumMargins({4, 8, 16, 4});
    axes->setMarginGroup(QCP::msTop | QCP::msBottom, margins_);
    axes->insetLayout()->take(legend);
    plotLayout()->take(axes);
    plotLayout()->setRowSpacing(0);
    plotLayout()->addElement(0, 0, title_);
    auto* legend_row = new QCPLayoutGrid;
    plotLayout()->addElement(1, 0, legend_row);
    legend_row->addElement(0, 0, legend);
    legend_row->addElement(0, 1, new QCPLayoutElement(this));
    legend_row->setColumnStretchFactor(0, 1e-3);
    plotLayout()->addElement(2, 0, body_);
    plotLayout()->setRowStretchFactors({1e-3, 1e-3, 1});
    body_->addElement(0, 0, axes);
    body_->setColumnSpacing(0);
    body_->setMargins({0, 0, 2, 0});
    legend->setVisible(true);
    legend->setFont(small);
    legend->setTextColor(ink);
    legend->setBorderPen(Qt::NoPen);
    legend->setMargins({10, 0, 0, 0});
    legend->setIconSize(20, 10);
    legend->setIconTextPadding(4);
    legend->setRowSpacing(0);

    connect(this, &QCustomPlot::mouseWheel, this, [this] { zoomed_ = true; });
    connect(this, &QCustomPlot::mouseMove, this, [this](QMouseEvent* event) {
        zoomed_ = zoomed_ || event->buttons() == Qt::LeftButton;
    });
    connect(this, &QCustomPlot::mouseDoubleClick, this, [this] { reset_view(); });
    connect(this, &QCustomPlot::legendClick, this, [this](QCPLegend*, QCPAbstractLegendItem* item) {
        if (auto* entry = qobject_cast<QCPPlottableLegendItem*>(item)) {
            entry->plottable()->setVisible(!entry->plottable()->visible());
            entry->setTextColor(entry->plottable()->visible() ? ink : 0xb0b7c3);
            replot();
        }
    });
}

void Canvas::draw_chart(Chart chart) {
    const QString x_label = xAxis->label();
    const QString y_label = yAxis->label();
    chart_ = std::move(chart);
    clearPlottables();
    clearItems();
    title_->setText(chart_.title);
    show_colour_scale(chart_.map.has_value());
    x_view_ = prepare(xAxis, chart_.x, x_extent(chart_), x_scale_);
    y_view_ = prepare(yAxis, chart_.y, y_extent(chart_), y_scale_);
    for (QCPAxis* axis : {xAxis, yAxis}) {
        axis->setVisible(!chart_.empty());
        axis->grid()->setVisible(!chart_.map);
    }
    // Equal scales may show more than the grid, where there is no light.
    const bool dark = chart_.square && chart_.map && chart_.map->palette == Palette::light;
    xAxis->axisRect()->setBackground(dark ? QBrush(palette_stops(Palette::light)[0]) : QBrush());
    if (chart_.map) {
        add_map(*chart_.map);
    } else {
        y_view_ = padded(y_view_, yAxis);
        const auto dotted = [](const Curve& curve) { return curve.stroke >= Stroke::dots; };
        if (std::any_of(chart_.curves.begin(), chart_.curves.end(), dotted)) {
            x_view_ = padded(x_view_, xAxis);
        }
    }
    for (const Curve& curve : chart_.curves) {
        add_curve(curve.of_field ? finely_sampled(curve) : curve);
    }
    add_marks();
    zoomed_ = zoomed_ && x_label == xAxis->label() && y_label == yAxis->label();
    arrange();
    replot(rpQueuedReplot);
}

void Canvas::reset_view() {
    zoomed_ = false;
    arrange();
    replot(rpQueuedReplot);
}

void Canvas::arrange() {
    int widest = 1;
    for (const Curve& curve : chart_.curves) {
        widest = std::max(widest, fontMetrics().horizontalAdvance(curve.name) + 34);
    }
    legend->setWrap(std::max(1, (viewport().width() - 10) / widest));
    legend->setFillOrder(QCPLayoutGrid::foColumnsFirst);
    if (zoomed_) {
        return;
    }
    xAxis->setRange(x_view_);
    yAxis->setRange(y_view_);
    if (chart_.square) {
        updateLayout();
        const double width = std::max(1, xAxis->axisRect()->width()) * x_scale_.factor;
        const double height = std::max(1, xAxis->axisRect()->height()) * y_scale_.factor;
        const double per_pixel = std::max(x_view_.size() / width, y_view_.size() / height);
        xAxis->setRange(x_view_.center(), per_pixel * width, Qt::AlignCenter);
        yAxis->setRange(y_view_.center(), per_pixel * height, Qt::AlignCenter);
    }
}

QString Canvas::reading_at(QPoint pixel) const {
    if (chart_.empty() || !xAxis->axisRect()->rect().contains(pixel)) {
        return {};
    }
    const double x = x_scale_.si(xAxis->pixelToCoord(pixel.x()));
    const double y = y_scale_.si(yAxis->pixelToCoord(pixel.y()));
    const auto text = [](double value, const Dimension& dimension, const Scale& scale) {
        return dimension.names.value(std::lround(value), scale.text(value, 5));
    };
    const auto place = [&](double at_x, double at_y) {
        return text(at_x, chart_.x, x_scale_) + ",  " + text(at_y, chart_.y, y_scale_);
    };
    if (chart_.map) {
        const Map& map = *chart_.map;
        const std::size_t column = nearest(map.x, x);
        const std::size_t row = nearest(map.y, y);
        return place(map.x[column], map.y[row]) + ":  " +
               colour_scale_.text(map.values[row * map.x.size() + column]);
    }
    QString reading = place(x, y);
    double least = 25;  // Pixels. Nearer than that, a point of a curve is read.
    for (const Curve& curve : chart_.curves) {
        for (std::size_t i = 0; i < curve.x.size(); ++i) {
            const double distance =
                std::hypot(xAxis->coordToPixel(x_scale_.shown(curve.x[i])) - pixel.x(),
                           yAxis->coordToPixel(y_scale_.shown(curve.y[i])) - pixel.y());
            if (distance < least) {
                least = distance;
                reading = curve.name + (curve.name.isEmpty() ? "" : ":  ") +
                          place(curve.x[i], curve.y[i]);
            }
        }
    }
    return reading;
}

void Canvas::resizeEvent(QResizeEvent* event) {
    setViewport(rect());
    arrange();
    QCustomPlot::resizeEvent(event);
}

void Canvas::add_curve(const Curve& curve) {
    const QVector<double> x = scaled(curve.x, x_scale_);
    QVector<double> y = scaled(curve.y, y_scale_);
    if (yAxis->scaleType() == QCPAxis::stLogarithmic) {
        std::replace(y.begin(), y.end(), 0.0, qQNaN());
    }
    // A graph thins out dense data, and so is faster, but cannot turn back.
    if (std::is_sorted(x.begin(), x.end()) &&
        std::none_of(x.begin(), x.end(), [](double value) { return std::isnan(value); })) {
        addGraph()->setData(x, y, true);
        style_curve(graph(), curve);
    } else {
        auto* path = new QCPCurve(xAxis, yAxis);
        path->setData(x, y);
        style_curve(path, curve);
    }
}

void Canvas::add_map(const Map& map) {
    const Map even = evenly_sampled(map, xAxis->scaleType() == QCPAxis::stLogarithmic,
                                    yAxis->scaleType() == QCPAxis::stLogarithmic);
    const QCPRange range =
        prepare(colour_bar_->axis(), map.colour, extent_of(map.values), colour_scale_);
    auto* image = new QCPColorMap(xAxis, yAxis);
    const auto columns = static_cast<int>(even.x.size());
    const auto rows = static_cast<int>(even.y.size());
    image->data()->setSize(columns, rows);
    image->data()->setRange({x_scale_.shown(even.x.front()), x_scale_.shown(even.x.back())},
                            {y_scale_.shown(even.y.front()), y_scale_.shown(even.y.back())});
    for (int i = 0; i < columns * rows; ++i) {
        image->data()->setCell(i % columns, i / columns, colour_scale_.shown(even.values[i]));
    }
    QCPColorGradient gradient;
    const std::vector<QColor> stops = palette_stops(map.palette);
    for (std::size_t i = 0; i < stops.size(); ++i) {
        gradient.setColorStopAt(static_cast<double>(i) / static_cast<double>(stops.size() - 1),
                                stops[i]);
    }
    gradient.setNanHandling(QCPColorGradient::nhTransparent);
    colour_bar_->setGradient(gradient);
    colour_bar_->setDataRange(range);
    image->setColorScale(colour_bar_);
    image->setInterpolate(map.smooth);
}

void Canvas::add_marks() {
    if (chart_.empty()) {
        auto* words = new QCPItemText(this);
        words->position->setType(QCPItemPosition::ptViewportRatio);
        words->position->setCoords(0.5, 0.5);
        words->setClipToAxisRect(false);
        words->setText(chart_.absence);
        words->setFont(font());
        words->setColor(0x7a8494);
        return;
    }
    if (chart_.cursor) {
        auto* line = new QCPItemStraightLine(this);
        line->point1->setCoords(x_scale_.shown(*chart_.cursor), y_view_.lower);
        line->point2->setCoords(x_scale_.shown(*chart_.cursor), y_view_.upper);
        line->setPen(QPen(QColor(chart_.map ? 0xffffff : 0x7a8494), 1, Qt::DashLine));
    }
    if (chart_.mark) {
        auto* ring = new QCPItemTracer(this);
        ring->position->setCoords(x_scale_.shown(chart_.mark->x()),
                                  y_scale_.shown(chart_.mark->y()));
        ring->setStyle(QCPItemTracer::tsCircle);
        ring->setSize(13);
        ring->setPen(QPen(QColor(0xc2185b), 2));
    }
}

void Canvas::show_colour_scale(bool shown) {
    if (shown && colour_bar_ == nullptr) {
        colour_bar_ = new QCPColorScale(this);
        body_->addElement(0, 1, colour_bar_);
        colour_bar_->setBarWidth(10);
        colour_bar_->setMarginGroup(QCP::msTop | QCP::msBottom, margins_);
        style_axis(colour_bar_->axis(), font());
    } else if (!shown && colour_bar_ != nullptr) {
        body_->remove(colour_bar_);
        body_->simplify();
        colour_bar_ = nullptr;
    }
}

}  // namespace triwave::gui
