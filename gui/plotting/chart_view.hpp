// A plot on the screen: it zooms, reads out the values under the cursor, and exports.
#pragma once

#include <QFrame>
#include <functional>

#include "plotting/chart.hpp"

class QLabel;
class QCPPainter;
class QToolButton;

namespace triwave::gui {

class Canvas;

class ChartView : public QFrame {
    Q_OBJECT

public:
    explicit ChartView(const QString& name = {}, QWidget* parent = nullptr);

    void show_chart(Chart chart);
    [[nodiscard]] const Chart& chart() const;

    /// As PNG, PDF or CSV, by the file's suffix. Throws RunError, and then an older file is intact.
    void export_to(const QString& file);
    /// Draws it, at any size, on a page. The view need not be shown.
    void paint_on(QCPPainter& painter, const QRect& place);

    [[nodiscard]] QSize sizeHint() const override { return {360, 240}; }

protected:
    void resizeEvent(QResizeEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    void ask_to_export(const QString& suffix);

    Canvas* canvas_;
    QLabel* reading_;
    QToolButton* menu_button_;
    QToolButton* log_button_;
    Chart given_;  ///< As it was before the log switch.
};

/// Writes the whole file or, if it throws RunError, leaves an older one as it was.
void save_file(const QString& file, const QByteArray& content);

/// What `paint` draws on a page of this size, as a PNG of twice the pixels or as a PDF.
QByteArray png_of(QSize size, const std::function<void(QCPPainter&)>& paint);
QByteArray pdf_of(QSize size, const std::function<void(QCPPainter&)>& paint);

}  // namespace triwave::gui
