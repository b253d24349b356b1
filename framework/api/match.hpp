// Phase matching. Put a Question, or take the one that a config poses. Show its solutions by
// match_columns() or as JSON, follow one with tuning_curve(), or adopt_solution() into the config.
#pragma once

#include <functional>
#include <map>

#include "api/plugins.hpp"
#include "editing/editor.hpp"  // Question, and adopt_solution()
#include "optics/noncollinear.hpp"
#include "optics/tuning.hpp"  // MatchQuery, MatchAnswer, and tuning_curve()

namespace triwave {

/// As much as a config tells, even one with faults. Its cut is left open, so that every solution
/// is found. The crystal is named by the id of its formula set.
Question question_in(const Json& whole, Registry& registry, std::size_t stage = 0);

/// For the gain of crossed beams, if the question gives no intensity.
inline constexpr double usual_pump_W_per_m2 = 1e13;

/// Each throws InputError.
MatchAnswer answer_to(const Question& question, Registry& registry);
std::vector<NoncollinearSolution> crossed_solutions(const Question& question, Registry& registry);
Material material_for(const Question& question, const MatchSolution& solution, Registry& registry);

/// One figure of a solution, and how tables show it.
struct MatchColumn {
    enum class Kind {
        setting,     ///< Of the light or the crystal. It is empty where it does not apply.
        property,    ///< Of the cut. It is empty where the data are missing.
        acceptance,  ///< It is empty where the conversion never halves, or nothing matches.
    };
    Kind kind;
    std::string name;    ///< In ASCII. Empty if a terminal's table has no room for it.
    std::string symbol;  ///< For a window. Empty if the question shows it already.
    std::string unit;    ///< The one to show it in, for in_unit(). Empty for a pure number.
    int decimals;        ///< In a terminal. Zero stands for four significant digits.
    int digits;          ///< The significant ones, in a window.
    std::string help;
    std::function<std::optional<double>(const MatchSolution&)> value;  ///< In SI.
    /// If there are any, it only repeats the question unless one of these was solved for.
    std::vector<Unknown> found_by{};
};

/// For a table with a row for each solution. The mixing names the waves and picks the bandwidth.
std::vector<MatchColumn> match_columns(Mixing mixing = Mixing::sfg);
/// The optics of wave a, b or c.
std::vector<MatchColumn> wave_columns(std::size_t place);
/// What people call wave a, b or c, such as "signal", and the same as a heading.
std::string wave_name(Mixing mixing, std::size_t place);
std::string wave_heading(Mixing mixing, std::size_t place);

/// Every number of a solution. docs/commands.md lists the keys.
Json solution_json(const MatchSolution& solution);
Json solution_json(const NoncollinearSolution& solution);

/// As users spell them, in the order of Unknown and of Swept.
std::vector<std::string> unknown_names();
std::vector<std::string> swept_names();

/// A question in the words of the command `match`.
struct MatchRequest {
    std::map<std::string, std::string> flags{};  ///< Without their dashes.

    [[nodiscard]] bool has(const std::string& flag) const { return flags.contains(flag); }
    [[nodiscard]] std::string value(const std::string& flag,
                                    const std::string& otherwise = "") const {
        return has(flag) ? flags.at(flag) : otherwise;
    }
};

struct MatchReply {
    MatchAnswer answer{};  ///< It has no solutions if one of the next two has.
    std::optional<TuningCurve> curve{};
    std::vector<NoncollinearSolution> crossed{};
    NoncollinearQuery crossed_query{};
    bool ranking = false;
};

/// Throws InputError, whose key is the flag at fault.
MatchReply reply_to(const MatchRequest& request, Registry& registry);
/// As `match --json` prints it.
Json json_of(const MatchReply& reply);

}  // namespace triwave
