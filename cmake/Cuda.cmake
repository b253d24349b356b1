# Finds the CUDA toolkit, and sets TRIWAVE_CUDA_FOUND.
#
# nvcc is called directly: CMake before 3.25.2 cannot ask it for C++20, and the tests need the
# report that ptxas prints.
set(TRIWAVE_CUDA_FOUND OFF)
if(NOT TRIWAVE_CUDA)
  return()
endif()
find_program(TRIWAVE_NVCC nvcc HINTS ENV CUDA_PATH PATHS /usr/local/cuda PATH_SUFFIXES bin)
if(NOT TRIWAVE_NVCC)
  message(STATUS "No nvcc: the CUDA backend is left out")
  return()
endif()

execute_process(COMMAND ${TRIWAVE_NVCC} --version OUTPUT_VARIABLE nvcc_banner)
if(NOT nvcc_banner MATCHES "release ([0-9]+)" OR CMAKE_MATCH_1 LESS 12)
  message(WARNING "${TRIWAVE_NVCC} is older than CUDA 12: the CUDA backend is left out")
  return()
endif()

file(REAL_PATH ${TRIWAVE_NVCC} toolkit)
cmake_path(GET toolkit PARENT_PATH toolkit)
cmake_path(GET toolkit PARENT_PATH toolkit)
find_path(TRIWAVE_CUDA_INCLUDE cufft.h HINTS ${toolkit}/include)
find_path(TRIWAVE_THRUST_INCLUDE thrust/for_each.h HINTS ${toolkit}/include/cccl ${toolkit}/include)
find_library(TRIWAVE_CUFFT cufft HINTS ${toolkit}/lib64 ${toolkit}/lib)
find_library(TRIWAVE_CUDART cudart_static HINTS ${toolkit}/lib64 ${toolkit}/lib)
if(NOT (TRIWAVE_CUDA_INCLUDE AND TRIWAVE_THRUST_INCLUDE AND TRIWAVE_CUFFT AND TRIWAVE_CUDART))
  message(WARNING "${toolkit} lacks cuFFT, Thrust or the runtime: the CUDA backend is left out")
  return()
endif()

# Machine code serves the later cards of its generation, so the first of each is enough. All of it
# is made from the oldest PTX, which takes one pass of the compiler. The newest PTX serves the rest.
execute_process(COMMAND ${TRIWAVE_NVCC} --list-gpu-code OUTPUT_VARIABLE architectures)
string(REGEX MATCHALL "[0-9]+" architectures "${architectures}")
if(NOT architectures)
  message(WARNING "${TRIWAVE_NVCC} lists no GPU that it compiles for: the CUDA backend is left out")
  return()
endif()
list(SORT architectures COMPARE NATURAL)
list(GET architectures 0 oldest)
list(GET architectures -1 newest)
set(TRIWAVE_CUDA_TARGETS -gencode=arch=compute_${newest},code=compute_${newest})
set(covered 0)
foreach(architecture IN LISTS architectures)
  math(EXPR generation "${architecture} / 10")
  if(generation GREATER covered)
    list(APPEND TRIWAVE_CUDA_TARGETS -gencode=arch=compute_${oldest},code=sm_${architecture})
    set(covered ${generation})
  endif()
endforeach()

# A toolkit may refuse the host's compiler or a flag, and that must not stop the rest of the build.
set(host_compiler ${CMAKE_CXX_COMPILER})
if(CMAKE_CUDA_HOST_COMPILER)
  set(host_compiler ${CMAKE_CUDA_HOST_COMPILER})
elseif(NOT "$ENV{CUDAHOSTCXX}" STREQUAL "")
  # Kept, since CMake may run again without the variable.
  set(CMAKE_CUDA_HOST_COMPILER $ENV{CUDAHOSTCXX} CACHE FILEPATH "The C++ compiler that nvcc calls")
  set(host_compiler $ENV{CUDAHOSTCXX})
endif()
set(probe ${CMAKE_BINARY_DIR}/cuda-probe/probe.cu)
file(WRITE ${probe} [[
#include <numbers>
#include <vector>
__global__ void fill(double* value) { *value = std::numbers::pi; }
]])
# With no --minnctapersm, ptxas may spill registers to fit more blocks on a multiprocessor. CUDA 12.0
# to 12.2 do not know it.
foreach(ptxas_flags IN ITEMS -v,--minnctapersm=1 -v)
  set(TRIWAVE_CUDA_FLAGS -std=c++20 -O2 -ccbin ${host_compiler} -Xptxas=${ptxas_flags})
  execute_process(COMMAND ${TRIWAVE_NVCC} ${TRIWAVE_CUDA_FLAGS} -arch=sm_${oldest} -c ${probe} -o ${probe}.o
    RESULT_VARIABLE status OUTPUT_VARIABLE complaint ERROR_VARIABLE complaint)
  if(status EQUAL 0)
    set(TRIWAVE_CUDA_FOUND ON)
    return()
  endif()
endforeach()
string(SUBSTRING "${complaint}" 0 600 complaint)
message(WARNING "${TRIWAVE_NVCC} cannot compile with ${host_compiler}: the CUDA backend is left out. "
  "Set CUDAHOSTCXX to a compiler that it supports, such as g++-12, and configure again. It said:\n${complaint}")
