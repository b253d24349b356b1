// The one writer of CSV. Numbers read back exactly, and text stays text in a spreadsheet.
#pragma once

#include <string>
#include <string_view>

namespace triwave {

class CsvWriter {
public:
    /// Quoted where it must be. What a spreadsheet would take for a formula gets a leading '.
    CsvWriter& text(std::string_view cell);
    /// The shortest digits that read back exactly, whatever the locale.
    CsvWriter& number(double cell);
    /// A number, text, true or false of a JSON document. Null is an empty cell.
    template <class JsonValue>
    CsvWriter& value(const JsonValue& cell) {
        return cell.is_string() ? text(cell.template get_ref<const std::string&>())
                                : add(cell.is_null() ? "" : cell.dump());
    }
    void end_row();

    /// The rows that were written since the last call.
    [[nodiscard]] std::string take();

private:
    CsvWriter& add(std::string_view cell);

    std::string rows_;
    bool in_row_ = false;
};

}  // namespace triwave
