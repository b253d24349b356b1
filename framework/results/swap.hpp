// Replaces the result in a folder by another, in steps that can all be undone.
//
// A result is summary.json and the files that its key `files` lists. The new one waits in
// WORK/new, and the old one retires to WORK/old. The old summary leaves first and the new one
// arrives last, so a summary never stands beside the files of another run.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace triwave {

inline constexpr const char* summary_name = "summary.json";

/// Whether the name is in use, even by a broken link.
bool is_taken(const std::filesystem::path& path);
/// All that is not a folder, at any depth, relative to `folder` and sorted.
std::vector<std::filesystem::path> files_under(const std::filesystem::path& folder);
/// Renames, after making the folders on the way.
void move_file(const std::filesystem::path& from, const std::filesystem::path& to);

/// The files that the summary in `folder` lists. A name that leads out of the folder is ignored.
std::vector<std::filesystem::path> listed_files(const std::filesystem::path& folder);

/// Moves the whole result in WORK/new into `folder`.
void swap_result_in(const std::filesystem::path& folder, const std::filesystem::path& work);
/// Undoes a swap that stopped half way, in this process or in one that was killed.
void undo_unfinished_swap(const std::filesystem::path& folder, const std::filesystem::path& work);

}  // namespace triwave
