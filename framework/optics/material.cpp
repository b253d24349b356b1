#include "optics/material.hpp"

#include <fmt/format.h>

#include <cmath>
#include <optional>

#include "core/text.hpp"

namespace triwave {
namespace {

using plugin::MaterialLibrary;
using plugin::Range;

Range overlap(const Range* per_axis, Axes axes) {
    Range range;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (has_axis(axes, axis)) {
            range = {std::fmax(range.low, per_axis[axis].low),
                     std::fmin(range.high, per_axis[axis].high)};
        }
    }
    return range;
}

// A plugin that fails must not take the others' materials with it: the registry tells of it.
void note_failure(Registry& registry, const PluginRecord& record, std::string_view reason) {
    registry.note_failure(
        record.with_path(fmt::format("material \"{}\": {}", record.name, reason)));
}

/// Null if it cannot start, and then `faults` says why.
Owned<MaterialLibrary> open_library(Registry& registry, const PluginRecord& record,
                                    std::string& faults) {
    try {
        return registry.create<MaterialLibrary>(record.name);
    } catch (const std::runtime_error& fault) {
        registry.note_failure(fault.what());
        faults += fmt::format(" Skipped: {}.", fault.what());
        return nullptr;
    }
}

/// What the first library that can do so makes of `text`.
std::optional<Material> first_made(Registry& registry, decltype(&MaterialLibrary::find) make,
                                   std::string_view text, std::string& faults) {
    std::optional<Material> fallback;
    for (const PluginRecord* record : registry.all(plugin::Kind::material)) {
        if (Owned<MaterialLibrary> library = open_library(registry, *record, faults)) {
            plugin::Material* made = nullptr;
            try {
                call("",
                     [&](plugin::Error& error) { return (*library.*make)(text, &made, error); });
            } catch (const RunError& fault) {  // With an InputError, it has claimed the name.
                note_failure(registry, *record, fault.what());
                faults += fmt::format(" Skipped: {}.", record->with_path(fault.what()));
                continue;
            }
            if (made != nullptr) {
                Material material(std::move(library), Owned<plugin::Material>(made));
                if (!material.has(plugin::trait::fallback)) {
                    return material;
                }
                fallback = fallback.value_or(material);
            }
        }
    }
    return fallback;
}

/// What a library holds, or nothing if it fails to say.
plugin::Records<plugin::MaterialInfo> contents(Registry& registry, const PluginRecord& record,
                                               MaterialLibrary& library) {
    plugin::Records<plugin::MaterialInfo> listed;
    try {
        call("", [&](plugin::Error& error) { return library.list(&listed, error); });
    } catch (const std::runtime_error& fault) {
        note_failure(registry, record, fault.what());
        return {};
    }
    return listed;
}

bool is_taken(plugin::Text name, std::span<const MaterialEntry> entries) {
    const auto same = [name](const std::string& known) {
        return plugin::MaterialInfo::same_name(known, name);
    };
    return std::any_of(entries.begin(), entries.end(), [&](const MaterialEntry& entry) {
        return !entry.fallback &&
               (same(entry.id) || same(entry.name) || std::ranges::any_of(entry.aliases, same));
    });
}

}  // namespace

struct Material::State {
    Owned<MaterialLibrary> library;  // First, so that it outlives what it made.
    Owned<plugin::Material> material;
    plugin::MaterialInfo info{};
    std::string id{};
};

Material::Material(Owned<MaterialLibrary> library, Owned<plugin::Material> material) {
    State state{std::move(library), std::move(material)};
    const plugin::MaterialInfo* info = state.material->info();
    if (info == nullptr) {
        throw RunError("a material plugin made a material with no description");
    }
    state.info = plugin::current(*info);
    state.id = state.info.id.str();
    state_ = std::make_shared<const State>(std::move(state));
}

const std::string& Material::id() const { return state_->id; }
const plugin::MaterialInfo& Material::info() const { return state_->info; }

std::vector<Vector> Material::indices(std::span<const double> wavelength_m, double temperature_K,
                                      Axes wanted) const {
    const bool isotropic = is(plugin::OpticalClass::isotropic);
    const bool biaxial = is(plugin::OpticalClass::biaxial);
    const std::array<std::uint32_t, 3> source = {0, biaxial ? 1U : 0U, isotropic ? 0U : 2U};
    std::vector<Vector> result(wavelength_m.size(),
                               {plugin::unknown, plugin::unknown, plugin::unknown});
    std::vector<double> column(wavelength_m.size());
    std::optional<std::uint32_t> in_column;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (!has_axis(wanted & info().axes, axis)) {
            continue;
        }
        if (in_column != source[axis]) {
            in_column = source[axis];
            call(id(), [&](plugin::Error& error) {
                return state_->material->indices(source[axis], wavelength_m, temperature_K, column,
                                                 error);
            });
        }
        for (std::size_t i = 0; i < column.size(); ++i) {
            result[i][axis] =
                std::isfinite(column[i]) && column[i] > 0 ? column[i] : plugin::unknown;
        }
    }
    return result;
}

Vector Material::indices(double wavelength_m, double temperature_K, Axes wanted) const {
    return indices({&wavelength_m, 1}, temperature_K, wanted).front();
}

Range Material::fitted_wavelengths_m(Axes axes) const { return overlap(info().wavelength_m, axes); }

Range Material::fitted_temperatures_K(Axes axes) const {
    return overlap(info().temperature_K, axes);
}

bool outside(double value, const Range& range) {
    constexpr double rounding = 1e-9;
    return value < range.low * (1 - rounding) || value > range.high * (1 + rounding);
}

namespace {

/// What is left of a crystal's name without a catalogue's punctuation, word order and usual doping.
std::string bare_name(std::string_view name) {
    std::string text = lower_case(name);
    const auto take_out = [&text](std::string_view word) {
        const std::size_t at = text.find(word);
        if (at != std::string::npos) {
            text.erase(at, word.size());
        }
        return at != std::string::npos;
    };
    const bool beta = take_out("\u03b2");
    const bool tantalate =
        text.find("lt") != std::string::npos || text.find("ta") != std::string::npos;
    std::erase_if(text, [](char letter) {
        return std::string_view(" -_:()").find(letter) != std::string_view::npos;
    });
    const bool doped = take_out("mgo") || take_out("mgdoped");
    take_out("doped");
    if (text.ends_with("crystal")) {
        text.resize(text.size() - 7);
    }
    for (const char* unit : {"mol%", "%mol", "%"}) {
        // Another share is another material.
        for (const std::string share : {tantalate ? "1.0" : "5.0", tantalate ? "1" : "5"}) {
            const std::size_t at = text.find(share + unit);
            if (doped && at != std::string::npos &&
                (at == 0 || text.find_first_of("0123456789.", at - 1) != at - 1 ||
                 text[at - 1] == '3')) {
                take_out(share + unit);
            }
        }
    }
    return (doped ? "mgo" : "") + std::string(beta ? "beta" : "") + text;
}

/// One letter may be all that tells two compounds apart. So a short name is mistyped only if its
/// letters are swapped or doubled.
bool is_mistyped(std::string one, std::string other) {
    const auto is_words = [](const std::string& name) {
        return name.size() >= 12 && name.find_first_of("0123456789") == std::string::npos;
    };
    if (is_words(one) && is_words(other)) {
        return edit_distance(one, other) <= 1;
    }
    if (std::ranges::is_permutation(one, other)) {
        return true;
    }
    for (std::string* name : {&one, &other}) {
        name->erase(std::unique(name->begin(), name->end()), name->end());
    }
    return one == other;
}

}  // namespace

Material find_material(Registry& registry, std::string_view name) {
    std::string faults;
    if (auto material = first_made(registry, &MaterialLibrary::find, trimmed(name), faults)) {
        return *std::move(material);
    }
    std::vector<std::string> names;
    std::vector<std::string> spellings;
    for (const MaterialEntry& entry : list_materials(registry)) {
        if (!entry.fault.empty()) {
            continue;
        }
        if (std::find(names.begin(), names.end(), entry.name) == names.end()) {
            names.push_back(entry.name);
            spellings.push_back(entry.name);
            spellings.insert(spellings.end(), entry.aliases.begin(), entry.aliases.end());
        }
        spellings.push_back(entry.id);
    }
    const std::string bare = bare_name(name);
    std::vector<std::string> guesses;
    for (const std::string& spelling : spellings) {
        if (bare_name(spelling) == bare) {
            if (auto material = first_made(registry, &MaterialLibrary::find, spelling, faults)) {
                return *std::move(material);
            }
        }
        if (is_mistyped(bare, bare_name(spelling))) {
            guesses.push_back(spelling);
        }
    }
    throw InputError(fmt::format("there is no material \"{}\". {}Known: {}.{}", name,
                                 guesses.empty() ? "" : "Did you mean \"" + guesses[0] + "\"? ",
                                 joined(names), faults));
}

Material define_material(Registry& registry, std::string_view json_text) {
    std::string faults;
    if (auto material = first_made(registry, &MaterialLibrary::define, json_text, faults)) {
        return *std::move(material);
    }
    throw InputError("no material plugin here reads a crystal's definition." + faults);
}

Material define_draft(Registry& registry, std::string_view json_text, const std::string& set_id) {
    try {
        return define_material(registry, json_text);
    } catch (const InputError& fault) {
        // Only text crosses the ABI: "SET": KEY: REASON, where the first two may be missing.
        std::string_view message = fault.what();
        if (const std::string set = '"' + set_id + "\": "; message.starts_with(set)) {
            message.remove_prefix(set.size());
        }
        const std::size_t end = message.find(": ");
        if (end == std::string_view::npos ||
            message.find_first_of(" \"") < message.find_first_of(".:")) {
            throw InputError("", message);
        }
        throw InputError(message.substr(0, end), message.substr(end + 2));
    }
}

std::vector<MaterialEntry> list_materials(Registry& registry) {
    std::vector<MaterialEntry> entries;
    std::string faults;
    for (const PluginRecord* record : registry.all(plugin::Kind::material)) {
        const Owned<MaterialLibrary> library = open_library(registry, *record, faults);
        if (!library) {
            continue;
        }
        const std::size_t earlier = entries.size();
        for (const plugin::MaterialInfo info : contents(registry, *record, *library)) {
            const bool fallback = (info.traits & plugin::trait::fallback) != 0;
            // A user's file is listed even so, or it could not be removed.
            if (!fallback && (info.traits & plugin::trait::users_own) == 0 &&
                is_taken(info.id, {entries.data(), earlier})) {
                note_failure(registry, *record,
                             fmt::format("its crystal's name \"{}\" is taken by an earlier plugin",
                                         info.id.view()));
                continue;
            }
            std::vector<std::string> aliases;
            for (const plugin::Text alias : info.aliases) {
                aliases.push_back(alias.str());
            }
            entries.push_back({info.id.str(), (info.name.empty() ? info.id : info.name).str(),
                               aliases, info.description.str(), info.file.str(), info.fault.str(),
                               (info.traits & plugin::trait::preferred) != 0,
                               (info.traits & plugin::trait::users_own) != 0, fallback});
        }
    }
    const std::vector<MaterialEntry> all = entries;
    std::erase_if(entries, [&all](const MaterialEntry& entry) {
        return entry.fallback && is_taken(entry.name, all);
    });
    return entries;
}

}  // namespace triwave
