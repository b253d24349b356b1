#include "stored/stored_result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "core/errors.hpp"
#include "loading/library.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

namespace fs = std::filesystem;
using plugin::to_utf8;

constexpr double newest_format = 1;

ReaderEntry* reader_entry() {
    static ReaderEntry* const entry = [] {
        try {
            return reinterpret_cast<ReaderEntry*>(
                load_from_host_module("result-reader", reader_entry_name));
        } catch (const RunError& fault) {
            throw RunError(
                fmt::format("results cannot be read: {}. Install triwave again.", fault.what()));
        }
    }();
    return entry;
}

[[noreturn]] void refuse_as_foreign(const fs::path& file) {
    throw InputError(fmt::format(
        "{} is not a triwave result. Name the result.h5 of a run, or its folder.", to_utf8(file)));
}

fs::path located(const fs::path& place) {
    std::error_code fault;
    const bool folder = fs::is_directory(place, fault);
    fs::path file = folder ? place / "result.h5" : place;
    if (!fs::exists(file, fault) && !fault) {
        throw InputError(
            folder ? fmt::format("{} holds no result.h5. Only a run with the output \"hdf5\" "
                                 "writes one.",
                                 to_utf8(place))
                   : fmt::format("{} does not exist. Run the config that makes it first, with -o "
                                 "to name its folder.",
                                 to_utf8(place)));
    }
    if (!fault && !fs::is_regular_file(file, fault)) {
        refuse_as_foreign(file);
    }
    std::ifstream stream(file, std::ios::binary);
    if (!stream) {
        throw InputError(fmt::format("{} cannot be read: {}", to_utf8(file),
                                     std::generic_category().message(errno)));
    }
    char signature[4] = "";
    if (!stream.read(signature, 4) || std::string_view(signature, 4) != "\x89HDF") {
        refuse_as_foreign(file);
    }
    return file;
}

/// Gives the faults of HDF5 and of the JSON inside the file one form.
template <class Body>
void reading(const fs::path& file, const Body& body) {
    try {
        body();
    } catch (const InputError&) {
        throw;
    } catch (const std::exception& fault) {
        throw InputError(fmt::format("{} is damaged ({}). Copy it again, or repeat its run.",
                                     to_utf8(file), fault.what()));
    }
}

plugin::Axis axis_from(const Json& grid, const char* points_key, const char* size_key) {
    const double points = grid.at(points_key);
    const double size = grid.at(size_key);
    if (points < 1 || points > 0x1p32 || size < 0 || (points > 1 && size == 0)) {
        throw std::runtime_error("its grid is impossible");
    }
    return {static_cast<std::uint64_t>(points), size};
}

StoredField field_from(const std::string& name, const Json& entry) {
    StoredField field{
        .name = name,
        .polarization = entry.at("polarization"),
        .wavelength_m = entry.at("wavelength_m"),
        .index = entry.at("index"),
        .carrier_phase_rad = entry.value("carrier_phase_rad", 0.0),
        .vacuum_energy_J =
            entry.at(entry.contains("exit") ? "exit" : "out").value("vacuum_energy_J", 0.0),
        .across_per_m = {entry.value("kx_per_m", 0.0), entry.value("ky_per_m", 0.0)}};
    if (entry.contains("stretch")) {
        const Json& stretch = entry["stretch"];
        field.stretch = {stretch.at("delay_s"), stretch.at("gdd_s2"), stretch.at("tod_s3")};
    }
    if (field.wavelength_m <= 0 || field.index <= 0) {
        throw std::runtime_error("the wavelength or index of " + name + " is not positive");
    }
    return field;
}

std::string path_of(const StoredField& field) { return "waves/" + field.name + "/field"; }

}  // namespace

StoredResult::StoredResult(const fs::path& place, const std::string& stage)
    : file_(located(place)) {
    ReaderEntry* const open = reader_entry();
    reading(file_, [&] {
        reader_.reset(open(to_utf8(file_).c_str(), hold_hdf5));
        const double format = reader_->number("format_version").value_or(0);
        if (format > newest_format) {
            throw InputError(fmt::format(
                "{} has format {}, and this triwave reads up to format {}. Use a newer triwave.",
                to_utf8(file_), format, newest_format));
        }
        const std::optional<std::string> summary = reader_->text("summary");
        const std::optional<std::string> config = reader_->text("config");
        if (format < 1 || !summary || !config) {
            refuse_as_foreign(file_);
        }
        summary_ = std::make_unique<Json>(Json::parse(*summary));
        config_ = std::make_unique<Json>(Json::parse(*config));
        arrays_ = reader_->arrays();
        if (!stage.empty()) {
            narrow_to(stage);
        }
        read_summary();
    });
}

StoredResult::~StoredResult() = default;

void StoredResult::narrow_to(const std::string& stage) {
    const Json stages = summary_->at("stages");
    *summary_ = stages.at(stage);
    // The last stage's arrays are at the root.
    group_ = std::prev(stages.end()).key() == stage ? "" : "stages/" + stage + "/";
    std::erase_if(arrays_, [&](const StoredArray& array) {
        return group_.empty() ? array.path.starts_with("stages/") : !array.path.starts_with(group_);
    });
    for (StoredArray& array : arrays_) {
        array.path.erase(0, group_.size());
        for (std::string& axis : array.axes) {
            axis.erase(0, axis.starts_with(group_) ? group_.size() : 0);
        }
    }
}

void StoredResult::read_summary() {
    const Json& grid = summary_->at("grid");
    grid_ = {axis_from(grid, "nx", "width_m"), axis_from(grid, "ny", "height_m"),
             axis_from(grid, "nt", "window_s")};
    const Json crystal = summary_->value("crystal", Json::object());
    stage_ = {crystal.value("length_m", 0.0),
              crystal.value("roll_rad", 0.0),
              grid.value("time_origin_s", 0.0),
              {grid.value("front_tilt_x_s_per_m", 0.0), grid.value("front_tilt_y_s_per_m", 0.0)},
              crystal.value("effective_area_m2", 0.0)};
    for (const auto& [name, entry] : summary_->at("waves").items()) {
        StoredWave wave{.name = name};
        if (entry.contains("polarizations")) {
            for (const auto& [letter, part] : entry.at("polarizations").items()) {
                wave.fields.push_back(field_from(fmt::format("{}/{}", wave.name, letter), part));
            }
        }
        if (wave.fields.empty()) {
            wave.fields.push_back(field_from(name, entry));
        }
        for (StoredField& field : wave.fields) {
            const StoredArray* values = find(path_of(field));
            field.saved = values != nullptr;
            if (field.saved &&
                values->shape != Indices{grid_.t.points, grid_.y.points, grid_.x.points}) {
                throw std::runtime_error("the field of " + field.name + " does not fit the grid");
            }
        }
        waves_.push_back(std::move(wave));
    }
}

const StoredArray* StoredResult::find(const std::string& path) const {
    const auto found = std::ranges::find(arrays_, path, &StoredArray::path);
    return found == arrays_.end() ? nullptr : &*found;
}

const StoredArray& StoredResult::array(const std::string& path) const {
    const StoredArray* found = find(path);
    if (found == nullptr) {
        throw InputError(fmt::format("{} has no array {}", to_utf8(file_), path));
    }
    return *found;
}

std::size_t StoredResult::block_size(const std::string& path, bool complex, const Indices& start,
                                     const Indices& count) const {
    const StoredArray& whole = array(path);
    if (whole.complex != complex) {
        throw InputError(fmt::format("the array {} of {} is not {}", path, to_utf8(file_),
                                     complex ? "complex" : "real"));
    }
    bool inside = start.size() == whole.shape.size() && count.size() == whole.shape.size();
    std::size_t size = 1;
    for (std::size_t d = 0; inside && d < count.size(); ++d) {
        inside = start[d] <= whole.shape[d] && count[d] <= whole.shape[d] - start[d];
        size *= count[d];
    }
    if (!inside) {
        throw InputError(fmt::format("the array {} of {} has no such part", path, to_utf8(file_)));
    }
    return size;
}

std::vector<double> StoredResult::values(const std::string& path) const {
    const Indices& shape = array(path).shape;
    return values(path, Indices(shape.size()), shape);
}

std::vector<double> StoredResult::values(const std::string& path, const Indices& start,
                                         const Indices& count) const {
    std::vector<double> block(block_size(path, false, start, count));
    if (!block.empty()) {
        reading(file_, [&] { reader_->read(group_ + path, start, count, block.data()); });
    }
    return block;
}

std::vector<std::complex<double>> StoredResult::complex_values(const std::string& path,
                                                               const Indices& start,
                                                               const Indices& count) const {
    std::vector<std::complex<double>> block(block_size(path, true, start, count));
    if (!block.empty()) {
        reading(file_, [&] { reader_->read(group_ + path, start, count, block.data()); });
    }
    return block;
}

void StoredResult::read_slices(const StoredField& field, std::uint64_t first,
                               std::span<std::complex<double>> slices) const {
    const std::string path = path_of(field);
    const Indices start = {first, 0, 0};
    const Indices count = {slices.size() / grid_.slice_points(), grid_.y.points, grid_.x.points};
    if (block_size(path, true, start, count) > 0) {
        reading(file_, [&] { reader_->read(group_ + path, start, count, slices.data()); });
    }
}

}  // namespace triwave
