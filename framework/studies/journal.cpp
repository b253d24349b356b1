#include "studies/journal.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/files.hpp"
#include "loading/call.hpp"
#include "results/swap.hpp"

namespace triwave {
namespace {

namespace fs = std::filesystem;

constexpr const char* journal_name = "runs.jsonl";
/// Where a study grows while the result that it replaces stays whole.
constexpr const char* replacement_name = "triwave-replacement";

/// Whether a document is about this study. The order of keys does not count.
bool belongs(const std::string& text, const Json& identity) {
    const auto document = nlohmann::json::parse(text, nullptr, false);
    return document.contains("study") &&
           document["study"] == nlohmann::json::parse(identity.dump());
}

std::string first_line(const fs::path& folder) {
    std::ifstream file(folder / journal_name, std::ios::binary);
    std::string line;
    std::getline(file, line);
    return line;
}

/// It was stopped, or some of its points failed.
bool unfinished(const fs::path& folder, const Json& identity) {
    if (!is_taken(folder / summary_name)) {
        return true;
    }
    const std::string summary = content_of(folder / summary_name);
    const Json points = belongs(summary, identity) ? Json::parse(summary)["points"] : Json();
    return std::any_of(points.begin(), points.end(),
                       [](const Json& point) { return point.contains("error"); });
}

/// Removes a result, and the folder too if that empties it. Other files stay.
void remove_result(const fs::path& folder) {
    const std::vector<fs::path> files = listed_files(folder);
    std::error_code ignored;
    fs::remove(folder / summary_name, ignored);
    for (const fs::path& file : files) {
        fs::remove(folder / file, ignored);
    }
    fs::remove(folder, ignored);
}

void remove_runs(const fs::path& runs) {
    std::error_code absent;
    for (const auto& run : fs::directory_iterator(runs, absent)) {
        if (run.is_directory() && !run.is_symlink()) {
            remove_result(run);
        }
    }
}

}  // namespace

Destination resumed(Destination destination, const Json& identity) {
    std::error_code unreadable;
    if (destination.numbered) {
        for (const auto& entry : fs::directory_iterator(destination.folder, unreadable)) {
            if (belongs(first_line(entry), identity) && unfinished(entry, identity)) {
                return {entry.path(), false, true};
            }
        }
        return destination;
    }
    const std::string header = first_line(destination.folder);
    if (destination.overwrite || header.empty()) {
        return destination;
    }
    if (!belongs(header, identity)) {
        throw InputError(fmt::format(
            "{} holds a different study: its config, keys, values or options differ. Choose "
            "another folder, or replace it with --force.",
            plugin::to_utf8(destination.folder)));
    }
    // This study's own result may be written again. Any other stays.
    destination.overwrite = belongs(content_of(destination.folder / summary_name), identity);
    return destination;
}

fs::path final_place(const fs::path& folder) {
    return folder.filename() == replacement_name ? folder.parent_path() : folder;
}

Journal::Journal(const fs::path& folder, const Json& identity, bool replace)
    : path_(folder / journal_name), replacing_(replace && is_taken(folder / summary_name)) {
    std::error_code fault;
    if (replacing_) {
        path_ = folder / replacement_name / journal_name;
        fs::create_directory(this->folder(), fault);
    }
    std::uintmax_t whole_bytes = 0;
    if (!belongs(first_line(this->folder()), identity)) {
        if (replace && is_taken(path_)) {
            remove_runs(this->folder() / "runs");
            fs::remove(this->folder() / "runs", fault);
        }
    } else {
        std::ifstream old(path_, std::ios::binary);
        // A line that a kill cut short has no end, and is dropped.
        for (std::string line; std::getline(old, line) && !old.eof();) {
            whole_bytes += line.size() + 1;
            const Json entry = Json::parse(line, nullptr, false);
            if (entry.contains("run") && entry["run"].is_number_unsigned() &&
                entry.contains("result") && entry["result"].contains("summary")) {
                records_[entry["run"].get<std::size_t>()] = entry["result"].dump();
            }
        }
    }
    file_.open(path_, std::ios::binary | std::ios::app);
    fs::resize_file(path_, whole_bytes, fault);
    if (fault) {
        file_.setstate(std::ios::failbit);
    }
    write(whole_bytes > 0 ? "" : Json({{"version", 1}, {"study", identity}}).dump() + '\n');
}

void Journal::move_into_place() {
    if (!replacing_) {
        return;
    }
    const fs::path place = folder().parent_path();
    file_.close();
    // The runs change places in two renames. The journal goes last, so that after a kill the same
    // command finds it and does the rest.
    const fs::path retired = folder() / "retired";
    const bool had_study = is_taken(place / journal_name);
    try {
        const bool has_runs = is_taken(folder() / "runs");
        if (is_taken(place / "runs") && (has_runs || (had_study && !is_taken(retired)))) {
            if (is_taken(retired)) {  // Of another replacement, which was killed here.
                remove_runs(retired);
                fs::remove(retired);
            }
            fs::rename(place / "runs", retired);
        }
        fs::create_directory(retired);
        if (has_runs) {
            fs::rename(folder() / "runs", place / "runs");
        }
        // What is not the older study's is the user's, and goes back.
        if (had_study) {
            remove_runs(retired);
        }
        for (const fs::path& name : files_under(retired)) {
            if (!is_taken(place / "runs" / name)) {
                move_file(retired / name, place / "runs" / name);
            }
        }
        fs::rename(path_, place / journal_name);
        if (files_under(folder()).empty()) {
            fs::remove_all(folder());
        }
    } catch (const fs::filesystem_error& fault) {
        throw RunError(fmt::format("cannot move the runs from {} into place: {}",
                                   plugin::to_utf8(folder()), fault.code().message()));
    }
}

void Journal::add(std::size_t run, const std::string& record) {
    records_[run] = record;
    write(fmt::format("{{\"run\":{},\"result\":{}}}\n", run, record));
    // The system has it now, whatever becomes of us. A power cut may still take the last second.
    if (since_flush_.seconds() > 1) {
        platform::flush_to_disk(path_);
        since_flush_ = {};
    }
}

void Journal::write(const std::string& line) {
    if (!(file_ << line << std::flush)) {
        throw WriteError(fmt::format("cannot write {}: {}", plugin::to_utf8(path_),
                                     std::generic_category().message(errno)));
    }
}

}  // namespace triwave
