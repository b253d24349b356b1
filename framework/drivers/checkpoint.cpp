#include "drivers/checkpoint.hpp"

#include <fmt/format.h>

#include <charconv>
#include <nlohmann/json.hpp>
#include <utility>

#include "core/files.hpp"
#include "drivers/pass_file.hpp"

namespace triwave {
namespace {

namespace fs = std::filesystem;
using plugin::to_utf8;

constexpr const char* identity_name = "run.json";
constexpr double most_writing_share = 0.05;
constexpr double guessed_bytes_per_s = 2e8;
/// A shorter pass is sooner made again than read.
constexpr double least_kept_s = 0.05;

/// The files of passes, with their numbers.
std::vector<std::pair<std::uint64_t, fs::path>> passes_in(const fs::path& folder) {
    std::vector<std::pair<std::uint64_t, fs::path>> files;
    std::error_code absent;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, absent)) {
        const std::string name = to_utf8(entry.path().filename());
        std::uint64_t number = 0;
        std::from_chars(name.data(), name.data() + name.size(), number);
        if (number > 0) {
            files.emplace_back(number, entry.path());
        }
    }
    return files;
}

}  // namespace

Checkpoint::Found Checkpoint::look_in(const fs::path& result, const std::string& identity) {
    const fs::path folder = result / checkpoint_name;
    std::error_code absent;
    if (!fs::exists(folder / identity_name, absent) || passes_in(folder).empty()) {
        return Found::nothing;
    }
    const std::string text = content_of(folder / identity_name);
    if (!nlohmann::json::accept(text)) {
        return Found::damaged;
    }
    return text == identity ? Found::this_run : Found::other_run;
}

void Checkpoint::remove_from(const fs::path& result) {
    std::error_code ignored;
    // First, so that a kill leaves a whole checkpoint or none.
    fs::remove(result / checkpoint_name / identity_name, ignored);
    fs::remove_all(result / checkpoint_name, ignored);
}

Checkpoint::Checkpoint(const fs::path& result, std::string identity, CheckpointOptions options)
    : folder_(result / checkpoint_name),
      identity_(std::move(identity)),
      options_(std::move(options)) {
    const Found found = look_in(result, identity_);
    resumed_ = options_.resume && found == Found::this_run;
    if (resumed_) {
        tell("note", "resuming from " + to_utf8(folder_));
        return;
    }
    if (options_.resume && found == Found::damaged) {
        tell("warning", to_utf8(folder_) + " is damaged, so the run starts afresh");
    } else if (options_.resume) {
        tell("note", "this run has no checkpoint to resume, so it starts afresh");
    }
    remove_from(result);
}

bool Checkpoint::holds_work() const { return !passes_in(folder_).empty(); }

bool Checkpoint::load(std::uint64_t number, Pass& pass, PartialPass* partial, const Poll& poll) {
    const fs::path file = file_of(number, partial != nullptr);
    std::error_code ignored;
    if (!resumed_ || !fs::exists(file, ignored)) {
        return false;
    }
    try {
        if (read_pass(file, checksum_of(identity_), pass, partial, poll)) {
            return true;
        }
    } catch (const RunError& fault) {
        tell("warning", fmt::format("cannot use {}: {}. That part is computed anew", to_utf8(file),
                                    fault.what()));
        fs::remove(file, ignored);
        return false;
    }
    // The series has taken another turn, as rounding on another machine can make it. A later pass
    // might look right, and yet have run in another temperature.
    for (const auto& [other, path] : passes_in(folder_)) {
        if (other >= number) {
            fs::remove(path, ignored);
        }
    }
    return false;
}

bool Checkpoint::due(const Pass& pass, const PartialPass* partial) const {
    const bool finished = partial == nullptr;
    const bool long_enough = finished ? resumed_ || since_start_.seconds() >= interval_s()
                                      : since_fields_.seconds() >= interval_s();
    if (!options_.write || !long_enough) {
        return false;
    }
    const double cost_s = bytes_of(pass, partial) / guessed_bytes_per_s;
    // A long pass is worth its file even if its fields have used up the time for writing.
    return options_.interval_s || (finished && cost_s < most_writing_share * pass.seconds) ||
           writing_s_ + cost_s < most_writing_share * since_start_.seconds();
}

void Checkpoint::store(std::uint64_t number, const Pass& pass, const PartialPass* partial,
                       const Poll& poll) {
    const Stopwatch stopwatch;
    std::error_code ignored;
    const auto leave_no_empty_folder = [this] {
        if (!holds_work()) {
            remove_from(folder_.parent_path());
        }
    };
    try {
        if (!fs::exists(folder_ / identity_name)) {
            fs::create_directory(folder_);
            write_whole(folder_ / identity_name, identity_);
        }
        write_pass(file_of(number, partial != nullptr), checksum_of(identity_), pass, partial,
                   poll);
        for (const auto& [other, path] : passes_in(folder_)) {
            if (partial != nullptr && other < number && !kept_.contains(other) &&
                path == file_of(other, true)) {
                fs::remove(path, ignored);
            }
        }
    } catch (const Interrupted&) {
        leave_no_empty_folder();
        throw;
    } catch (const std::runtime_error& fault) {
        leave_no_empty_folder();
        if (!std::exchange(warned_, true)) {
            tell("warning", fmt::format("a checkpoint was not saved in {} ({}). The run goes on",
                                        to_utf8(folder_), fault.what()));
        }
    }
    writing_s_ += stopwatch.seconds();
    if (partial != nullptr) {
        since_fields_ = {};
    }
}

void Checkpoint::keep_in_memory(std::uint64_t number, const Pass& pass) {
    if (options_.write && pass.seconds > least_kept_s &&
        bytes_of(pass, nullptr) / guessed_bytes_per_s < most_writing_share * pass.seconds) {
        unstored_[number] = pass;
    }
}

void Checkpoint::store_what_is_in_memory() {
    for (const auto& [number, pass] : std::exchange(unstored_, {})) {
        if (worth_keeping()) {
            store(number, pass, nullptr, [] {});
        }
    }
}

fs::path Checkpoint::file_of(std::uint64_t number, bool fields) const {
    return folder_ / fmt::format("{}.{}", number, fields ? "fields" : "pass");
}

void Checkpoint::tell(std::string_view label, const std::string& message) const {
    if (options_.tell) {
        options_.tell(label, message);
    }
}

}  // namespace triwave
