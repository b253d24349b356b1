# Configures cmake/Cuda.cmake with an nvcc that refuses one of its arguments.
# Takes -DNVCC, -DCOMPILER, -DGENERATOR, -DSOURCE and -DWORK.
file(REMOVE_RECURSE ${WORK})
file(WRITE ${WORK}/CMakeLists.txt "cmake_minimum_required(VERSION 3.22)
project(probe NONE)
set(CMAKE_CXX_COMPILER ${COMPILER})
set(TRIWAVE_CUDA ON)
include(${SOURCE}/cmake/Cuda.cmake)
message(\"found \${TRIWAVE_CUDA_FOUND} with \${TRIWAVE_CUDA_FLAGS}.\")")
file(WRITE ${WORK}/nvcc "#!/bin/sh
case \"$*\" in *$REFUSED*) echo unsupported $REFUSED; exit 1;; *probe.cu*) exit 0;; esac
exec ${NVCC} \"$@\"")
file(CHMOD ${WORK}/nvcc PERMISSIONS OWNER_READ OWNER_EXECUTE)

function(expect pattern)
  file(REMOVE_RECURSE ${WORK}/build)
  execute_process(COMMAND ${CMAKE_COMMAND} -E env --unset=CUDAHOSTCXX ${ARGN} ${CMAKE_COMMAND} -G ${GENERATOR} -S ${WORK} -B ${WORK}/build
    -DTRIWAVE_NVCC=${WORK}/nvcc -DTRIWAVE_CUDA_INCLUDE=. -DTRIWAVE_THRUST_INCLUDE=. -DTRIWAVE_CUFFT=. -DTRIWAVE_CUDART=.
    RESULT_VARIABLE status OUTPUT_VARIABLE text ERROR_VARIABLE text)
  if(NOT status EQUAL 0 OR NOT text MATCHES "${pattern}")
    message(SEND_ERROR "With ${ARGN}, configuring should pass and print ${pattern}:\n${text}")
  endif()
endfunction()

expect("found ON with .*minnctapersm" REFUSED=nothing)
expect("found ON with .*ptxas=-v\\." REFUSED=minnctapersm)
expect("CUDAHOSTCXX.*unsupported.*found OFF" REFUSED=${COMPILER})
expect("found ON with .*older-gcc" REFUSED=${COMPILER} CUDAHOSTCXX=older-gcc)
