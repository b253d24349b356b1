# Each section is one file that defines a `Section`: see bench.hpp.
file(GLOB sections CONFIGURE_DEPENDS section_*.cpp)
add_executable(triwave-bench main.cpp floor.cpp step_problem.cpp whole_runs.cpp ${sections})
target_compile_definitions(triwave-bench PRIVATE TRIWAVE_BENCH_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}"
  TRIWAVE_PYTHON_PROGRAM="${Python_EXECUTABLE}")
target_include_directories(triwave-bench PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(triwave-bench PRIVATE
  triwave_simulation OpenMP::OpenMP_CXX ${FFTWF_OMP_LIBRARY} PkgConfig::fftwf)
triwave_light_optimisation(triwave-bench 1)
set_source_files_properties(section_limits.cpp PROPERTIES COMPILE_OPTIONS "-O3;-ffp-contract=fast")
add_dependencies(triwave-bench plugins triwave)
