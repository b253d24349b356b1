#include "outputs/hdf5_file.hpp"

#include <hdf5_hl.h>

#include <atomic>
#include <stdexcept>

namespace triwave::outputs::hdf5 {
namespace {

std::atomic<void (*)(std::int32_t)> host_lock = nullptr;
std::string_view file_in_hand;  ///< Named by whoever holds the lock.

/// The deepest entry of HDF5's error stack; only the system's own words, if it quotes them.
std::string last_error() {
    char deepest[1024] = "the HDF5 library gives no reason";
    const auto copy_first = [](unsigned depth, const H5E_error2_t* entry, void* text) -> herr_t {
        if (depth == 0 && entry->desc != nullptr) {
            auto* letters = static_cast<char*>(text);
            letters[std::string_view(entry->desc).copy(letters, sizeof(deepest) - 1)] = '\0';
        }
        return 0;
    };
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, copy_first, deepest);
    std::string reason = deepest;
    constexpr std::string_view quote = "error message = '";
    if (const std::size_t found = reason.find(quote); found != std::string::npos) {
        const std::size_t start = found + quote.size();
        return reason.substr(start, reason.find('\'', start) - start);
    }
    return reason;
}

template <class Result>
Result checked(Result status) {
    if (status < 0) {
        throw std::runtime_error("cannot write " + std::string(file_in_hand) + ": " + last_error());
    }
    return status;
}

Handle space_of(const Shape& shape, const hsize_t* limits = nullptr) {
    return Handle(shape.empty()
                      ? H5Screate(H5S_SCALAR)
                      : H5Screate_simple(static_cast<int>(shape.size()), shape.data(), limits));
}

Handle link_properties() {
    Handle properties(H5Pcreate(H5P_LINK_CREATE));
    checked(H5Pset_create_intermediate_group(properties, 1));
    checked(H5Pset_char_encoding(properties, H5T_CSET_UTF8));
    return properties;
}

void write_attribute(hid_t object, const char* name, hid_t type, const void* value) {
    if (checked(H5Aexists(object, name)) > 0) {
        checked(H5Adelete(object, name));
    }
    Handle attribute(H5Acreate2(object, name, type, space_of({}), H5P_DEFAULT, H5P_DEFAULT));
    checked(H5Awrite(attribute, type, value));
    attribute.close();
}

}  // namespace

void share_lock(const plugin::Context& context) {
    const auto hold = plugin::current(context).hold_hdf5;
    if (hold == nullptr) {
        throw std::runtime_error("this plugin is of a newer triwave than the program");
    }
    host_lock = hold;
}

Lock::Lock(std::string_view file_name) {
    host_lock.load()(1);
    file_in_hand = file_name;
    // A file that failed to close, as on a full disk, stays half freed in HDF5's tables, and the
    // library's clean-up at exit crashes on it. We close our own files, so we do without that.
    [[maybe_unused]] static const herr_t once = H5dont_atexit();
    H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

Lock::~Lock() {
    H5Eclear2(H5E_DEFAULT);
    H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_);
    host_lock.load()(0);
}

Handle::Handle(hid_t id) : id_(checked(id)) {}

Handle::~Handle() {
    if (is_open()) {
        H5Idec_ref(id_);
    }
}

void Handle::close() { checked(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID))); }

Handle create_file(const std::string& utf8_path) {
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
    checked(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
    // With no buffers for data, a failed write is reported by the call that made it.
    checked(H5Pset_sieve_buf_size(access, 0));
    checked(H5Pset_cache(access, 0, 0, 0, 1));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
    // The folder is ours alone, and some cluster file systems have no locks.
    checked(H5Pset_file_locking(access, false, true));
#endif
    return Handle(H5Fcreate(utf8_path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));
}

Handle group(hid_t file, const std::string& path) {
    if (checked(H5LTpath_valid(file, path.c_str(), true)) > 0) {
        return Handle(H5Gopen2(file, path.c_str(), H5P_DEFAULT));
    }
    return Handle(H5Gcreate2(file, path.c_str(), link_properties(), H5P_DEFAULT, H5P_DEFAULT));
}

void mirror_root(hid_t file, const std::string& path) {
    const Handle mirror = group(file, path);
    H5G_info_t root;
    checked(H5Gget_info(file, &root));
    for (hsize_t i = 0; i < root.nlinks; ++i) {
        char name[256] = "/";
        checked(H5Lget_name_by_idx(file, ".", H5_INDEX_NAME, H5_ITER_INC, i, name + 1,
                                   sizeof(name) - 1, H5P_DEFAULT));
        if (path.substr(0, path.find('/')) != name + 1) {
            checked(H5Lcreate_soft(name, mirror, name + 1, H5P_DEFAULT, H5P_DEFAULT));
        }
    }
}

Handle open_dataset(hid_t file, const std::string& path) {
    return Handle(H5Dopen2(file, path.c_str(), H5P_DEFAULT));
}

Handle create_dataset(hid_t file, const std::string& path, hid_t type, const Shape& shape,
                      const Shape& chunk) {
    const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
    checked(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
    Shape limits = shape;
    if (!chunk.empty()) {
        limits[0] = H5S_UNLIMITED;
        checked(H5Pset_chunk(creation, static_cast<int>(chunk.size()), chunk.data()));
    }
    return Handle(H5Dcreate2(file, path.c_str(), type, space_of(shape, limits.data()),
                             link_properties(), creation, H5P_DEFAULT));
}

void resize(hid_t dataset, const Shape& shape) { checked(H5Dset_extent(dataset, shape.data())); }

Handle complex_type(bool single) {
    const hid_t part = single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
    const std::size_t bytes = single ? sizeof(float) : sizeof(double);
    Handle type(H5Tcreate(H5T_COMPOUND, 2 * bytes));
    checked(H5Tinsert(type, "r", 0, part));
    checked(H5Tinsert(type, "i", bytes, part));
    return type;
}

void write_all(hid_t dataset, const double* values) {
    checked(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
}

void write_block(hid_t dataset, hid_t type, const Shape& start, const Shape& count,
                 const void* values) {
    const Handle place(H5Dget_space(dataset));
    checked(
        H5Sselect_hyperslab(place, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
    checked(H5Dwrite(dataset, type, space_of(count), place, H5P_DEFAULT, values));
}

void set_attribute(hid_t object, const char* name, const std::string& text) {
    // Of variable length: h5py then gives a str, and the text may pass 64 kB.
    const Handle type(H5Tcopy(H5T_C_S1));
    checked(H5Tset_size(type, H5T_VARIABLE));
    checked(H5Tset_cset(type, H5T_CSET_UTF8));
    const char* letters = text.c_str();
    write_attribute(object, name, type, static_cast<const void*>(&letters));
}

void set_attribute(hid_t object, const char* name, double value) {
    write_attribute(object, name, H5T_NATIVE_DOUBLE, &value);
}

void set_attribute(hid_t object, const char* name, int value) {
    write_attribute(object, name, H5T_NATIVE_INT, &value);
}

void make_scale(hid_t dataset, const std::string& name) {
    checked(H5DSset_scale(dataset, name.c_str()));
}

void attach_scale(hid_t dataset, hid_t scale, unsigned dimension) {
    checked(H5DSattach_scale(dataset, scale, dimension));
}

}  // namespace triwave::outputs::hdf5
