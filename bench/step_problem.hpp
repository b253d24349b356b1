// Times the steps of the amplifier in step.json.
#pragma once

#include <vector>

#include "bench.hpp"

namespace triwave::bench {

/// The size that step.json gives.
Size step_size();

/// The problem of step.json, and the ways in which a row of the benchmark departs from it.
struct Variant {
    Size size = step_size();
    std::vector<std::string> changes{};  ///< Each a KEY=VALUE.
    unsigned threads = bench_threads;
    int steps = 0;  ///< How many of the file's steps to take. Zero means all.
    int runs = 3;
};

struct Timing {
    double step_s = 0;
    double efficiency = 0;  ///< Over the steps taken.
};

Timing time_steps(const Variant& variant);

/// A table whose last column is the ratio to the floor of the row's size.
void print_heading();
void print_row(const std::string& label, Size size, double seconds);

}  // namespace triwave::bench
