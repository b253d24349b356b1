// The pixels of a camera's picture.
#pragma once

#include "config/image_decoder.hpp"

namespace triwave {

/// A TIFF, a PNG or a table of numbers, told apart by content. Throws InputError, which names no
/// file.
Image read_image(const std::filesystem::path& file);

}  // namespace triwave
