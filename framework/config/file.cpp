#include "config/file.hpp"

#include <fmt/format.h>

#include <fstream>

#include "core/errors.hpp"

namespace triwave {
namespace {

constexpr std::size_t max_file_bytes = 64 * mebibyte;

}  // namespace

std::string read_bytes(const std::filesystem::path& file) {
    std::error_code unreadable;
    const std::filesystem::file_status status = std::filesystem::status(file, unreadable);
    if (status.type() == std::filesystem::file_type::not_found) {
        throw InputError("there is no such file.");
    }
    if (std::filesystem::is_directory(status)) {
        throw InputError("it is a folder. Give a file.");
    }
    // Opening a named pipe waits for a writer, and a device may never end. A shell's pipe, as in
    // <(COMMAND), has its writer already, and no name to resolve.
    const bool shell_pipe =
        std::filesystem::is_fifo(status) && std::filesystem::canonical(file, unreadable).empty();
    if (std::filesystem::is_other(status) && !shell_pipe) {
        throw InputError("it is a device or a named pipe. Give a plain file.");
    }
    // A pipe has no size to ask for, so count while reading.
    std::ifstream stream(file, std::ios::binary);
    std::string bytes;
    std::string block(mebibyte / 16, '\0');
    while (stream) {
        stream.read(block.data(), static_cast<std::streamsize>(block.size()));
        bytes.append(block, 0, stream.gcount());
        if (bytes.size() > max_file_bytes) {
            throw InputError(
                fmt::format("it is too large: the limit is {} MiB.", max_file_bytes / mebibyte));
        }
    }
    if (!stream.eof()) {
        throw InputError("it cannot be read. Check its permissions.");
    }
    return bytes;
}

}  // namespace triwave
