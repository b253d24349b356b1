# For any test that starts the real launcher.
add_library(test_launcher STATIC launcher.cpp)
target_link_libraries(test_launcher PUBLIC test_support)
triwave_light_optimisation(test_launcher 0)
add_dependencies(test_launcher triwave plugins)

# Not in the launcher's own plugin folder: the tests name it with --plugin-dir.
triwave_add_plugin(probe-output probe_output.cpp)
set_target_properties(probe-output PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)
triwave_light_optimisation(probe-output 0)

triwave_add_test(cli commands_test.cpp match_test.cpp run_test.cpp)
target_link_libraries(test-cli PRIVATE test_launcher triwave_console)
target_compile_definitions(test-cli PRIVATE PROBE_FOLDER="$<TARGET_FILE_DIR:probe-output>")
add_dependencies(test-cli probe-output)

triwave_add_test(checkpoint checkpoint_test.cpp resume_test.cpp)
target_link_libraries(test-checkpoint PRIVATE test_launcher triwave_results triwave_stored)
target_compile_definitions(test-checkpoint PRIVATE PROBE_FOLDER="$<TARGET_FILE_DIR:probe-output>")
add_dependencies(test-checkpoint probe-output)

triwave_add_test(full-disk full_disk_test.cpp)
target_link_libraries(test-full-disk PRIVATE test_launcher)

triwave_add_test(machines machines_test.cpp)
target_link_libraries(test-machines PRIVATE test_launcher OpenMP::OpenMP_CXX)
set_tests_properties(machines PROPERTIES ENVIRONMENT "OMP_PROC_BIND=true;OMP_PLACES=threads")

triwave_add_test(result-folder result_folder_test.cpp)
target_link_libraries(test-result-folder PRIVATE triwave_results)

triwave_add_test(crystal-command crystal_test.cpp)
target_link_libraries(test-crystal-command PRIVATE test_launcher)

triwave_add_test(brahms brahms_test.cpp)
target_link_libraries(test-brahms PRIVATE test_launcher hdf5::hdf5_hl hdf5::hdf5)

triwave_add_test(studies studies_test.cpp)
target_link_libraries(test-studies PRIVATE test_launcher triwave_api)

triwave_add_test(stages stages_test.cpp)
target_link_libraries(test-stages PRIVATE test_launcher triwave_stored)

if(MPI_C_FOUND AND MPIEXEC_EXECUTABLE)
  add_test(NAME cluster COMMAND ${CMAKE_COMMAND} -DTRIWAVE=$<TARGET_FILE:triwave>
    -DMPIEXEC=${MPIEXEC_EXECUTABLE} -DCONFIG=${PROJECT_SOURCE_DIR}/examples/shg-cw.json
    -DWORK=${CMAKE_CURRENT_BINARY_DIR}/cluster
    -DSTAND_INS=$<$<BOOL:${TRIWAVE_CUDA_FOUND}>:${stand_in_folder}>
    -P ${CMAKE_CURRENT_SOURCE_DIR}/cluster.cmake)
endif()
