#include "stored/reader.hpp"

#include <hdf5.h>

#include <algorithm>
#include <atomic>
#include <map>
#include <stdexcept>

#include "stored/seal.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

std::atomic<HoldHdf5*> host_lock = nullptr;

/// Holds the lock that the output plugins use too, and keeps HDF5 from printing.
class Turn {
public:
    Turn() {
        host_lock.load()(1);
        // Whichever of this and the output plugin comes first must say so; the plugin says why.
        [[maybe_unused]] static const herr_t once = H5dont_atexit();
        H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    }
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn() {
        H5Eclear2(H5E_DEFAULT);
        host_lock.load()(0);
    }
};

template <class Status>
Status must(Status status) {
    if (status >= 0) {
        return status;
    }
    std::string reason = "HDF5 gives no reason";
    const auto keep = [](unsigned, const H5E_error2_t* entry, void* text) -> herr_t {
        if (entry->desc != nullptr) {
            *static_cast<std::string*>(text) = entry->desc;
        }
        return 0;
    };
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, keep, &reason);
    throw std::runtime_error(reason);
}

class Id {
public:
    explicit Id(hid_t id) : id_(must(id)) {}
    Id(const Id&) = delete;
    Id& operator=(const Id&) = delete;
    ~Id() { H5Idec_ref(id_); }
    operator hid_t() const { return id_; }

private:
    hid_t id_;
};

/// False if the attribute is absent, or does not have `count` values of that class.
bool read_attribute(hid_t object, const char* name, H5T_class_t kind, hid_t type, hssize_t count,
                    void* values) {
    if (must(H5Aexists(object, name)) == 0) {
        return false;
    }
    const Id attribute(H5Aopen(object, name, H5P_DEFAULT));
    if (H5Tget_class(Id(H5Aget_type(attribute))) != kind ||
        H5Sget_simple_extent_npoints(Id(H5Aget_space(attribute))) != count) {
        return false;
    }
    must(H5Aread(attribute, type, values));
    return true;
}

std::optional<std::string> text_of(hid_t object, const char* name) {
    const Id type(H5Tcopy(H5T_C_S1));
    must(H5Tset_size(type, H5T_VARIABLE));
    must(H5Tset_cset(type, H5T_CSET_UTF8));
    char* letters = nullptr;
    if (!read_attribute(object, name, H5T_STRING, type, 1, static_cast<void*>(&letters)) ||
        letters == nullptr) {
        return {};
    }
    std::string text = letters;
    H5free_memory(letters);
    return text;
}

/// `names` remembers the scales, since finding a name takes a search of the file.
std::vector<std::string> axes_of(hid_t dataset, std::size_t rank,
                                 std::map<hobj_ref_t, std::string>& names) {
    std::vector<hvl_t> lists(rank);
    if (!read_attribute(dataset, "DIMENSION_LIST", H5T_VLEN, Id(H5Tvlen_create(H5T_STD_REF_OBJ)),
                        std::ssize(lists), lists.data())) {
        return {};
    }
    std::vector<hobj_ref_t> scales;
    for (const hvl_t& list : lists) {
        if (list.len > 0) {
            scales.push_back(*static_cast<const hobj_ref_t*>(list.p));
        }
        H5free_memory(list.p);
    }
    std::vector<std::string> axes;
    for (std::size_t d = 0; scales.size() == rank && d < rank; ++d) {
        std::string& name = names[scales[d]];
        if (name.empty()) {
            char path[1024] = "";
            must(H5Rget_name(dataset, H5R_OBJECT, &scales[d], path, sizeof(path)));
            name = path[0] == '/' ? path + 1 : path;
        }
        axes.push_back(name);
    }
    return axes;
}

Indices shape_of(hid_t dataset, const std::string& path, hsize_t file_bytes) {
    const Id space(H5Dget_space(dataset));
    std::vector<hsize_t> shape(must(H5Sget_simple_extent_ndims(space)));
    must(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
    auto bytes = static_cast<double>(H5Tget_size(Id(H5Dget_type(dataset))));
    for (const hsize_t points : shape) {
        bytes *= static_cast<double>(points);
    }
    // A file may have been compressed since, and deflate gains at most this factor.
    const double packing = H5Pget_nfilters(Id(H5Dget_create_plist(dataset))) > 0 ? 1032 : 1;
    if (bytes > packing * static_cast<double>(file_bytes)) {
        throw std::runtime_error("the array " + path + " is larger than the file");
    }
    return {shape.begin(), shape.end()};
}

void read_block(hid_t dataset, hid_t type, const Indices& start, const Indices& count,
                void* values) {
    if (count.empty()) {
        must(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
        return;
    }
    const std::vector<hsize_t> corner(start.begin(), start.end());
    const std::vector<hsize_t> sides(count.begin(), count.end());
    const Id in_file(H5Dget_space(dataset));
    must(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, corner.data(), nullptr, sides.data(),
                             nullptr));
    const Id in_memory(H5Screate_simple(static_cast<int>(sides.size()), sides.data(), nullptr));
    must(H5Dread(dataset, type, in_memory, in_file, H5P_DEFAULT, values));
}

class Reader final : public ResultReader {
public:
    explicit Reader(const char* path) {
        check_seal(plugin::to_path(path));
        const Turn turn;
        const Id access(H5Pcreate(H5P_FILE_ACCESS));
#ifndef _WIN32
        // With a driver of its own, it is not taken for a file that h5py has open with other
        // settings.
        must(H5Pset_fapl_stdio(access));
#endif
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
        must(H5Pset_file_locking(access, false, true));  // A result is replaced, never changed.
#endif
        file_ = must(H5Fopen(path, H5F_ACC_RDONLY, access));
    }
    ~Reader() override {
        const Turn turn;
        H5Fclose(file_);
    }

    [[nodiscard]] std::optional<double> number(const char* name) const override {
        const Turn turn;
        double value = 0;
        for (const H5T_class_t kind : {H5T_INTEGER, H5T_FLOAT}) {
            if (read_attribute(file_, name, kind, H5T_NATIVE_DOUBLE, 1, &value)) {
                return value;
            }
        }
        return {};
    }

    [[nodiscard]] std::optional<std::string> text(const char* name) const override {
        const Turn turn;
        return text_of(file_, name);
    }

    [[nodiscard]] std::vector<StoredArray> arrays() const override {
        const Turn turn;
        std::vector<std::string> paths;
        const auto note = [](hid_t, const char* name, const H5L_info_t* link, void* all) -> herr_t {
            if (link->type == H5L_TYPE_HARD) {  // Other links may lead out of the file.
                static_cast<std::vector<std::string>*>(all)->emplace_back(name);
            }
            return 0;
        };
        must(H5Lvisit(file_, H5_INDEX_NAME, H5_ITER_INC, note, &paths));
        hsize_t file_bytes = 0;
        must(H5Fget_filesize(file_, &file_bytes));
        std::vector<StoredArray> found;
        std::map<hobj_ref_t, std::string> scales;
        for (const std::string& path : paths) {
            const Id object(H5Oopen(file_, path.c_str(), H5P_DEFAULT));
            if (H5Iget_type(object) != H5I_DATASET) {
                continue;
            }
            const H5T_class_t kind = H5Tget_class(Id(H5Dget_type(object)));
            if (kind == H5T_FLOAT || kind == H5T_COMPOUND) {
                const Indices shape = shape_of(object, path, file_bytes);
                found.push_back({path, text_of(object, "units").value_or(""),
                                 text_of(object, "long_name").value_or(""),
                                 axes_of(object, shape.size(), scales), shape,
                                 kind == H5T_COMPOUND});
            }
        }
        return found;
    }

    void read(const std::string& path, const Indices& start, const Indices& count,
              double* values) const override {
        const Turn turn;
        read_block(Id(H5Dopen2(file_, path.c_str(), H5P_DEFAULT)), H5T_NATIVE_DOUBLE, start, count,
                   values);
    }

    void read(const std::string& path, const Indices& start, const Indices& count,
              std::complex<double>* values) const override {
        const Turn turn;
        const Id dataset(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
        const Id stored(H5Dget_type(dataset));
        if (H5Tget_member_index(stored, "r") < 0 || H5Tget_member_index(stored, "i") < 0) {
            throw std::runtime_error("the array " + path + " is not complex");
        }
        // In the file's own precision, because HDF5 converts compounds slowly.
        const bool single = H5Tget_size(stored) == sizeof(std::complex<float>);
        const hid_t part = single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
        const Id type(H5Tcreate(H5T_COMPOUND, 2 * H5Tget_size(part)));
        must(H5Tinsert(type, "r", 0, part));
        must(H5Tinsert(type, "i", H5Tget_size(part), part));
        if (!single) {
            read_block(dataset, type, start, count, values);
            return;
        }
        std::size_t total = 1;
        for (const std::uint64_t points : count) {
            total *= points;
        }
        std::vector<std::complex<float>> narrow(total);
        read_block(dataset, type, start, count, narrow.data());
        std::ranges::copy(narrow, values);
    }

private:
    hid_t file_ = H5I_INVALID_HID;
};

}  // namespace
}  // namespace triwave

TRIWAVE_EXPORT triwave::ResultReader* triwave_open_result(const char* utf8_path,
                                                          triwave::HoldHdf5* hold) {
    triwave::host_lock = hold;
    return new triwave::Reader(utf8_path);
}
