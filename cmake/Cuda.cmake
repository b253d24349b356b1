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
set(TRIWAVE_CUDA_FOUND ON)

# Machine code serves the later cards of its generation, so the first of each is enough. All of it
# is made from the oldest PTX, which takes one pass of the compiler. The newest PTX serves the rest.
execute_process(COMMAND ${TRIWAVE_NVCC} --list-gpu-code OUTPUT_VARIABLE architectures)
string(REGEX MATCHALL "[0-9]+" architectures "${architectures}")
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
