// Phase-matching solutions as tables. A cell that shows a number holds it in SI, as Qt::UserRole.
#pragma once

#include <QColor>

#include "api/match.hpp"

class QTableWidget;

namespace triwave::gui {

/// A row for each solution. Columns that tell nothing are hidden. For crossed beams,
/// `crossed` has the same solutions.
void list_solutions(QTableWidget& table, const Question& question,
                    const std::vector<MatchSolution>& solutions,
                    const std::vector<NoncollinearSolution>& crossed);

/// A column for each wave of one solution.
void list_waves(QTableWidget& table, Mixing mixing, const MatchSolution& solution);

QColor colour_of(Mixing mixing, std::size_t place);

}  // namespace triwave::gui
