#include "shell/manual_window.hpp"

#include <QDialog>
#include <QRegularExpression>
#include <QTextBrowser>
#include <QTextTable>

#include "api/system.hpp"
#include "common/widgets.hpp"

namespace triwave::gui {
namespace {

constexpr int picture_width = 760;

class ManualBrowser : public QTextBrowser {
protected:
    /// Qt would show a picture at its full size, which is wider than the page.
    QVariant loadResource(int type, const QUrl& name) override {
        QVariant resource = QTextBrowser::loadResource(type, name);
        const QImage image = type == QTextDocument::ImageResource
                                 ? QImage::fromData(resource.toByteArray())
                                 : QImage();
        return image.width() > picture_width
                   ? image.scaledToWidth(picture_width, Qt::SmoothTransformation)
                   : resource;
    }

    /// Qt's own look for Markdown has double rules, and no room in cells or above headings.
    void doSetSource(const QUrl& name, QTextDocument::ResourceType type) override {
        QTextBrowser::doSetSource(name, type);
        for (QTextFrame* frame : document()->rootFrame()->childFrames()) {
            if (auto* table = qobject_cast<QTextTable*>(frame)) {
                QTextTableFormat format = table->format();
                format.setBorderCollapse(true);
                format.setBorderStyle(QTextFrameFormat::BorderStyle_Solid);
                format.setBorderBrush(QColor(0xd5dae2));
                format.setCellPadding(4);
                format.setTopMargin(6);
                format.setBottomMargin(10);
                table->setFormat(format);
            }
        }
        for (QTextBlock block = document()->begin().next(); block.isValid(); block = block.next()) {
            QTextBlockFormat format = block.blockFormat();
            format.setNonBreakableLines(false);
            QTextCursor cursor(block);
            if (format.headingLevel() > 0) {
                format.setTopMargin(16);
                // Links name a heading as GitHub does, and Qt gives headings no names.
                QTextCharFormat anchor;
                anchor.setAnchor(true);
                anchor.setAnchorNames({block.text()
                                           .toLower()
                                           .remove(QRegularExpression("[^\\w -]"))
                                           .replace(' ', '-')});
                cursor.movePosition(QTextCursor::EndOfBlock, QTextCursor::KeepAnchor);
                cursor.mergeCharFormat(anchor);
            }
            cursor.setBlockFormat(format);
        }
        scrollToAnchor(name.fragment());
    }
};

}  // namespace

void show_manual(QWidget* parent) {
    auto* window = parent->findChild<QDialog*>("manual-window");
    if (window == nullptr) {
        window = new QDialog(parent);
        window->setObjectName("manual-window");
        window->setWindowTitle("The manual of triwave");
        window->resize(picture_width + 100, 660);
        auto* pages = new ManualBrowser;
        pages->setObjectName("manual-text");
        pages->setOpenExternalLinks(true);
        pages->document()->setDocumentMargin(18);
        const QUrl contents =
            QUrl::fromLocalFile(qt_path(platform::shared_data_folder() / "docs/README.md"));
        pages->setSource(contents);
        auto* buttons = new QHBoxLayout;
        buttons->addWidget(make_button("Back", "manual-back", [pages] { pages->backward(); }));
        buttons->addWidget(make_button("Contents", "manual-contents",
                                       [pages, contents] { pages->setSource(contents); }));
        buttons->addStretch();
        auto* column = new QVBoxLayout(window);
        column->addLayout(buttons);
        column->addWidget(pages);
    }
    window->show();
    window->raise();
}

}  // namespace triwave::gui
