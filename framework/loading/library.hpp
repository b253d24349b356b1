// Opens one plugin library.
#pragma once

#include <filesystem>

#include "triwave/plugin/entry.hpp"

namespace triwave {

/// ".so" or ".dll".
std::filesystem::path library_suffix();

/// Loads the library for good. Throws std::runtime_error with the reason if it is no plugin.
plugin::Manifest load_manifest(const std::filesystem::path& library);

}  // namespace triwave
