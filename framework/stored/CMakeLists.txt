triwave_add_host_library(stored stored_result.cpp)
target_link_libraries(triwave_stored PUBLIC triwave_core)

add_library(result_seal STATIC seal.cpp)
target_include_directories(result_seal PUBLIC ${PROJECT_SOURCE_DIR}/framework)
target_link_libraries(result_seal PRIVATE triwave::sdk ZLIB::ZLIB)
triwave_light_optimisation(result_seal 1)

triwave_add_host_module(result_reader result-reader reader.cpp)
target_link_libraries(result_reader PRIVATE result_seal hdf5::hdf5)
add_dependencies(triwave_stored result_reader)
