// Numbers in the units that people use.
#pragma once

#include <QString>
#include <string>
#include <string_view>

namespace triwave::gui {

/// From SI to what is shown.
struct Scale {
    double factor = 1;
    double offset = 0;
    QString unit{};

    [[nodiscard]] double shown(double value_in_si) const { return value_in_si * factor + offset; }
    [[nodiscard]] double si(double shown_value) const { return (shown_value - offset) / factor; }
    /// Such as "13.02 nJ".
    [[nodiscard]] QString text(double value_in_si, int digits = 4) const;
};

/// In `shown_unit`, or if that is empty in the unit that suits values as large as `largest`.
Scale scale_for(const std::string& si_unit, const std::string& shown_unit, double largest);

/// Such as "2.5 MW/cm²" from (2.5e10, "W/m^2").
QString quantity_text(double value_in_si, const std::string& si_unit,
                      const std::string& shown_unit = {}, int digits = 4);

/// With the proper signs: "µm" from "um", "°C" from "C", "fs²/mm" from "fs^2/mm".
QString unit_text(std::string_view unit);

/// A key's last part as words: "Poling period" from "poling_period".
QString label_of(std::string_view key);

}  // namespace triwave::gui
