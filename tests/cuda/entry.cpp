#include "backend-cuda/backend.hpp"

TRIWAVE_PLUGINS(triwave::cuda::descriptor(
    "cuda-host", "For tests only: the CUDA backend's source on the CPU. It uses no GPU"))
