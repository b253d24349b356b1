// Small operations on names and messages.
#pragma once

#include <charconv>
#include <string>
#include <string_view>
#include <vector>

namespace triwave {

constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
/// Lowers ASCII letters only, whatever the locale.
std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string joined(const std::vector<std::string>& parts, std::string_view separator = ", ");
/// Appends the line, unless it is there already.
void add_once(std::vector<std::string>& lines, const std::string& line);
void add_once(std::vector<std::string>& lines, const std::vector<std::string>& more);

/// The end of a message about an unknown name: the nearest known one, if any is near, and the
/// whole list. For example: `Did you mean "waist"? Known: power, waist.`
/// With `spellings`, the nearest is sought among those.
std::string suggestion(std::string_view name, const std::vector<std::string>& known,
                       const std::vector<std::string>& spellings = {});

/// For people: four digits and an SI prefix, such as "13.02 nJ" from (1.302e-8, "J").
std::string with_prefix(double value, std::string_view unit);
/// A span of computing time, such as "25 ms" or "3 min 20 s".
std::string time_text(double seconds);

/// std::from_chars for a double, which older versions of libc++, and so of macOS, lack.
std::from_chars_result read_number(const char* first, const char* last, double& value);

/// How many letters must be changed, added or dropped to make one of the other.
std::size_t edit_distance(std::string_view from, std::string_view to);

}  // namespace triwave
