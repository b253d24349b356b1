// The relations are those of J. F. Nye, Physical Properties of Crystals (1957), for a principal
// axis along Z.
#include "materials/symmetry.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>
#include <vector>

namespace triwave::materials {
namespace {

/// Elements that are equal, by their two digits: {22, -21} says that d22 = -d21.
using Equalities = std::vector<std::vector<int>>;

void fill_in(ListedTensor& d, const Equalities& equalities) {
    const auto element = [&d](int code) -> std::optional<double>& {
        return d.at(std::abs(code) / 10 - 1).at(std::abs(code) % 10 - 1);
    };
    for (const std::vector<int>& equal : equalities) {
        for (const int known : equal) {
            for (const int other : equal) {
                const std::optional<double> value = element(known);
                if (value && !element(other)) {
                    element(other) = known * other > 0 ? *value : -*value;
                }
            }
        }
    }
}

}  // namespace

ListedTensor completed(ListedTensor d, std::string_view point_group) {
    std::string symbol(point_group);
    std::erase(symbol, ' ');
    const auto is = [&symbol](std::initializer_list<std::string_view> symbols) {
        return std::ranges::find(symbols, symbol) != symbols.end();
    };
    Equalities exact;
    Equalities kleinman = {{12, 26}, {13, 35}, {15, 31}, {16, 21}, {23, 34}, {24, 32}};
    if (is({"3", "32", "3m", "-6", "-6m2", "-62m", "4", "422", "4mm", "6", "622", "6mm"})) {
        // Kleinman's symmetry would make d14 vanish here, so it ties nothing to one that is listed.
        exact = {{11, -12, -26}, {22, -21, -16}, {31, 32}, {15, 24}, {14, -25}};
    } else {
        kleinman.push_back({14, 25, 36});
        if (is({"-4", "-42m", "-4m2"})) {
            exact = {{14, 25}, {31, -32}, {15, -24}};
        } else if (is({"23", "-43m"})) {
            exact = {{14, 25, 36}};
        } else if (!is({"1", "2", "m", "222", "mm2", "m2m", "2mm"})) {
            return d;
        }
    }
    fill_in(d, exact);
    fill_in(d, kleinman);
    return d;
}

}  // namespace triwave::materials
