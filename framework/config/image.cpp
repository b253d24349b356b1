#include "config/image.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "config/encoding.hpp"
#include "config/file.hpp"
#include "config/table.hpp"
#include "core/errors.hpp"
#include "loading/library.hpp"

namespace triwave {
namespace {

constexpr std::size_t fewest_pixels_across = 8;

/// Whether the values after the first change in equal steps, as the numbers of rows or columns do.
bool is_scale(const std::vector<double>& values) {
    const double step = (values.back() - values[1]) / static_cast<double>(values.size() - 2);
    return step != 0 &&
           std::adjacent_find(values.begin() + 1, values.end(), [step](double one, double next) {
               return std::abs((next - one) / step - 1) > 0.2;
           }) == values.end();
}

Image image_of_table(const std::string& bytes) {
    std::vector<std::vector<double>> columns = parse_table(decode_text(bytes)).columns;
    if (columns.size() < fewest_pixels_across || columns[0].size() < fewest_pixels_across) {
        return {columns.size(), columns[0].size()};
    }
    if (is_scale(columns[0])) {
        columns.erase(columns.begin());
    }
    std::vector<double> top(columns.size());
    std::ranges::transform(columns, top.begin(), [](const auto& column) { return column[0]; });
    const std::size_t first_row = is_scale(top) ? 1 : 0;
    Image image{columns.size(), columns[0].size() - first_row};
    for (std::size_t row = first_row; row < columns[0].size(); ++row) {
        for (const std::vector<double>& column : columns) {
            image.counts.push_back(static_cast<float>(column[row]));
        }
    }
    return image;
}

Image decoded(const std::filesystem::path& file, const std::string& bytes) {
    DecoderEntry* decode = nullptr;
    try {
        decode = reinterpret_cast<DecoderEntry*>(
            load_from_host_module("image-decoder", decoder_entry_name));
    } catch (const RunError& fault) {
        throw InputError(
            fmt::format("this triwave reads no TIFF or PNG ({}). Save the picture as CSV, or build "
                        "triwave with libpng and libtiff",
                        fault.what()));
    }
    try {
        Image image;
        decode(file, bytes, image);
        return image;
    } catch (const std::runtime_error& fault) {
        throw InputError(fault.what());
    }
}

}  // namespace

Image read_image(const std::filesystem::path& file) {
    using namespace std::string_view_literals;
    const std::string bytes = read_bytes(file);
    const auto starts_with = [&](std::initializer_list<std::string_view> marks) {
        return std::ranges::any_of(marks,
                                   [&](std::string_view mark) { return bytes.starts_with(mark); });
    };
    if (starts_with({"\xff\xd8\xff", "GIF8"}) || (starts_with({"BM"}) && bytes.find('\0') < 10)) {
        throw InputError(
            "it is a JPEG, a GIF or a BMP, which are not read. Save the camera's data as TIFF, PNG "
            "or CSV");
    }
    Image image = starts_with({"\x89PNG", "II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv})
                      ? decoded(file, bytes)
                      : image_of_table(bytes);
    if (std::min(image.width, image.height) < fewest_pixels_across) {
        throw InputError(
            fmt::format("it has {0} x {1} pixels, and a picture needs at least {2} x {2}. A text "
                        "file must hold one row of pixels on each line",
                        image.width, image.height, fewest_pixels_across));
    }
    if (!std::ranges::all_of(image.counts, [](float count) { return std::isfinite(count); })) {
        throw InputError("some of its pixels are not finite numbers");
    }
    return image;
}

}  // namespace triwave
