// Every key of a config, as data: what checks a config can also drive a form, a schema or a sweep.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "core/json.hpp"
#include "loading/registry.hpp"
#include "triwave/plugin/process.hpp"

namespace triwave {

enum class RuleType {
    flag,
    integer,
    number,          ///< A bare number, or a quantity if the rule has a unit.
    numbers,         ///< A list of the same. One alone stands for a list of one.
    text,            ///< Any text, or one of the choices in any letter case.
    text_or_object,  ///< A name, or a definition that a plugin will check.
    section,         ///< An object, whose keys are the children.
    list,            ///< Its entries are the children, under their index.
    ignored,
};

/// The largest whole number that a double holds with all those below it.
inline constexpr double largest_integer = 9007199254740991.0;

/// In SI. For a list, it bounds the number of entries.
struct Range {
    double low = -std::numeric_limits<double>::infinity();
    double high = std::numeric_limits<double>::infinity();
    bool excludes_low = false;
    bool excludes_high = false;

    [[nodiscard]] bool holds(double value) const {
        return (excludes_low ? value > low : value >= low) &&
               (excludes_high ? value < high : value <= high);
    }
};

struct Rule {
    std::string key{};  ///< Its own part of the dotted key.
    RuleType type = RuleType::section;
    std::string help{};
    std::string unit{};        ///< The SI unit. Empty for a pure number.
    std::string usual_unit{};  ///< The unit that people use.
    /// A second dimension that the value may have, as a bandwidth may be in Hz or in nm.
    std::string other_unit{};
    std::string other_usual_unit{};
    Range range{};
    std::vector<std::string> choices{};
    std::optional<plugin::Kind> names_plugin{};  ///< Its choices are the plugins of this kind.
    bool names_file = false;                     ///< If relative, from the config's folder.
    bool may_be_auto = false;
    std::string word{};  ///< Such as "best": it may stand in the place of a number.
    bool required = false;
    bool everyday = false;     ///< Most experiments set it, so a form shows it first.
    bool switches_on = false;  ///< A section whose keys have no values while it is absent.
    std::string fallback{};    ///< The default, as JSON. Empty if there is none, or it is chosen.
    std::string rivalry{};     ///< Of the keys in a section that share this, at most one is given.
    bool placeholder = false;  ///< It stands for any key: a wave's name, or an index.
    std::vector<Rule> children{};

    /// The rule for a key directly under this one, or null.
    [[nodiscard]] const Rule* child(std::string_view name) const;
    /// The rule for a dotted key under this one, or null.
    [[nodiscard]] const Rule* find(std::string_view dotted_key) const;
    /// The keys of this section that cannot stand beside `name`.
    [[nodiscard]] std::vector<std::string> rivals_of(std::string_view name) const;
    /// Whether plain text stands for an object with only the first key: a plugin's type, or a file.
    [[nodiscard]] bool takes_plain_name() const;
    /// This rule, with its two dimensions exchanged if the quantity has the other one.
    [[nodiscard]] Rule for_quantity(std::string_view quantity) const;
};

/// The dotted key of `name` in `section`, which is empty for the whole config.
std::string key_under(std::string_view section, std::string_view name);

/// The rules that hold whatever the plugins, with the placeholders WAVE and N.
const Rule& general_rules();

/// One rule for each option of a plugin.
std::vector<Rule> option_rules(const PluginRecord& plugin);

/// The rules for one config, and the process that shaped them.
struct ConfigRules {
    Rule root;
    std::vector<std::string> wave_names{};
    std::vector<std::uint32_t> wave_roles{};
    std::vector<plugin::Triad> triads{};
};

/// general_rules(), with the waves of the document's process and the options of the plugins that it
/// names. For a set-up, `stages` is a section with those of each stage. It loads no other plugins.
/// Throws InputError if one is missing, or the process's options are bad.
ConfigRules rules_for(const Json& document, Registry& registry);

}  // namespace triwave
