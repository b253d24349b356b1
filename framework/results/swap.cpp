#include "results/swap.hpp"

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "core/platform.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

namespace fs = std::filesystem;

bool stays_inside(const fs::path& folder, const fs::path& name) {
    if (name.has_root_path() || !name.has_filename()) {
        return false;
    }
    fs::path reached = folder;
    for (const fs::path& part : name) {
        if (part == ".." || part == "." || (reached != folder && fs::is_symlink(reached))) {
            return false;
        }
        reached /= part;
    }
    return true;
}

/// Moves one file of a result, and removes the subfolders that this leaves empty.
void transfer(const fs::path& name, const fs::path& from, const fs::path& to) {
    if (!stays_inside(from, name) || !is_taken(from / name) ||
        fs::is_directory(fs::symlink_status(from / name))) {
        return;
    }
    move_file(from / name, to / name);
    std::error_code not_empty;
    for (fs::path parent = name.parent_path(); !parent.empty(); parent = parent.parent_path()) {
        fs::remove(from / parent, not_empty);
    }
}

}  // namespace

bool is_taken(const fs::path& path) {
    std::error_code absent;
    return fs::exists(fs::symlink_status(path, absent));
}

std::vector<fs::path> files_under(const fs::path& folder) {
    std::vector<fs::path> names;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
        if (!fs::is_directory(entry.symlink_status())) {
            names.push_back(entry.path().lexically_relative(folder));
        }
    }
    std::sort(names.begin(), names.end());
    return names;
}

void move_file(const fs::path& from, const fs::path& to) {
    fs::create_directories(to.parent_path());
    fs::rename(from, to);
}

std::vector<fs::path> listed_files(const fs::path& folder) {
    std::vector<fs::path> names;
    if (!fs::is_regular_file(folder / summary_name)) {
        return names;
    }
    const Json summary = Json::parse(std::ifstream(folder / summary_name), nullptr, false);
    if (!summary.contains("files")) {
        return names;
    }
    for (const Json& entry : summary["files"]) {
        const fs::path name = plugin::to_path(entry.is_string() ? entry.get<std::string>() : "");
        if (name != summary_name && stays_inside(folder, name)) {
            names.push_back(name);
        }
    }
    return names;
}

void swap_result_in(const fs::path& folder, const fs::path& work) {
    const std::vector<fs::path> old_files = listed_files(folder);
    const std::vector<fs::path> new_files = listed_files(work / "new");
    fs::create_directory(work / "old");
    transfer(summary_name, folder, work / "old");
    for (const fs::path& name : old_files) {
        transfer(name, folder, work / "old");
    }
    for (const fs::path& name : new_files) {
        move_file(work / "new" / name, folder / name);
    }
    move_file(work / "new" / summary_name, folder / summary_name);
    platform::flush_to_disk(folder);
}

void undo_unfinished_swap(const fs::path& folder, const fs::path& work) {
    if (!is_taken(work / "old") || !is_taken(work / "new" / summary_name)) {
        return;
    }
    for (const fs::path& name : listed_files(work / "new")) {
        if (!is_taken(work / "new" / name)) {
            transfer(name, folder, work / "new");
        }
    }
    for (const fs::path& name : files_under(work / "old")) {
        if (name != summary_name) {
            transfer(name, work / "old", folder);
        }
    }
    transfer(summary_name, work / "old", folder);
    fs::remove_all(work / "old");
}

}  // namespace triwave
