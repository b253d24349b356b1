// The curves and maps of a result. docs/results.md lists them.
#pragma once

#include <string>
#include <vector>

#include "report/stage_figures.hpp"

namespace triwave {

/// Owns what a plugin::Array shows.
struct NamedArray {
    std::string path;
    std::string units;
    std::string label;
    std::vector<std::string> axes;  ///< Empty for an array of coordinates.
    std::vector<double> values;
};

/// With `smooth`, the curves along z have more points than were measured.
std::vector<NamedArray> arrays_of(const Experiment& experiment, const Measurements& measurements,
                                  bool cuts, bool smooth);

}  // namespace triwave
