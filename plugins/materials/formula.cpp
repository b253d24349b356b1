// An index from a formula, compiled by muParser.
#include <fmt/format.h>
#include <muParser.h>

#include <cmath>
#include <mutex>
#include <numbers>

#include "materials/curve.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave::materials {
namespace {

using plugin::BadInput;

constexpr std::size_t longest_formula = 4000;

/// Rewrites what people paste from Python and papers. Lengths are kept where they can be, so that a
/// message points at the right place.
std::string in_parser_syntax(std::string text) {
    constexpr std::string_view spellings[][2] = {
        {"**", "^ "},    {"numpy.", "      "}, {"np.", "   "},  {"math.", "     "},
        {"\u2212", "-"}, {"\u2013", "-"},      {"\u00D7", "*"}, {"\u00B7", "*"},
        {"\u00A0", " "}, {"\u2009", " "},      {"\u00B2", "^2"}};
    for (const auto& [from, to] : spellings) {
        for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at)) {
            text.replace(at, from.size(), to);
        }
    }
    return text;
}

bool assigns(std::string_view text) {
    for (std::size_t i = 1; i + 1 < text.size(); ++i) {
        if (text[i] == '=' && text[i + 1] != '=' &&
            std::string_view("<>!=").find(text[i - 1]) == std::string_view::npos) {
            return true;
        }
    }
    return false;
}

class Formula final : public Curve {
public:
    Formula(const std::string& formula, bool squared, const std::vector<Coefficient>& coefficients)
        : terms_(coefficients.size()) {
        parser_.DefineVar("L", &wavelength_um_);
        parser_.DefineVar("T", &celsius_);
        parser_.DefineConst("pi", std::numbers::pi);
        parser_.DefineFun(
            "pow", +[](double x, double y) { return std::pow(x, y); });
        // One program: it assigns each coefficient that is a formula, then gives the index.
        std::string program;
        for (std::size_t i = 0; i < coefficients.size(); ++i) {
            program += declare(coefficients[i], terms_[i]);
        }
        const std::string index = checked(formula, "the formula");
        if (squared || !program.empty()) {
            compile(fmt::format("{}{}({})", program, squared ? "sqrt" : "", index), "the formula");
        }
    }

    void evaluate(std::span<double> values, double celsius) const override {
        const std::scoped_lock lock(mutex_);
        celsius_ = celsius;
        for (double& value : values) {
            wavelength_um_ = value;
            value = parser_.Eval();
        }
    }

private:
    /// Returns the coefficient's part of the program.
    std::string declare(const Coefficient& coefficient, double& storage) {
        const std::string& name = coefficient.name;
        try {
            if (name == "L" || name == "T" || parser_.GetFunDef().contains(name)) {
                throw mu::ParserError(mu::ecNAME_CONFLICT);
            }
            if (const double* number = std::get_if<double>(&coefficient.value)) {
                parser_.DefineConst(name, *number);
                return "";
            }
            const std::string term = checked(std::get<std::string>(coefficient.value),
                                             fmt::format("the coefficient \"{}\"", name));
            parser_.DefineVar(name, &storage);
            return fmt::format("{}=({}),", name, term);
        } catch (const mu::ParserError&) {
            throw BadInput(fmt::format(
                "a coefficient cannot be called \"{}\". Use letters, digits and _, start with a "
                "letter, and avoid L, T and the names of functions",
                name));
        }
    }

    std::string checked(const std::string& written, const std::string& subject) {
        if (written.size() > longest_formula) {
            throw BadInput(
                fmt::format("{} is longer than {} characters", subject, longest_formula));
        }
        std::string text = in_parser_syntax(written);
        if (assigns(text)) {
            throw BadInput(subject + " has an \"=\". Write only the right-hand side");
        }
        compile(text, subject);
        if (parser_.GetNumResults() != 1) {
            throw BadInput(subject + " has a stray comma. Write decimals with a point");
        }
        return text;
    }

    void compile(const std::string& text, const std::string& subject) {
        try {
            parser_.SetExpr(text);
            parser_.Eval();
        } catch (const mu::ParserError& fault) {
            throw BadInput(fmt::format(
                "{} does not parse: {}{} It may use L (um), T (C), its coefficients, + - * / ^ ** "
                "and functions such as sqrt",
                subject, fault.GetMsg(), fault.GetMsg().ends_with('.') ? "" : "."));
        }
    }

    mutable std::mutex mutex_;  // The parser has one stack and one set of variables.
    mutable double wavelength_um_ = 1;
    mutable double celsius_ = 25;
    std::vector<double> terms_;
    mu::Parser parser_;
};

}  // namespace

std::unique_ptr<Curve> formula_curve(const std::string& formula, bool squared,
                                     const std::vector<Coefficient>& coefficients) {
    return std::make_unique<Formula>(formula, squared, coefficients);
}

}  // namespace triwave::materials
