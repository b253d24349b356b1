// Times the steps of the amplifier in step.json, on a backend alone.
#pragma once

#include "bench.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave::bench {

/// The size that step.json gives.
Size step_size();

/// The problem of step.json, and the ways in which a row of the benchmark departs from it.
struct Variant {
    Size size = step_size();
    std::string backend = "openmp";
    Settings options{};
    plugin::Precision precision = plugin::Precision::float32;
    unsigned threads = bench_threads;
    bool degenerate = false;  ///< Two fields: the idler is the signal, as in SHG.
    bool two_photon = false;
    int planes = 0;  ///< How many steps are split by a probe of intensity and spectra.
    int steps = 0;   ///< How many of the file's steps to take. Zero means all.
    int runs = 3;
};

struct Timing {
    double step_s = 0;    ///< The whole of advance(), over the count of steps.
    double set_up_s = 0;  ///< create() and write().
    double measure_s = 0;
    double signal_gain = 0;  ///< Of energy, over the steps taken.
};

Timing time_steps(const Variant& variant);

/// A table whose last column is the ratio to the floor of the row's size.
void print_heading();
void print_row(const std::string& label, Size size, double seconds);

}  // namespace triwave::bench
