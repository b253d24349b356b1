// What all tests share.
#pragma once

#include <doctest/doctest.h>

#include <cmath>
#include <filesystem>
#include <string>

#include "loading/registry.hpp"

namespace triwave::test {

/// The built plugins and the stand-ins, loaded as the launcher loads plugins.
Registry& registry();

/// The backend to which the variable TRIWAVE_TEST_BACKEND narrows every_backend(), or empty. If it
/// cannot run here, the whole test program is skipped.
std::string only_backend();

/// The root of the source tree.
std::filesystem::path source_folder();

/// NaN fails `CHECK(relative_error(a, b) < bound)`, as it should.
inline double relative_error(double got, double expected) {
    return std::abs(got - expected) / std::abs(expected);
}

/// A new empty folder, removed with this object.
class ScratchFolder {
public:
    ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder();

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

private:
    std::filesystem::path path_;
};

std::string read_file(const std::filesystem::path& file);
void write_file(const std::filesystem::path& file, const std::string& content);

inline bool contains(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

/// The message of the exception that `body` throws. Empty if it throws none.
template <class Exception = InputError, class Body>
std::string message_of(Body&& body) {
    try {
        body();
    } catch (const Exception& error) {
        return error.what();
    }
    return "";
}

}  // namespace triwave::test
