# Not a part of the target `plugins`, so that a first run on the CPU does not wait for nvcc.
set(sources backend.cpp device.cpp probes.cpp propagator.cpp)
set(object ${CMAKE_CURRENT_BINARY_DIR}/launch.o)
set(report ${CMAKE_CURRENT_BINARY_DIR}/ptxas.txt)
add_custom_command(OUTPUT ${object} ${report} DEPENDS launch.cu DEPFILE ${object}.d
  COMMAND sh -c [["$@" 2>"$0" || (cat "$0" && false)]] ${report}
    ${TRIWAVE_NVCC} ${TRIWAVE_CUDA_FLAGS} ${TRIWAVE_CUDA_TARGETS}
    -Xcompiler=-fPIC,-fvisibility=hidden $<$<BOOL:${TRIWAVE_WERROR}>:-Werror=all-warnings>
    -I${PROJECT_SOURCE_DIR}/plugins -I${PROJECT_SOURCE_DIR}/framework/include
    -MD -MF ${object}.d -c ${CMAKE_CURRENT_SOURCE_DIR}/launch.cu -o ${object}
  COMMENT "Building CUDA object launch.o" VERBATIM COMMAND_EXPAND_LISTS)

# The host's side, which the tests link with their stand-ins too.
add_library(cuda_host_side OBJECT ${sources})
target_include_directories(cuda_host_side PUBLIC ${PROJECT_SOURCE_DIR}/plugins)
target_include_directories(cuda_host_side SYSTEM PUBLIC ${TRIWAVE_CUDA_INCLUDE})
target_link_libraries(cuda_host_side PUBLIC triwave::sdk)
set_target_properties(cuda_host_side PROPERTIES POSITION_INDEPENDENT_CODE ON)
triwave_light_optimisation(cuda_host_side 2)

find_package(Threads REQUIRED)
triwave_add_plugin(backend-cuda entry.cpp ${object})
target_link_libraries(backend-cuda PRIVATE
  cuda_host_side ${TRIWAVE_CUFFT} ${TRIWAVE_CUDART} Threads::Threads ${CMAKE_DL_LIBS} rt)
target_link_options(backend-cuda PRIVATE LINKER:--no-undefined LINKER:--exclude-libs,ALL)
set_target_properties(backend-cuda PROPERTIES PTXAS_REPORT ${report})
