// The YAML files of the database at refractiveindex.info.
#pragma once

#include <string>

#include "core/json.hpp"

namespace triwave {

/// The crystal file of an isotropic material with the entry's index, and no name. Its extinction is
/// not read. Throws InputError.
Json crystal_from_database(const std::string& yaml_text);

}  // namespace triwave
