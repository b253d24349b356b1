// The output `csv`: one table for each axis, with every curve along that axis as a column.
#include "core/csv.hpp"

#include <cerrno>
#include <fstream>
#include <set>
#include <system_error>
#include <vector>

#include "outputs/arrays.hpp"

namespace triwave::outputs {
namespace {

using namespace plugin;

constexpr double speed_of_light = 299792458.0;
constexpr std::string_view spectral_axis = "frequency_offset";

struct Column {
    std::string header;
    std::vector<double> values;
};

/// Such as "signal/power_out (W)".
std::string header_of(std::string_view path, std::string_view units) {
    constexpr std::string_view waves = "waves/";
    std::string text(path.substr(path.starts_with(waves) ? waves.size() : 0));
    if (!units.empty() && units != "1") {
        text.append(" (").append(units).append(")");
    }
    return text;
}

Column column_of(const Array& array) {
    return {header_of(array.path.view(), array.units.view()),
            {array.values.begin(), array.values.end()}};
}

/// The vacuum wavelength at each offset from the carrier of the wave whose arrays are in `group`.
void add_wavelengths(std::vector<Column>& columns, const Result& result, const std::string& group,
                     Span<const double> offsets_Hz) {
    for (const ResultWave wave : result.waves) {
        if (group_of(wave) == group || group_of(wave).starts_with(group + '/')) {
            Column& column = columns.emplace_back();
            column.header = header_of(group + "/wavelength", "m");
            for (const double offset : offsets_Hz) {
                const double frequency = speed_of_light / wave.wavelength_m + offset;
                column.values.push_back(frequency > 0 ? speed_of_light / frequency : unknown);
            }
            return;
        }
    }
}

std::vector<Column> columns_along(const Array& axis, const Result& result) {
    std::vector<Column> columns = {column_of(axis)};
    std::set<std::string> groups;
    for (const Array array : result.arrays) {
        if (array.axes.count != 1 || array.axes[0].view() != axis.path.view()) {
            continue;
        }
        const std::string group = parent_of(array.path.view());
        if (axis.path.view().ends_with(spectral_axis) && groups.insert(group).second) {
            add_wavelengths(columns, result, group, axis.values);
        }
        columns.push_back(column_of(array));
    }
    return columns;
}

std::string file_name(std::string_view axis) {
    // A wave with an `after` path has axes of its own, such as "waves/signal/after/t".
    const std::string folder = parent_of(axis);
    const bool after = folder.starts_with("waves/") && folder.ends_with("/after");
    const std::string_view own = after ? axis.substr(folder.size() + 1) : axis;
    if (own == "t" || own == spectral_axis) {
        const std::string wave = after ? parent_of(folder.substr(folder.find('/') + 1)) : "";
        return (own == "t" ? "power" : "spectrum") + (after ? "_" + wave + "_after" : "") + ".csv";
    }
    std::string name(axis);
    std::ranges::replace_if(
        name, [](char letter) { return letter == '/' || letter == '\\' || letter == ':'; }, '_');
    return "along_" + name + ".csv";
}

void write_table(Text folder, const std::string& name, const std::vector<Column>& columns) {
    errno = 0;
    std::ofstream file(to_path(folder) / to_path(name), std::ios::binary);
    CsvWriter csv;
    for (const Column& column : columns) {
        csv.text(column.header);
    }
    csv.end_row();
    file << csv.take();
    for (std::size_t row = 0; row < columns.front().values.size() && file; ++row) {
        for (const Column& column : columns) {
            csv.number(column.values[row]);
        }
        csv.end_row();
        file << csv.take();
    }
    file.close();
    if (!file) {
        throw std::system_error(errno != 0 ? errno : EIO, std::generic_category(),
                                "cannot write " + name);
    }
}

class CsvOutput final : public Implements<Output> {
public:
    Status write(Text folder, const Result& given, Error& error) override {
        return guard(error, [&] {
            const Result result = current(given);
            check_arrays(result);
            for (const Array axis : result.arrays) {
                if (!is_coordinate(axis)) {
                    continue;
                }
                if (const std::vector<Column> columns = columns_along(axis, result);
                    columns.size() > 1) {
                    write_table(folder, file_name(axis.path.view()), columns);
                }
            }
        });
    }
};

}  // namespace
}  // namespace triwave::outputs

TRIWAVE_PLUGINS(triwave::plugin::describe<triwave::outputs::CsvOutput>(
    "csv", "Tables of P(t), the spectra, and the energy and beam size along z"))
