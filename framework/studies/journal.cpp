#include "studies/journal.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "loading/call.hpp"
#include "results/swap.hpp"

namespace triwave {
namespace {

namespace fs = std::filesystem;

constexpr const char* journal_name = "runs.jsonl";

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

std::string summary_in(const fs::path& folder) {
    std::ostringstream summary;
    summary << std::ifstream(folder / summary_name, std::ios::binary).rdbuf();
    return summary.str();
}

/// It was stopped, or some of its points failed.
bool unfinished(const fs::path& folder, const Json& identity) {
    if (!is_taken(folder / summary_name)) {
        return true;
    }
    const std::string summary = summary_in(folder);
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

/// Clears away the study that a new one replaces, so that the new one can be resumed.
void remove_study(const fs::path& folder) {
    std::error_code absent;
    if (is_taken(folder / journal_name)) {
        for (const auto& run : fs::directory_iterator(folder / "runs", absent)) {
            if (run.is_directory() && !run.is_symlink()) {
                remove_result(run);
            }
        }
        fs::remove(folder / "runs", absent);
    }
    remove_result(folder);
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
    destination.overwrite = belongs(summary_in(destination.folder), identity);
    return destination;
}

Journal::Journal(const fs::path& folder, const Json& identity, bool replace)
    : path_(folder / journal_name) {
    std::uintmax_t whole_bytes = 0;
    if (replace && (is_taken(folder / summary_name) || !belongs(first_line(folder), identity))) {
        remove_study(folder);
    } else if (belongs(first_line(folder), identity)) {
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
    std::error_code fault;
    fs::resize_file(path_, whole_bytes, fault);
    if (fault) {
        file_.setstate(std::ios::failbit);
    }
    write(whole_bytes > 0 ? "" : Json({{"version", 1}, {"study", identity}}).dump() + '\n');
}

void Journal::add(std::size_t run, const std::string& record) {
    write(fmt::format("{{\"run\":{},\"result\":{}}}\n", run, record));
    records_[run] = record;
    // The system has it now, whatever becomes of us. A power cut may still take the last second.
    if (since_flush_.seconds() > 1) {
        platform::flush_to_disk(path_);
        since_flush_ = {};
    }
}

void Journal::write(const std::string& line) {
    if (!(file_ << line << std::flush)) {
        throw RunError(fmt::format("cannot write {}: {}", plugin::to_utf8(path_),
                                   std::generic_category().message(errno)));
    }
}

}  // namespace triwave
