# Each section is one file that defines a `Section`: see bench.hpp.
add_executable(triwave-bench main.cpp floor.cpp step_problem.cpp
  section_step.cpp section_variants.cpp section_small.cpp section_tuning.cpp)
target_compile_definitions(triwave-bench PRIVATE TRIWAVE_BENCH_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(triwave-bench PRIVATE triwave_config triwave_optics ${FFTWF_OMP_LIBRARY} PkgConfig::fftwf)
triwave_light_optimisation(triwave-bench 1)
add_dependencies(triwave-bench backend-openmp backend-reference material-crystals)
