triwave_add_host_library(optics
  acceptance.cpp cut.cpp dispersion.cpp eigenwave.cpp grating.cpp matching.cpp material.cpp
  merit.cpp mismatch.cpp noncollinear.cpp nonlinearity.cpp polarization.cpp query.cpp ranges.cpp
  roots.cpp solutions.cpp tuning.cpp wave.cpp wave_surface.cpp)
target_link_libraries(triwave_optics PUBLIC triwave_core PRIVATE Boost::headers)
