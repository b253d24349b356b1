triwave_add_host_library(elements cavity.cpp experiment.cpp path.cpp plate.cpp poling.cpp pulse_front.cpp spectral.cpp)
target_link_libraries(triwave_elements PUBLIC triwave_light triwave_optics PRIVATE Boost::headers)
