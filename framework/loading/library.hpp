// Opens one plugin library.
#pragma once

#include <cstdint>
#include <filesystem>

#include "triwave/plugin/entry.hpp"

namespace triwave {

/// ".so" or ".dll".
std::filesystem::path library_suffix();

/// Loads the library for good, and finds a function. Throws std::runtime_error with the reason.
void* load_function(const std::filesystem::path& library, const char* name);

/// The same in a library that is built with the host and loaded only when it is needed, such as
/// "result-reader". The reason names the file.
void* load_from_host_module(const char* module, const char* name);

/// The same for a plugin. Throws std::runtime_error with the reason if it is no plugin.
plugin::Manifest load_manifest(const std::filesystem::path& library);

/// What a library's globals throw cannot be caught across the system's loader, so this loads it in
/// another process first, and says what killed that. Other faults are left to the real load.
std::string cause_of_death_on_loading(const std::filesystem::path& library);
/// With this and a path, the launcher prints that cause for a host that may not copy its process.
inline constexpr const char* try_library_flag = "--try-library";
/// Throws RunError if there is such a cause.
void refuse_if_fatal(const std::filesystem::path& library);

/// The one lock of HDF5 in the process: see plugin::Context.
void hold_hdf5(std::int32_t held);

}  // namespace triwave
