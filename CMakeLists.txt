cmake_minimum_required(VERSION 3.22)
project(triwave VERSION 0.1.0 DESCRIPTION "Three-wave mixing in (3+1)D" LANGUAGES C CXX)

option(TRIWAVE_TESTS "Build the tests and the benchmark" ON)
option(TRIWAVE_CUDA "Build the CUDA backend if nvcc is found" ON)
option(TRIWAVE_MPI "Let sweeps run under mpirun, if MPI is found" ON)
option(TRIWAVE_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(cmake/Settings.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Cuda.cmake)
include(cmake/Plugin.cmake)

add_subdirectory(framework)
add_subdirectory(plugins)
if(TRIWAVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
