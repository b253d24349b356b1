// The words that forms and plots use for the keys and values of a config, and for messages about
// them.
#pragma once

#include <string>
#include <string_view>

#include "core/remark.hpp"
#include "loading/registry.hpp"

namespace triwave {

/// A key's last part: "Poling period" from "crystal.poling_period", "Input 1" from "input1".
std::string name_label(std::string_view key);
/// The whole key: "Pump waist" from "waves.pump.waist", "Doubler: crystal length" from
/// "stages.doubler.crystal.length".
std::string key_label(std::string_view key);
/// A number of the summary: "Signal out: energy" from "waves.signal.out.energy_J".
std::string figure_label(std::string_view path);
/// "Second harmonic" from "shg". A process that has no label keeps its name.
std::string process_label(std::string_view name);
/// "MgO:PPLN" from the id of its preferred formula set, and "BBO (Eimerl 1987)" from that of
/// another. An id that learn_crystal_labels() has not seen stays as it is.
std::string crystal_label(std::string_view id);
/// Call it at the start, and when the library has changed. Any thread.
void learn_crystal_labels(Registry& registry);

/// A message of the host, with labels in the place of keys and ids, and with no advice that only
/// the command line could follow.
std::string in_plain_words(std::string message);
/// The reverse of Remark::line(), for the remarks of a stored summary.
Remark remark_in(const std::string& line);

}  // namespace triwave
