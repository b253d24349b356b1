// All that the host asks of the operating system.
#pragma once

#include <cstdio>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "core/allotment.hpp"

namespace triwave::platform {

/// The folder of the running program, or that which embed() named.
std::filesystem::path program_folder();
/// For a host inside another program, such as Python: call it first, with the launcher's folder.
/// Plugins and data are then found as the launcher finds them, and the process is never copied.
void embed(const std::filesystem::path& launcher_folder);
bool embedded();
/// Read-only data installed with the program.
std::filesystem::path shared_data_folder();
/// The user's crystals and plugins: TRIWAVE_DATA_HOME, or the system's usual place. Empty if the
/// user has no home.
std::filesystem::path user_data_folder();
/// The entries of an environment variable that lists folders.
std::vector<std::filesystem::path> folders_in_variable(const char* name);

/// Loads a shared library for good. Null if it does not export `name`. Throws RunError.
void* load_symbol(const std::filesystem::path& library, const char* name);
/// Does the work in a silent copy of this process, and says what killed the copy. Empty if nothing
/// did, or if no copy can be made. An exception that can be caught is no death.
std::string cause_of_death(const std::function<void()>& work);
/// Runs a program with no copy of this process, and returns the start of its stdout. Empty if it
/// cannot be run.
std::string output_of(const std::filesystem::path& program, std::vector<std::string> arguments);

/// What this process could still take without swapping or passing one of its limits.
double available_memory_bytes();
/// Returns once the file's content, or the folder's list of names, is on the disk. Throws RunError.
void flush_to_disk(const std::filesystem::path& file);

/// Keeps other runs out of a folder until this object, or its process, ends.
class FolderLock {
public:
    explicit FolderLock(const std::filesystem::path& folder);
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;
    ~FolderLock();

    /// Whether someone else holds it. Never true on a file system that has no locks.
    [[nodiscard]] bool refused() const { return refused_; }

private:
    int descriptor_ = -1;
    bool refused_ = false;
};

/// The width of the terminal that shows stderr. 0 if there is none, or it cannot redraw a line.
unsigned terminal_columns();
/// Returns the only stream that still reaches stdout. What a library prints there goes to stderr.
std::FILE* reserve_stdout();
/// From now on a write past the limit on file size fails, and does not end the process.
void survive_file_size_limit();
/// From now on, memory that is freed is kept for the next pass. New pages cost a fifth of a short
/// run.
void keep_freed_memory();

/// From now on Ctrl-C only makes interrupted() true. Another, a second later, ends the process.
void catch_interrupts();
bool interrupted();

}  // namespace triwave::platform
