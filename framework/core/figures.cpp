#include "core/figures.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <stdexcept>

namespace triwave {
namespace {

struct Spelling {
    std::string_view suffix;
    std::string_view unit;
};

/// The longer of two suffixes that end alike comes first.
constexpr Spelling spellings[] = {{"_W_per_m_K", "W/(m K)"},
                                  {"_per_K", "1/K"},
                                  {"_K", "K"},
                                  {"_W_per_m2", "W/m^2"},
                                  {"_J_per_m2", "J/m^2"},
                                  {"_s2_per_m", "s^2/m"},
                                  {"_s3_per_m", "s^3/m"},
                                  {"_s3", "s^3"},
                                  {"_s_per_m", "s/m"},
                                  {"_per_m", "1/m"},
                                  {"_m_per_V", "m/V"},
                                  {"_m_per_W", "m/W"},
                                  {"_m2_per_W", "m^2/W"},
                                  {"_m2", "m^2"},
                                  {"_m", "m"},
                                  {"_s", "s"},
                                  {"_s2", "s^2"},
                                  {"_W", "W"},
                                  {"_J", "J"},
                                  {"_Hz", "Hz"},
                                  {"_rad", "rad"},
                                  {"_bytes", "B"},
                                  {"", "1"}};

const Spelling& spelling_in(std::string_view path) {
    return *std::ranges::find_if(
        spellings, [path](const Spelling& one) { return path.ends_with(one.suffix); });
}

void collect(const Json& node, const std::string& path,
             std::vector<std::pair<std::string, double>>& figures) {
    if (node.is_number()) {
        figures.emplace_back(path, node.get<double>());
    } else if (node.is_object()) {
        const std::string prefix = path.empty() ? path : path + ".";
        for (const auto& item : node.items()) {
            collect(item.value(), prefix + item.key(), figures);
        }
    }
}

}  // namespace

std::optional<double> Figure::number() const {
    if (const auto* whole = std::get_if<std::int64_t>(&value)) {
        return static_cast<double>(*whole);
    }
    const auto* real = std::get_if<double>(&value);
    return real != nullptr ? std::optional(*real) : std::nullopt;
}

const Figure* find_figure(const Figures& figures, std::string_view path) {
    const auto found = std::ranges::find(figures, path, &Figure::path);
    return found == figures.end() ? nullptr : &*found;
}

FigureWriter FigureWriter::under(std::string_view name) const {
    return {figures, kind, std::string(prefix).append(name).append(".")};
}

void FigureWriter::number(std::string_view name, double value, std::string_view unit,
                          std::optional<double> yardstick) const {
    const auto* spelling = std::ranges::find(spellings, unit, &Spelling::unit);
    if (spelling == std::end(spellings)) {
        throw std::logic_error("a summary cannot spell the unit " + std::string(unit));
    }
    figures.push_back({std::string(prefix).append(name).append(spelling->suffix), value,
                       spelling->unit, kind, yardstick});
}

void FigureWriter::count(std::string_view name, std::uint64_t value) const {
    figures.push_back(
        {std::string(prefix).append(name), static_cast<std::int64_t>(value), "1", kind});
}

void FigureWriter::text(std::string_view name, std::string value) const {
    figures.push_back({std::string(prefix).append(name), std::move(value), "1", kind});
}

void FigureWriter::append(const Figures& more) const {
    for (const Figure& figure : more) {
        figures.push_back(figure);
        figures.back().path.insert(0, prefix);
    }
}

std::vector<std::pair<std::string, double>> figures_in(const Json& summary) {
    std::vector<std::pair<std::string, double>> figures;
    collect(summary, "", figures);
    return figures;
}

std::string unit_of(std::string_view path) { return std::string(spelling_in(path).unit); }

std::string unit_suffix_of(std::string_view path) { return std::string(spelling_in(path).suffix); }

}  // namespace triwave
