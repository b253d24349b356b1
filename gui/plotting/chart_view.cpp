#include "plotting/chart_view.hpp"

#include <QBuffer>
#include <QFileDialog>
#include <QLabel>
#include <QMenu>
#include <QMessageBox>
#include <QPdfWriter>
#include <QSaveFile>
#include <QToolButton>
#include <QVBoxLayout>

#include "api/basics.hpp"
#include "plotting/canvas.hpp"
#include "plotting/sampling.hpp"

namespace triwave::gui {
namespace {

template <class Device>
void paint_device(Device& device, double zoom, const std::function<void(QCPPainter&)>& paint) {
    QCPPainter painter(&device);
    painter.setMode(QCPPainter::pmNoCaching);
    painter.setMode(QCPPainter::pmNonCosmetic);
    painter.setMode(QCPPainter::pmVectorized, std::is_same_v<Device, QPdfWriter>);
    painter.scale(zoom, zoom);
    paint(painter);
}

}  // namespace

ChartView::ChartView(const QString& name, QWidget* parent)
    : QFrame(parent),
      canvas_(new Canvas(this)),
      reading_(new QLabel(this)),
      menu_button_(new QToolButton(this)),
      log_button_(new QToolButton(this)) {
    setObjectName(name);
    setProperty("role", "chart");
    setMinimumSize(220, 150);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(2, 2, 2, 2);
    layout->addWidget(canvas_);
    layout->setSizeConstraint(QLayout::SetNoConstraint);

    auto* menu = new QMenu(this);
    menu->addAction("Reset the zoom", this, [this] { canvas_->reset_view(); });
    menu->addSeparator();
    for (const QString suffix : {"png", "pdf", "csv"}) {
        menu->addAction("Export " + suffix.toUpper() + "…", this,
                        [this, suffix] { ask_to_export(suffix); });
    }
    menu_button_->setText("☰");
    menu_button_->setProperty("role", "corner");
    menu_button_->setAccessibleName("Plot menu");
    menu_button_->setToolTip(
        "Export this plot.\nScroll to zoom, drag to move, and double-click to see all.\n"
        "Click a name in the legend to hide its curve.");
    menu_button_->setMenu(menu);
    menu_button_->setPopupMode(QToolButton::InstantPopup);
    menu_button_->setFixedSize(24, 22);
    log_button_->setObjectName(name + ":log");
    log_button_->setText("log");
    log_button_->setProperty("role", "corner");
    log_button_->setToolTip("Show a logarithmic scale");
    log_button_->setCheckable(true);
    log_button_->setFixedSize(32, 22);
    connect(log_button_, &QToolButton::toggled, this, [this] {
        show_chart(given_);
        canvas_->reset_view();
    });
    canvas_->setContextMenuPolicy(Qt::CustomContextMenu);
    connect(canvas_, &QWidget::customContextMenuRequested, this,
            [this, menu](QPoint place) { menu->popup(canvas_->mapToGlobal(place)); });

    reading_->setObjectName("reading");
    reading_->setTextFormat(Qt::PlainText);
    reading_->setAttribute(Qt::WA_TransparentForMouseEvents);
    reading_->hide();
    connect(canvas_, &QCustomPlot::mouseMove, this, [this](QMouseEvent* event) {
        reading_->setText(canvas_->reading_at(event->pos()));
        reading_->adjustSize();
        reading_->move(std::max(0, std::min(event->pos().x() + 14, width() - reading_->width())),
                       std::max(0, event->pos().y() - reading_->height() - 6));
        reading_->setVisible(!reading_->text().isEmpty());
    });
    show_chart({});
}

void ChartView::show_chart(Chart chart) {
    menu_button_->setVisible(!chart.empty());
    const bool positive = chart.map
                              ? chart.map->palette == Palette::light
                              : !chart.empty() && !chart.y.logarithmic && chart.y.unit != "K" &&
                                    chart.y.unit != "rad" && y_extent(chart)[0] >= 0;
    log_button_->setVisible(positive);
    given_ = chart;
    canvas_->draw_chart(positive && log_button_->isChecked() ? on_log_scale(std::move(chart))
                                                             : std::move(chart));
}

const Chart& ChartView::chart() const { return canvas_->chart(); }

void ChartView::export_to(const QString& file) {
    const QString suffix = QFileInfo(file).suffix().toLower();
    const QSize size = canvas_->size().expandedTo({560, 380});
    const auto paint = [&](QCPPainter& painter) { paint_on(painter, {{0, 0}, size}); };
    if (suffix == "csv") {
        save_file(file, csv_of(chart()).toUtf8());
    } else if (suffix == "png" || suffix == "pdf") {
        save_file(file, suffix == "png" ? png_of(size, paint) : pdf_of(size, paint));
    } else {
        throw RunError("a plot's file must end in .png, .pdf or .csv");
    }
}

void ChartView::paint_on(QCPPainter& painter, const QRect& place) {
    const QRect usual = canvas_->viewport();
    canvas_->setViewport({{0, 0}, place.size()});
    canvas_->arrange();
    painter.save();
    painter.translate(place.topLeft());
    canvas_->toPainter(&painter, place.width(), place.height());
    painter.restore();
    canvas_->setViewport(usual);
    canvas_->arrange();
    canvas_->replot(QCustomPlot::rpQueuedReplot);
}

void ChartView::resizeEvent(QResizeEvent* event) {
    QFrame::resizeEvent(event);
    menu_button_->move(width() - menu_button_->width() - 4, 4);
    log_button_->move(menu_button_->x() - log_button_->width(), 4);
}

void ChartView::leaveEvent(QEvent* /*event*/) { reading_->hide(); }

void ChartView::ask_to_export(const QString& suffix) {
    QFileDialog dialog(this, "Export the plot", {}, suffix.toUpper() + " (*." + suffix + ")");
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix(suffix);
    if (dialog.exec() == QDialog::Accepted) {
        try {
            export_to(dialog.selectedFiles().at(0));
        } catch (const RunError& fault) {
            QMessageBox::warning(this, "The plot was not exported", fault.what());
        }
    }
}

void save_file(const QString& file, const QByteArray& content) {
    QSaveFile stream(file);
    if (!stream.open(QIODevice::WriteOnly) || stream.write(content) != content.size() ||
        !stream.commit()) {
        throw RunError(("cannot write " + file + ": " + stream.errorString()).toStdString());
    }
}

QByteArray png_of(QSize size, const std::function<void(QCPPainter&)>& paint) {
    QImage image(2 * size, QImage::Format_RGB32);
    image.fill(Qt::white);
    paint_device(image, 2, paint);
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    image.save(&buffer, "PNG");
    return buffer.data();
}

QByteArray pdf_of(QSize size, const std::function<void(QCPPainter&)>& paint) {
    constexpr int dots_per_inch = 96;  // As on a screen, so that text has the same size.
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer(&buffer);
    writer.setResolution(dots_per_inch);
    writer.setPageSize(
        QPageSize(QSizeF(size) / dots_per_inch, QPageSize::Inch, {}, QPageSize::ExactMatch));
    writer.setPageMargins({});
    writer.setCreator("triwave");
    paint_device(writer, 1, paint);
    return buffer.data();
}

}  // namespace triwave::gui
