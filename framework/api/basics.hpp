// The headers in api/ are all that a front end includes of the host, beside the plugin SDK:
//
//   basics    errors, remarks, JSON, text and units; every other header includes it
//   system    the process, the terminal and files
//   plugins   the Registry, which most calls take
//   cavity_curves  the build-up of a cavity, and its output against its pump
//   config    reading and editing a config, and the rules of its keys
//   crystals  the library of crystals, and the user's own
//   instrument  adding crystals, mirrors and lenses to a config, and its parts for a drawing
//   match     phase matching
//   run       one simulation, and its stored result
//   study     sweeps and optimisation
//
// Numbers are in SI. A fault of the user's is an InputError, and a warning is a Remark. Both carry
// the key that they are about, so a front end has no need to read a message.
#pragma once

#include "config/units.hpp"    // parse_quantity(), in_unit() and spelled_quantity()
#include "core/constants.hpp"  // pi, degree, zero_celsius and the physical constants
#include "core/csv.hpp"        // CsvWriter
#include "core/errors.hpp"     // InputError, RunError and Interrupted
#include "core/figures.hpp"    // Figure, and unit_of() a key of a stored summary
#include "core/json.hpp"       // Json, declared only
#include "core/remark.hpp"     // Remark, and remark_of() an exception
#include "core/text.hpp"       // with_prefix(), time_text(), suggestion() and the like
