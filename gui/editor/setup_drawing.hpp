// The set-up as on an optical table, with the beams' radii. A click on a part asks for its field.
#pragma once

#include <QFrame>
#include <functional>

#include "api/instrument.hpp"

namespace triwave::gui {

class SetupDrawing : public QFrame {
public:
    explicit SetupDrawing(std::function<void(const Part&)> clicked);

    void show_parts(std::vector<Part> parts, std::vector<std::string> stage_names,
                    std::size_t selected);
    [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
    /// For each part, where a click reaches it.
    [[nodiscard]] std::vector<QRectF> places() const;

protected:
    void paintEvent(QPaintEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;

private:
    [[nodiscard]] const Part* part_at(QPointF point) const;
    [[nodiscard]] double widest_beam_m() const;
    void paint_beams(QPainter& painter, const std::vector<QRectF>& places) const;
    void paint_labels(QPainter& painter, const std::vector<QRectF>& places) const;

    std::function<void(const Part&)> clicked_;
    std::vector<Part> parts_;
    std::vector<std::string> stage_names_;
    std::size_t selected_ = 0;
};

}  // namespace triwave::gui
