// The backends on which one test body runs.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "support/support.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave::test {

struct BackendChoice {
    std::string name;
    plugin::Precision precision = plugin::Precision::float64;
    std::string engine{};  ///< The value of the backend's option "engine", or empty.

    /// As a config spells it: "single" or "double".
    [[nodiscard]] std::string precision_name() const;
    /// Such as "openmp, single, fftw". CAPTURE(choice) prints the same.
    [[nodiscard]] std::string label() const;
    [[nodiscard]] Owned<plugin::Backend> create() const;
};

std::ostream& operator<<(std::ostream& stream, const BackendChoice& choice);

/// Each backend that can run here, in each precision that it really computes in. One that has an
/// `engine` option comes once with its own choice and once with "fftw". Never empty.
const std::vector<BackendChoice>& every_backend();

}  // namespace triwave::test
