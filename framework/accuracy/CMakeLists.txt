triwave_add_host_library(accuracy cavity_checks.cpp damage.cpp detuning.cpp  edges.cpp error_estimate.cpp forecast.cpp
  grid_choice.cpp grid_estimate.cpp 
  limits.cpp model_error.cpp overrun.cpp slicing.cpp)
target_link_libraries(triwave_accuracy PUBLIC triwave_engine)
