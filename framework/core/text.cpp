#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <numeric>

#ifdef __APPLE__
#include <xlocale.h>
#endif

namespace triwave {
namespace {}  // namespace

std::string lower_case(std::string_view text) {
    std::string lowered(text);
    for (char& letter : lowered) {
        if (letter >= 'A' && letter <= 'Z') {
            letter = static_cast<char>(letter - 'A' + 'a');
        }
    }
    return lowered;
}

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) {
        return {};
    }
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::vector<std::string> split(std::string_view text, char separator) {
    std::vector<std::string> parts(1);
    for (const char letter : text) {
        if (letter == separator) {
            parts.emplace_back();
        } else {
            parts.back() += letter;
        }
    }
    return parts;
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
    std::string text;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        text.append(i == 0 ? "" : separator).append(parts[i]);
    }
    return text;
}

void add_once(std::vector<std::string>& lines, const std::string& line) {
    if (std::find(lines.begin(), lines.end(), line) == lines.end()) {
        lines.push_back(line);
    }
}

void add_once(std::vector<std::string>& lines, const std::vector<std::string>& more) {
    for (const std::string& line : more) {
        add_once(lines, line);
    }
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replace = diagonal + (letter == to[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

std::string suggestion(std::string_view name, const std::vector<std::string>& known,
                       const std::vector<std::string>& spellings) {
    if (known.empty()) {
        return "There is none to choose from.";
    }
    const std::string wanted = lower_case(name);
    std::string guess;
    std::size_t nearest = std::max<std::size_t>(2, wanted.size() / 3) + 1;
    for (const std::string& candidate : spellings.empty() ? known : spellings) {
        const std::string lowered = lower_case(candidate);
        std::size_t distance = edit_distance(wanted, lowered);
        const bool part = std::min(wanted.size(), lowered.size()) > 3 &&
                          (lowered.find(wanted) != std::string::npos ||
                           wanted.find(lowered) != std::string::npos);
        distance = part ? std::min<std::size_t>(distance, 2) : distance;
        if (distance < nearest) {
            nearest = distance;
            guess = fmt::format("Did you mean \"{}\"? ", candidate);
        }
    }
    return fmt::format("{}Known: {}.", guess, joined(known));
}

std::string with_prefix(double value, std::string_view unit) {
    constexpr std::array prefixes = {"a", "f", "p", "n", "u", "m", "", "k", "M", "G", "T", "P"};
    constexpr double unprefixed = 6;
    // Round first, so that 999.99 reads "1 k" and not "1000".
    const double place = std::floor(std::log10(std::abs(value) * 1.00005) / 3) + unprefixed;
    if (!(place >= 0 && place < static_cast<double>(prefixes.size()))) {
        return fmt::format("{:.4g} {}", value, unit);
    }
    return fmt::format("{:.4g} {}{}", value / std::pow(1e3, place - unprefixed),
                       prefixes.at(static_cast<std::size_t>(place)), unit);
}

std::string time_text(double seconds) {
    if (seconds < 0.9995) {
        return fmt::format("{:.3g} ms", seconds * 1e3);
    }
    if (seconds < 59.5) {
        return fmt::format("{:.2g} s", seconds);
    }
    const bool hours = seconds >= 3599.5;
    const double count = std::round(hours ? seconds / 60 : seconds);
    return fmt::format("{:.0f} {} {:.0f} {}", std::floor(count / 60), hours ? "h" : "min",
                       std::fmod(count, 60), hours ? "min" : "s");
}

std::from_chars_result read_number(const char* first, const char* last, double& value) {
#ifdef __cpp_lib_to_chars
    return std::from_chars(first, last, value);
#else
    // strtod would also take blanks, a plus sign and hexadecimal.
    std::string text(first, last);
    text.resize(std::min(text.size(), text.find_first_of("xX \t\n\v\f\r")));
    static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    char* end = nullptr;
    errno = 0;
    const double read = strtod_l(text.c_str(), &end, plain);
    if (end == text.data() || text.starts_with('+')) {
        return {first, std::errc::invalid_argument};
    }
    const char* stop = first + (end - text.data());
    if (errno == ERANGE && (read == 0 || std::isinf(read))) {
        return {stop, std::errc::result_out_of_range};
    }
    value = read;
    return {stop, std::errc()};
#endif
}

}  // namespace triwave
