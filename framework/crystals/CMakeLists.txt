triwave_add_host_library(crystals datasheet.cpp index_database.cpp  spelling.cpp store.cpp)
target_link_libraries(triwave_crystals PUBLIC triwave_optics PRIVATE triwave_config PkgConfig::yaml)
