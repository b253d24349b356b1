// The keys that a study varies, from the words of --vary.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "config/rules.hpp"

namespace triwave {

/// One value of a varied key.
struct Level {
    std::optional<double> number{};  ///< In SI.
    std::string text{};              ///< If it is no number.
};

struct Variation {
    std::string key;
    Rule rule;
    std::vector<Level> levels;  ///< For bounds: the low one and the high one.

    /// As a config spells it.
    [[nodiscard]] Json setting(const Level& level) const;
    /// As a study reports it: the SI number, or the text.
    [[nodiscard]] static Json reported(const Level& level);
    /// For people, in the key's usual unit.
    [[nodiscard]] std::string shown(const Level& level) const;
};

inline constexpr std::size_t most_runs = 100'000;

/// From KEY=FROM:TO:COUNT[:log] or KEY=A,B,C. Throws InputError.
std::vector<Variation> parse_variations(const std::vector<std::string>& words, const Rule& rules);
/// From KEY=LOW:HIGH. Throws InputError.
std::vector<Variation> parse_bounds(const std::vector<std::string>& words, const Rule& rules);

}  // namespace triwave
