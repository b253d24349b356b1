#include "backend-cuda/device.hpp"

#include <algorithm>
#include <cstdio>
#include <list>
#include <mutex>
#include <vector>

#include "triwave/plugin/authoring.hpp"

namespace triwave::cuda {
namespace {

void check(cudaError_t status, const char* call) {
    if (status != cudaSuccess) {
        cudaGetLastError();  // Or Thrust would find it, and blame its next launch.
        throw std::runtime_error(std::string(call) + ": " + cudaGetErrorString(status));
    }
}

void check(cufftResult status, const char* call) {
    if (status != CUFFT_SUCCESS) {
        const char* meaning = status == CUFFT_ALLOC_FAILED   ? " (out of memory)"
                              : status == CUFFT_INVALID_SIZE ? " (it cannot transform this grid)"
                                                             : "";
        throw std::runtime_error(std::string(call) + ": cuFFT status " + std::to_string(status) +
                                 meaning);
    }
}

template <class Status>
void check_release(Status status, const char* call) noexcept {
    try {
        check(status, call);
    } catch (const std::exception& fault) {
        std::fprintf(stderr, "warning: %s\n", fault.what());
    }
}

std::string version_text(int version) {
    return std::to_string(version / 1000) + "." + std::to_string(version % 1000 / 10);
}

}  // namespace

int device_count() {
    int driver = 0;
    check(cudaDriverGetVersion(&driver), "cudaDriverGetVersion");
    if (driver == 0) {
        throw std::runtime_error("no NVIDIA driver is installed");
    }
    int count = 0;
    const cudaError_t status = cudaGetDeviceCount(&count);
    if (status == cudaErrorInsufficientDriver) {
        throw std::runtime_error("the NVIDIA driver serves CUDA " + version_text(driver) +
                                 ", and this plugin was built with " +
                                 version_text(CUDART_VERSION));
    }
    check(status == cudaSuccess && count == 0 ? cudaErrorNoDevice : status, "cudaGetDeviceCount");
    return count;
}

void select_device(int device) { check(cudaSetDevice(device), "cudaSetDevice"); }

double free_device_bytes() {
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "cudaMemGetInfo");
    return static_cast<double>(free);
}

void require_device_bytes(double bytes, const char* purpose) {
    if (const double free = free_device_bytes(); bytes > free) {
        char text[200];
        std::snprintf(text, sizeof text,
                      "%s needs %.6g MB of device memory, and %.6g MB are free; use a smaller "
                      "grid, or another device or backend",
                      purpose, bytes / 1e6, free / 1e6);
        throw plugin::BadInput(text);
    }
}

void Release::operator()(void* memory) const {
    check_release(pinned ? cudaFreeHost(memory) : cudaFree(memory),
                  pinned ? "cudaFreeHost" : "cudaFree");
}

void Release::operator()(cudaStream_t stream) const {
    check_release(cudaStreamDestroy(stream), "cudaStreamDestroy");
}

void Release::operator()(cudaEvent_t event) const {
    check_release(cudaEventDestroy(event), "cudaEventDestroy");
}

std::unique_ptr<void, Release> allocate(std::size_t bytes, Place place) {
    void* memory = nullptr;
    const bool pinned = place == Place::pinned_host;
    if (bytes > 0) {
        check(pinned ? cudaMallocHost(&memory, bytes) : cudaMalloc(&memory, bytes),
              pinned ? "cudaMallocHost" : "cudaMalloc");
    }
    return {memory, Release{pinned}};
}

Stream::Stream() {
    cudaStream_t made = nullptr;
    check(cudaStreamCreateWithFlags(&made, cudaStreamNonBlocking), "cudaStreamCreateWithFlags");
    stream_.reset(made);
}

void Stream::finish() const { check(cudaStreamSynchronize(get()), "cudaStreamSynchronize"); }

void Stream::abandon(int device) const noexcept {
    check_release(cudaSetDevice(device), "cudaSetDevice");
    check_release(cudaStreamSynchronize(get()), "cudaStreamSynchronize");
}

void Stream::copy_bytes(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) const {
    if (bytes > 0) {
        check(cudaMemcpyAsync(to, from, bytes, kind, get()), "cudaMemcpyAsync");
    }
}

void Stream::zero_bytes(void* on_device, std::size_t bytes) const {
    if (bytes > 0) {
        check(cudaMemsetAsync(on_device, 0, bytes, get()), "cudaMemsetAsync");
    }
}

Event::Event() {
    cudaEvent_t made = nullptr;
    check(cudaEventCreateWithFlags(&made, cudaEventDisableTiming), "cudaEventCreateWithFlags");
    event_.reset(made);
}

void Event::record(const Stream& stream) const {
    check(cudaEventRecord(event_.get(), stream.get()), "cudaEventRecord");
}

void Event::wait() const { check(cudaEventSynchronize(event_.get()), "cudaEventSynchronize"); }

struct Transform::Plan {
    struct Shape {
        int device = 0;
        std::vector<long long>
            axes{};  ///< Those of more than one point. With none there is no handle.
        long long batch = 1;
        bool single = true;
        bool interleaved = false;

        bool operator==(const Shape&) const = default;
    };
    /// The plans that nobody uses, the latest first.
    struct Shelf {
        static constexpr std::size_t room = 32;
        std::mutex mutex;
        std::list<Plan> plans;
    };
    /// Never destroyed: at exit the driver may be gone already.
    static Shelf& shelf() {
        static Shelf& one = *new Shelf;
        return one;
    }

    void make();

    Shape shape;
    cufftHandle id = 0;
    std::size_t work_bytes = 0;
    std::optional<double> gain{};
};

void Transform::Plan::make() {
    auto& [device, axes, batch, single, interleaved] = shape;
    long long points = 1;
    for (const long long length : axes) {
        points *= length;
    }
    check(cufftCreate(&id), "cufftCreate");
    long long* embedding = interleaved ? axes.data() : nullptr;
    const long long stride = interleaved ? batch : 1;
    const long long distance = interleaved ? 1 : points;
    try {
        check(cufftSetAutoAllocation(id, 0), "cufftSetAutoAllocation");
        check(cufftMakePlanMany64(id, static_cast<int>(axes.size()), axes.data(), embedding, stride,
                                  distance, embedding, stride, distance,
                                  single ? CUFFT_C2C : CUFFT_Z2Z, batch, &work_bytes),
              "cufftMakePlanMany64");
    } catch (...) {
        check_release(cufftDestroy(id), "cufftDestroy");
        throw;
    }
}

void Transform::Shelve::operator()(Plan* plan) const {
    const std::unique_ptr<Plan> owned(plan);
    Plan::Shelf& shelf = Plan::shelf();
    const std::scoped_lock lock(shelf.mutex);
    shelf.plans.push_front(std::move(*owned));
    if (shelf.plans.size() > Plan::Shelf::room) {
        if (const Plan& oldest = shelf.plans.back(); !oldest.shape.axes.empty()) {
            check_release(cudaSetDevice(oldest.shape.device), "cudaSetDevice");
            check_release(cufftDestroy(oldest.id), "cufftDestroy");
            check_release(cudaSetDevice(shelf.plans.front().shape.device), "cudaSetDevice");
        }
        shelf.plans.pop_back();
    }
}

Transform::Transform(std::initializer_list<std::uint64_t> lengths, std::uint64_t batch, bool single,
                     const Stream& stream, bool interleaved) {
    Plan plan{
        {.batch = static_cast<long long>(batch), .single = single, .interleaved = interleaved}};
    check(cudaGetDevice(&plan.shape.device), "cudaGetDevice");
    std::ranges::copy_if(lengths, std::back_inserter(plan.shape.axes),
                         [](std::uint64_t length) { return length > 1; });
    Plan::Shelf& shelf = Plan::shelf();
    const std::scoped_lock lock(shelf.mutex);
    if (const auto idle = std::ranges::find(shelf.plans, plan.shape, &Plan::shape);
        idle != shelf.plans.end()) {
        plan = std::move(*idle);
        shelf.plans.erase(idle);
    } else if (!plan.shape.axes.empty()) {
        plan.make();
    }
    if (!plan.shape.axes.empty()) {
        check(cufftSetStream(plan.id, stream.get()), "cufftSetStream");
    }
    plan_.reset(new Plan(std::move(plan)));
}

std::size_t Transform::work_bytes() const { return plan_->work_bytes; }

std::optional<double>& Transform::round_trip_gain() { return plan_->gain; }

void Transform::use_work_area(void* area) const {
    if (!plan_->shape.axes.empty()) {
        check(cufftSetWorkArea(plan_->id, area), "cufftSetWorkArea");
    }
}

void Transform::run(void* data, int direction) const {
    if (plan_->shape.axes.empty()) {
        return;
    }
    if (plan_->shape.single) {
        auto* values = static_cast<cufftComplex*>(data);
        check(cufftExecC2C(plan_->id, values, values, direction), "cufftExecC2C");
    } else {
        auto* values = static_cast<cufftDoubleComplex*>(data);
        check(cufftExecZ2Z(plan_->id, values, values, direction), "cufftExecZ2Z");
    }
}

}  // namespace triwave::cuda
