#include "config/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>

#include "config/encoding.hpp"
#include "core/constants.hpp"
#include "core/errors.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

constexpr std::size_t max_quantity_bytes = 200;
constexpr int max_power = 12;

/// The powers of m, kg, s, A, K and rad. Angle counts, so that "5 mrad" is no pure number.
using Dimension = std::array<int, 6>;
constexpr Dimension length{1};
constexpr Dimension temperature{0, 0, 0, 0, 1};
constexpr Dimension angle{0, 0, 0, 0, 0, 1};

/// One of it is factor * 10^decade in SI. The decade is kept apart so that it costs no rounding.
struct Unit {
    Dimension dimension{};
    int decade = 0;
    double factor = 1;
    double zero = 0;  ///< Where its scale starts. Only a Celsius that stands alone has one.
};

struct Symbol {
    std::string_view name;
    Unit unit;
    bool takes_prefix = true;
};

constexpr Symbol symbols[] = {
    {"m", {length}},
    {"g", {{0, 1}, -3}},
    {"s", {{0, 0, 1}}},
    {"A", {{0, 0, 0, 1}}},
    {"K", {temperature}},
    {"rad", {angle}},
    {"Hz", {{0, 0, -1}}},
    {"Pa", {{-1, 1, -2}}},
    {"J", {{2, 1, -2}}},
    {"W", {{2, 1, -3}}},
    {"V", {{2, 1, -3, -1}}},
    {"C", {temperature, 0, 1, zero_celsius}, false},
    {"degC", {temperature, 0, 1, zero_celsius}, false},
    {"deg", {angle, 0, degree}, false},
    {"degree", {angle, 0, degree}, false},
    {"degrees", {angle, 0, degree}, false},
    {"micron", {length, -6}, false},
    {"microns", {length, -6}, false},
    {"%", {{}, -2}, false},
};

constexpr std::pair<char, int> prefixes[] = {
    {'y', -24}, {'z', -21}, {'a', -18}, {'f', -15}, {'p', -12}, {'n', -9}, {'u', -6}, {'m', -3},
    {'c', -2},  {'k', 3},   {'M', 6},   {'G', 9},   {'T', 12},  {'P', 15}, {'E', 18}};

/// What word processors and keyboards produce, and its ASCII spelling. Applied in this order.
constexpr std::pair<std::string_view, std::string_view> respellings[] = {
    {"\u00a0", " "},   {"\u202f", " "},   {"\u2009", " "},    {"\t", " "},       {"\u00b5", "u"},
    {"\u03bc", "u"},   {"\u2212", "-"},   {"\u00b7", "*"},    {"\u22c5", "*"},   {"\u212a", "K"},
    {"\u00b0", "deg"}, {"\u00ba", "deg"}, {"\u2103", "degC"}, {"deg C", "degC"}, {"**", "^"},
    {"\u207b", "^-"},  {"\u00b9", "^1"},  {"\u00b2", "^2"},   {"\u00b3", "^3"},  {"\u2074", "^4"},
    {"^-^", "^-"}};

/// For the SI units that nobody writes as they are.
constexpr std::pair<std::string_view, std::string_view> usual_units[] = {
    {"m", "nm"}, {"s", "fs"}, {"K", "C"}, {"rad", "deg"}, {"J", "nJ"}};

std::string in_ascii(std::string_view text) {
    std::string plain(text);
    for (const auto& [from, to] : respellings) {
        for (std::size_t at = plain.find(from); at != std::string::npos;
             at = plain.find(from, at + to.size())) {
            plain.replace(at, from.size(), to);
        }
    }
    return std::string(trimmed(plain));
}

bool is_letter(char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') || letter == '%';
}

std::optional<Unit> unit_named(std::string_view name) {
    for (const Symbol& symbol : symbols) {
        if (name == symbol.name) {
            return symbol.unit;
        }
        for (const auto& [prefix, decade] : prefixes) {
            if (symbol.takes_prefix && name[0] == prefix && name.substr(1) == symbol.name) {
                return Unit{symbol.unit.dimension, symbol.unit.decade + decade};
            }
        }
    }
    return {};
}

/// left * right^power
Unit combined(const Unit& left, const Unit& right, int power) {
    Unit result{left.dimension, left.decade + right.decade * power,
                left.factor * std::pow(right.factor, power)};
    bool absurd = std::abs(result.decade) > 300;
    for (std::size_t i = 0; i < result.dimension.size(); ++i) {
        result.dimension.at(i) += right.dimension.at(i) * power;
        absurd = absurd || std::abs(result.dimension.at(i)) > 4 * max_power;
    }
    if (absurd) {
        throw InputError("has too high a power in its unit");
    }
    return result;
}

/// Reads ASCII text. What it throws completes a sentence whose subject is the text.
///
///     quotient = [product] {"/" product}      so "W/m K" is W/(m K)
///     product  = power {["*" | "."] power}
///     power    = "1" | (symbol | "(" quotient ")") [["^"] integer]
class UnitParser {
public:
    static Unit parse(std::string_view text) {
        UnitParser parser(trimmed(text));
        const Unit unit = parser.rest_.empty() ? Unit{} : parser.quotient();
        parser.require(parser.rest_.empty());
        return unit;
    }

private:
    explicit UnitParser(std::string_view text) : rest_(text) {}

    void require(bool understood) const {
        if (!understood) {
            throw InputError(rest_.empty() ? "has a unit that ends too soon"
                                           : "cannot be read from " + quoted_excerpt(rest_));
        }
    }
    char peek() {
        rest_ = trimmed(rest_);
        return rest_.empty() ? '\0' : rest_[0];
    }
    bool take(char letter) {
        const bool found = peek() == letter;
        rest_.remove_prefix(found ? 1 : 0);
        return found;
    }

    Unit quotient() {
        Unit unit = peek() == '/' ? Unit{} : product();
        while (take('/')) {
            unit = combined(unit, product(), -1);
        }
        return unit;
    }
    Unit product() {
        Unit unit = power();
        while (take('*') || take('.') || is_letter(peek()) || peek() == '(') {
            unit = combined(unit, power(), 1);
        }
        return unit;
    }
    Unit power() {
        if (take('1')) {
            require(peek() == '/' || peek() == '\0');
            return {};
        }
        const Unit base = peek() == '(' ? group() : symbol();
        const bool attached = !rest_.empty() && (is_digit(rest_[0]) || rest_[0] == '-');
        return attached || take('^') ? combined({}, base, exponent()) : base;
    }
    Unit group() {
        take('(');
        const Unit unit = quotient();
        require(take(')'));
        return unit;
    }
    Unit symbol() {
        const std::string_view name = rest_.substr(
            0, std::find_if_not(rest_.begin(), rest_.end(), is_letter) - rest_.begin());
        require(!name.empty());
        rest_.remove_prefix(name.size());
        if (const std::optional<Unit> unit = unit_named(name)) {
            return *unit;
        }
        throw InputError(fmt::format("has the unknown unit \"{}\" (letter case counts)", name));
    }
    int exponent() {
        const bool bracketed = take('(');
        int value = 0;
        const auto [end, fault] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
        require(fault == std::errc() && value >= -max_power && value <= max_power);
        rest_.remove_prefix(end - rest_.data());
        require(!bracketed || take(')'));
        return value;
    }

    std::string_view rest_;
};

/// A unit that the program or a plugin names, and not the user.
Unit declared_unit(std::string_view text) {
    try {
        return UnitParser::parse(in_ascii(text));
    } catch (const InputError& fault) {
        throw InputError(fmt::format("its declared unit \"{}\" {}", text, fault.what()));
    }
}

/// The number at the start of `text`, as it is written. Empty if there is none.
std::string_view leading_number(std::string_view text) {
    const std::size_t sign = text.starts_with('-') ? 1 : 0;
    if (text.size() == sign || !(is_digit(text[sign]) || text[sign] == '.')) {
        return {};
    }
    double value = 0;
    return text.substr(
        0, read_number(text.data(), text.data() + text.size(), value).ptr - text.data());
}

/// The double nearest to number * 10^decade: the decade joins the text, which is rounded once.
double shifted(std::string_view number, int decade) {
    const std::size_t mark = std::min(number.find_first_of("eE"), number.size());
    std::string_view written = number.substr(std::min(mark + 1, number.size()));
    written.remove_prefix(written.starts_with('+') ? 1 : 0);
    short exponent = 0;
    const auto require_in_range = [](std::from_chars_result read) {
        if (read.ec == std::errc::result_out_of_range) {
            throw InputError("is too large or too small to compute with");
        }
    };
    require_in_range(std::from_chars(written.data(), written.data() + written.size(), exponent));
    const std::string digits = fmt::format("{}e{}", number.substr(0, mark), exponent + decade);
    double value = 0;
    require_in_range(read_number(digits.data(), digits.data() + digits.size(), value));
    return value;
}

double read_quantity(std::string_view number, std::string_view rest, const Unit& wanted,
                     std::string_view si_unit) {
    if (number.empty()) {
        throw InputError("does not start with a finite number");
    }
    if (rest.starts_with(',')) {
        throw InputError(
            "is ambiguous: a comma may mark decimals or thousands. Use a point for decimals, and "
            "nothing for thousands");
    }
    if (rest.empty() && wanted.dimension != Dimension{}) {
        if (shifted(number, 0) != 0) {
            throw InputError("has no unit");
        }
        return 0;
    }
    const Unit unit = UnitParser::parse(rest);
    const bool wavenumber =
        wanted.dimension == Dimension{-1} && unit.dimension == Dimension{-1, 0, 0, 0, 0, 1};
    if (unit.dimension != wanted.dimension && !wavenumber) {
        throw InputError(wanted.dimension == Dimension{}
                             ? "must be a pure number"
                             : fmt::format("has a unit that does not convert to {}", si_unit));
    }
    const double value =
        shifted(number, unit.decade - wanted.decade) * unit.factor / wanted.factor +
        (unit.zero - wanted.zero);
    if (!std::isfinite(value)) {
        throw InputError("is too large to compute with");
    }
    return value;
}

/// The user's own number where it can be kept, with a unit that suits its size.
std::string right_spelling(std::string_view number, std::string_view si_unit,
                           std::string_view usual_unit) {
    double value = 1;
    read_number(number.data(), number.data() + number.size(), value);
    const bool looks_like_si = value != 0 && (std::abs(value) < 1e-3 || std::abs(value) >= 1e6);
    return exact_quantity(value, looks_like_si ? si_unit : usual_unit);
}

}  // namespace

double parse_quantity(std::string_view text, std::string_view si_unit,
                      std::string_view usual_unit) {
    const Unit wanted = declared_unit(si_unit);
    if (text.size() > max_quantity_bytes) {
        throw InputError(fmt::format("{} is too long for a quantity: the limit is {} characters.",
                                     quoted_excerpt(text), max_quantity_bytes));
    }
    const std::string ascii = in_ascii(text);
    const std::string_view plain = std::string_view(ascii).substr(ascii.starts_with('+') ? 1 : 0);
    const std::string_view number = leading_number(plain);
    const std::string_view rest = plain.substr(number.size());
    try {
        return read_quantity(number, rest, wanted, si_unit);
    } catch (const InputError& fault) {
        throw InputError(fmt::format("{} {}. Write it like \"{}\".", quoted_excerpt(text),
                                     fault.what(),
                                     right_spelling(rest.starts_with(',') ? "1.5" : number, si_unit,
                                                    usual_unit.empty() ? si_unit : usual_unit)));
    }
}

double parse_quantity(std::string_view text, std::string_view si_unit) {
    for (const auto& [si, usual] : usual_units) {
        if (si == si_unit) {
            return parse_quantity(text, si_unit, usual);
        }
    }
    return parse_quantity(text, si_unit, si_unit);
}

double in_unit(double value_in_si, std::string_view unit) {
    const Unit scale = declared_unit(unit);
    return (value_in_si - scale.zero) / scale.factor * std::pow(10.0, -scale.decade);
}

std::string spelled_quantity(double value_in_si, std::string_view unit, int digits) {
    const double shown =
        (unit.empty() ? value_in_si : in_unit(value_in_si, unit)) + 0.0;  // Never -0.
    return fmt::format("{:.{}g}{}{}", shown, digits, unit.empty() ? "" : " ", unit);
}

std::string exact_quantity(double value, std::string_view si_unit) {
    const bool pure = si_unit.empty() || si_unit == "1";
    return pure ? fmt::format("{}", value) : fmt::format("{} {}", value, si_unit);
}

}  // namespace triwave
