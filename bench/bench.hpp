// What the sections of the benchmark share.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <string>

#include "loading/registry.hpp"

namespace triwave::bench {

/// Define one at namespace scope, and `triwave-bench NAME` runs it.
struct Section {
    Section(const char* name, const char* summary, void (*run)());
};

/// Every ratio is quoted on this many threads.
inline constexpr unsigned bench_threads = 2;

struct Size {
    std::uint64_t nx = 1;
    std::uint64_t ny = 1;
    std::uint64_t nt = 1;

    [[nodiscard]] double points() const { return static_cast<double>(nx * ny * nt); }
    [[nodiscard]] std::string name() const;
    bool operator==(const Size&) const = default;
};

Registry& registry();

/// The path of a file in bench/.
std::filesystem::path bench_file(const std::string& name);

/// The FFTW floor: three fields to their spectra and back, which is six 3-D transforms in single
/// precision, in place, planned with FFTW_MEASURE, on `bench_threads`. Measured once for each size.
double floor_seconds(Size size);

/// The shortest of several runs, since all else on the machine can only slow a run down.
template <class Body>
double best_seconds(int runs, Body&& body) {
    double best = std::numeric_limits<double>::infinity();
    for (int i = 0; i < runs; ++i) {
        const auto start = std::chrono::steady_clock::now();
        body();
        const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
        best = std::min(best, taken.count());
    }
    return best;
}

}  // namespace triwave::bench
