// The one JSON type. It keeps keys in the order in which they were written.
// Include <nlohmann/json.hpp> only where it is used: it is slow to compile.
#pragma once

#include <nlohmann/json_fwd.hpp>

namespace triwave {

using Json = nlohmann::ordered_json;

}  // namespace triwave
