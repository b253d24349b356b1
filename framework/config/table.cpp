#include "config/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <optional>

#include "config/encoding.hpp"
#include "core/errors.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

using Cells = std::vector<std::string>;
constexpr auto npos = std::string_view::npos;

struct Line {
    std::size_t number;
    std::string_view text;
    bool comment;
};

[[noreturn]] void refuse(const Line& line, std::string_view why) {
    throw InputError(fmt::format("line {} ({}) {}", line.number, quoted_excerpt(line.text), why));
}

/// With typographers' minus signs and spaces as ASCII.
std::string plain(std::string_view text) {
    constexpr std::pair<std::string_view, char> stand_ins[] = {
        {"\u2212", '-'}, {"\u2013", '-'}, {"\u00a0", ' '}, {"\u202f", ' '},
        {"\u2009", ' '}, {"\x1a", ' '},   {"\f", ' '}};
    std::string result;
    while (!text.empty()) {
        const auto* found = std::ranges::find_if(
            stand_ins, [&](const auto& pair) { return text.starts_with(pair.first); });
        const bool known = found != std::end(stand_ins);
        result += known ? found->second : text.front();
        text.remove_prefix(known ? found->first.size() : 1);
    }
    return result;
}

bool is_comment(std::string_view text) {
    text = trimmed(text);
    // A spreadsheet's error values start as comments do.
    for (const char* error : {"#N/A", "#NV", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?"}) {
        if (text.starts_with(error)) {
            return false;
        }
    }
    return text.starts_with("//") || text.find_first_of("#%!") == 0;
}

std::vector<Line> filled_lines(std::string_view text) {
    std::vector<Line> lines;
    for (std::size_t number = 1; !text.empty(); ++number) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(text.size(), line.size() + 1));
        if (line.find_first_not_of(" \t\r,;\"") != npos) {
            lines.push_back({number, line, is_comment(line)});
        }
    }
    return lines;
}

/// Without quotes, padding or empty cells at the end. ' ' stands for any run of blanks.
Cells cells_of(std::string_view text, char separator) {
    Cells cells(1);
    bool quoted = false;
    for (const char letter : text) {
        if (letter == '"') {
            quoted = !quoted;
        } else if (quoted || (letter != separator && (separator != ' ' || letter != '\t'))) {
            cells.back() += letter;
        } else if (separator != ' ' || !cells.back().empty()) {
            cells.emplace_back();
        }
    }
    for (std::string& cell : cells) {
        cell = std::string(trimmed(cell));
    }
    while (!cells.empty() && cells.back().empty()) {
        cells.pop_back();
    }
    return cells;
}

/// The other mark, a space or an apostrophe may set off thousands.
std::optional<double> number_in(std::string_view cell, char decimal_mark) {
    std::string digits = cell.starts_with('-') ? "-" : "";
    cell.remove_prefix(cell.find_first_of("+-") == 0 ? 1 : 0);
    const std::string_view whole =
        cell.substr(0, cell.find_first_of(decimal_mark == '.' ? ".eE" : ",eE"));
    const bool grouped = !std::ranges::all_of(whole, is_digit);
    if (grouped && (whole.size() % 4 == 0 || whole.size() < 5 || whole.front() == '0')) {
        return {};
    }
    for (std::size_t i = 0; i < whole.size(); ++i) {
        if (grouped && (whole.size() - i) % 4 == 0) {
            if (std::string_view(".,' ").find(whole[i]) == npos) {
                return {};
            }
        } else if (is_digit(whole[i])) {
            digits += whole[i];
        } else {
            return {};
        }
    }
    for (const char letter : cell.substr(whole.size())) {
        digits += letter == decimal_mark ? '.' : letter;
    }
    double value = 0;
    const char* end = digits.data() + digits.size();
    const auto [stop, fault] = read_number(digits.data(), end, value);
    return fault == std::errc{} && stop == end ? std::optional(value) : std::nullopt;
}

std::optional<double> number_in(std::string_view cell) {
    const auto value = number_in(cell, '.');
    return value ? value : number_in(cell, ',');
}

/// A letter for each cell: 'n' for a number, '_' if empty, else 't'.
std::string shape_of(const Cells& cells) {
    std::string shape;
    for (const std::string& cell : cells) {
        if (cell.empty()) {
            shape += '_';
        } else {
            shape += number_in(cell) ? 'n' : 't';
        }
    }
    return shape;
}

/// Without a remark at the end: after a comment's mark, or in a column of words.
Cells row_cells(const Line& line, char separator) {
    const std::size_t remark = std::min(line.text.find("# "), line.text.find("//"));
    Cells cells = cells_of(line.text.substr(0, remark), separator);
    const auto is_word = [](const std::string& cell) {
        const std::string text = lower_case(cell);
        return text.find_first_of("abcdefghijklmnopqrstuvwxyz") == 0 && !number_in(cell) &&
               !text.starts_with("nan") && !text.starts_with("inf");
    };
    // Between blanks, words after numbers are more likely a line of the header.
    while (separator != ' ' && cells.size() > 2 &&
           (cells.back().empty() || is_word(cells.back()))) {
        cells.pop_back();
    }
    return cells;
}

struct Layout {
    char separator = ' ';
    std::string shape{};
    std::vector<std::size_t> rows{};  ///< Indices of the lines of that shape.
};

/// The separator and the shape that the most lines have.
Layout commonest_layout(const std::vector<Line>& lines) {
    Layout best;
    for (const char separator : {'\t', ';', ' ', ','}) {
        std::map<std::string, std::vector<std::size_t>> found;
        for (std::size_t i = 0; i < lines.size(); ++i) {
            if (!lines[i].comment && (separator == ' ' || lines[i].text.find(separator) != npos)) {
                found[shape_of(row_cells(lines[i], separator))].push_back(i);
            }
        }
        for (auto& [shape, rows] : found) {
            if (shape.find('t') == npos && std::ranges::count(shape, 'n') >= 2 &&
                rows.size() > best.rows.size()) {
                best = {separator, shape, std::move(rows)};
            }
        }
    }
    if (best.rows.empty()) {
        throw InputError(
            "it has no rows of two or more numbers, set apart by tabs, commas, semicolons or "
            "spaces.");
    }
    return best;
}

/// A few lines of numbers above a mark such as "[Data]" belong to the header.
void drop_numbers_of_header(const std::vector<Line>& lines, std::vector<std::size_t>& rows) {
    for (std::size_t r = 1; r < std::min<std::size_t>(rows.size(), 4); ++r) {
        for (std::size_t i = rows[r - 1] + 1; i < rows[r]; ++i) {
            const std::string text = lower_case(lines[i].text);
            if (text.find("data]") != npos || text.find(">begin") != npos) {
                rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(r));
                return;
            }
        }
    }
}

char decimal_mark_of(const std::vector<Line>& lines, const Layout& layout) {
    const Line* point = nullptr;
    const Line* comma = nullptr;
    const Line* unclear = nullptr;  // Such as 1,064.
    for (const std::size_t row : layout.rows) {
        for (const std::string& cell : row_cells(lines[row], layout.separator)) {
            const auto with_point = number_in(cell, '.');
            const auto with_comma = number_in(cell, ',');
            if (with_point && !with_comma && point == nullptr) {
                point = &lines[row];
            } else if (with_comma && !with_point && comma == nullptr) {
                comma = &lines[row];
            } else if (with_point != with_comma && unclear == nullptr &&
                       (layout.separator == ';' || cell.find(',') != npos)) {
                unclear = &lines[row];
            }
        }
    }
    if (point != nullptr && comma != nullptr) {
        refuse(*comma, fmt::format("has a decimal comma, but line {} a decimal point. Use one.",
                                   point->number));
    }
    if (point == nullptr && comma == nullptr && unclear != nullptr) {
        refuse(*unclear,
               "has a mark that may set off decimals or thousands. Save the numbers with more "
               "decimals, or without separators of thousands.");
    }
    return comma != nullptr ? ',' : '.';
}

/// Whether a line next to the rows is a damaged one, and not the header's or the footer's.
/// `x` is the first number of the nearest row, and `step` its distance from the next.
bool is_damaged_row(const Line& line, const Layout& layout, double x, double step) {
    const Cells cells = row_cells(line, layout.separator);
    const std::string shape = shape_of(cells);
    const std::size_t first = layout.shape.find('n');
    if (shape.size() > first && shape.size() == layout.shape.size() && shape[first] != 'n' &&
        shape.ends_with(layout.shape.substr(first + 1))) {
        const std::string cell = lower_case(cells[first]);
        return cell.empty() || is_digit(cell[0]) || cell[0] == '#' || cell == "nan" ||
               cell == "inf" || cell == "-inf";
    }
    const std::size_t start = line.text.find_first_not_of(" \t,;\"");
    const std::string_view rest = line.text.substr(start);
    const auto continues = [&](const char* letters) {
        const auto value = number_in(rest.substr(0, rest.find_first_not_of(letters)));
        return value && std::abs(*value - x) <= 3 * step;
    };
    return continues("0123456789.eE+-") || continues("0123456789.,eE+-") ||
           (shape.size() > first && shape[first] == 'n' &&
            std::abs(number_in(cells[first]).value_or(0) - x) <= 3 * step);
}

void refuse_lost_rows(const std::vector<Line>& lines, const Layout& layout,
                      const std::vector<double>& x) {
    const auto& rows = layout.rows;
    const std::string why = fmt::format(
        "is not a row of {} finite numbers, as those beside it are. Mend it, or put # before it.",
        std::ranges::count(layout.shape, 'n'));
    for (std::size_t i = rows.front(); i < rows.back(); ++i) {
        if (!lines[i].comment && !std::ranges::binary_search(rows, i)) {
            refuse(lines[i], why);
        }
    }
    if (x.size() < 2) {
        return;
    }
    const auto check_beyond = [&](const auto& from, const auto& to, double end, double next) {
        const auto line = std::find_if(from, to, [](const Line& one) { return !one.comment; });
        if (line != to && is_damaged_row(*line, layout, end, std::abs(next - end))) {
            refuse(*line, why);
        }
    };
    check_beyond(lines.rend() - static_cast<std::ptrdiff_t>(rows.front()), lines.rend(), x[0],
                 x[1]);
    check_beyond(lines.begin() + static_cast<std::ptrdiff_t>(rows.back()) + 1, lines.end(),
                 x.back(), x[x.size() - 2]);
}

/// One text for each column, or none if the line is not such a list.
Cells labels_in(std::string_view text, char rows_separator, std::size_t columns) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of("#%!/ ")));
    for (const char separator : {rows_separator, '\t', ';', ',', ' '}) {
        Cells labels;
        for (const std::string& cell : cells_of(text, separator)) {
            // Blanks also part a name from its unit.
            if (separator == ' ' && !labels.empty() && cell.find_first_of("([/") == 0 &&
                labels.back().find_first_of("([") != 0) {
                labels.back() += ' ' + cell;
            } else if (!cell.empty()) {
                labels.push_back(cell);
            }
        }
        // Avantes gives its last column no unit.
        const bool fits =
            labels.size() == columns ||
            (separator == rows_separator && labels.size() > 2 && labels.size() < columns);
        if (fits && shape_of(labels).find('n') == npos && !labels[0].ends_with(':')) {
            return labels;
        }
    }
    return {};
}

}  // namespace

NumberTable parse_table(std::string_view text) {
    const std::string ascii = plain(text);
    const std::vector<Line> lines = filled_lines(ascii);
    Layout layout = commonest_layout(lines);
    drop_numbers_of_header(lines, layout.rows);
    const char decimal_mark = decimal_mark_of(lines, layout);

    NumberTable table;
    const auto count = static_cast<std::size_t>(std::ranges::count(layout.shape, 'n'));
    table.columns.resize(count);
    bool whole_numbers = true;
    for (const std::size_t row : layout.rows) {
        auto column = table.columns.begin();
        for (const std::string& cell : row_cells(lines[row], layout.separator)) {
            if (const auto value = number_in(cell, decimal_mark)) {
                (column++)->push_back(*value);
                whole_numbers = whole_numbers && cell.find_first_of(".,") == npos;
            }
        }
        table.lines.push_back(lines[row].number);
    }
    refuse_lost_rows(lines, layout, table.columns[0]);
    if (layout.separator == ',' && whole_numbers && count > 2) {
        table.warnings.push_back(
            fmt::format("it was read as {} columns of whole numbers. If some of its commas are "
                        "decimal marks, save it with semicolons between the columns.",
                        count));
    }

    for (std::size_t i = 0; i < layout.rows.front(); ++i) {
        table.header.emplace_back(trimmed(lines[i].text));
    }
    // Names and units may have a line each, and a rule or a mark may follow them.
    table.labels.resize(count);
    const std::size_t above = table.header.size();
    for (std::size_t i = above - std::min<std::size_t>(above, 3); i < above; ++i) {
        const Cells labels = labels_in(table.header[i], layout.separator, count);
        for (std::size_t c = 0; c < labels.size(); ++c) {
            table.labels[c] += (table.labels[c].empty() ? "" : " ") + labels[c];
        }
    }
    return table;
}

}  // namespace triwave
