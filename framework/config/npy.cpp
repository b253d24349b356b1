// The format is described in NumPy's module numpy.lib.format.
#include "config/npy.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "core/errors.hpp"
#include "core/platform.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

/// The text of the dictionary at the file's start.
std::string header_of(std::istream& stream) {
    constexpr std::size_t longest = 10000;
    std::string start(8, '\0');
    if (!stream.read(start.data(), std::ssize(start)) || !start.starts_with("\x93NUMPY")) {
        throw InputError("it is not a .npy file. Save one array with numpy.save");
    }
    std::size_t length = 0;
    for (unsigned byte = 0; byte < (start[6] == 1 ? 2U : 4U); ++byte) {
        length += static_cast<std::size_t>(static_cast<unsigned char>(stream.get())) << (8 * byte);
    }
    std::string header(std::min(length, longest), '\0');
    stream.read(header.data(), std::ssize(header));
    std::erase(header, ' ');
    return header;
}

template <class Value>
void read_values(std::istream& stream, double count, std::uintmax_t file_bytes, NumpyArray& array) {
    if (!stream || count * sizeof(Value) !=
                       static_cast<double>(file_bytes) - static_cast<double>(stream.tellg())) {
        throw InputError("it is damaged or cut short. Save it again");
    }
    if (2 * count * sizeof(array.values[0]) > platform::available_memory_bytes()) {
        throw InputError("it does not fit in the free memory");
    }
    std::vector<Value> values(static_cast<std::size_t>(count));
    stream.read(reinterpret_cast<char*>(values.data()),
                static_cast<std::streamsize>(values.size() * sizeof(Value)));
    array.values.assign(values.begin(), values.end());
}

}  // namespace

NumpyArray read_npy(const std::filesystem::path& file) {
    std::error_code fault;
    const std::uintmax_t bytes = std::filesystem::file_size(file, fault);
    std::ifstream stream;
    if (!fault) {
        stream.open(file, std::ios::binary);
    }
    if (!stream.is_open()) {
        throw InputError("it cannot be read: " +
                         (fault ? fault.message() : std::generic_category().message(errno)));
    }
    const std::string header = header_of(stream);
    const auto has = [&header](const char* text) { return header.find(text) != std::string::npos; };
    if (!has("'fortran_order':False") || !has("'shape':(")) {
        throw InputError("its values are not in C order. Save numpy.ascontiguousarray of it");
    }
    NumpyArray array;
    double count = 1;
    const std::size_t first = header.find("'shape':(") + 9;
    for (const std::string& points :
         split(header.substr(first, header.find(')', first) - first), ',')) {
        if (!points.empty()) {
            count *= static_cast<double>(
                array.shape.emplace_back(std::strtoull(points.c_str(), nullptr, 10)));
        }
    }
    if (has("'descr':'<c16'")) {
        read_values<std::complex<double>>(stream, count, bytes, array);
    } else if (has("'descr':'<c8'")) {
        read_values<std::complex<float>>(stream, count, bytes, array);
    } else if (has("'descr':'<f8'")) {
        read_values<double>(stream, count, bytes, array);
    } else if (has("'descr':'<f4'")) {
        read_values<float>(stream, count, bytes, array);
    } else {
        throw InputError("its values are not floats. Save it with .astype(complex)");
    }
    return array;
}

}  // namespace triwave
