#include "plotting/scale.hpp"

#include <QRegularExpression>
#include <QStringList>
#include <algorithm>
#include <array>
#include <cmath>

#include "api/config.hpp"

namespace triwave::gui {
namespace {

struct Prefixable {
    std::string_view si_unit;
    const char* unit;
    double factor;
    int lowest_power;
    int highest_power;
};

// Spectra are per metre of wavelength.
constexpr std::array<Prefixable, 14> prefixable = {{{"m", "m", 1, -9, 0},
                                                    {"s", "s", 1, -18, 0},
                                                    {"rad", "rad", 1, -6, 0},
                                                    {"Hz", "Hz", 1, 0, 15},
                                                    {"W", "W", 1, -18, 15},
                                                    {"J", "J", 1, -18, 6},
                                                    {"B", "B", 1, 0, 15},
                                                    {"W/m^2", "W/cm²", 1e-4, -18, 15},
                                                    {"J/m^2", "J/cm²", 1e-4, -18, 6},
                                                    {"J/m", "J/nm", 1e-9, -18, 6},
                                                    {"J/sr", "J/sr", 1, -18, 6},
                                                    {"W/sr", "W/sr", 1, -18, 15},
                                                    {"J/Hz", "J/MHz", 1e6, -18, 6},
                                                    {"J/m^3", "J/(cm² nm)", 1e-13, -18, 6}}};

QString to_qt(std::string_view text) {
    return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

}  // namespace

QString Scale::text(double value_in_si, int digits) const {
    if (std::isnan(value_in_si)) {
        return "–";
    }
    // Adding zero turns -0 into 0.
    const QString figures = QString::number(shown(value_in_si) + 0.0, 'g', digits);
    return figures + (unit.isEmpty() || unit == "°" ? "" : " ") + unit;
}

Scale scale_for(const std::string& si_unit, const std::string& shown_unit, double largest) {
    if (shown_unit == "%") {
        return {100, 0, "%"};
    }
    if (!shown_unit.empty()) {
        try {
            const double offset = in_unit(0, shown_unit);
            return {in_unit(1, shown_unit) - offset, offset, unit_text(shown_unit)};
        } catch (const InputError&) {  // A plugin's own unit.
            return {1, 0, unit_text(si_unit)};
        }
    }
    for (const Prefixable& kind : prefixable) {
        if (kind.si_unit == si_unit) {
            const double size = std::abs(largest) * kind.factor;
            const double thousands = std::isnormal(size) ? std::log10(size * 1.00005) / 3 : 0;
            const int power = std::clamp(3 * static_cast<int>(std::floor(thousands)),
                                         kind.lowest_power, kind.highest_power);
            const QString prefix = QString("afpnµm kMGTP").mid(power / 3 + 6, 1).trimmed();
            return {kind.factor * std::pow(10.0, -power), 0, prefix + kind.unit};
        }
    }
    return {1, 0, unit_text(si_unit)};
}

QString quantity_text(double value_in_si, const std::string& si_unit, const std::string& shown_unit,
                      int digits) {
    const Scale scale = scale_for(si_unit, shown_unit, value_in_si);
    // Far below an attosecond or a nanometre, it is the rounding of a zero.
    const bool nothing = (si_unit == "s" || si_unit == "m") && shown_unit.empty() &&
                         std::abs(scale.shown(value_in_si)) < 1e-3;
    return nothing ? "0" : scale.text(value_in_si, digits);
}

QString unit_text(std::string_view unit) {
    if (unit == "1" || unit == "C" || unit == "deg") {
        return unit == "1" ? "" : (unit == "C" ? "°C" : "°");
    }
    static const QRegularExpression micro("u(?=[mJWs]|rad)");
    return to_qt(unit).replace(micro, "µ").replace("^2", "²").replace("^3", "³");
}

QString label_of(std::string_view key) { return to_qt(name_label(key)); }

}  // namespace triwave::gui
