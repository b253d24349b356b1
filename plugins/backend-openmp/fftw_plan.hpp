// FFTW in either precision, behind one type.
#pragma once

#include <fftw3.h>

#include <mutex>
#include <stdexcept>
#include <type_traits>

#include "common/mixing.hpp"

namespace triwave::openmp {

/// Only fftw_execute may run on several threads at once.
inline std::mutex& planner_mutex() {
    static std::mutex mutex;
    return mutex;
}

/// Transforms `lines` adjacent lines of `points` values from one array to another. Any arrays with
/// the alignment of those that it was planned on will do, and any thread.
template <class Real>
class FftwPlan {
    static constexpr bool single = std::is_same_v<Real, float>;
    using Value = pointwise::Phasor<Real>;
    using Native = std::conditional_t<single, fftwf_complex, fftw_complex>;

public:
    FftwPlan(std::ptrdiff_t points, std::ptrdiff_t lines, Value* from, Value* to, int sign,
             unsigned flags) {
        const std::scoped_lock lock(planner_mutex());
        const fftw_iodim64 line{points, 1, 1};
        const fftw_iodim64 batch{lines, points, points};
        if constexpr (single) {
            plan_ = fftwf_plan_guru64_dft(1, &line, 1, &batch, cast(from), cast(to), sign, flags);
        } else {
            plan_ = fftw_plan_guru64_dft(1, &line, 1, &batch, cast(from), cast(to), sign, flags);
        }
        if (plan_ == nullptr) {
            throw std::runtime_error("FFTW could not plan a transform");
        }
    }
    FftwPlan(const FftwPlan&) = delete;
    FftwPlan& operator=(const FftwPlan&) = delete;
    ~FftwPlan() {
        const std::scoped_lock lock(planner_mutex());
        if constexpr (single) {
            fftwf_destroy_plan(plan_);
        } else {
            fftw_destroy_plan(plan_);
        }
    }

    void operator()(Value* from, Value* to) const {
        if constexpr (single) {
            fftwf_execute_dft(plan_, cast(from), cast(to));
        } else {
            fftw_execute_dft(plan_, cast(from), cast(to));
        }
    }

private:
    static Native* cast(Value* values) { return reinterpret_cast<Native*>(values); }

    std::conditional_t<single, fftwf_plan, fftw_plan> plan_ = nullptr;
};

}  // namespace triwave::openmp
