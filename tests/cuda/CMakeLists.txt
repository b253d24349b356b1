# The CUDA runtime and cuFFT, as far as the backend uses them, on the CPU.
add_library(cuda_stand_ins OBJECT cufft_stand_in.cpp runtime_stand_in.cpp)
target_include_directories(cuda_stand_ins SYSTEM PUBLIC ${TRIWAVE_CUDA_INCLUDE})
find_library(FFTWF_THREADS_LIBRARY fftw3f_threads REQUIRED)
target_link_libraries(cuda_stand_ins PUBLIC
  ${FFTW_THREADS_LIBRARY} ${FFTWF_THREADS_LIBRARY} PkgConfig::fftw PkgConfig::fftwf)
triwave_light_optimisation(cuda_stand_ins 1)

# The kernels, on Thrust's host system.
set(launch ${PROJECT_SOURCE_DIR}/plugins/backend-cuda/launch.cu)
set_source_files_properties(${launch} PROPERTIES LANGUAGE CXX)
add_library(cuda_host_kernels OBJECT ${launch})
target_include_directories(cuda_host_kernels SYSTEM PRIVATE ${TRIWAVE_THRUST_INCLUDE})
target_compile_definitions(cuda_host_kernels PRIVATE THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_CPP)
target_link_libraries(cuda_host_kernels PRIVATE cuda_host_side)
triwave_light_optimisation(cuda_host_kernels 2)
set_target_properties(cuda_stand_ins cuda_host_kernels PROPERTIES POSITION_INDEPENDENT_CODE ON)
set(on_the_host cuda_host_side cuda_host_kernels cuda_stand_ins)

triwave_add_plugin(backend-cuda-host entry.cpp)
target_link_libraries(backend-cuda-host PRIVATE ${on_the_host})
target_link_options(backend-cuda-host PRIVATE LINKER:--no-undefined LINKER:-Bsymbolic)
set_target_properties(backend-cuda-host PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${stand_in_folder})

triwave_add_test(cuda backend_test.cpp stand_in_test.cpp)
target_link_libraries(test-cuda PRIVATE ${on_the_host})

foreach(suite backends physics)
  add_dependencies(test-${suite} backend-cuda-host)
  add_test(NAME gpu-${suite} COMMAND test-${suite})
  set_tests_properties(gpu-${suite} PROPERTIES
    ENVIRONMENT TRIWAVE_TEST_BACKEND=cuda SKIP_RETURN_CODE 77)
endforeach()

add_test(NAME cuda-spills COMMAND ${CMAKE_COMMAND}
  -DREPORT=$<TARGET_PROPERTY:backend-cuda,PTXAS_REPORT> -P ${CMAKE_CURRENT_SOURCE_DIR}/spills.cmake)
add_test(NAME cuda-launcher COMMAND ${CMAKE_COMMAND} -DTRIWAVE=$<TARGET_FILE:triwave>
  -DSTAND_INS=${stand_in_folder} -DCONFIG=${PROJECT_SOURCE_DIR}/examples/shg-cw.json
  -P ${CMAKE_CURRENT_SOURCE_DIR}/launcher.cmake)
add_test(NAME cuda-toolkits COMMAND ${CMAKE_COMMAND} -DNVCC=${TRIWAVE_NVCC} -DCOMPILER=${CMAKE_CXX_COMPILER}
  -DGENERATOR=${CMAKE_GENERATOR} -DSOURCE=${PROJECT_SOURCE_DIR} -DWORK=${CMAKE_CURRENT_BINARY_DIR}/toolkits
  -P ${CMAKE_CURRENT_SOURCE_DIR}/toolkits.cmake)
