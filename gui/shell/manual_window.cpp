#include "shell/manual_window.hpp"

#include <QDialog>
#include <QTextBrowser>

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
