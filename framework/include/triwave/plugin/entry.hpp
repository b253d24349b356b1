// What a plugin library exports, and how its options reach it.
#pragma once

#include "triwave/plugin/abi.hpp"

namespace triwave::plugin {

enum class Kind : std::uint32_t { material = 1, process = 2, backend = 3, thermal = 4, output = 5 };

enum class OptionType : std::uint32_t {
    flag = 1,     ///< true or false
    integer = 2,  ///< a whole number
    number = 3,   ///< a bare number, or a quantity if the option has a unit
    numbers = 4,  ///< a list of the same
    text = 5,     ///< any text, or one of the option's choices
};

/// A config key that a plugin accepts. The host parses it, checks it and shows its help.
struct Option {
    Text key{};
    OptionType type = OptionType::text;
    Text help{};
    Text unit{};     ///< The SI unit in which the plugin gets the value, such as "m".
    Text choices{};  ///< For text: what is allowed, such as "auto|fused|fftw".
};

/// The value that the user gave to an option. Options that were left out have no Setting.
struct Setting {
    Text key{};
    Span<const double> numbers{};  ///< In SI. A flag is 0 or 1.
    Text text{};
};

/// All that a plugin learns when it is created.
struct Context {
    std::uint64_t size = sizeof(Context);
    Records<Setting> settings{};
    Text shared_data_folder{};  ///< Read-only data installed with the program.
    Text user_data_folder{};    ///< The user's own data. It may not exist.
    /// Many builds of HDF5 are not safe between threads, and the host calls it too. A plugin that
    /// uses it calls this with 1 before, and with 0 after; calls may nest. Read it from
    /// current(context): it is null in an older host.
    void (*hold_hdf5)(std::int32_t held) = nullptr;

    /// The setting of option `key`. Its own key is empty if the user gave none.
    [[nodiscard]] Setting setting(std::string_view key) const {
        for (const Setting given : settings) {
            if (given.key.view() == key) {
                return given;
            }
        }
        return {};
    }
    [[nodiscard]] double number(std::string_view key, double otherwise) const {
        const Setting given = setting(key);
        return given.numbers.empty() ? otherwise : given.numbers[0];
    }
    [[nodiscard]] bool flag(std::string_view key, bool otherwise) const {
        return number(key, otherwise ? 1 : 0) != 0;
    }
    [[nodiscard]] std::string text(std::string_view key, std::string_view otherwise) const {
        const Setting given = setting(key);
        return std::string(given.key.empty() ? otherwise : given.text.view());
    }
};

/// One plugin. All its views live as long as the library, which is never unloaded.
struct Descriptor {
    Kind kind = Kind::output;
    Text name{};     ///< What a config calls it. Lower case.
    Text summary{};  ///< One line, for `triwave plugins`.
    Records<Option> options{};

    /// Makes the interface of this kind: MaterialLibrary, Process, Backend, ThermalModel or Output.
    /// Any thread, and several at once. The host destroys what it gets.
    Status (*create)(const Context& context, Component** created, Error& error) = nullptr;

    /// Whether it can work on this machine, and if not, why. Null means that it always can.
    Status (*available)(Error& error) = nullptr;
};

/// What the library's one exported function returns.
struct Manifest {
    std::uint32_t abi = abi_version;  ///< First in every version, and read before all else.
    std::uint32_t size = sizeof(Manifest);
    Records<Descriptor> plugins{};
};

inline constexpr const char* entry_name = "triwave_plugin_entry";
using Entry = const Manifest*();

}  // namespace triwave::plugin
