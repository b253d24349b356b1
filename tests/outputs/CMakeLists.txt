triwave_add_test(outputs csv.cpp hdf5.cpp)
target_link_libraries(test-outputs PRIVATE hdf5::hdf5_hl hdf5::hdf5)
add_dependencies(test-outputs output-csv output-hdf5)
