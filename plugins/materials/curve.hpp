// One principal index, in the units of a crystal file: micrometres and degrees Celsius.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace triwave::materials {

class Curve {
public:
    virtual ~Curve() = default;
    /// Replaces each wavelength by the index there. Any thread.
    virtual void evaluate(std::span<double> values, double celsius) const = 0;
};

/// A number, or a formula in L, T and the coefficients before it.
struct Coefficient {
    std::string name;
    std::variant<double, std::string> value;
};

/// Rows of (wavelength, index).
using IndexRows = std::vector<std::array<double, 2>>;

/// For rising wavelengths whose indices were rounded, many rows of a smooth fit. Rows with more
/// than five decimals, or that no fit meets, come back as they are.
IndexRows smoothed(const IndexRows& rows);

// These throw plugin::BadInput.

/// `squared`: the formula gives n^2.
std::unique_ptr<Curve> formula_curve(const std::string& formula, bool squared,
                                     const std::vector<Coefficient>& coefficients);

/// A spline through the smoothed rows, in any order, that hold at `reference_celsius`.
std::unique_ptr<Curve> table_curve(IndexRows rows, double dn_dT_per_K, double reference_celsius);

/// Refuses a curve that has a pole, is not real, or falls below 1 between two wavelengths.
void check_curve(const Curve& curve, double low_um, double high_um, double celsius);

}  // namespace triwave::materials
