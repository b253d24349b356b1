// What the host asks of libpng and libtiff. It is a library of its own, so that only a run with an
// image loads them. It is built with the host, and is no plugin: this interface is free to change.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

namespace triwave {

inline constexpr std::size_t most_pixels = 40'000'000;

struct Image {
    std::size_t width = 0;
    std::size_t height = 0;
    std::vector<float> counts{};  ///< Row by row, from the top. Colours are averaged.
    std::vector<std::string> warnings{};
};

inline constexpr const char* decoder_entry_name = "triwave_decode_image";
/// Takes a TIFF or a PNG, with its bytes. A fault is a std::runtime_error with the bare reason.
using DecoderEntry = void(const std::filesystem::path& file, const std::string& bytes,
                          Image& image);

}  // namespace triwave
