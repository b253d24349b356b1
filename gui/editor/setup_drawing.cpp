#include "editor/setup_drawing.hpp"

#include <QMouseEvent>
#include <QPainter>
#include <QPainterPath>
#include <cmath>
#include <utility>

#include "common/widgets.hpp"
#include "plotting/colours.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {
namespace {

using PartKind = Part::Kind;

// In pixels.
constexpr double axis_y = 52;
constexpr double half_height = 26;
constexpr double widest_beam = 21;
constexpr double label_y = axis_y - half_height - 12;
constexpr double return_y = axis_y + half_height + 12;
constexpr double margin = 12;

constexpr QRgb outline = 0x5b6575;
constexpr QRgb accent = 0x1769aa;

/// A part that would be too thin to click is drawn longer than its scale.
double least_width(PartKind kind) {
    switch (kind) {
        case PartKind::crystal: return 36;
        case PartKind::space: return 12;
        case PartKind::return_path: return 0;
        default: return 10;
    }
}

/// From x = 0 on. Lanes lie one below the other, and the last part of each reaches to where the
/// longest ends.
std::vector<QRectF> places_in_line(const std::vector<Part>& parts, double pixels_per_m) {
    std::vector<QRectF> places;
    std::vector<std::size_t> lane_ends;
    double x = 0;
    double fork_x = 0;
    double join_x = 0;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        const Part& part = parts[i];
        const double height = 2 * half_height / static_cast<double>(part.lanes);
        x += places
                 .emplace_back(
                     x, axis_y - half_height + height * static_cast<double>(part.lane),
                     std::max(least_width(part.kind), pixels_per_m * std::abs(part.length_m)),
                     height)
                 .width();
        if (part.lanes > 1 && i + 1 < parts.size() && parts[i + 1].lane == part.lane) {
            continue;
        }
        lane_ends.push_back(i);
        join_x = std::max(join_x, x);
        if (part.lane + 1 == part.lanes) {
            for (const std::size_t end : std::exchange(lane_ends, {})) {
                places[end].setRight(join_x);
            }
            fork_x = join_x;
        }
        x = fork_x;
    }
    return places;
}

/// Its edges bend by `bulge` pixels, each to the right if positive.
QPainterPath glass(const QRectF& place, double left_bulge, double right_bulge) {
    QPainterPath path(place.topLeft());
    path.lineTo(place.topRight());
    path.quadTo({place.right() + right_bulge, place.center().y()}, place.bottomRight());
    path.lineTo(place.bottomLeft());
    path.quadTo({place.left() + left_bulge, place.center().y()}, place.topLeft());
    return path;
}

void paint_part(QPainter& painter, const Part& part, const QRectF& place, bool selected) {
    const double bend = part.power_per_m == 0 ? 0 : std::copysign(8, part.power_per_m);
    painter.setPen(QPen(QColor(outline), 1));
    painter.setBrush(QColor(0xe3ecf5));
    if (part.kind == PartKind::crystal) {
        painter.setPen(QPen(QColor(selected ? accent : outline), selected ? 2 : 1));
        painter.drawRect(place);
    } else if (part.kind == PartKind::mirror) {
        const bool input = part.key.starts_with("cavity.input");
        painter.setBrush(QColor(0xb8c0cc));
        painter.drawPath(glass(place, input ? 0 : bend, input ? -bend : 0));
    } else if (part.kind == PartKind::lens || part.kind == PartKind::plate) {
        const double inset = bend > 0 ? 4 : 1;
        painter.drawPath(glass(place.adjusted(inset, 0, -inset, 0), -bend, bend));
    } else if (part.kind == PartKind::return_path) {
        painter.setPen(QPen(QColor(outline), 1, Qt::DashLine));
        painter.drawPolyline(QPolygonF({{place.right(), axis_y + half_height},
                                        {place.right(), return_y},
                                        {place.left(), return_y},
                                        {place.left(), axis_y + half_height}}));
    }
}

}  // namespace

SetupDrawing::SetupDrawing(std::function<void(const Part&)> clicked)
    : clicked_(std::move(clicked)) {
    setObjectName("drawing");
    setAccessibleName("Drawing of the set-up");
    setProperty("role", "chart");
    setFixedHeight(static_cast<int>(return_y) + 14);
    setMouseTracking(true);
}

void SetupDrawing::show_parts(std::vector<Part> parts, std::vector<std::string> stage_names,
                              std::size_t selected) {
    parts_ = std::move(parts);
    stage_names_ = std::move(stage_names);
    selected_ = selected;
    update();
}

std::vector<QRectF> SetupDrawing::places() const {
    // The largest scale at which all fit, by bisection of its logarithm.
    const double room = width() - 2 * margin;
    const auto total = [&](double pixels_per_m) {
        double end = 0;
        for (const QRectF& place : places_in_line(parts_, pixels_per_m)) {
            end = std::max(end, place.right());
        }
        return end;
    };
    std::array<double, 2> scale = {1e-3, 1e9};
    for (int step = 0; step < 40; ++step) {
        const double middle = std::sqrt(scale[0] * scale[1]);
        scale[total(middle) > room ? 1 : 0] = middle;
    }
    const double squeeze = std::min(1.0, room / total(scale[0]));
    std::vector<QRectF> places = places_in_line(parts_, scale[0]);
    std::vector<double> mirrors;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
        QRectF& place = places[i];
        place = {margin + squeeze * place.x(), place.y(), squeeze * place.width(), place.height()};
        if (parts_[i].kind == PartKind::mirror) {
            mirrors.push_back(place.center().x());
        } else if (parts_[i].kind == PartKind::return_path) {
            const double input_x = mirrors.at(mirrors.size() - 2);
            place = {input_x, return_y - 9, mirrors.back() - input_x, 18};
        }
    }
    return places;
}

double SetupDrawing::widest_beam_m() const {
    double widest_m = 0;
    for (const Part& part : parts_) {
        for (const BeamSection& beam : part.beams) {
            widest_m = std::fmax(widest_m, std::ranges::max(beam.radii_m));
        }
    }
    return widest_m;
}

void SetupDrawing::paint_beams(QPainter& painter, const std::vector<QRectF>& places) const {
    const double widest_m = widest_beam_m();
    for (std::size_t i = 0; i < parts_.size(); ++i) {
        const double pixels_per_m = widest_beam / widest_m / static_cast<double>(parts_[i].lanes);
        const double y = places[i].center().y();
        for (const BeamSection& beam : parts_[i].beams) {
            std::array<QPolygonF, 2> edges;
            for (std::size_t step = 0; step < beam.radii_m.size(); ++step) {
                const double x =
                    places[i].left() + places[i].width() * static_cast<double>(step) /
                                           static_cast<double>(beam.radii_m.size() - 1);
                edges[0].append({x, y - pixels_per_m * beam.radii_m[step]});
                edges[1].prepend({x, y + pixels_per_m * beam.radii_m[step]});
            }
            QColor colour = wave_colour(beam.wave);
            painter.setPen(QPen(colour, 1.2));
            painter.drawPolyline(edges[0]);
            painter.drawPolyline(edges[1]);
            colour.setAlpha(36);
            painter.setPen(Qt::NoPen);
            painter.setBrush(colour);
            painter.drawPolygon(edges[0] + edges[1]);
        }
    }
}

void SetupDrawing::paint_labels(QPainter& painter, const std::vector<QRectF>& places) const {
    std::vector<QRectF> taken;
    // The more telling ones first. One that finds no room above or below is left to its tool tip.
    for (const PartKind kind : {PartKind::return_path, PartKind::crystal, PartKind::lens,
                                PartKind::mirror, PartKind::plate, PartKind::space}) {
        for (std::size_t i = 0; i < parts_.size(); ++i) {
            const Part& part = parts_[i];
            if (part.kind != kind || part.label.empty()) {
                continue;
            }
            const std::string& stage = stage_names_.at(part.stage);
            const QString text =
                (kind == PartKind::crystal && !stage.empty() ? capitalised(qt(stage)) + ": " : "") +
                qt(part.label).replace(" um", " µm");
            const double length = painter.fontMetrics().horizontalAdvance(text) + 8;
            for (const double y :
                 {kind == PartKind::return_path || part.lane > 0 ? return_y : label_y,
                  part.lanes > 1 && part.lane == 0 ? label_y : return_y}) {
                const QRectF box(std::max(2.0, std::min(places[i].center().x() - length / 2,
                                                        width() - length - 2)),
                                 y - 8, length, 16);
                if (std::ranges::none_of(
                        taken, [&](const QRectF& other) { return other.intersects(box); })) {
                    painter.fillRect(box, Qt::white);
                    painter.setPen(QColor(kind != PartKind::crystal ? outline
                                          : part.stage == selected_ ? accent
                                                                    : 0x1f2733));
                    painter.drawText(box, Qt::AlignCenter, text);
                    taken.push_back(kind == PartKind::return_path ? places[i] | box : box);
                    break;
                }
            }
        }
    }
    const QString scale = "largest radius " + quantity_text(widest_beam_m(), "m", "", 3);
    const double length = painter.fontMetrics().horizontalAdvance(scale) + 8;
    for (const double y : {return_y, label_y}) {
        const QRectF box(width() - length - 4, y - 8, length, 16);
        if (widest_beam_m() > 0 && std::ranges::none_of(taken, [&](const QRectF& other) {
                return other.intersects(box);
            })) {
            painter.setPen(QColor(0x8d96a5));
            painter.drawText(box, Qt::AlignCenter, scale);
            break;
        }
    }
}

void SetupDrawing::paintEvent(QPaintEvent* event) {
    QFrame::paintEvent(event);
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    QFont small = font();
    small.setPointSizeF(0.92 * small.pointSizeF());
    painter.setFont(small);
    const std::vector<QRectF> all = places();
    for (std::size_t i = 0; i < parts_.size(); ++i) {
        paint_part(painter, parts_[i], all[i], parts_[i].stage == selected_);
    }
    painter.setPen(QPen(QColor(0xb8c0cc), 1, Qt::DotLine));
    painter.drawLine(QPointF(margin, axis_y), QPointF(width() - margin, axis_y));
    paint_beams(painter, all);
    paint_labels(painter, all);
}

const Part* SetupDrawing::part_at(QPointF point) const {
    const std::vector<QRectF> all = places();
    for (std::size_t i = 0; i < parts_.size(); ++i) {
        if (!parts_[i].key.empty() &&
            all[i]
                .adjusted(0, parts_[i].kind == PartKind::return_path ? 0 : -20, 0, 0)
                .contains(point)) {
            return &parts_[i];
        }
    }
    return nullptr;
}

void SetupDrawing::mouseMoveEvent(QMouseEvent* event) {
    const Part* part = part_at(event->position());
    setCursor(part != nullptr ? Qt::PointingHandCursor : Qt::ArrowCursor);
    setToolTip(part != nullptr ? (qt(part->label) + ". Click to edit it.").toHtmlEscaped()
                               : "The radii are those of Gaussian beams in x, on a scale of their "
                                 "own.\nThe Results page has the computed ones.");
}

void SetupDrawing::mousePressEvent(QMouseEvent* event) {
    if (const Part* part = part_at(event->position())) {
        clicked_(Part(*part));
    }
}

}  // namespace triwave::gui
