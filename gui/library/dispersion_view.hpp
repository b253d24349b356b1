// A crystal's index, group index and GVD against wavelength, and their values at one wavelength.
#pragma once

#include <array>
#include <optional>

#include "api/crystals.hpp"
#include "common/quantity_line.hpp"
#include "common/widgets.hpp"

namespace triwave::gui {

class ChartView;

/// A quantity in SI. A bare number is in `usual_unit`. Throws InputError.
double typed_quantity(const QString& text, const char* si_unit, const char* usual_unit);

class DispersionView : public QWidget {
public:
    /// Its parts are named PREFIX-temperature, PREFIX-index and so on.
    explicit DispersionView(const QString& prefix);

    void show_material(const Material& material);
    void show_nothing(const QString& reason);

private:
    void redraw();
    void draw_curves(const Material& material, double temperature_K,
                     std::optional<double> wavelength_m);
    void tabulate(const Material& material, double temperature_K, double wavelength_m);

    std::optional<Material> material_;
    QuantityLine* wavelength_;
    QuantityLine* temperature_;
    QTableWidget* values_;
    QLabel* remark_;
    std::array<ChartView*, 3> charts_{};
};

}  // namespace triwave::gui
