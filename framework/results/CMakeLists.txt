triwave_add_host_library(results held_result.cpp held_run.cpp output_set.cpp result_folder.cpp saved_run.cpp swap.cpp)
target_link_libraries(triwave_results PUBLIC triwave_simulation)
