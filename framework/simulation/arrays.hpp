// The curves and maps of a result. docs/results.md lists them.
#pragma once

#include <string>
#include <vector>

#include "simulation/pass.hpp"

namespace triwave {

/// Owns what a plugin::Array shows.
struct NamedArray {
    std::string path;
    std::string units;
    std::string label;
    std::vector<std::string> axes;  ///< Empty for an array of coordinates.
    std::vector<double> values;
};

std::vector<NamedArray> arrays_of(const Plan& plan, const Pass& pass);

}  // namespace triwave
