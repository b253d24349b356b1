#include <fftw3.h>

#include <cstring>

#include "bench.hpp"

namespace triwave::bench {
namespace {

double measure_floor(Size size) {
    const std::size_t points = size.nx * size.ny * size.nt;
    constexpr int fields = 3;
    const std::unique_ptr<fftwf_complex, decltype(&fftwf_free)> memory(
        fftwf_alloc_complex(fields * points), fftwf_free);
    fftwf_complex* data = memory.get();
    if (data == nullptr || fftwf_init_threads() == 0) {
        throw RunError("FFTW could not get the memory or the threads for " + size.name());
    }
    fftwf_plan_with_nthreads(bench_threads);
    const auto plan = [&](int sign) {
        return fftwf_plan_dft_3d(size.nt, size.ny, size.nx, data, data, sign, FFTW_MEASURE);
    };
    fftwf_plan forward = plan(FFTW_FORWARD);
    fftwf_plan backward = plan(FFTW_BACKWARD);
    fftwf_plan_with_nthreads(1);  // The backends share this planner.

    // Zeros take as long as any normal number, and stay finite with no scaling.
    std::memset(data, 0, fields * points * sizeof(fftwf_complex));
    const double seconds = best_seconds(std::clamp(3e7 / size.points(), 4.0, 300.0), [&] {
        for (fftwf_complex* field = data; field != data + fields * points; field += points) {
            fftwf_execute_dft(forward, field, field);
            fftwf_execute_dft(backward, field, field);
        }
    });
    fftwf_destroy_plan(forward);
    fftwf_destroy_plan(backward);
    return seconds;
}

}  // namespace

double floor_seconds(Size size) {
    static std::vector<std::pair<Size, double>> known;
    for (const auto& [measured, seconds] : known) {
        if (measured == size) {
            return seconds;
        }
    }
    return known.emplace_back(size, measure_floor(size)).second;
}

}  // namespace triwave::bench
