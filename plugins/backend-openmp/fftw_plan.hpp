// FFTW in either precision, behind one type.
#pragma once

#include <fftw3.h>

#include <cstdint>
#include <mutex>
#include <stdexcept>
#include <type_traits>

#include "common/mixing.hpp"

namespace triwave::openmp {

/// Only fftw_execute may run on several threads at once.
inline std::mutex& planner_mutex() {
    // Other plugins use the double-precision planner too, and only its own lock binds them.
    [[maybe_unused]] static const bool shared = (fftw_make_planner_thread_safe(), true);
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

/// To the spectrum and back.
template <class Real>
struct FftwPair {
    using Value = pointwise::Phasor<Real>;

    /// Overwrites both arrays.
    FftwPair(std::size_t points, std::size_t lines, Value* samples, Value* bins, unsigned rigour)
        : forward(points, lines, samples, bins, FFTW_FORWARD, rigour | FFTW_DESTROY_INPUT),
          backward(points, lines, bins, samples, FFTW_BACKWARD, rigour | FFTW_DESTROY_INPUT),
          gain(points) {
        if constexpr (sizeof(Real) == sizeof(double)) {
            return;
        }
        const auto noise = [](std::uint64_t& state) {
            state = state * 6364136223846793005U + 1;  // Knuth's linear congruential generator.
            return Value{Real(static_cast<std::int32_t>(state >> 32U)),
                         Real(static_cast<std::int32_t>(state >> 16U))};
        };
        double sent = 0;
        double returned = 0;
        std::uint64_t state = 1;
        for (std::size_t tried = 0; tried < 4096; tried += points * lines) {
            std::uint64_t replay = state;
            for (std::size_t i = 0; i < points * lines; ++i) {
                samples[i] = noise(state);
            }
            forward(samples, bins);
            backward(bins, samples);
            for (std::size_t i = 0; i < points * lines; ++i) {
                const Value in = noise(replay);
                sent += double{in.re} * in.re + double{in.im} * in.im;
                returned += double{in.re} * samples[i].re + double{in.im} * samples[i].im;
            }
        }
        gain = returned / sent;
    }

    FftwPlan<Real> forward;
    FftwPlan<Real> backward;
    /// What the two multiply white noise by. Rounded constants make that differ from `points`,
    /// always the same way, which would add up over many steps.
    double gain;
};

}  // namespace triwave::openmp
