triwave_add_builtin_plugin(backend-openmp
  backend.cpp factors.cpp fftw_engine.cpp machine.cpp propagator.cpp
  fused/dispatch.cpp fused/fused_engine.cpp fused/layout.cpp fused/transform.cpp
  lines/line_engine.cpp lines/shape.cpp)
target_link_libraries(backend-openmp PRIVATE
  OpenMP::OpenMP_CXX ${FFTW_THREADS_LIBRARY} PkgConfig::fftw PkgConfig::fftwf)

# Compiles the kernels for one instruction set, given by its flags, in both precisions.
function(triwave_add_kernels simd)
  foreach(real float double)
    set(name kernels_${simd}_${real})
    add_library(${name} OBJECT fused/kernels.cpp)
    target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/plugins)
    target_include_directories(${name} SYSTEM PRIVATE ${highway_INCLUDE_DIRS})
    target_compile_definitions(${name} PRIVATE HWY_COMPILE_ONLY_STATIC HWY_DISABLE_PCLMUL_AES
      TRIWAVE_KERNEL_NAMESPACE=${name} TRIWAVE_KERNEL_REAL=${real} TRIWAVE_KERNEL_SIMD=${simd})
    target_compile_options(${name} PRIVATE ${ARGN} -ffp-contract=fast -fopenmp-simd)
    # Otherwise GCC copies a struct of several vectors through memory.
    target_compile_options(${name} PRIVATE
      $<$<CXX_COMPILER_ID:GNU>:--param=sra-max-scalarization-size-Ospeed=2048>)
    triwave_light_optimisation(${name} 2)
    set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    if(NOT name STREQUAL "kernels_baseline_float")  # Linters need the one source only once.
      set_target_properties(${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
    endif()
    target_link_libraries(backend-openmp PRIVATE ${name})
  endforeach()
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  target_compile_definitions(backend-openmp PRIVATE TRIWAVE_X86_KERNELS)
  set(avx2 -mavx2 -mfma -mbmi -mbmi2 -mf16c)
  triwave_add_kernels(baseline -mssse3)
  triwave_add_kernels(avx2 ${avx2} -mtune=skylake)
  triwave_add_kernels(avx512 ${avx2} -mavx512f -mavx512vl -mavx512dq -mavx512bw -mavx512cd
    -mtune=skylake-avx512 -mprefer-vector-width=512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  # NEON, whatever the other flags allow: the kernels keep vectors in structs, which those of SVE, with
  # no fixed size, cannot be. Highway declares its NEON functions with +crypto, though we use none of that.
  triwave_add_kernels(baseline -march=armv8-a+crypto)
else()
  triwave_add_kernels(baseline)
endif()
