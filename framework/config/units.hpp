// Quantities as people write them, such as "1064 nm" or "200 fs^2/mm".
#pragma once

#include <string>
#include <string_view>

namespace triwave {

/// The value of `text` in `si_unit`, such as "m", "K", "rad" or "s^2/m".
/// Throws InputError, saying what is wrong and showing a right spelling. It names no key.
double parse_quantity(std::string_view text, std::string_view si_unit);
/// The same, with the right spelling shown in `usual_unit`, such as "nm".
double parse_quantity(std::string_view text, std::string_view si_unit, std::string_view usual_unit);

/// A value in SI as a number of `unit`: 25 from (298.15, "C"). Throws InputError.
double in_unit(double value_in_si, std::string_view unit);

/// As a config spells it, such as "22.88 deg". The unit is empty for a pure number.
std::string spelled_quantity(double value_in_si, std::string_view unit, int digits);

/// A text from which parse_quantity() gets exactly `value` back.
std::string exact_quantity(double value, std::string_view si_unit);

}  // namespace triwave
