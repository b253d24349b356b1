// Reads the files that users write, and changes a config before it is checked.
// Every function throws InputError.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/json.hpp"

namespace triwave {

/// parse_json() of read_text_file().
Json read_json_file(const std::filesystem::path& file);

/// UTF-8 JSON, with // and /* */ comments. A syntax error or a duplicate key is refused with its
/// line, after `source_name`. At most 4 MiB, 64 levels deep, and 2000 keys in one object.
Json parse_json(std::string_view text, std::string_view source_name);

/// The file as UTF-8 with plain newlines. It may be UTF-8 or UTF-16, with or without a byte-order
/// mark, or Windows-1252. At most 64 MiB.
std::string read_text_file(const std::filesystem::path& file);

/// Sets a key such as "waves.pump.power" or "outputs.0.type", making the objects on the way, and
/// removes the keys that it excludes (energy and intensity, here). Null removes the key. The index
/// just past a list's end adds to it. A stage goes by its name or its index. If it throws, the
/// document is unchanged.
void set_key(Json& document, std::string_view dotted_key, Json value);

/// What the document says of a dotted key, as set_key() would reach it. Null if it says nothing.
Json key_in(const Json& document, std::string_view dotted_key);

/// Makes the files that a config names absolute, taking relative ones from `folder`.
void anchor_paths(Json& document, const std::filesystem::path& folder);

/// set_key() from "KEY=VALUE". The value is JSON if it reads as such, and else text.
void apply_assignment(Json& document, std::string_view key_equals_value);

/// The keys that setting `dotted_key` has removed, other than those under it, each with its value.
std::vector<std::string> displaced_keys(const Json& before, const Json& after,
                                        std::string_view dotted_key);

/// Whether a setting is "auto" or "best", which the run solves for.
bool is_solved(const Json& setting);

/// A path as a config holds it. JSON holds only UTF-8, so each byte B of a name that is not becomes
/// the private character U+F700 + B.
std::string path_as_text(const std::filesystem::path& path);
std::filesystem::path path_from_text(std::string text);

}  // namespace triwave
