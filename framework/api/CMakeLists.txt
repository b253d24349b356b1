triwave_add_host_library(api additions.cpp cavity_curves.cpp match.cpp match_request.cpp match_tables.cpp parts.cpp run.cpp)
target_link_libraries(triwave_api PUBLIC triwave_crystals triwave_editing triwave_stored triwave_studies)
