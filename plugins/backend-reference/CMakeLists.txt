triwave_add_builtin_plugin(backend-reference reference.cpp)
target_link_libraries(backend-reference PRIVATE ${FFTW_THREADS_LIBRARY} PkgConfig::fftw)
triwave_light_optimisation(backend-reference 2)
