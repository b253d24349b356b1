#include "loading/registry.hpp"

#include <fmt/format.h>

#include <array>

#include "core/platform.hpp"
#include "core/text.hpp"
#include "loading/library.hpp"

namespace triwave {
namespace {

namespace fs = std::filesystem;
using plugin::Kind;

constexpr std::array kinds = {Kind::material, Kind::process, Kind::backend, Kind::thermal,
                              Kind::output};

std::string stem_of(const fs::path& library) { return lower_case(plugin::to_utf8(library.stem())); }

bool loads_on_demand(const fs::path& library) {
    return std::any_of(kinds.begin(), kinds.end(), [stem = stem_of(library)](Kind kind) {
        return stem.starts_with(fmt::format("{}-", kind_name(kind)));
    });
}

std::vector<fs::path> libraries_in(const fs::path& folder) {
    std::vector<fs::path> libraries;
    std::error_code unreadable;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, unreadable)) {
        if (entry.path().extension() == library_suffix()) {
            libraries.push_back(entry.path());
        }
    }
    std::sort(libraries.begin(), libraries.end());
    return libraries;
}

}  // namespace

std::string_view kind_name(Kind kind) {
    switch (kind) {
        case Kind::material: return "material";
        case Kind::process: return "process";
        case Kind::backend: return "backend";
        case Kind::thermal: return "thermal";
        case Kind::output: return "output";
    }
    return "unknown";
}

std::string PluginRecord::obstacle() const {
    if (!fault.empty() || descriptor.available == nullptr) {
        return fault;
    }
    try {
        call("", descriptor.available);
        return "";
    } catch (const std::runtime_error& reason) {
        return *reason.what() == '\0' ? "it gives no reason" : reason.what();
    }
}

std::string PluginRecord::with_path(std::string_view reason) const {
    return fmt::format("{} (in {})", reason, plugin::to_utf8(path));
}

Registry::Registry(const std::vector<fs::path>& more_folders) {
    const fs::path program = platform::program_folder();
    std::vector<fs::path> candidates = {program.parent_path() / "lib" / "triwave" / "plugins",
                                        program / "plugins"};
    if (const fs::path user = platform::user_data_folder(); !user.empty()) {
        candidates.push_back(user / "plugins");
    }
    for (const fs::path& folder : platform::folders_in_variable("TRIWAVE_PLUGIN_PATH")) {
        candidates.push_back(folder);
    }
    for (const fs::path& folder : more_folders) {
        if (std::error_code unreadable; !fs::is_directory(folder, unreadable)) {
            throw InputError(fmt::format("there is no plugin folder {}", plugin::to_utf8(folder)));
        }
        candidates.push_back(folder);
    }
    for (const fs::path& candidate : candidates) {
        std::error_code unreadable;
        const fs::path folder = fs::weakly_canonical(fs::absolute(candidate), unreadable);
        if (unreadable || std::find(folders_.begin(), folders_.end(), folder) != folders_.end()) {
            continue;
        }
        folders_.push_back(folder);
        for (const fs::path& library : libraries_in(folder)) {
            if (loads_on_demand(library)) {
                pending_.push_back(library);
            } else {
                load(library);
            }
        }
    }
}

void Registry::load(const fs::path& library) {
    std::vector<PluginRecord> found;
    try {
        if (library.parent_path() != folders_.front()) {  // Our own are spared the time.
            refuse_if_fatal(library);
        }
        for (const plugin::Descriptor descriptor : load_manifest(library).plugins) {
            found.push_back({std::string(kind_name(descriptor.kind)),
                             lower_case(descriptor.name.view()), library, "", descriptor});
        }
        if (found.empty()) {
            throw RunError("it holds no plugin");
        }
    } catch (const std::exception& fault) {
        records_.push_back({"unknown", stem_of(library), library, fault.what()});
    }
    const auto rank = [this](const PluginRecord& record) {
        return std::find(folders_.begin(), folders_.end(), record.path.parent_path());
    };
    for (PluginRecord& record : found) {
        if (record.kind == "unknown" || record.name.empty() ||
            record.descriptor.create == nullptr) {
            record.fault = "its descriptor lacks a known kind, a name or a create function";
        }
        for (PluginRecord& other : records_) {
            if (other.fault.empty() && record.fault.empty() && other.kind == record.kind &&
                other.name == record.name) {
                // Libraries load out of order, so the later arrival may be the rightful owner.
                const bool wins = rank(record) < rank(other);
                (wins ? other : record).fault =
                    fmt::format("the {} name \"{}\" is taken by {}", record.kind, record.name,
                                plugin::to_utf8((wins ? record : other).path));
            }
        }
        records_.push_back(record);
    }
}

void Registry::load_pending(std::string_view stem_prefix, bool whole_stem) {
    std::erase_if(pending_, [&](const fs::path& library) {
        const std::string stem = stem_of(library);
        const bool wanted = whole_stem ? stem == stem_prefix : stem.starts_with(stem_prefix);
        if (wanted) {
            load(library);
        }
        return wanted;
    });
}

const PluginRecord* Registry::usable(std::string_view kind, std::string_view name) const {
    for (const PluginRecord& record : records_) {
        if (record.fault.empty() && record.kind == kind && record.name == name) {
            return &record;
        }
    }
    return nullptr;
}

const PluginRecord& Registry::find(Kind kind, std::string_view name) {
    const std::scoped_lock lock(mutex_);
    const std::string wanted = lower_case(name);
    const std::string stem = fmt::format("{}-{}", kind_name(kind), wanted);
    load_pending(stem, true);
    if (usable(kind_name(kind), wanted) == nullptr) {
        load_pending("", false);
    }
    if (const PluginRecord* record = usable(kind_name(kind), wanted)) {
        if (const std::string obstacle = record->obstacle(); !obstacle.empty()) {
            throw InputError(fmt::format("the {} \"{}\" cannot be used here: {}", kind_name(kind),
                                         wanted, obstacle));
        }
        return *record;
    }
    for (const PluginRecord& record : records_) {
        // Its descriptor is faulty, or the library that is named after it did not load.
        if ((record.kind == kind_name(kind) && record.name == wanted) ||
            (record.name == stem && !record.fault.empty())) {
            throw InputError(fmt::format("the {} \"{}\" cannot be used: {}: {}", kind_name(kind),
                                         wanted, plugin::to_utf8(record.path), record.fault));
        }
    }
    std::vector<std::string> names;
    for (const PluginRecord* record : all(kind)) {
        names.push_back(record->name);
    }
    throw InputError(
        fmt::format("there is no {} \"{}\". {}", kind_name(kind), name, suggestion(name, names)));
}

std::vector<const PluginRecord*> Registry::all(Kind kind) {
    const std::scoped_lock lock(mutex_);
    load_pending(fmt::format("{}-", kind_name(kind)), false);
    std::vector<const PluginRecord*> found;
    for (const fs::path& folder : folders_) {
        for (const PluginRecord& record : records_) {
            if (record.fault.empty() && record.descriptor.kind == kind &&
                record.path.parent_path() == folder) {
                found.push_back(&record);
            }
        }
    }
    return found;
}

std::vector<PluginRecord> Registry::survey() {
    const std::scoped_lock lock(mutex_);
    load_pending("", false);
    std::vector<PluginRecord> found(records_.begin(), records_.end());
    std::stable_sort(found.begin(), found.end(), [](const PluginRecord& a, const PluginRecord& b) {
        return std::tie(a.kind, a.name) < std::tie(b.kind, b.name);
    });
    return found;
}

void Registry::note_failure(const std::string& reason) {
    const std::scoped_lock lock(mutex_);
    add_once(failures_, "skipped the " + reason);
}

std::vector<std::string> Registry::faults() {
    const std::scoped_lock lock(mutex_);
    std::vector<std::string> lines = failures_;
    for (const PluginRecord& record : records_) {
        if (!record.fault.empty()) {
            lines.push_back(fmt::format("skipped the plugin in {}: {}",
                                        plugin::to_utf8(record.path), record.fault));
        }
    }
    return lines;
}

plugin::Component* Registry::instantiate(const PluginRecord& record, const Settings& settings) {
    std::vector<plugin::Setting> views;
    for (const Setting& setting : settings) {
        views.push_back({setting.key, setting.numbers, setting.text});
    }
    const std::string shared = plugin::to_utf8(platform::shared_data_folder());
    const std::string user = plugin::to_utf8(platform::user_data_folder());
    const plugin::Context context{.settings = views,
                                  .shared_data_folder = shared,
                                  .user_data_folder = user,
                                  .hold_hdf5 = hold_hdf5};
    plugin::Component* created = nullptr;
    try {
        call(fmt::format("{} \"{}\"", record.kind, record.name), [&](plugin::Error& error) {
            const plugin::Status status = record.descriptor.create(context, &created, error);
            return status == plugin::Status::ok && created == nullptr
                       ? error.set(plugin::Status::failed, "it created nothing")
                       : status;
        });
    } catch (const RunError& fault) {
        throw RunError(record.with_path(fault.what()));
    }
    return created;
}

}  // namespace triwave
