// The user's own crystals: one file each, in a folder that the `crystals` plugin reads.
// The functions throw InputError, or RunError if the disk fails. Then nothing has changed.
#pragma once

#include <filesystem>
#include <string>

#include "core/json.hpp"
#include "core/remark.hpp"
#include "optics/material.hpp"

namespace triwave {

/// It may not exist yet. Empty if the user has no home.
std::filesystem::path user_crystal_folder();

struct StoredCrystal {
    std::string name;
    std::filesystem::path file;
    bool replaced = false;
    Remarks warnings{};  ///< What is allowed, but probably not meant.
};

/// Checks the UTF-8 text of a crystal file, or of a YAML entry of refractiveindex.info, and stores
/// it. `source` is named in messages, and its stem names a crystal that has no name. `replace` lets
/// it take the place of the user's crystal of the same name, and of no other.
StoredCrystal add_crystal(Registry& registry, const std::string& given,
                          const std::filesystem::path& source, bool replace);

/// Checks a definition as add_crystal() does, but for its names, and returns its warnings.
Remarks crystal_doubts(const Material& material);

/// Checks that the names of a valid definition are allowed and free. Those in `own_file`, which
/// may be empty, count as free.
void check_crystal_names(Registry& registry, const Json& definition,
                         const std::filesystem::path& own_file);

/// Stores the text in place of one of the user's files, even a broken one, or as a new crystal if
/// `own_file` is empty. The file follows a change of name.
StoredCrystal save_crystal(Registry& registry, const std::string& text,
                           const std::filesystem::path& own_file);

/// By its file, since two broken ones may bear the same name.
void remove_crystal_file(const std::filesystem::path& own_file);

/// Deletes the file of one of the user's crystals, even a broken one.
StoredCrystal remove_crystal(Registry& registry, std::string_view name);

/// The text of a crystal file that defines the same formula set under another name.
std::string crystal_copy(const Material& material, const std::string& name);

}  // namespace triwave
