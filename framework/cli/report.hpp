// A summary, written for people. docs/results.md describes its keys.
#pragma once

#include <string>

#include "api/basics.hpp"
#include "api/run.hpp"
#include "cli/command.hpp"

namespace triwave::cli {

/// What `check` prints: the set-up, the optics of each wave and the forecast.
std::string plan_report(const Summary& description);
/// What `run` prints: the set-up, each wave in and out, and how far to trust them.
std::string result_report(const Summary& summary);
/// Where a result went, from its `folder` and `files`.
std::string files_text(const Json& summary);

/// The reply of a command that has numbers to show, even if it has `faults`, which are told.
/// Without `as_json`, the time to write a large result as JSON is saved.
Reply reply_with(Json result, const std::string& text, const std::vector<std::string>& faults,
                 bool as_json = true);

}  // namespace triwave::cli
