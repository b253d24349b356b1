// What the stand-ins for the CUDA runtime and cuFFT share with each other and with their tests.
//
// They define the functions that NVIDIA's own headers declare, and refuse what NVIDIA's manuals
// forbid. There are two devices. New memory is full of NaN, and a copy to the host arrives only
// once the host has waited for it.
#pragma once

#include <cuda_runtime_api.h>

#include <atomic>
#include <cstddef>

namespace triwave::stand_in {

inline constexpr int devices = 2;

/// What a test may set, or count.
struct Machine {
    std::atomic<std::size_t> capacity = std::size_t{8} << 30U;  ///< Bytes, over both devices.
    std::atomic<std::size_t> allocated = 0;
    std::atomic<std::size_t> waits = 0;
    std::atomic<std::size_t> plans_made = 0;
    std::atomic<std::size_t> bytes_to_host = 0;
    std::atomic<std::size_t> bytes_to_device = 0;
};
Machine& machine();

/// Whether all these bytes lie in one allocation on the calling thread's device.
bool on_device(const void* first, std::size_t bytes);

}  // namespace triwave::stand_in
