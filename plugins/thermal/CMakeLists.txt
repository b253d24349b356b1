triwave_add_builtin_plugin(thermal-steady axial.cpp eigenproblem.cpp matrix.cpp modes.cpp steady.cpp
  survey.cpp)
target_link_libraries(thermal-steady PRIVATE Eigen3::Eigen OpenMP::OpenMP_CXX)
target_compile_options(thermal-steady PRIVATE -ffp-contract=fast -fno-math-errno -fopenmp-simd)
target_compile_definitions(thermal-steady PRIVATE EIGEN_DONT_PARALLELIZE)
set_source_files_properties(eigenproblem.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
