triwave_add_builtin_plugin(backend-openmp
  backend.cpp factors.cpp fftw_engine.cpp machine.cpp propagator.cpp)
target_link_libraries(backend-openmp PRIVATE OpenMP::OpenMP_CXX PkgConfig::fftw PkgConfig::fftwf)
