#pragma once

#include <optional>

namespace triwave {

/// A property of the crystal that the user gives, leaves out, or asks to have solved for dk = 0.
struct Adjustable {
    std::optional<double> value{};
    bool automatic = false;
    bool best = false;  ///< It is automatic, and is then tuned on for the most output.
};

}  // namespace triwave
