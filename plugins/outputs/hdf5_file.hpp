// The few HDF5 operations that the outputs need. Each throws std::runtime_error if it fails.
#pragma once

#include <hdf5.h>

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "triwave/plugin/entry.hpp"

namespace triwave::outputs::hdf5 {

/// Call it before the first Lock, which is then the host's own. Throws if the host has none.
void share_lock(const plugin::Context& context);

/// Hold one around every use of this header. Not every build of HDF5 is safe between threads, and
/// its dimension scales never are. It also keeps HDF5 from printing its error stack.
class Lock {
public:
    /// Errors name `file_name`, which must outlive the lock.
    explicit Lock(std::string_view file_name);
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    ~Lock();

private:
    H5E_auto2_t printer_ = nullptr;
    void* printer_data_ = nullptr;
};

/// Owns an identifier of any kind.
class Handle {
public:
    Handle() = default;
    /// Throws if `id` reports a failure.
    explicit Handle(hid_t id);
    Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
    Handle& operator=(Handle&& other) noexcept {
        std::swap(id_, other.id_);
        return *this;
    }
    ~Handle();

    operator hid_t() const { return id_; }
    [[nodiscard]] bool is_open() const { return id_ >= 0; }
    /// Unlike the destructor, it tells of a failure.
    void close();

private:
    hid_t id_ = H5I_INVALID_HID;
};

using Shape = std::vector<hsize_t>;

Handle create_file(const std::string& utf8_path);
/// Opens the group, and first makes it and its parents if they are missing.
Handle group(hid_t file, const std::string& path);
/// Makes a group with a soft link to each member of the root, but the one that it lies under.
void mirror_root(hid_t file, const std::string& path);
Handle open_dataset(hid_t file, const std::string& path);
/// With a `chunk`, the dataset can grow along its first dimension.
Handle create_dataset(hid_t file, const std::string& path, hid_t type, const Shape& shape,
                      const Shape& chunk = {});
void resize(hid_t dataset, const Shape& shape);

/// A compound of `r` and `i`, of float or of double.
Handle complex_type(bool single);

void write_all(hid_t dataset, const double* values);
void write_block(hid_t dataset, hid_t type, const Shape& start, const Shape& count,
                 const void* values);

void set_attribute(hid_t object, const char* name, const std::string& text);
void set_attribute(hid_t object, const char* name, double value);
void set_attribute(hid_t object, const char* name, int value);

void make_scale(hid_t dataset, const std::string& name);
void attach_scale(hid_t dataset, hid_t scale, unsigned dimension);

}  // namespace triwave::outputs::hdf5
