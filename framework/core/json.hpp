// The one JSON type. It keeps keys in the order in which they were written.
// Include <nlohmann/json.hpp> only where it is used: it is slow to compile.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace triwave {

using Json = nlohmann::ordered_json;

/// The place of a dotted path, such as "waves.pump.out.energy_J".
nlohmann::json_pointer<std::string> pointer_to(std::string_view dotted_path);

/// The number at a dotted path, or `otherwise` if there is none.
double number_at(const Json& json, std::string_view dotted_path, double otherwise = 0);

/// The document as text, on one line unless `indent` is given. Bytes that are not UTF-8, as in a
/// message that quotes a file's name, become U+FFFD.
std::string dumped(const Json& json, int indent = -1);

}  // namespace triwave
