#include "crystals/store.hpp"

#include <fmt/format.h>

#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "config/encoding.hpp"
#include "core/constants.hpp"
#include "core/files.hpp"
#include "core/platform.hpp"
#include "core/text.hpp"
#include "crystals/datasheet.hpp"
#include "crystals/index_database.hpp"
#include "crystals/spelling.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

namespace fs = std::filesystem;
using plugin::to_path;
using plugin::to_utf8;
using Lines = std::vector<std::string>;

bool same(std::string_view a, std::string_view b) { return lower_case(a) == lower_case(b); }

bool is_called(const MaterialEntry& entry, std::string_view name) {
    return same(entry.name, name) || same(entry.id, name);
}

bool answers_to(const MaterialEntry& entry, std::string_view name) {
    return is_called(entry, name) ||
           std::any_of(entry.aliases.begin(), entry.aliases.end(),
                       [name](const std::string& alias) { return same(alias, name); });
}

/// Every name, id and alias of a definition that has passed the plugin's checks.
Lines names_in(const Json& document) {
    Lines names;
    const auto collect = [&names](const Json& set) {
        for (const char* key : {"name", "id", "aliases"}) {
            for (const Json& name : set.value(key, Json())) {  // Text is a list of one.
                if (name.is_string() && !name.get<std::string>().empty()) {
                    names.push_back(name.get<std::string>());
                }
            }
        }
    };
    collect(document);
    for (const Json& set : document.value("sets", Json())) {
        collect(set);
    }
    return names;
}

void check_name(const std::string& name) {
    constexpr std::size_t longest = 100;
    const auto control = [](unsigned char byte) { return byte < ' '; };
    if (name.empty() || name.size() > longest || trimmed(name) != name || name.starts_with('-') ||
        std::any_of(name.begin(), name.end(), control)) {
        throw InputError(fmt::format(
            "a crystal cannot be called {}. Give a \"name\" of at most {} characters on one line, "
            "with no - at its start and no space at either end",
            quoted_excerpt(name), longest));
    }
}

/// One plain part of a path, on any system.
std::string safe_stem(const std::string& name) {
    std::string stem = name;
    std::replace_if(
        stem.begin(), stem.end(),
        [](char c) {
            return (c < 'a' || c > 'z') && (c < 'A' || c > 'Z') && (c < '0' || c > '9') && c != '-';
        },
        '_');
    const std::string start = lower_case(stem.substr(0, 3));
    const bool device = stem.size() == 3
                            ? start == "con" || start == "prn" || start == "aux" || start == "nul"
                            : stem.size() == 4 && (start == "com" || start == "lpt");
    return device ? stem + '_' : stem;  // Windows reserves those.
}

fs::path unused_file(const fs::path& folder, const std::string& name) {
    fs::path file = folder / (safe_stem(name) + ".json");
    for (int number = 2; fs::exists(fs::symlink_status(file)); ++number) {
        file = folder / fmt::format("{}-{}.json", safe_stem(name), number);
    }
    return file;
}

void check_free(const std::vector<MaterialEntry>& entries, const Lines& names,
                const fs::path& own_file) {
    for (const MaterialEntry& entry : entries) {
        if (entry.fallback || (entry.users_own && to_path(entry.file) == own_file)) {
            continue;
        }
        for (const std::string& wanted : names) {
            if (answers_to(entry, wanted)) {
                throw InputError(fmt::format(
                    "the name \"{}\" belongs to {} crystal {}. Choose another, such as \"my-{}\"",
                    wanted, entry.users_own ? "your" : "the built-in", entry.name, wanted));
            }
        }
    }
}

/// The file that a crystal with these names replaces, or none. Throws if one is not free.
fs::path file_to_replace(const std::vector<MaterialEntry>& entries, const std::string& name,
                         const Lines& names, bool replace) {
    const auto old = std::find_if(entries.begin(), entries.end(), [&](const MaterialEntry& entry) {
        return entry.users_own && same(entry.name, name);
    });
    check_free(entries, names, old == entries.end() ? fs::path() : to_path(old->file));
    if (old != entries.end() && !replace) {
        throw InputError(fmt::format(
            "you already have a crystal \"{}\", in {}. Change the name, or replace it with --force",
            old->name, old->file));
    }
    return old == entries.end() ? fs::path() : to_path(old->file);
}

/// Slips that leave a valid file. Refuses an index that is nowhere usable.
void doubt_indices(const Material& material, Remarks& warnings) {
    const plugin::Range clear = material.info().transparency_m;
    Lines unchecked;
    bool nanometres = false;
    for (const PrincipalAxis& axis : principal_axes(material)) {
        const plugin::Range fitted = material.fitted_wavelengths_m(1U << axis.number);
        nanometres = nanometres || std::fmax(fitted.low, clear.low) >= 100e-6;
        if (std::fmin(fitted.low, clear.low) < std::fmax(fitted.high, clear.high)) {
            continue;
        }
        unchecked.push_back(axis.name);
        bool usable = false;
        for (int i = 0; i < 100 && !usable; ++i) {  // From 0.1 um to 1 mm.
            const double wavelength_m = 0.1e-6 * std::pow(10, i / 25.0);
            usable = material.indices(wavelength_m, zero_celsius + 25)[axis.number] >= 1;
        }
        if (!usable) {
            throw InputError(fmt::format("index.{}", axis.name),
                             "it is below 1, or not real, at every wavelength. L is in um, T in C");
        }
    }
    if (!unchecked.empty()) {
        warnings.push_back(
            {"",
             fmt::format(
                 "index {} has no range, so it is not checked for poles, and no run will warn of "
                 "extrapolation. Give \"wavelength_um\": [low, high]",
                 joined(unchecked))});
    }
    if (nanometres) {
        warnings.push_back(
            {"", "its range starts at 100 um or more. Wavelengths are in um, not nm"});
    }
}

/// Tables list only the independent elements, and a copy of those alone gives a wrong d_eff.
void doubt_tensor(const Material& material, Remarks& warnings) {
    constexpr int column[3][3] = {{0, 5, 4}, {5, 1, 3}, {4, 3, 2}};
    const auto& d = material.info().d_m_per_V;
    Lines missing;
    bool any = false;
    for (int element = 0; element < 27; ++element) {
        const int i = element / 9;
        const int j = element / 3 % 3;
        const int k = element % 3;
        any = any || d[i][column[j][k]] != 0;
        const std::string pair =
            fmt::format("d{}{} = d{}{}", j + 1, column[i][k] + 1, i + 1, column[j][k] + 1);
        if (d[i][column[j][k]] != 0 && d[j][column[i][k]] == 0) {
            add_once(missing, pair);
        }
    }
    if (!any) {
        warnings.push_back({"", "it has no \"d_pm_per_V\", so a run needs crystal.d_eff"});
    } else if (!missing.empty()) {
        warnings.push_back(
            {"d_pm_per_V",
             fmt::format("an element that is not listed is zero, but Kleinman symmetry "
                         "gives {}. List every non-zero element",
                         joined(missing))});
    }
}

fs::path made_folder() {
    fs::path folder = user_crystal_folder();
    if (folder.empty()) {
        throw InputError("there is no folder for your crystals. Set TRIWAVE_DATA_HOME");
    }
    std::error_code fault;
    fs::create_directories(folder, fault);
    if (fault) {
        throw InputError(fmt::format("cannot make {}: {}. Set TRIWAVE_DATA_HOME to another folder",
                                     to_utf8(folder), fault.message()));
    }
    return folder;
}

Json with_name(const Json& definition, const std::string& name) {
    Json named = {{"version", 1}, {"name", name}};
    named.update(definition);
    named["name"] = name;
    return named;
}

bool is_nameless(const Json& set) {
    const auto lacks = [&set](const char* key) {
        return !set.contains(key) || set[key].is_null() || set[key] == Json("");
    };
    return lacks("name") && lacks("id");
}

void check_own(const fs::path& file) {
    std::error_code fault;
    if (!fs::equivalent(file.parent_path(), user_crystal_folder(), fault)) {
        throw InputError(
            fmt::format("{} is not one of the crystals that you added", to_utf8(file)));
    }
}

/// The text of the crystal file for an entry of refractiveindex.info.
std::string converted(const std::string& yaml_text, const fs::path& source) {
    try {
        return crystal_from_database(yaml_text).dump(2, ' ', false,
                                                     Json::error_handler_t::replace) +
               '\n';
    } catch (const InputError& fault) {
        throw InputError(fmt::format("{}: {}", to_utf8(source), fault.what()));
    }
}

}  // namespace

fs::path user_crystal_folder() {
    const fs::path data = platform::user_data_folder();
    return data.empty() ? data : data / "crystals";
}

StoredCrystal add_crystal(Registry& registry, const std::string& given, const fs::path& source,
                          bool replace) {
    const std::string ending = lower_case(to_utf8(source.extension()));
    const bool from_database = ending == ".yml" || ending == ".yaml";
    const std::string text = from_database ? converted(given, source) : given;
    Json document = parse_json(text, to_utf8(source));
    try {
        document = respelled_crystal(std::move(document));
        const Material material = define_material(registry, text);
        Lines names = names_in(document);
        const Json set = Json::parse(material.info().definition_json.view());
        const bool nameless = is_nameless(set);
        StoredCrystal stored{nameless ? to_utf8(source.stem()) : material.info().name.str(), {}};
        names.push_back(stored.name);
        std::for_each(names.begin(), names.end(), check_name);
        stored.warnings = crystal_doubts(material);
        if (from_database) {
            stored.warnings.push_back(
                {"",
                 "an entry of refractiveindex.info has one index, so it is stored as isotropic, "
                 "and its absorption is not read. For a birefringent crystal, put the index of "
                 "each axis's entry into one crystal file"});
        }

        const fs::path folder = made_folder();
        const platform::FolderLock lock(folder);
        if (lock.refused()) {
            throw RunError("another triwave is adding a crystal. Try again");
        }
        const fs::path old = file_to_replace(list_materials(registry), stored.name, names, replace);
        stored.replaced = !old.empty();
        stored.file = stored.replaced ? old : unused_file(folder, stored.name);
        // The text keeps its comments and layout, unless its name would be lost.
        const bool renamed = nameless && to_utf8(stored.file.stem()) != stored.name;
        write_whole(stored.file, renamed ? with_name(document, stored.name).dump(2) + '\n' : text);
        platform::flush_to_disk(stored.file.parent_path());
        return stored;
    } catch (const InputError& fault) {
        throw InputError(fmt::format("{}: {}", to_utf8(source), fault.what()));
    }
}

Remarks crystal_doubts(const Material& material) {
    Remarks warnings;
    doubt_indices(material, warnings);
    doubt_tensor(material, warnings);
    return warnings;
}

void check_crystal_names(Registry& registry, const Json& definition, const fs::path& own_file) {
    const Lines names = names_in(respelled_crystal(definition));
    if (names.empty() && own_file.empty()) {
        throw InputError("give the crystal a name");
    }
    std::for_each(names.begin(), names.end(), check_name);
    // A copy that lost its name to an earlier file must not stop that file from being edited.
    std::vector<MaterialEntry> entries = list_materials(registry);
    const auto owned = [&](const MaterialEntry& entry) { return to_path(entry.file) == own_file; };
    const auto own = std::find_if(entries.begin(), entries.end(), owned);
    if (!own_file.empty() && own != entries.end() && own->fault.empty()) {
        const std::string name = own->name;
        std::erase_if(entries, [&](const MaterialEntry& entry) {
            return !entry.fault.empty() && same(entry.name, name);
        });
    }
    check_free(entries, names, own_file);
}

StoredCrystal save_crystal(Registry& registry, const std::string& text, const fs::path& own_file) {
    const Json document = parse_json(text, "the crystal");
    const Material material = define_material(registry, text);
    const Remarks warnings = crystal_doubts(material);
    const fs::path folder = made_folder();
    if (!own_file.empty()) {
        check_own(own_file);
    }
    const platform::FolderLock lock(folder);
    if (lock.refused()) {
        throw RunError("another triwave is adding a crystal. Try again");
    }
    check_crystal_names(registry, document, own_file);
    const Json set = Json::parse(material.info().definition_json.view());
    const bool nameless = is_nameless(set);
    if (nameless && own_file.empty()) {
        throw InputError("give the crystal a name");
    }
    const std::string name = nameless ? to_utf8(own_file.stem()) : material.info().name.str();
    StoredCrystal stored{name, own_file.empty() ? unused_file(folder, name) : own_file,
                         !own_file.empty(), warnings};
    write_whole(stored.file, text);
    platform::flush_to_disk(stored.file.parent_path());
    if (stored.replaced && !nameless && to_utf8(own_file.stem()) != safe_stem(name)) {
        // Written first and moved second, so that there is one file at every moment.
        const fs::path moved = unused_file(folder, name);
        std::error_code fault;
        fs::rename(own_file, moved, fault);
        stored.file = fault ? own_file : moved;
    }
    return stored;
}

void remove_crystal_file(const fs::path& own_file) {
    check_own(own_file);
    std::error_code fault;
    if (!fs::remove(own_file, fault)) {
        throw RunError(fmt::format("cannot remove {}: {}", to_utf8(own_file),
                                   fault ? fault.message() : "it is no longer there"));
    }
}

StoredCrystal remove_crystal(Registry& registry, std::string_view name) {
    name = trimmed(name);
    const std::vector<MaterialEntry> entries = list_materials(registry);
    // A file put in by hand may bear a built-in's name, and can then be removed by that name.
    auto found = std::find_if(entries.begin(), entries.end(), [name](const MaterialEntry& entry) {
        return entry.users_own && is_called(entry, name);
    });
    if (found == entries.end()) {
        found = std::find_if(entries.begin(), entries.end(), [name](const MaterialEntry& entry) {
            return answers_to(entry, name);
        });
    }
    Lines own;
    Lines sets;
    for (const MaterialEntry& entry : entries) {
        if (entry.users_own && std::find(own.begin(), own.end(), entry.name) == own.end()) {
            own.push_back(entry.name);
        }
        if (found != entries.end() && entry.file == found->file) {
            sets.push_back(entry.id);
        }
    }
    if (found == entries.end()) {
        throw InputError(fmt::format("you have no crystal {}. {}", quoted_excerpt(name),
                                     own.empty() ? "You have added none." : suggestion(name, own)));
    }
    const fs::path file = to_path(found->file);
    std::error_code fault;
    if (!found->users_own || !fs::equivalent(file.parent_path(), user_crystal_folder(), fault)) {
        throw InputError(fmt::format(
            "{} is built in, or comes with a plugin. Only a crystal that you added can be removed",
            found->name));
    }
    if (sets.size() > 1 && same(found->id, name) && !same(found->name, name)) {
        throw InputError(
            fmt::format("{} is one of the sets {}. Remove them all by the name \"{}\", or edit {}",
                        found->id, joined(sets), found->name, found->file));
    }
    remove_crystal_file(file);
    return {found->name, file};
}

std::string crystal_copy(const Material& material, const std::string& name) {
    if (material.info().definition_json.empty()) {
        throw InputError(
            fmt::format("{} is not defined by a crystal file. Start from another", material.id()));
    }
    Json definition = parse_json(material.info().definition_json.view(), material.id());
    for (const char* key : {"id", "aliases", "preferred", "fallback"}) {
        definition.erase(key);
    }
    return with_name(definition, name).dump(2) + '\n';
}

}  // namespace triwave
