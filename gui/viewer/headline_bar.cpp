#include "viewer/headline_bar.hpp"

#include <QGridLayout>
#include <nlohmann/json.hpp>

#include "common/widgets.hpp"
#include "plotting/result_charts.hpp"

namespace triwave::gui {

HeadlineBar::HeadlineBar(Workbench& bench, int columns)
    : columns_(columns),
      grid_(new QGridLayout),
      warnings_(new RemarkLabel(bench, "warning", "warnings")) {
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(8);
    column->addLayout(grid_);
    column->addWidget(warnings_);
    warnings_->hide();
}

void HeadlineBar::show_result(const ShownResult& result, const ShownResult* pinned) {
    const Json& summary = result.stored().summary();
    std::vector<Headline> headlines = headlines_of(summary);
    if (pinned != nullptr) {
        const std::vector<Headline> earlier = headlines_of(pinned->stored().summary());
        // The efficiency and the waves are in the same places in both.
        for (std::size_t i = 0; i <= result.charts().waves().size(); ++i) {
            headlines[i].detail = "pinned: " + earlier[i].value;
        }
    }
    while (tiles_.size() < headlines.size()) {
        const auto place = static_cast<int>(tiles_.size());
        auto* card = new Card;
        card->body->setContentsMargins(10, 5, 4, 5);
        card->body->setSpacing(0);
        tiles_.push_back({card, make_label("", "hint"),
                          make_label("", "figure", "figure-" + QString::number(place)),
                          make_label("", "hint")});
        for (QLabel* label : {tiles_.back().label, tiles_.back().value, tiles_.back().detail}) {
            label->setWordWrap(false);
            card->body->addWidget(label);
        }
        grid_->addWidget(card, place / columns_, place % columns_);
    }
    for (std::size_t i = 0; i < tiles_.size(); ++i) {
        const Tile& tile = tiles_[i];
        tile.card->setVisible(i < headlines.size());
        if (i < headlines.size()) {
            tile.label->setText(headlines[i].label);
            tile.value->setText(headlines[i].value);
            tile.detail->setText(headlines[i].detail);
            const QColor& colour = headlines[i].colour;
            const QString sheet = colour.isValid() ? "color: " + colour.darker(112).name() : "";
            if (tile.value->styleSheet() != sheet) {
                tile.value->setStyleSheet(sheet);
            }
        }
    }
    warnings_->show_remarks(remarks_in(summary.value("warnings", Json::array())), 2,
                            result.stage_name());
}

}  // namespace triwave::gui
