triwave_add_host_library(report arrays.cpp cavity_figures.cpp derived_figures.cpp drawn_planes.cpp
  expected_figures.cpp face_figures.cpp photon_balance.cpp resolved_config.cpp result_view.cpp stage_figures.cpp summary.cpp)
target_link_libraries(triwave_report PUBLIC triwave_accuracy triwave_cavity)
target_compile_definitions(triwave_report PRIVATE TRIWAVE_VERSION="${PROJECT_VERSION}")
