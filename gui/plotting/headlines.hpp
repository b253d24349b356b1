// The few figures of a summary that stand above its plots.
#pragma once

#include <QColor>
#include <QString>

#include "api/basics.hpp"

namespace triwave::gui {

/// One of the figures that are shown first.
struct Headline {
    QString label;
    QString value;
    QString detail{};
    QColor colour{};  ///< Valid for a wave.
};

/// The efficiency, what each wave brings out, and the heat.
std::vector<Headline> headlines_of(const Json& summary);
/// One line on the process, the crystal and its setting.
QString set_up_text(const Json& summary);
/// What a wave's `in` or `out` holds in all, and the unit of that.
std::pair<double, std::string> total_of(const Json& face);

/// What an amount of light in that unit is called, such as "Energy".
QString name_of_unit(const std::string& unit);

}  // namespace triwave::gui
