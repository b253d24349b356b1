// What a config offers to a study: the keys to vary, each with a first range, and the figures.
#pragma once

#include "config/rules.hpp"

namespace triwave {

struct Parameter {
    std::string key;
    Rule rule;
    bool everyday = false;  ///< Many studies of such a config vary it.
    std::string present{};  ///< As --vary spells it. Empty if the key has no value now.
    /// A range about the present value. For a key that is no number, `from` is a list.
    std::string from{};
    std::string to{};
    bool logarithmic = false;

    [[nodiscard]] bool numeric() const;
};

struct Prospect {
    Rule rules;
    std::vector<Parameter> parameters{};  ///< The everyday ones first.
    std::vector<std::string> figures{};   ///< The paths that its summary will have.
    std::string fault{};                  ///< Why the config cannot run as it is.
};

/// Solves what is "auto", and runs nothing. Throws InputError if rules_for() does.
Prospect prospect_of(const Json& document, Registry& registry);

}  // namespace triwave
