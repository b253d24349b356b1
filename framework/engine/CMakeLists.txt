triwave_add_host_library(engine absorbed_heat.cpp backend.cpp engine.cpp exit_light.cpp far_field.cpp
  field_views.cpp inputs.cpp measurement.cpp pass.cpp recorder.cpp slices.cpp splitting.cpp)
target_link_libraries(triwave_engine PUBLIC triwave_elements PRIVATE OpenMP::OpenMP_CXX)
triwave_optimise_fully(3 absorbed_heat.cpp far_field.cpp field_views.cpp inputs.cpp measurement.cpp slices.cpp)
