// Owners of what the CUDA runtime and cuFFT hand out. Every status is checked: a failure throws.
#pragma once

#include <cuda_runtime_api.h>
#include <cufft.h>

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>

namespace triwave::cuda {

/// At least 1. Throws the reason if there is no usable GPU.
int device_count();
/// For the calling thread. All else here acts on the selected device.
void select_device(int device);
double free_device_bytes();
/// Throws BadInput, with both sizes, if the device has less than this free.
void require_device_bytes(double bytes, const char* purpose);

/// Releases may run while an exception is on its way, so they alone cannot throw.
struct Release {
    bool pinned = false;
    void operator()(void* memory) const;
    void operator()(cudaStream_t stream) const;
    void operator()(cudaEvent_t event) const;
};

enum class Place { device, pinned_host };
std::unique_ptr<void, Release> allocate(std::size_t bytes, Place place);

/// Not initialised.
template <class T, Place place = Place::device>
class Buffer {
public:
    Buffer() = default;
    explicit Buffer(std::size_t count)
        : memory_(allocate(count * sizeof(T), place)), size_(count) {}

    [[nodiscard]] T* data() const { return static_cast<T*>(memory_.get()); }
    [[nodiscard]] std::size_t size() const { return size_; }

private:
    std::unique_ptr<void, Release> memory_;
    std::size_t size_ = 0;
};

/// A queue of work. Only finish() waits for it.
class Stream {
public:
    Stream();

    [[nodiscard]] cudaStream_t get() const { return stream_.get(); }
    void finish() const;
    /// For a destructor, which may run on any thread: selects the device, and waits.
    void abandon(int device) const noexcept;

    template <class T>
    void copy(T* to, const T* from, std::size_t count, cudaMemcpyKind kind) const {
        copy_bytes(to, from, count * sizeof(T), kind);
    }
    template <class T>
    void zero(T* on_device, std::size_t count) const {
        zero_bytes(on_device, count * sizeof(T));
    }

private:
    void copy_bytes(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) const;
    void zero_bytes(void* on_device, std::size_t bytes) const;

    std::unique_ptr<CUstream_st, Release> stream_;
};

/// A place in a stream.
class Event {
public:
    Event();
    void record(const Stream& stream) const;
    void wait() const;

private:
    std::unique_ptr<CUevent_st, Release> event_;
};

/// Unnormalised transforms, in place, of `batch` packed arrays. Its plan is kept for the next
/// Transform of that shape, since planning takes longer than many a run.
class Transform {
public:
    /// `lengths` has the slowest axis first. Axes of one point cost nothing.
    /// If `interleaved`, the arrays are not one after another, but each sample of all is side by
    /// side.
    Transform(std::initializer_list<std::uint64_t> lengths, std::uint64_t batch, bool single,
              const Stream& stream, bool interleaved = false);

    [[nodiscard]] std::size_t work_bytes() const;
    /// What a transform and its inverse multiply by, once a user of this plan has measured it.
    std::optional<double>& round_trip_gain();
    /// Comes before the first transform. Transforms of one stream may share an area.
    void use_work_area(void* area) const;
    void forward(void* data) const { run(data, CUFFT_FORWARD); }
    void inverse(void* data) const { run(data, CUFFT_INVERSE); }

private:
    struct Plan;
    struct Shelve {
        void operator()(Plan* plan) const;
    };
    void run(void* data, int direction) const;

    std::unique_ptr<Plan, Shelve> plan_;
};

}  // namespace triwave::cuda
