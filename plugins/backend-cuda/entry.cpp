#include "backend-cuda/backend.hpp"

TRIWAVE_PLUGINS(triwave::cuda::descriptor("cuda", "An NVIDIA GPU, with cuFFT and Thrust"))
