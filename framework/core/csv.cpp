#include "core/csv.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/text.hpp"

namespace triwave {

CsvWriter& CsvWriter::text(std::string_view cell) {
    const bool like_formula =
        cell.find_first_of("=+-@\t\r") == 0 || trimmed(cell).find_first_of("=+-@") == 0;
    // Where the decimal mark is a comma, spreadsheets end a cell at a semicolon or a tab.
    if (!like_formula && cell.find_first_of("\",;\t\r\n") == std::string_view::npos) {
        return add(cell);
    }
    return add(fmt::format("\"{}{}\"", like_formula ? "'" : "", joined(split(cell, '"'), "\"\"")));
}

CsvWriter& CsvWriter::number(double cell) { return add(fmt::format("{}", cell)); }

void CsvWriter::end_row() {
    rows_ += '\n';
    in_row_ = false;
}

std::string CsvWriter::take() { return std::exchange(rows_, {}); }

CsvWriter& CsvWriter::add(std::string_view cell) {
    rows_.append(std::exchange(in_row_, true) ? "," : "").append(cell);
    return *this;
}

}  // namespace triwave
