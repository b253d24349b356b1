#include "editor/description_text.hpp"

#include <QStringList>
#include <nlohmann/json.hpp>

#include "api/config.hpp"
#include "common/widgets.hpp"
#include "plotting/scale.hpp"

namespace triwave::gui {

QString forecast_text(const Json& description) {
    const Json& grid = description["grid"];
    const Json& forecast = description["forecast"];
    QStringList parts = {
        qt(grid["nx"].dump() + " × " + grid["ny"].dump() + " × " + grid["nt"].dump()) + " points",
        quantity_text(forecast["memory_bytes"], "B", "", 3)};
    if (forecast.contains("device_memory_bytes")) {
        parts << quantity_text(forecast["device_memory_bytes"], "B", "", 3) + " on the GPU";
    }
    if (forecast.contains("time_s")) {
        parts << "roughly " + qt(time_text(forecast["time_s"]));
    }
    return parts.join(", ");
}

QString mode_text(const Json& description) {
    QStringList lines;
    const Json modes = key_in(description, "cavity.modes");
    for (const auto& [wave, mode] : modes.items()) {
        QStringList parts;
        if (mode.contains("waist_x_m")) {
            parts << "waist " + quantity_text(mode["waist_x_m"], "m", "", 3) + " × " +
                         quantity_text(mode["waist_y_m"], "m", "", 3);
        }
        parts << QString("stability %1 in x, %2 in y (stable within ±1)")
                     .arg(mode.value("stability_x", 0.0), 0, 'f', 2)
                     .arg(mode.value("stability_y", 0.0), 0, 'f', 2);
        if (mode.contains("finesse")) {
            parts << "finesse " + QString::number(mode["finesse"].get<double>(), 'f', 0);
        }
        lines << label_of(wave) + " mode: " + parts.join("; ");
    }
    return lines.join('\n');
}

QString unasked_change_text(const Json& before, const Json& now, const Json& config) {
    if (!before.contains("waves") || !now.contains("waves") ||
        before["process"] != now["process"]) {
        return {};
    }
    QStringList changes;
    for (const auto& [wave, own] : now["waves"].items()) {
        const std::string key = "waves." + wave + ".polarization";
        if (const Json old = key_in(before, key);
            old.is_string() && old != own["polarization"] && key_in(config, key).is_null()) {
            changes << "the " + label_of(wave).toLower() + " is now polarized " +
                           qt(own["polarization"]) + " (was " + qt(old) + ")";
        }
    }
    for (const std::string angle : {"theta", "phi"}) {
        const double old_rad = before["crystal"].value(angle + "_rad", 0.0);
        const double new_rad = now["crystal"].value(angle + "_rad", 0.0);
        // An angle that is being solved for moves with every change, and jumps only with the plane.
        const Json given = key_in(config, "crystal." + angle);
        if ((given.is_null() || is_solved(given)) &&
            std::abs(new_rad - old_rad) > (given.is_null() ? 0.5 : 30) * degree) {
            changes << QString(angle == "phi" ? "φ" : "θ") + " is now " +
                           quantity_text(new_rad, "rad", "deg", 3) + " (was " +
                           quantity_text(old_rad, "rad", "deg", 3) + ")";
        }
    }
    return changes.isEmpty() ? ""
                             : "triwave has chosen another cut: " + changes.join(", ") +
                                   ". To keep a cut, type its polarizations and angles.";
}

}  // namespace triwave::gui
