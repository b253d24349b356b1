// Backends, processes, materials, thermal models and outputs are all plugins. A front end makes one
// Registry, which finds them, and hands it to the other calls. Registry::all() and survey() list
// them, and faults() tells the user of those that were skipped.
#pragma once

#include "api/basics.hpp"
#include "loading/library.hpp"
#include "loading/registry.hpp"
