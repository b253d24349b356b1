triwave_add_host_library(drivers checkpoint.cpp convergence.cpp driver.cpp heating.cpp pass_file.cpp
  pulsed_cavity.cpp rehearsal.cpp resuming.cpp steady_cavity.cpp)
target_link_libraries(triwave_drivers PUBLIC triwave_accuracy triwave_cavity)
triwave_optimise_fully(3 heating.cpp)
triwave_optimise_fully(2 pass_file.cpp)
