// The formulas are those of the database's "Dispersion formulas.pdf".
#include "crystals/index_database.hpp"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "config/encoding.hpp"
#include "core/errors.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

using Terms = std::vector<const char*>;

/// `start` takes the first coefficient. Each term takes as many more as it has numbered places, and
/// is left out if the first of them is zero. `whole` takes their sum.
struct Formula {
    const char* key;
    const char* start;
    Terms terms;
    const char* whole = "{}";
};

const Formula& formula_of(std::size_t number) {
    constexpr const char* power = "{0}*L^{1}";
    constexpr const char* resonance = "{0}*L^{1}/(L^2 - {2}^{3})";
    static const std::vector<Formula> formulas = {
        {"n_squared", "1 + {}", Terms(8, "{0}*L^2/(L^2 - {1}^2)")},
        {"n_squared", "1 + {}", Terms(8, "{0}*L^2/(L^2 - {1})")},
        {"n_squared", "{}", Terms(8, power)},
        {"n_squared", "{}", {resonance, resonance, power, power, power, power}},
        {"n", "{}", Terms(5, power)},
        {"n", "1 + {}", Terms(5, "{0}/({1} - 1/L^2)")},
        {"n", "{}", {"{0}/(L^2 - 0.028)", "{0}/(L^2 - 0.028)^2", "{0}*L^2", "{0}*L^4", "{0}*L^6"}},
        {"n_squared", "{}", {"{0}*L^2/(L^2 - {1})", "{0}*L^2"}, "3/(1 - ({})) - 2"},
        {"n_squared", "{}", {"{0}/(L^2 - {1})", "{0}*(L - {1})/((L - {1})^2 + {2})"}}};
    return formulas.at(number - 1);
}

std::vector<double> numbers_in(const std::string& text, const char* key) {
    std::istringstream stream(text);
    stream.imbue(std::locale::classic());
    std::vector<double> numbers;
    while (!(stream >> std::ws).eof()) {
        if (!(stream >> numbers.emplace_back())) {
            throw InputError(key, "it must be numbers with spaces between them");
        }
    }
    return numbers;
}

std::vector<double> numbers_at(const YAML::Node& part, const char* key) {
    return part[key] ? numbers_in(part[key].as<std::string>(), key) : std::vector<double>{};
}

Json formula_axis(const Formula& formula, const std::vector<double>& coefficients) {
    if (coefficients.empty()) {
        throw InputError("coefficients", "they are missing");
    }
    const auto coefficient = [&](std::size_t i) {
        return fmt::format("({})", i < coefficients.size() ? coefficients[i] : 0);
    };
    std::string sum = fmt::format(fmt::runtime(formula.start), coefficient(0));
    std::size_t next = 1;
    for (const std::string_view term : formula.terms) {
        if (next < coefficients.size() && coefficients[next] != 0) {
            sum += " + " + fmt::format(fmt::runtime(term), coefficient(next), coefficient(next + 1),
                                       coefficient(next + 2), coefficient(next + 3));
        }
        for (const char* place : {"{0}", "{1}", "{2}", "{3}"}) {
            next += term.find(place) != std::string_view::npos ? 1 : 0;
        }
    }
    if (next < coefficients.size()) {
        throw InputError("coefficients", fmt::format("this formula has at most {}", next));
    }
    return {{formula.key, fmt::format(fmt::runtime(formula.whole), sum)}};
}

Json table_axis(const std::vector<double>& numbers, std::size_t columns) {
    if (numbers.size() % columns != 0) {
        throw InputError("data", fmt::format("each row must have {} numbers", columns));
    }
    Json rows = Json::array();
    for (std::size_t i = 0; i < numbers.size(); i += columns) {
        rows.push_back({numbers[i], numbers[i + 1]});
    }
    return {{"table", rows}};
}

/// Null if this part of the entry holds no index.
Json axis_in(const YAML::Node& part) {
    const std::string type = lower_case(part["type"].as<std::string>(""));
    if (type == "tabulated n" || type == "tabulated nk") {
        return table_axis(numbers_at(part, "data"), type.ends_with('k') ? 3 : 2);
    }
    if (!type.starts_with("formula")) {
        return {};
    }
    if (type.size() != 9 || type[8] < '1' || type[8] > '9') {
        throw InputError("type", quoted_excerpt(type) + " is not known. The formulas are 1 to 9");
    }
    Json axis = formula_axis(formula_of(type[8] - '0'), numbers_at(part, "coefficients"));
    // Older copies of the database have the second name.
    for (const char* key : {"wavelength_range", "range"}) {
        if (part[key]) {
            axis["wavelength_um"] = numbers_at(part, key);
        }
    }
    return axis;
}

}  // namespace

Json crystal_from_database(const std::string& yaml_text) {
    try {
        const YAML::Node entry = YAML::Load(yaml_text);
        for (const YAML::Node& part :
             entry.IsMap() && entry["DATA"] ? entry["DATA"] : YAML::Node()) {
            if (const Json axis = axis_in(part); !axis.is_null()) {
                Json crystal = {{"version", 1}, {"passive", true}, {"index", {{"n", axis}}}};
                crystal["sources"]["index"] = {
                    {"citation", entry["REFERENCES"].as<std::string>("")},
                    {"read_in", "refractiveindex.info"}};
                if (entry["COMMENTS"]) {
                    crystal["notes"].push_back(entry["COMMENTS"].as<std::string>(""));
                }
                return crystal;
            }
        }
    } catch (const YAML::Exception& fault) {
        throw InputError(
            fmt::format("it is not an entry of refractiveindex.info: {}", fault.what()));
    }
    throw InputError("it has no refractive index: under DATA, a formula or a table of n is needed");
}

}  // namespace triwave
