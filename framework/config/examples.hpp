// The starter configs that are installed with the program.
#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace triwave {

using Examples = std::map<std::string, std::filesystem::path>;

inline constexpr const char* first_example = "shg-cw";

/// By name. Throws RunError if there are none.
Examples installed_examples();
/// In any letter case, with or without ".json". Throws InputError.
std::string example_named(const std::string& given, const Examples& examples);

}  // namespace triwave
