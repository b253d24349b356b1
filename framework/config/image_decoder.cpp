#include "config/image_decoder.hpp"

#include <png.h>
#include <tiffio.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <string_view>

#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

constexpr const char* damaged = "it is damaged or cut short. Save it again";

void allocate(Image& image, std::size_t width, std::size_t height) {
    if (width * height > most_pixels) {
        throw std::runtime_error("it has " + std::to_string(width) + " x " +
                                 std::to_string(height) + " pixels, and the limit is " +
                                 std::to_string(most_pixels / 1'000'000) +
                                 " million. Crop it to the beam");
    }
    image.width = width;
    image.height = height;
    image.counts.resize(width * height);
}

/// Copies `count` pixels of `samples` values each, and leaves out any alpha.
template <class Value>
void take_pixels(const unsigned char* bytes, std::size_t samples, std::size_t count,
                 std::size_t first, Image& image) {
    const std::size_t colours = samples >= 3 ? 3 : 1;
    for (std::size_t i = 0; i < count; ++i) {
        Value pixel[3] = {};
        std::memcpy(pixel, bytes + i * samples * sizeof(Value), colours * sizeof(Value));
        image.counts[first + i] = static_cast<float>((1.0 * pixel[0] + pixel[1] + pixel[2]) /
                                                     static_cast<double>(colours));
        if (colours == 3 && (pixel[0] != pixel[1] || pixel[1] != pixel[2]) &&
            image.warnings.empty()) {
            image.warnings.emplace_back(
                "it is in colour, and the mean of red, green and blue is taken. For a false-colour "
                "picture that is wrong: save the camera's raw data");
        }
    }
}

// libpng and libtiff report faults through functions that must not return, or that would print.
[[noreturn]] void fail_png(png_structp /*png*/, png_const_charp /*reason*/) {
    throw std::runtime_error(damaged);
}

struct PngReader {
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, fail_png,
                                             [](png_structp, png_const_charp) {});
    png_infop info = png_create_info_struct(png);

    PngReader() = default;
    PngReader(const PngReader&) = delete;
    PngReader& operator=(const PngReader&) = delete;
    ~PngReader() { png_destroy_read_struct(&png, &info, nullptr); }
};

void decode_png(std::string_view bytes, Image& image) {
    const PngReader reader;
    png_set_read_fn(reader.png, &bytes, [](png_structp png, png_bytep to, std::size_t count) {
        auto& rest = *static_cast<std::string_view*>(png_get_io_ptr(png));
        if (rest.size() < count) {
            throw std::runtime_error(damaged);
        }
        std::memcpy(to, rest.data(), count);
        rest.remove_prefix(count);
    });
    png_read_info(reader.png, reader.info);
    allocate(image, png_get_image_width(reader.png, reader.info),
             png_get_image_height(reader.png, reader.info));
    png_set_expand(reader.png);
    png_set_swap(reader.png);
    png_set_interlace_handling(reader.png);
    png_read_update_info(reader.png, reader.info);
    const std::size_t row_bytes = png_get_rowbytes(reader.png, reader.info);
    std::vector<unsigned char> all(row_bytes * image.height);
    std::vector<png_bytep> rows(image.height);
    for (std::size_t row = 0; row < image.height; ++row) {
        rows[row] = &all[row * row_bytes];
    }
    png_read_image(reader.png, rows.data());
    (png_get_bit_depth(reader.png, reader.info) == 16
         ? take_pixels<std::uint16_t>
         : take_pixels<std::uint8_t>)(all.data(), png_get_channels(reader.png, reader.info),
                                      image.counts.size(), 0, image);
}

template <class Value>
Value tag_of(TIFF* tiff, std::uint32_t tag) {
    Value value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

auto* pixel_taker(TIFF* tiff) {
    const auto bits = tag_of<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE);
    const auto format = tag_of<std::uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT);
    const auto colours = tag_of<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC);
    const bool plain = (colours == PHOTOMETRIC_MINISBLACK || colours == PHOTOMETRIC_RGB) &&
                       (tag_of<std::uint16_t>(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG ||
                        tag_of<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL) == 1);
    if (plain && format == SAMPLEFORMAT_IEEEFP && (bits == 32 || bits == 64)) {
        return bits == 32 ? take_pixels<float> : take_pixels<double>;
    }
    if (plain && format == SAMPLEFORMAT_INT && (bits == 16 || bits == 32)) {
        return bits == 16 ? take_pixels<std::int16_t> : take_pixels<std::int32_t>;
    }
    if (plain && format == SAMPLEFORMAT_UINT && (bits == 8 || bits == 16 || bits == 32)) {
        return bits == 8 ? take_pixels<std::uint8_t>
                         : (bits == 16 ? take_pixels<std::uint16_t> : take_pixels<std::uint32_t>);
    }
    throw std::runtime_error(
        "this kind of TIFF is not read. Save it in grey, with black as zero, and 8, 16 or 32 bits "
        "a pixel");
}

void decode_tiff(const std::filesystem::path& file, Image& image) {
    TIFFSetErrorHandler(nullptr);
    TIFFSetWarningHandler(nullptr);
#ifdef _WIN32
    const std::unique_ptr<TIFF, void (*)(TIFF*)> owned(TIFFOpenW(file.c_str(), "rm"), TIFFClose);
#else
    const std::unique_ptr<TIFF, void (*)(TIFF*)> owned(TIFFOpen(file.c_str(), "rm"), TIFFClose);
#endif
    TIFF* const tiff = owned.get();
    if (tiff == nullptr) {
        throw std::runtime_error(damaged);
    }
    allocate(image, tag_of<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH),
             tag_of<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH));
    auto* const take = pixel_taker(tiff);
    const std::size_t samples = tag_of<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL);
    // A row is read as a tile of that shape.
    const bool tiled = TIFFIsTiled(tiff) != 0;
    const std::size_t across = tiled ? tag_of<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH) : image.width;
    const std::size_t down = tiled ? tag_of<std::uint32_t>(tiff, TIFFTAG_TILELENGTH) : 1;
    const tmsize_t tile_bytes = tiled ? TIFFTileSize(tiff) : TIFFScanlineSize(tiff);
    if (samples > 4 || tile_bytes <= 0 || across * down > most_pixels) {
        throw std::runtime_error(damaged);
    }
    std::vector<unsigned char> tile(tile_bytes);
    for (std::uint32_t top = 0; top < image.height; top += down) {
        for (std::uint32_t left = 0; left < image.width; left += across) {
            if ((tiled ? TIFFReadTile(tiff, tile.data(), left, top, 0, 0)
                       : TIFFReadScanline(tiff, tile.data(), top)) < 0) {
                throw std::runtime_error(damaged);
            }
            for (std::size_t row = 0; row < std::min(down, image.height - top); ++row) {
                take(&tile[row * (tile.size() / down)], samples,
                     std::min(across, image.width - left), (top + row) * image.width + left, image);
            }
        }
    }
    if (TIFFLastDirectory(tiff) == 0) {
        image.warnings.emplace_back("it holds several pictures, and only the first is used");
    }
}

}  // namespace
}  // namespace triwave

TRIWAVE_EXPORT void triwave_decode_image(const std::filesystem::path& file,
                                         const std::string& bytes, triwave::Image& image) {
    if (bytes.starts_with("\x89PNG")) {
        triwave::decode_png(bytes, image);
    } else {
        triwave::decode_tiff(file, image);
    }
}
