#include "results/result_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "core/errors.hpp"
#include "core/files.hpp"
#include "drivers/checkpoint.hpp"
#include "results/swap.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

namespace fs = std::filesystem;
using plugin::to_utf8;

// Inside the result's folder, so that a rename never crosses file systems.
constexpr const char* work_name = ".triwave-partial";

std::uint64_t highest_number_in(const fs::path& parent) {
    std::uint32_t highest = 0;
    std::error_code absent;
    for (const fs::directory_entry& entry : fs::directory_iterator(parent, absent)) {
        const std::string name = to_utf8(entry.path().filename());
        const char* end = name.data() + name.size();
        if (std::uint32_t number = 0; std::from_chars(name.data(), end, number).ptr == end) {
            highest = std::max(highest, number);
        }
    }
    return highest;
}

/// `name`, or else the first of "name-2.ext", "name-3.ext"... that is not taken.
template <class Taken>
fs::path free_name(const fs::path& name, const Taken& taken) {
    fs::path candidate = name;
    for (int number = 2; taken(candidate); ++number) {
        candidate = name.parent_path() / name.stem();
        candidate += fmt::format("-{}", number);
        candidate += name.extension();
    }
    return candidate;
}

}  // namespace

ResultFolder::ResultFolder(const Destination& destination) {
    try {
        open(destination);
    } catch (const fs::filesystem_error& fault) {
        clean_up();
        throw InputError(fmt::format("cannot write results into {}: {}. Choose another folder.",
                                     to_utf8(destination.folder), fault.code().message()));
    } catch (...) {
        clean_up();
        throw;
    }
}

ResultFolder::~ResultFolder() { clean_up(); }

void ResultFolder::open(const Destination& destination) {
    if (destination.numbered) {
        create_numbered(destination.folder);
    } else {
        path_ = destination.folder;
        create(path_);
    }
    if (lock_.emplace(path_).refused()) {
        created_.clear();
        throw InputError(
            fmt::format("another run is writing into {}. Wait for it, or choose another folder.",
                        to_utf8(path_)));
    }
    // With the lock ours, a work folder that is there was left by a run that was killed.
    work_ = path_ / work_name;
    undo_unfinished_swap(path_, work_);
    fs::remove_all(work_);
    if (fs::is_directory(path_ / summary_name)) {
        throw InputError(fmt::format("{} is a folder. Move it, or choose another folder.",
                                     to_utf8(path_ / summary_name)));
    }
    if (!destination.overwrite && !destination.resume &&
        Checkpoint::look_in(path_, "") != Checkpoint::Found::nothing) {
        throw InputError(fmt::format(
            "{} holds the checkpoint of an unfinished run. Go on with `triwave run --resume`, "
            "choose another folder, or start afresh with --force.",
            to_utf8(path_)));
    }
    if (is_taken(path_ / summary_name) && !destination.overwrite) {
        throw InputError(fmt::format(
            "{} already holds a result. Choose another folder, or replace it with --force.",
            to_utf8(path_)));
    }
    fs::create_directory(work_);
    fs::create_directory(work_ / "new");
}

void ResultFolder::create(const fs::path& folder) {
    // From the end, not the start: on Windows, a path's first part, such as C:, is not a folder.
    std::vector<fs::path> missing;
    for (fs::path rest = folder; rest.has_relative_path() && !fs::is_directory(rest);
         rest = rest.parent_path()) {
        if (fs::is_regular_file(rest)) {
            throw InputError(fmt::format("cannot write results into {}: {} is a file, not a folder",
                                         to_utf8(folder), to_utf8(rest)));
        }
        missing.push_back(rest);
    }
    for (; !missing.empty(); missing.pop_back()) {
        if (fs::create_directory(missing.back())) {
            created_.push_back(missing.back());
        }
    }
}

void ResultFolder::create_numbered(const fs::path& parent) {
    // Of several runs that want one number, only one can create its folder.
    int retries = 3;  // A run that failed may just have removed the empty parent.
    for (std::uint64_t number = highest_number_in(parent) + 1;; ++number) {
        create(parent);
        path_ = parent / fmt::format("{:04}", number);
        std::error_code fault;
        if (fs::create_directory(path_, fault)) {
            created_.push_back(path_);
            return;
        }
        if (fault && fault != std::errc::file_exists && retries-- == 0) {
            throw fs::filesystem_error("", path_, fault);
        }
    }
}

fs::path ResultFolder::add_staging_folder() {
    fs::path folder = fs::absolute(work_) / std::to_string(staged_.size() + discarded_);
    fs::create_directory(folder);
    staged_.push_back(folder);
    return folder;
}

void ResultFolder::discard(const fs::path& staging_folder) {
    discarded_ += std::erase(staged_, staging_folder);
    // At once: on a full disk, the others need the room.
    std::error_code ignored;
    fs::remove_all(staging_folder, ignored);
}

void ResultFolder::gather(const fs::path& target, Json& summary) {
    const fs::path gathered = work_ / "new";
    const std::vector<fs::path> replaced = listed_files(target);
    const auto taken = [&](const fs::path& name) {
        const bool leaves = std::find(replaced.begin(), replaced.end(), name) != replaced.end() &&
                            !fs::is_directory(target / name);
        return name == summary_name || is_taken(gathered / name) ||
               (is_taken(target / name) && !leaves);
    };
    Json files = Json::array();
    for (const fs::path& staging : staged_) {
        for (const fs::path& wanted : files_under(staging)) {
            const fs::path name = free_name(wanted, taken);
            if (name != wanted) {
                summary["warnings"].push_back(
                    fmt::format("the name {} is taken by another file, so this one is {}",
                                to_utf8(wanted), to_utf8(name)));
            }
            platform::flush_to_disk(staging / wanted);
            move_file(staging / wanted, gathered / name);
            files.push_back(to_utf8(name));
        }
    }
    summary["files"] = files;
    write_whole(gathered / summary_name, dumped(summary, 2) + '\n');
}

fs::path ResultFolder::commit(Json& summary, const std::function<void()>& in_place) {
    fs::path target = path_;
    try {
        if (discarded_ > 0 && is_taken(path_ / summary_name)) {
            target = free_name(path_ / "incomplete", is_taken);
            gather(target, summary);
            fs::rename(work_ / "new", target);
        } else {
            gather(target, summary);
            swap_result_in(target, work_);
        }
    } catch (const fs::filesystem_error& fault) {
        throw WriteError(fmt::format("cannot write results into {}: {}", to_utf8(target),
                                     fault.code().message()));
    }
    if (in_place && target == path_) {
        in_place();
    }
    if (discarded_ == 0) {
        Checkpoint::remove_from(path_);
    }
    created_.clear();
    clean_up();
    return target;
}

void ResultFolder::clean_up() noexcept {
    std::error_code ignored;
    try {
        if (!work_.empty()) {
            undo_unfinished_swap(path_, work_);
            fs::remove_all(work_, ignored);
        }
    } catch (const std::exception&) {
        created_
            .clear();  // The older result is still in the work folder, for the next run to find.
    }
    work_.clear();
    for (; !created_.empty(); created_.pop_back()) {
        fs::remove(created_.back(), ignored);  // Only if it is empty.
    }
    lock_.reset();
}

}  // namespace triwave
