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

}  // namespace

Destination resumed(Destination destination, const Json& identity) {
    std::error_code unreadable;
    if (destination.numbered) {
        for (const auto& entry : fs::directory_iterator(destination.folder, unreadable)) {
            if (!is_taken(entry.path() / summary_name) && belongs(first_line(entry), identity)) {
                return {entry.path(), false};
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
    std::ostringstream summary;
    summary << std::ifstream(destination.folder / summary_name, std::ios::binary).rdbuf();
    // This study's own result may be written again. Any other stays.
    destination.overwrite = belongs(summary.str(), identity);
    return destination;
}

Journal::Journal(const fs::path& folder, const Json& identity, bool afresh)
    : path_(folder / journal_name) {
    std::uintmax_t whole_bytes = 0;
    if (!afresh && belongs(first_line(folder), identity)) {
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
