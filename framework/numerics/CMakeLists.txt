triwave_add_host_library(numerics anderson.cpp eigenproblems.cpp beam_map.cpp fourier.cpp peaks.cpp resampling.cpp)
target_link_libraries(triwave_numerics PUBLIC triwave_core PRIVATE Eigen3::Eigen OpenMP::OpenMP_CXX)
triwave_optimise_fully(3 anderson.cpp fourier.cpp)
triwave_optimise_fully(2 eigenproblems.cpp beam_map.cpp resampling.cpp)
