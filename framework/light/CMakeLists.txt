triwave_add_host_library(light beam.cpp camera.cpp footprint.cpp light.cpp multimode.cpp pulse.cpp shapes.cpp stretch.cpp)
target_link_libraries(triwave_light PUBLIC triwave_config triwave_numerics PRIVATE Boost::headers)
triwave_optimise_fully(3 beam.cpp stretch.cpp)
triwave_optimise_fully(2 camera.cpp footprint.cpp light.cpp)
