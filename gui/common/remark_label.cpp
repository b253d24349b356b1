#include "common/remark_label.hpp"

#include "api/config.hpp"
#include "common/widgets.hpp"

namespace triwave::gui {

RemarkLabel::RemarkLabel(Workbench& bench, const char* role, const QString& name) {
    setObjectName(name);
    setProperty("role", role);
    setTextFormat(Qt::RichText);
    setTextInteractionFlags(Qt::TextBrowserInteraction);
    setWordWrap(true);
    setMinimumWidth(1);
    hide();
    connect(this, &QLabel::linkActivated, this,
            [&bench](const QString& key) { Q_EMIT bench.field_wanted(key); });
}

void RemarkLabel::show_remarks(const Remarks& remarks, std::size_t most, const std::string& stage) {
    QStringList lines;
    for (const Remark& remark : remarks) {
        const bool linked = !remark.key.empty() && !remark.key.starts_with('-');
        const QString link = QString(R"(<a href="%1" style="color: #1769aa">%2</a>: )")
                                 .arg(qt(stage_key(stage, remark.key)).toHtmlEscaped(),
                                      qt(key_label(remark.key)).toHtmlEscaped());
        lines << (linked ? link : "") + sentence_of(remark.text, !linked).toHtmlEscaped();
    }
    const auto shown = static_cast<qsizetype>(remarks.size() > most ? most - 1 : most);
    const qsizetype more = lines.size() - shown;
    setToolTip(more > 0 ? "<p>" + lines.mid(shown).join("<p>") : "");
    say(this, lines.mid(0, shown).join("<br>") +
                  (more > 0 ? QString("<br>Point here for %1 more.").arg(more) : ""));
}

Remarks remarks_in(const Json& lines) {
    Remarks remarks;
    for (const Json& line : lines) {
        if (line.is_string()) {
            remarks.push_back(remark_in(line));
        }
    }
    return remarks;
}

}  // namespace triwave::gui
