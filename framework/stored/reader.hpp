// What the host asks of HDF5. It is a library of its own, so that only a command that reads a
// result loads HDF5. It is built with the host, and is no plugin: this interface is free to change.
#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace triwave {

/// One number for each dimension, the slowest first.
using Indices = std::vector<std::uint64_t>;

struct StoredArray {
    std::string path;  ///< Such as "waves/signal/energy".
    std::string units{};
    std::string label{};
    std::vector<std::string> axes{};  ///< The paths of its coordinates. Empty for a coordinate.
    Indices shape{};
    bool complex = false;
};

/// An open file. Any thread may use it. A fault is a std::runtime_error with the bare reason.
class ResultReader {
public:
    ResultReader() = default;
    ResultReader(const ResultReader&) = delete;
    ResultReader& operator=(const ResultReader&) = delete;
    virtual ~ResultReader() = default;

    /// Attributes of the root, if they exist.
    [[nodiscard]] virtual std::optional<double> number(const char* name) const = 0;
    [[nodiscard]] virtual std::optional<std::string> text(const char* name) const = 0;
    /// None claims more values than the file can hold.
    [[nodiscard]] virtual std::vector<StoredArray> arrays() const = 0;
    virtual void read(const std::string& path, const Indices& start, const Indices& count,
                      double* values) const = 0;
    virtual void read(const std::string& path, const Indices& start, const Indices& count,
                      std::complex<double>* values) const = 0;
};

inline constexpr const char* reader_entry_name = "triwave_open_result";
using HoldHdf5 = void(std::int32_t held);  ///< See plugin::Context.
using ReaderEntry = ResultReader*(const char* utf8_path, HoldHdf5* hold);

}  // namespace triwave
