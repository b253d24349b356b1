// cuFFT's complex transforms, over FFTW. Both are unnormalised, with the same signs.
#include <cufft.h>
#include <fftw3.h>

#include <cstdint>
#include <cstring>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "stand_in.hpp"

namespace {

using triwave::stand_in::on_device;

struct Plan {
    bool allocates = true;
    cufftType type = CUFFT_C2C;
    std::vector<fftw_iodim64> axes;  ///< Empty until the plan is made.
    fftw_iodim64 batch{};
    std::size_t bytes = 0;  ///< Of the data, and of the work area too.
    void* work_area = nullptr;
    /// By direction and alignment, since FFTW's plans depend on both.
    std::map<std::pair<int, std::uintptr_t>, std::shared_ptr<void>> made;
};

std::mutex mutex;
std::map<cufftHandle, Plan> plans;
cufftHandle last_handle = 0;

// Other plugins use FFTW's planners from other threads.
[[maybe_unused]] const bool planners_locked =
    (fftw_make_planner_thread_safe(), fftwf_make_planner_thread_safe(), true);

template <class Body>
cufftResult with_plan(cufftHandle handle, Body body) {
    const std::scoped_lock lock(mutex);
    const auto found = plans.find(handle);
    return found == plans.end() ? CUFFT_INVALID_PLAN : body(found->second);
}

template <class Number, class Make, class Run, class Destroy>
cufftResult execute(cufftHandle handle, cufftType type, void* in, void* out, int direction,
                    Make make, Run run, Destroy destroy) {
    return with_plan(handle, [&](Plan& plan) {
        const auto address = reinterpret_cast<std::uintptr_t>(in);
        if (plan.axes.empty() || plan.type != type) {
            return CUFFT_INVALID_PLAN;
        }
        if (!on_device(in, plan.bytes) || address % sizeof(Number) != 0 ||
            (direction != CUFFT_FORWARD && direction != CUFFT_INVERSE)) {
            return CUFFT_INVALID_VALUE;
        }
        if (in != out) {
            return CUFFT_NOT_SUPPORTED;
        }
        if (!plan.allocates) {
            if (!on_device(plan.work_area, plan.bytes)) {
                return CUFFT_NO_WORKSPACE;
            }
            std::memset(plan.work_area, 0xFF, plan.bytes);  // cuFFT may leave anything there.
        }
        auto* data = static_cast<Number*>(in);
        std::shared_ptr<void>& made = plan.made[{direction, address % 64}];
        if (!made) {
            made.reset(make(static_cast<int>(plan.axes.size()), plan.axes.data(), 1, &plan.batch,
                            data, data, direction, FFTW_ESTIMATE),
                       destroy);
        }
        run(made.get(), data);
        return CUFFT_SUCCESS;
    });
}

}  // namespace

cufftResult cufftCreate(cufftHandle* handle) {
    const std::scoped_lock lock(mutex);
    ++triwave::stand_in::machine().plans_made;
    plans[*handle = ++last_handle];
    return CUFFT_SUCCESS;
}

cufftResult cufftDestroy(cufftHandle handle) {
    const std::scoped_lock lock(mutex);
    return plans.erase(handle) == 1 ? CUFFT_SUCCESS : CUFFT_INVALID_PLAN;
}

cufftResult cufftSetAutoAllocation(cufftHandle handle, int allocates) {
    return with_plan(handle, [&](Plan& plan) {
        if (!plan.axes.empty()) {
            return CUFFT_INVALID_PLAN;  // Too late: it comes before the plan is made.
        }
        plan.allocates = allocates != 0;
        return CUFFT_SUCCESS;
    });
}

/// With null embeddings, cuFFT ignores the strides and distances, and the arrays are packed. The
/// stand-in has one other layout: lines whose samples lie side by side.
cufftResult cufftMakePlanMany64(cufftHandle handle, int rank, long long* n, long long* inembed,
                                long long istride, long long idist, long long* onembed,
                                long long ostride, long long odist, cufftType type, long long batch,
                                size_t* work_bytes) {
    return with_plan(handle, [&](Plan& plan) {
        if (!plan.axes.empty()) {
            return CUFFT_INVALID_PLAN;  // A handle is planned only once.
        }
        if (rank < 1 || rank > 3 || n == nullptr || work_bytes == nullptr) {
            return CUFFT_INVALID_VALUE;
        }
        const bool interleaved = inembed != nullptr && onembed != nullptr && rank == 1 &&
                                 istride == batch && ostride == batch && idist == 1 && odist == 1;
        if (((inembed != nullptr || onembed != nullptr) && !interleaved) ||
            (type != CUFFT_C2C && type != CUFFT_Z2Z)) {
            return CUFFT_NOT_SUPPORTED;
        }
        std::vector<fftw_iodim64> axes(rank);
        std::ptrdiff_t points = 1;
        for (int axis = rank - 1; axis >= 0; points *= n[axis--]) {
            if (n[axis] < 1 || batch < 1) {
                return CUFFT_INVALID_SIZE;
            }
            axes[axis] = {n[axis], interleaved ? batch : points, interleaved ? batch : points};
        }
        plan.axes = axes;
        plan.type = type;
        plan.batch = {batch, interleaved ? 1 : points, interleaved ? 1 : points};
        *work_bytes = plan.bytes =
            batch * points *
            (type == CUFFT_C2C ? sizeof(cufftComplex) : sizeof(cufftDoubleComplex));
        return CUFFT_SUCCESS;
    });
}

cufftResult cufftSetStream(cufftHandle handle, cudaStream_t /*stream*/) {
    return with_plan(handle, [](Plan& /*plan*/) { return CUFFT_SUCCESS; });
}

cufftResult cufftSetWorkArea(cufftHandle handle, void* area) {
    return with_plan(handle, [&](Plan& plan) {
        plan.work_area = area;
        return CUFFT_SUCCESS;
    });
}

cufftResult cufftExecC2C(cufftHandle handle, cufftComplex* in, cufftComplex* out, int direction) {
    const auto run = [](void* plan, fftwf_complex* data) {
        fftwf_execute_dft(static_cast<fftwf_plan>(plan), data, data);
    };
    return execute<fftwf_complex>(handle, CUFFT_C2C, in, out, direction, fftwf_plan_guru64_dft, run,
                                  fftwf_destroy_plan);
}

cufftResult cufftExecZ2Z(cufftHandle handle, cufftDoubleComplex* in, cufftDoubleComplex* out,
                         int direction) {
    const auto run = [](void* plan, fftw_complex* data) {
        fftw_execute_dft(static_cast<fftw_plan>(plan), data, data);
    };
    return execute<fftw_complex>(handle, CUFFT_Z2Z, in, out, direction, fftw_plan_guru64_dft, run,
                                 fftw_destroy_plan);
}
