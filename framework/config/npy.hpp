// An array of numbers as NumPy saves it.
#pragma once

#include <complex>
#include <cstdint>
#include <filesystem>
#include <vector>

namespace triwave {

struct NumpyArray {
    std::vector<std::uint64_t> shape{};
    std::vector<std::complex<double>> values{};  ///< The last axis is the fastest.
};

/// Takes real or complex floats, little-endian and in C order. Throws InputError, which names no
/// file.
NumpyArray read_npy(const std::filesystem::path& file);

}  // namespace triwave
