triwave_add_host_library(editing editor.cpp keys.cpp solution.cpp stages.cpp stale_keys.cpp wording.cpp)
target_link_libraries(triwave_editing PUBLIC triwave_config triwave_optics)
