// Phase matching as a question: what is known, what is sought, and every answer.
#pragma once

#include "optics/acceptance.hpp"

namespace triwave {

enum class Unknown {
    angle,
    period,
    temperature,
    wavelength,   ///< Of signal and idler, with the pump held.
    fundamental,  ///< The wavelength of SHG.
    delta_k,      ///< Nothing is solved: the cut is taken as it is.
};

struct MatchQuery {
    /// The two long waves. `first_m` alone means SHG. With `pump_m`, the second follows from the
    /// first, and with `pump_m` alone both lie at degeneracy.
    std::optional<double> first_m{};
    std::optional<double> second_m{};
    std::optional<double> pump_m{};
    std::string polarizations{};  ///< Three letters. Empty: every type.
    std::string plane{};          ///< XY, XZ or YZ. Empty: any.
    std::optional<double> theta_rad{};
    std::optional<double> phi_rad{};
    std::optional<double> temperature_K{};
    std::optional<double> period_m{};  ///< As made, at 25 C.
    std::optional<Unknown> solve{};    ///< Empty: see unknowns_of().
    int poling_order = 1;
    double duty_cycle = 0.5;
    bool miller_scaling = false;
    double length_m = 0.01;  ///< For the acceptances. Zero leaves them out.
    /// Of the light that is to be converted. With either, each solution gets its useful length, and
    /// the library is ranked by merit.
    std::optional<double> duration_s{};
    std::optional<double> waist_m{};
};

struct MatchSolution {
    std::string material{};  ///< The id of its formula set.
    Unknown solved = Unknown::delta_k;
    Cut cut{};
    std::optional<Acceptance> acceptance{};
    /// The principal plane of a biaxial crystal that holds the beam, if just one does.
    std::string plane{};

    /// As much of the crystal as the query's pulse and beam can use.
    std::optional<double> useful_length_m{};
    /// (d_eff useful_length)^2 / (n1 n2 n3), as a share of the largest in its answer.
    std::optional<double> merit{};

    [[nodiscard]] std::string polarizations() const;
};

struct MatchAnswer {
    std::vector<MatchSolution> solutions{};  ///< Largest d_eff first.
    std::optional<MatchSolution> nearest{};  ///< If there is no solution: where |dk| was least.
    std::vector<std::string> notes{};
    Remarks warnings{};  ///< With the config key at fault, as an InputError has.
};

/// Throws InputError if the query makes no sense for the material, or the material is opaque.
MatchAnswer answer_query(const Material& material, const MatchQuery& query);

/// The best birefringent and the best poled solution of each crystal's preferred formula set.
MatchAnswer rank_materials(Registry& registry, const MatchQuery& query);

/// Replaces `nearest` if the other has the smaller |dk|.
void keep_nearer(std::optional<MatchSolution>& nearest, const MatchSolution& other);

/// What is solved for: the query's own choice, or else what it leaves open.
std::vector<Unknown> unknowns_of(const Material& material, const MatchQuery& query);

/// Whether the query gives a grating, or the angles that set the indices.
bool fixes_cut(const Material& material, const MatchQuery& query);

/// Whether its file describes a grating.
bool usually_poled(const Material& material);

/// Whether the material is isotropic or the three letters are alike, so only a grating can match.
bool needs_grating(const Material& material, const MatchQuery& query);

/// Waves a, b and c. Throws InputError if they are missing or impossible.
std::array<double, 3> wavelengths_of(const MatchQuery& query);

/// The query as find_matches() takes it, with `unknown` automatic if a cut can have it so.
CutRequest request_of(const Material& material, const MatchQuery& query, Unknown unknown);

}  // namespace triwave
