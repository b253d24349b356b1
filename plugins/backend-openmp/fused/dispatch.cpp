// Chooses the kernels at run time. It asks the compiler about the CPU, and not Highway's library,
// so that the plugin needs only Highway's headers.
#include "fused.hpp"

namespace triwave::openmp {

Simd widest_simd() {
#ifdef TRIWAVE_X86_KERNELS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
        __builtin_cpu_supports("bmi2")) {
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                       __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
                       __builtin_cpu_supports("avx512cd")
                   ? Simd::avx512
                   : Simd::avx2;
    }
    return __builtin_cpu_supports("ssse3") ? Simd::baseline : Simd::none;
#else
    return Simd::baseline;
#endif
}

template <class Real>
const Kernels<Real>& kernels_for([[maybe_unused]] Simd simd) {
#ifdef TRIWAVE_X86_KERNELS
    if (simd == Simd::avx512) {
        return kernels<Real, Simd::avx512>();
    }
    if (simd == Simd::avx2) {
        return kernels<Real, Simd::avx2>();
    }
#endif
    return kernels<Real, Simd::baseline>();
}
template const Kernels<float>& kernels_for(Simd);
template const Kernels<double>& kernels_for(Simd);

}  // namespace triwave::openmp
