// Opens one plugin library.
#pragma once

#include <filesystem>

#include "triwave/plugin/entry.hpp"

namespace triwave {

/// ".so" or ".dll".
std::filesystem::path library_suffix();

/// Loads the library for good, and finds a function. Throws std::runtime_error with the reason.
void* load_function(const std::filesystem::path& library, const char* name);

/// The same for a plugin. Throws std::runtime_error with the reason if it is no plugin.
plugin::Manifest load_manifest(const std::filesystem::path& library);

}  // namespace triwave
