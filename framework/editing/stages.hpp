// One crystal of a set-up, taken out as a config of its own to be edited, and put back.
// A config without `stages` is a set-up of one stage with no name. The config may have faults.
#pragma once

#include <string>
#include <vector>

#include "core/json.hpp"

namespace triwave {

/// At least one. A stage that has no name goes by its index.
std::vector<std::string> stage_names(const Json& config);

/// Without its name, and with the shared keys that it does not give itself.
Json stage_config(const Json& config, std::size_t index);
/// The reverse. Shared keys go back to where they came from.
void put_stage(Json& config, std::size_t index, Json stage);

/// Names the first stage too, if it had no name. Returns the new stage's index.
std::size_t insert_stage_after(Json& config, std::size_t index, const std::string& name,
                               const Json& stage);
/// Throws InputError if a later stage takes light from it. The last that remains loses its name.
void remove_stage(Json& config, std::size_t index);

/// The name that the stage at `index` has, or will get when another follows it.
std::string name_for_stage(const Json& config, std::size_t index);

}  // namespace triwave
