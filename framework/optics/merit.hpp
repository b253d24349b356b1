// How well a cut suits a given pulse and beam, for choosing among crystals.
#pragma once

#include "optics/query.hpp"

namespace triwave {

/// Sets the useful length and the merit of each solution, if the query has a duration or a waist.
void rate_solutions(const MatchQuery& query, std::vector<MatchSolution>& solutions);

/// Solutions with no merit keep their order.
void sort_by_merit(std::vector<MatchSolution>& solutions);

}  // namespace triwave
