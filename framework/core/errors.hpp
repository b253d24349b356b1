// The three ways in which a command ends early. Each has its exit status.
#pragma once

#include <stdexcept>

namespace triwave {

/// The user can mend it by changing what they gave. Exit status 2.
struct InputError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// It failed while running. Exit status 1.
struct RunError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The user asked to stop. Exit status 130.
struct Interrupted : std::runtime_error {
    Interrupted() : std::runtime_error("interrupted") {}
};

}  // namespace triwave
