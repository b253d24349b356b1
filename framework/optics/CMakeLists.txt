triwave_add_host_library(optics
  cut.cpp dispersion.cpp eigenwave.cpp grating.cpp matching.cpp material.cpp nonlinearity.cpp
  polarization.cpp roots.cpp wave.cpp)
target_link_libraries(triwave_optics PUBLIC triwave_core PRIVATE Boost::headers)
