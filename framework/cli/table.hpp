// Text in aligned columns.
#pragma once

#include <string>
#include <vector>

namespace triwave::cli {

class Table {
public:
    /// Rows may differ in length. The last cell of a row does not widen its column.
    void add(std::vector<std::string> row);
    /// Adds a label and its cells, unless all the cells are empty.
    void add_if_any(std::string label, std::vector<std::string> cells);

    /// One line for each row, after `indent` spaces.
    [[nodiscard]] std::string text(std::size_t indent = 0) const;

private:
    std::vector<std::vector<std::string>> rows_;
};

}  // namespace triwave::cli
