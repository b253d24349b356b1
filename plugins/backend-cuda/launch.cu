// The one file that nvcc compiles. A C++ compiler can too: the kernels then run on Thrust's host
// system, which is how the tests run them with no GPU.
#define TRIWAVE_SLOTS_IN_REGISTERS

#include <thrust/execution_policy.h>
#include <thrust/for_each.h>
#include <thrust/iterator/counting_iterator.h>

#include "backend-cuda/band_kernels.hpp"
#include "backend-cuda/input_kernels.hpp"
#include "backend-cuda/reductions.hpp"

namespace triwave::cuda {

template <class Kernel>
void launch([[maybe_unused]] const Stream& stream, Index count, const Kernel& kernel) {
    static_assert(std::is_trivially_copyable_v<Kernel> && sizeof(Kernel) < 4000,
                  "a kernel travels as a launch's parameter");
#ifdef __CUDACC__
    const auto policy = thrust::cuda::par_nosync.on(stream.get());
#else
    const auto policy = thrust::host;
#endif
    // Thrust checks the launch, and throws.
    thrust::for_each_n(policy, thrust::counting_iterator<std::int64_t>(0),
                       static_cast<std::int64_t>(count), kernel);
}

#define TRIWAVE_KERNEL(...) template void launch(const Stream&, Index, const __VA_ARGS__&)
#define TRIWAVE_KERNELS(Real)                                        \
    TRIWAVE_KERNEL(Tabulate<Real>);                                  \
    TRIWAVE_KERNEL(TestBeam<Real>);                                  \
    TRIWAVE_KERNEL(AddNoise<Real>);                                  \
    TRIWAVE_KERNEL(Hold<Real>);                                      \
    TRIWAVE_KERNEL(Propagate<Real>);                                 \
    TRIWAVE_KERNEL(Widen<Real>);                                     \
    TRIWAVE_KERNEL(TurnRows<Real>);                                  \
    TRIWAVE_KERNEL(Weigh<Real>);                                     \
    TRIWAVE_KERNEL(Settle<Real>);                                    \
    TRIWAVE_KERNEL(FilteredMix<Real, Shape::triad>);                 \
    TRIWAVE_KERNEL(FilteredMix<Real, Shape::degenerate>);            \
    TRIWAVE_KERNEL(FilteredMix<Real, Shape::general>);               \
    TRIWAVE_KERNEL(Mix<Real, Shape::triad, Cubic::none>);            \
    TRIWAVE_KERNEL(Mix<Real, Shape::triad, Cubic::two_photon>);      \
    TRIWAVE_KERNEL(Mix<Real, Shape::triad, Cubic::kerr>);            \
    TRIWAVE_KERNEL(Mix<Real, Shape::degenerate, Cubic::none>);       \
    TRIWAVE_KERNEL(Mix<Real, Shape::degenerate, Cubic::two_photon>); \
    TRIWAVE_KERNEL(Mix<Real, Shape::degenerate, Cubic::kerr>);       \
    TRIWAVE_KERNEL(Mix<Real, Shape::general, Cubic::kerr>);          \
    TRIWAVE_KERNEL(Fold<Intensity<Real>>);                           \
    TRIWAVE_KERNEL(Fold<Flow<Real>>);                                \
    TRIWAVE_KERNEL(Differentiate<Real>);                             \
    TRIWAVE_KERNEL(GatherColumns<Real>)

TRIWAVE_KERNELS(float);
TRIWAVE_KERNELS(double);
TRIWAVE_KERNEL(Fold<Stored>);

}  // namespace triwave::cuda
