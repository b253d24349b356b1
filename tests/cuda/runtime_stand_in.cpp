#include <cstdlib>
#include <cstring>
#include <deque>
#include <map>
#include <mutex>
#include <vector>

#include "stand_in.hpp"

struct CUstream_st {
    struct Copy {
        void* to;
        std::vector<char> bytes;
    };
    int device;
    std::deque<Copy> on_their_way{};
    std::size_t arrived = 0;

    void complete(std::size_t copies) {
        for (; arrived < copies; ++arrived, on_their_way.pop_front()) {
            const Copy& copy = on_their_way.front();
            std::memcpy(copy.to, copy.bytes.data(), copy.bytes.size());
        }
    }
    [[nodiscard]] std::size_t queued() const { return arrived + on_their_way.size(); }
};

struct CUevent_st {
    cudaStream_t stream = nullptr;
    std::size_t copies = 0;
};

namespace triwave::stand_in {
namespace {

constexpr int pinned = -1;
constexpr int pageable = -2;
constexpr int overrun = -3;
constexpr int poison = 0xFF;  // NaN in both precisions.

struct Allocation {
    std::size_t bytes;
    int place;  ///< A device, or `pinned`.
};

thread_local int selected = 0;
std::mutex mutex;
std::map<const char*, Allocation> allocations;

int place_of(const void* first, std::size_t bytes) {
    const std::scoped_lock lock(mutex);
    const auto* start = static_cast<const char*>(first);
    auto found = allocations.upper_bound(start);
    if (found == allocations.begin()) {
        return pageable;
    }
    --found;
    const char* end = found->first + found->second.bytes;
    return start >= end ? pageable : start + bytes > end ? overrun : found->second.place;
}

cudaError_t take(void** memory, std::size_t bytes, int place) {
    const std::scoped_lock lock(mutex);
    if (place != pinned && machine().allocated + bytes > machine().capacity) {
        return cudaErrorMemoryAllocation;
    }
    *memory = std::malloc(bytes);
    if (*memory == nullptr) {
        return cudaErrorMemoryAllocation;
    }
    std::memset(*memory, poison, bytes);
    allocations[static_cast<char*>(*memory)] = {bytes, place};
    machine().allocated += place == pinned ? 0 : bytes;
    return cudaSuccess;
}

cudaError_t give_back(void* memory, bool as_pinned) {
    const std::scoped_lock lock(mutex);
    const auto found = allocations.find(static_cast<char*>(memory));
    if (found == allocations.end() || (found->second.place == pinned) != as_pinned) {
        return cudaErrorInvalidValue;
    }
    machine().allocated -= as_pinned ? 0 : found->second.bytes;
    allocations.erase(found);
    std::free(memory);
    return cudaSuccess;
}

bool on_host(const void* first, std::size_t bytes) {
    const int place = place_of(first, bytes);
    return place == pinned || place == pageable;
}

bool usable(cudaStream_t stream) { return stream != nullptr && stream->device == selected; }

}  // namespace

Machine& machine() {
    static Machine only;
    return only;
}

bool on_device(const void* first, std::size_t bytes) { return place_of(first, bytes) == selected; }

}  // namespace triwave::stand_in

using namespace triwave::stand_in;

cudaError_t cudaDriverGetVersion(int* version) {
    *version = CUDART_VERSION;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
    *count = devices;
    return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
    if (device < 0 || device >= devices) {
        return cudaErrorInvalidDevice;
    }
    selected = device;
    return cudaSuccess;
}

cudaError_t cudaGetDevice(int* device) {
    *device = selected;
    return cudaSuccess;
}

cudaError_t cudaGetLastError() { return cudaSuccess; }

const char* cudaGetErrorString(cudaError_t error) {
    return error == cudaErrorMemoryAllocation ? "out of memory" : "the stand-in refuses this call";
}

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
    *total = machine().capacity;
    *free = *total - machine().allocated;
    return cudaSuccess;
}

cudaError_t cudaMalloc(void** memory, size_t bytes) { return take(memory, bytes, selected); }
cudaError_t cudaMallocHost(void** memory, size_t bytes) { return take(memory, bytes, pinned); }
cudaError_t cudaFree(void* memory) { return give_back(memory, false); }
cudaError_t cudaFreeHost(void* memory) { return give_back(memory, true); }

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
    *stream = new CUstream_st{selected};
    return cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    delete stream;
    return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    ++machine().waits;
    stream->complete(stream->queued());
    return cudaSuccess;
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned /*flags*/) {
    *event = new CUevent_st;
    return cudaSuccess;
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
    delete event;
    return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
    if (!usable(stream)) {
        return cudaErrorInvalidResourceHandle;
    }
    *event = {stream, stream->queued()};
    return cudaSuccess;
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
    ++machine().waits;
    if (event->stream != nullptr) {
        event->stream->complete(event->copies);
    }
    return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void* memory, int value, size_t bytes, cudaStream_t stream) {
    if (!usable(stream) || !on_device(memory, bytes)) {
        return cudaErrorInvalidValue;
    }
    std::memset(memory, value, bytes);
    return cudaSuccess;
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
    const bool up = kind == cudaMemcpyHostToDevice;
    const bool down = kind == cudaMemcpyDeviceToHost;
    if (!usable(stream) || !(up ? on_host(from, bytes) : on_device(from, bytes)) ||
        !(down ? on_host(to, bytes) : on_device(to, bytes))) {
        return cudaErrorInvalidValue;
    }
    machine().bytes_to_device += up ? bytes : 0;
    machine().bytes_to_host += down ? bytes : 0;
    if (down) {
        const auto* first = static_cast<const char*>(from);
        stream->on_their_way.push_back({to, {first, first + bytes}});
        std::memset(to, poison, bytes);
    } else {
        std::memcpy(to, from, bytes);
    }
    return cudaSuccess;
}
