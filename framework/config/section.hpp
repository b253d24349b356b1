// What the readers of a config's sections share.
#pragma once

#include <initializer_list>

#include "config/config.hpp"
#include "config/values.hpp"

namespace triwave {

/// The values under one dotted key.
struct Section {
    const Values& values;
    std::string path;

    [[nodiscard]] std::string key(std::string_view name) const { return key_under(path, name); }
    [[nodiscard]] Section under(std::string_view name) const { return {values, key(name)}; }
    const Value& operator[](std::string_view name) const { return values[key(name)]; }
    [[nodiscard]] std::optional<double> optional(std::string_view name) const {
        return values.number(key(name));
    }
    /// For a key that is required, or has a default.
    [[nodiscard]] double number(std::string_view name) const { return (*this)[name].numbers.at(0); }
    template <class Integer = std::uint64_t>
    [[nodiscard]] std::optional<Integer> count(std::string_view name) const {
        const std::optional<double> value = optional(name);
        return value ? std::optional(static_cast<Integer>(*value)) : std::nullopt;
    }
    [[nodiscard]] Adjustable adjustable(std::string_view name) const {
        return {optional(name), (*this)[name].automatic, (*this)[name].is_word};
    }

    /// Refuses the first of these that was given. A 0, a 1 or a choice that is the default may
    /// stay.
    void forbid(std::initializer_list<const char*> names, std::string_view reason) const {
        for (const char* name : names) {
            const std::string& fallback = general_rules().find(key(name))->fallback;
            const Value& value = (*this)[name];
            if (value.given &&
                !((fallback == "0" || fallback == "1") && number(name) == fallback[0] - '0') &&
                fallback != '"' + value.text + '"') {
                refuse_key(key(name), reason);
            }
        }
    }
};

/// The section's key "file".
std::filesystem::path file_of(const Section& keys);
/// `may_seek_best` allows one gdd to be "best".
Path read_path(const Section& list, bool may_seek_best);
/// `radius` names the key of its radius of curvature.
ThinLens read_mirror(const Section& keys, const char* radius);
/// Empty if the section is absent. The config must have its waves.
std::optional<CavityConfig> read_cavity(const Section& keys, const Config& config);
/// Empty if the section is absent.
std::optional<ChainConfig> read_chain(const Section& keys, const std::string& own_name);
/// Fills Config::waves and Config::repetition_rate_Hz.
void read_waves(const Values& values, const ConfigRules& rules, Config& config);
std::vector<OutputConfig> read_outputs(const Values& values, const Rule& list);
/// Fills CrystalConfig::grating, and the period if the grating sets it.
void read_grating(const Section& keys, CrystalConfig& crystal);

}  // namespace triwave
