// The points of a study as files. A point is {"values", "summary" or "error"}, and after several
// shots has "spread" and "standard_error" too.
#pragma once

#include <filesystem>

#include "studies/study.hpp"

namespace triwave {

/// The SI unit that a summary's key spells, such as "W/m^2". "1" for a pure number.
std::string unit_of(std::string_view path);

/// A row for each point. Throws RunError.
void write_csv(const std::filesystem::path& file, const Study& study, const Json& points);

/// Has the output `hdf5` write a sweep, with an axis for each key, into `folder`.
void write_hdf5(const std::filesystem::path& folder, const Study& study, const Json& sweep);

/// Throws RunError.
void write_text(const std::filesystem::path& file, const std::string& text);

}  // namespace triwave
