triwave_add_builtin_plugin(output-hdf5 brahms.cpp hdf5.cpp hdf5_file.cpp)
target_link_libraries(output-hdf5 PRIVATE result_seal hdf5::hdf5_hl hdf5::hdf5 nlohmann_json::nlohmann_json)
triwave_light_optimisation(output-hdf5 1)
triwave_unite(output-hdf5)

triwave_add_builtin_plugin(output-csv csv.cpp)
target_link_libraries(output-csv PRIVATE triwave_text)
triwave_light_optimisation(output-csv 1)
