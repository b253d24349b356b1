// Changes the config of one crystal as a person would: what a change leaves stale goes with it.
// The config may have faults. editing/stale_keys.hpp says what goes when.
#pragma once

#include "config/rules.hpp"
#include "optics/query.hpp"

namespace triwave {

/// Sets any key, or removes it with null, and refuses nothing. Another material is with_material().
/// Another process takes over the driving light. Another plugin loses the old one's options.
/// Returns the keys that went for those reasons.
std::vector<std::string> edit_key(Json& config, const std::string& key, const Json& value,
                                  Registry& registry);

/// Another formula set of the same crystal keeps the cut. Another crystal has its angle or period
/// solved anew. Throws InputError.
Json with_material(Json config, const std::string& name, Registry& registry);

/// What the crystal is cut for: the first triad of a process.
enum class Mixing { shg, sfg, down_conversion };
Mixing mixing_of(const ConfigRules& rules);

/// A query, with the crystal and the kind of process that it is about.
struct Question {
    std::string crystal{};     ///< A name. With no definition either, all crystals are ranked.
    std::string definition{};  ///< The JSON text of a config's own crystal.
    Mixing mixing = Mixing::shg;
    MatchQuery query{};
    bool noncollinear = false;             ///< The signal crosses the pump.
    std::optional<double> crossing_rad{};  ///< Inside the crystal. Empty: for the widest band.
    std::optional<double> intensity_W_per_m2{};  ///< Of the pump, for the gain of crossed beams.

    [[nodiscard]] bool ranking() const { return crystal.empty() && definition.empty(); }
};

struct Adoption {
    std::vector<std::string> dropped{};  ///< The user's own overrides and files that had to go.
    bool same_experiment = false;        ///< The crystal and the wavelengths are as they were.
};

/// Takes a solution of `asked` into a config that posed the question `before`. The light is kept
/// where it still applies, and takes the duration, waist and intensity that `asked` has changed.
/// For crossed beams, `asked` must have the angle of the solution. If it throws InputError, the
/// config is unchanged.
Adoption adopt_solution(Json& config, const Question& before, const Question& asked,
                        const MatchSolution& solution, Registry& registry);

}  // namespace triwave
