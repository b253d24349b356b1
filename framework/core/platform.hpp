// All that the host asks of the operating system.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace triwave::platform {

/// The folder of the running program.
std::filesystem::path program_folder();
/// Read-only data installed with the program.
std::filesystem::path shared_data_folder();
/// The user's crystals and plugins: TRIWAVE_DATA_HOME, or the system's usual place. Empty if the
/// user has no home.
std::filesystem::path user_data_folder();
/// The entries of an environment variable that lists folders.
std::vector<std::filesystem::path> folders_in_variable(const char* name);

/// What this process could still take without swapping or passing one of its limits.
double available_memory_bytes();
/// The cores that this process may use, or OMP_NUM_THREADS.
unsigned default_threads();
/// Returns once the file's content is on the disk. Throws RunError.
void flush_to_disk(const std::filesystem::path& file);

bool stderr_is_terminal();
/// From now on Ctrl-C only makes interrupted() true. A second one ends the process.
void catch_interrupts();
bool interrupted();

}  // namespace triwave::platform
