// The answers of `match` as a table, CSV or JSON. Notes and warnings also go to stderr.
#pragma once

#include "api/match.hpp"
#include "cli/command.hpp"

namespace triwave::cli {

Reply report_match(const MatchReply& reply, bool csv);

}  // namespace triwave::cli
