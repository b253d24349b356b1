triwave_add_host_library(simulation after.cpp best_tuning.cpp compression.cpp fine_curves.cpp identity.cpp oblique.cpp
  simulation.cpp stage.cpp stage_cache.cpp verify.cpp)
target_link_libraries(triwave_simulation PUBLIC triwave_drivers triwave_report triwave_setup)
target_compile_definitions(triwave_simulation PRIVATE TRIWAVE_VERSION="${PROJECT_VERSION}")
triwave_optimise_fully(2 fine_curves.cpp)
