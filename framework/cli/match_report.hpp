// The answers of `match` as a table, CSV or JSON. Notes and warnings also go to stderr.
#pragma once

#include "cli/command.hpp"
#include "optics/tuning.hpp"

namespace triwave::cli {

/// As the command line spells them, in the order of their enums.
std::vector<std::string> unknown_names();
std::vector<std::string> swept_names();

/// A message of the host, with the flag in place of the config key that it starts with.
std::string with_flag(const std::string& message);

Reply report_answer(const MatchAnswer& answer, bool csv, bool ranking);
Reply report_curve(const TuningCurve& curve, bool csv);

}  // namespace triwave::cli
