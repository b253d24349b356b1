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

/// With `smooth`, the curves along z have more points than were measured. The exit fields are read
/// from the engine for their phases and far fields.
std::vector<NamedArray> arrays_of(const Engine& engine, const Measurements& measurements, bool cuts,
                                  bool smooth);

}  // namespace triwave
