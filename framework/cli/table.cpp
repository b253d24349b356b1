#include "cli/table.hpp"

#include <algorithm>

namespace triwave::cli {
namespace {

/// In characters: the continuation bytes of UTF-8 take no room.
std::size_t width_of(const std::string& cell) {
    return std::count_if(cell.begin(), cell.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

void Table::add(std::vector<std::string> row) {
    while (!row.empty() && row.back().empty()) {
        row.pop_back();
    }
    rows_.push_back(std::move(row));
}

void Table::add_if_any(std::string label, std::vector<std::string> cells) {
    if (std::any_of(cells.begin(), cells.end(), [](const auto& cell) { return !cell.empty(); })) {
        cells.insert(cells.begin(), std::move(label));
        add(std::move(cells));
    }
}

std::string Table::text(std::size_t indent) const {
    constexpr std::size_t gap = 3;
    std::vector<std::size_t> widths;
    for (const std::vector<std::string>& row : rows_) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t i = 0; i + 1 < row.size(); ++i) {
            widths[i] = std::max(widths[i], width_of(row[i]));
        }
    }
    std::string lines;
    for (const std::vector<std::string>& row : rows_) {
        std::size_t padding = indent;
        for (std::size_t i = 0; i < row.size(); ++i) {
            lines.append(padding, ' ').append(row[i]);
            padding = gap + widths[i] - std::min(widths[i], width_of(row[i]));
        }
        lines += '\n';
    }
    return lines;
}

}  // namespace triwave::cli
