triwave_add_host_library(cavity arm_map.cpp response.cpp round_trip.cpp small_signal.cpp steady_search.cpp steady_state.cpp threshold.cpp trip_sums.cpp)
target_link_libraries(triwave_cavity PUBLIC triwave_engine PRIVATE OpenMP::OpenMP_CXX)
triwave_optimise_fully(2 arm_map.cpp response.cpp round_trip.cpp small_signal.cpp steady_search.cpp steady_state.cpp)
