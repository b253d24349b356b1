// The step against what the machine can do, and over the range of grid sizes.
#include <fmt/format.h>
#include <sys/resource.h>

#include <cmath>
#include <vector>

#include "step_problem.hpp"

#ifdef __x86_64__
#define TRIWAVE_EACH_SIMD __attribute__((target_clones("avx512f", "fma", "default")))
#else
#define TRIWAVE_EACH_SIMD
#endif

namespace triwave::bench {
namespace {

/// Enough independent sums to fill two AVX-512 units of latency four, and few enough for the
/// registers of AVX2.
constexpr int chains = 128;
constexpr int rounds = 20'000'000;

TRIWAVE_EACH_SIMD float multiply_and_add(float factor, float term) {
    float sums[chains];
    for (int i = 0; i < chains; ++i) {
        sums[i] = static_cast<float>(i);
    }
    for (int round = 0; round < rounds; ++round) {
        for (float& sum : sums) {
            sum = sum * factor + term;
        }
    }
    float total = 0;
    for (const float sum : sums) {
        total += sum;
    }
    return total;
}

TRIWAVE_EACH_SIMD void add_to(float* values, std::size_t count, float term) {
    for (std::size_t i = 0; i < count; ++i) {
        values[i] += term;
    }
}

double peak_flops() {
    const double seconds = best_seconds(5, [] {
#pragma omp parallel num_threads(bench_threads)
        {
            volatile float opaque = 0.5F;
            opaque = multiply_and_add(opaque, opaque);
        }
    });
    return 2.0 * chains * rounds * bench_threads / seconds;
}

/// Read and written back in place, as a step does.
double peak_bytes_per_s() {
    std::vector<float> values(100'000'000, 1);
    const std::size_t part = values.size() / bench_threads;
    const double seconds = best_seconds(5, [&] {
#pragma omp parallel for num_threads(bench_threads)
        for (std::size_t thread = 0; thread < bench_threads; ++thread) {
            add_to(&values[thread * part], part, 1);
        }
    });
    return 2.0 * sizeof(float) * static_cast<double>(values.size()) / seconds;
}

void limits() {
    const double flops = peak_flops();
    const double bytes = peak_bytes_per_s();
    fmt::print("{} threads reach {:.0f} GFLOP/s in multiply-adds, and {:.1f} GB/s to memory\n",
               bench_threads, flops / 1e9, bytes / 1e9);
    for (const Size size : {step_size(), Size{128, 128, 1024}}) {
        const double rate = size.points() / time_steps({.size = size, .steps = 20}).step_s;
        // Six transforms at the customary 5 N log2 N, nine complex factors, and Runge-Kutta.
        const double point_flops = 6 * 5 * std::log2(size.points()) + 54 + 200;
        fmt::print("  {:18}{:6.0f} % of the multiply-adds{:6.0f} % of the bandwidth\n", size.name(),
                   100 * point_flops * rate / flops, 100 * 48 * rate / bytes);
    }
}

void scaling() {
    fmt::print("{:>26}{:>14}{:>14}{:>14}\n", "points", "ns a point", "over log2 N",
               "bytes a point");
    for (const Size size : {Size{64, 64, 256}, Size{64, 64, 1024}, Size{128, 128, 1024},
                            Size{128, 128, 4096}, Size{64, 64, 16384}, Size{32, 32, 65536}}) {
        const double point_ns =
            1e9 * time_steps({.size = size, .steps = 8, .runs = 2}).step_s / size.points();
        rusage usage{};
        getrusage(RUSAGE_SELF, &usage);
        fmt::print("{:>18} = 2^{:.0f} {:14.1f}{:14.2f}{:14.1f}\n", size.name(),
                   std::log2(size.points()), point_ns, point_ns / std::log2(size.points()),
                   1024.0 * static_cast<double>(usage.ru_maxrss) / size.points());
    }
    fmt::print("Memory is the peak of this process, so run this section alone.\n");
}

const Section machine("limits", "the step beside the machine's arithmetic and bandwidth", limits);
const Section growth("scaling", "time and memory from 2^20 to 2^26 points", scaling);

}  // namespace
}  // namespace triwave::bench
