// The elements of d that a crystal's point group ties to those that its file lists.
#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace triwave::materials {

/// d11 to d36, row by row. Empty where nothing is listed.
using ListedTensor = std::array<std::array<std::optional<double>, 6>, 3>;

/// Fills in what is not listed: by the point group, and then by Kleinman's symmetry. What is listed
/// stays. A symbol that is not known, or none, changes nothing.
ListedTensor completed(ListedTensor d, std::string_view point_group);

}  // namespace triwave::materials
